//! Reading a column as a type.

mod choice;

use greenbar_dds::FieldDefinition;
use greenbar_input::{Error, InputUnit, Warnings, composed, quoted};
use greenbar_message::{Code, Message, OptionName};
use jiff::civil::Date;

use crate::date::{ClockTime, SpelledDate};
use crate::{CellKind, DateOrder, DecimalMark, Row, ValueType, date, number};

/// Turns one column's cells into the plain spelling of a type.
#[derive(Clone, Debug)]
pub struct ColumnReader {
    /// The index of the column.
    pub column: usize,
    /// The type that it is read as.
    pub wanted: ValueType,
    name: String,
    unit: InputUnit,
    mark: DecimalMark,
    dates: DateReading,
    /// Some number in the column has six digits or more, so a shorter date or time has only lost its leading zeros.
    has_long_numbers: bool,
    /// The column's longest numbers are dates in YYYYMMDD, so a short one is not expected to have a two-digit year.
    has_whole_years: bool,
    /// The length of the text field that takes a workbook's cells as they are shown.
    shown_length: Option<usize>,
}

/// How the digits of a column's dates are read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum DateReading {
    /// In the order that the user gave.
    Given(DateOrder),
    /// In the order that the data shows.
    Found(DateOrder),
    /// As CYYMMDD.
    WithCenturyDigit,
}

impl ColumnReader {
    /// Makes it give a workbook's numbers and dates as they are shown, if the field that they go into is text.
    #[must_use]
    pub fn printing_in(self, field: &FieldDefinition) -> ColumnReader {
        ColumnReader { shown_length: (self.wanted == ValueType::Text).then_some(field.length), ..self }
    }

    /// Whether another reader gives the same values, so that one of the two will do.
    pub fn reads_as(&self, other: &ColumnReader) -> bool {
        self.column == other.column && self.wanted == other.wanted && self.shown_length == other.shown_length
    }

    /// Replaces `plain` with the column's value in a row.
    pub fn read(&self, row: &Row, plain: &mut String, warnings: &mut Warnings) -> Result<(), Error> {
        plain.clear();
        let text = row.text(self.column);
        let result = match row.kind(self.column) {
            kind @ (CellKind::Fault | CellKind::EncodingFault) => Err(kind.fault(text)),
            CellKind::Value(_) if text.trim_start().is_empty() => Ok(()),
            CellKind::Value(kind) => self.convert(kind, text, plain, warnings).map_err(|why| self.refusal(text, &why)),
        };
        if let Some(shown) = row.shown(self.column).filter(|_| self.wanted == ValueType::Text) {
            self.prefer_shown(shown, plain, warnings);
        }
        result.map_err(|reason| match self.unit {
            InputUnit::Record => Error::in_record(row.number, Some(&self.name), reason),
            InputUnit::Row => {
                let message = reason.prefixed(format!("row {}, column {}: ", row.number, self.name));
                Error::Refused(message).at(row.number, Some(&self.name))
            }
        })
    }

    fn convert(&self, kind: ValueType, text: &str, plain: &mut String, warnings: &mut Warnings) -> Result<(), String> {
        match (self.wanted, kind) {
            (ValueType::Text, ValueType::Truth) => plain.push_str(if text == "1" { "TRUE" } else { "FALSE" }),
            (ValueType::Text, ValueType::Timestamp) => {
                plain.push_str(&text.trim_end_matches(".000000").replace('T', " "))
            }
            (ValueType::Text, _) => plain.push_str(&composed(text)),
            (ValueType::Number, ValueType::Truth) => plain.push_str(text),
            (wanted, _) if wanted == kind => plain.push_str(text),
            (ValueType::Number, _) => match number::SpelledNumber::of(text).filter(|written| written.fits(self.mark)) {
                Some(written) => written.write(self.mark, plain),
                None => return Err(self.why_no_number(text)),
            },
            (ValueType::Time, _) if text == "-" => {}
            // A workbook holds 24:00 as one whole day, which is also its first date.
            (ValueType::Time, ValueType::Date) if text == "1900-01-01" => {
                self.write(Date::ZERO, ClockTime::END_OF_DAY, false, plain, warnings)
            }
            (ValueType::Time, _) => {
                let (time, zoned) = self.time(text).ok_or("is not a time, such as 14:30:00")?;
                self.write(Date::ZERO, time, zoned, plain, warnings);
            }
            (ValueType::Date | ValueType::Timestamp, _) if date::is_no_date(text) => {}
            (ValueType::Date | ValueType::Timestamp, _) => {
                let (written, day) = self.date(text).ok_or_else(|| why_no_date(text))?;
                self.write(day, written.time.unwrap_or_default(), written.zoned, plain, warnings);
            }
            (ValueType::Truth, _) => plain.push(match text.trim().to_lowercase().as_str() {
                "1" | "true" | "yes" | "y" | "x" | "on" | "*on" => '1',
                "0" | "false" | "no" | "n" | "off" | "*off" => '0',
                _ => return Err("is neither true nor false".to_owned()),
            }),
        }
        Ok(())
    }

