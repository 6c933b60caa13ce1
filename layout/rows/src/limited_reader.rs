//! A limit on what another crate's parser may read, which also limits what it can hold in memory.

use std::cell::Cell;
use std::io::{self, Read, Seek, SeekFrom};

/// A reader that fails once it has given as many bytes as it is allowed.
pub(crate) struct LimitedReader<'a, R> {
    pub inner: R,
    /// The bytes still allowed. It is shared, so that it can be renewed while a parser owns the reader.
    pub allowance: &'a Cell<u64>,
}

impl<R: Read> Read for LimitedReader<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.allowance.get() == 0 {
            return Err(io::ErrorKind::InvalidData.into());
        }
        let length = self.inner.read(buffer)?;
        self.allowance.set(self.allowance.get().saturating_sub(length as u64));
        Ok(length)
    }
}

impl<R: Seek> Seek for LimitedReader<'_, R> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.inner.seek(to)
    }
}
