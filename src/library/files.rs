//! Reading and compiling the files that a caller of the library names.

use std::cell::RefCell;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use greenbar_dds::limits::MAX_SOURCE_BYTES;
use greenbar_dds::{Attributes, Compilation, DatabaseFile, Folders, Source};
use greenbar_run::{Finder, PLAN_BYTES};

use super::Error;
use super::error::Stopped;

/// Finds a run's plan and database files by their paths.
pub(super) struct PathFinder<'a> {
    /// Where to look for what a database file refers to, after its own folder.
    pub(super) folders: &'a [PathBuf],
    /// What the compiler has said of the database files.
    pub(super) warnings: RefCell<Vec<String>>,
}

impl Finder for PathFinder<'_> {
    type Error = Stopped;

    fn plan(&self, path: &Path) -> Result<(String, Arc<[u8]>), Stopped> {
        Ok((path.display().to_string(), read_up_to(path, PLAN_BYTES)?.into()))
    }

    fn database_file(&self, path: &Path, attributes: &Attributes) -> Result<DatabaseFile, Stopped> {
        let name = path.to_string_lossy();
        let bytes = read_up_to(path, MAX_SOURCE_BYTES)?;
        let library = Folders::beside(path, self.folders);
        let (file, warnings) =
            accept(greenbar_dds::compile_database(Source::new(&name, &bytes), attributes, &library))?;
        self.warnings.borrow_mut().extend(warnings);
        Ok(file)
    }
}

/// Reads a file up to one byte past `limit`, which is enough for whatever takes the bytes to refuse them.
pub(super) fn read_up_to(path: &Path, limit: usize) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    let read = File::open(path).and_then(|file| file.take(limit as u64 + 1).read_to_end(&mut bytes));
    read.map_err(|error| io::Error::new(error.kind(), format!("cannot read {}: {error}", path.display())))?;
    Ok(bytes)
}

/// The file that was compiled and its warnings, or else its errors.
pub(super) fn accept<T>(compilation: Compilation<T>) -> Result<(T, Vec<String>), Error> {
    let diagnostics = compilation.diagnostics.iter();
    match compilation.file {
        Some(file) => Ok((file, diagnostics.map(ToString::to_string).collect())),
        None => Err(Error::Compile(diagnostics.map(|each| each.render(false)).collect::<Vec<_>>().join("\n\n"))),
    }
}
