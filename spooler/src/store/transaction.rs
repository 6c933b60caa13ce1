//! A unit of work that is stored whole, with its events, or not at all.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::dialect::{SqlDialect, answer_in_time};
use super::event_log::{self, NewEvent};
use super::health::StoreHealth;
use super::query::Connection;
use super::sqlite::ConnectionLoan;
use super::tally::TallyChanges;
use super::{Signals, postgres, sql};
use crate::Result;

/// The key of PostgreSQL's advisory lock on the event log.
const EVENT_LOCK: i64 = 0x4742_4556_454E_5453;

/// A transaction. Dropping it undoes its work.
///
/// On SQLite nobody else can write while one is open. So never wait for a client, a printer or a second transaction
/// while holding one. On PostgreSQL, lock a job or a writer before a spooled file.
pub(crate) struct Transaction {
    handle: TransactionHandle,
    events: Vec<NewEvent>,
    /// The queues to signal besides those of the events.
    woken: Vec<String>,
    signals: Arc<Signals>,
    pub(super) health: Arc<StoreHealth>,
    pub(crate) tally: TallyChanges,
}

pub(super) enum TransactionHandle {
    Sqlite(ConnectionLoan),
    Postgres(sqlx::Transaction<'static, sqlx::Postgres>),
}

impl Transaction {
    pub(super) fn new(handle: TransactionHandle, signals: Arc<Signals>, health: Arc<StoreHealth>) -> Self {
        Self { handle, events: Vec::new(), woken: Vec::new(), signals, health, tally: TallyChanges::default() }
    }

    pub(super) fn connection(&mut self) -> Result<Connection<'_>> {
        Ok(match &mut self.handle {
            TransactionHandle::Sqlite(loan) => Connection::Sqlite(loan.connection()?),
            TransactionHandle::Postgres(transaction) => Connection::Postgres(transaction),
        })
    }

    pub(super) fn dialect(&self) -> SqlDialect {
        match self.handle {
            TransactionHandle::Sqlite(_) => SqlDialect::Sqlite,
            TransactionHandle::Postgres(_) => SqlDialect::Postgres,
        }
    }

    /// Records an event, which is stored and announced to every node if the transaction commits.
    pub(crate) fn emit(&mut self, event: NewEvent) {
        self.events.push(event);
    }

    /// Signals a queue on every node if the transaction commits, with no event.
    pub(crate) fn wake(&mut self, queue: &str) {
        self.woken.push(queue.to_owned());
    }

    pub(crate) fn has_events(&self) -> bool {
        !self.events.is_empty()
    }

    /// Discards the events so far, for when they would only repeat the history. Their queues are still signalled.
    pub(crate) fn discard_events(&mut self) {
        self.woken.extend(self.events.drain(..).filter_map(|event| event.queue).map(|queue| queue.to_string()));
    }

    /// Ends a transaction that has only read, once what it read is on disk and visible to every other reader.
    ///
    /// On SQLite a transaction sees the work of those before it in its group, which may yet be undone. So whoever acts
    /// on what it read must end it with this or [`Self::commit`], and not drop it.
    pub(crate) async fn confirm(self) -> Result<()> {
        // Reading may have met a damaged row, and set it aside.
        if self.has_events() {
            return self.commit().await;
        }
        match self.handle {
            TransactionHandle::Sqlite(loan) => loan.commit().await,
            TransactionHandle::Postgres(_) => Ok(()),
        }
    }

    /// Returns once the work is on disk. After `Error::Unavailable`, it is unknown whether it is.
    pub(crate) async fn commit(mut self) -> Result<()> {
        let events = std::mem::take(&mut self.events);
        let woken = std::mem::take(&mut self.woken);
        let queues = events.iter().map(|event| event.queue.as_deref().unwrap_or_default());
        let queues: BTreeSet<String> = queues.map(str::to_owned).chain(woken).collect();
        if self.dialect() == SqlDialect::Postgres {
            // The lock makes events commit in the order of their numbers, so a reader that remembers the last number
            // misses none. It costs little, since NOTIFY makes commits go one at a time in any case.
            for queue in &queues {
                let announce = sql("SELECT pg_advisory_xact_lock($1), pg_notify($2, $3)");
                announce.bind(&EVENT_LOCK).bind(postgres::CHANNEL).bind(queue).run(&mut self).await?;
            }
        }
        event_log::insert(&mut self, &events).await?;
        std::mem::take(&mut self.tally).store(&mut self).await?;
        // A caller that stops waiting, as when its client hangs up, does not stop the commit. So the signals that follow
        // it are sent from a task of their own.
        let finish = async move {
            match self.handle {
                TransactionHandle::Sqlite(loan) => loan.commit().await?,
                TransactionHandle::Postgres(transaction) => {
                    answer_in_time(transaction.commit()).await.map_err(|error| self.health.note(error))?;
                }
            }
            queues.iter().for_each(|queue| self.signals.wake(queue));
            self.signals.counters.add_events(&events);
            events.iter().for_each(NewEvent::log);
            Ok(())
        };
        tokio::spawn(finish).await?
    }
}
