//! Rows as CSV. Several record formats share one header, after a column that names each row's format.

use std::borrow::Cow;
use std::io;

use greenbar_page::ValueKind;

use super::{RowWriter, Table};
use crate::Error;
use crate::document::Output;

/// Rows are written once they come to this many bytes.
const PIECE: usize = 32 << 10;

pub(super) struct Csv {
    writer: csv::Writer<Vec<u8>>,
    /// For each table, which of its values goes under each heading.
    sources: Vec<Vec<Option<usize>>>,
}

impl Default for Csv {
    fn default() -> Csv {
        Csv { writer: csv::Writer::from_writer(Vec::new()), sources: Vec::new() }
    }
}

impl Csv {
    fn record<'a>(&mut self, cells: impl Iterator<Item = Cow<'a, str>>) -> io::Result<()> {
        for cell in cells {
            self.writer.write_field(cell.as_bytes())?;
        }
        Ok(self.writer.write_record(None::<&[u8]>)?)
    }

    fn flush(&mut self, out: &mut Output) -> Result<(), Error> {
        let full = std::mem::replace(&mut self.writer, csv::Writer::from_writer(Vec::new()));
        Ok(out.bytes.write_all(&full.into_inner().map_err(|error| error.into_error())?)?)
    }
}

impl RowWriter for Csv {
    fn begin(&mut self, tables: &[Table], _: &mut Output) -> Result<(), Error> {
        let mut headings: Vec<&str> = Vec::new();
        for (name, _) in tables.iter().flat_map(|table| &table.columns) {
            if !headings.contains(&name.as_str()) {
                headings.push(name);
            }
        }
        let source = |table: &Table, heading: &str| table.columns.iter().position(|(name, _)| name == heading);
        self.sources = tables.iter().map(|table| headings.iter().map(|name| source(table, name)).collect()).collect();
        if tables.len() > 1 {
            headings.insert(0, if headings.contains(&"FORMAT") { "RECORD FORMAT" } else { "FORMAT" });
        }
        Ok(self.record(headings.into_iter().map(inert))?)
    }

    fn row(&mut self, tables: &[Table], table: usize, values: &[String], out: &mut Output) -> Result<(), Error> {
        let format = (tables.len() > 1).then(|| inert(&tables[table].name));
        let sources = std::mem::take(&mut self.sources[table]);
        let cells = sources.iter().map(|source| match *source {
            None => Cow::Borrowed(""),
            Some(column) if tables[table].columns[column].1 == ValueKind::Text => inert(&values[column]),
            Some(column) => Cow::Borrowed(values[column].as_str()),
        });
        self.record(format.into_iter().chain(cells))?;
        self.sources[table] = sources;
        if self.writer.get_ref().len() >= PIECE { self.flush(out) } else { Ok(()) }
    }

    fn finish(&mut self, _: &[Table], out: &mut Output) -> Result<(), Error> {
        self.flush(out)
    }
}

/// Text that no spreadsheet runs as a formula. Some drop leading blanks first, and some take full-width signs.
fn inert(text: &str) -> Cow<'_, str> {
    let is_formula = text.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
    if is_formula || text.starts_with(['\t', '\r', '\n']) { format!("'{text}").into() } else { text.into() }
}
