//! The report cycle: each row is filtered, sorted, tested for control breaks, added up and printed.

use std::rc::Rc;

use greenbar_engine::Printer;
use greenbar_input::limits::RECORD_BYTES;
use greenbar_input::{Error, Warnings};
use greenbar_message::Code;
use greenbar_page::Sink;
use greenbar_rows::limits::long_row;
use greenbar_rows::{CellKind, Row, RowSorter, TableRows, ValueType, push_key};

use crate::expression::Total;
use crate::groups::{GroupDoubt, SeenGroups};
use crate::pager::Pager;
use crate::program::{FormatWrite, ReportProgram, RowKey};
use crate::running_totals::RunningTotals;

/// Prints the whole report.
pub(crate) fn run(
    program: &ReportProgram,
    totals: Vec<Total>,
    rows: TableRows,
    printer: &mut Printer<'_>,
    sink: &mut dyn Sink,
) -> Result<(), Error> {
    let had_rows = rows.count > 0;
    let mut cycle = Cycle {
        program,
        pager: Pager::new(program, RunningTotals::new(totals, program.unit), printer, sink),
        previous: None,
        groups: program.levels.iter().map(|_| SeenGroups::default()).collect(),
        part: Vec::new(),
        key: Vec::new(),
    };
    let mut sorter = RowSorter::default();
    let mut plain = String::new();
    rows.for_each(|cells| {
        let running_totals = &cycle.pager.running_totals;
        let warnings = cycle.pager.printer.warnings_mut();
        running_totals.start_row();
        match select(program, &cells, running_totals, &mut plain, warnings)? {
            Some(row) if program.sort.is_empty() && program.part.is_none() => cycle.row(row),
            Some(row) => {
                write_key(program.part.iter().chain(&program.sort), &row, running_totals, &mut cycle.key)?;
                sorter.push(&cycle.key, &row)
            }
            None => Ok(()),
        }
    })?;
    sorter.finish(|row| cycle.row(row))?;
    cycle.finish(had_rows)
}

/// The plain values of a row, unless `where` leaves it out.
fn select(
    program: &ReportProgram,
    cells: &Row,
    running_totals: &RunningTotals,
    plain: &mut String,
    warnings: &mut Warnings,
) -> Result<Option<Row>, Error> {
    let mut row = Row::default();
    row.start(cells.number);
    let mut read_up_to = |count: usize, row: &mut Row| {
        program.readers[row.len()..count].iter().try_for_each(|reader| {
            reader.read(cells, plain, warnings).map(|()| row.push(CellKind::Value(reader.wanted), plain))
        })
    };
    // Only the columns that `where` needs are read first, so that a bad cell in a row that it leaves out is no fault.
    if let Some((filter, count)) = &program.filter {
        read_up_to(*count, &mut row)?;
        if !running_totals.value(filter, &row)?.is_true() {
            return Ok(None);
        }
    }
    read_up_to(program.readers.len(), &mut row).map(|()| Some(row))
}

fn write_key<'k>(
    keys: impl IntoIterator<Item = &'k RowKey>,
    row: &Row,
    running_totals: &RunningTotals,
    bytes: &mut Vec<u8>,
) -> Result<(), Error> {
    bytes.clear();
    keys.into_iter().try_for_each(|key| {
        push_key(bytes, key.kind, running_totals.plain(&key.value, row)?.as_bytes(), key.descending);
        if bytes.len() > RECORD_BYTES {
            return Err(long_row(row.number, &format!(" in its keys ({})", key.value.name)));
        }
        Ok(())
    })
}

struct Cycle<'c, 'p> {
    program: &'c ReportProgram,
    pager: Pager<'c, 'p>,
    previous: Option<Rc<Row>>,
    groups: Vec<SeenGroups>,
    /// The value of `split_by` in the current report, as a key.
    part: Vec<u8>,
    /// A buffer that is reused for each key.
    key: Vec<u8>,
}

