//! All that an LPD sender says on one connection. The receiver is private to the spooler, so its files are included.

#![no_main]

use std::fs::File;
use std::io;

#[path = "../../spooler/src/lpd/announcement.rs"]
mod announcement;
#[path = "../../spooler/src/lpd/control.rs"]
mod control;
#[path = "../../delivery/src/lpd_codes.rs"]
mod lpd_codes;
#[path = "../../spooler/src/lpd/session.rs"]
mod session;

/// Smaller than the spooler's, so that short inputs pass them.
mod limits {
    pub const LPD_JOB_FILES: usize = 4;
    pub const LPD_CONTROL_FILE_BYTES: u64 = 500;
    pub const LPD_LINE_BYTES: u64 = 100;
    pub const LPD_EMPTY_FILE_SILENCE: std::time::Duration = std::time::Duration::MAX;
    pub const LPD_SILENCE: std::time::Duration = std::time::Duration::MAX;
}

/// Input in memory never keeps the receiver waiting.
async fn with_timeout<T>(_limit: std::time::Duration, work: impl Future<Output = T>) -> T {
    work.await
}

struct Discard;

impl session::LpdJobStore for Discard {
    fn most_bytes(&self) -> u64 {
        1_000
    }

    fn scratch_file(&self) -> io::Result<File> {
        tempfile::tempfile()
    }

    async fn check_queue(&self, _queue: &str) -> io::Result<()> {
        Ok(())
    }

    async fn store(&self, job: session::LpdJob) -> io::Result<()> {
        assert_eq!(job.data.len(), job.control.prints.len(), "a job for {} is not whole", job.queue);
        Ok(())
    }
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let runtime = tokio::runtime::Builder::new_current_thread().build().expect("a runtime starts");
    _ = runtime.block_on(session::serve(tokio::io::join(data, tokio::io::sink()), &Discard));
});
