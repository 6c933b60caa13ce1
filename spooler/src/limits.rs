//! Bounds on what the spooler takes, set well above real use. A refusal names the one that was passed.

use std::time::Duration;

pub use greenbar_page::limits::FILE_PAGES;

/// Bytes in the input of one submission or call, unless a setting says otherwise.
pub const UPLOAD_BYTES: u64 = 64 << 30;

/// Files that one user may have open, unless a setting says otherwise.
pub const OPEN_FILES: u64 = 1_000;

/// Sign-ins from one address that may fail in a minute, unless a setting says otherwise.
pub const FAILED_SIGN_INS: u32 = 100;

/// How long an open file may go unwritten, unless a setting says otherwise.
pub const OPEN_FILE_TIMEOUT: Duration = Duration::from_hours(1);

/// Days for which events are kept, unless a setting says otherwise.
pub const HISTORY_DAYS: u16 = 30;

/// Bytes of memory for a node's work and its caches, if the command does not work that out from the system's limits.
pub(crate) const MEMORY_BYTES: u64 = 2 << 30;

/// Requests that a node works on at once, if the command does not work that out from the system's limits.
pub(crate) const WORKING_THREADS: usize = 256;

/// How long a request waits for memory.
pub(crate) const MEMORY_WAIT: Duration = Duration::from_mins(2);

/// Work that needs no more bytes than this is not counted in the memory budget. The number of threads bounds it.
pub(crate) const ORDINARY_WORK_BYTES: u64 = 6 << 20;

/// The database's driver copies what it reads and writes, so that is in memory this many times for a moment.
pub const DATABASE_COPIES: u64 = 3;

/// Bytes in each of the two caches of pictures, however large the memory budget is.
pub(crate) const CACHE_BYTES: u64 = 256 << 20;

/// Bytes of an SQLite store's disk that content may not take. A small disk keeps a quarter of its size.
pub(crate) const RESERVED_BYTES: u64 = 32 << 20;

/// Characters in the name of a queue, user, job, writer, library or printer file.
pub(crate) const NAME_LENGTH: usize = 64;

/// Characters in a description, a resource's file name, user-defined data, an idempotency key or a search.
pub(crate) const TEXT_LENGTH: usize = 255;

/// Characters in a form type or in user data, as on IBM i.
pub(crate) const LABEL_LENGTH: usize = 10;

/// Items in one page of a list, unless the caller asks for another number.
pub(crate) const DEFAULT_LIST_ITEMS: u32 = 100;

/// Items in one page of a list. A caller who asks for more gets this many.
pub const LIST_ITEMS: u32 = 1_000;

/// Libraries in a library list, as on IBM i.
pub(crate) const LIBRARIES: usize = 250;

/// Periods in which a queue limits the size of files, as on IBM i.
pub(crate) const PAGE_LIMITS: usize = 5;

/// Warnings kept with one spooled file.
pub(crate) const WARNINGS: usize = 100;

/// How long an `Idempotency-Key` is remembered.
pub(crate) const IDEMPOTENCY_KEY_LIFE: Duration = Duration::from_hours(24);

/// How long a sign-in link may wait to be used.
pub const LINK_LIFE: Duration = Duration::from_mins(10);

/// How long a browser stays signed in.
pub const SESSION_LIFE: Duration = Duration::from_hours(12);

/// Writers on one queue, as on IBM i.
pub(crate) const QUEUE_WRITERS: usize = 10;

/// Characters in a writer's destination, mail server, authorization, domains or mail text.
pub const WRITER_SETTING_LENGTH: usize = 8_192;

/// The longest `timeout` that a writer can be given.
pub(crate) const WRITER_TIMEOUT_SECONDS: u32 = 86_400;

/// The longest wait between two tries at a destination.
pub(crate) const LONGEST_RETRY_WAIT: Duration = Duration::from_secs(15);

/// Documents that a writer splits one file into.
pub(crate) const SPLIT_PARTS: usize = 250_000;

/// Documents of one split file that may be refused before the writer holds it without trying the rest.
pub(crate) const SPLIT_REFUSALS: usize = 100;

/// LPD senders that are served at once.
pub(crate) const LPD_CONNECTIONS: usize = 64;

/// Data files in one LPD job, which the protocol names by the letters of the alphabet.
pub(crate) const LPD_JOB_FILES: usize = 52;

/// Bytes in an LPD control file.
pub(crate) const LPD_CONTROL_FILE_BYTES: u64 = 1 << 20;

/// Bytes in an LPD command.
pub(crate) const LPD_LINE_BYTES: u64 = 1_024;

/// How long an LPD sender may stay silent.
pub(crate) const LPD_SILENCE: Duration = Duration::from_mins(5);

/// How long an LPD sender must be silent after one zero byte, for a data file that it gave no length to count as empty.
pub(crate) const LPD_EMPTY_FILE_SILENCE: Duration = Duration::from_secs(3);

/// How long an upload may go without finishing a chunk before it counts as dead.
pub(crate) const UPLOAD_TIMEOUT: Duration = Duration::from_hours(1);

/// Refuses text of more than `limit` characters, or with a control character in it.
pub(crate) fn check_text(what: &str, text: &str, limit: usize) -> crate::Result<()> {
    if text.chars().count() > limit {
        return Err(crate::Error::Refused(format!("{what} is longer than the limit of {limit} characters")));
    }
    if text.chars().any(char::is_control) {
        return Err(crate::Error::Refused(format!("{what} holds a control character")));
    }
    Ok(())
}
