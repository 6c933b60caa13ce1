//! Passing a document to its destination without waiting for a printer while memory is granted.
//!
//! A printer that is out of paper may take nothing for hours, and others may need that memory meanwhile.

use std::io::{self, Write};

use greenbar_delivery::DocumentSender;

use crate::{Error, ScratchFile, Spooler, Work};

/// The most bytes that are read back from the scratch file at once.
const PIECE_BYTES: usize = 64 << 10;

/// What is written while the work holds memory waits in a scratch file, and is sent once it holds none. Blocks.
pub(super) struct WriterOutput<'a> {
    sender: &'a mut DocumentSender,
    spooler: &'a Spooler,
    work: Work,
    scratch: Option<ScratchFile>,
    scratch_bytes: u64,
}

impl<'a> WriterOutput<'a> {
    pub fn new(sender: &'a mut DocumentSender, spooler: &'a Spooler, work: Work) -> Self {
        Self { sender, spooler, work, scratch: None, scratch_bytes: 0 }
    }

    /// Sends all that has been written, and says that it prints everything up to the end of `page`. The work must hold
    /// no memory.
    pub fn end_page(&mut self, page: u64) -> io::Result<()> {
        self.send_held_back()?;
        self.sender.end_page(page)
    }

    fn send_held_back(&mut self) -> io::Result<()> {
        let Some(scratch) = self.scratch.take() else { return Ok(()) };
        let end = std::mem::take(&mut self.scratch_bytes);
        for offset in (0..end).step_by(PIECE_BYTES) {
            let length = (end - offset).min(PIECE_BYTES as u64);
            self.sender.write_all(&scratch.read(offset, length as usize)?)?;
        }
        Ok(())
    }

    fn hold_back(&mut self, bytes: &[u8]) -> Result<(), Error> {
        let scratch = match &self.scratch {
            Some(scratch) => scratch,
            None => self.scratch.insert(self.spooler.scratch_file()?),
        };
        scratch.append(bytes)?;
        self.scratch_bytes += bytes.len() as u64;
        Ok(())
    }
}

impl Write for WriterOutput<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        // On a full disk the bytes are sent all the same, since printing is what makes room.
        if self.work.holds_memory() && self.hold_back(bytes).is_ok() {
            return Ok(bytes.len());
        }
        self.send_held_back()?;
        self.sender.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.send_held_back()?;
        self.sender.flush()
    }
}
