//! The date and time that a job prints.

use std::str::FromStr;

use jiff::Timestamp;
use jiff::civil::DateTime;
use jiff::tz::TimeZone;

/// The value of the option `now`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum JobTime {
    /// A time with no offset. It prints as it was written.
    Local(DateTime),
    /// A time with `Z` or an offset. It prints as the local time that it is.
    Moment(Timestamp),
}

impl JobTime {
    /// The present moment.
    pub fn now() -> JobTime {
        JobTime::Moment(Timestamp::now())
    }

    /// What a clock in `zone` shows at this time.
    pub fn on_clock(self, zone: &TimeZone) -> DateTime {
        match self {
            JobTime::Local(time) => time,
            JobTime::Moment(moment) => zone.to_datetime(moment),
        }
    }
}

impl FromStr for JobTime {
    type Err = String;

    fn from_str(text: &str) -> Result<JobTime, String> {
        // A moment is tried first, because the reader of local times accepts an offset and drops it.
        let time = text.parse().map(JobTime::Moment).or_else(|_| text.parse().map(JobTime::Local));
        time.map_err(|cause| format!("{text:?} is not a date and time such as 2026-12-21T09:30:00: {cause}"))
    }
}
