//! Why a command stops, and the exit status that says so.

use std::io;
use std::path::Path;
use std::process::ExitCode;

use greenbar_run::Spelling;

use crate::messages;

/// What ends a command early.
#[derive(Debug, thiserror::Error)]
pub enum Failure {
    /// The command line asks for something that makes no sense.
    #[error("{0}")]
    Usage(String),
    /// The input is refused, or the work failed.
    #[error("{0}")]
    Refused(String),
    /// The causes are already on standard error or in the output.
    #[error("see the messages above")]
    Reported,
    /// Whoever read standard output has seen enough.
    #[error("the output was closed")]
    ClosedPipe,
}

impl Failure {
    /// A file that cannot be read.
    pub fn reading(path: &Path, error: &io::Error) -> Failure {
        Failure::Refused(format!("cannot read {}: {error}", path.display()))
    }

    /// A file that cannot be written.
    pub fn writing(path: &Path, error: &io::Error) -> Failure {
        Failure::Refused(format!("cannot write {}: {error}", path.display()))
    }

    /// Says what went wrong, and gives the exit status.
    pub fn report(self) -> ExitCode {
        if let Failure::Usage(message) | Failure::Refused(message) = &self {
            messages::error(message);
        }
        match self {
            Failure::ClosedPipe => ExitCode::SUCCESS,
            Failure::Refused(_) | Failure::Reported => ExitCode::FAILURE,
            Failure::Usage(_) => ExitCode::from(2),
        }
    }
}

/// A failure of the output.
impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Failure {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Failure::ClosedPipe,
            _ if error.raw_os_error().is_some() => Failure::Refused(format!("cannot write the output: {error}")),
            _ => Failure::Refused(error.to_string()),
        }
    }
}

impl From<greenbar_run::Error> for Failure {
    fn from(error: greenbar_run::Error) -> Failure {
        use greenbar_run::Error::{Damaged, Input, Limit, Newer, Output, Refused, Usage};
        match error {
            Usage(message) => Failure::Usage(Spelling::Flag.text(&message)),
            Refused(message) | Limit(message) | Damaged(message) | Newer(message) => {
                Failure::Refused(Spelling::Flag.text(&message))
            }
            Input(_) => Failure::Refused(error.to_string()),
            Output(error) => error.into(),
        }
    }
}

impl From<greenbar_spooler::Error> for Failure {
    fn from(error: greenbar_spooler::Error) -> Failure {
        Failure::Refused(error.to_string())
    }
}
