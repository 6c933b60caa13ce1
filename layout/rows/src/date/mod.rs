//! Dates and times as people, spreadsheets and IBM i write them.

mod clock;
mod numbers;

use std::fmt::Write;
use std::ops::RangeInclusive;

use jiff::civil::Date;

use crate::{DateOrder, ValueType};

pub use clock::{ClockTime, clock_time};
pub use numbers::whole_digits;
pub(crate) use numbers::with_century_digit;

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
const WEEKDAYS: [&str; 7] = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];
/// The years that two digits stand for on IBM i.
pub const SHORT_YEARS: RangeInclusive<i16> = 1940..=2039;
const FIRST_SHORT_YEAR: i16 = *SHORT_YEARS.start() % 100;
/// A number with fewer digits than this is a date only if it has lost its leading zeros.
pub(crate) const FEWEST_DIGITS: usize = 6;
/// IBM i's lowest date, which programs store where they have none.
pub(crate) const LOWEST_DATE: Date = Date::constant(1, 1, 1);
const LONGEST: usize = 60;

pub(crate) const ORDERS: [DateOrder; 3] = [DateOrder::Dmy, DateOrder::Mdy, DateOrder::Ymd];

/// A date, perhaps with a time of day.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SpelledDate {
    /// The date that it is in each order. A spelling that leaves no doubt is the same in all.
    dates: [Option<Date>; 3],
    /// The time of day that followed the date.
    pub time: Option<ClockTime>,
    /// A time zone followed.
    pub zoned: bool,
}

impl SpelledDate {
    /// Reads a text, if it is a date in some order.
    pub fn of(text: &str) -> Option<SpelledDate> {
        let text = text.trim();
        if let Some(digits) = whole_digits(text) {
            return SpelledDate::of_number(digits).filter(|_| digits.len() >= FEWEST_DIGITS);
        }
        if !(5..=LONGEST).contains(&text.len()) || text.bytes().filter(u8::is_ascii_digit).count() < 3 {
            return None;
        }
        let (day, clock) = match (text.find(':'), text.as_bytes()) {
            (Some(colon), _) => text.split_at(text[..colon].trim_end_matches(|c: char| c.is_ascii_digit()).len()),
            // IBM's timestamp has no colons: `2026-02-03-09.30.00`.
            (None, [_, _, _, _, b'-', _, _, b'-', _, _, b'-', ..]) => text.split_at(11),
            (None, _) => (text, ""),
        };
        let time_of_day = if clock.is_empty() { None } else { Some(clock_time(clock)?) };
        let time = time_of_day.map(|(time, _)| time);
        let zoned = time_of_day.is_some_and(|(_, zoned)| zoned);
        let dates = dates(if clock.is_empty() { day } else { day.trim_end_matches(['T', ' ', '-', ',']) })?;
        dates.iter().any(Option::is_some).then_some(SpelledDate { dates, time, zoned })
    }

    /// Reads a text that is known to be meant as a date. It may then look like any number: `41008` has lost a leading
    /// zero, and `26.034` is a Julian date.
    pub fn expected(text: &str) -> Option<SpelledDate> {
        let text = text.trim();
        match (whole_digits(text), text.as_bytes()) {
            (Some(digits), _) => SpelledDate::of_number(digits),
            (None, [_, _, b'.' | b',' | b' ', _, _, _]) => SpelledDate::of(&text.replace(['.', ',', ' '], "/")),
            (None, _) => SpelledDate::of(text),
        }
    }

    /// Reads the digits of a date, or the fourteen of a date and a time.
    pub(crate) fn of_number(digits: &str) -> Option<SpelledDate> {
        let (day, time) = match digits.len() {
            14 => (&digits[..8], Some(clock_time(&digits[8..])?.0)),
            ..=LONGEST => (digits, None),
            _ => return None,
        };
        Some(SpelledDate { dates: numbers::dates(day)?, time, zoned: false })
    }

    /// The date that it is in the order that the user gave, or with no order the one date that it can only be.
    pub fn date_if_sure(&self, order: Option<DateOrder>) -> Option<Date> {
        match order {
            Some(order) => self.date(order),
            None => self.dates[0].filter(|_| self.dates.iter().all(|other| *other == self.dates[0])),
        }
    }

    /// The date that it is if its parts are in this order.
    pub fn date(&self, order: DateOrder) -> Option<Date> {
        self.dates[order as usize]
    }
}

/// Whether it stands for "no date": the zeros that programs store, or the dash that IBM's SQL tools show for a null.
pub fn is_no_date(text: &str) -> bool {
    let is_zeros = text.bytes().all(|byte| matches!(byte, b'0' | b'-' | b'/' | b'.' | b':' | b' '));
    text == "-" || (text.starts_with('0') && is_zeros)
}

