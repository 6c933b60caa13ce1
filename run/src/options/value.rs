//! How the text of an option is read into each type that options have.

use std::ffi::OsStr;
use std::fmt::Display;
use std::num::NonZeroU64;
use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::str::FromStr;

use greenbar_ccsid::Encoding;
use greenbar_dds::Attributes;
use greenbar_input::{FormKind, InputForm, TextOrder, in_words};
use greenbar_render::{Format, Paper, PdfEngine, Stationery};
use greenbar_rows::{DateOrder, DecimalMark, Delimiter, StringDelimiter, StringEscape};

use super::{JobTime, OptionShape};

/// The type of a field of [`RunOptions`](super::RunOptions). Its default means that the option was not given.
pub(super) trait OptionType {
    const SHAPE: OptionShape;

    /// Takes in one value that was typed, or says what is wrong with it.
    fn read(&mut self, value: &OsStr) -> Result<(), String>;

    /// The values that help lists.
    fn choices() -> String {
        String::new()
    }
}

/// The value of an option that is given at most once. The option's type is an `Option` of it.
trait SingleValue: Sized {
    const SHAPE: OptionShape = OptionShape::Text;

    fn parse(value: &OsStr) -> Result<Self, String>;

    fn choices() -> String {
        String::new()
    }
}

impl<T: SingleValue> OptionType for Option<T> {
    const SHAPE: OptionShape = T::SHAPE;

    fn read(&mut self, value: &OsStr) -> Result<(), String> {
        *self = Some(T::parse(value)?);
        Ok(())
    }

    fn choices() -> String {
        T::choices()
    }
}

impl OptionType for bool {
    const SHAPE: OptionShape = OptionShape::Switch;

    fn read(&mut self, value: &OsStr) -> Result<(), String> {
        *self = parsed(value).map_err(|_| format!("it is true or false, not {value:?}"))?;
        Ok(())
    }
}

impl OptionType for Vec<String> {
    const SHAPE: OptionShape = OptionShape::Names;

    fn read(&mut self, value: &OsStr) -> Result<(), String> {
        // Blanks part names too, as they do in CL.
        let names = text(value)?.split([',', ' ']).filter(|name| !name.is_empty());
        self.extend(names.map(str::to_owned));
        Ok(())
    }
}

impl OptionType for Attributes {
    const SHAPE: OptionShape = OptionShape::Attributes;

    fn read(&mut self, value: &OsStr) -> Result<(), String> {
        self.apply(&parsed(value)?);
        Ok(())
    }
}

/// Makes single values of types that read themselves with `FromStr`.
macro_rules! read_by_from_str {
    ($($type:ty),+) => {$(
        impl SingleValue for $type {
            fn parse(value: &OsStr) -> Result<Self, String> {
                parsed(value)
            }
        }
    )+};
}

read_by_from_str!(String, JobTime, Encoding, TextOrder, Paper, Stationery, PdfEngine);
read_by_from_str!(DecimalMark, DateOrder, Delimiter, StringDelimiter, StringEscape);

/// Makes single values of whole numbers.
macro_rules! read_as_number {
    ($($type:ty: from $minimum:literal, $size:expr);+) => {$(
        impl SingleValue for $type {
            const SHAPE: OptionShape = OptionShape::Number { minimum: $minimum, size: $size };

            fn parse(value: &OsStr) -> Result<Self, String> {
                parsed(value).map_err(|_| number_refusal(value, <$type>::MAX.to_string()))
            }
        }
    )+};
}

read_as_number!(u16: from 0, Some("int32"); usize: from 1, None; NonZeroU64: from 1, Some("int64"));

impl SingleValue for Format {
    fn parse(value: &OsStr) -> Result<Self, String> {
        parsed(value)
    }

    fn choices() -> String {
        in_words(Format::ALL.iter().map(|format| format.name()), "or")
    }
}

impl SingleValue for InputForm {
    fn parse(value: &OsStr) -> Result<Self, String> {
        parsed(value)
    }

    fn choices() -> String {
        format!(
            "{} for records or rows; {} for record buffers; {} for laid-out output",
            InputForm::names_of(&[FormKind::Objects, FormKind::Table]),
            InputForm::names_of(&[FormKind::Buffers]),
            InputForm::names_of(&[FormKind::LaidOut]),
        )
    }
}

impl SingleValue for RangeInclusive<u64> {
    fn parse(value: &OsStr) -> Result<Self, String> {
        greenbar_page::page_numbers(text(value)?)
    }
}

impl SingleValue for PathBuf {
    const SHAPE: OptionShape = OptionShape::File;

    fn parse(value: &OsStr) -> Result<Self, String> {
        if value.is_empty() { Err("it needs the name of a file".to_owned()) } else { Ok(value.into()) }
    }
}

fn number_refusal(value: &OsStr, maximum: String) -> String {
    let digits = value.as_encoded_bytes();
    let is_too_large = digits.iter().all(u8::is_ascii_digit) && digits.iter().any(|digit| *digit != b'0');
    if is_too_large {
        return format!("{value:?} is more than {maximum}");
    }
    format!("it is a whole number from 1, not {value:?}")
}

fn text(value: &OsStr) -> Result<&str, String> {
    value.to_str().ok_or_else(|| format!("{value:?} is not UTF-8"))
}

fn parsed<T: FromStr<Err: Display>>(value: &OsStr) -> Result<T, String> {
    text(value)?.parse().map_err(|error: T::Err| error.to_string())
}
