//! Times, numbers and sentences, as people read them.

use jiff::civil::Date;
use jiff::tz::TimeZone;
use jiff::{Timestamp, ZonedDateTime};

/// Shows times in the service's zone, which is also the one that date filters and reports' own dates are in.
pub(super) struct LocalClock {
    zone: TimeZone,
    today: Date,
}

impl LocalClock {
    pub(super) fn new(zone: &TimeZone) -> Self {
        Self { zone: zone.clone(), today: zone.to_datetime(Timestamp::now()).date() }
    }

    /// A time, with no more of its date than is needed.
    pub(super) fn short(&self, time: &Timestamp) -> String {
        let local = self.local(time);
        let pattern = match local.date() {
            date if date == self.today => "Today %H:%M",
            date if date.year() == self.today.year() => "%-d %b %H:%M",
            _ => "%-d %b %Y",
        };
        local.strftime(pattern).to_string()
    }

    pub(super) fn full(&self, time: &Timestamp) -> String {
        self.local(time).strftime("%Y-%m-%d %H:%M:%S %Z").to_string()
    }

    fn local(&self, time: &Timestamp) -> ZonedDateTime {
        time.to_zoned_datetime(self.zone.clone())
    }
}

/// Digits with commas between thousands.
fn grouped(digits: &str) -> String {
    let comma = |index: usize| (index > 0 && (digits.len() - index).is_multiple_of(3)).then_some(',');
    digits.char_indices().flat_map(|(index, digit)| comma(index).into_iter().chain([digit])).collect()
}

fn size(bytes: u64) -> String {
    match bytes {
        0..1_000 => format!("{bytes} bytes"),
        1_000..999_950 => format!("{:.1} kB", bytes as f64 / 1e3),
        _ => format!("{:.1} MB", bytes as f64 / 1e6),
    }
}

/// The filters that templates use.
pub(super) mod filters {
    use std::fmt::Display;

    use askama::{Result, Values, filter_fn};

    /// `1,200`.
    #[filter_fn]
    pub fn number(count: impl Display, _: &dyn Values) -> Result<String> {
        Ok(super::grouped(&count.to_string()))
    }

    /// `1 page`, `1,200 pages`.
    #[filter_fn]
    pub fn counted(count: impl Display, _: &dyn Values, noun: &str) -> Result<String> {
        let digits = count.to_string();
        Ok(format!("{} {noun}{}", super::grouped(&digits), if digits == "1" { "" } else { "s" }))
    }

    /// `1.2 kB`.
    #[filter_fn]
    pub fn size(bytes: &u64, _: &dyn Values) -> Result<String> {
        Ok(super::size(*bytes))
    }

    /// A writer's message without the letters to reply with, which are buttons here.
    #[filter_fn]
    pub fn question(text: impl Display, _: &dyn Values) -> Result<String> {
        Ok(text.to_string().split(", then reply ").next().unwrap_or_default().to_owned())
    }

    /// A message with a capital first letter, and the rest as it is.
    #[filter_fn]
    pub fn sentence(text: impl Display, _: &dyn Values) -> Result<String> {
        let text = text.to_string();
        let mut characters = text.chars();
        Ok(characters.next().into_iter().flat_map(char::to_uppercase).chain(characters).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_and_sizes_read_easily() {
        assert_eq!(["7", "999", "1000", "1234567"].map(grouped), ["7", "999", "1,000", "1,234,567"]);
        assert_eq!([999, 1_250_000, 999_999].map(size), ["999 bytes", "1.2 MB", "1.0 MB"]);
    }

    #[test]
    fn a_time_is_shown_in_the_services_zone_with_as_much_date_as_is_needed() {
        let clock = LocalClock { zone: TimeZone::fixed(jiff::tz::offset(9)), today: jiff::civil::date(2026, 12, 21) };
        let times = ["2026-12-20T23:30:00Z", "2026-12-20T14:30:00Z", "2025-03-01T00:00:00Z"];
        assert_eq!(
            times.map(|time| clock.short(&time.parse().unwrap())),
            ["Today 08:30", "20 Dec 23:30", "1 Mar 2025"]
        );
    }
}
