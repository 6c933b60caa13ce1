//! Which spooled files are wanted, and in what order, as a route's client or the console types it.

use greenbar_spooler::{FileFilter, FileOrder, Name};
use jiff::Timestamp;
use jiff::civil::{Date, DateTime};
use jiff::tz::TimeZone;
use serde::Deserialize;
use utoipa::IntoParams;

use crate::problem::{Problem, Reply};

/// Which files are wanted, as it is typed.
#[derive(Default, Deserialize, IntoParams)]
pub(crate) struct FileSelection {
    /// The queue that they are on.
    #[param(value_type = Option<String>)]
    pub queue: Option<Name>,
    /// The statuses that they may have, with commas between them.
    pub status: Option<String>,
    /// Their owner.
    #[param(value_type = Option<String>)]
    pub owner: Option<Name>,
    /// Their name. Here, in `user_data` and in `form_type`, a final `*` stands for any ending.
    pub name: Option<String>,
    /// Their job's id or name.
    #[param(value_type = Option<String>)]
    pub job: Option<Name>,
    /// Their user data.
    pub user_data: Option<String>,
    /// Their form type.
    pub form_type: Option<String>,
    /// The first day on which they were created, or the earliest time.
    pub since: Option<String>,
    /// The last day on which they were created, or a time before which they were.
    pub until: Option<String>,
}

impl FileSelection {
    /// The filter that it stands for. A day, or a time with no offset, is read in `zone`.
    pub(crate) fn filter(self, zone: &TimeZone) -> Reply<FileFilter> {
        let statuses = self.status.iter().flat_map(|list| list.split(',')).map(|status| status.trim().parse());
        let since = self.since.map(|text| parse_time("since", &text, zone, Ok)).transpose()?;
        let until = self.until.map(|text| parse_time("until", &text, zone, Date::tomorrow)).transpose()?;
        let Self { queue, owner, name, job, user_data, form_type, .. } = self;
        Ok(FileFilter {
            statuses: statuses.collect::<Result<_, _>>()?,
            queue,
            owner,
            name,
            job,
            user_data,
            form_type,
            since,
            until,
        })
    }
}

/// Reads a time or a day. A day is passed through `shift`, and then stands for its first moment.
fn parse_time(
    name: &str,
    text: &str,
    zone: &TimeZone,
    shift: fn(Date) -> Result<Date, jiff::Error>,
) -> Reply<Timestamp> {
    // An offset's plus sign that was not percent-encoded arrives as a blank.
    let exact = text.parse().or_else(|_| text.replace(' ', "+").parse());
    let local =
        || if text.contains(':') { text.parse::<DateTime>() } else { text.parse().and_then(shift).map(DateTime::from) };
    let refused = |_| {
        Problem::refused(format!("{name}: {text:?} is not a day or a time, such as 2026-12-21 or 2026-12-21T09:30:00Z"))
    };
    exact.or_else(|_| zone.to_timestamp(local()?)).map_err(refused)
}

/// Reads the key to sort by, which a leading `-` reverses.
pub(crate) fn order(sort: &str) -> Reply<FileOrder> {
    Ok(FileOrder { key: Some(sort.trim_start_matches('-').parse()?), descending: sort.starts_with('-') })
}
