//! A record stream as a table: a row for each write, under a header of field names.

use std::collections::{BTreeMap, HashSet};
use std::io::Read;
use std::sync::Arc;

use greenbar_dds::Indicators;
use greenbar_input::{Error, Warnings, quoted, suggestion};
use greenbar_message::{Code, Message, OptionName};
use greenbar_page::Sink;
use greenbar_rows::{ColumnReader, Columns, Row, RowFile, Table, TableRequest, ValueType, loose_name};

use crate::Printer;
use crate::prepared::{FieldSlot, PreparedFile, PreparedFormat};
use crate::record::{Record, indicator};

const FORMAT: &str = "FORMAT";
const INDICATORS: &str = "INDICATORS";

/// Writes every row of a table.
pub(crate) fn read(printer: &mut Printer<'_>, input: &mut dyn Read, sink: &mut dyn Sink) -> Result<(), Error> {
    let prepared = Arc::clone(&printer.prepared);
    let settings = printer.settings;
    let fields = prepared.formats.iter().flat_map(|format| format.slots.iter().flat_map(|slot| format.names_of(slot)));
    let names = fields.chain([FORMAT, INDICATORS]).map(loose_name).collect();
    let request = TableRequest { options: &settings.table, names, printer_file: Some(prepared.file), is_stream: true };
    let file = RowFile { input, stated: settings.stated_input(), given: &settings.table };
    let Table { columns, rows } = Table::load(file, request, &mut printer.write_state.warnings)?;
    if columns.are_unknown {
        return Ok(());
    }
    let mut writes = RowWrites::new(&prepared, &columns)?;
    rows.for_each(|row| {
        writes.fill(&row, &mut printer.write_state.warnings).map_err(|error| error.counted_in(columns.unit))?;
        printer.write(&writes.record, sink)
    })
}

/// Where one column's cells go in one record format.
struct ColumnTarget<'p, 'a> {
    column: usize,
    slot: &'p FieldSlot<'a>,
    /// It is settled when the column first has a value, since an empty one cannot be ambiguous.
    reader: Option<ColumnReader>,
}

struct RowWrites<'p, 'a> {
    prepared: &'p PreparedFile<'a>,
    columns: &'p Columns,
    format_column: Option<usize>,
    indicators_column: Option<usize>,
    /// The targets of each format, which are found when a row first has that format.
    targets: Vec<Option<Vec<ColumnTarget<'p, 'a>>>>,
    /// The format of every row, if there is no column for it.
    only_format: Option<&'p PreparedFormat<'a>>,
    /// The columns that have had a value for a format with no such field.
    strays: HashSet<usize>,
    record: Record,
    plain: String,
}

impl<'p, 'a> RowWrites<'p, 'a> {
    fn new(prepared: &'p PreparedFile<'a>, columns: &'p Columns) -> Result<Self, Error> {
        // If the file's only format has a field named FORMAT, the column of that name is the field's.
        let is_own_field = matches!(&prepared.formats[..], [only] if only.slot_named(FORMAT).is_ok());
        let mut writes = RowWrites {
            prepared,
            columns,
            format_column: columns.find(FORMAT)?.filter(|_| !is_own_field),
            indicators_column: columns.find(INDICATORS)?,
            targets: prepared.formats.iter().map(|_| None).collect(),
            only_format: None,
            strays: HashSet::new(),
            record: Record::default(),
            plain: String::new(),
        };
        let value_columns = writes.value_columns().count();
        let mut known = HashSet::new();
        let mut complete = Vec::new();
        for format in &prepared.formats {
            let targets = writes.targets_of(format)?;
            known.extend(targets.iter().map(|target| target.column));
            complete.extend((targets.len() == value_columns).then_some(format));
        }
        if let Some(column) = writes.value_columns().find(|column| !known.contains(column)) {
            let name = &columns.all[column].name;
            let fields =
                prepared.formats.iter().flat_map(|format| format.slots.iter().flat_map(|slot| format.names_of(slot)));
            let nearest = suggestion(name, fields.chain([FORMAT, INDICATORS]));
            let words = format!("column {} is no field of {}{nearest}", quoted(name), prepared.file.name);
            let mut message = Message::new(Code::InvalidInput, words);
            if known.is_empty() && value_columns > 1 {
                message = message.then(". If the rows have no header, give ").then_option(OptionName::NO_HEADER);
                message = message.then(" or ").then_option(OptionName::COLUMNS);
            }
            return Err(Error::Refused(message));
        }
        writes.only_format = match complete[..] {
            _ if writes.format_column.is_some() => None,
            [only] => Some(only),
            _ => {
                return Err(Error::refused(
                    Code::Ambiguous,
                    format!(
                        "the columns do not show which record format of {} to write: add a {FORMAT} column",
                        prepared.file.name
                    ),
                ));
            }
        };
        Ok(writes)
    }

