//! Bounding what a parser reads, and so what it holds, without its help.

use std::cell::Cell;
use std::io::{self, Read, Seek, SeekFrom};

/// Fails once it has given the bytes of its allowance, which its owner can renew.
pub(crate) struct Rationed<'a, R>(pub R, pub &'a Cell<u64>);

impl<R: Read> Read for Rationed<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.1.get() == 0 {
            return Err(io::ErrorKind::InvalidData.into());
        }
        let length = self.0.read(buffer)?;
        self.1.set(self.1.get().saturating_sub(length as u64));
        Ok(length)
    }
}

impl<R: Seek> Seek for Rationed<'_, R> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.0.seek(to)
    }
}
