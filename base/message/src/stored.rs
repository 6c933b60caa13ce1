//! Messages as they are stored, in JSON or in postcard's form.
//!
//! The names and the order of the fields and variants here are part of the stored formats that hold messages. Changing
//! one needs a new version of each of those.

use serde::{Deserialize, Serialize};

use crate::{Code, Message, OptionName, Part, Place};

/// The options that Greenbar's first release spelled in the warnings that it stored, as it spelled them.
const OPTIONS_IN_PLAIN_TEXT: [(&str, OptionName); 16] = [
    ("--date-order", OptionName::DATE_ORDER),
    ("--decimal-mark", OptionName::DECIMAL_MARK),
    ("--delimiter", OptionName::DELIMITER),
    ("--encoding", OptionName::ENCODING),
    ("--from", OptionName::FROM),
    ("--header-row", OptionName::HEADER_ROW),
    ("--keep", OptionName::KEEP),
    ("--keep-blanks", OptionName::KEEP_BLANKS),
    ("--layout", OptionName::LAYOUT),
    ("--lib", OptionName::LIBRARIES),
    ("--on-overflow", OptionName::ON_OVERFLOW),
    ("--record-length", OptionName::RECORD_LENGTH),
    ("--sheet", OptionName::SHEET),
    ("--to", OptionName::TO),
    ("--truncate", OptionName::TRUNCATE),
    ("--view", OptionName::VIEW),
];

/// The stored form of a [`Message`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct StoredMessage {
    code: String,
    parts: Vec<StoredPart>,
    record: Option<u64>,
    field: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum StoredPart {
    Words(String),
    Option(String),
}

impl From<&Message> for StoredMessage {
    fn from(message: &Message) -> StoredMessage {
        let parts = message.parts().iter().map(|part| match part {
            Part::Words(words) => StoredPart::Words(words.clone()),
            Part::Option(option) => StoredPart::Option(option.as_str().to_owned()),
        });
        StoredMessage {
            code: message.code().name().to_owned(),
            parts: parts.collect(),
            record: message.place().map(|place| place.record),
            field: message.place().and_then(|place| place.field.clone()),
        }
    }
}

impl From<StoredMessage> for Message {
    fn from(stored: StoredMessage) -> Message {
        let StoredMessage { code, parts, record, field } = stored;
        let parts = parts.into_iter().map(|part| match part {
            StoredPart::Words(words) => Part::Words(words),
            StoredPart::Option(name) => Part::Option(OptionName::new(name)),
        });
        // A later Greenbar may have more codes. Its message is still worth showing.
        let message = Message::new(Code::named(&code).unwrap_or(Code::Other), "").then_parts(parts);
        match record {
            Some(record) => message.at(Place { record, field }),
            None => message,
        }
    }
}

impl Message {
    /// Reads a warning that Greenbar's first release stored as plain text, with options spelled for the command line.
    pub fn from_stored_text(text: &str) -> Message {
        let mut message = Message::new(Code::Other, "");
        // What stands between quotation marks is a sender's own text, whatever it looks like.
        let mut is_quoted = false;
        for word in text.split_inclusive(' ') {
            let (bare, punctuation) = word.split_at(word.trim_end_matches([' ', ',', ':', ';', '.', ')']).len());
            message = match OPTIONS_IN_PLAIN_TEXT.iter().find(|(spelling, _)| *spelling == bare) {
                Some((_, option)) if !is_quoted => message.then_option(option.clone()).then(punctuation),
                _ => message.then(word),
            };
            let quotation_marks = word.matches('"').count() - word.matches("\\\"").count();
            is_quoted ^= quotation_marks % 2 == 1;
        }
        message
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_message_is_stored_in_a_fixed_form_and_comes_back_whole() {
        let place = Place { record: 2, field: Some("NAME".to_owned()) };
        let message = Message::new(Code::Changed, "see ").then_option(OptionName::TRUNCATE).at(place);
        let json = r#"{"code":"changed","parts":[{"words":"see "},{"option":"truncate"}],"record":2,"field":"NAME"}"#;
        assert_eq!(serde_json::to_string(&StoredMessage::from(&message)).unwrap(), json);
        assert_eq!(Message::from(serde_json::from_str::<StoredMessage>(json).unwrap()), message);
    }

    #[test]
    fn options_are_found_in_stored_text_unless_a_sender_wrote_them() {
        let read = |text| Message::from_stored_text(text).to_string();
        assert_eq!(read("give it with --view, not --layout"), "give it with `view`, not `layout`");
        assert_eq!(read("--keep-blanks has no effect"), "`keep_blanks` has no effect");
        assert_eq!(read(r#""a \" --keep b": use --truncate"#), r#""a \" --keep b": use `truncate`"#);
        for text in ["as curl --data-binary does", "a -- b", "two  blanks "] {
            assert_eq!(read(text), text);
        }
    }
}
