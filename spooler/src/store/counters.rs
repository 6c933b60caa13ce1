//! Counters of what this node has committed since it started.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, PoisonError};

use super::event_log::{NewEvent, Topic};

#[derive(Default)]
pub(crate) struct ActivityCounters {
    pages: AtomicU64,
    events: Mutex<BTreeMap<(Topic, &'static str), u64>>,
}

impl ActivityCounters {
    pub(crate) fn add_pages(&self, pages: u64) {
        self.pages.fetch_add(pages, Ordering::Relaxed);
    }

    pub(super) fn add_events(&self, events: &[NewEvent]) {
        let mut counts = self.events.lock().unwrap_or_else(PoisonError::into_inner);
        events.iter().for_each(|event| *counts.entry((event.topic, event.action)).or_default() += 1);
    }

    pub(crate) fn pages(&self) -> u64 {
        self.pages.load(Ordering::Relaxed)
    }

    /// How many events there have been of each topic and action.
    pub(crate) fn events(&self) -> BTreeMap<(Topic, &'static str), u64> {
        self.events.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }
}
