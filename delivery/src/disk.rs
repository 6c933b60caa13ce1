//! Making files durable.

use std::fs::File;
use std::path::Path;

/// Makes a folder's new entries survive a loss of power. Only Unix needs this, or can do it.
pub fn sync_folder(folder: &Path) -> std::io::Result<()> {
    if cfg!(unix) { File::open(folder)?.sync_all() } else { Ok(()) }
}
