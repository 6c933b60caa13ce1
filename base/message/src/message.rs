//! A message, and how it is put together and worded.

use std::fmt;

use crate::{Code, OptionName, Place};

/// A warning or a refusal.
///
/// It displays with each option's name between backticks. Turning it into a string loses the options and the place, so
/// only a front should do that. To add to a message, use [`Message::then`] and [`Message::prefixed`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Message {
    code: Code,
    /// No two words parts are neighbours, so that equal messages have equal parts.
    parts: Vec<Part>,
    /// Boxed because few messages have one, and every `Result` on the way to a page has room for a message.
    place: Option<Box<Place>>,
}

/// A piece of a message's text.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Part {
    /// Words that are the same for every reader. They may quote a user's text.
    Words(String),
    /// An option, which each front spells in its own way.
    Option(OptionName),
}

impl Message {
    /// A message that begins with these words, which may be none.
    pub fn new(code: Code, words: impl Into<String>) -> Message {
        Message { code, parts: Vec::new(), place: None }.then(words)
    }

    /// A message that begins with the name of an option.
    pub fn about(code: Code, option: OptionName) -> Message {
        Message { code, parts: vec![Part::Option(option)], place: None }
    }

    /// Adds words at the end.
    #[must_use]
    pub fn then(mut self, words: impl Into<String>) -> Message {
        let words = words.into();
        match self.parts.last_mut() {
            _ if words.is_empty() => {}
            Some(Part::Words(earlier)) => earlier.push_str(&words),
            _ => self.parts.push(Part::Words(words)),
        }
        self
    }

    /// Adds an option at the end.
    #[must_use]
    pub fn then_option(mut self, option: OptionName) -> Message {
        self.parts.push(Part::Option(option));
        self
    }

    /// Adds words and options at the end, such as those of another message.
    #[must_use]
    pub fn then_parts(self, parts: impl IntoIterator<Item = Part>) -> Message {
        parts.into_iter().fold(self, |message, part| match part {
            Part::Words(words) => message.then(words),
            Part::Option(option) => message.then_option(option),
        })
    }

    /// Puts words before the message, such as `"row 3: "`.
    #[must_use]
    pub fn prefixed(self, words: impl Into<String>) -> Message {
        Message { place: self.place, ..Message::new(self.code, words) }.then_parts(self.parts)
    }

    /// Records where in the input the message applies. The text stays as it is.
    #[must_use]
    pub fn at(self, place: Place) -> Message {
        Message { place: Some(Box::new(place)), ..self }
    }

    /// What kind of thing the message says.
    pub fn code(&self) -> Code {
        self.code
    }

    /// The text, in pieces.
    pub fn parts(&self) -> &[Part] {
        &self.parts
    }

    /// Where in the input the message applies, if it is about one record or row.
    pub fn place(&self) -> Option<&Place> {
        self.place.as_deref()
    }

    /// The options that the text names, in order. The first is the one that settles the matter.
    pub fn options(&self) -> impl Iterator<Item = &OptionName> {
        self.parts.iter().filter_map(|part| match part {
            Part::Option(option) => Some(option),
            Part::Words(_) => None,
        })
    }

    /// The text, with each option as `spell` writes it.
    pub fn worded(&self, spell: impl Fn(&OptionName) -> String) -> String {
        let mut text = String::new();
        for part in &self.parts {
            match part {
                Part::Words(words) => text.push_str(words),
                Part::Option(option) => text.push_str(&spell(option)),
            }
        }
        text
    }
}

impl fmt::Display for Message {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.worded(|option| format!("`{}`", option.as_str())))
    }
}

impl std::error::Error for Message {}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_before_a_message_keep_its_code_options_and_place() {
        let place = Place { record: 3, field: Some("NAME".to_owned()) };
        let cause = Message::new(Code::InvalidInput, "too long; use ").then_option(OptionName::TRUNCATE);
        let message = cause.at(place.clone()).prefixed("row 3: ");
        assert_eq!(message.to_string(), "row 3: too long; use `truncate`");
        assert_eq!((message.code(), message.place()), (Code::InvalidInput, Some(&place)));
        assert_eq!(message.options().collect::<Vec<_>>(), [&OptionName::TRUNCATE]);
    }

    #[test]
    fn messages_with_the_same_text_are_equal_however_they_were_put_together() {
        assert_eq!(Message::new(Code::Empty, "").then("no ").then("rows"), Message::new(Code::Empty, "no rows"));
    }

    #[test]
    fn a_users_text_that_looks_like_an_option_is_not_one() {
        let message = Message::new(Code::InvalidInput, "`keep` --keep");
        assert_eq!(message.worded(|_| "changed".to_owned()), "`keep` --keep");
    }
}
