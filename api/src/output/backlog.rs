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
        self.wait_for_room().await;
        work.take_slot().await;
    }

    async fn wait_for_room(&self) {
        self.bytes.subscribe().wait_for(|&bytes| bytes < UNSENT_BYTES).await.ok();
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

#[cfg(test)]
mod tests {
    use futures_util::FutureExt;

    use super::*;

    #[test]
    fn a_full_backlog_stops_only_its_own_user_and_only_until_some_is_sent() {
        let backlogs = Backlogs::default();
        let has_room = |user| backlogs.of(&Name::lossy(user)).wait_for_room().now_or_never().is_some();
        let [sent, _unsent] = [1, UNSENT_BYTES - 1].map(|bytes| backlogs.of(&Name::lossy("ANA")).add(bytes));
        assert_eq!([has_room("ANA"), has_room("BO")], [false, true]);
        drop(sent);
        assert!(has_room("ANA"));
    }
}
