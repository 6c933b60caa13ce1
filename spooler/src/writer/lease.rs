//! A runner's right to its writer.
//!
//! Two things keep a runner that has lost its writer from doing harm. It changes the store only with the writer's row
//! locked and its token checked. And its delivery is paused from the moment at which another node could take over.

use std::future::{pending, poll_fn};
use std::pin::pin;
use std::task::Poll;
use std::time::Instant;

use tokio::sync::watch;

use super::row::{WriterRow, missing};
use crate::store::Transaction;
use crate::{Error, Name, Result, Spooler};

/// The moment, on this node's own clock, before which no other node can take its writers. `None` is for ever.
pub(super) type LeaseDeadline = Option<Instant>;

#[derive(Clone)]
pub(super) struct Lease {
    pub spooler: Spooler,
    pub writer: Name,
    pub token: String,
    /// Closed when the node finds that it has been declared dead.
    pub deadline: watch::Receiver<LeaseDeadline>,
}

impl Lease {
    /// Begins a transaction with the writer locked. `Error::NotFound` means that it is no longer this runner's.
    pub async fn lock(&self) -> Result<(Transaction, WriterRow)> {
        let mut transaction = self.spooler.database().begin().await?;
        match WriterRow::lock(&mut transaction, &self.writer).await.and_then(|row| self.require_token(row)) {
            Err(gone @ Error::NotFound(_)) => transaction.confirm().await.and(Err(gone)),
            row => Ok((transaction, row?)),
        }
    }

    /// Reads the writer, and fails as [`Self::lock`] does.
    pub async fn load_writer(&self) -> Result<WriterRow> {
        self.require_token(WriterRow::load(self.spooler.database(), &self.writer).await?)
    }

    fn require_token(&self, row: WriterRow) -> Result<WriterRow> {
        if row.lease.as_ref() == Some(&self.token) { Ok(row) } else { Err(missing(&self.writer)) }
    }

    /// Does `work` only before the deadline. Once that has passed, the work waits until the lease is renewed.
    pub async fn guard<T>(&self, work: impl Future<Output = T>) -> T {
        let mut work = pin!(work);
        let mut deadline = self.deadline.clone();
        let is_in_force = |deadline: &LeaseDeadline| deadline.is_none_or(|end| Instant::now() < end);
        loop {
            // The clock is read at every step, since a process that was paused may be woken by its socket first.
            let step = poll_fn(|context| match is_in_force(&self.deadline.borrow()) {
                true => work.as_mut().poll(context).map(Some),
                false => Poll::Ready(None),
            });
            if let Some(outcome) = step.await {
                return outcome;
            }
            if deadline.wait_for(is_in_force).await.is_err() {
                return pending().await;
            }
        }
    }
}
