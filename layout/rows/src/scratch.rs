//! Rows put aside to be read again: in memory while they are few, and then in a temporary file.

use std::io::{self, BufRead, BufReader, BufWriter, Read, Seek, Write};

use greenbar_input::Error;
use tempfile::SpooledTempFile;

use crate::Row;

const MEMORY_BYTES: usize = 1 << 20;

/// The error for a temporary file that cannot be written or read.
pub(crate) fn scratch_error(error: io::Error) -> Error {
    let message = format!("a temporary file for the rows failed (TMPDIR names its folder): {error}");
    Error::Output(io::Error::new(error.kind(), message))
}

pub(crate) fn encode(row: &Row, bytes: &mut Vec<u8>) -> Result<(), Error> {
    postcard::to_io(row, bytes).map(drop).map_err(|error| scratch_error(io::Error::other(error)))
}

pub(crate) fn decode(bytes: &[u8]) -> Result<Row, Error> {
    postcard::from_bytes(bytes).map_err(|error| scratch_error(io::Error::other(error)))
}

/// Puts strings of bytes aside, each after its length.
pub(crate) struct ScratchWriter(BufWriter<SpooledTempFile>);

impl ScratchWriter {
    pub fn new() -> ScratchWriter {
        ScratchWriter(BufWriter::with_capacity(64 << 10, SpooledTempFile::new(MEMORY_BYTES)))
    }

    pub fn push(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.0
            .write_all(&(bytes.len() as u32).to_le_bytes())
            .and_then(|()| self.0.write_all(bytes))
            .map_err(scratch_error)
    }

    pub fn replay(self) -> Result<ScratchReader, Error> {
        let mut file = self.0.into_inner().map_err(|error| scratch_error(error.into_error()))?;
        file.rewind().map_err(scratch_error)?;
        Ok(ScratchReader(BufReader::with_capacity(64 << 10, file)))
    }
}

/// Gives back what a [`ScratchWriter`] took, in order.
pub(crate) struct ScratchReader(BufReader<SpooledTempFile>);

impl ScratchReader {
    /// Replaces `bytes` with the next string, or gives false at the end.
    pub fn next(&mut self, bytes: &mut Vec<u8>) -> Result<bool, Error> {
        if self.0.fill_buf().map_err(scratch_error)?.is_empty() {
            return Ok(false);
        }
        let mut length = [0; 4];
        self.0.read_exact(&mut length).map_err(scratch_error)?;
        bytes.resize(u32::from_le_bytes(length) as usize, 0);
        self.0.read_exact(bytes).map_err(scratch_error)?;
        Ok(true)
    }
}
