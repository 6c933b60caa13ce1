//! A document's bytes, handed from the thread that renders them to the destination a piece at a time.

use std::io::{self, Write};
use std::path::PathBuf;

use bytes::Bytes;
use tokio::fs::File;
use tokio::io::{AsyncSeekExt, AsyncWrite, AsyncWriteExt};
use tokio::sync::mpsc;

use crate::failure::DeliveryFailure;

/// The bytes that are passed on at once.
pub(crate) const PIECE_BYTES: usize = 32 * 1024;

pub(crate) enum DocumentPiece {
    Bytes(Bytes),
    /// Everything up to the end of this page has been passed on.
    PageEnd(u64),
}

/// The receiving end of a document.
pub struct DocumentReceiver {
    /// `Ok(None)` is the document's end. A channel that closes without it has lost its renderer.
    pieces: mpsc::Receiver<Result<Option<DocumentPiece>, DeliveryFailure>>,
    scratch: PathBuf,
}

/// The rendering end of a document. Its calls block, and fail once the destination has given up.
pub struct DocumentSender {
    pieces: mpsc::Sender<Result<Option<DocumentPiece>, DeliveryFailure>>,
    pending: Vec<u8>,
}

/// Both ends of a new document. A destination that must know the length first keeps it in `scratch` meanwhile.
pub fn document_channel(scratch: PathBuf) -> (DocumentSender, DocumentReceiver) {
    // With room for one piece the renderer stays within a page of the printer, and so can stop where it is told.
    let (sender, receiver) = mpsc::channel(1);
    (DocumentSender { pieces: sender, pending: Vec::new() }, DocumentReceiver { pieces: receiver, scratch })
}

impl DocumentReceiver {
    pub(crate) async fn next(&mut self) -> Result<Option<DocumentPiece>, DeliveryFailure> {
        self.pieces
            .recv()
            .await
            .unwrap_or_else(|| Err(DeliveryFailure::BadDocument("rendering stopped unexpectedly".into())))
    }

    pub(crate) async fn next_bytes(&mut self) -> Result<Option<Bytes>, DeliveryFailure> {
        loop {
            match self.next().await? {
                Some(DocumentPiece::Bytes(bytes)) => return Ok(Some(bytes)),
                Some(DocumentPiece::PageEnd(_)) => {}
                None => return Ok(None),
            }
        }
    }

    /// Writes all of the document and returns its length.
    pub(crate) async fn copy_to(
        &mut self,
        output: &mut (impl AsyncWrite + Unpin),
        failed: impl Fn(io::Error) -> DeliveryFailure,
    ) -> Result<u64, DeliveryFailure> {
        let mut length = 0;
        while let Some(bytes) = self.next_bytes().await? {
            output.write_all(&bytes).await.map_err(&failed)?;
            length += bytes.len() as u64;
        }
        output.flush().await.map_err(failed)?;
        Ok(length)
    }

    /// The whole document in a nameless file, ready to read, and its length.
    pub(crate) async fn collect_in_file(&mut self) -> Result<(File, u64), DeliveryFailure> {
        let mut file = File::from_std(tempfile::tempfile_in(&self.scratch).map_err(scratch_failure)?);
        let length = self.copy_to(&mut file, scratch_failure).await?;
        file.rewind().await.map_err(scratch_failure)?;
        Ok((file, length))
    }
}

pub(crate) fn scratch_failure(error: io::Error) -> DeliveryFailure {
    DeliveryFailure::Unavailable(format!("cannot keep the document in a scratch file: {error}"))
}

impl DocumentSender {
    /// Says that the bytes written so far print everything up to the end of `page`.
    pub fn end_page(&mut self, page: u64) -> io::Result<()> {
        self.flush()?;
        self.send(Ok(Some(DocumentPiece::PageEnd(page))))
    }

    /// Ends the document, whole or with the reason why it is not.
    pub fn end(mut self, outcome: Result<(), DeliveryFailure>) {
        if outcome.is_ok() && self.flush().is_err() {
            return;
        }
        // A destination that has given up already has a failure of its own to report.
        self.send(outcome.map(|()| None)).ok();
    }

    fn send(&self, piece: Result<Option<DocumentPiece>, DeliveryFailure>) -> io::Result<()> {
        self.pieces.blocking_send(piece).map_err(|_| io::ErrorKind::BrokenPipe.into())
    }
}

impl Write for DocumentSender {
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
        self.send(Ok(Some(DocumentPiece::Bytes(bytes.into()))))
    }
}
