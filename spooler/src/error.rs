//! What can go wrong in the spooler.

use std::io;

use greenbar_dds::Diagnostic;

/// The result of a spooler operation.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why the spooler did not do what was asked. Each message is fit to show to the caller.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// The token, session or link is unknown, revoked or expired.
    #[error("the credential is unknown, revoked or expired")]
    Unauthenticated,
    /// Too many sign-ins from one address have failed.
    #[error("more than {0} sign-ins from this address failed within a minute; wait and try again")]
    LockedOut(u32),
    /// The caller may know of the object, but may not do this to it.
    #[error("{0}")]
    Forbidden(String),
    /// The object does not exist, or the caller may not know of it. Holds its description, such as `queue PAY`.
    #[error("{0} does not exist")]
    NotFound(String),
    /// The object's present state does not allow the action.
    #[error("{0}")]
    Conflict(String),
    /// The request passes a limit, which the message names.
    #[error("{0}")]
    Limit(String),
    /// The input is wrong, and sending it again will not help.
    #[error("{0}")]
    Refused(String),
    /// One record of the input is wrong.
    #[error("{message}")]
    Record {
        /// The record's place in the input, from 1.
        number: u64,
        /// The field at fault, if it is one field.
        field: Option<String>,
        /// The whole message, which names the record, the field and the cause.
        message: String,
    },
    /// The DDS has errors. Holds all of the compiler's diagnostics.
    #[error("the DDS does not compile: {}", first_error(.0))]
    Compile(Vec<Diagnostic>),
    /// The sender's input could not be read to its end.
    #[error("the input broke off, and none of it was kept: {0}")]
    BrokenInput(#[source] io::Error),
    /// The database cannot be reached just now. The request may be repeated.
    #[error("the database is not available: {0}")]
    Unavailable(String),
    /// The node is at work on as many large requests as it may be. The request may be repeated.
    #[error("the service has reached its limit of {0} large requests at once; try again")]
    Busy(usize),
    /// The database has no room.
    #[error("the store's disk is full or cannot be written; nothing was stored: {0}")]
    Full(String),
    /// Stored data failed its check.
    #[error("stored data is damaged: {0}")]
    Damaged(String),
    /// The store cannot be used as it is set up, or failed in a way that has no other name.
    #[error("{0}")]
    Store(String),
    /// Writing the caller's output failed.
    #[error(transparent)]
    Io(#[from] io::Error),
}

fn first_error(diagnostics: &[Diagnostic]) -> String {
    let mut errors = diagnostics.iter().filter(|diagnostic| diagnostic.is_error());
    let first = errors.next().map(ToString::to_string).unwrap_or_default();
    match errors.count() {
        0 => first,
        more => format!("{first} (and {more} more)"),
    }
}

impl Error {
    /// The failure of a scratch file.
    pub fn scratch(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded | io::ErrorKind::FileTooLarge => {
                Self::Full(error.to_string())
            }
            _ => Self::Store(format!("cannot use a scratch file: {error}")),
        }
    }

    /// The refusal of input with more bytes than the limit.
    pub fn upload_limit(limit: u64) -> Self {
        Self::Limit(format!("the body is past the limit of {limit} bytes"))
    }

    /// Whether the same request may succeed later with nothing else changed.
    pub(crate) fn is_transient(&self) -> bool {
        matches!(self, Self::Unavailable(_) | Self::Busy(_) | Self::Full(_))
    }

    /// Wraps this error so that it can pass through a reader, a writer or a sink.
    pub(crate) fn into_io(self) -> io::Error {
        match self {
            Self::Io(error) => error,
            other => io::Error::other(other),
        }
    }

    /// Recovers an error that went through [`Error::into_io`], or a renderer's refusal.
    pub(crate) fn from_io(error: io::Error) -> Self {
        error.downcast().unwrap_or_else(|error| greenbar_render::Error::from(error).into())
    }
}

impl From<tokio::task::JoinError> for Error {
    fn from(error: tokio::task::JoinError) -> Self {
        Self::Store(format!("a worker thread failed: {error}"))
    }
}

impl From<greenbar_engine::Error> for Error {
    fn from(error: greenbar_engine::Error) -> Self {
        use greenbar_engine::Error::{Input, Limit, Output, State};
        let refusal = error.message();
        let message = refusal.for_command_line();
        match error {
            Limit(_) => Self::Limit(message),
            Output(error) => Self::from_io(error),
            Input(error) if error.kind() == io::ErrorKind::StorageFull => Self::scratch(error),
            State(_) => Self::Damaged(message),
            _ => match refusal.place() {
                Some(place) => Self::Record { number: place.record, field: place.field.clone(), message },
                None => Self::Refused(message),
            },
        }
    }
}

impl From<greenbar_render::Error> for Error {
    fn from(error: greenbar_render::Error) -> Self {
        match error {
            greenbar_render::Error::Io(error) => Self::Io(error),
            greenbar_render::Error::TooLarge(message) => Self::Limit(message),
            refusal => Self::Refused(refusal.to_string()),
        }
    }
}

impl From<std::convert::Infallible> for Error {
    fn from(never: std::convert::Infallible) -> Self {
        match never {}
    }
}
