//! Why a run stops.

use std::io;

use greenbar_message::{Code, Message};

/// Why a run made no document, or no whole one. This is the one error that a front has to understand.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// The options do not suit one another or the task.
    #[error("{0}")]
    Usage(Message),
    /// The input, the value of an option, or a file that an option names is wrong.
    #[error("{0}")]
    Refused(Message),
    /// Something is past a limit, which the message names.
    #[error("{0}")]
    Limit(Message),
    /// The saved state of an open file cannot be used.
    #[error("{0}")]
    Damaged(Message),
    /// A newer Greenbar saved the state of an open file.
    #[error("{0}")]
    Newer(Message),
    /// The input could not be read.
    #[error("cannot read the input: {0}")]
    Input(#[source] io::Error),
    /// The output failed, or the sink refused a page for a reason of the front's own.
    #[error(transparent)]
    Output(io::Error),
}

impl Error {
    /// The failure of a sink. A renderer's refusal can pass through a sink only inside an `io::Error`, and is taken
    /// out of it here.
    pub fn of_sink(error: io::Error) -> Error {
        greenbar_render::Error::from(error).into()
    }
}

impl From<greenbar_input::Error> for Error {
    fn from(error: greenbar_input::Error) -> Error {
        use greenbar_input::Error::{Input, Limit, NewerState, Output, Record, Refused, State};
        match error {
            Record { .. } | Refused(_) => Error::Refused(error.message()),
            Limit(message) => Error::Limit(message),
            State(_) => Error::Damaged(error.message()),
            NewerState(_) => Error::Newer(error.message()),
            Input(error) => Error::Input(error),
            Output(error) => Error::of_sink(error),
        }
    }
}

impl From<greenbar_render::Error> for Error {
    fn from(error: greenbar_render::Error) -> Error {
        match error.into_message() {
            Ok(message) if message.code() == Code::Limit => Error::Limit(message),
            Ok(message) => Error::Refused(message),
            Err(error) => Error::Output(error),
        }
    }
}
