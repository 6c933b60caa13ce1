//! A job's warnings, each said once.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use crate::limits::WARNINGS;

/// A kind of warning that record after record can cause. The order is stored with open files: add at the end.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) enum Topic {
    Rounded,
    Truncated,
    Unprintable,
    TimeDetail,
    Cut,
    OffPage,
    Ignored,
    RuleLost,
}

/// Messages in the order in which they arose.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Warnings {
    messages: Vec<String>,
    said: BTreeSet<(Topic, u32)>,
}

impl Warnings {
    /// Adds a message unless it is there already.
    pub fn add(&mut self, message: String) {
        if self.messages.len() > WARNINGS || self.messages.contains(&message) {
            return;
        }
        let is_full = self.messages.len() == WARNINGS;
        self.messages.push(if is_full { format!("there are more warnings than these {WARNINGS}") } else { message });
    }

    pub fn extend(&mut self, messages: impl IntoIterator<Item = String>) {
        messages.into_iter().for_each(|message| self.add(message));
    }

    /// Adds a message the first time that a topic comes up for a line of the source.
    pub fn once(&mut self, topic: Topic, source_line: u32, message: impl FnOnce() -> String) {
        if self.said.insert((topic, source_line)) {
            self.add(message());
        }
    }

    pub fn messages(&self) -> &[String] {
        &self.messages
    }

    pub fn into_messages(self) -> Vec<String> {
        self.messages
    }
}
