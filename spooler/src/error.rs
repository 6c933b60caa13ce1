//! What can go wrong in the spooler.

use std::io;

use greenbar_dds::Diagnostic;
use greenbar_message::Message;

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
    /// A run refuses its input or its options. The message may have a place, and an option that settles it.
    #[error("{0}")]
    RunRefused(Message),
    /// A run passes a limit. The message may have a place, and an option that settles it.
    #[error("{0}")]
    RunPastLimit(Message),
    /// The DDS has errors. Holds all of the compiler's diagnostics.
    #[error("the DDS does not compile: {}", first_error(.0))]
    Compile(Vec<Diagnostic>),
    /// The sender's input could not be read to its end.
    #[error("the input broke off, and none of it was kept: {0}")]
    BrokenInput(#[source] io::Error),
    /// The database cannot be reached just now. The request may be repeated.
    #[error("the database is not available: {0}")]
    Unavailable(String),
    /// Other work has the memory that this needs, or the system gave none. The request may be repeated.
    #[error("the service is short of memory just now; try again")]
    ShortOfMemory,
    /// The service gave up the work through no fault of the request, which may be repeated.
    #[error("{0}")]
    GivenUp(String),
    /// The database has no room.
    #[error("the store's disk is full or cannot be written; nothing was stored: {0}")]
    Full(String),
    /// Stored data failed its check.
    #[error("stored data is damaged: {0}")]
    Damaged(String),
    /// A newer Greenbar stored something that this one cannot read. It must be left as it is.
    #[error("{0}")]
    Newer(String),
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
        matches!(self, Self::Unavailable(_) | Self::ShortOfMemory | Self::Full(_) | Self::GivenUp(_))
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
        greenbar_run::Error::of_sink(error).into()
    }
}

impl From<tokio::task::JoinError> for Error {
    fn from(error: tokio::task::JoinError) -> Self {
        Self::Store(format!("a worker thread failed: {error}"))
    }
}

impl From<greenbar_run::Error> for Error {
    fn from(error: greenbar_run::Error) -> Self {
        use greenbar_run::Error::{Damaged, Input, Limit, Newer, Output, Refused, Usage};
        match error {
            Usage(message) | Refused(message) => Self::RunRefused(message),
            Limit(message) => Self::RunPastLimit(message),
            Newer(message) => Self::Newer(message.to_string()),
            Damaged(message) => Self::Damaged(message.to_string()),
            // Rows wait in a scratch file for their second reading, so reading them can fill a disk.
            Input(error) if error.kind() == io::ErrorKind::StorageFull => Self::scratch(error),
            Input(_) => Self::Refused(error.to_string()),
            Output(error) if error.kind() == io::ErrorKind::OutOfMemory => Self::ShortOfMemory,
            Output(error) => error.downcast().unwrap_or_else(Self::Io),
        }
    }
}

impl From<greenbar_render::Error> for Error {
    fn from(error: greenbar_render::Error) -> Self {
        greenbar_run::Error::from(error).into()
    }
}

impl From<std::convert::Infallible> for Error {
    fn from(never: std::convert::Infallible) -> Self {
        match never {}
    }
}
