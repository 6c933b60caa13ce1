//! The next document that a writer is to send.

use super::parts::SplitProgress;
use super::row::{WriterState, last_page};
use crate::SpooledFile;

/// The next document to send, as things stood when the step was taken.
pub(super) struct DeliveryTask {
    pub file: SpooledFile,
    pub allow_raw: bool,
    pub job_separators: u8,
    pub file_separators: u8,
    /// How far a split file has got.
    pub progress: Option<SplitProgress>,
    /// The writer's [`WriterState::revision`] when the step was taken.
    pub revision: u64,
    /// Its [`WriterState::recorded`] then.
    pub recorded: u64,
    /// It is another try after a failure, and the file's history does not yet say that the writer has it.
    pub is_retry: bool,
}

impl DeliveryTask {
    pub fn first_page(&self) -> u64 {
        self.file.restart_page.unwrap_or(self.file.first_page)
    }

    pub fn last_page(&self) -> u64 {
        last_page(&self.file)
    }

    /// Whether a program may yet write pages that are to be printed.
    pub fn may_grow(&self) -> bool {
        self.file.open && self.file.last_page.is_none_or(|last| last > self.file.pages)
    }

    /// Whether the document goes on from the very page at which the last one stopped.
    pub fn is_continuation(&self) -> bool {
        self.file.pages_sent > 0 && self.file.restart_page == Some(self.file.pages_sent + 1)
    }

    /// Whether someone has given the file, as it is `now`, another page to go on from.
    pub fn is_repositioned(&self, now: &SpooledFile) -> bool {
        now.restart_page.is_some() && now.restart_page != self.file.restart_page
    }

    /// Remembers that the writer has sent output of this file's job.
    pub fn note_job(&self, state: &mut WriterState) {
        state.last_job = Some(self.job());
    }

    /// Names the file's job, for JOBSEP. A file with no job counts as a job of its own.
    pub fn job(&self) -> String {
        self.file.job_id.map_or_else(|| format!("file {}", self.file.id), |job| format!("job {job}"))
    }
}
