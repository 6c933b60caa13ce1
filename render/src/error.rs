//! Why a document was not written.

use std::io;

use greenbar_message::{Code, Message};

/// A failure to write, or a refusal. Everything but [`Error::Io`] is caused by what was asked for.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// The output failed.
    #[error(transparent)]
    Io(io::Error),
    /// An option has a value that means nothing.
    #[error("{given:?} is not {what}; use {choices}")]
    UnknownValue {
        /// What was wanted, with its article.
        what: &'static str,
        /// What was given.
        given: String,
        /// What would do.
        choices: String,
    },
    /// The options do not suit each other, the pages or this build.
    #[error("{0}")]
    Unsuitable(Message),
    /// The document would pass a limit of its format or of Greenbar.
    #[error("{0}")]
    TooLarge(String),
}

impl Error {
    /// The refusal as a message for the user.
    ///
    /// # Errors
    /// The failure of the output, which is no refusal.
    pub fn into_message(self) -> Result<Message, io::Error> {
        match self {
            Error::Io(error) => Err(error),
            Error::UnknownValue { .. } => Ok(Message::new(Code::InvalidOption, self.to_string())),
            Error::Unsuitable(message) => Ok(message),
            Error::TooLarge(words) => Ok(Message::new(Code::Limit, words)),
        }
    }

    /// An [`Error::Unsuitable`] in plain words.
    pub(crate) fn unsuitable(code: Code, words: impl Into<String>) -> Error {
        Error::Unsuitable(Message::new(code, words))
    }

    /// The member of `choices` that `name` names, in any letter case.
    pub(crate) fn choose<T: Copy>(what: &'static str, name: &str, choices: &[(&str, T)]) -> Result<T, Error> {
        let found = choices.iter().find(|(known, _)| known.eq_ignore_ascii_case(name.trim()));
        found.map(|&(_, value)| value).ok_or_else(|| Error::UnknownValue {
            what,
            given: name.into(),
            choices: choices.iter().map(|(known, _)| *known).collect::<Vec<_>>().join(", "),
        })
    }
}

/// Recovers a refusal that has passed through a [`Sink`](greenbar_page::Sink).
impl From<io::Error> for Error {
    fn from(error: io::Error) -> Error {
        error.downcast().unwrap_or_else(Error::Io)
    }
}

/// A refusal becomes an error of the kind `InvalidInput`.
impl From<Error> for io::Error {
    fn from(error: Error) -> io::Error {
        match error {
            Error::Io(error) => error,
            refusal => io::Error::new(io::ErrorKind::InvalidInput, refusal),
        }
    }
}