    /// The named columns that hold values of fields.
    fn value_columns(&self) -> impl Iterator<Item = usize> {
        (0..self.columns.all.len())
            .filter(|&column| !self.is_control(column) && !self.columns.all[column].name.is_empty())
    }

    fn is_control(&self, column: usize) -> bool {
        [self.format_column, self.indicators_column].contains(&Some(column))
    }

    /// The columns that have a field in a format, in order.
    fn targets_of(&self, format: &'p PreparedFormat<'a>) -> Result<Vec<ColumnTarget<'p, 'a>>, Error> {
        let mut slots = BTreeMap::new();
        for slot in &format.slots {
            if let Some(column) =
                self.columns.find_any(format.names_of(slot))?.filter(|&column| !self.is_control(column))
            {
                slots.insert(column, slot);
            }
        }
        Ok(slots.into_iter().map(|(column, slot)| ColumnTarget { column, slot, reader: None }).collect())
    }

    fn reader(
        &self,
        column: usize,
        format: &PreparedFormat<'_>,
        slot: &FieldSlot<'_>,
        warnings: &mut Warnings,
    ) -> Result<ColumnReader, Error> {
        let field = &slot.definition;
        let reader = self.columns.reader(column, ValueType::of(field.data_type), Some(field), warnings)?;
        let is_in_source = slot.index < format.format.fields.len();
        Ok(if is_in_source { reader.printing_in(field) } else { reader })
    }

    fn fill(&mut self, row: &Row, warnings: &mut Warnings) -> Result<(), Error> {
        let format = match (self.only_format, self.format_column.map(|column| row.text(column))) {
            (Some(only), _) => only,
            (None, None | Some("")) => return Err(Error::record(row.number, format!("its {FORMAT} is blank"))),
            (None, Some(name)) => self.prepared.format_named(name).map_err(|cause| Error::record(row.number, cause))?,
        };
        self.record.reset(row.number, format);
        if let Some(column) = self.indicators_column {
            self.record.indicators = indicators(row.text(column)).map_err(|cause| Error::record(row.number, cause))?;
        }
        let mut targets = self.targets[format.index].take().map_or_else(|| self.targets_of(format), Ok)?;
        let mut ahead = targets.iter_mut().peekable();
        for column in 0..row.len().min(self.columns.all.len()) {
            match ahead.next_if(|target| target.column == column) {
                _ if row.text(column).is_empty() || self.is_control(column) => {}
                Some(ColumnTarget { slot, reader: known, .. }) => {
                    let reader = known.take().map_or_else(|| self.reader(column, format, slot, warnings), Ok)?;
                    known.insert(reader).read(row, &mut self.plain, warnings)?;
                    self.record.set(slot, &self.plain, &self.prepared.value_rules, warnings)?;
                }
                None if self.strays.insert(column) => warnings.warn(
                    Code::LeftOut,
                    format!(
                        "row {}: {} has no field {}, so its value was left out",
                        row.number,
                        format.name(),
                        quoted(&self.columns.all[column].name)
                    ),
                ),
                None => {}
            }
        }
        self.targets[format.index] = Some(targets);
        Ok(())
    }
}

/// Reads a cell of indicators: numbers with blanks, commas or semicolons between them.
fn indicators(cell: &str) -> Result<Indicators, String> {
    let numbers = cell.split([' ', ',', ';', '|', '[', ']']).filter(|number| !number.is_empty());
    let all: Option<Indicators> = numbers.map(indicator).collect();
    all.ok_or_else(|| format!("its {INDICATORS}, {}, are not numbers from 1 to 99 such as \"30 41\"", quoted(cell)))
}
