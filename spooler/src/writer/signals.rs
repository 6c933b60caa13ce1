//! Waking a writer when something that concerns it has changed.

use tokio::sync::watch;

use super::WRITERS_SIGNAL;
use crate::{Name, Spooler};

/// The signals that concern a writer: those of a queue, and those of writers.
pub(super) struct WriterSignals([watch::Receiver<()>; 2]);

impl WriterSignals {
    /// Subscribe first and read the store afterwards, and nothing is missed.
    pub fn subscribe(spooler: &Spooler, queue: &Name) -> Self {
        Self([queue.as_str(), WRITERS_SIGNAL].map(|name| spooler.database().signals.queue(name)))
    }

    pub async fn changed(&mut self) {
        let [queue, writers] = &mut self.0;
        tokio::select! {
            _ = queue.changed() => {}
            _ = writers.changed() => {}
        }
    }
}
