//! A copy of an SQLite store, taken while a service may be using it.

mod audit;

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::path::Path;

use greenbar_delivery::sync_folder;
use jiff::Timestamp;
use sqlx::{ConnectOptions, Connection};

use crate::store::{StoreLocation, ids, malformed_files, migrate, no_store, sqlite};
use crate::{Error, Result};

/// Copies a store as it is at one moment into a new SQLite file, which is checked and synced before it gets its name.
///
/// The store may be in use, and may be on PostgreSQL. To restore the copy, make it a data folder's `greenbar.db`, or
/// [`migrate`](crate::migrate) it.
///
/// Damage is copied as it is, so that all else is saved. The result names what has it, as `spooled file 7`.
pub async fn backup(from: &StoreLocation, to: &Path) -> Result<Vec<String>> {
    let failed = |error: std::io::Error| Error::Store(format!("cannot write {}: {error}", to.display()));
    if to.exists() {
        return Err(Error::Conflict(format!("{} exists; name a new file for the backup", to.display())));
    }
    let folder = to.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    fs::create_dir_all(folder).map_err(failed)?;
    // The copy is made beside its final place, so that one rename can give it its name.
    let scratch_folder = tempfile::Builder::new().prefix(".greenbar-backup-").tempdir_in(folder).map_err(failed)?;
    let copy = scratch_folder.path().join("copy.db");
    let taken = Timestamp::now();
    let mut damaged = BTreeSet::new();
    match from {
        StoreLocation::Sqlite(path) if !path.is_file() => return Err(no_store(from)),
        StoreLocation::Sqlite(path) => {
            sqlite::private_file(&copy).map_err(failed)?;
            let name = copy.to_str().ok_or_else(|| Error::Refused(format!("{} is not UTF-8", to.display())))?;
            let mut source = sqlite::options(path).connect().await?;
            if !sqlite::has_store(&mut source).await? {
                source.close().await?;
                return Err(no_store(from));
            }
            sqlx::query("VACUUM INTO $1").bind(name).execute(&mut source).await?;
            source.close().await?;
            // The check below names these files, as it does any whose rows are damaged.
            malformed_files::replace(&copy).await?;
        }
        StoreLocation::Postgres(_) => {
            damaged.extend(migrate(from, &StoreLocation::Sqlite(copy.clone())).await?.damaged)
        }
    }
    damaged.extend(mark_and_check(&copy, taken).await?);
    File::open(&copy).and_then(|file| file.sync_all()).and_then(|()| fs::rename(&copy, to)).map_err(failed)?;
    sync_folder(folder).map(|()| Vec::from_iter(damaged)).map_err(failed)
}

async fn mark_and_check(copy: &Path, taken: Timestamp) -> Result<BTreeSet<String>> {
    let mut connection = sqlite::options(copy).connect().await?;
    let damaged = match ids::mark_as_backup(&mut connection, taken).await {
        Ok(()) => audit::damaged(&mut connection).await,
        Err(error) => Err(error),
    };
    connection.close().await?;
    damaged
}
