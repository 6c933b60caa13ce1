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

/// Characters in the name of a queue, user, job, writer, library or printer file.
pub const NAME_LENGTH: usize = 64;

/// Characters in a description, a resource's file name, user-defined data, an idempotency key or a search.
pub const TEXT_LENGTH: usize = 255;

/// Characters in a form type or in user data, as on IBM i.
pub const LABEL_LENGTH: usize = 10;

/// Items in one page of a list, unless the caller asks for another number.
pub const DEFAULT_LIST_ITEMS: u32 = 100;

/// Items in one page of a list. A caller who asks for more gets this many.
pub const LIST_ITEMS: u32 = 1_000;

/// Libraries in a library list, as on IBM i.
pub const LIBRARIES: usize = 250;

/// Periods in which a queue limits the size of files, as on IBM i.
pub const PAGE_LIMITS: usize = 5;

/// Warnings kept with one spooled file.
pub const WARNINGS: usize = 100;

/// How long an `Idempotency-Key` is remembered.
pub const IDEMPOTENCY_KEY_LIFE: Duration = Duration::from_hours(24);

/// How long a sign-in link may wait to be used.
pub const LINK_LIFE: Duration = Duration::from_mins(10);

/// How long a browser stays signed in.
pub const SESSION_LIFE: Duration = Duration::from_hours(12);

/// How long an upload may go without finishing a chunk before it counts as dead.
pub(crate) const UPLOAD_PATIENCE: Duration = Duration::from_hours(1);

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
