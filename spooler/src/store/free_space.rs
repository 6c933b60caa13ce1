//! Keeping some of the disk free.
//!
//! SQLite needs space even to delete. A store that content had filled to the last byte could never be emptied, so
//! content is refused while there is still space for everything else.

use std::path::Path;

#[cfg(unix)]
use super::write_ahead_log;
use crate::limits::RESERVED_BYTES;
use crate::{Error, Result};

/// Refuses content of this size unless it leaves the reserve untouched.
pub(super) fn require(store: &Path, bytes: usize) -> Result<()> {
    // Content is written twice: to the log, and from there to the store.
    require_free(store, 2 * bytes as u64)
}

/// Fails unless so many bytes can be written at a path with the reserve untouched.
pub(crate) fn require_free(path: &Path, needed: u64) -> Result<()> {
    match spaces(path).into_iter().flatten().find(|space| needed + space.reserve() > space.free) {
        None => Ok(()),
        Some(space) => {
            let free = space.free >> 10;
            let reserve = space.reserve() >> 10;
            Err(Error::Full(format!("{free} KiB are free, of which {reserve} KiB are kept in reserve")))
        }
    }
}

struct DiskSpace {
    total: u64,
    free: u64,
}

impl DiskSpace {
    fn reserve(&self) -> u64 {
        RESERVED_BYTES.min(self.total / 4)
    }
}

/// The file system, and the process's limit on the size of a file, as far as they are known.
#[cfg(unix)]
fn spaces(store: &Path) -> [Option<DiskSpace>; 2] {
    let disk = rustix::fs::statvfs(store).ok().filter(|disk| disk.f_blocks > 0);
    let limit = rlimit::Resource::FSIZE.get_soft().ok().filter(|limit| *limit != rlimit::INFINITY);
    let size = store.metadata().map_or(0, |file| file.len());
    // What is in the log has yet to be copied into the store.
    let log = write_ahead_log::bytes(store);
    [
        disk.map(|disk| DiskSpace {
            total: disk.f_blocks * disk.f_frsize,
            free: (disk.f_bavail * disk.f_frsize).saturating_sub(log),
        }),
        limit.map(|total| DiskSpace { total, free: total.saturating_sub(size + log) }),
    ]
}

#[cfg(not(unix))]
fn spaces(_: &Path) -> [Option<DiskSpace>; 0] {
    []
}
