//! Keeping SQLite's write-ahead log small.
//!
//! SQLite starts its log again only at a moment when no reader is using it. While long queries overlap, that moment
//! never comes. So once the log is large, writing pauses until the queries that began earlier have ended. Those that
//! begin after the log has been copied into the store do not use it, and no reader ever waits.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use sqlx::{SqliteConnection, SqlitePool};

use crate::Result;

/// The size past which the log is emptied.
pub(super) const LOG_BYTES: u64 = 16 << 20;
/// The longest that writing pauses for this process's own readers.
const LONGEST_PAUSE: Duration = Duration::from_secs(20);
const RETRY_INTERVAL: Duration = Duration::from_millis(5);

/// Where a store's log is.
pub(super) fn path(store: &Path) -> PathBuf {
    let mut log = store.as_os_str().to_owned();
    log.push("-wal");
    log.into()
}

/// The size of a store's log, which is 0 if it has none.
pub(super) fn bytes(store: &Path) -> u64 {
    path(store).metadata().map_or(0, |log| log.len())
}

/// Copies the log into the store and empties it, unless a reader is in the way. Says whether it did.
pub(super) async fn try_to_empty(connection: &mut SqliteConnection) -> Result<bool> {
    sqlx::query("PRAGMA busy_timeout = 0").execute(&mut *connection).await?;
    let is_blocked = sqlx::query_scalar::<_, bool>("PRAGMA wal_checkpoint(TRUNCATE)").fetch_one(&mut *connection).await;
    sqlx::query("PRAGMA busy_timeout = 10000").execute(connection).await?;
    Ok(!is_blocked?)
}

pub(super) struct LogLimiter {
    store: PathBuf,
    readers: SqlitePool,
    /// The size past which the next try is made.
    threshold: u64,
}

impl LogLimiter {
    pub(super) fn new(store: &Path, readers: SqlitePool) -> Self {
        Self { store: store.to_owned(), readers, threshold: LOG_BYTES }
    }

    /// Empties the log if it is large. The connection must be between transactions.
    pub(super) async fn limit(&mut self, connection: &mut SqliteConnection) {
        let size = bytes(&self.store);
        if size <= LOG_BYTES {
            self.threshold = LOG_BYTES;
        } else if size > self.threshold && !self.empty(connection).await {
            // Another program, such as a backup, may read for a long time. Writing must not pause at every commit.
            tracing::info!(bytes = size, "the log of the store cannot be emptied while something is reading it");
            self.threshold = size * 2;
        }
    }

    async fn empty(&self, connection: &mut SqliteConnection) -> bool {
        let began = Instant::now();
        loop {
            let had_readers = self.has_readers();
            match try_to_empty(connection).await {
                Ok(false) if (had_readers || self.has_readers()) && began.elapsed() < LONGEST_PAUSE => {
                    tokio::time::sleep(RETRY_INTERVAL).await;
                }
                outcome => return outcome.unwrap_or(false),
            }
        }
    }

    fn has_readers(&self) -> bool {
        self.readers.size() as usize > self.readers.num_idle()
    }
}
