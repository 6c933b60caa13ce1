//! What the user can say about a table, where guessing will not do.

use std::str::FromStr;
use std::sync::Arc;

use greenbar_dds::DatabaseFile;
use greenbar_input::{InputForm, StatedInput, Warnings};
use greenbar_message::{Code, Message, OptionName};
use serde::Deserialize;

/// How to read rows. Whatever is left out is recognised from the data, or asked for if it cannot be.
#[derive(Clone, Debug, Default)]
pub struct TableOptions {
    /// The physical file that lays out fixed-length records.
    pub layout: Option<Arc<DatabaseFile>>,
    /// A logical file that selects, maps and orders the rows.
    pub view: Option<Arc<DatabaseFile>>,
    /// What stands before the decimals in numbers that are written as text.
    pub decimal_mark: Option<DecimalMark>,
    /// The order of the parts in dates that are written in digits.
    pub date_order: Option<DateOrder>,
    /// The ASCII character between the cells of delimited text.
    pub delimiter: Option<Delimiter>,
    /// The name of the workbook's sheet.
    pub sheet: Option<String>,
    /// The row, from 1, that has the names of the columns.
    pub header_row: Option<u64>,
    /// Blanks at the start of a cell are part of its text.
    pub keep_blanks: bool,
}

impl TableOptions {
    /// Warns of each option that is set and means nothing to input of this form. `is_table` says that the input is read
    /// as a table, where JSON and buffers can also be read as a stream of records.
    pub fn warn_of_unused(&self, stated: StatedInput, form: InputForm, is_table: bool, warnings: &mut Warnings) {
        let of_some_forms = [
            (OptionName::RECORD_LENGTH, stated.record_length.is_some()),
            (OptionName::SHEET, self.sheet.is_some()),
            (OptionName::DELIMITER, self.delimiter.is_some()),
            (OptionName::HEADER_ROW, self.header_row.is_some()),
        ];
        let of_tables = [
            (OptionName::DECIMAL_MARK, self.decimal_mark.is_some()),
            (OptionName::DATE_ORDER, self.date_order.is_some()),
            (OptionName::KEEP_BLANKS, self.keep_blanks),
        ];
        let of_other_forms = of_some_forms.into_iter().filter(|(option, _)| !form.own_options().contains(option));
        let unused = of_other_forms.chain(of_tables.into_iter().filter(|_| !is_table));
        for (option, _) in unused.filter(|(_, is_set)| *is_set) {
            warnings.add(Message::about(Code::NoEffect, option).then(format!(" has no effect on {form} input")));
        }
    }
}

/// What stands before a number's decimals.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(try_from = "String")]
pub enum DecimalMark {
    /// `1,234.50`
    Point,
    /// `1.234,50`
    Comma,
}

/// The order of a date's parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(try_from = "String")]
pub enum DateOrder {
    /// Day, month, year.
    Dmy,
    /// Month, day, year.
    Mdy,
    /// Year, month, day.
    Ymd,
}

/// The character between cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(try_from = "String")]
pub struct Delimiter(pub(crate) u8);

impl FromStr for DecimalMark {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match text.trim().to_ascii_lowercase().as_str() {
            "point" | "period" | "dot" | "." => Ok(Self::Point),
            "comma" | "," => Ok(Self::Comma),
            _ => Err(format!("the decimal mark is point or comma, not {text:?}")),
        }
    }
}

impl FromStr for DateOrder {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match text.trim().trim_start_matches('*').to_ascii_lowercase().as_str() {
            "dmy" => Ok(Self::Dmy),
            "mdy" => Ok(Self::Mdy),
            "ymd" => Ok(Self::Ymd),
            _ => Err(format!("the date order is dmy, mdy or ymd, not {text:?}")),
        }
    }
}

impl FromStr for Delimiter {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match text.as_bytes() {
            b"tab" | b"\\t" => Ok(Self(b'\t')),
            &[byte] if !matches!(byte, b'"' | b'\r' | b'\n') => Ok(Self(byte)),
            _ => Err(format!("the delimiter is tab or one ASCII character other than a quote, not {text:?}")),
        }
    }
}

macro_rules! try_from_string {
    ($($name:ty),*) => {$(
        impl TryFrom<String> for $name {
            type Error = String;

            fn try_from(text: String) -> Result<Self, String> {
                text.parse()
            }
        }
    )*};
}

try_from_string!(DecimalMark, DateOrder, Delimiter);
