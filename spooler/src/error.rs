//! What can go wrong in the spooler.

use std::io;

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
    /// The database cannot be reached just now. The request may be repeated.
    #[error("the database is not available: {0}")]
    Unavailable(String),
    /// The database has no room.
    #[error("the store's disk is full or cannot be written; nothing was stored: {0}")]
    Full(String),
    /// Stored data failed its check.
    #[error("stored data is damaged: {0}")]
    Damaged(String),
    /// The store cannot be used as it is set up, or failed in a way that has no other name.
    #[error("{0}")]
    Store(String),
    /// Reading the caller's input or writing the caller's output failed.
    #[error(transparent)]
    Io(#[from] io::Error),
}

impl Error {
    /// Wraps this error so that it can pass through a reader, a writer or a sink.
    pub(crate) fn into_io(self) -> io::Error {
        match self {
            Self::Io(error) => error,
            other => io::Error::other(other),
        }
    }

    /// Recovers an error that went through [`Error::into_io`].
    pub(crate) fn from_io(error: io::Error) -> Self {
        error.downcast().unwrap_or_else(Self::Io)
    }
}

impl From<tokio::task::JoinError> for Error {
    fn from(error: tokio::task::JoinError) -> Self {
        Self::Store(format!("a worker thread failed: {error}"))
    }
}
