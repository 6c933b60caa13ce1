//! Counters of what this node has done since it started.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, PoisonError};

use crate::event::NewEvent;
use crate::{Caller, Spooler, Topic};

/// What one node has done since it started.
#[derive(Clone, Debug, Default)]
pub struct Activity {
    /// The pages that it has spooled.
    pub pages: u64,
    /// The events that it has committed, by topic and action.
    pub events: BTreeMap<(Topic, &'static str), u64>,
}

#[derive(Default)]
pub(crate) struct Counters {
    pages: AtomicU64,
    events: Mutex<BTreeMap<(Topic, &'static str), u64>>,
}

impl Counters {
    pub(crate) fn add_pages(&self, pages: u64) {
        self.pages.fetch_add(pages, Ordering::Relaxed);
    }

    pub(crate) fn add_events(&self, events: &[NewEvent]) {
        let mut counts = self.events.lock().unwrap_or_else(PoisonError::into_inner);
        events.iter().for_each(|event| *counts.entry((event.topic, event.action)).or_default() += 1);
    }
}

impl Spooler {
    /// This node's counters. They count everyone's work, so they are not for users.
    pub fn activity(&self, caller: &Caller) -> Option<Activity> {
        let Counters { pages, events } = &self.database().signals.counters;
        caller.sees_activity().then(|| Activity {
            pages: pages.load(Ordering::Relaxed),
            events: events.lock().unwrap_or_else(PoisonError::into_inner).clone(),
        })
    }
}
