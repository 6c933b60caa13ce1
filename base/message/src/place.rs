//! Where in the input a message applies.

/// A record or a row of the input, and perhaps one field of it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Place {
    /// The number of the record or row, from 1, as the message's text counts it.
    pub record: u64,
    /// The field or column, if the message is about one.
    pub field: Option<String>,
}
