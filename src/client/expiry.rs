//! When something stops existing, as people type it.

use std::str::FromStr;

use jiff::civil::{Date, DateTime};
use jiff::tz::TimeZone;
use jiff::{Span, Timestamp};

/// A moment, or never.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ExpiryTime(pub Option<Timestamp>);

impl ExpiryTime {
    /// Reads `never`, a time, a day or a span from `now`. A day, or a time with no offset, is read in `zone`, and a day
    /// stands for its end.
    fn read(text: &str, now: Timestamp, zone: &TimeZone) -> Option<Self> {
        if text.trim_start_matches('*').eq_ignore_ascii_case("never") {
            return Some(Self(None));
        }
        let after_span = || {
            Ok::<_, jiff::Error>(now.to_zoned_datetime(zone.clone()).checked_add(text.parse::<Span>()?)?.timestamp())
        };
        let local = || match text.contains(':') {
            true => text.parse::<DateTime>(),
            false => text.parse().and_then(Date::tomorrow).map(DateTime::from),
        };
        let time = text.parse().or_else(|_| zone.to_timestamp(local()?)).or_else(|_| after_span());
        time.ok().map(|time| Self(Some(time)))
    }
}

impl FromStr for ExpiryTime {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        Self::read(text.trim(), Timestamp::now(), &TimeZone::system())
            .ok_or("give a span such as 30d or 12h, a day such as 2026-12-31, a time, or never")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spans_days_and_times_are_read_on_the_local_clock() {
        let now = "2026-12-21T09:00:00Z".parse().unwrap();
        let zone = TimeZone::fixed(jiff::tz::offset(2));
        let read = |text| ExpiryTime::read(text, now, &zone).map(|ExpiryTime(time)| time.map(|time| time.to_string()));
        for (text, time) in [
            ("30d", "2027-01-20T09:00:00Z"),
            ("2026-12-31", "2026-12-31T22:00:00Z"),
            ("2026-12-31T08:00", "2026-12-31T06:00:00Z"),
            ("2026-12-31T08:00:00Z", "2026-12-31T08:00:00Z"),
        ] {
            assert_eq!(read(text), Some(Some(time.to_owned())), "{text}");
        }
        assert_eq!([read("never"), read("31/12/2026"), read("30")], [Some(None), None, None]);
    }
}
