//! Wakes this node's tasks when any node commits an event.
//!
//! A signal carries nothing: whoever is woken reads the store. So signals may be merged, or sent without need.

use std::collections::HashMap;
use std::sync::{Mutex, MutexGuard, PoisonError};

use tokio::sync::watch;

use super::counters::ActivityCounters;

#[derive(Default)]
pub(crate) struct Signals {
    pub(crate) counters: ActivityCounters,
    any: watch::Sender<()>,
    queues: Mutex<HashMap<String, watch::Sender<()>>>,
}

impl Signals {
    /// Changes after every event. Subscribe first and read the store afterwards, and nothing is missed.
    pub(crate) fn any(&self) -> watch::Receiver<()> {
        self.any.subscribe()
    }

    /// Changes after every event that names the queue: its own, its files' and its writers'.
    pub(crate) fn queue(&self, name: &str) -> watch::Receiver<()> {
        let mut queues = self.queues();
        queues.retain(|_, sender| !sender.is_closed());
        queues.entry(name.to_owned()).or_default().subscribe()
    }

    pub(super) fn wake(&self, queue: &str) {
        self.any.send_replace(());
        if let Some(sender) = self.queues().get(queue) {
            sender.send_replace(());
        }
    }

    pub(super) fn wake_all(&self) {
        self.any.send_replace(());
        for sender in self.queues().values() {
            sender.send_replace(());
        }
    }

    fn queues(&self) -> MutexGuard<'_, HashMap<String, watch::Sender<()>>> {
        self.queues.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
