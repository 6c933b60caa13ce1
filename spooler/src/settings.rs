//! What differs from site to site.

use std::path::PathBuf;
use std::time::Duration;

use jiff::tz::TimeZone;

use crate::{Error, Location, Result};

/// How a spooler is set up.
#[derive(Clone, Debug)]
pub struct Settings {
    /// Where the store is.
    pub database: Location,
    /// A folder for files that need not outlive the process.
    pub scratch: PathBuf,
    /// The folder that `folder:` destinations stay under. With none, they are refused.
    pub output_root: Option<PathBuf>,
    /// The zone of DATE and TIME, of expiry dates and of a queue's periods.
    pub time_zone: TimeZone,
    /// The most pages in one file.
    pub max_pages: u64,
    /// The most files that one user may have open.
    pub max_open_files: u64,
    /// The most sign-ins from one address that may fail in a minute.
    pub max_failed_sign_ins: u32,
    /// How long an open file may go unwritten before it is closed and held.
    pub open_file_timeout: Duration,
    /// How long the history of a file that is gone, and other events, are kept.
    pub history_life: Duration,
}

impl Settings {
    /// The defaults, with an SQLite store in the data folder.
    pub fn new(data: impl Into<PathBuf>) -> Self {
        let data = data.into();
        Self {
            database: Location::in_folder(&data),
            scratch: data.join("scratch"),
            output_root: None,
            time_zone: TimeZone::system(),
            max_pages: greenbar_page::limits::FILE_PAGES,
            max_open_files: 1_000,
            max_failed_sign_ins: 100,
            open_file_timeout: Duration::from_hours(1),
            history_life: Duration::from_hours(30 * 24),
        }
    }

    /// Refuses the page that is one too many for a file.
    pub(crate) fn check_page(&self, number: u64) -> Result<()> {
        if number > self.max_pages {
            return Err(Error::Limit(format!("the output has more than the limit of {} pages", self.max_pages)));
        }
        Ok(())
    }
}
