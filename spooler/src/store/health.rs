//! What failed statements have shown to be wrong with the store, for the tasks that put it right.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use tokio::sync::Notify;

use super::dialect::StoreFault;
use super::{Database, sql};
use crate::sql_value::SqlValue;
use crate::{Error, Result};

/// How much a trial write stores. It is more than one page of either database holds.
const TRIAL_BYTES: usize = 64 << 10;

#[derive(Default)]
pub(crate) struct StoreHealth {
    /// Why the store could not be written, until a trial write has succeeded.
    write_failure: Mutex<Option<String>>,
    has_damaged_index: AtomicBool,
    /// SQLite has met damage since the files' rows were last checked.
    needs_check: AtomicBool,
    /// Connections to PostgreSQL that were made before this moment are not used again.
    retired_before: Mutex<Option<Instant>>,
    /// Notified when PostgreSQL's server may no longer be the one to use.
    pub(super) server_in_doubt: Notify,
}

impl StoreHealth {
    /// Takes note of a statement's failure, and gives it as the spooler's error.
    pub(super) fn note(&self, error: sqlx::Error) -> Error {
        let fault = StoreFault::of(&error);
        let error = Error::from(error);
        match fault {
            Some(StoreFault::ReadOnlyServer) => self.leave_server(),
            Some(StoreFault::DamagedIndex) => {
                self.has_damaged_index.store(true, Ordering::Relaxed);
                self.needs_check.store(true, Ordering::Relaxed);
                return Error::Unavailable("an index is damaged, and is about to be rebuilt".to_owned());
            }
            Some(StoreFault::Malformed) => self.needs_check.store(true, Ordering::Relaxed),
            Some(StoreFault::CannotWrite) => *locked(&self.write_failure) = Some(error.to_string()),
            None => {}
        }
        error
    }

    /// As [`Self::note`], for a read outside a transaction, which says nothing of whether the store can be written.
    pub(super) fn note_read(&self, error: sqlx::Error) -> Error {
        if matches!(StoreFault::of(&error), Some(StoreFault::Malformed)) { self.note(error) } else { error.into() }
    }

    /// Drops every connection to PostgreSQL, and has the primary sought again.
    pub(super) fn leave_server(&self) {
        self.retire_connections();
        self.server_in_doubt.notify_one();
    }

    pub(super) fn retire_connections(&self) {
        *locked(&self.retired_before) = Some(Instant::now());
    }

    /// Whether a connection of this age must be dropped.
    pub(super) fn is_retired(&self, age: Duration) -> bool {
        locked(&self.retired_before).is_some_and(|moment| age >= moment.elapsed())
    }
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Database {
    /// Why the store cannot be written just now, if it cannot.
    pub(crate) fn write_failure(&self) -> Option<String> {
        locked(&self.health.write_failure).clone()
    }

    /// After a write has failed, finds out whether the store can be written again.
    pub(crate) async fn retry_writing(&self) -> Result<()> {
        if self.write_failure().is_none() {
            return Ok(());
        }
        // PostgreSQL would compress bytes that are not random.
        let mut bytes = vec![0; TRIAL_BYTES];
        getrandom::fill(&mut bytes).map_err(std::io::Error::other)?;
        let mut transaction = self.begin().await?;
        let insert = sql("INSERT INTO chunks (content, first_page, data) VALUES ('trial', 1, $1)");
        insert.bind(SqlValue::Bytes(bytes)).run(&mut transaction).await?;
        sql("DELETE FROM chunks WHERE content = 'trial'").run(&mut transaction).await?;
        transaction.commit().await?;
        *locked(&self.health.write_failure) = None;
        tracing::info!("the store can be written again");
        Ok(())
    }

    /// Asks for the rows of an SQLite store's files to be checked.
    pub(crate) fn request_check(&self) {
        self.health.needs_check.store(!self.is_shared(), Ordering::Relaxed);
    }

    /// Whether a check has been asked for, or damage has been met, since this was last called.
    pub(crate) fn take_check_request(&self) -> bool {
        self.health.needs_check.swap(false, Ordering::Relaxed)
    }

    /// Rebuilds SQLite's indexes if one has been found to disagree with its table. Until then, the row that it
    /// disagrees about can be neither changed nor deleted.
    pub(crate) async fn rebuild_damaged_indexes(&self) -> Result<()> {
        if !self.health.has_damaged_index.swap(false, Ordering::Relaxed) {
            return Ok(());
        }
        tracing::warn!("an index of the store disagrees with its table, so the indexes are being rebuilt");
        let mut transaction = self.begin().await?;
        sql("REINDEX").run(&mut transaction).await?;
        // The value that changed may be one that the totals go by.
        transaction.tally.recount();
        transaction.commit().await
    }
}
