//! The kinds of run.

use greenbar_message::OptionName;

use crate::TypedOptions;

/// What a run does with its input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Task {
    /// Runs a record stream through a printer file.
    Print,
    /// Makes a report of plain rows through a printer file.
    Report,
    /// Lists the records of a physical or logical file, with no printer file.
    List,
    /// Makes pages of output that is already laid out.
    Convert,
}

impl Task {
    /// The task that options ask for, where the user names none. The command has a subcommand for that, and the service
    /// and the library have not.
    pub fn implied(has_printer_file: bool, options: &TypedOptions) -> Task {
        let takes_rows = [OptionName::PLAN, OptionName::LAYOUT, OptionName::VIEW].iter().any(|name| options.has(name));
        match (has_printer_file, takes_rows) {
            (true, false) => Task::Print,
            (true, true) => Task::Report,
            (false, true) => Task::List,
            (false, false) => Task::Convert,
        }
    }
}
