//! The shared store: connecting to PostgreSQL, and hearing what other nodes commit.

use std::sync::Arc;
use std::time::Duration;

use sqlx::postgres::{PgConnection, PgListener, PgPoolOptions};
use sqlx::{ConnectOptions, Connection, PgPool};

use super::dialect::with_statement_timeout;
use super::{Signals, postgres_url};
use crate::{Error, Result};

/// The NOTIFY channel. A payload is the name of a queue that an event touched, or empty.
pub(super) const CHANNEL: &str = "greenbar";

const CONNECTIONS: u32 = 16;
/// How long a request waits for a connection before it is told that the database is away.
const CONNECT_TIMEOUT: Duration = Duration::from_secs(4);
/// How long the listener may hear nothing before it checks that its connection is alive.
const QUIET_PERIOD: Duration = Duration::from_secs(10);

/// Whatever the server's defaults are, a commit must be on disk, a statement that waited for a lock must see what its
/// holder did, and a node that is paused in mid-transaction must lose its locks.
const SESSION: &str = "SET idle_in_transaction_session_timeout = '10s'; SET client_min_messages = warning;
    SET default_transaction_isolation = 'read committed';
    SELECT set_config('synchronous_commit', 'on', false) WHERE current_setting('synchronous_commit') = 'off'";

pub(super) async fn connect(url: &str) -> Result<PgPool> {
    let options = postgres_url::options(url)
        .map_err(|cause| Error::Store(format!("the database's URL cannot be used: {cause}")))?;
    // PgBouncer refuses extra_float_digits at the start of a session, and the store has no floating-point numbers.
    let options = options.extra_float_digits(None).disable_statement_logging();
    // One connection is made directly first, because a pool would report only that it timed out, and not why.
    let first = tokio::time::timeout(CONNECT_TIMEOUT * 2, options.connect()).await;
    let mut first = first.map_err(|_| Error::Unavailable("it does not answer".to_owned()))??;
    let encoding: String =
        with_statement_timeout(sqlx::query_scalar("SHOW server_encoding").fetch_one(&mut first)).await?;
    first.close().await?;
    // SQL_ASCII keeps whatever bytes it is given.
    if !matches!(encoding.as_str(), "UTF8" | "SQL_ASCII") {
        return Err(Error::Store(format!("its encoding is {encoding}; make the database with ENCODING 'UTF8'")));
    }
    let pool = PgPoolOptions::new().max_connections(CONNECTIONS).acquire_timeout(CONNECT_TIMEOUT);
    let pool = pool.after_connect(|connection, _| {
        Box::pin(async move { sqlx::Executor::execute(connection, SESSION).await.map(drop) })
    });
    Ok(pool.connect_lazy_with(options))
}

/// Turns notifications into signals until the pool is closed.
pub(super) async fn listen(pool: PgPool, signals: Arc<Signals>) {
    while !pool.is_closed() {
        if let Err(error) = relay(&pool, &signals).await {
            tracing::debug!(%error, "not listening to the database");
            tokio::time::sleep(Duration::from_millis(500)).await;
        }
    }
}

/// Relays notifications until the connection is lost.
async fn relay(pool: &PgPool, signals: &Signals) -> Result<()> {
    let mut listener = with_statement_timeout(PgListener::connect_with(pool)).await?;
    listener.eager_reconnect(false);
    with_statement_timeout(listener.listen(CHANNEL)).await?;
    // Whatever was committed while nobody listened is in the tables, so every task is woken to read them.
    signals.wake_all();
    loop {
        match tokio::time::timeout(QUIET_PERIOD, listener.try_recv()).await {
            Ok(heard) => match heard? {
                Some(notification) => signals.wake(notification.payload()),
                None => return Ok(()),
            },
            Err(_) => _ = with_statement_timeout(sqlx::Executor::execute(&mut listener, "SELECT 1")).await?,
        }
    }
}

/// Whether a database has a store's tables, and is not empty or another program's.
pub(super) async fn has_store(connection: &mut PgConnection) -> Result<bool> {
    let both = "SELECT to_regclass('schema_versions') IS NOT NULL AND to_regclass('spooled_files') IS NOT NULL";
    with_statement_timeout(sqlx::query_scalar(both).fetch_one(connection)).await
}
