//! The run's rules for taking in values.

use greenbar_dds::{Attributes, DateFormat};
use greenbar_input::TextOrder;
use greenbar_rows::DateOrder;

/// The run's rules for taking in values.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ValueRules {
    pub truncate: bool,
    /// What prints for a control character; `None` for RPLUNPRT(*NO).
    pub replacement: Option<char>,
    pub date_style: DateStyle,
    /// The order of dates that are neither ISO 8601 nor in their field's own format.
    pub date_order: Option<DateOrder>,
    /// The order of right-to-left text that is not from EBCDIC.
    pub text_order: Option<TextOrder>,
    /// Text is from EBCDIC, unless its field has an encoding of its own.
    pub is_ebcdic: bool,
}

/// The job's way of writing dates and times.
#[derive(Clone, Copy, Debug)]
pub(crate) struct DateStyle {
    pub order: DateFormat,
    pub date_separator: char,
    pub time_separator: char,
}

impl DateStyle {
    pub fn of(attributes: &Attributes) -> DateStyle {
        DateStyle {
            order: attributes.date_format(),
            date_separator: attributes.date_separator(),
            time_separator: attributes.time_separator(),
        }
    }
}
