//! What differs from site to site.

use std::path::PathBuf;
use std::time::Duration;

use jiff::tz::TimeZone;

use crate::{Error, Result, StoreLocation, limits};

/// How a spooler is set up.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SpoolerSettings {
    /// Where the store is.
    pub database: StoreLocation,
    /// A folder for files that need not outlive the process.
    pub scratch: PathBuf,
    /// The folder that `folder:` destinations stay under. With none, they are refused.
    pub output_root: Option<PathBuf>,
    /// Whether this node takes its share of the writers.
    pub runs_writers: bool,
    /// The zone of DATE and TIME, of expiry dates and of a queue's periods.
    pub time_zone: TimeZone,
    /// The most bytes in the input of one submission or call.
    pub max_upload_bytes: u64,
    /// The most pages in one file.
    pub max_pages: u64,
    /// The most files that one user may have open.
    pub max_open_files: u64,
    /// The most bytes of memory for requests, writers and the caches of pictures together.
    pub max_memory: u64,
    /// The most requests and writers that may hold granted memory at once, if the bytes are not limit enough.
    pub max_large_requests: Option<u16>,
    /// The most requests that are worked on at once. The runtime must allow more blocking threads than this.
    pub max_working_threads: usize,
    /// The most sign-ins from one address that may fail in a minute.
    pub max_failed_sign_ins: u32,
    /// How long an open file may go unwritten before it is closed and held.
    pub open_file_timeout: Duration,
    /// For how many days the history of a file that is gone, and other events, are kept.
    pub history_days: u16,
}

impl SpoolerSettings {
    /// The defaults, with an SQLite store in the data folder.
    pub fn new(data: impl Into<PathBuf>) -> Self {
        let data = data.into();
        Self {
            database: StoreLocation::in_folder(&data),
            scratch: data.join("scratch"),
            output_root: None,
            runs_writers: true,
            time_zone: TimeZone::system(),
            max_upload_bytes: limits::UPLOAD_BYTES,
            max_pages: limits::FILE_PAGES,
            max_open_files: limits::OPEN_FILES,
            max_memory: limits::MEMORY_BYTES,
            max_large_requests: None,
            max_working_threads: limits::WORKING_THREADS,
            max_failed_sign_ins: limits::FAILED_SIGN_INS,
            open_file_timeout: limits::OPEN_FILE_TIMEOUT,
            history_days: limits::HISTORY_DAYS,
        }
    }

    /// The bytes of each of the two caches: of the pages' files as they are stored, and of pictures that are prepared
    /// for a format.
    pub fn cache_memory(&self) -> u64 {
        (self.max_memory / 8).min(limits::CACHE_BYTES)
    }

    /// The bytes that can be granted to requests and writers.
    pub(crate) fn work_memory(&self) -> u64 {
        self.max_memory - 2 * self.cache_memory()
    }

    /// Refuses the page that is one too many for a file.
    pub(crate) fn check_page(&self, number: u64) -> Result<()> {
        if number > self.max_pages {
            return Err(Error::Limit(format!("the output has more than the limit of {} pages", self.max_pages)));
        }
        Ok(())
    }
}
