//! Moving a whole store to another database, of either kind.
//!
//! The source is read in one snapshot and is not changed. The target is written in one transaction, which commits only
//! if what it then holds, read back, has the checksum of what was read.
//!
//! The copy has the version of its source. So a backup that is taken just before an upgrade is one that the older
//! Greenbar can go back to.

use sha2::{Digest as _, Sha256};
use sqlx::{Connection, SqliteConnection};

use super::dialect::SqlDialect;
use super::query::Query;
use super::{Database, StoreLocation, Transaction, cannot_open, schema, sql};
use crate::sql_value::{SqlType, SqlValue};
use crate::{Error, Result};

/// How many rows one statement reads or writes, of small ones.
const ROWS_AT_ONCE: u32 = 500;
/// The same, of rows that hold pages or a file's state.
const CHUNKS_AT_ONCE: u32 = 16;

/// Each table that a migration copied, with its number of rows.
pub type Migrated = Vec<(String, u64)>;

/// One table of the schema. The names are the schema's own, so they can be part of a statement.
struct SchemaTable {
    name: String,
    columns: Vec<(String, SqlType)>,
    /// Indexes into `columns`, in the order of the primary key.
    key: Vec<usize>,
    /// Whether the database counts up its `id`.
    is_serial: bool,
}

/// Copies a store into one that is new or has never been used, and verifies the copy.
///
/// An SQLite store must not be in use. One on PostgreSQL may be, but what is done after the copy begins is not in it.
pub async fn migrate(from: &StoreLocation, to: &StoreLocation) -> Result<Migrated> {
    let real = |location: &StoreLocation| match location {
        StoreLocation::Sqlite(path) => StoreLocation::Sqlite(path.canonicalize().unwrap_or_else(|_| path.clone())),
        StoreLocation::Postgres(_) => location.clone(),
    };
    if real(from) == real(to) {
        return Err(Error::Refused(format!("{from} is both the source and the target")));
    }
    let source = Database::open_to_read(from).await?;
    let outcome = match Database::connect(to).await {
        Ok(target) => {
            let outcome = copy(&source, &target, to).await;
            target.close().await;
            outcome
        }
        Err(error) => Err(error),
    };
    source.close().await;
    outcome
}

async fn copy(source: &Database, target: &Database, to: &StoreLocation) -> Result<Migrated> {
    let mut reading = begin_long(source).await?;
    let mut writing = begin_long(target).await?;
    let version = schema::version(&mut reading).await?;
    prepare_target(&mut writing, to, version).await?;
    let tables = tables(version).await?;
    // The schema makes the default queue, which the source has too.
    for table in tables.iter().rev() {
        Query::composed(format!("DELETE FROM {}", table.name)).run(&mut writing).await?;
    }
    let mut migrated = Vec::new();
    for table in &tables {
        let read = table.scan(&mut reading, Some(&mut writing)).await?;
        if table.scan(&mut writing, None).await? != read {
            return Err(Error::Damaged(format!("the copy of table {} differs; the target is unchanged", table.name)));
        }
        if table.is_serial {
            table.copy_counter(&mut reading, &mut writing).await?;
        }
        migrated.push((table.name.clone(), read.0));
    }
    writing.commit().await.map(|()| migrated)
}

/// Gives an unused target the tables of a version.
async fn prepare_target(target: &mut Transaction, to: &StoreLocation, version: u64) -> Result<()> {
    let mut found = schema::lock(target).await.map_err(|error| cannot_open(to, error))?;
    // Whatever is done to a store leaves an event, and whoever did it had a token.
    let used =
        sql("SELECT id FROM events UNION ALL SELECT id FROM tokens UNION ALL SELECT id FROM spooled_files LIMIT 1");
    if found > 0 && used.optional(&mut *target).await?.is_some() {
        return Err(Error::Conflict(format!("{to} has been used; give a new folder or an empty database")));
    }
    // No migration leads back, so a target that is newer than the source starts again from nothing.
    if found > version {
        for table in tables(found).await?.iter().rev() {
            Query::composed(format!("DROP TABLE {}", table.name)).run(target).await?;
        }
        sql("DELETE FROM schema_versions").run(target).await?;
        found = 0;
    }
    schema::advance(target, found, version).await.map_err(|error| cannot_open(to, error))
}

/// A transaction that sees one moment throughout, and may wait long for the other database.
async fn begin_long(database: &Database) -> Result<Transaction> {
    let mut transaction = database.begin().await?;
    if transaction.dialect() == SqlDialect::Postgres {
        sql("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ").run(&mut transaction).await?;
        sql("SET LOCAL idle_in_transaction_session_timeout = 0").run(&mut transaction).await?;
    }
    Ok(transaction)
}

