//! A table's first reading: its rows are put aside, and each column is surveyed.

use greenbar_dds::DatabaseField;
use greenbar_input::{Error, Warnings};
use greenbar_message::Code;

use crate::limits::too_many_columns;
use crate::scratch::{self, ScratchWriter};
use crate::{Columns, Row, Table, TableOptions, TableRequest, TableRows, limits};

/// Takes the columns and rows that a [`RowSource`](crate::RowSource) finds.
pub struct TableBuilder<'r> {
    pub(crate) request: &'r TableRequest<'r>,
    pub(crate) columns: Columns,
    /// The run's warnings, to which a source adds its own.
    pub warnings: &'r mut Warnings,
    topics: Vec<&'static str>,
    scratch: ScratchWriter,
    count: u64,
    encoded: Vec<u8>,
}

impl<'r> TableBuilder<'r> {
    pub(crate) fn new(request: &'r TableRequest<'r>, warnings: &'r mut Warnings) -> Self {
        let TableOptions { decimal_mark, date_order, .. } = *request.options;
        TableBuilder {
            request,
            columns: Columns { decimal_mark, date_order, ..Columns::default() },
            warnings,
            topics: Vec::new(),
            scratch: ScratchWriter::new(),
            count: 0,
            encoded: Vec::new(),
        }
    }

    /// Adds a column and gives its index. `field` gives it a type; without one, its cells decide.
    pub fn add_column(&mut self, name: &str, field: Option<&DatabaseField>) -> Result<usize, Error> {
        if self.columns.all.len() == limits::TABLE_COLUMNS {
            return Err(too_many_columns());
        }
        Ok(self.columns.add(name.chars().take(limits::COLUMN_NAME_CHARACTERS).collect(), field))
    }

    /// Adds a row, whose cells are in the order of the columns.
    pub fn push(&mut self, row: &Row) -> Result<(), Error> {
        for (index, column) in self.columns.all.iter_mut().enumerate().take(row.len()) {
            column.survey.add(row.number, row.kind(index), row.text(index));
        }
        self.count += 1;
        self.encoded.clear();
        scratch::encode(row, &mut self.encoded)?;
        self.scratch.push(&self.encoded)
    }

    /// Warns of the first row that has something odd about it, and not of the others like it.
    pub(crate) fn warn_once(&mut self, topic: &'static str, code: Code, words: impl FnOnce() -> String) {
        if !self.topics.contains(&topic) {
            self.topics.push(topic);
            self.warnings.warn(code, words());
        }
    }

    pub(crate) fn finish(mut self) -> Result<Table, Error> {
        if self.columns.all.is_empty() {
            self.columns.are_unknown = self.count == 0;
            self.columns.add(String::new(), None);
        }
        Ok(Table { columns: self.columns, rows: TableRows { count: self.count, replay: self.scratch.replay()? } })
    }
}