impl Cycle<'_, '_> {
    fn row(&mut self, row: Row) -> Result<(), Error> {
        let program = self.program;
        let row = Rc::new(row);
        self.pager.running_totals.start_row();
        write_key(&program.part, &row, &self.pager.running_totals, &mut self.key)?;
        if self.key != self.part {
            self.part.clone_from(&self.key);
            self.end_report()?;
        }
        let first_new = self.first_new_level(&row)?;
        let new_levels = &program.levels[first_new..];
        if let Some(previous) = self.previous.take() {
            self.end_groups(first_new, &previous)?;
            if new_levels.iter().any(|level| level.new_page) {
                self.pager.end_page()?;
            }
            self.pager.running_totals.ended_from = Some(first_new + 1);
        }
        // A group's headings stay with what comes first under them, which in a summary is the total.
        let innermost_total = program.levels.last().and_then(|level| level.after.first());
        let first_line = program.detail.first().or(innermost_total.filter(|_| !new_levels.is_empty()));
        let together: Vec<&FormatWrite> = new_levels.iter().flat_map(|level| &level.before).chain(first_line).collect();
        let mut together = together.as_slice();
        for (index, level) in program.levels.iter().enumerate().skip(first_new) {
            for output in &level.before {
                self.pager.make_room(together, &row)?;
                self.pager.write_group_heading(output, &row)?;
                together = &together[1..];
            }
            self.pager.open_levels = index + 1;
        }
        // The page turns before the row is added, so that a footing's total is that of the rows above it.
        self.pager.make_room(together, &row)?;
        self.pager.running_totals.add(&row)?;
        for (index, output) in program.detail.iter().enumerate() {
            if index > 0 {
                self.pager.make_room(&[output], &row)?;
            }
            self.pager.write_line(output, &row)?;
        }
        self.previous = Some(row);
        Ok(())
    }

    /// The index of the outermost level at which a row starts a group, or the number of levels if it starts none.
    fn first_new_level(&mut self, row: &Row) -> Result<usize, Error> {
        let mut first_new = self.previous.is_none().then_some(0);
        for (index, (level, groups)) in self.program.levels.iter().zip(&mut self.groups).enumerate() {
            write_key(&level.keys, row, &self.pager.running_totals, &mut self.key)?;
            match first_new {
                // An outer level has started a group, so this one starts too, whatever its key.
                Some(_) => groups.forget(),
                None if groups.is_current(&self.key) => continue,
                None => first_new = Some(index),
            }
            let warning = match groups.start(&self.key, level.keys.iter().all(|key| key.kind == ValueType::Text)) {
                Some(GroupDoubt::OutOfOrder) => {
                    "returns to an earlier group, which so has two totals: put it in the plan's `sort`"
                }
                Some(GroupDoubt::Spelling) => {
                    "differs from an earlier group only in letter case, blanks or a period, and has a total of its own"
                }
                None => continue,
            };
            let warnings = self.pager.printer.warnings_mut();
            warnings.warn(Code::Guessed, format!("{} {}: {} {warning}", self.program.unit, row.number, level.name));
        }
        Ok(first_new.unwrap_or(self.groups.len()))
    }

    /// Writes the totals from the innermost level out to `outermost`. They see the last row of their group.
    fn end_groups(&mut self, outermost: usize, row: &Rc<Row>) -> Result<(), Error> {
        for (index, level) in self.program.levels.iter().enumerate().skip(outermost).rev() {
            self.write_all(&level.after, row)?;
            self.pager.open_levels = index;
        }
        Ok(())
    }

    fn write_all(&mut self, outputs: &[FormatWrite], row: &Rc<Row>) -> Result<(), Error> {
        outputs.iter().try_for_each(|output| {
            self.pager.make_room(&[output], row)?;
            self.pager.write_line(output, row)
        })
    }

    /// Writes what follows the last row, if there has been one, so that another row would start a new report.
    fn end_report(&mut self) -> Result<(), Error> {
        let Some(row) = self.previous.take() else { return Ok(()) };
        self.end_groups(0, &row)?;
        self.write_all(&self.program.last, &row)?;
        self.pager.end_report()
    }

    fn finish(mut self, had_rows: bool) -> Result<(), Error> {
        if self.previous.is_none() {
            let cause = if had_rows { "`where` selects none of the rows" } else { "the data has no rows" };
            let warnings = self.pager.printer.warnings_mut();
            if self.program.part.is_some() {
                warnings
                    .warn(Code::Empty, format!("{cause}, so there is nothing to split and no document was written"));
                return Ok(());
            }
            warnings.warn(Code::Empty, format!("{cause}, so the report has only its headings"));
            self.pager.start_page(None, &Rc::default())?;
            self.write_all(&self.program.last, &Rc::default())?;
        }
        self.end_report()?;
        self.pager.finish()
    }
}
