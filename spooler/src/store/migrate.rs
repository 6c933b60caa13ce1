//! Moving a whole store to another database, of either kind.
//!
//! The source is read in one snapshot and is not changed. The target is written in one transaction, which commits only
//! if what it then holds, read back, has the checksum of what was read.
//!
//! The copy has the version of its source. So a backup that is taken just before an upgrade is one that the older
//! Greenbar can go back to.

use super::dialect::SqlDialect;
use super::postgres_servers::Purpose;
use super::query::Query;
use super::table::tables;
use super::table_copy::CopiedDamage;
use super::{Database, StoreLocation, Transaction, cannot_open, ids, schema, sql};
use crate::{Error, Result, SpooledFile};

/// What a migration copied.
#[derive(Debug)]
pub struct Migrated {
    /// Each table, with its number of rows.
    pub tables: Vec<(String, u64)>,
    /// What has a damaged row, such as `spooled file 7`.
    pub damaged: Vec<String>,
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
    let outcome = match Database::connect(to, Purpose::Write).await {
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
    let mut copied = Vec::new();
    let mut damage = CopiedDamage::default();
    for table in &tables {
        let written = table.copy(&mut reading, &mut writing, &mut damage).await?;
        if table.checksum(&mut writing).await? != written {
            return Err(Error::Damaged(format!("the copy of table {} differs; the target is unchanged", table.name)));
        }
        // The target must not give out the id of something that was deleted, whose history may remain.
        if table.is_serial {
            let last = ids::last_id(&mut reading, &table.name).await?;
            ids::set_last_id(&mut writing, &table.name, last).await?;
        }
        copied.push((table.name.clone(), written.rows));
    }
    if let Some(age) = ids::backup_age(&mut reading).await? {
        ids::skip_ids(&mut writing, age).await?;
    }
    for id in damage.altered_files {
        SpooledFile::hold_altered_copy(&mut writing, id).await?;
    }
    if !damage.subjects.is_empty() {
        writing.tally.recount();
    }
    writing.commit().await?;
    Ok(Migrated { tables: copied, damaged: damage.subjects.into_iter().collect() })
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
