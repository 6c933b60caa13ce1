//! What a document could not do as asked.

use greenbar_message::{Code, Message};

use crate::limits::WARNINGS;

/// A document's warnings, at most one about each subject.
#[derive(Default)]
pub(crate) struct DocumentWarnings {
    /// What each message is about, and the message.
    messages: Vec<(String, Message)>,
    has_more: bool,
}

impl DocumentWarnings {
    /// Adds a warning in plain words, unless there is one about the same subject.
    pub fn once(&mut self, subject: &str, code: Code, words: impl FnOnce() -> String) {
        self.once_with(subject, || Message::new(code, words()));
    }

    /// Adds a message, unless there is one about the same subject.
    pub fn once_with(&mut self, subject: &str, message: impl FnOnce() -> Message) {
        if self.messages.iter().any(|(known, _)| known == subject) {
            return;
        }
        if self.messages.len() < WARNINGS {
            self.messages.push((subject.into(), message()));
        } else {
            self.has_more = true;
        }
    }

    pub fn into_messages(self) -> Vec<Message> {
        let mut messages: Vec<Message> = self.messages.into_iter().map(|(_, message)| message).collect();
        if self.has_more {
            messages.push(Message::new(Code::Limit, format!("there are more warnings than these {WARNINGS}")));
        }
        messages
    }
}
