//! The unedited values of a file, a row for each write. The formats that are tables share this.

use greenbar_message::Code;
use greenbar_page::{Catalog, Page, ValueKind};

use crate::renderer::{DocumentOutput, Renderer};
use crate::{Error, RenderOptions};

/// A record format that has named fields.
pub(crate) struct RecordTable {
    pub name: String,
    pub columns: Vec<(String, ValueKind)>,
}

/// Writes rows in one format.
pub(crate) trait RowWriter: Send + 'static {
    /// Called once before any row, unless there are no pages.
    fn begin(&mut self, tables: &[RecordTable], out: &mut DocumentOutput) -> Result<(), Error>;

    /// Takes a row of `tables[table]`, with a value for each column. A field that did not print is empty.
    fn row(
        &mut self,
        tables: &[RecordTable],
        table: usize,
        values: &[String],
        out: &mut DocumentOutput,
    ) -> Result<(), Error>;

    fn finish(&mut self, tables: &[RecordTable], out: &mut DocumentOutput) -> Result<(), Error>;
}

/// Gathers runs into rows.
pub(crate) struct TableRenderer<W> {
    writer: W,
    record_format: Option<String>,
    /// Empty until the first page.
    tables: Vec<RecordTable>,
    /// The table and column of each field of the catalog.
    places: Vec<Option<(usize, usize)>>,
    /// The write and table of the row in `values`, which the next page may continue.
    current: Option<(u64, usize)>,
    values: Vec<String>,
}

impl<W: RowWriter> TableRenderer<W> {
    pub fn boxed(writer: W, options: &RenderOptions) -> Box<dyn Renderer> {
        let record_format = options.record_format.as_ref().map(|name| name.trim().to_uppercase());
        Box::new(TableRenderer {
            writer,
            record_format,
            tables: Vec::new(),
            places: Vec::new(),
            current: None,
            values: Vec::new(),
        })
    }

    /// Finds the tables and their columns, and refuses a catalog that gives none.
    fn find_tables(&mut self, catalog: &Catalog) -> Result<(), Error> {
        let mut formats: Vec<&str> = Vec::new();
        for field in &catalog.fields {
            // A format's fields mostly follow one another, so both searches start from the end.
            if field.name.is_some() && !formats.iter().rev().any(|&known| known == field.format) {
                formats.push(&field.format);
            }
            let is_wanted = self.record_format.as_ref().is_none_or(|wanted| *wanted == field.format);
            self.places.push(field.name.as_ref().filter(|_| is_wanted).map(|name| {
                let table = self.tables.iter().rposition(|table| table.name == field.format).unwrap_or_else(|| {
                    self.tables.push(RecordTable { name: field.format.clone(), columns: Vec::new() });
                    self.tables.len() - 1
                });
                self.tables[table].columns.push((name.clone(), field.kind));
                (table, self.tables[table].columns.len() - 1)
            }));
        }
        match &self.record_format {
            _ if formats.is_empty() => Err(Error::unsuitable(
                Code::InvalidOption,
                "these pages have no named fields to put in a table, as is so for output that came already laid out; \
                 ask for text or PDF",
            )),
            Some(wanted) if self.tables.is_empty() => Err(Error::UnknownValue {
                what: "a record format with named fields",
                given: wanted.clone(),
                choices: formats.join(", "),
            }),
            _ => Ok(()),
        }
    }

    fn end_row(&mut self, out: &mut DocumentOutput) -> Result<(), Error> {
        let Some((_, table)) = self.current.take() else { return Ok(()) };
        let values = &mut self.values[..self.tables[table].columns.len()];
        self.writer.row(&self.tables, table, values, out)?;
        values.iter_mut().for_each(String::clear);
        Ok(())
    }
}

impl<W: RowWriter> Renderer for TableRenderer<W> {
    fn page(&mut self, page: Page, out: &mut DocumentOutput) -> Result<(), Error> {
        if self.tables.is_empty() {
            self.find_tables(&page.catalog)?;
            self.values.resize(self.places.len(), String::new());
            self.writer.begin(&self.tables, out)?;
        }
        for origin in page.runs.iter().filter_map(|run| run.origin) {
            let Some(&Some((table, column))) = self.places.get(origin.field.0 as usize) else { continue };
            // The runs of one write follow one another, so a run of another write ends the row.
            if self.current != Some((origin.write, table)) {
                self.end_row(out)?;
                self.current = Some((origin.write, table));
            }
            page.str(origin.value).clone_into(&mut self.values[column]);
        }
        Ok(())
    }

    fn finish(&mut self, out: &mut DocumentOutput) -> Result<(), Error> {
        self.end_row(out)?;
        self.writer.finish(&self.tables, out)
    }
}
