//! Telling a new SQLite store from one that has been lost.
//!
//! SQLite takes a missing or empty file for a new database. A service that started on one would look well, with none of
//! its files.

use std::fs::File;
use std::io::{Read, Write};
use std::path::Path;

use sqlx::{ConnectOptions, Connection};

use super::{StoreLocation, sqlite, write_ahead_log};
use crate::{Error, Result};

/// The size of an SQLite file's header.
const HEADER_BYTES: usize = 100;

/// Whether there has been a store at this path, by what a service leaves beside one.
pub(super) fn has_been_used(store: &Path) -> bool {
    let lock = sqlite::lock_path(store).metadata().ok();
    let is_in_data_folder = store.file_name().is_some_and(|name| name == StoreLocation::FILE_NAME);
    let has = |name: &str| is_in_data_folder && store.with_file_name(name).exists();
    // The first release left its lock file empty. It made these two only once it had a store.
    let was_served = has("admin-token") || (lock.is_some() && has("scratch"));
    was_served || lock.is_some_and(|lock| lock.len() > 0)
}

/// Notes in the lock file that the store has been made. On a full disk the service starts without that.
pub(super) fn mark_as_used(store: &Path) {
    if let Ok(mut lock) = sqlite::private_file(&sqlite::lock_path(store))
        && lock.metadata().is_ok_and(|lock| lock.len() == 0)
    {
        writeln!(lock, "Greenbar has had a store here, and will not make a new one while this file exists.").ok();
    }
}

/// Refuses a store's file that is cut short, or that is missing or empty where there has been one.
pub(super) async fn require_whole(store: &Path) -> Result<()> {
    let size = store.metadata().map_or(0, |file| file.len());
    let has_log = write_ahead_log::bytes(store) > 0;
    if size == 0 {
        // SQLite would delete the log of an empty file, and the log may be all that is left.
        let state = if store.exists() { "is empty" } else { "is missing" };
        return if has_log || has_been_used(store) { Err(refusal(state)) } else { Ok(()) };
    }
    let mut header = [0; HEADER_BYTES];
    if size < HEADER_BYTES as u64 {
        return Err(refusal("is cut short"));
    }
    File::open(store).and_then(|mut file| file.read_exact(&mut header))?;
    // A crash while the log is being copied into the file leaves the file short, with the missing pages in the log.
    if size < stated_size(&header) && !(has_log && passes_check(store).await) {
        return Err(refusal("is cut short"));
    }
    Ok(())
}

/// The size that a file's header gives it, or 0 if that is no SQLite header.
fn stated_size(header: &[u8; HEADER_BYTES]) -> u64 {
    if !header.starts_with(b"SQLite format 3\0") {
        return 0;
    }
    let page_bytes = match u16::from_be_bytes([header[16], header[17]]) {
        1 => 65_536,
        bytes => u64::from(bytes),
    };
    page_bytes * u64::from(u32::from_be_bytes([header[28], header[29], header[30], header[31]]))
}

async fn passes_check(store: &Path) -> bool {
    let Ok(mut connection) = sqlite::options(store).read_only(true).connect().await else { return false };
    let verdict = sqlx::query_scalar::<_, String>("PRAGMA quick_check(1)").fetch_one(&mut connection).await;
    connection.close().await.ok();
    verdict.is_ok_and(|verdict| verdict == "ok")
}

/// `state` finishes "the file ...".
pub(super) fn refusal(state: &str) -> Error {
    Error::Store(format!(
        "the file {state}, though this folder has been used. Restore a backup into a new folder, or give a new folder \
         to start with an empty store. If the store is on PostgreSQL, give its URL"
    ))
}
