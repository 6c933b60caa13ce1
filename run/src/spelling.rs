//! How the fronts write the name of an option.

use greenbar_message::{Message, OptionName};

/// A way to write options in messages.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Spelling {
    /// As a flag of the command, such as `--record-length`.
    Flag,
    /// As a parameter of a route or of the library: the name between backticks.
    Parameter,
}

impl Spelling {
    /// The option, written in this way.
    pub fn option(self, name: &OptionName) -> String {
        match self {
            // The command looks in folders where the service looks in libraries, and its flag has a shorter name.
            Spelling::Flag if *name == OptionName::LIBRARIES => "--lib".to_owned(),
            Spelling::Flag => format!("--{}", name.as_str().replace('_', "-")),
            Spelling::Parameter => format!("`{}`", name.as_str()),
        }
    }

    /// The message's text, with its options written in this way.
    pub fn text(self, message: &Message) -> String {
        message.worded(|name| self.option(name))
    }
}
