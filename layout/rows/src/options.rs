//! What the user can say about a table, where guessing will not do.

use std::str::FromStr;
use std::sync::Arc;

use greenbar_dds::DatabaseFile;
use greenbar_input::{InputForm, StatedInput, Warnings};
use greenbar_message::{Code, Message, OptionName};
use serde::Deserialize;

use crate::{CellKind, Row, trimmed};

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
    /// The character between the cells of delimited text.
    pub delimiter: Option<Delimiter>,
    /// The character around text in delimited text.
    pub string_delimiter: Option<StringDelimiter>,
    /// What marks that character where it is part of the text.
    pub string_escape: Option<StringEscape>,
    /// The text of a cell that has no value. Between quotes it is only text.
    pub null_value: Option<String>,
    /// The name of the workbook's sheet.
    pub sheet: Option<String>,
    /// The row, from 1, that has the names of the columns.
    pub header_row: Option<u64>,
    /// No row names the columns. They are the fields of `layout`, or else of a record format, in order.
    pub no_header: bool,
    /// The names of the columns, for rows that have no header. Any rows up to `header_row` are then left out.
    pub columns: Vec<String>,
    /// Blanks at the start of a cell are part of its text.
    pub keep_blanks: bool,
}

impl TableOptions {
    /// Whether the user has said that no row names the columns.
    pub(crate) fn deny_header(&self) -> bool {
        self.no_header || !self.columns.is_empty()
    }

    /// Whether a cell is the text that stands for no value.
    #[inline]
    pub(crate) fn is_null(&self, text: &str) -> bool {
        self.null_value.as_ref().is_some_and(|null| trimmed(text, false) == null.trim())
    }

    /// Adds a cell of text to a row, without its padding.
    pub(crate) fn push_text(&self, text: &str, row: &mut Row) {
        row.push(CellKind::TEXT, if self.is_null(text) { "" } else { trimmed(text, self.keep_blanks) });
    }

    /// Warns of each option that is set and means nothing to input of this form. `is_table` says that the input is read
    /// as a table, where JSON and buffers can also be read as a stream of records.
    pub fn warn_of_unused(&self, stated: StatedInput, form: InputForm, is_table: bool, warnings: &mut Warnings) {
        let of_some_forms = [
            (OptionName::RECORD_LENGTH, stated.record_length.is_some()),
            (OptionName::SHEET, self.sheet.is_some()),
            (OptionName::DELIMITER, self.delimiter.is_some()),
            (OptionName::STRING_DELIMITER, self.string_delimiter.is_some()),
            (OptionName::STRING_ESCAPE, self.string_escape.is_some()),
            (OptionName::HEADER_ROW, self.header_row.is_some()),
            (OptionName::NO_HEADER, self.no_header),
            (OptionName::COLUMNS, !self.columns.is_empty()),
        ];
        let of_tables = [
            (OptionName::DECIMAL_MARK, self.decimal_mark.is_some()),
            // A record of JSON can have a date that is kept as a number.
            (OptionName::DATE_ORDER, self.date_order.is_some() && form != InputForm::Json),
            (OptionName::KEEP_BLANKS, self.keep_blanks),
        ];
        let of_other_forms = of_some_forms.into_iter().filter(|(option, _)| !form.own_options().contains(option));
        let has_cells = is_table && form != InputForm::Buffers;
        let of_cells = (OptionName::NULL_VALUE, self.null_value.is_some() && !has_cells);
        let unused = of_other_forms.chain(of_tables.into_iter().filter(|_| !is_table)).chain([of_cells]);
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
pub struct Delimiter(pub(crate) char);

/// The character around text, if there is one: CPYTOIMPF's STRDLM.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(try_from = "String")]
pub struct StringDelimiter(pub(crate) Option<char>);

/// What marks a string delimiter that is part of the text: CPYTOIMPF's STRESCCHR.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(try_from = "String")]
pub enum StringEscape {
    /// It is written twice.
    Double,
    /// Nothing does.
    None,
    /// This character stands before it, and before itself.
    Character(char),
}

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
        match special_value(text).as_str() {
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
        match (special_value(text).as_str(), one_character(text)) {
            ("tab" | "\\t", _) => Ok(Self('\t')),
            (_, Some(character)) if character != '"' => Ok(Self(character)),
            _ => Err(format!("the delimiter is tab or one character other than a quote, not {text:?}")),
        }
    }
}

impl FromStr for StringDelimiter {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match (special_value(text).as_str(), one_character(text)) {
            ("none", _) => Ok(Self(None)),
            ("quote" | "dblquote", _) => Ok(Self(Some('"'))),
            ("apostrophe", _) => Ok(Self(Some('\''))),
            (_, Some(character)) if !character.is_whitespace() => Ok(Self(Some(character))),
            _ => Err(format!("the string delimiter is quote, apostrophe, none or one character, not {text:?}")),
        }
    }
}

impl FromStr for StringEscape {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match (special_value(text).as_str(), one_character(text)) {
            ("none", _) => Ok(Self::None),
            ("double" | "strdlm", _) => Ok(Self::Double),
            ("backslash", _) => Ok(Self::Character('\\')),
            (_, Some(character)) if !character.is_whitespace() => Ok(Self::Character(character)),
            _ => Err(format!("the string escape is double, none, backslash or one character, not {text:?}")),
        }
    }
}

/// A word in lower case, and without the asterisk that it has in CL.
fn special_value(text: &str) -> String {
    text.trim().trim_start_matches('*').to_ascii_lowercase()
}

/// The character that a text is, if it is one that does not end a line.
fn one_character(text: &str) -> Option<char> {
    text.parse().ok().filter(|character| !matches!(character, '\r' | '\n'))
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

try_from_string!(DecimalMark, DateOrder, Delimiter, StringDelimiter, StringEscape);
