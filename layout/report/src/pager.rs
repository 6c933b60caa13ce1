//! Writing a report's record formats, with the footing and the heading wherever a page turns.

use std::rc::Rc;
use std::sync::Arc;

use bigdecimal::RoundingMode;
use greenbar_dds::{DataType, Indicators};
use greenbar_engine::{Carriage, PreparedFile, Printer, Record};
use greenbar_input::Error;
use greenbar_message::Code;
use greenbar_page::Sink;
use greenbar_rows::Row;

use crate::expression::ComputedValue;
use crate::program::{FormatWrite, ReportProgram};
use crate::running_totals::RunningTotals;

/// A page that has been started and not ended.
struct OpenPage {
    number: u64,
    /// It has only headings so far, so turning to another page would gain no room.
    is_fresh: bool,
    /// The page's own heading was written on it.
    has_heading: bool,
    /// The row of its last write, which its footing sees.
    last_row: Rc<Row>,
}

/// What some writes would do to the page.
struct Rehearsal {
    /// The first of them skips to a later page.
    starts_page: bool,
    /// They and the footing all print on the current page, and no write before the last of them signals overflow.
    fits: bool,
}

/// The printer, and the state of the report's current page.
pub(crate) struct Pager<'c, 'p> {
    pub running_totals: RunningTotals,
    pub printer: &'c mut Printer<'p>,
    /// How many levels have had their `before` and not yet their `after`.
    pub open_levels: usize,
    program: &'c ReportProgram,
    file: Arc<PreparedFile<'p>>,
    sink: &'c mut dyn Sink,
    record: Record,
    page: Option<OpenPage>,
    /// Overflow turns the page. It does not if there is no heading or footing to write, just as a program that prints
    /// labels ignores it.
    answers_overflow: bool,
    /// The format and the indicators of the last detail or total, and where it left the paper.
    last_line: Option<(usize, Indicators, Carriage)>,
    wrote_heading: bool,
    /// The next page is the first of a report.
    is_first_page: bool,
}

impl<'c, 'p> Pager<'c, 'p> {
    pub fn new(
        program: &'c ReportProgram,
        running_totals: RunningTotals,
        printer: &'c mut Printer<'p>,
        sink: &'c mut dyn Sink,
    ) -> Self {
        let repeats = program.levels.iter().any(|level| level.repeat);
        Pager {
            running_totals,
            file: printer.prepared_file(),
            printer,
            open_levels: 0,
            program,
            sink,
            record: Record::default(),
            page: None,
            answers_overflow: repeats || !program.heading.is_empty() || !program.footing.is_empty(),
            last_line: None,
            wrote_heading: false,
            is_first_page: true,
        }
    }

    /// Turns the page if the next write needs that. `together` is that write and those that must share its page.
    pub fn make_room(&mut self, together: &[&FormatWrite], row: &Rc<Row>) -> Result<(), Error> {
        if let Some(&next) = together.first() {
            if self.is_page_full(together, row)? {
                self.end_page()?;
            }
            if self.page.is_none() {
                self.running_totals.reset_ended();
                self.start_page(Some(next), row)?;
            }
        }
        self.running_totals.reset_ended();
        Ok(())
    }

    fn is_page_full(&self, together: &[&FormatWrite], row: &Row) -> Result<bool, Error> {
        let Some(page) = &self.page else { return Ok(false) };
        let mut carriage = self.printer.carriage();
        if carriage.page() > page.number || (carriage.signals_overflow() && self.answers_overflow && !page.is_fresh) {
            return Ok(true);
        }
        let together = if self.is_in_heading(together[0]) { &together[1..] } else { together };
        let here = self.trial(together, row, carriage)?;
        if here.starts_page || here.fits || page.is_fresh {
            return Ok(here.starts_page);
        }
        // The writes do not fit here. Turning the page only helps if they would fit under the next heading.
        carriage.eject();
        self.rehearse(self.page_top(), row, &mut carriage)?;
        Ok(self.trial(together, row, carriage)?.fits)
    }

    fn trial(&self, together: &[&FormatWrite], row: &Row, mut carriage: Carriage) -> Result<Rehearsal, Error> {
        let page = carriage.page();
        let mut trial = Rehearsal { starts_page: false, fits: true };
        for (index, output) in together.iter().enumerate() {
            trial.fits &= index == 0 || !(carriage.signals_overflow() && self.answers_overflow);
            let (first, last) =
                self.file.formats()[output.format].rehearse(self.indicators(output, row)?, &mut carriage);
            trial.starts_page |= index == 0 && first > page;
            trial.fits &= last == page;
        }
        trial.fits &= self.rehearse(&self.program.footing, row, &mut carriage)?.is_none_or(|last| last == page);
        Ok(trial)
    }

