//! Nameless files that hold bytes which are waiting for a client, a printer or the rest of their input.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::store::free_space;
use crate::{Error, Result, Spooler};

/// A file that is written at its end and read anywhere, by any thread. Its space is given back when it is dropped. Its
/// methods block.
pub struct ScratchFile {
    folder: PathBuf,
    file: Mutex<File>,
}

impl Spooler {
    /// A new scratch file. Blocks.
    pub fn scratch_file(&self) -> Result<ScratchFile> {
        let folder = self.settings().scratch.clone();
        let file = tempfile::tempfile_in(&folder).map_err(Error::scratch)?;
        Ok(ScratchFile { folder, file: Mutex::new(file) })
    }

    /// Fails unless the scratch files' disk has so many bytes free, besides its reserve. Blocks.
    pub fn require_scratch_space(&self, bytes: u64) -> Result<()> {
        free_space::require_free(&self.settings().scratch, bytes)
    }
}

impl ScratchFile {
    /// Adds bytes, and gives their offset. It leaves the same reserve on the disk as the store does.
    pub fn append(&self, bytes: &[u8]) -> Result<u64> {
        free_space::require_free(&self.folder, bytes.len() as u64)?;
        let mut file = self.file();
        let offset = file.seek(SeekFrom::End(0)).map_err(Error::scratch)?;
        if let Err(error) = file.write_all(bytes) {
            // The caller may make room and try again, so no part of the bytes may stay.
            file.set_len(offset).map_err(Error::scratch)?;
            return Err(Error::scratch(error));
        }
        Ok(offset)
    }

    /// Reads bytes that were appended.
    pub fn read(&self, offset: u64, length: usize) -> io::Result<Vec<u8>> {
        let mut bytes = vec![0; length];
        let mut file = self.file();
        file.seek(SeekFrom::Start(offset))?;
        file.read_exact(&mut bytes)?;
        Ok(bytes)
    }

    pub(crate) fn into_file(self) -> File {
        self.file.into_inner().unwrap_or_else(PoisonError::into_inner)
    }

    fn file(&self) -> MutexGuard<'_, File> {
        self.file.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
