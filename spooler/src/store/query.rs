//! One statement with its parameters, and the rows that it gives.
//!
//! Outside the store, SQL text is always a `&'static str`, so nothing that a user typed can become part of a statement.

use std::borrow::Cow;

use futures_util::FutureExt;
use futures_util::future::BoxFuture;
use sqlx::postgres::{PgConnection, PgRow};
use sqlx::sqlite::{SqliteConnection, SqliteRow};
use sqlx::{AssertSqlSafe, Row as _};

use super::dialect::{SqlDialect, answer_in_time};
use super::{Database, Transaction};
use crate::sql_value::{ColumnValue, SqlParameter, SqlType, SqlValue};
use crate::stored::{StoredJson, Unreadable, from_json, to_json};
use crate::{Error, Result};

/// Starts a query. The text may hold `$1`, `$2`... and the placeholders that [`SqlDialect::expand`] lists.
pub(crate) fn sql(text: &'static str) -> Query {
    Query { text: Cow::Borrowed(text), values: Vec::new() }
}

/// The parameter for a JSON column. What JSON cannot hold becomes a null, which the column refuses.
pub(crate) fn json(stored: &impl StoredJson) -> SqlValue {
    to_json(stored).map_or(SqlValue::Null(SqlType::Text), SqlValue::Text)
}

/// A statement and its parameters.
#[derive(Clone, Debug)]
#[must_use]
pub(crate) struct Query {
    text: Cow<'static, str>,
    values: Vec<SqlValue>,
}

/// Where a query runs: on any connection, which may only read, or in a transaction.
pub(crate) enum QueryExecutor<'a> {
    Pool(&'a Database),
    Transaction(&'a mut Transaction),
}

impl<'a> From<&'a Database> for QueryExecutor<'a> {
    fn from(database: &'a Database) -> Self {
        Self::Pool(database)
    }
}

impl<'a> From<&'a mut Transaction> for QueryExecutor<'a> {
    fn from(transaction: &'a mut Transaction) -> Self {
        Self::Transaction(transaction)
    }
}

/// A connection to either database.
pub(super) enum Connection<'a> {
    Sqlite(&'a mut SqliteConnection),
    Postgres(&'a mut PgConnection),
}

/// Makes sqlx's query for one database, which is not the same type for the other.
macro_rules! prepare {
    ($query:expr, $dialect:expr) => {{
        let prepared = sqlx::query(AssertSqlSafe($dialect.expand($query.text)));
        $query.values.into_iter().fold(prepared, |prepared, value| match value {
            SqlValue::Null(SqlType::Integer) => prepared.bind(None::<i64>),
            SqlValue::Null(SqlType::Text) => prepared.bind(None::<String>),
            SqlValue::Null(SqlType::Bytes) => prepared.bind(None::<Vec<u8>>),
            SqlValue::Integer(integer) => prepared.bind(integer),
            SqlValue::Text(text) => prepared.bind(text),
            SqlValue::Bytes(bytes) => prepared.bind(bytes),
        })
    }};
}

impl Query {
    /// Starts a query whose text is made from the schema's own names.
    pub(super) fn composed(text: String) -> Self {
        Self { text: Cow::Owned(text), values: Vec::new() }
    }

    pub(super) fn push_composed(&mut self, text: &str) -> &mut Self {
        self.text.to_mut().push_str(text);
        self
    }

    /// Gives the value of the next `$n`.
    pub(crate) fn bind(mut self, parameter: impl SqlParameter) -> Self {
        self.values.push(parameter.into_value());
        self
    }

    /// Adds to the statement's text.
    pub(crate) fn push(&mut self, text: &'static str) -> &mut Self {
        self.text.to_mut().push_str(text);
        self
    }

    /// Adds the next `$n` to the text, with its value.
    pub(crate) fn value(&mut self, parameter: impl SqlParameter) -> &mut Self {
        self.values.push(parameter.into_value());
        self.text.to_mut().push_str(&format!("${}", self.values.len()));
        self
    }

    /// Adds `($n, $m, ...)`. There must be at least one value.
    pub(crate) fn values(&mut self, parameters: impl IntoIterator<Item = impl SqlParameter>) -> &mut Self {
        for (index, parameter) in parameters.into_iter().enumerate() {
            self.push(if index == 0 { "(" } else { ", " }).value(parameter);
        }
        self.push(")")
    }

    /// Gives every row.
    pub(crate) fn all<'a>(self, executor: impl Into<QueryExecutor<'a>>) -> BoxFuture<'a, Result<Vec<SqlRow>>> {
        self.fetch(executor.into())
    }

    /// Gives the first row, if there is one.
    pub(crate) fn optional<'a>(self, executor: impl Into<QueryExecutor<'a>>) -> BoxFuture<'a, Result<Option<SqlRow>>> {
        self.fetch(executor.into()).map(|rows| Ok(rows?.into_iter().next())).boxed()
    }

    /// Gives the row of a statement that always has one.
    pub(crate) fn one<'a>(self, executor: impl Into<QueryExecutor<'a>>) -> BoxFuture<'a, Result<SqlRow>> {
        self.optional(executor).map(|row| row?.ok_or_else(|| Error::Store("a query gave no row".to_owned()))).boxed()
    }

    /// Runs a statement that changes rows, and gives their number.
    pub(crate) fn run(self, transaction: &mut Transaction) -> BoxFuture<'_, Result<u64>> {
        Box::pin(async move {
            let changed = match transaction.connection()? {
                Connection::Sqlite(sqlite) => {
                    prepare!(self, SqlDialect::Sqlite).execute(sqlite).await.map(|done| done.rows_affected())
                }
                Connection::Postgres(postgres) => {
                    let done = answer_in_time(prepare!(self, SqlDialect::Postgres).execute(postgres)).await;
                    done.map(|done| done.rows_affected())
                }
            };
            changed.map_err(|error| transaction.health.note(error))
        })
    }

    fn fetch(self, executor: QueryExecutor<'_>) -> BoxFuture<'_, Result<Vec<SqlRow>>> {
        Box::pin(async move {
            match executor {
                QueryExecutor::Transaction(transaction) => {
                    let rows = self.fetch_on(transaction.connection()?).await;
                    rows.map_err(|error| transaction.health.note(error))
                }
                QueryExecutor::Pool(database) => {
                    let rows = self.fetch_on(database.reader().await?.connection()).await;
                    rows.map_err(|error| database.health.note_read(error))
                }
            }
        })
    }

    async fn fetch_on(self, connection: Connection<'_>) -> sqlx::Result<Vec<SqlRow>> {
        Ok(match connection {
            Connection::Sqlite(sqlite) => {
                prepare!(self, SqlDialect::Sqlite).fetch_all(sqlite).await?.into_iter().map(SqlRow::Sqlite).collect()
            }
            Connection::Postgres(postgres) => {
                let rows = answer_in_time(prepare!(self, SqlDialect::Postgres).fetch_all(postgres)).await?;
                rows.into_iter().map(SqlRow::Postgres).collect()
            }
        })
    }
}

