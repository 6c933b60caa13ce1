//! Numbers and dates as Excel shows them.

use std::collections::HashMap;

use calamine::{DataRef, ExcelDateTime, ExcelDateTimeType};
use ssfmt::ast::{DatePart, FormatPart};
use ssfmt::{DateSystem, FormatOptions, NumberFormat};

use super::cell::SECONDS_A_DAY;

/// Excel's own limit on the length of a format.
const LONGEST_CODE: usize = 255;
/// More formats than Excel lets a workbook have.
const MOST_FORMATS: usize = 512;
/// The most digits in a fraction's denominator or after a second. The library overflows with more.
const MOST_SMALL_PLACES: usize = 7;
/// The digits of a number that Excel keeps. Any further ones are errors of binary arithmetic.
const EXACT_DIGITS: usize = 15;
/// The first count of days that is past the year 9999.
const END_OF_DAYS: f64 = 2_958_466.0;

/// The formats of one workbook, each parsed when it is first used.
pub(super) struct NumberFormats {
    /// By their numbers. `None` is a format that says nothing, or cannot be followed.
    parsed: HashMap<u32, Option<NumberFormat>>,
    options: FormatOptions,
}

impl NumberFormats {
    pub fn new(is_1904: bool) -> NumberFormats {
        let date_system = if is_1904 { DateSystem::Date1904 } else { DateSystem::Date1900 };
        NumberFormats { parsed: HashMap::new(), options: FormatOptions { date_system, ..FormatOptions::default() } }
    }

    fn format(&mut self, id: u32, code: &str) -> Option<&NumberFormat> {
        if self.parsed.len() > MOST_FORMATS {
            self.parsed.clear();
        }
        self.parsed.entry(id).or_insert_with(|| parse(code)).as_ref()
    }

    /// A number as the value that its format makes it: a date, a length of time, or just a number.
    pub fn typed(&mut self, number: f64, id: u32, code: &str) -> DataRef<'static> {
        let is_date = is_national_date(id) || self.format(id, code).is_some_and(NumberFormat::is_date_format);
        if !is_date {
            return DataRef::Float(number);
        }
        let is_elapsed =
            ["[h]", "[hh]", "[m]", "[mm]", "[s]", "[ss]"].iter().any(|unit| code.to_lowercase().contains(unit));
        let kind = if is_elapsed { ExcelDateTimeType::TimeDelta } else { ExcelDateTimeType::DateTime };
        DataRef::DateTime(ExcelDateTime::new(number, kind, self.options.date_system == DateSystem::Date1904))
    }

    /// How a value is shown in a format. `None` if it is no number, or if the workbook leaves that to its reader.
    pub fn shown(&mut self, value: &DataRef<'_>, id: u32, code: &str) -> Option<String> {
        let number = match value {
            DataRef::Int(number) => *number as f64,
            DataRef::Float(number) => *number,
            DataRef::DateTime(serial) => serial.as_f64(),
            _ => return None,
        };
        // These two stand for the long date and the time of the reader's own system.
        if is_national_date(id) || ["[$-F800]", "[$-F400]", "[$-x-sys"].iter().any(|mark| code.starts_with(mark)) {
            return None;
        }
        let options = self.options.clone();
        let format = self.format(id, code)?;
        match format.is_date_format() {
            true if names_era(code) => None,
            true => shown_date(number, format, &options),
            false => shown_number(number, format, &options),
        }
    }
}

/// A count of days as a date or a time, if it is between the first date and the last.
fn shown_date(days: f64, format: &NumberFormat, options: &FormatOptions) -> Option<String> {
    let parts = || format.sections().iter().flat_map(|section| &section.parts);
    let shows_hour = parts().any(|part| matches!(part, FormatPart::DatePart(DatePart::Hour | DatePart::Hour2)));
    let shows_decimals = parts().any(|part| matches!(part, FormatPart::DatePart(DatePart::SubSecond(_))));
    // The library would round 23:59:59.9 to 00:00:00 of the same day.
    let days = if shows_hour && !shows_decimals { (days * SECONDS_A_DAY).round() / SECONDS_A_DAY } else { days };
    (0.0..END_OF_DAYS).contains(&days).then(|| format.try_format(days, options).ok())?
}

/// A number in a format, unless that would print a wrong one.
fn shown_number(number: f64, format: &NumberFormat, options: &FormatOptions) -> Option<String> {
    // The library works in 64-bit integers.
    if number.abs() >= 1e15 {
        return None;
    }
    // Excel rounds 1.005 up, though in binary it is a little less, so the library is given a little more. That also
    // makes it round a whole number of thousands, which it would cut.
    let is_rounded = number.fract() != 0.0 || (number != 0.0 && shows_thousands(format));
    let nudged = number.abs().next_up().next_up().copysign(number);
    let number = if is_rounded && !format.has_condition() { nudged } else { number };
    let shown = format.try_format(number, options).ok()?;
    let digits = shown.bytes().filter(u8::is_ascii_digit).skip_while(|&digit| digit == b'0').count();
    let has_false_digits = is_rounded && digits > EXACT_DIGITS;
    // A format such as `0;[Red]0` has only a colour for the sign, and that does not print.
    let loses_sign = number < 0.0 && format.try_format(-number, options).is_ok_and(|positive| positive == shown);
    (!has_false_digits && !loses_sign).then_some(shown)
}

/// Whether a format divides by a thousand, which it does for each comma after its digits.
fn shows_thousands(format: &NumberFormat) -> bool {
    format.sections().iter().any(|section| {
        let mut after_digits = section.parts.iter().rev().take_while(|part| !matches!(part, FormatPart::Digit(_)));
        after_digits.any(|part| matches!(part, FormatPart::ThousandsSeparator))
    })
}

/// Whether a date's format has a Japanese era, as `ggge` does. The library would print those letters.
fn names_era(code: &str) -> bool {
    let mut outside_quotes = code.split('"').step_by(2);
    outside_quotes.any(|text| ["gg", "ge", "GG", "GE"].iter().any(|era| text.contains(era)))
}

/// Whether a built-in format is a date whose spelling depends on the country of whoever opens the workbook.
fn is_national_date(id: u32) -> bool {
    matches!(id, 14 | 22 | 27..=36 | 50..=58)
}

fn parse(code: &str) -> Option<NumberFormat> {
    if code.len() > LONGEST_CODE || code.eq_ignore_ascii_case("general") || matches!(code, "" | "@") {
        return None;
    }
    let format = NumberFormat::parse(code).ok()?;
    let places =
        |text: &str| text.chars().filter(|&place| place.is_ascii_digit() || matches!(place, '#' | '?')).count();
    let small_places = match code.split_once(if format.is_date_format() { '.' } else { '/' }) {
        Some((_, rest)) => rest.split(';').map(places).max().unwrap_or(0),
        None => 0,
    };
    (small_places <= MOST_SMALL_PLACES).then_some(format)
}
