//! From a thread that writes to a reply's body. What the client is not ready for waits in scratch files, so the thread
//! waits for the client only if the disk is short of room.

use std::io::{self, Write};
use std::sync::Arc;

use bytes::Bytes;
use greenbar_spooler::{Error, ScratchFile, Spooler};
use tokio::runtime::Handle;
use tokio::sync::{OwnedSemaphorePermit, Semaphore, mpsc};

use super::Sending;
use super::backlog::{Backlog, UnsentBytes};

const PIECE_BYTES: usize = 64 << 10;

/// How many pieces may wait in memory. A body that needs the last of them has more than 256 KiB.
pub(super) const PIECES_IN_MEMORY: usize = 5;

/// A scratch file is left for a new one at this size, so that the disk is given back as a long download goes on.
const SCRATCH_FILE_BYTES: u64 = 64 << 20;

/// Some of a body.
pub(super) enum BodyPiece {
    InMemory { bytes: Bytes, _place: OwnedSemaphorePermit },
    OnDisk { file: Arc<ScratchFile>, offset: u64, length: usize, _unsent: UnsentBytes },
}

impl BodyPiece {
    pub(super) fn length(&self) -> usize {
        match self {
            Self::InMemory { bytes, .. } => bytes.len(),
            Self::OnDisk { length, .. } => *length,
        }
    }

    pub(super) async fn into_bytes(self) -> Result<Bytes, Error> {
        match self {
            Self::InMemory { bytes, .. } => Ok(bytes),
            Self::OnDisk { file, offset, length, .. } => {
                let read = tokio::task::spawn_blocking(move || file.read(offset, length)).await?;
                Ok(read.map_err(Error::scratch)?.into())
            }
        }
    }
}

/// The writing end. Its methods block.
pub(super) struct Pipe {
    spooler: Spooler,
    backlog: Arc<Backlog>,
    sending: Sending,
    pieces: mpsc::UnboundedSender<BodyPiece>,
    places_in_memory: Arc<Semaphore>,
    pending: Vec<u8>,
    scratch: Option<Arc<ScratchFile>>,
}

impl Pipe {
    pub(super) fn new(
        spooler: Spooler,
        backlog: Arc<Backlog>,
        sending: Sending,
    ) -> (Self, mpsc::UnboundedReceiver<BodyPiece>) {
        let (pieces, receiver) = mpsc::unbounded_channel();
        let places_in_memory = Arc::new(Semaphore::new(PIECES_IN_MEMORY));
        (Self { spooler, backlog, sending, pieces, places_in_memory, pending: Vec::new(), scratch: None }, receiver)
    }

    /// Passes on what has been written and not passed on yet.
    pub(super) fn send_pending(&mut self) -> Result<(), Error> {
        if self.pending.is_empty() {
            return Ok(());
        }
        let piece = match self.places_in_memory.clone().try_acquire_owned() {
            Ok(place) => self.in_memory(place),
            Err(_) => match self.on_disk() {
                Ok(piece) => piece,
                // Files must still be fetched when the disk has no room, so then the client is waited for.
                Err(_) if self.sending == Sending::AsItIsMade => {
                    let place = Handle::current().block_on(self.places_in_memory.clone().acquire_owned());
                    self.in_memory(place.map_err(io::Error::other)?)
                }
                Err(error) => return Err(error),
            },
        };
        self.pieces.send(piece).map_err(|_| Error::Io(io::ErrorKind::BrokenPipe.into()))
    }

    fn in_memory(&mut self, place: OwnedSemaphorePermit) -> BodyPiece {
        let bytes = Bytes::copy_from_slice(&self.pending);
        self.pending.clear();
        BodyPiece::InMemory { bytes, _place: place }
    }

    fn on_disk(&mut self) -> Result<BodyPiece, Error> {
        let file = self.scratch.take().map_or_else(|| self.spooler.scratch_file().map(Arc::new), Ok)?;
        // Slow clients may take only half of the free disk, or they could leave none for submissions.
        self.spooler.require_scratch_space(self.backlog.bytes())?;
        let offset = file.append(&self.pending)?;
        self.scratch = (offset < SCRATCH_FILE_BYTES).then(|| file.clone());
        let length = self.pending.len();
        self.pending.clear();
        // Nobody is waiting for these bytes yet, so any other thread that is ready should go first.
        std::thread::yield_now();
        Ok(BodyPiece::OnDisk { file, offset, length, _unsent: self.backlog.add(length as u64) })
    }
}

impl Write for Pipe {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.pending.len() == PIECE_BYTES {
            self.send_pending().map_err(io::Error::other)?;
        }
        let taken = bytes.len().min(PIECE_BYTES - self.pending.len());
        self.pending.extend_from_slice(&bytes[..taken]);
        Ok(taken)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
