//! Brings a store's tables up to this version.

use sqlx::AssertSqlSafe;

use super::dialect::Dialect;
use super::query::Connection;
use super::{Database, Transaction, postgres, sql, sqlite};
use crate::{Error, Result};

/// The steps from an empty database. A store's version is the number of steps that it has had. Once a step is
/// released it never changes.
pub(super) const STEPS: &[&str] = &[include_str!("schema/1.sql")];

/// The key of PostgreSQL's advisory lock on the schema, which makes nodes that start together take turns.
const SCHEMA_LOCK: i64 = 0x4742_5343_4845_4D41;

pub(super) async fn upgrade(database: &Database) -> Result<()> {
    let mut transaction = database.begin().await?;
    if transaction.dialect() == Dialect::Postgres {
        sql("SELECT pg_advisory_xact_lock($1)").bind(&SCHEMA_LOCK).run(&mut transaction).await?;
    }
    script(&mut transaction, "CREATE TABLE IF NOT EXISTS schema_versions (version BIGINT PRIMARY KEY)").await?;
    let found = version(&mut transaction).await?;
    for (number, step) in (1_u64..).zip(STEPS).filter(|(number, _)| *number > found) {
        script(&mut transaction, step).await?;
        sql("INSERT INTO schema_versions (version) VALUES ($1)").bind(&number).run(&mut transaction).await?;
    }
    transaction.commit().await
}

/// Whether a database has a store in it. One of another version is refused.
pub(super) async fn is_present(database: &Database) -> Result<bool> {
    let mut transaction = database.begin().await?;
    let has_store = match transaction.connection()? {
        Connection::Sqlite(connection) => sqlite::has_store(connection).await?,
        Connection::Postgres(connection) => postgres::has_store(connection).await?,
    };
    if has_store && version(&mut transaction).await? < STEPS.len() as u64 {
        return Err(Error::Store(
            "the store is of an older version; serve it once with --no-writers, which upgrades it".to_owned(),
        ));
    }
    Ok(has_store)
}

/// The store's version, which must not be newer than this program's.
async fn version(transaction: &mut Transaction) -> Result<u64> {
    let row = sql("SELECT COUNT(*) AS version FROM schema_versions").one(transaction).await?;
    let (found, known) = (row.get("version")?, STEPS.len() as u64);
    if found > known {
        return Err(Error::Store(format!(
            "the store has version {found}, and this Greenbar knows versions up to {known}; run a newer Greenbar"
        )));
    }
    Ok(found)
}

async fn script(transaction: &mut Transaction, statements: &'static str) -> Result<()> {
    let statements = AssertSqlSafe(transaction.dialect().expand(statements.into()));
    match transaction.connection()? {
        Connection::Sqlite(sqlite) => _ = sqlx::Executor::execute(sqlite, statements).await?,
        Connection::Postgres(postgres) => _ = sqlx::Executor::execute(postgres, statements).await?,
    }
    Ok(())
}
