//! Dates and times as people, spreadsheets and IBM i write them.

use std::fmt::Write;

use jiff::civil::{Date, Time};

use crate::{DateOrder, ValueType};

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
/// IBM i takes two-digit years to be from 1940 to 2039.
const FIRST_SHORT_YEAR: i16 = 40;
const LONGEST: usize = 60;

pub(crate) const ORDERS: [DateOrder; 3] = [DateOrder::Dmy, DateOrder::Mdy, DateOrder::Ymd];

/// A date, perhaps with a time of day.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SpelledDate {
    /// The date that it is in each order. A spelling that leaves no doubt is the same in all.
    dates: [Option<Date>; 3],
    /// The time of day that followed the date.
    pub time: Option<Time>,
    /// A time zone followed.
    pub zoned: bool,
}

impl SpelledDate {
    /// Reads a text, if it is a date in some order.
    pub fn of(text: &str) -> Option<SpelledDate> {
        let text = text.trim();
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

    /// The date that it is if its parts are in this order.
    pub fn date(&self, order: DateOrder) -> Option<Date> {
        self.dates[order as usize]
    }
}

/// Whether it is the zeros that programs store for "no date".
pub(crate) fn is_no_date(text: &str) -> bool {
    text.starts_with('0') && text.bytes().all(|byte| matches!(byte, b'0' | b'-' | b'/' | b'.' | b':' | b' '))
}

/// Appends a value of type date, time or timestamp in its plain spelling.
pub fn write_plain(kind: ValueType, date: Date, time: Time, out: &mut String) {
    let hour = time.hour();
    let minute = time.minute();
    let second = time.second();
    // Writing to a string cannot fail.
    let _ = match kind {
        ValueType::Time => write!(out, "{hour:02}:{minute:02}:{second:02}"),
        ValueType::Timestamp => {
            write!(out, "{date}T{hour:02}:{minute:02}:{second:02}.{:06}", time.subsec_nanosecond() / 1000)
        }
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
            packed(digits)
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

/// Digits with nothing between them: `20260131`, `31012026`, `260131`, or IBM's `1260131` with a century digit.
fn packed(digits: &str) -> Option<[Option<Date>; 3]> {
    let year_length = digits.len().checked_sub(4).filter(|length| (2..=4).contains(length))?;
    let year = &digits[..year_length];
    let month = &digits[year_length..][..2];
    let day = &digits[year_length + 2..];
    if year_length == 3 {
        let year = year.parse::<u16>().ok().filter(|&year| year < 200)? + 1900;
        return Some([numeric(&year.to_string(), month, day); 3]);
    }
    let is_likely = |date: &Date| (1800..2200).contains(&date.year()) || matches!(date.year(), 1 | 9999);
    let a = &digits[..2];
    let b = &digits[2..4];
    let c = &digits[4..];
    let dates = [numeric(c, b, a), numeric(c, a, b), numeric(year, month, day)].map(|date| date.filter(is_likely));
    Some(if year_length == 4 && dates[2].is_some() { [dates[2]; 3] } else { dates })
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

/// A time of day: `9:30`, `09.30.15`, `9:30:15.25 PM` or `093015`. Also tells whether a time zone followed it.
pub fn clock_time(text: &str) -> Option<(Time, bool)> {
    let text = text.trim();
    let (clock, suffix) =
        text.split_at(text.find(|c: char| !matches!(c, '0'..='9' | ':' | '.' | ',')).unwrap_or(text.len()));
    let mut parts = clock.split([':', '.', ',']);
    let (hour, minute, second, fraction) = match (parts.next()?, parts.next()) {
        (digits, None) if matches!(digits.len(), 5 | 6) => {
            let (hour, rest) = digits.split_at(digits.len() - 4);
            (hour, &rest[..2], &rest[2..], "")
        }
        (hour, minute) => {
            // `9.30` alone could as well be a number of hours.
            let second = parts.next().or((clock.contains(':') || !suffix.is_empty()).then_some("00"))?;
            (hour, minute?, second, parts.next().unwrap_or(""))
        }
    };
    let suffix = suffix.trim_start().to_ascii_uppercase().replace('.', "");
    let is_offset =
        |zone: &str| zone.starts_with(['+', '-']) && zone[1..].bytes().all(|b| b.is_ascii_digit() || b == b':');
    let (hour, zoned) = match (hour.parse::<i8>().ok()?, suffix.as_str()) {
        (hour @ 0..=12, "AM") => (hour % 12, false),
        (hour @ 1..=12, "PM") => (hour % 12 + 12, false),
        (hour, "") => (hour, false),
        (hour, zone) if matches!(zone, "Z" | "UTC" | "GMT") || is_offset(zone) => (hour, true),
        _ => return None,
    };
    let nanoseconds =
        fraction.bytes().chain([b'0'; 9]).take(9).fold(0, |sum, digit| sum * 10 + i32::from(digit - b'0'));
    let time = Time::new(hour, minute.parse().ok()?, second.parse().ok()?, nanoseconds).ok()?;
    (parts.next().is_none() && minute.len() == 2).then_some((time, zoned))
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

    #[test]
    fn times_are_read_on_either_clock() {
        let time = |text| clock_time(text).map(|(time, _)| time.to_string());
        for text in ["21:05", "21.05.00", "9:05 pm", "9:05:00 P.M.", "210500", "21:05:00+01:00"] {
            assert_eq!(time(text).as_deref(), Some("21:05:00"), "{text}");
        }
        assert_eq!(time("12:00 AM").as_deref(), Some("00:00:00"));
        assert_eq!([time("9.30"), time("13:00 PM"), time("9:5")], [None, None, None]);
    }
}