/// One row of a result. A computed integer needs `CAST(... AS BIGINT)`, unless it is a `COUNT`, `MIN` or `MAX`.
pub(crate) enum SqlRow {
    Sqlite(SqliteRow),
    Postgres(PgRow),
}

impl SqlRow {
    /// Reads a column.
    pub(crate) fn get<T: ColumnValue>(&self, column: &str) -> Result<T> {
        T::from_value(self.value(column, T::SQL_TYPE)?).ok_or_else(|| malformed(column))
    }

    /// Reads a JSON column.
    pub(crate) fn json<T: StoredJson>(&self, column: &str) -> Result<T> {
        from_json(&self.get::<String>(column)?).map_err(|unreadable| match unreadable {
            Unreadable::Malformed => malformed(column),
            Unreadable::Newer { found, known } => Error::Newer(format!(
                "the column {column} holds a value of version {found}, and this Greenbar knows versions up to {known}; \
                 run a newer Greenbar"
            )),
        })
    }

    pub(crate) fn value(&self, column: &str, kind: SqlType) -> Result<SqlValue> {
        macro_rules! read {
            ($row:expr) => {
                match kind {
                    SqlType::Integer => $row.try_get::<Option<i64>, _>(column)?.map(SqlValue::Integer),
                    SqlType::Text => $row.try_get::<Option<String>, _>(column)?.map(SqlValue::Text),
                    SqlType::Bytes => $row.try_get::<Option<Vec<u8>>, _>(column)?.map(SqlValue::Bytes),
                }
            };
        }
        let value = match self {
            Self::Sqlite(row) => read!(row),
            Self::Postgres(row) => read!(row),
        };
        match value {
            // No text is stored with a NUL in it, and PostgreSQL would refuse to take it back.
            Some(SqlValue::Text(text)) if text.contains('\0') => Err(malformed(column)),
            value => Ok(value.unwrap_or(SqlValue::Null(kind))),
        }
    }

    pub(super) fn has_column(&self, column: &str) -> bool {
        match self {
            Self::Sqlite(row) => row.try_column(column).is_ok(),
            Self::Postgres(row) => row.try_column(column).is_ok(),
        }
    }

    /// As much as can be made out of a text column, whatever it holds.
    pub(crate) fn legible_text(&self, column: &str) -> String {
        let bytes: sqlx::Result<Vec<u8>> = match self {
            Self::Sqlite(row) => row.try_get_unchecked(column),
            Self::Postgres(row) => row.try_get_unchecked(column),
        };
        String::from_utf8_lossy(&bytes.unwrap_or_default()).replace('\0', "\u{FFFD}")
    }
}

fn malformed(column: &str) -> Error {
    Error::Damaged(format!("the column {column} holds a value that this version cannot read"))
}
