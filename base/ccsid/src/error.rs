//! What can go wrong with an encoding.

use std::fmt;

use greenbar_message::{Code, Message, OptionName};

use crate::Encoding;

/// What can go wrong with an encoding. It displays as its [`Error::message`] does.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Error {
    /// The name or CCSID is not one that Greenbar has.
    Unknown(String),
    /// The input is not text in the encoding that it was read in.
    Malformed {
        /// The encoding that was tried.
        encoding: Encoding,
        /// Where decoding stopped, counted from 1.
        offset: u64,
    },
    /// A character has no code in a code page.
    Unmappable {
        /// The character.
        character: char,
        /// The code page.
        ccsid: u16,
    },
}

impl Error {
    /// What to tell the user.
    pub fn message(&self) -> Message {
        match self {
            Self::Unknown(name) => Message::new(Code::InvalidOption, format!("unknown encoding {name:?}: "))
                .then("give a CCSID such as 37, 273 or 1399, or a name such as utf-8 or windows-1252"),
            Self::Malformed { encoding, offset } => {
                Message::new(Code::InvalidInput, format!("byte {offset} of the input is not valid {encoding}: "))
                    .then("name the right encoding with ")
                    .then_option(OptionName::ENCODING)
            }
            Self::Unmappable { character, ccsid } => {
                Message::new(Code::InvalidInput, format!("CCSID {ccsid} has no code for {character:?}"))
            }
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.message().fmt(formatter)
    }
}

impl std::error::Error for Error {}
