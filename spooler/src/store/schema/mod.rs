//! The versions of a store's schema, and the migrations from each to the next.

mod warnings_as_messages;

use futures_util::future::BoxFuture;
use sqlx::AssertSqlSafe;

use super::dialect::SqlDialect;
use super::query::Connection;
use super::{Database, Transaction, postgres, sql, sqlite};
use crate::{Error, Result};

/// What takes a store from one version to the next.
enum Migration {
    /// Statements for both databases, with the placeholders of [`SqlDialect::expand`].
    Sql(&'static str),
    /// Code that rewrites rows. It must leave the shape of the tables alone: see [`scripts`].
    ///
    /// It reads and writes JSON through the stored types, which take every older version and write the latest. So it may
    /// meet values that an earlier migration has already brought up to date.
    Rust(fn(&mut Transaction) -> BoxFuture<'_, Result<()>>),
}

/// The migrations from an empty database. A store's version is the number of them that it has had. Once one is
/// released it never changes.
const MIGRATIONS: &[Migration] = &[
    Migration::Sql(include_str!("1.sql")),
    Migration::Rust(warnings_as_messages::run),
    Migration::Sql(include_str!("page_summaries.sql")),
];

/// The version that this program works with.
pub(super) const LATEST: u64 = MIGRATIONS.len() as u64;

/// The key of PostgreSQL's advisory lock on the schema, which makes nodes that start together go one at a time.
const SCHEMA_LOCK: i64 = 0x4742_5343_4845_4D41;

/// Keeps others from changing the schema until the transaction ends, and gives its version: 0 for an empty database.
pub(super) async fn lock(transaction: &mut Transaction) -> Result<u64> {
    if transaction.dialect() == SqlDialect::Postgres {
        sql("SELECT pg_advisory_xact_lock($1)").bind(&SCHEMA_LOCK).run(transaction).await?;
    }
    script(transaction, "CREATE TABLE IF NOT EXISTS schema_versions (version BIGINT PRIMARY KEY)").await?;
    version(transaction).await
}

/// Runs the migrations that lead from one version to another.
pub(super) async fn advance(transaction: &mut Transaction, from: u64, to: u64) -> Result<()> {
    for (number, migration) in (1..=to).zip(MIGRATIONS).filter(|(number, _)| *number > from) {
        match migration {
            Migration::Sql(statements) => script(transaction, statements).await?,
            Migration::Rust(rewrite) => rewrite(transaction).await?,
        }
        sql("INSERT INTO schema_versions (version) VALUES ($1)").bind(&number).run(transaction).await?;
    }
    Ok(())
}

/// The SQL that makes the tables of a version. A copy of a store learns from it which tables there are.
pub(super) fn scripts(version: u64) -> impl Iterator<Item = &'static str> {
    MIGRATIONS.iter().take(version as usize).filter_map(|migration| match migration {
        Migration::Sql(statements) => Some(*statements),
        Migration::Rust(_) => None,
    })
}

/// Whether a database has a store in it. One of a newer version is refused.
pub(super) async fn is_present(database: &Database) -> Result<bool> {
    let mut transaction = database.begin().await?;
    let has_store = match transaction.connection()? {
        Connection::Sqlite(connection) => sqlite::has_store(connection).await?,
        Connection::Postgres(connection) => postgres::has_store(connection).await?,
    };
    Ok(has_store && version(&mut transaction).await? > 0)
}

/// The store's version, which must not be newer than this program's.
pub(super) async fn version(transaction: &mut Transaction) -> Result<u64> {
    let found = sql("SELECT COUNT(*) AS version FROM schema_versions").one(transaction).await?.get("version")?;
    if found > LATEST {
        return Err(Error::Store(format!(
            "the store has version {found}, and this Greenbar knows versions up to {LATEST}; run a newer Greenbar"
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
