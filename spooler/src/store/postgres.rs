//! The shared store: a pool of connections to PostgreSQL's primary, and hearing what other nodes commit.
//!
//! The task that listens also watches the server. When that is lost or stops taking writes, the task seeks the primary
//! among the URL's hosts, points the pool at it, and has the older connections dropped.

use std::sync::Arc;
use std::time::{Duration, Instant};

use sqlx::pool::PoolConnection;
use sqlx::postgres::{PgConnection, PgListener, PgPoolOptions};
use sqlx::{Connection, Executor, PgPool};
use tokio::sync::watch;
use tokio::time::timeout;

use super::Signals;
use super::dialect::with_statement_timeout;
use super::health::StoreHealth;
use super::postgres_servers::{CONNECT_TIMEOUT, Purpose, Servers, is_read_only, read_only_server};
use crate::{Error, Result};

/// The NOTIFY channel. A payload is the name of a queue that an event touched, or empty.
pub(super) const CHANNEL: &str = "greenbar";

const CONNECTIONS: u32 = 16;
/// How long the listener may hear nothing before it checks its connection and its server.
const QUIET_PERIOD: Duration = Duration::from_secs(10);
/// The wait between two searches for the primary.
const SEARCH_INTERVAL: Duration = Duration::from_millis(250);

/// Whatever the server's defaults are, a commit must be on disk, a statement that waited for a lock must see what its
/// holder did, and a node that is paused in mid-transaction must lose its locks.
const SESSION: &str = "SET idle_in_transaction_session_timeout = '10s'; SET client_min_messages = warning;
    SET default_transaction_isolation = 'read committed';
    SELECT set_config('synchronous_commit', 'on', false) WHERE current_setting('synchronous_commit') = 'off'";

/// An open PostgreSQL store.
pub(super) struct Postgres {
    pool: PgPool,
    servers: Servers,
    /// Which of the servers the pool was first pointed at.
    first_server: usize,
    /// Why no server can be used, for as long as none can.
    outage: watch::Sender<Option<String>>,
    health: Arc<StoreHealth>,
}

impl Postgres {
    pub(super) async fn connect(url: &str, purpose: Purpose, health: Arc<StoreHealth>) -> Result<Arc<Self>> {
        let servers = Servers::from_url(url, purpose)?;
        // One connection is made directly first, because a pool would report only that it timed out, and not why.
        let first_server = servers.find(0).await?;
        let pool = pool_options(purpose, &health).connect_lazy_with(servers.options(first_server));
        Ok(Arc::new(Self { pool, servers, first_server, outage: watch::Sender::new(None), health }))
    }

    pub(super) async fn acquire(&self) -> Result<PoolConnection<sqlx::Postgres>> {
        // A restart or a failover may be over before the caller has to know of it.
        if self.outage.borrow().is_some() {
            let mut outage = self.outage.subscribe();
            timeout(CONNECT_TIMEOUT, outage.wait_for(Option::is_none)).await.ok();
            self.require_no_outage()?;
        }
        self.pool.acquire().await.or_else(|error| {
            self.health.server_in_doubt.notify_one();
            self.require_no_outage().and(Err(error.into()))
        })
    }

