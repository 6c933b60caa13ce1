//! What a document could not do as asked.

use crate::limits::WARNINGS;

/// Messages, each kind once.
#[derive(Default)]
pub(crate) struct Warnings {
    /// What each message is about, and the message.
    messages: Vec<(String, String)>,
    has_more: bool,
}

impl Warnings {
    /// Adds a message, unless there is one about the same subject.
    pub fn once(&mut self, subject: &str, message: impl FnOnce() -> String) {
        if self.messages.iter().any(|(known, _)| known == subject) {
            return;
        }
        if self.messages.len() < WARNINGS {
            self.messages.push((subject.into(), message()));
        } else {
            self.has_more = true;
        }
    }

    pub fn into_messages(self) -> Vec<String> {
        let more = self.has_more.then(|| format!("there are more warnings than these {WARNINGS}"));
        self.messages.into_iter().map(|(_, message)| message).chain(more).collect()
    }
}
