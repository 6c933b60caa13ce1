//! Rows as CSV. Several record formats share one header, after a column that names each row's format.

use std::borrow::Cow;
use std::collections::HashMap;
use std::io;

use greenbar_message::OptionName;
use greenbar_page::ValueKind;

use crate::Error;
use crate::format_info::FormatInfo;
use crate::renderer::DocumentOutput;
use crate::table::{RecordTable, RowWriter, TableRenderer};

pub(super) const INFO: FormatInfo = FormatInfo {
    name: "csv",
    label: "CSV",
    summary: "The fields’ values",
    extension: "csv",
    other_extensions: &[],
    media_type: "text/csv; charset=utf-8",
    is_binary: false,
    holds_one_page: false,
    is_printer_language: false,
    prints_page_by_page: false,
    is_attachment: false,
    holds_copies: false,
    options: &[OptionName::FORMAT],
    start: |options| Ok(TableRenderer::boxed(CsvRowWriter::default(), options)),
};

/// Rows are written once they come to this many bytes.
const FLUSH_BYTES: usize = 32 << 10;

struct CsvRowWriter {
    writer: csv::Writer<Vec<u8>>,
    /// For each table, the heading that each of its values goes under.
    places: Vec<Vec<usize>>,
    headings: usize,
}

impl Default for CsvRowWriter {
    fn default() -> CsvRowWriter {
        CsvRowWriter { writer: csv::Writer::from_writer(Vec::new()), places: Vec::new(), headings: 0 }
    }
}

impl CsvRowWriter {
    fn record<'a>(&mut self, cells: impl Iterator<Item = Cow<'a, str>>) -> io::Result<()> {
        for cell in cells {
            self.writer.write_field(cell.as_bytes())?;
        }
        Ok(self.writer.write_record(None::<&[u8]>)?)
    }

    fn flush(&mut self, out: &mut DocumentOutput) -> Result<(), Error> {
        let full = std::mem::replace(&mut self.writer, csv::Writer::from_writer(Vec::new()));
        Ok(out.bytes.write_all(&full.into_inner().map_err(|error| error.into_error())?)?)
    }
}

impl RowWriter for CsvRowWriter {
    fn begin(&mut self, tables: &[RecordTable], _: &mut DocumentOutput) -> Result<(), Error> {
        let mut headings = Vec::<&str>::new();
        let mut known = HashMap::new();
        for table in tables {
            let places = table.columns.iter().map(|(name, _)| {
                *known.entry(name).or_insert_with(|| {
                    headings.push(name);
                    headings.len() - 1
                })
            });
            self.places.push(places.collect());
        }
        self.headings = headings.len();
        if tables.len() > 1 {
            headings.insert(0, if headings.contains(&"FORMAT") { "RECORD FORMAT" } else { "FORMAT" });
        }
        Ok(self.record(headings.into_iter().map(escape_formula))?)
    }

    fn row(
        &mut self,
        tables: &[RecordTable],
        table: usize,
        values: &[String],
        out: &mut DocumentOutput,
    ) -> Result<(), Error> {
        let format = (tables.len() > 1).then(|| escape_formula(&tables[table].name));
        let mut cells = vec![Cow::Borrowed(""); self.headings];
        // The cells are filled from the last, so that of two columns with one name the first shows.
        for ((&place, (_, kind)), value) in self.places[table].iter().zip(&tables[table].columns).zip(values).rev() {
            cells[place] = if *kind == ValueKind::Text { escape_formula(value) } else { value.into() };
        }
        self.record(format.into_iter().chain(cells))?;
        if self.writer.get_ref().len() >= FLUSH_BYTES { self.flush(out) } else { Ok(()) }
    }

    fn finish(&mut self, _: &[RecordTable], out: &mut DocumentOutput) -> Result<(), Error> {
        self.flush(out)
    }
}

/// Puts an apostrophe before text that a spreadsheet would run as a formula. Some spreadsheets drop leading blanks
/// before they look, and some take the full-width signs too.
fn escape_formula(text: &str) -> Cow<'_, str> {
    let is_formula = text.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
    if is_formula || text.starts_with(['\t', '\r', '\n']) { format!("'{text}").into() } else { text.into() }
}