    pub(super) async fn begin(self: Arc<Self>) -> Result<sqlx::Transaction<'static, sqlx::Postgres>> {
        with_statement_timeout(sqlx::Transaction::begin(self.acquire().await?, None)).await
    }

    /// Checks that the server answers, and takes writes.
    pub(super) async fn check_writable(&self) -> Result<()> {
        self.require_no_outage()?;
        if with_statement_timeout(is_read_only(&mut *self.acquire().await?)).await? {
            self.health.leave_server();
            return Err(read_only_server());
        }
        Ok(())
    }

    pub(super) async fn close(&self) {
        // The wait is bounded, since a server that is away never answers.
        timeout(Duration::from_secs(2), self.pool.close()).await.ok();
    }

    fn require_no_outage(&self) -> Result<()> {
        self.outage.borrow().clone().map_or(Ok(()), |cause| Err(Error::Unavailable(cause)))
    }

    /// Turns notifications into signals, and follows the primary, until the pool is closed.
    pub(super) async fn listen(self: Arc<Self>, signals: Arc<Signals>) {
        let mut server = self.first_server;
        loop {
            if let Err(error) = self.relay(&signals).await {
                tracing::debug!(%error, "not listening to the database");
            }
            let Ok(found) = self.pool.close_event().do_until(self.wait_for_primary(server)).await else { return };
            if found != server {
                tracing::warn!(server = self.servers.name(found), "moving to another database server");
                self.pool.set_connect_options(self.servers.options(found));
                self.health.retire_connections();
                server = found;
            }
            if self.outage.send_replace(None).is_some() {
                tracing::info!(server = self.servers.name(found), "the database is available again");
            }
        }
    }

    async fn wait_for_primary(&self, last_used: usize) -> usize {
        loop {
            tokio::time::sleep(SEARCH_INTERVAL).await;
            let cause = match self.servers.find(last_used).await {
                Ok(found) => return found,
                Err(Error::Unavailable(cause)) => cause,
                Err(other) => other.to_string(),
            };
            if self.outage.send_replace(Some(cause.clone())).is_none() {
                tracing::warn!(cause, "the database is not available");
                self.health.retire_connections();
            }
        }
    }

    /// Relays notifications until the connection is lost or must be dropped.
    async fn relay(&self, signals: &Signals) -> Result<()> {
        let mut listener = with_statement_timeout(PgListener::connect_with(&self.pool)).await?;
        let connected = Instant::now();
        listener.eager_reconnect(false);
        with_statement_timeout(listener.listen(CHANNEL)).await?;
        // Whatever was committed while nobody listened is in the tables, so every task is woken to read them.
        signals.wake_all();
        loop {
            tokio::select! {
                heard = listener.try_recv() => {
                    let Some(notification) = heard? else { return Ok(()) };
                    signals.wake(notification.payload());
                    continue;
                }
                () = self.health.server_in_doubt.notified() => {}
                () = tokio::time::sleep(QUIET_PERIOD) => {}
            }
            if self.health.is_retired(connected.elapsed()) {
                return Ok(());
            }
            if !matches!(timeout(CONNECT_TIMEOUT, is_read_only(&mut listener)).await, Ok(Ok(false))) {
                self.health.retire_connections();
                return Ok(());
            }
        }
    }
}

fn pool_options(purpose: Purpose, health: &Arc<StoreHealth>) -> PgPoolOptions {
    let [on_connect, on_acquire, on_release] = [(); 3].map(|()| health.clone());
    let pool = PgPoolOptions::new().max_connections(CONNECTIONS).acquire_timeout(CONNECT_TIMEOUT);
    let pool = pool.after_connect(move |connection, _| {
        let health = on_connect.clone();
        Box::pin(async move {
            // The address may have come to lead to a standby since the primary was found there.
            if purpose == Purpose::Write && is_read_only(&mut *connection).await? {
                health.leave_server();
                return Err(sqlx::Error::Protocol(read_only_server().to_string()));
            }
            connection.execute(SESSION).await.map(drop)
        })
    });
    // The pool's own test would come first, and wait in vain on a connection to a server that has vanished.
    let pool = pool.test_before_acquire(false).before_acquire(move |connection, metadata| {
        let is_retired = on_acquire.is_retired(metadata.age);
        Box::pin(async move { Ok(!is_retired && connection.ping().await.is_ok()) })
    });
    pool.after_release(move |_, metadata| {
        let is_retired = on_release.is_retired(metadata.age);
        Box::pin(async move { Ok(!is_retired) })
    })
}

/// Whether a database has a store's tables, and is not empty or another program's.
pub(super) async fn has_store(connection: &mut PgConnection) -> Result<bool> {
    let both = "SELECT to_regclass('schema_versions') IS NOT NULL AND to_regclass('spooled_files') IS NOT NULL";
    with_statement_timeout(sqlx::query_scalar(both).fetch_one(connection)).await
}