    /// Moves a carriage as some writes would, and gives the last page that they print on.
    fn rehearse<'o>(
        &self,
        outputs: impl IntoIterator<Item = &'o FormatWrite>,
        row: &Row,
        carriage: &mut Carriage,
    ) -> Result<Option<u64>, Error> {
        outputs.into_iter().try_fold(None, |_, output| {
            Ok(Some(self.file.formats()[output.format].rehearse(self.indicators(output, row)?, carriage).1))
        })
    }

    /// The heading, and then the headings of the open groups that are to be repeated.
    fn page_top(&self) -> impl Iterator<Item = &'c FormatWrite> + use<'c> {
        let program = self.program;
        let repeated =
            program.levels[..self.open_levels].iter().filter(|level| level.repeat).flat_map(|level| &level.before);
        program
            .heading
            .iter()
            .chain(repeated.filter(|output| program.heading.iter().all(|own| own.format != output.format)))
    }

    /// Whether the page has only headings, and this format was one of them.
    fn is_in_heading(&self, output: &FormatWrite) -> bool {
        self.page.as_ref().is_some_and(|page| page.is_fresh && page.has_heading)
            && self.program.heading.iter().any(|own| own.format == output.format)
    }

    /// Goes to the top of a page and writes its heading, unless `next` would skip from there to a page of its own.
    pub fn start_page(&mut self, next: Option<&FormatWrite>, row: &Rc<Row>) -> Result<(), Error> {
        let before = self.printer.carriage();
        let mut rehearsed = before;
        self.rehearse(self.page_top(), row, &mut rehearsed)?;
        // The last write may have spaced on to an unused page, which a skip from there would leave blank.
        if self.printer.is_page_used()
            || rehearsed.page() > before.page()
            || self.trial(next.as_slice(), row, before)?.starts_page
        {
            self.printer.go_to_top_of_unused_page();
        }
        if std::mem::take(&mut self.is_first_page) {
            self.printer.restart_page_numbers();
        }
        let mut carriage = self.printer.carriage();
        let page = carriage.page();
        self.rehearse(self.page_top(), row, &mut carriage)?;
        let next = next.filter(|next| self.program.heading.iter().all(|own| own.format != next.format));
        let has_heading = carriage.page() > page || !self.trial(next.as_slice(), row, carriage)?.starts_page;
        if has_heading {
            self.page_top().try_for_each(|output| self.write(output, row))?;
            self.wrote_heading = true;
        }
        let number = self.printer.carriage().page();
        self.page = Some(OpenPage { number, is_fresh: true, has_heading, last_row: Rc::clone(row) });
        Ok(())
    }

    /// Writes the footing, if a page is open.
    pub fn end_page(&mut self) -> Result<(), Error> {
        let Some(page) = self.page.take() else { return Ok(()) };
        let is_gone = self.printer.carriage().page() > page.number && !self.printer.is_page_used();
        if is_gone && !self.program.footing.is_empty() {
            self.printer.warnings_mut().warn(
                Code::LeftOut,
                "a record format ends its page by itself, which leaves no place for the footing: \
                 use new_page in the plan",
            );
            return Ok(());
        }
        self.program.footing.iter().try_for_each(|output| self.write(output, &page.last_row))
    }

    /// Ends the page, and starts the totals and the page numbers again.
    pub fn end_report(&mut self) -> Result<(), Error> {
        self.end_page()?;
        self.running_totals.ended_from = Some(0);
        self.is_first_page = true;
        Ok(())
    }

    /// Writes a `before` format, unless the page's heading has just done so.
    pub fn write_group_heading(&mut self, output: &FormatWrite, row: &Rc<Row>) -> Result<(), Error> {
        if self.is_in_heading(output) { Ok(()) } else { self.write(output, row) }
    }

    /// Writes a detail or a total.
    pub fn write_line(&mut self, output: &FormatWrite, row: &Rc<Row>) -> Result<(), Error> {
        if let Some(page) = &mut self.page {
            page.is_fresh = false;
            page.last_row = Rc::clone(row);
        }
        self.write(output, row)?;
        let format = &self.file.formats()[output.format];
        let line = Some((output.format, self.record.indicators, self.printer.carriage()));
        let prints_on_a_line = format.prints_on_a_line(self.record.indicators);
        // Two equal writes that leave the paper in the same place have printed over one another.
        if std::mem::replace(&mut self.last_line, line) == line && prints_on_a_line {
            self.printer.warnings_mut().warn(
                Code::Changed,
                format!(
                    "{} does not move the paper, so its rows print over one another: give it SPACEA",
                    format.name()
                ),
            );
        }
        Ok(())
    }

    fn indicators(&self, output: &FormatWrite, row: &Row) -> Result<Indicators, Error> {
        let mut indicators = Indicators::NONE;
        for (number, condition) in &output.indicators {
            indicators.set(*number, self.running_totals.value(condition, row)?.is_true());
        }
        Ok(indicators)
    }

    fn write(&mut self, output: &FormatWrite, row: &Row) -> Result<(), Error> {
        let format = &self.file.formats()[output.format];
        self.record.reset(row.number, format);
        self.record.indicators = self.indicators(output, row)?;
        for assignment in &output.values {
            let slot = &format.slots[assignment.slot];
            let in_field = |error: Error| error.at(row.number, Some(&slot.name));
            let text = if assignment.rounds && slot.definition.data_type == DataType::Zoned {
                let quotient = self.running_totals.value(&assignment.value, row).map_err(in_field)?.into_number();
                ComputedValue::Number(quotient.with_scale_round(slot.definition.decimals as i64, RoundingMode::HalfUp))
                    .into_plain()
            } else {
                self.running_totals.plain(&assignment.value, row).map_err(in_field)?
            };
            let set = self.printer.set_field(&mut self.record, slot, &text);
            set.map_err(|error| error.counted_in(self.program.unit))?;
            if let Some(is_ebcdic) = assignment.is_ebcdic {
                self.record.set_ebcdic(slot, is_ebcdic);
            }
        }
        self.printer.write(&self.record, self.sink)
    }

    /// Ends the last page.
    pub fn finish(mut self) -> Result<(), Error> {
        self.end_page()?;
        let warnings = self.printer.warnings_mut();
        if !self.wrote_heading && !self.program.heading.is_empty() {
            warnings.warn(Code::LeftOut, "the heading was never written, since another record format starts each page");
        }
        self.running_totals.finish(warnings);
        Ok(())
    }
}
