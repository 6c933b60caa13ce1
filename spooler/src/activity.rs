//! Counters of what this node has done since it started.

use std::collections::BTreeMap;

use crate::{Caller, Spooler, Topic};

/// What one node has done since it started.
#[derive(Clone, Debug, Default)]
pub struct Activity {
    /// The pages that it has spooled.
    pub pages: u64,
    /// The events that it has committed, by topic and action.
    pub events: BTreeMap<(Topic, &'static str), u64>,
}

impl Spooler {
    /// This node's counters. They count everyone's work, so they are not for users.
    pub fn activity(&self, caller: &Caller) -> Option<Activity> {
        let counters = &self.database().signals.counters;
        caller.sees_activity().then(|| Activity { pages: counters.pages(), events: counters.events() })
    }
}
