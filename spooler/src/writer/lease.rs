//! A runner's right to its writer.
//!
//! The store is fenced by the token: every change is made with the writer's row locked and the token checked. The
//! destination is fenced by the clock: a delivery stands still from the moment at which another node could take over.

use std::future::{pending, poll_fn};
use std::pin::pin;
use std::task::Poll;
use std::time::Instant;

use tokio::sync::watch;

use super::row::{WriterRow, missing};
use crate::store::Transaction;
use crate::{Error, Name, Result, Spooler};

/// The moment, on this node's own clock, before which no other node can take its writers. `None` is for ever.
pub(super) type Term = Option<Instant>;

#[derive(Clone)]
pub(super) struct Lease {
    pub spooler: Spooler,
    pub writer: Name,
    pub token: String,
    /// Closed when the node finds that it has been given up for dead.
    pub term: watch::Receiver<Term>,
}

impl Lease {
    /// Begins a transaction with the writer locked. `Error::NotFound` means that it is no longer this runner's.
    pub async fn lock(&self) -> Result<(Transaction, WriterRow)> {
        let mut transaction = self.spooler.database().begin().await?;
        match WriterRow::lock(&mut transaction, &self.writer).await.and_then(|row| self.own(row)) {
            Err(gone @ Error::NotFound(_)) => transaction.confirm().await.and(Err(gone)),
            row => Ok((transaction, row?)),
        }
    }

    /// Reads the writer, and fails as [`Self::lock`] does.
    pub async fn look(&self) -> Result<WriterRow> {
        self.own(WriterRow::load(self.spooler.database(), &self.writer).await?)
    }

    fn own(&self, row: WriterRow) -> Result<WriterRow> {
        if row.lease.as_ref() == Some(&self.token) { Ok(row) } else { Err(missing(&self.writer)) }
    }

    /// Does `work` only while the term lasts. When that runs out, the work waits until it is renewed.
    pub async fn guard<T>(&self, work: impl Future<Output = T>) -> T {
        let (mut work, mut term) = (pin!(work), self.term.clone());
        let is_running = |term: &Term| term.is_none_or(|end| Instant::now() < end);
        loop {
            // The clock is read at every step, since a process that was paused may be woken by its socket first.
            let step = poll_fn(|context| match is_running(&self.term.borrow()) {
                true => work.as_mut().poll(context).map(Some),
                false => Poll::Ready(None),
            });
            if let Some(outcome) = step.await {
                return outcome;
            }
            if term.wait_for(is_running).await.is_err() {
                return pending().await;
            }
        }
    }
}
