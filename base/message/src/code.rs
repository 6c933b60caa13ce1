//! The kinds of message.

/// Declares [`Code`] together with the name of each variant, so that no variant can lack one.
macro_rules! codes {
    ($($(#[doc = $doc:literal])+ $variant:ident = $name:literal,)+) => {
        /// What kind of thing a message says. Programs can act on it, where the text is for people.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Code {
            $($(#[doc = $doc])+ $variant,)+
        }

        impl Code {
            /// Every code.
            pub const ALL: &[Code] = &[$(Code::$variant),+];

            /// The name by which the code is stored and sent. It never changes.
            pub fn name(self) -> &'static str {
                match self {
                    $(Code::$variant => $name,)+
                }
            }
        }
    };
}

codes! {
    /// An option has a value that it cannot take, or does not suit the other options.
    InvalidOption = "invalid_option",
    /// The input cannot be read, or a value in it does not suit its field.
    InvalidInput = "invalid_input",
    /// DDS or a report plan has a fault.
    InvalidDefinition = "invalid_definition",
    /// The input can be read in more than one way, and an option must choose.
    Ambiguous = "ambiguous",
    /// Greenbar chose how to read the input, and may have chosen wrongly.
    Guessed = "guessed",
    /// Something is past a limit.
    Limit = "limit",
    /// A file, field, picture or font that is named cannot be found or used.
    Missing = "missing",
    /// An option, attribute or keyword was given and changes nothing.
    NoEffect = "no_effect",
    /// Something printed, but not as it was given: it was rounded, cut, moved or replaced.
    Changed = "changed",
    /// Something that was given does not appear in the output.
    LeftOut = "left_out",
    /// There was nothing to print.
    Empty = "empty",
    /// A message of no other kind, such as a warning that was stored before messages had codes.
    Other = "other",
}

impl Code {
    /// The code that has this name.
    pub fn named(name: &str) -> Option<Code> {
        Code::ALL.iter().copied().find(|code| code.name() == name)
    }
}
