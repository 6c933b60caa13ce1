//! Why input cannot be made into pages.

use std::{fmt, io};

use greenbar_message::{Code, Message, Place};

/// Why input cannot be made into pages.
///
/// It displays as its [`message`](Error::message) does. A front should word that message instead, so that it can spell
/// the options in its own way.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// A record or a row is refused, in a message that begins with its number and its field.
    Record {
        /// What the message calls it.
        unit: InputUnit,
        /// Which one it is, and the field at fault if it is one field.
        place: Place,
        /// What is wrong, and what to do.
        cause: Message,
    },
    /// The input or an option is refused. The message has a place if one record or row is the cause.
    Refused(Message),
    /// The input passes a limit, which the message names. It has a place if one record or row is the cause.
    Limit(Message),
    /// The input could not be read.
    Input(#[source] io::Error),
    /// The sink did not take a page.
    Output(#[source] io::Error),
    /// The saved state of an open file cannot be used, for this reason.
    State(String),
    /// A newer Greenbar saved the state of an open file, as this says. Nothing is wrong with the state.
    NewerState(String),
}

/// What messages call the numbered pieces of an input.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum InputUnit {
    /// A write of a record stream, or a record of a physical file.
    Record,
    /// A row of any other table.
    #[default]
    Row,
}

impl Error {
    /// All that there is to say about it, with its code, its options and its place.
    pub fn message(&self) -> Message {
        match self {
            Error::Record { unit, place, cause } => {
                let field = place.field.as_ref().map(|field| format!(", field {field}")).unwrap_or_default();
                cause.clone().prefixed(format!("{unit} {}{field}: ", place.record)).at(place.clone())
            }
            Error::Refused(message) | Error::Limit(message) => message.clone(),
            Error::Input(error) => Message::new(Code::InvalidInput, format!("cannot read the input: {error}")),
            Error::Output(error) => Message::new(Code::Other, error.to_string()),
            Error::State(cause) | Error::NewerState(cause) => {
                Message::new(Code::Other, format!("the open file cannot be continued: {cause}"))
            }
        }
    }

    /// A refusal that names no option.
    pub fn refused(code: Code, words: impl Into<String>) -> Error {
        Error::Refused(Message::new(code, words))
    }

    /// A limit that is passed, in words that name no option.
    pub fn limit(words: impl Into<String>) -> Error {
        Error::Limit(Message::new(Code::Limit, words))
    }

    /// A fault of a whole record, in words that name no option.
    pub fn record(number: u64, cause: impl Into<String>) -> Error {
        Error::in_record(number, None, Message::new(Code::InvalidInput, cause))
    }

    /// A fault of a record, or of one field of it.
    pub fn in_record(number: u64, field: Option<&str>, cause: Message) -> Error {
        Error::Record { unit: InputUnit::Record, place: place(number, field), cause }
    }

    /// Makes the refusal of a record call it by another name, as when it came from a row.
    #[must_use]
    pub fn counted_in(self, unit: InputUnit) -> Error {
        match self {
            Error::Record { place, cause, .. } => Error::Record { unit, place, cause },
            other => other,
        }
    }

    /// Records the row and the column that a refusal or a limit is about. The text stays as it is.
    #[must_use]
    pub fn at(self, number: u64, field: Option<&str>) -> Error {
        match self {
            Error::Refused(message) => Error::Refused(message.at(place(number, field))),
            Error::Limit(message) => Error::Limit(message.at(place(number, field))),
            other => other,
        }
    }

    /// A failed read. Bytes that are not text in their encoding are the input's fault, not the reader's.
    pub fn reading(error: io::Error) -> Error {
        match error.get_ref().and_then(|inner| inner.downcast_ref::<greenbar_ccsid::Error>()) {
            Some(malformed) => Error::Refused(malformed.message()),
            None => Error::Input(error),
        }
    }
}

fn place(record: u64, field: Option<&str>) -> Place {
    Place { record, field: field.map(str::to_owned) }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.message().fmt(formatter)
    }
}

impl fmt::Display for InputUnit {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            InputUnit::Record => "record",
            InputUnit::Row => "row",
        })
    }
}
