//! Bounding the disk that one user's slow downloads take.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use greenbar_spooler::{Name, Work};
use tokio::sync::watch;

use crate::limits::UNSENT_BYTES;

/// The backlog of each user who has asked for a document.
#[derive(Default)]
pub(crate) struct Backlogs(Mutex<HashMap<Name, Arc<Backlog>>>);

impl Backlogs {
    pub(super) fn of(&self, user: &Name) -> Arc<Backlog> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).entry(user.clone()).or_default().clone()
    }
}

/// What has been made for one user and waits in scratch files to be sent.
#[derive(Default)]
pub(super) struct Backlog {
    bytes: watch::Sender<u64>,
    /// Lets one download at a time look at `bytes`. Otherwise a crowd would all pass before any had made a byte.
    line: tokio::sync::Mutex<()>,
}

/// Bytes that count in a backlog until this is dropped.
pub(super) struct UnsentBytes {
    backlog: Arc<Backlog>,
    bytes: u64,
}

impl Backlog {
    /// Waits until the backlog is under its limit, and gives the work its thread slot.
    pub(super) async fn admit(&self, work: &Work) {
        let _first_in_line = self.line.lock().await;
        self.bytes.subscribe().wait_for(|&bytes| bytes < UNSENT_BYTES).await.ok();
        work.take_slot().await;
    }

    pub(super) fn bytes(&self) -> u64 {
        *self.bytes.borrow()
    }

    pub(super) fn add(self: &Arc<Self>, bytes: u64) -> UnsentBytes {
        self.bytes.send_modify(|unsent| *unsent += bytes);
        UnsentBytes { backlog: self.clone(), bytes }
    }
}

impl Drop for UnsentBytes {
    fn drop(&mut self) {
        self.backlog.bytes.send_modify(|unsent| *unsent -= self.bytes);
    }
}
