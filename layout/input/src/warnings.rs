//! A run's warnings, each said once.

use std::collections::BTreeSet;

use greenbar_message::{Code, Message, Part, Place};

use crate::limits::WARNINGS;

/// A kind of warning that record after record can cause.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum WarningTopic {
    /// A number has more decimals than its field.
    Rounded,
    /// A value is longer than its field.
    Truncated,
    /// A value has a control character.
    Unprintable,
    /// A date or a time has more detail than its field.
    TimeDetail,
    /// A field does not fit the space that it prints in.
    Cut,
    /// Something is placed outside the page.
    OffPage,
    /// A keyword or a field has no effect.
    Ignored,
    /// A ruled line starts above the current line.
    RuleLost,
    /// A date is outside the years that its field can show.
    Century,
    /// A value has right-to-left text, and its order was not given.
    TextOrder,
}

impl WarningTopic {
    fn code(self) -> Code {
        match self {
            WarningTopic::Rounded
            | WarningTopic::Truncated
            | WarningTopic::Unprintable
            | WarningTopic::TimeDetail
            | WarningTopic::Century
            | WarningTopic::Cut => Code::Changed,
            WarningTopic::OffPage | WarningTopic::RuleLost => Code::LeftOut,
            WarningTopic::Ignored => Code::NoEffect,
            WarningTopic::TextOrder => Code::Guessed,
        }
    }
}

/// Messages in the order in which they arose.
#[derive(Clone, Debug, Default)]
pub struct Warnings {
    messages: Vec<Message>,
    /// Each topic that has come up, with the line of the source that it came up for.
    said: BTreeSet<(WarningTopic, u32)>,
}

impl Warnings {
    /// The list that gave these [`messages`](Warnings::messages) and [`topics`](Warnings::topics).
    pub fn resumed(messages: Vec<Message>, topics: impl IntoIterator<Item = (WarningTopic, u32)>) -> Warnings {
        Warnings { messages, said: topics.into_iter().collect() }
    }

    /// Adds a message unless it is there already.
    pub fn add(&mut self, message: Message) {
        // Only the text is compared, because a warning that the first release stored has no code.
        if self.messages.len() > WARNINGS || self.messages.iter().any(|known| known.parts() == message.parts()) {
            return;
        }
        self.messages.push(match self.messages.len() {
            WARNINGS => Message::new(Code::Limit, format!("there are more warnings than these {WARNINGS}")),
            _ => message,
        });
    }

    /// Adds a message that names no option, unless it is there already.
    pub fn warn(&mut self, code: Code, words: impl AsRef<str>) {
        // Every line of an input can repeat a warning, so a repeat is found before a message is built.
        let is_same = |known: &Message| matches!(known.parts(), [Part::Words(known)] if known == words.as_ref());
        if self.messages.len() <= WARNINGS && !self.messages.iter().any(is_same) {
            self.add(Message::new(code, words.as_ref()));
        }
    }

    /// Adds each message that is not there already.
    pub fn extend(&mut self, messages: impl IntoIterator<Item = Message>) {
        messages.into_iter().for_each(|message| self.add(message));
    }

    /// Warns the first time that a topic comes up for a line of the source. `describe` gives the place and the words.
    pub fn once(&mut self, topic: WarningTopic, source_line: u32, describe: impl FnOnce() -> (Place, String)) {
        if self.is_first(topic, source_line) {
            let (place, words) = describe();
            self.add(Message::new(topic.code(), words).at(place));
        }
    }

    /// Notes that a topic has come up for a line of the source, and tells whether this is the first time.
    pub fn is_first(&mut self, topic: WarningTopic, source_line: u32) -> bool {
        self.said.insert((topic, source_line))
    }

    /// The topics that have come up, each with its line of the source.
    pub fn topics(&self) -> impl Iterator<Item = (WarningTopic, u32)> {
        self.said.iter().copied()
    }

    /// The messages so far.
    pub fn messages(&self) -> &[Message] {
        &self.messages
    }

    /// The messages, when there will be no more.
    pub fn into_messages(self) -> Vec<Message> {
        self.messages
    }
}
