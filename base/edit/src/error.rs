//! Why an edit code, word or description does not suit a field.

/// Why editing cannot be compiled.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum EditError {
    /// The character is not a built-in edit code.
    #[error("{0} is not an edit code; the codes are 1-4, A-D, J-Q, W-Z and the user-defined 5-9")]
    UnknownCode(char),
    /// Asterisk fill or a currency symbol was given to a code that has no punctuation.
    #[error("edit code {0} takes no asterisk fill or currency symbol; only 1-4, A-D and J-Q do")]
    NoProtection(char),
    /// A date code has no pattern for the field's length.
    #[error("edit code {code} needs a field of {shortest} to 8 digits, and this one has {length}")]
    DateLength {
        /// `Y` or `W`.
        code: char,
        /// The fewest digits that the code takes.
        shortest: u8,
        /// The field's digits.
        length: u8,
    },
    /// The edit word has room for another number of digits.
    #[error("the edit word has {positions} digit positions, and the field has {length} digits")]
    DigitCount {
        /// Blanks and the stop character.
        positions: usize,
        /// The field's digits.
        length: u8,
    },
    /// A mask of the edit description is too short.
    #[error("the edit description's {mask} has {positions} digit positions, and the field needs {needed}")]
    ShortMask {
        /// `INTMASK` or `FRACMASK`.
        mask: &'static str,
        /// The digit positions that it has.
        positions: usize,
        /// The digits of that part of the field.
        needed: usize,
    },
}
