//! Why a job stops.

use std::io;

use greenbar_page::limits::{FILE_PAGES, PAGE_ITEMS, PAGE_TEXT_BYTES};

use crate::limits::{JSON_DEPTH, RECORD_BYTES, SPACED_PAGES, TABLE_COLUMNS};

/// Why input cannot be made into pages.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// One record is refused.
    #[error("record {number}{}: {cause}", field.as_ref().map(|field| format!(", field {field}")).unwrap_or_default())]
    Record {
        /// The record's place in the input, from 1.
        number: u64,
        /// The field at fault, if it is one field.
        field: Option<String>,
        /// What is wrong, and what to do.
        cause: String,
    },
    /// The input or an option is refused as a whole.
    #[error("{0}")]
    Refused(String),
    /// The input passes a limit, which the message names.
    #[error("{0}")]
    Limit(String),
    /// The input could not be read.
    #[error("cannot read the input: {0}")]
    Input(#[source] io::Error),
    /// The sink did not take a page.
    #[error("{0}")]
    Output(#[source] io::Error),
    /// The saved state of an open file cannot be used.
    #[error("the open file cannot be continued: {0}")]
    State(String),
}

impl Error {
    pub(crate) fn refused(message: impl Into<String>) -> Error {
        Error::Refused(message.into())
    }

    /// A fault of a whole record.
    pub(crate) fn record(number: u64, cause: impl Into<String>) -> Error {
        Error::Record { number, field: None, cause: cause.into() }
    }

    /// A fault of one field of a record.
    pub(crate) fn field(number: u64, field: &str, cause: impl Into<String>) -> Error {
        Error::Record { number, field: Some(field.to_owned()), cause: cause.into() }
    }

    /// The fault of a record that came from a table, where it is a `unit` such as a row.
    pub(crate) fn in_table(self, unit: &str) -> Error {
        match self {
            Error::Record { .. } if unit != "record" => Error::Refused(self.to_string().replacen("record", unit, 1)),
            other => other,
        }
    }

    /// A failed read. Bytes that are not text in their encoding are the input's fault, not the reader's.
    pub(crate) fn reading(error: io::Error) -> Error {
        match error.get_ref().and_then(|inner| inner.downcast_ref::<greenbar_ccsid::Error>()) {
            Some(malformed) => Error::Refused(malformed.message().for_command_line()),
            None => Error::Input(error),
        }
    }

    /// JSON's nesting, in a `unit` such as a row.
    pub(crate) fn too_deep(unit: &str, number: u64) -> Error {
        Error::Limit(format!("{unit} {number} is nested past the limit of {JSON_DEPTH} levels"))
    }

    /// `hint` is empty, or starts with its own punctuation.
    pub(crate) fn long_row(number: u64, hint: &str) -> Error {
        Error::Limit(format!("row {number} is longer than the limit of {RECORD_BYTES} bytes{hint}"))
    }

    pub(crate) fn too_many_columns() -> Error {
        Error::Limit(format!("the data has more than the limit of {TABLE_COLUMNS} columns"))
    }

    pub(crate) fn overfull_page(number: u64) -> Error {
        Error::Limit(format!(
            "page {number} is past the limit of {PAGE_ITEMS} items or {} MiB of text on one page: \
             something must space or skip, or everything prints in the same place",
            PAGE_TEXT_BYTES >> 20
        ))
    }

    /// Refuses a small input that asks for a great many blank pages.
    pub(crate) fn check_spacing(page: u64, spaced_pages: u64) -> Result<(), Error> {
        if spaced_pages <= SPACED_PAGES + page.saturating_sub(spaced_pages) {
            return Ok(());
        }
        Err(Error::Limit(format!("by page {page} spacing alone has left pages blank past the limit of {SPACED_PAGES}")))
    }

    pub(crate) fn too_many_pages() -> Error {
        Error::Limit(format!("the output is past the limit of {FILE_PAGES} pages in one file: divide the input"))
    }
}

/// A piece of a user's text for a message: quoted, short, and with its control characters escaped.
pub(crate) fn quoted(text: &str) -> String {
    match text.char_indices().nth(40) {
        Some((end, _)) => format!("{:?}...", &text[..end]),
        None => format!("{text:?}"),
    }
}

/// The end of a message about an unknown name: the known name that is nearest to it.
pub(crate) fn suggestion<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let name: String = name.chars().take(64).collect::<String>().to_uppercase();
    let nearest = known.into_iter().min_by_key(|known| strsim::damerau_levenshtein(&name, known));
    nearest.map(|nearest| format!("; the nearest is {nearest}")).unwrap_or_default()
}