    fn time(&self, text: &str) -> Option<(ClockTime, bool)> {
        match date::whole_digits(text) {
            Some("0") => Some((ClockTime::MIDNIGHT, false)),
            // Four digits alone could be hours and minutes, but not beside numbers that have seconds too.
            Some(digits) if self.has_long_numbers && digits.len() <= 6 => date::clock_time(&format!("{digits:0>6}")),
            _ => date::clock_time(text).or_else(|| SpelledDate::of(text).and_then(|it| Some((it.time?, it.zoned)))),
        }
    }

    fn date(&self, text: &str) -> Option<(SpelledDate, Date)> {
        let written = SpelledDate::expected(text)?;
        let digits = date::whole_digits(text.trim());
        let is_short = digits.is_some_and(|digits| digits.len() < date::FEWEST_DIGITS);
        let day = match self.dates {
            // This is 00010101 without its leading zeros.
            _ if self.has_whole_years && digits == Some("10101") => Some(date::LOWEST_DATE),
            DateReading::Found(_) if is_short && (self.has_whole_years || !self.has_long_numbers) => None,
            DateReading::Given(order) | DateReading::Found(order) => written.date(order),
            DateReading::WithCenturyDigit => digits.map_or(written.date(DateOrder::Ymd), date::with_century_digit),
        };
        Some((written, day?))
    }

    /// Replaces a value's plain spelling with the text that its workbook shows, where that is wanted.
    fn prefer_shown(&self, shown: &str, plain: &mut String, warnings: &mut Warnings) {
        let is_wanted = match self.shown_length {
            // An expression works on the plain spelling, but leading zeros are part of a code.
            None => shown.starts_with('0') && shown.trim_start_matches('0') == plain.trim_start_matches('0'),
            Some(length) if shown.chars().count() > length && plain.chars().count() <= length => {
                let words = "its format in the workbook is too long for the field, so the plain values print";
                warnings.warn(Code::Changed, format!("column {}: {words}", self.name));
                false
            }
            Some(_) => true,
        };
        if is_wanted {
            plain.replace_range(.., shown);
        }
    }

    /// The message for a cell that cannot be read, with any option that would let it be.
    fn refusal(&self, text: &str, why: &str) -> Message {
        let message = Message::new(Code::InvalidInput, format!("{} {why}", quoted(text)));
        let is_date = matches!(self.wanted, ValueType::Date | ValueType::Timestamp);
        if ["null", "(null)", "<null>", "*null", "\\n"].contains(&text.to_lowercase().as_str()) {
            message.then("; if it stands for no value, give it as ").then_option(OptionName::NULL_VALUE)
        } else if is_date && matches!(self.dates, DateReading::Found(_)) && SpelledDate::expected(text).is_some() {
            message.then("; if it is a date's digits, give ").then_option(OptionName::DATE_ORDER)
        } else {
            message
        }
    }

    fn write(&self, day: Date, time: ClockTime, zoned: bool, plain: &mut String, warnings: &mut Warnings) {
        if zoned {
            warnings.warn(
                Code::Changed,
                format!("column {}: times were taken as written, without their time zones", self.name),
            );
        }
        if self.wanted == ValueType::Date && time != ClockTime::MIDNIGHT {
            warnings.warn(
                Code::Changed,
                format!("column {}: it is used as a date, so its times of day were left out", self.name),
            );
        }
        date::write_plain(self.wanted, day, time, plain);
    }

    fn why_no_number(&self, text: &str) -> String {
        let fits = |mark| number::SpelledNumber::of(text).is_some_and(|written| written.fits(mark));
        if fits(DecimalMark::Point) || fits(DecimalMark::Comma) {
            format!("is not a number with a decimal {}", ["point", "comma"][self.mark as usize])
        } else if text.ends_with('%') {
            "is not a number: leave out the percent sign, and write it as it should print".to_owned()
        } else if text.contains(|character| ('０'..='９').contains(&character)) {
            "is not a number: write its digits in half width".to_owned()
        } else if SpelledDate::of(text).is_some() {
            format!(
                "is a date, not a number: for its digits, a plan's [fields] can say digits([{}], 'MMDDYY')",
                self.name
            )
        } else {
            "is not a number".to_owned()
        }
    }
}

fn why_no_date(text: &str) -> &'static str {
    if SpelledDate::of(text).is_some() {
        "is not a date in the order that was given"
    } else if text.parse::<f64>().is_ok_and(|days| (10_000.0..100_000.0).contains(&days)) {
        "is not a date: if it is a spreadsheet's count of days, format the column as dates and save it again"
    } else {
        "is not a date, such as 2026-12-21"
    }
}
