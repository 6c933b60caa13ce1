//! The values of one write, checked against their fields.

mod moment;
mod text;

use std::borrow::Cow;

use greenbar_dds::{DataType, FieldDefinition, Indicators, Precision};
use greenbar_edit::{Decimal, DecimalError};
use greenbar_input::{Error, WarningTopic, Warnings, quoted};
use greenbar_message::{Code, Message, Place};

use crate::prepared::{FieldSlot, PreparedFormat, ValueRules};

/// The indicator that a text names by its number.
#[inline]
pub fn indicator(digits: &str) -> Option<u8> {
    digits.parse().ok().filter(|number| (1..=Indicators::LAST).contains(number))
}

/// A range of bytes in a record's `text`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TextRange {
    start: u32,
    end: u32,
}

/// What one field of a record holds.
#[derive(Clone, Copy, Debug)]
pub(crate) enum FieldValue {
    /// Nothing was given: it is blank or zero.
    Absent,
    /// A null or an empty value was given: it is blank or zero.
    Empty,
    /// Characters without trailing blanks. `plain` says that all are printable ASCII.
    Text {
        text: TextRange,
        plain: bool,
        /// It was read from EBCDIC, so any right-to-left text in it is in the order in which it prints.
        is_ebcdic: bool,
    },
    Number(Decimal),
    Float(f64),
    /// A date, a time or a timestamp.
    Moment {
        printed: TextRange,
        iso: TextRange,
    },
}

/// One write: a record format, its values and its indicators. It is reused, so that a write allocates nothing.
#[derive(Clone, Debug, Default)]
pub struct Record {
    /// The record's place in the input, for messages.
    pub(crate) number: u64,
    /// The index of its format.
    pub(crate) format: usize,
    /// The indicators that are on.
    pub indicators: Indicators,
    /// A value for each slot of the format.
    values: Vec<FieldValue>,
    text: String,
}

impl Record {
    /// Makes this a record of a format, with no values and no indicators.
    #[inline]
    pub fn reset(&mut self, number: u64, format: &PreparedFormat<'_>) {
        self.number = number;
        self.format = format.index;
        self.indicators = Indicators::NONE;
        self.values.clear();
        self.values.resize_with(format.slots.len(), || FieldValue::Absent);
        self.text.clear();
    }

    #[inline]
    pub(crate) fn value(&self, slot: usize) -> &FieldValue {
        &self.values[slot]
    }

    #[inline]
    pub(crate) fn str(&self, piece: TextRange) -> &str {
        &self.text[piece.start as usize..piece.end as usize]
    }

    #[inline]
    pub(crate) fn is_given(&self, slot: usize) -> bool {
        !matches!(self.values[slot], FieldValue::Absent)
    }

    /// A value without its editing, in the form that [`Record::set`] reads back.
    pub(crate) fn unedited(&self, slot: &FieldSlot<'_>) -> Cow<'_, str> {
        match (&self.values[slot.index], slot.definition.data_type) {
            (FieldValue::Text { text, .. } | FieldValue::Moment { iso: text, .. }, _) => self.str(*text).into(),
            (FieldValue::Number(number), _) => number.to_string().into(),
            (FieldValue::Float(float), DataType::Float(Precision::Single)) => (*float as f32).to_string().into(),
            (FieldValue::Float(float), _) => float.to_string().into(),
            (_, DataType::Float(_)) => "0".into(),
            (_, DataType::Zoned) => slot.zero().to_string().into(),
            _ => "".into(),
        }
    }

    /// Gives a field its value: text as it is, a number as a plain decimal, a date or time as ISO 8601 or in the
    /// field's own format. Blanks alone are blank or zero.
    #[inline]
    pub(crate) fn set(
        &mut self,
        slot: &FieldSlot<'_>,
        given: &str,
        value_rules: &ValueRules,
        warnings: &mut Warnings,
    ) -> Result<(), Error> {
        self.values[slot.index] = match slot.definition.data_type {
            DataType::Zoned | DataType::Packed | DataType::Binary => {
                return self.set_decimal(slot, given.trim_ascii(), warnings);
            }
            DataType::Float(precision) => self.float(slot, precision, given.trim())?,
            DataType::Date(..) | DataType::Time(..) | DataType::Timestamp => {
                self.moment(slot, given.trim(), value_rules, warnings)?
            }
            _ => return self.set_characters(slot, given, value_rules, warnings),
        };
        Ok(())
    }

    /// Says whether the text that a field was just given came from EBCDIC, where the run's encoding does not say so.
    pub fn set_ebcdic(&mut self, slot: &FieldSlot<'_>, was_ebcdic: bool) {
        if let FieldValue::Text { is_ebcdic, .. } = &mut self.values[slot.index] {
            *is_ebcdic = was_ebcdic;
        }
    }

    #[inline]
    fn set_decimal(&mut self, slot: &FieldSlot<'_>, given: &str, warnings: &mut Warnings) -> Result<(), Error> {
        // The number is read in place, since a decimal is large and this runs for every numeric field.
        let value = &mut self.values[slot.index];
        *value = if given.is_empty() { FieldValue::Empty } else { FieldValue::Number(slot.zero()) };
        let FieldValue::Number(number) = value else { return Ok(()) };
        let FieldDefinition { length, decimals, .. } = slot.definition;
        match number.read(given) {
            Ok(false) => Ok(()),
            Ok(true) => {
                self.warn(WarningTopic::Rounded, slot, warnings, || {
                    format!(
                        "{} was rounded to {}, as the field has {decimals} decimals",
                        quoted(given),
                        self.unedited(slot)
                    )
                });
                Ok(())
            }
            Err(DecimalError::NotANumber) => {
                Err(self.refuse(slot, format!("{} is not a number such as -1234.5", quoted(given))))
            }
            Err(DecimalError::TooLarge) => {
                let whole = length - decimals;
                Err(self.refuse(slot, format!("{} has too many whole digits: the field holds {whole}", quoted(given))))
            }
        }
    }

    #[inline(never)]
    fn float(&self, slot: &FieldSlot<'_>, precision: Precision, given: &str) -> Result<FieldValue, Error> {
        let parsed = match precision {
            _ if given.is_empty() => return Ok(FieldValue::Empty),
            Precision::Single => given.parse::<f32>().map(f64::from),
            Precision::Double => given.parse(),
        };
        let float = parsed.ok().filter(|float| float.is_finite());
        float.map(FieldValue::Float).ok_or_else(|| {
            self.refuse(slot, format!("{} is not a number that this floating-point field can hold", quoted(given)))
        })
    }

    #[inline]
    fn push(&mut self, text: &str) -> TextRange {
        let start = self.text.len() as u32;
        self.text.push_str(text);
        TextRange { start, end: self.text.len() as u32 }
    }

    /// The refusal of this record, for one of its values.
    #[cold]
    pub(crate) fn refuse(&self, slot: &FieldSlot<'_>, cause: String) -> Error {
        self.refuse_with(slot, Message::new(Code::InvalidInput, cause))
    }

    #[cold]
    fn refuse_with(&self, slot: &FieldSlot<'_>, cause: Message) -> Error {
        Error::in_record(self.number, Some(&slot.name), cause)
    }

    /// Warns once for a field, however many records give cause.
    #[cold]
    fn warn(&self, topic: WarningTopic, slot: &FieldSlot<'_>, warnings: &mut Warnings, what: impl FnOnce() -> String) {
        warnings.once(topic, slot.source_line, || {
            let place = Place { record: self.number, field: Some(slot.name.to_string()) };
            (place, format!("record {}, field {}: {}", self.number, slot.name, what()))
        });
    }
}
