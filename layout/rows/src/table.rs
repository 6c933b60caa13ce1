//! A table, and the one interface through which its rows come.

use std::collections::HashSet;

use greenbar_dds::{DatabaseFormat, DatabaseKind, PrinterFile};
use greenbar_input::{Error, Warnings};
use greenbar_message::{Code, Message, OptionName};

use crate::field_order::loose_names;
use crate::scratch::{self, ScratchReader};
use crate::view::ViewedRows;
use crate::{Columns, Row, TableBuilder, TableOptions, only_format};

/// Something that has rows: a file, a view of another table, or a database.
///
/// A source only has to say what its cells are. [`Table::load`] puts the rows aside, works out how the numbers and
/// dates among them are written, and applies any view.
pub trait RowSource {
    /// Adds the columns and the rows to a table. A column must be added before the first row that has a cell in it.
    ///
    /// # Errors
    /// The source cannot be read, is not a table, or passes a limit.
    fn read_into(self, table: &mut TableBuilder<'_>) -> Result<(), Error>;
}

/// What the reader of a table is looking for.
pub struct TableRequest<'a> {
    /// How to read the rows.
    pub options: &'a TableOptions,
    /// The [`loose_name`](crate::loose_name) names of the columns that it could use, by which the header is found.
    pub names: HashSet<String>,
    /// The printer file, whose fields the columns may be if no header or physical file names them.
    pub printer_file: Option<&'a PrinterFile>,
    /// The rows are a program's writes, which may be short and may be totals.
    pub is_stream: bool,
}

impl<'a> TableRequest<'a> {
    /// The record format of the physical file that the options name.
    pub(crate) fn layout(&self) -> Option<&'a DatabaseFormat> {
        self.options.layout.as_deref().and_then(|file| only_format(file).ok())
    }
}

/// A table that has been read once.
pub struct Table {
    /// Its columns, and what their cells have shown.
    pub columns: Columns,
    /// Its rows.
    pub rows: TableRows,
}

/// The rows of a table, waiting for their second reading.
pub struct TableRows {
    /// How many there are.
    pub count: u64,
    pub(crate) replay: ScratchReader,
}

impl TableRows {
    /// Hands over each row in order, and stops at the first error.
    pub fn for_each(mut self, mut take: impl FnMut(Row) -> Result<(), Error>) -> Result<(), Error> {
        let mut bytes = Vec::new();
        while self.replay.next(&mut bytes)? {
            take(scratch::decode(&bytes)?)?;
        }
        Ok(())
    }
}

impl Table {
    /// Reads all of a source, through the request's physical and logical files if it has any.
    ///
    /// # Errors
    /// The source fails, or the database files do not suit it.
    pub fn load(
        source: impl RowSource,
        mut request: TableRequest<'_>,
        warnings: &mut Warnings,
    ) -> Result<Table, Error> {
        let options = request.options;
        let view = options.view.as_deref().map(only_format).transpose()?;
        let layout = options.layout.as_deref().map(only_format).transpose()?;
        if let Some(file) = options.layout.as_ref().filter(|file| file.kind != DatabaseKind::Physical) {
            let message = Message::new(Code::InvalidOption, format!("{} is a logical file: give it with ", file.name));
            return Err(Error::Refused(
                message.then_option(OptionName::VIEW).then(", not ").then_option(OptionName::LAYOUT),
            ));
        }
        request.names.extend(layout.iter().flat_map(|format| &format.fields).flat_map(loose_names));
        check_marks(options)?;
        let table = Table::read(source, &request, warnings)?;
        match layout {
            // Rows that were not the physical file's own records still need its types and headings.
            Some(physical) if view.is_some() || !table.columns.are_from_layout => {
                Table::read(ViewedRows { table, physical, view }, &request, warnings)
            }
            _ => Ok(table),
        }
    }

    fn read(source: impl RowSource, request: &TableRequest<'_>, warnings: &mut Warnings) -> Result<Table, Error> {
        let mut builder = TableBuilder::new(request, warnings);
        source.read_into(&mut builder)?;
        builder.finish()
    }
}

/// Refuses one character in two roles.
fn check_marks(options: &TableOptions) -> Result<(), Error> {
    let delimiter = options.delimiter.map(|delimiter| delimiter.0);
    if delimiter.is_none() || delimiter != options.string_delimiter.and_then(|quote| quote.0) {
        return Ok(());
    }
    let message = Message::about(Code::InvalidOption, OptionName::DELIMITER).then(" and ");
    Err(Error::Refused(message.then_option(OptionName::STRING_DELIMITER).then(" cannot be the same character")))
}
