//! A file that appears whole or not at all.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use tempfile::{Builder, TempPath};

use crate::failure::Failure;

/// A file being written beside its path. Dropping it removes what was written, and leaves an older file untouched.
pub struct Staged {
    path: PathBuf,
    /// The hidden file and what it is to replace. A device, pipe or descriptor cannot be replaced, and is written directly.
    draft: Option<(TempPath, PathBuf)>,
}

impl Staged {
    /// Starts a file, and gives what to write it through.
    pub fn create(path: &Path) -> Result<(Staged, File), Failure> {
        Staged::open(path).map_err(|error| Failure::writing(path, &error))
    }

    fn open(path: &Path) -> io::Result<(Staged, File)> {
        let older = fs::metadata(path).ok();
        let is_descriptor = ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc"].iter().any(|own| path.starts_with(own));
        if is_descriptor || older.as_ref().is_some_and(|older| !older.is_file()) {
            return Ok((Staged { path: path.to_owned(), draft: None }, File::options().append(true).open(path)?));
        }
        // A symbolic link stays, and what it points to is replaced.
        let place = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let folder = place.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        if !folder.is_dir() {
            return Err(io::Error::other(format!("there is no folder {}", folder.display())));
        }
        let draft = Builder::new().prefix(".greenbar-").suffix(".part").make_in(folder, |path| File::create_new(path));
        let (file, draft) = draft?.into_parts();
        if let Some(older) = older {
            file.set_permissions(older.permissions())?;
        }
        Ok((Staged { path: path.to_owned(), draft: Some((draft, place)) }, file))
    }

    /// Puts the finished file in its place, and gives its path.
    pub fn publish(self) -> Result<PathBuf, Failure> {
        if let Some((draft, place)) = self.draft {
            draft.persist(place).map_err(|failed| Failure::writing(&self.path, &failed.error))?;
        }
        Ok(self.path)
    }
}
