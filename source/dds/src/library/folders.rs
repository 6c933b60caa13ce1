//! Referenced objects in the file system.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::{Library, LibraryObject, ObjectKind, ObjectName};
use crate::limits::MAX_OBJECT_BYTES;

/// A list of folders that stands for the library list.
///
/// A name from DDS is only ever compared with the names that a folder lists. It never becomes part of a path, so it
/// cannot reach outside the folders.
#[derive(Debug, Clone, Default)]
pub struct Folders {
    folders: Vec<PathBuf>,
    /// The option with which the user adds a folder.
    option: Option<&'static str>,
}

impl Folders {
    /// Folders to search, in order.
    pub fn new(folders: impl IntoIterator<Item = impl Into<PathBuf>>) -> Self {
        Self { folders: folders.into_iter().map(Into::into).collect(), option: None }
    }

    /// The folder that holds `source`, and then the others.
    pub fn beside(source: &Path, others: impl IntoIterator<Item = impl Into<PathBuf>>) -> Self {
        let own = source.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        Self::new(std::iter::once(own.to_owned()).chain(others.into_iter().map(Into::into)))
    }

    /// The folders, in the order in which they are searched.
    pub fn into_paths(self) -> Vec<PathBuf> {
        self.folders
    }

    /// Names the option with which the user adds a folder, for hints.
    #[must_use]
    pub fn added_by(self, option: &'static str) -> Self {
        Self { option: Some(option), ..self }
    }

    /// The subfolders named for a library, and any of the folders themselves that is.
    fn named(&self, library: &str) -> io::Result<Vec<PathBuf>> {
        let is_named = |path: &PathBuf| path.file_name().is_some_and(|name| name.eq_ignore_ascii_case(library));
        let mut found = Vec::new();
        for folder in &self.folders {
            let inside = entries(folder)?.into_iter().map(|(_, path)| path);
            found.extend(inside.chain([folder.clone()]).filter(|path| is_named(path) && path.is_dir()));
        }
        Ok(found)
    }
}

impl Library for Folders {
    fn find(&self, name: &ObjectName, kind: ObjectKind) -> io::Result<Option<LibraryObject>> {
        let named = name.library.as_deref().map(|library| self.named(library)).transpose()?.unwrap_or_default();
        let sought = kind.comparable(&name.name);
        let in_library = named.iter().map(|folder| (folder, name.library.clone()));
        for (folder, library) in in_library.chain(self.folders.iter().map(|folder| (folder, None))) {
            let is_candidate =
                |(file_name, path): &(String, PathBuf)| kind.rank(&sought, file_name).is_some() && path.is_file();
            let files = entries(folder)?.into_iter().filter(is_candidate);
            if let Some((file_name, path)) = kind.choose(&name.name, files, |(file_name, _)| file_name) {
                let bytes = read(&path).map_err(|error| with_path(&path, &error))?;
                return Ok(Some(LibraryObject { library, file_name, bytes: bytes.into() }));
            }
        }
        Ok(None)
    }

    fn advice(&self, file: &str) -> String {
        if self.folders.is_empty() {
            return format!("open the source from a folder that also holds {file}");
        }
        format!("put {file} beside the source or in a {} folder", self.option.unwrap_or("library"))
    }
}

/// The names and paths in a folder.
fn entries(folder: &Path) -> io::Result<Vec<(String, PathBuf)>> {
    let describe = |entry: fs::DirEntry| (entry.file_name().to_string_lossy().into_owned(), entry.path());
    let listing = fs::read_dir(folder).and_then(|entries| entries.map(|entry| entry.map(describe)).collect());
    listing.map_err(|error| with_path(folder, &error))
}

fn read(path: &Path) -> io::Result<Vec<u8>> {
    let file = File::open(path)?;
    if file.metadata()?.len() > MAX_OBJECT_BYTES as u64 {
        return Err(io::Error::other(format!("it is past the limit of {} MiB", MAX_OBJECT_BYTES >> 20)));
    }
    let mut bytes = Vec::new();
    file.take(MAX_OBJECT_BYTES as u64).read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn with_path(path: &Path, error: &io::Error) -> io::Error {
    io::Error::new(error.kind(), format!("{}: {error}", path.display()))
}
