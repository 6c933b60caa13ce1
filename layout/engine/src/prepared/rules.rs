//! The run's rules for taking in values.

use greenbar_dds::{Attributes, DateFormat};

/// The run's rules for taking in values.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ValueRules {
    pub truncate: bool,
    /// What prints for a control character; `None` for RPLUNPRT(*NO).
    pub replacement: Option<char>,
    pub date_style: DateStyle,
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
