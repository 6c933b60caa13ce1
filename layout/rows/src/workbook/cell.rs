//! One cell of a workbook, and its value in a row.

use calamine::{DataRef, ExcelDateTime};
use jiff::civil::Date;

use crate::date::{self, ClockTime};
use crate::{CellKind, Row, TableOptions, ValueType, number};

pub(super) const SECONDS_A_DAY: f64 = 86_400.0;

/// A cell that is not empty.
pub(super) struct SheetCell<'a> {
    /// Its place, from 0.
    pub row: u32,
    pub column: u32,
    /// [`DataRef::Empty`] stands for a formula with no result.
    pub value: &'a DataRef<'a>,
    /// How the workbook shows a number or a date, if it says.
    pub shown: Option<&'a str>,
}

impl SheetCell<'_> {
    pub fn push_to(&self, row: &mut Row, options: &TableOptions) {
        match self.value {
            DataRef::SharedString(text) => options.push_text(text, row),
            DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
                options.push_text(text, row)
            }
            DataRef::Int(number) => row.push(CellKind::Value(ValueType::Number), &number.to_string()),
            DataRef::Float(number) => push_number(*number, row),
            DataRef::Bool(truth) => row.push(CellKind::Value(ValueType::Truth), if *truth { "1" } else { "0" }),
            DataRef::DateTime(serial) => match moment(serial) {
                Some((kind, plain)) => row.push(CellKind::Value(kind), &plain),
                None => row.push(CellKind::Fault, "the cell is formatted as a date or a time of day, but is neither"),
            },
            DataRef::Error(error) => row.push(CellKind::Fault, &format!("the cell has the error {error}")),
            DataRef::Empty => {
                row.push(CellKind::Fault, "the cell has a formula with no result: open the workbook and save it")
            }
        }
        if let Some(shown) = self.shown {
            row.show_last_as(shown.trim());
        }
    }
}

/// Adds a number, rounded to the 15 digits that Excel shows. Any further digits are only errors of binary arithmetic.
fn push_number(value: f64, row: &mut Row) {
    let rounded = format!("{value:.14e}").parse().unwrap_or(value);
    let value = if value.fract() == 0.0 { value } else { rounded };
    let mut plain = String::new();
    if number::write_plain(&format!("{value:e}"), &mut plain) {
        row.push(CellKind::Value(ValueType::Number), &plain);
    } else {
        row.push(CellKind::Fault, "the cell's number is not finite");
    }
}

/// The type and the plain spelling of a count of days.
fn moment(serial: &ExcelDateTime) -> Option<(ValueType, String)> {
    let days = serial.as_f64();
    if serial.is_duration() && !(0.0..1.0).contains(&days) {
        return duration(days);
    } else if !(0.0..2_958_466.0).contains(&days) {
        return None;
    }
    let (year, month, day, hour, minute, second, milli) = serial.to_ymd_hms_milli();
    let time = ClockTime::new(hour, minute, second, u64::from(milli) * 1_000_000_000)?;
    let (kind, day) = if days < 1.0 {
        (ValueType::Time, Date::ZERO)
    } else {
        let kind = if time == ClockTime::MIDNIGHT { ValueType::Date } else { ValueType::Timestamp };
        (kind, Date::new(year as i16, month as i8, day as i8).ok()?)
    };
    let mut plain = String::new();
    date::write_plain(kind, day, time, &mut plain);
    Some((kind, plain))
}

/// A length of time that is not within a day, such as `36:00:00`. Only a whole day is also a time of day.
fn duration(days: f64) -> Option<(ValueType, String)> {
    let seconds = Some((days.abs() * SECONDS_A_DAY).round()).filter(|seconds| seconds.is_finite())? as u64;
    let sign = if days < 0.0 { "-" } else { "" };
    let text = format!("{sign}{}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60);
    Some((if days == 1.0 { ValueType::Time } else { ValueType::Text }, text))
}
