//! Dates that are kept as numbers, as older IBM i files keep them. A number has lost any zeros that it started with.

use jiff::civil::Date;

use super::{LOWEST_DATE, SHORT_YEARS};

/// The digits of a whole number. A program may have written it with a fraction of zero, as in `4102008.0`.
pub fn whole_digits(text: &str) -> Option<&str> {
    let (digits, fraction) = text.split_once('.').unwrap_or((text, ""));
    let is_whole = digits.bytes().all(|byte| byte.is_ascii_digit()) && fraction.bytes().all(|byte| byte == b'0');
    (is_whole && !digits.is_empty()).then_some(digits)
}

/// The date that some digits are in each order: `20260131`, `31012026`, `260131`, or `1260131` with a century digit.
pub(super) fn dates(digits: &str) -> Option<[Option<Date>; 3]> {
    let number = digits.parse().ok()?;
    let as_written = match digits.len() {
        3..=6 => with_short_year(number),
        // No number fits both readings, because the month of the one stands where the other has its century.
        7 => with_century_digit(digits).map_or_else(|| with_whole_year(number), |date| [Some(date); 3]),
        8 => with_whole_year(number),
        _ => [None; 3],
    };
    if as_written.iter().any(Option::is_some) {
        return Some(as_written);
    }
    // The number may have been padded to a field that is longer than the date.
    let unpadded = digits.trim_start_matches('0');
    if digits.len() > 6 && unpadded.len() < digits.len() { dates(unpadded) } else { None }
}

/// The date that a number is in IBM's CYYMMDD, where C counts the centuries from 1900.
pub(crate) fn with_century_digit(digits: &str) -> Option<Date> {
    let number = digits.parse::<u32>().ok().filter(|&number| number < 2_000_000)?;
    date(1900 + number / 10_000, number / 100 % 100, number % 100)
}

/// The readings of six digits, with the day, the month and the year first.
fn with_short_year(number: u32) -> [Option<Date>; 3] {
    let [first, second, third] = [number / 10_000, number / 100 % 100, number % 100];
    let year = |short: u32| if SHORT_YEARS.contains(&(1900 + short as i16)) { 1900 + short } else { 2000 + short };
    [date(year(third), second, first), date(year(third), first, second), date(year(first), second, third)]
}

/// The readings of eight digits. A year at the start leaves no doubt.
fn with_whole_year(number: u32) -> [Option<Date>; 3] {
    // Of the year 1 only IBM's lowest date is likely. `00010508` is 5 January 2008 with zeros before it.
    let is_likely = |date: &Date| matches!(date.year(), 1800..2200 | 9999) || *date == LOWEST_DATE;
    let likely = |year, month, day| date(year, month, day).filter(is_likely);
    if let Some(date) = likely(number / 10_000, number / 100 % 100, number % 100) {
        return [Some(date); 3];
    }
    let [first, second, year] = [number / 1_000_000, number / 10_000 % 100, number % 10_000];
    [likely(year, second, first), likely(year, first, second), None]
}

fn date(year: u32, month: u32, day: u32) -> Option<Date> {
    // Every whole number in a table is tried as a date, and the library takes long to say why one is none.
    let may_be_date = (1..=12).contains(&month) && (1..=31).contains(&day);
    may_be_date.then(|| Date::new(year as i16, month as i8, day as i8).ok())?
}
