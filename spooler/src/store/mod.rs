//! The transactional store: SQLite or PostgreSQL behind one small interface.
//!
//! Everything outside this module writes SQL that both understand, with [`sql`]. Reads may use the [`Database`]
//! itself; every change goes through a [`Transaction`].

pub(crate) mod blob;
pub(crate) mod chunks;
mod counters;
mod dialect;
mod event_log;
pub(crate) mod free_space;
mod location;
mod migrate;
mod postgres;
mod postgres_url;
mod query;
mod schema;
mod signals;
pub(crate) mod sqlite;
mod tally;
mod transaction;

use std::sync::Arc;

use jiff::Timestamp;
use sqlx::pool::PoolConnection;

pub(crate) use self::event_log::NewEvent;
pub use self::event_log::Topic;
pub use self::location::StoreLocation;
pub use self::migrate::{Migrated, migrate};
use self::query::Connection;
pub(crate) use self::query::{Query, QueryExecutor, SqlRow, json, sql};
pub(crate) use self::signals::Signals;
pub(crate) use self::tally::FileTally;
pub(crate) use self::transaction::Transaction;
use self::transaction::TransactionHandle;
use crate::{Error, Result};

/// An open store.
pub(crate) struct Database {
    backend: Backend,
    pub(crate) signals: Arc<Signals>,
}

enum Backend {
    Sqlite(sqlite::Sqlite),
    Postgres(sqlx::PgPool),
}

/// A connection taken from either pool.
enum PooledConnection {
    Sqlite(PoolConnection<sqlx::Sqlite>),
    Postgres(PoolConnection<sqlx::Postgres>),
}

impl Database {
    /// Opens a store, making or upgrading its tables as needed.
    pub(crate) async fn open(location: &StoreLocation) -> Result<Self> {
        let database = Self::connect(location).await?;
        if let Err(error) = schema::upgrade(&database).await {
            database.close().await;
            return Err(cannot_open(location, error));
        }
        if let Backend::Postgres(pool) = &database.backend {
            tokio::spawn(postgres::listen(pool.clone(), database.signals.clone()));
        }
        Ok(database)
    }

    /// Opens a store that exists, of this version or an older one, and changes nothing in it.
    async fn open_to_read(location: &StoreLocation) -> Result<Self> {
        let backend = match location {
            StoreLocation::Sqlite(path) if !path.is_file() => return Err(no_store(location)),
            StoreLocation::Sqlite(path) => sqlite::Sqlite::open_to_read(path).await.map(Backend::Sqlite),
            StoreLocation::Postgres(url) => postgres::connect(url).await.map(Backend::Postgres),
        };
        let backend = backend.map_err(|error| cannot_open(location, error))?;
        let database = Self { backend, signals: Arc::default() };
        let error = match schema::is_present(&database).await {
            Ok(true) => return Ok(database),
            Ok(false) => no_store(location),
            Err(error) => cannot_open(location, error),
        };
        database.close().await;
        Err(error)
    }

    /// Opens a database for writing, and leaves its tables as they are.
    async fn connect(location: &StoreLocation) -> Result<Self> {
        let backend = match location {
            StoreLocation::Sqlite(path) => sqlite::Sqlite::open(path).await.map(Backend::Sqlite),
            StoreLocation::Postgres(url) => postgres::connect(url).await.map(Backend::Postgres),
        };
        let backend = backend.map_err(|error| cannot_open(location, error))?;
        Ok(Self { backend, signals: Arc::default() })
    }

    pub(crate) async fn begin(&self) -> Result<Transaction> {
        let handle = match &self.backend {
            Backend::Sqlite(sqlite) => TransactionHandle::Sqlite(sqlite.begin().await?),
            Backend::Postgres(pool) => {
                // sqlx forgets a transaction whose BEGIN is cancelled, so that runs in a task that cannot be.
                let pool = pool.clone();
                TransactionHandle::Postgres(
                    tokio::spawn(async move { dialect::with_statement_timeout(pool.begin()).await }).await??,
                )
            }
        };
        Ok(Transaction::new(handle, self.signals.clone()))
    }

    /// Runs one statement as a transaction of its own, and gives the number of rows that it changed.
    pub(crate) async fn run(&self, query: Query) -> Result<u64> {
        let mut transaction = self.begin().await?;
        let changed = query.run(&mut transaction).await?;
        transaction.commit().await?;
        Ok(changed)
    }

    /// The database's clock, which is the one that all nodes share.
    pub(crate) async fn now(&self) -> Result<Timestamp> {
        sql("SELECT {now} AS now").one(self).await?.get("now")
    }

    /// Whether other nodes may be using the store. If not, whatever was in progress at start-up is dead.
    pub(crate) fn is_shared(&self) -> bool {
        matches!(self.backend, Backend::Postgres(_))
    }

    /// Refuses to store this much content on a disk that is nearly full. PostgreSQL's disk cannot be seen from here.
    pub(crate) fn require_free_space(&self, bytes: usize) -> Result<()> {
        match &self.backend {
            Backend::Sqlite(sqlite) => free_space::require(&sqlite.path, bytes),
            Backend::Postgres(_) => Ok(()),
        }
    }

    /// Gives the space of deleted rows back to the file system. On PostgreSQL, autovacuum does that.
    pub(crate) async fn shrink(&self, is_urgent: bool) -> Result<()> {
        match &self.backend {
            Backend::Sqlite(sqlite) => sqlite.shrink(is_urgent).await,
            Backend::Postgres(_) => Ok(()),
        }
    }

    pub(crate) async fn close(&self) {
        match &self.backend {
            Backend::Sqlite(sqlite) => sqlite.close().await,
            // The wait is bounded, since a server that is away never answers.
            Backend::Postgres(pool) => {
                drop(tokio::time::timeout(std::time::Duration::from_secs(2), pool.close()).await)
            }
        }
    }

    async fn reader(&self) -> Result<PooledConnection> {
        Ok(match &self.backend {
            Backend::Sqlite(sqlite) => PooledConnection::Sqlite(sqlite.readers.acquire().await?),
            Backend::Postgres(pool) => PooledConnection::Postgres(pool.acquire().await?),
        })
    }
}

fn cannot_open(location: &StoreLocation, error: Error) -> Error {
    match error {
        Error::Unavailable(cause) => Error::Unavailable(format!("{location}: {cause}")),
        other => Error::Store(format!("cannot open {location}: {other}")),
    }
}

pub(crate) fn no_store(location: &StoreLocation) -> Error {
    Error::Refused(format!("there is no store at {location}"))
}

impl PooledConnection {
    fn connection(&mut self) -> Connection<'_> {
        match self {
            Self::Sqlite(connection) => Connection::Sqlite(connection),
            Self::Postgres(connection) => Connection::Postgres(connection),
        }
    }
}
