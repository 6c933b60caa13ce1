//! The transactional store: SQLite or PostgreSQL behind one small interface.
//!
//! Everything outside this module writes SQL that both understand, with [`sql`]. Reads may use the [`Database`]
//! itself; every change goes through a [`Transaction`].

pub(crate) mod blob;
pub(crate) mod chunks;
mod counters;
mod damage;
mod dialect;
mod event_log;
pub(crate) mod free_space;
mod health;
pub(crate) mod ids;
mod location;
mod lost_store;
pub(crate) mod malformed_files;
mod migrate;
mod postgres;
mod postgres_servers;
mod postgres_url;
mod query;
mod schema;
mod signals;
pub(crate) mod sqlite;
mod table;
mod table_copy;
mod tally;
mod transaction;
mod write_ahead_log;

use std::sync::Arc;

use futures_util::TryFutureExt;
use jiff::Timestamp;
use sqlx::pool::PoolConnection;

pub(crate) use self::damage::{Damage, RowReader, Salvaged};
pub(crate) use self::event_log::NewEvent;
pub use self::event_log::Topic;
use self::health::StoreHealth;
pub use self::location::StoreLocation;
pub use self::migrate::{Migrated, migrate};
use self::postgres::Postgres;
use self::postgres_servers::Purpose;
use self::query::Connection;
pub(crate) use self::query::{Query, QueryExecutor, SqlRow, json, sql};
pub(crate) use self::signals::Signals;
pub(crate) use self::tally::{FileTally, SUM_OF_PAGES};
pub(crate) use self::transaction::Transaction;
use self::transaction::TransactionHandle;
use crate::{Error, Result};

/// An open store.
pub(crate) struct Database {
    backend: Backend,
    pub(crate) signals: Arc<Signals>,
    health: Arc<StoreHealth>,
}

enum Backend {
    Sqlite(sqlite::Sqlite),
    Postgres(Arc<Postgres>),
}

/// A connection taken from either pool.
enum PooledConnection {
    Sqlite(PoolConnection<sqlx::Sqlite>),
    Postgres(PoolConnection<sqlx::Postgres>),
}

impl Database {
    /// Opens a store, making or upgrading its tables as needed.
    pub(crate) async fn open(location: &StoreLocation) -> Result<Self> {
        let mut may_be_new = true;
        if let StoreLocation::Sqlite(path) = location {
            lost_store::require_whole(path).await.map_err(|error| cannot_open(location, error))?;
            may_be_new = !lost_store::has_been_used(path);
        }
        let database = Self::connect(location, Purpose::Write).await?;
        let mut prepared = database.prepare(may_be_new).await;
        // An upgrade reads the row of every file.
        if matches!(prepared, Err(Error::Damaged(_))) {
            prepared = database.replace_malformed_files().and_then(|_| database.prepare(may_be_new)).await;
        }
        if let Err(error) = prepared {
            database.close().await;
            return Err(cannot_open(location, error));
        }
        match &database.backend {
            Backend::Sqlite(sqlite) => lost_store::mark_as_used(&sqlite.path),
            Backend::Postgres(postgres) => _ = tokio::spawn(postgres.clone().listen(database.signals.clone())),
        }
        Ok(database)
    }

    /// Brings the database, which may be empty or a backup, to the latest version in one transaction.
    async fn prepare(&self, may_be_new: bool) -> Result<()> {
        let mut transaction = self.begin().await?;
        let found = schema::lock(&mut transaction).await?;
        if found == 0 && !may_be_new {
            return Err(lost_store::refusal("has no store in it"));
        }
        schema::advance(&mut transaction, found, schema::LATEST).await?;
        ids::restore(&mut transaction).await?;
        transaction.commit().await
    }

    /// Opens a store that exists, of this version or an older one, and changes nothing in it.
    async fn open_to_read(location: &StoreLocation) -> Result<Self> {
        if matches!(location, StoreLocation::Sqlite(path) if !path.is_file()) {
            return Err(no_store(location));
        }
        let database = Self::connect(location, Purpose::Read).await?;
        let error = match schema::is_present(&database).await {
            Ok(true) => return Ok(database),
            Ok(false) => no_store(location),
            Err(error) => cannot_open(location, error),
        };
        database.close().await;
        Err(error)
    }

    /// Opens a database, and leaves its tables as they are.
    async fn connect(location: &StoreLocation, purpose: Purpose) -> Result<Self> {
        let health = Arc::<StoreHealth>::default();
        let backend = match (location, purpose) {
            (StoreLocation::Sqlite(path), Purpose::Read) => {
                sqlite::Sqlite::open_to_read(path).await.map(Backend::Sqlite)
            }
            (StoreLocation::Sqlite(path), Purpose::Write) => {
                sqlite::Sqlite::open(path, health.clone()).await.map(Backend::Sqlite)
            }
            (StoreLocation::Postgres(url), _) => {
                Postgres::connect(url, purpose, health.clone()).await.map(Backend::Postgres)
            }
        };
        let backend = backend.map_err(|error| cannot_open(location, error))?;
        Ok(Self { backend, signals: Arc::default(), health })
    }

    pub(crate) async fn begin(&self) -> Result<Transaction> {
        let handle = match &self.backend {
            Backend::Sqlite(sqlite) => TransactionHandle::Sqlite(sqlite.begin().await?),
            // sqlx forgets a transaction whose BEGIN is cancelled, so that runs in a task that cannot be.
            Backend::Postgres(postgres) => TransactionHandle::Postgres(tokio::spawn(postgres.clone().begin()).await??),
        };
        Ok(Transaction::new(handle, self.signals.clone(), self.health.clone()))
    }

    /// Checks that the database answers, and that nothing is known that would keep a new file out of it.
    pub(crate) async fn check_writable(&self) -> Result<()> {
        match &self.backend {
            Backend::Sqlite(sqlite) if !sqlite.path.is_file() => {
                Err(Error::Store(format!("{} has been moved or deleted", sqlite.path.display())))
            }
            Backend::Sqlite(_) => self.now().await.and_then(|_| self.require_free_space(0)),
            Backend::Postgres(postgres) => postgres.check_writable().await,
        }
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
            Backend::Postgres(postgres) => postgres.close().await,
        }
    }

    async fn reader(&self) -> Result<PooledConnection> {
        Ok(match &self.backend {
            Backend::Sqlite(sqlite) => PooledConnection::Sqlite(sqlite.readers.acquire().await?),
            Backend::Postgres(postgres) => PooledConnection::Postgres(postgres.acquire().await?),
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
