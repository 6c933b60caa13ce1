//! A document's bytes, handed from the thread that renders them to the destination a piece at a time.

use std::io::{self, Write};
use std::path::PathBuf;

use bytes::Bytes;
use tokio::fs::File;
use tokio::io::{AsyncSeekExt, AsyncWrite, AsyncWriteExt};
use tokio::sync::mpsc;

use super::Failure;

/// The bytes that are passed on at once.
pub(super) const PIECE_BYTES: usize = 32 * 1024;

pub(super) enum Piece {
    Bytes(Bytes),
    /// Everything up to the end of this page has been passed on.
    PageEnd(u64),
}

/// The receiving end of a document.
pub(crate) struct Content {
    /// `Ok(None)` is the document's end. A channel that closes without it has lost its renderer.
    pieces: mpsc::Receiver<Result<Option<Piece>, Failure>>,
    scratch: PathBuf,
}

/// The rendering end of a document. Its calls block, and fail once the destination has given up.
pub(crate) struct Feed {
    pieces: mpsc::Sender<Result<Option<Piece>, Failure>>,
    pending: Vec<u8>,
}

impl Content {
    /// Both ends of a new document. A destination that must know the length first keeps it in `scratch` meanwhile.
    pub fn channel(scratch: PathBuf) -> (Feed, Content) {
        // With room for one piece the renderer stays within a page of the printer, and so can stop where it is told.
        let (sender, receiver) = mpsc::channel(1);
        (Feed { pieces: sender, pending: Vec::new() }, Content { pieces: receiver, scratch })
    }

    pub(super) async fn next(&mut self) -> Result<Option<Piece>, Failure> {
        self.pieces.recv().await.unwrap_or_else(|| Err(Failure::BadFile("rendering stopped unexpectedly".into())))
    }

    pub(super) async fn next_bytes(&mut self) -> Result<Option<Bytes>, Failure> {
        loop {
            match self.next().await? {
                Some(Piece::Bytes(bytes)) => return Ok(Some(bytes)),
                Some(Piece::PageEnd(_)) => {}
                None => return Ok(None),
            }
        }
    }

    /// Writes all of the document and returns its length.
    pub(super) async fn copy_to(
        &mut self,
        output: &mut (impl AsyncWrite + Unpin),
        failed: impl Fn(io::Error) -> Failure,
    ) -> Result<u64, Failure> {
        let mut length = 0;
        while let Some(bytes) = self.next_bytes().await? {
            output.write_all(&bytes).await.map_err(&failed)?;
            length += bytes.len() as u64;
        }
        output.flush().await.map_err(failed)?;
        Ok(length)
    }

    /// The whole document in a nameless file, ready to read, and its length.
    pub(super) async fn gather(&mut self) -> Result<(File, u64), Failure> {
        let mut file = File::from_std(tempfile::tempfile_in(&self.scratch).map_err(scratch_failure)?);
        let length = self.copy_to(&mut file, scratch_failure).await?;
        file.rewind().await.map_err(scratch_failure)?;
        Ok((file, length))
    }
}

pub(super) fn scratch_failure(error: io::Error) -> Failure {
    Failure::Unavailable(format!("cannot keep the document in a scratch file: {error}"))
}

impl Feed {
    /// Says that the bytes written so far print everything up to the end of `page`.
    pub fn end_page(&mut self, page: u64) -> io::Result<()> {
        self.flush()?;
        self.send(Ok(Some(Piece::PageEnd(page))))
    }

    /// Ends the document, whole or with the reason why it is not.
    pub fn end(mut self, outcome: Result<(), Failure>) {
        if outcome.is_ok() && self.flush().is_err() {
            return;
        }
        // A destination that has given up already has a failure of its own to report.
        self.send(outcome.map(|()| None)).ok();
    }

    fn send(&self, piece: Result<Option<Piece>, Failure>) -> io::Result<()> {
        self.pieces.blocking_send(piece).map_err(|_| io::ErrorKind::BrokenPipe.into())
    }
}

impl Write for Feed {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let taken = bytes.len().min(PIECE_BYTES - self.pending.len());
        self.pending.extend_from_slice(&bytes[..taken]);
        if self.pending.len() == PIECE_BYTES {
            self.flush()?;
        }
        Ok(taken)
    }

    fn flush(&mut self) -> io::Result<()> {
        if self.pending.is_empty() {
            return Ok(());
        }
        let bytes = std::mem::take(&mut self.pending);
        self.send(Ok(Some(Piece::Bytes(bytes.into()))))
    }
}
