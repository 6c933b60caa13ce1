//! A spooled file's warnings.

use greenbar_message::{Message, StoredMessage};
use serde::{Deserialize, Serialize};

use super::StoredJson;
use super::sealed::Sealed;

/// Version 1 was a list of plain texts.
#[derive(Serialize, Deserialize)]
pub(crate) struct StoredWarnings {
    pub messages: Vec<StoredMessage>,
}

impl Sealed for StoredWarnings {}

impl StoredJson for StoredWarnings {
    const VERSION: u32 = 2;

    fn read_older(_version: u32, json: &str) -> serde_json::Result<Self> {
        let texts: Vec<String> = serde_json::from_str(json)?;
        Ok(Self { messages: from_plain_texts(&texts) })
    }
}

/// Reads warnings as the first release kept them, with each option spelled for the command line.
pub(super) fn from_plain_texts(texts: &[String]) -> Vec<StoredMessage> {
    texts.iter().map(|text| StoredMessage::from(&Message::from_stored_text(text))).collect()
}

impl From<&[Message]> for StoredWarnings {
    fn from(warnings: &[Message]) -> Self {
        Self { messages: warnings.iter().map(StoredMessage::from).collect() }
    }
}

impl From<StoredWarnings> for Vec<Message> {
    fn from(StoredWarnings { messages }: StoredWarnings) -> Self {
        messages.into_iter().map(Message::from).collect()
    }
}

#[cfg(test)]
mod tests {
    use greenbar_message::{Code, OptionName};

    use super::*;
    use crate::stored::{from_json, released, to_json};

    #[test]
    fn released_warnings_keep_their_words_and_gain_their_options() {
        let mut options = Vec::new();
        for json in released::values("spooled_files.warnings") {
            let warnings: Vec<Message> = from_json::<StoredWarnings>(json).unwrap().into();
            let texts: Vec<String> =
                warnings.iter().map(|warning| greenbar_run::Spelling::Flag.text(warning)).collect();
            assert_eq!(serde_json::to_string(&texts).unwrap(), json);
            options.extend(warnings.iter().flat_map(Message::options).cloned());
        }
        assert!(!options.is_empty());
    }

    #[test]
    fn warnings_are_written_as_messages_with_their_version() {
        let warnings = [Message::new(Code::Changed, "see ").then_option(OptionName::TRUNCATE)];
        let json = concat!(
            r#"{"version":2,"messages":[{"code":"changed","parts":[{"words":"see "},{"option":"truncate"}],"#,
            r#""record":null,"field":null}]}"#
        );
        assert_eq!(to_json(&StoredWarnings::from(&warnings[..])).unwrap(), json);
        assert_eq!(Vec::from(from_json::<StoredWarnings>(json).unwrap()), warnings);
    }
}
