//! A field's compiled editing.

use crate::code::PunctuationCode;
use crate::date::DatePattern;
use crate::decimal::{push_digits, push_repeated, without_leading_zeros};
use crate::mask::Mask;
use crate::{Decimal, EditDescription, EditError, Protection};

/// Which characters edit codes use for the point and between groups of digits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum DecimalFormat {
    /// `1,750.25` and `.25`.
    #[default]
    Blank,
    /// `1.750,25` and `,25`.
    I,
    /// `1.750,25` and `0,25`.
    J,
}

impl DecimalFormat {
    pub(crate) fn point(self) -> char {
        if self == DecimalFormat::Blank { '.' } else { ',' }
    }

    pub(crate) fn group_separator(self) -> char {
        if self == DecimalFormat::Blank { ',' } else { '.' }
    }
}

/// The job's settings that editing reads when it prints. None of them changes a width.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Punctuation {
    /// For the sixteen punctuation codes.
    pub decimal_format: DecimalFormat,
    /// For codes W and Y.
    pub date_separator: char,
}

impl Default for Punctuation {
    fn default() -> Punctuation {
        Punctuation { decimal_format: DecimalFormat::Blank, date_separator: '/' }
    }
}

/// How one zoned field, DATE, TIME or PAGNBR prints.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Editing(EditingKind);

#[derive(Clone, Debug, PartialEq, Eq)]
enum EditingKind {
    Unedited { length: u8 },
    ZeroSuppressed { length: u8 },
    Code(PunctuationCode),
    Date(DatePattern),
    Mask(Box<Mask>),
}

impl Editing {
    /// No editing: all digits, with a minus sign in the zone of the last one.
    pub fn unedited(length: u8) -> Editing {
        Editing(EditingKind::Unedited { length })
    }

    /// A built-in edit code, for a field of `length` digits of which `decimals` follow the point.
    pub fn code(length: u8, decimals: u8, code: char, protection: Protection) -> Result<Editing, EditError> {
        let kind = match code {
            'W'..='Z' if protection != Protection::None => return Err(EditError::NoProtection(code)),
            'W' | 'Y' => EditingKind::Date(DatePattern::of(code, length)?),
            'X' => EditingKind::Unedited { length },
            'Z' => EditingKind::ZeroSuppressed { length },
            _ => EditingKind::Code(
                PunctuationCode::new(length, decimals, code, protection).ok_or(EditError::UnknownCode(code))?,
            ),
        };
        Ok(Editing(kind))
    }

    /// Code Y on a DATE in Julian order, of 5 or 7 digits: the year, a separator and the day.
    pub fn julian_date(length: u8) -> Result<Editing, EditError> {
        Editing::code(length, 0, 'W', Protection::None)
    }

    /// An edit word, with its apostrophes undoubled. `currency` is the system's currency symbol.
    pub fn word(length: u8, word: &str, currency: char) -> Result<Editing, EditError> {
        Ok(Editing(EditingKind::Mask(Box::new(crate::word::compile(length, word, currency)?))))
    }

    /// A user-defined edit code, 5 to 9.
    pub fn described(length: u8, decimals: u8, description: &EditDescription) -> Result<Editing, EditError> {
        Ok(Editing(EditingKind::Mask(Box::new(description.fit(length, decimals)?))))
    }

    /// The number of characters that every value prints as.
    pub fn width(&self) -> usize {
        match &self.0 {
            EditingKind::Unedited { length } | EditingKind::ZeroSuppressed { length } => usize::from(*length),
            EditingKind::Code(code) => code.width(),
            EditingKind::Date(pattern) => pattern.width(),
            EditingKind::Mask(mask) => mask.width(),
        }
    }

    /// Whether this is code W or Y.
    pub fn is_date_code(&self) -> bool {
        matches!(self.0, EditingKind::Date(_))
    }

    /// Appends the edited text of a value, which has the length and decimals that this was compiled for.
    #[inline]
    pub fn write(&self, value: &Decimal, punctuation: Punctuation, out: &mut String) {
        match &self.0 {
            EditingKind::Unedited { .. } => write_zoned(value, out),
            EditingKind::ZeroSuppressed { .. } => {
                let significant = without_leading_zeros(value.digits());
                push_repeated(out, ' ', value.digits().len() - significant.len());
                push_digits(out, significant);
            }
            EditingKind::Code(code) => code.write(value, punctuation.decimal_format, out),
            EditingKind::Date(pattern) => pattern.write(value, punctuation.date_separator, out),
            EditingKind::Mask(mask) => mask.write(value, out),
        }
    }
}

fn write_zoned(value: &Decimal, out: &mut String) {
    /// What the bytes X'D0' to X'D9', the digits with a minus zone, print as.
    const OVERPUNCHED: &[u8; 10] = b"}JKLMNOPQR";
    match value.digits().split_last() {
        Some((last, rest)) if value.is_negative() => {
            push_digits(out, rest);
            out.push(char::from(OVERPUNCHED[usize::from(last - b'0')]));
        }
        _ => push_digits(out, value.digits()),
    }
}