/// The tables of a version in the order in which the schema makes them, so that each comes after those that it refers
/// to.
async fn tables(version: u64) -> Result<Vec<SchemaTable>> {
    let mut model = SqliteConnection::connect("sqlite::memory:").await?;
    for script in schema::scripts(version) {
        sqlx::Executor::execute(&mut model, sqlx::AssertSqlSafe(SqlDialect::Sqlite.expand(script.into()))).await?;
    }
    let list = "SELECT name, sql LIKE '%AUTOINCREMENT%' FROM sqlite_schema
         WHERE type = 'table' AND name NOT LIKE 'sqlite%' ORDER BY rowid";
    let mut tables = Vec::new();
    for (name, is_serial) in sqlx::query_as::<_, (String, bool)>(list).fetch_all(&mut model).await? {
        let describe = sqlx::query_as("SELECT name, type, pk FROM pragma_table_info($1) ORDER BY cid").bind(&name);
        let columns: Vec<(String, String, i64)> = describe.fetch_all(&mut model).await?;
        let mut key: Vec<usize> = (0..columns.len()).filter(|index| columns[*index].2 > 0).collect();
        key.sort_by_key(|index| columns[*index].2);
        let kind = |declared: &str| match declared {
            "TEXT" => SqlType::Text,
            "BYTEA" => SqlType::Bytes,
            _ => SqlType::Integer,
        };
        let columns = columns.into_iter().map(|(name, declared, _)| (name, kind(&declared))).collect();
        tables.push(SchemaTable { name, columns, key, is_serial });
    }
    model.close().await?;
    Ok(tables)
}

impl SchemaTable {
    /// Reads every row in the order of its key, and copies it if there is a target. Gives their number and checksum.
    async fn scan(&self, source: &mut Transaction, mut target: Option<&mut Transaction>) -> Result<(u64, Vec<u8>)> {
        let mut count = 0;
        let mut checksum = Sha256::new();
        let mut last = None;
        loop {
            let rows = self.rows_after(source, last).await?;
            let Some(row) = rows.last() else { return Ok((count, checksum.finalize().to_vec())) };
            last = Some(self.key.iter().map(|index| row[*index].clone()).collect());
            count += rows.len() as u64;
            rows.iter().flatten().for_each(|value| add(&mut checksum, value));
            if let Some(target) = &mut target {
                let columns = self.names(0..self.columns.len());
                let mut insert = Query::composed(format!("INSERT INTO {} ({columns}) VALUES ", self.name));
                for (index, row) in rows.into_iter().enumerate() {
                    insert.push(if index == 0 { "" } else { ", " }).values(row);
                }
                insert.run(target).await?;
            }
        }
    }

    async fn rows_after(&self, source: &mut Transaction, last: Option<Vec<SqlValue>>) -> Result<Vec<Vec<SqlValue>>> {
        let key = self.names(self.key.iter().copied());
        let mut select = Query::composed(format!("SELECT * FROM {}", self.name));
        if let Some(last) = last {
            select.push_composed(&format!(" WHERE ({key}) > ")).values(last);
        }
        let at_once = match self.name.as_str() {
            "blobs" => 1,
            _ if self.columns.iter().any(|(_, kind)| *kind == SqlType::Bytes) => CHUNKS_AT_ONCE,
            _ => ROWS_AT_ONCE,
        };
        select.push_composed(&format!(" ORDER BY {key} LIMIT {at_once}"));
        let rows = select.all(source).await?;
        rows.iter().map(|row| self.columns.iter().map(|(name, kind)| row.value(name, *kind)).collect()).collect()
    }

    /// Keeps the target from giving out the id of something that was deleted, whose history may remain.
    async fn copy_counter(&self, source: &mut Transaction, target: &mut Transaction) -> Result<()> {
        let read = match source.dialect() {
            SqlDialect::Sqlite => sql("SELECT MAX(seq) AS last FROM sqlite_sequence WHERE name = $1"),
            SqlDialect::Postgres => {
                sql("SELECT pg_sequence_last_value(CAST(pg_get_serial_sequence($1, 'id') AS regclass)) AS last")
            }
        };
        let last: Option<i64> = read.bind(&self.name).one(source).await?.get("last")?;
        let Some(last) = last.filter(|last| *last > 0) else { return Ok(()) };
        let write = match target.dialect() {
            SqlDialect::Sqlite => {
                sql("DELETE FROM sqlite_sequence WHERE name = $1").bind(&self.name).run(target).await?;
                sql("INSERT INTO sqlite_sequence (name, seq) VALUES ($1, $2)")
            }
            SqlDialect::Postgres => sql("SELECT setval(pg_get_serial_sequence($1, 'id'), $2)"),
        };
        write.bind(&self.name).bind(&last).run(target).await.map(drop)
    }

    fn names(&self, indexes: impl Iterator<Item = usize>) -> String {
        indexes.map(|index| self.columns[index].0.as_str()).collect::<Vec<_>>().join(", ")
    }
}

fn add(checksum: &mut Sha256, value: &SqlValue) {
    let (number, bytes) = match value {
        SqlValue::Null(_) => return checksum.update([0]),
        SqlValue::Integer(integer) => (*integer, &[][..]),
        SqlValue::Text(text) => (text.len() as i64, text.as_bytes()),
        SqlValue::Bytes(bytes) => (bytes.len() as i64, &bytes[..]),
    };
    for part in [&[1], &number.to_le_bytes()[..], bytes] {
        checksum.update(part);
    }
}

#[cfg(test)]
mod tests {
    #[tokio::test]
    async fn every_table_has_a_key_to_be_read_by() {
        let tables = super::tables(super::schema::LATEST).await.unwrap();
        assert!(tables.iter().any(|table| table.name == "spooled_files" && table.is_serial));
        for table in tables {
            assert!(!table.key.is_empty(), "{} has no primary key", table.name);
        }
    }
}
