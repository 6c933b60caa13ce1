//! A table's first reading: its rows are put aside, and each column is surveyed.

use greenbar_dds::DatabaseField;

use super::spool::{self, Spool};
use super::{Columns, Request, Row, Rows, Table, TableOptions};
use crate::{Error, Warnings, limits};

/// Takes the columns and rows that a reader finds.
pub(super) struct Builder<'r> {
    pub request: &'r Request<'r>,
    pub columns: Columns,
    pub warnings: Warnings,
    topics: Vec<&'static str>,
    spool: Spool,
    count: u64,
    encoded: Vec<u8>,
}

impl<'r> Builder<'r> {
    pub fn new(request: &'r Request<'r>) -> Self {
        let TableOptions { decimal_mark, date_order, .. } = *request.options;
        Builder {
            request,
            columns: Columns { unit: "row", decimal_mark, date_order, ..Columns::default() },
            warnings: Warnings::default(),
            topics: Vec::new(),
            spool: Spool::new(),
            count: 0,
            encoded: Vec::new(),
        }
    }

    pub fn add_column(&mut self, name: &str, field: Option<&DatabaseField>) -> Result<usize, Error> {
        if self.columns.all.len() == limits::TABLE_COLUMNS {
            return Err(Error::too_many_columns());
        }
        Ok(self.columns.add(name.chars().take(limits::COLUMN_NAME_CHARACTERS).collect(), field))
    }

    pub fn push(&mut self, row: &Row) -> Result<(), Error> {
        for (index, column) in self.columns.all.iter_mut().enumerate().take(row.len()) {
            column.survey.add(row.number, row.kind(index), row.text(index));
        }
        self.count += 1;
        self.encoded.clear();
        spool::encode(row, &mut self.encoded)?;
        self.spool.push(&self.encoded)
    }

    /// Warns of the first row that has something odd about it, and not of the others like it.
    pub fn warn_once(&mut self, topic: &'static str, message: impl FnOnce() -> String) {
        if !self.topics.contains(&topic) {
            self.topics.push(topic);
            self.warnings.add(message());
        }
    }

    pub fn finish(mut self, warnings: &mut Warnings) -> Result<Table, Error> {
        warnings.extend(self.warnings.into_messages());
        if self.columns.all.is_empty() {
            self.columns.are_unknown = self.count == 0;
            self.columns.add(String::new(), None);
        }
        Ok(Table { columns: self.columns, rows: Rows { count: self.count, replay: self.spool.replay()? } })
    }
}
