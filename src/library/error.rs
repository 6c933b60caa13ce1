//! The library's error.

use std::io;

use greenbar_run::Spelling;

/// Why nothing, or not everything, was printed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The DDS has errors. The text shows each under its source line.
    #[error("{0}")]
    Compile(String),
    /// A record or a setting is refused, or passes a limit. The text says where, and what to do.
    #[error("{0}")]
    Refused(String),
    /// Reading or writing failed.
    #[error(transparent)]
    Io(#[from] io::Error),
}

/// An [`Error`] on its way out. The conversions from the private crates' errors are on this type, so that they are no
/// part of the public interface.
pub(super) struct Stopped(pub(super) Error);

impl From<Error> for Stopped {
    fn from(error: Error) -> Stopped {
        Stopped(error)
    }
}

impl From<greenbar_run::Error> for Stopped {
    fn from(error: greenbar_run::Error) -> Stopped {
        use greenbar_run::Error::{Damaged, Input, Limit, Newer, Output, Refused, Usage};
        Stopped(match error {
            Input(error) | Output(error) => Error::Io(error),
            Usage(message) | Refused(message) | Limit(message) | Damaged(message) | Newer(message) => {
                Error::Refused(Spelling::Parameter.text(&message))
            }
        })
    }
}
