//! Reading a row that may be damaged, so that the damage stays with that row.
//!
//! A column that cannot be read gets a stand-in, and the result says which columns did. So a list never fails for one
//! of its rows. Each kind of row chooses stand-ins that allow the least: a file is held, a writer has ended, and a
//! queue is for administrators only.

use std::collections::BTreeSet;
use std::fmt;
use std::sync::{Mutex, PoisonError};

use super::SqlRow;
use crate::sql_value::ColumnValue;
use crate::stored::StoredJson;
use crate::{Error, Name, Result};

/// The most damaged rows that one process names in its log.
const LOGGED_ROWS: usize = 10_000;

/// The most damaged columns of one row that are named.
const NAMED_COLUMNS: usize = 10;

/// What is wrong with one row. It is shown as the cause alone, such as `user_data cannot be read`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Damage {
    /// What the row stands for, such as `spooled file 7`.
    pub(crate) subject: String,
    columns: Vec<&'static str>,
    /// The refusal of a value that says that a newer Greenbar wrote it.
    newer: Option<String>,
}

/// What could be read of a row.
pub(crate) struct Salvaged<T> {
    pub(crate) value: T,
    pub(crate) damage: Option<Damage>,
}

/// Reads the columns of one row, and notes those that it cannot.
pub(crate) struct RowReader<'a> {
    row: &'a SqlRow,
    columns: Vec<&'static str>,
    newer: Option<String>,
}

impl<'a> RowReader<'a> {
    pub(crate) fn new(row: &'a SqlRow) -> Self {
        Self { row, columns: Vec::new(), newer: None }
    }

    /// Reads a column, with its type's default as the stand-in.
    pub(crate) fn get<T: ColumnValue + Default>(&mut self, column: &'static str) -> T {
        self.get_or(column, T::default())
    }

    pub(crate) fn get_or<T: ColumnValue>(&mut self, column: &'static str, stand_in: T) -> T {
        self.note(column, self.row.get(column)).unwrap_or(stand_in)
    }

    /// Reads text, with as much of it as is legible as the stand-in.
    pub(crate) fn text(&mut self, column: &'static str) -> String {
        self.note(column, self.row.get(column)).unwrap_or_else(|| self.row.legible_text(column))
    }

    pub(crate) fn name(&mut self, column: &'static str) -> Name {
        Name::from_stored(self.text(column))
    }

    /// Reads a JSON column by way of its stored type.
    pub(crate) fn json<S: StoredJson, T: TryFrom<S, Error: Into<Error>>>(&mut self, column: &'static str) -> Option<T> {
        let read = self.row.json::<S>(column).and_then(|stored| T::try_from(stored).map_err(Into::into));
        self.note(column, read)
    }

    /// As [`Self::json`], for a column that an older schema lacks. A backup or a migration reads stores of any version.
    pub(crate) fn json_if_present<S: StoredJson, T: TryFrom<S, Error: Into<Error>>>(
        &mut self,
        column: &'static str,
    ) -> Option<T> {
        if self.row.has_column(column) { self.json::<S, T>(column) } else { None }
    }

    /// Counts a column as damaged unless its value, which could be read, is one that it may have.
    pub(crate) fn require(&mut self, column: &'static str, is_sound: bool) {
        if !is_sound && !self.columns.contains(&column) {
            self.columns.push(column);
        }
    }

    /// Gives the damage, if there is any. `subject` says what the row stands for.
    pub(crate) fn finish(self, subject: impl FnOnce() -> String) -> Option<Damage> {
        if self.columns.is_empty() {
            return None;
        }
        let damage = Damage { subject: subject(), columns: self.columns, newer: self.newer };
        damage.log_once();
        Some(damage)
    }

    fn note<T>(&mut self, column: &'static str, read: Result<T>) -> Option<T> {
        self.require(column, read.is_ok());
        if let Err(Error::Newer(refusal)) = &read {
            self.newer = Some(refusal.clone());
        }
        read.ok()
    }
}

impl Damage {
    /// Whether any of these columns is damaged.
    pub(crate) fn touches(&self, columns: &[&str]) -> bool {
        self.columns.iter().any(|column| columns.contains(column))
    }

    pub(crate) fn is_from_newer_version(&self) -> bool {
        self.newer.is_some()
    }

    /// The refusal of whatever needs the row whole.
    pub(crate) fn error(&self) -> Error {
        let message = format!("{}: {self}", self.subject);
        if self.is_from_newer_version() { Error::Newer(message) } else { Error::Damaged(message) }
    }

    /// A console reads the same rows every few seconds, and would fill the log.
    fn log_once(&self) {
        static LOGGED: Mutex<BTreeSet<String>> = Mutex::new(BTreeSet::new());
        let mut logged = LOGGED.lock().unwrap_or_else(PoisonError::into_inner);
        if logged.len() < LOGGED_ROWS && logged.insert(self.subject.clone()) {
            tracing::warn!("{} is damaged: {self}", self.subject);
        }
    }
}

impl fmt::Display for Damage {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let columns =
            if self.columns.len() > NAMED_COLUMNS { "most of it".to_owned() } else { self.columns.join(", ") };
        write!(formatter, "{columns} cannot be read")?;
        self.newer.iter().try_for_each(|refusal| write!(formatter, " ({refusal})"))
    }
}

impl<T> Salvaged<T> {
    /// The value, unless any of its row is damaged.
    pub(crate) fn whole(self) -> Result<T> {
        self.damage.map_or(Ok(self.value), |damage| Err(damage.error()))
    }
}