/// Appends a value of type date, time or timestamp in its plain spelling.
pub fn write_plain(kind: ValueType, date: Date, time: ClockTime, out: &mut String) {
    // Writing to a string cannot fail.
    let _ = match kind {
        ValueType::Time => write!(out, "{time}"),
        ValueType::Timestamp => write!(out, "{date}T{time}").map(|()| time.write_decimals(out)),
        _ => write!(out, "{date}"),
    };
}

fn dates(text: &str) -> Option<[Option<Date>; 3]> {
    let is_separator = |character: char| matches!(character, '/' | '-' | '.' | ',' | ' ' | '年' | '月' | '日');
    let mut words = text.split(is_separator).filter(|word| !word.is_empty() && name_index(&WEEKDAYS, word).is_none());
    let parts = [words.next(), words.next(), words.next(), words.next()];
    // A spelling that leaves no doubt gives the same date in every order.
    let sure = |date: Option<Date>| Some([date; 3]);
    match parts {
        [Some(digits), None, ..] if digits == text && digits.bytes().all(|byte| byte.is_ascii_digit()) => {
            numbers::dates(digits).filter(|_| digits.len() >= FEWEST_DIGITS)
        }
        // A Julian date, such as `26/034`.
        [Some(year), Some(day), None, _] if day.len() == 3 && !text.contains(['.', ',', ' ']) => {
            let first = Date::new(full_year(year)?, 1, 1).ok()?;
            sure(first.with().day_of_year(day.parse().ok()?).build().ok())
        }
        [Some(a), Some(b), Some(c), None] => match (name_index(&MONTHS, a), name_index(&MONTHS, b)) {
            (Some(month), _) => sure(date(c, month, b)),
            (_, Some(month)) if a.len() == 4 && a.parse::<u16>().is_ok() => sure(date(a, month, c)),
            (_, Some(month)) => sure(date(c, month, a)),
            _ if a.len() == 4 => sure(numeric(a, b, c)),
            _ => Some([numeric(c, b, a), numeric(c, a, b), numeric(a, b, c)]),
        },
        _ => None,
    }
}

fn numeric(year: &str, month: &str, day: &str) -> Option<Date> {
    date(year, month.parse::<u8>().ok()?.checked_sub(1)?.into(), day)
}

fn date(year: &str, month_index: usize, day: &str) -> Option<Date> {
    let day = ["st", "nd", "rd", "th"].iter().find_map(|suffix| day.strip_suffix(suffix)).unwrap_or(day);
    let day = Some(day).filter(|day| day.len() <= 2)?.parse().ok()?;
    Date::new(full_year(year)?, i8::try_from(month_index + 1).ok()?, day).ok()
}

fn full_year(digits: &str) -> Option<i16> {
    match (digits.len(), digits.parse::<i16>().ok()?) {
        (4, year @ 1..) => Some(year),
        (2, year @ FIRST_SHORT_YEAR..) => Some(1900 + year),
        (2, year) => Some(2000 + year),
        _ => None,
    }
}

/// The name that starts with this word of three or more letters.
fn name_index(names: &[&str], word: &str) -> Option<usize> {
    let starts = |name: &&str| name.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word));
    names.iter().position(starts).filter(|_| word.len() >= 3)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn readings(text: &str) -> [String; 3] {
        ORDERS.map(|order| {
            SpelledDate::of(text).and_then(|it| it.date(order)).map(|date| date.to_string()).unwrap_or_default()
        })
    }

    #[test]
    fn spellings_that_leave_no_doubt_read_alike_in_every_order() {
        for text in [
            "2026-02-03",
            "2026/2/3",
            "20260203",
            "1260203",
            "26/034",
            "3 Feb 2026",
            "03-FEB-26",
            "February 3rd, 2026",
            "Tue, 3 Feb 2026",
            "2026年2月3日",
            "2026-02-03T09:30:00Z",
            "2026-02-03-09.30.00.000000",
            "2026-02-03 9:30 PM",
        ] {
            assert_eq!(readings(text), ["2026-02-03"; 3], "{text}");
        }
    }

    #[test]
    fn digits_alone_keep_every_reading_that_is_a_date() {
        assert_eq!(readings("03/02/2026"), ["2026-02-03", "2026-03-02", ""]);
        assert_eq!(readings("31.01.2026"), ["2026-01-31", "", ""]);
        assert_eq!(readings("01/31/40"), ["", "1940-01-31", ""]);
        assert_eq!(readings("030226"), ["2026-02-03", "2026-03-02", "2003-02-26"]);
        for text in ["2026-02-30", "45322", "12.345", "3 Foo 2026", "1/2/3/4", "2026-02-03 25:00"] {
            assert_eq!(readings(text), [""; 3], "{text}");
        }
    }
}
