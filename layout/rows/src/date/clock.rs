//! Times of day.

use std::fmt::{self, Write};

/// A time of day as IBM i has it. Unlike a calendar library's, it can be 24.00.00, and has twelve decimals.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ClockTime {
    hour: u8,
    minute: u8,
    second: u8,
    picoseconds: u64,
}

impl ClockTime {
    /// The start of a day.
    pub const MIDNIGHT: ClockTime = ClockTime { hour: 0, minute: 0, second: 0, picoseconds: 0 };
    /// The end of a day, which is IBM i's highest time.
    pub(crate) const END_OF_DAY: ClockTime = ClockTime { hour: 24, ..ClockTime::MIDNIGHT };

    pub(crate) fn new(hour: u8, minute: u8, second: u8, picoseconds: u64) -> Option<ClockTime> {
        let time = ClockTime { hour, minute, second, picoseconds };
        ((hour < 24 && minute < 60 && second < 60) || time == ClockTime::END_OF_DAY).then_some(time)
    }

    /// Appends the decimals of the second: six, and any further ones that are not zero.
    pub(super) fn write_decimals(self, out: &mut String) {
        let shortest = out.len() + ".000000".len();
        // Writing to a string cannot fail.
        let _ = write!(out, ".{:012}", self.picoseconds);
        out.truncate(out.trim_end_matches('0').len().max(shortest));
    }
}

impl fmt::Display for ClockTime {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{:02}:{:02}:{:02}", self.hour, self.minute, self.second)
    }
}

/// A time of day: `9:30`, `09.30.15`, `9:30:15.25 PM` or `093015`. Also tells whether a time zone followed it.
pub fn clock_time(text: &str) -> Option<(ClockTime, bool)> {
    let text = text.trim();
    // TIMSEP can be a blank.
    if let [_, _, b' ', _, _, b' ', _, b'0'..=b'9'] = text.as_bytes() {
        return clock_time(&text.replace(' ', ":"));
    }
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
    let (hour, zoned) = match (hour.parse::<u8>().ok()?, suffix.as_str()) {
        (hour @ 0..=12, "AM") => (hour % 12, false),
        (hour @ 1..=12, "PM") => (hour % 12 + 12, false),
        (hour, "") => (hour, false),
        (hour, zone) if matches!(zone, "Z" | "UTC" | "GMT") || is_offset(zone) => (hour, true),
        _ => return None,
    };
    let picoseconds =
        fraction.bytes().chain([b'0'; 12]).take(12).fold(0, |sum, digit| sum * 10 + u64::from(digit - b'0'));
    let time = ClockTime::new(hour, minute.parse().ok()?, second.parse().ok()?, picoseconds)?;
    (parts.next().is_none() && minute.len() == 2).then_some((time, zoned))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn times_are_read_on_either_clock() {
        let time = |text| clock_time(text).map(|(time, _)| time.to_string());
        for text in ["21:05", "21.05.00", "21 05 00", "9:05 pm", "9:05:00 P.M.", "210500", "21:05:00+01:00"] {
            assert_eq!(time(text).as_deref(), Some("21:05:00"), "{text}");
        }
        assert_eq!(time("12:00 AM").as_deref(), Some("00:00:00"));
        assert_eq!([time("9.30"), time("13:00 PM"), time("9:5"), time("24:00:01")], [None, None, None, None]);
    }
}
