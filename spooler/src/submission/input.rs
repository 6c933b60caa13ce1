//! A sender's input. All of it is received before any is laid out, so that a slow sender holds no thread and no grant.

use std::fs::File;
use std::io::{self, Cursor, Read, Seek};

use sha2::{Digest as _, Sha256};

use crate::{Error, Result, ScratchFile, Spooler, Work, WorkLength};

/// Input is kept in memory up to this size, and beyond it in a scratch file.
const MEMORY_BYTES: usize = 128 << 10;

/// Input that is still arriving.
pub struct ArrivingInput {
    spooler: Spooler,
    bytes: u64,
    /// What is not in the scratch file yet.
    pending: Vec<u8>,
    scratch: Option<ScratchFile>,
}

impl ArrivingInput {
    /// An input with no bytes yet.
    pub fn new(spooler: &Spooler) -> Self {
        Self { spooler: spooler.clone(), bytes: 0, pending: Vec::new(), scratch: None }
    }

    /// How many bytes have arrived.
    pub fn length(&self) -> u64 {
        self.bytes
    }

    /// Takes the next bytes, unless they pass the limit on uploads or fill the disk.
    pub async fn push(&mut self, piece: &[u8]) -> Result<()> {
        self.bytes += piece.len() as u64;
        let limit = self.spooler.settings().max_upload_bytes;
        if self.bytes > limit {
            return Err(Error::upload_limit(limit));
        }
        self.pending.extend_from_slice(piece);
        if self.pending.len() > MEMORY_BYTES {
            self.write_pending().await?;
        }
        Ok(())
    }

    /// The whole input.
    pub async fn finish(mut self) -> Result<ReceivedInput> {
        if self.scratch.is_some() {
            self.write_pending().await?;
        }
        match self.scratch {
            Some(scratch) => ReceivedInput::of_file(scratch.into_file()),
            None => Ok(self.pending.into()),
        }
    }

    async fn write_pending(&mut self) -> Result<()> {
        let spooler = self.spooler.clone();
        let scratch = self.scratch.take();
        let pending = std::mem::take(&mut self.pending);
        let write = move || {
            let scratch = scratch.map_or_else(|| spooler.scratch_file(), Ok)?;
            if let Err(error) = scratch.append(&pending) {
                let Error::Full(_) = error else { return Err(error) };
                // The store may share the disk, and have deleted files whose space it has not given back yet.
                spooler.block_on(spooler.make_free_space(pending.len()))?;
                scratch.append(&pending)?;
            }
            Ok(scratch)
        };
        self.scratch = Some(tokio::task::spawn_blocking(write).await??);
        Ok(())
    }
}

/// All of an input. Reading it may block on the disk, but never on the sender.
pub struct ReceivedInput {
    bytes: u64,
    content: InputContent,
}

enum InputContent {
    Memory(Cursor<Vec<u8>>),
    File(File),
}

impl From<Vec<u8>> for ReceivedInput {
    fn from(content: Vec<u8>) -> Self {
        Self { bytes: content.len() as u64, content: InputContent::Memory(Cursor::new(content)) }
    }
}

impl ReceivedInput {
    pub(crate) fn of_file(file: File) -> Result<Self> {
        let bytes = file.metadata().map_err(Error::scratch)?.len();
        let mut input = Self { bytes, content: InputContent::File(file) };
        input.rewind()?;
        Ok(input)
    }

    /// How many bytes it has.
    pub fn length(&self) -> u64 {
        self.bytes
    }

    /// How long it is likely to take to lay it out.
    pub fn work_length(&self) -> WorkLength {
        if self.bytes <= MEMORY_BYTES as u64 { WorkLength::Short } else { WorkLength::Long }
    }

    /// Its bytes, for which the work must have a grant.
    pub async fn into_vec(self, work: &Work) -> Result<Vec<u8>> {
        match self.content {
            InputContent::Memory(content) => Ok(content.into_inner()),
            InputContent::File(mut file) => {
                let read = move || {
                    let mut content = Vec::new();
                    file.read_to_end(&mut content).map_err(Error::scratch)?;
                    Ok(content)
                };
                work.run(read).await
            }
        }
    }

    /// Goes back to its start.
    pub(super) fn rewind(&mut self) -> Result<()> {
        match &mut self.content {
            InputContent::Memory(content) => content.rewind(),
            InputContent::File(file) => file.rewind(),
        }
        .map_err(Error::scratch)
    }

    /// The input again, and the SHA-256 of the options and the input in hexadecimal, which tells a repeat from
    /// something new.
    pub(super) async fn fingerprint(mut self, options: &[u8], work: &Work) -> Result<(Self, String)> {
        let is_short = self.work_length() == WorkLength::Short;
        let mut checksum = Sha256::new_with_prefix(Sha256::digest(options));
        let watched = work.clone();
        let sum = move || {
            let mut buffer = [0; 32 << 10];
            while let count @ 1.. = self.read(&mut buffer).map_err(Error::scratch)? {
                watched.check_wanted()?;
                checksum.update(&buffer[..count]);
            }
            self.rewind()?;
            Ok((self, greenbar_page::Digest(checksum.finalize().into()).to_string()))
        };
        if is_short { sum() } else { work.run(sum).await }
    }
}

impl Read for ReceivedInput {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match &mut self.content {
            InputContent::Memory(content) => content.read(buffer),
            InputContent::File(file) => file.read(buffer),
        }
    }
}
