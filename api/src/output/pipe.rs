//! From a thread that writes to a reply's body, in bounded memory: a slow reader slows the writer.

use std::io::{self, Write};

use axum::body::Body;
use bytes::Bytes;
use futures_util::{StreamExt, stream};
use greenbar_message::Message;
use greenbar_spooler::Error;
use tokio::sync::mpsc;

use super::PIECE_BYTES;
use crate::problem::Reply;

/// How much is made before the reply begins. Up to here a failure is still a problem document.
const FIRST_PIECE_BYTES: usize = 256 << 10;
const PIECES_WAITING: usize = 4;

enum BodyPiece {
    More(Bytes),
    Last(Bytes, Vec<Message>),
    Failed(Error),
}

struct Pipe {
    pieces: mpsc::Sender<BodyPiece>,
    pending: Vec<u8>,
    piece_bytes: usize,
}

impl Write for Pipe {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.pending.extend_from_slice(bytes);
        if self.pending.len() >= self.piece_bytes {
            self.piece_bytes = PIECE_BYTES;
            let piece = std::mem::replace(&mut self.pending, Vec::with_capacity(2 * PIECE_BYTES));
            self.pieces.blocking_send(BodyPiece::More(piece.into())).map_err(|_| io::ErrorKind::BrokenPipe)?;
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Runs `write` on a thread that may block, and gives the body that it makes. The warnings that it returns come too if
/// it ends before the reply begins, and are otherwise logged.
pub(crate) async fn stream<F>(write: F) -> Reply<(Body, Vec<Message>)>
where
    F: FnOnce(&mut dyn Write) -> Result<Vec<Message>, Error> + Send + 'static,
{
    let (sender, mut pieces) = mpsc::channel(PIECES_WAITING);
    tokio::task::spawn_blocking(move || {
        let mut pipe = Pipe { pieces: sender, pending: Vec::new(), piece_bytes: FIRST_PIECE_BYTES };
        let end =
            write(&mut pipe).map_or_else(BodyPiece::Failed, |warnings| BodyPiece::Last(pipe.pending.into(), warnings));
        let _ = pipe.pieces.blocking_send(end);
    });
    let first = match next(&mut pieces).await {
        BodyPiece::More(bytes) => bytes,
        BodyPiece::Last(bytes, warnings) => return Ok((Body::from(bytes), warnings)),
        BodyPiece::Failed(error) => return Err(error.into()),
    };
    let rest = stream::unfold(Some(pieces), async |pieces| {
        let mut pieces = pieces?;
        Some(match next(&mut pieces).await {
            BodyPiece::More(bytes) => (Ok(bytes), Some(pieces)),
            BodyPiece::Last(bytes, warnings) => {
                warnings.iter().for_each(|warning| tracing::warn!(%warning, "a document was not made quite as asked"));
                (Ok(bytes), None)
            }
            BodyPiece::Failed(error) => {
                tracing::error!(%error, "a document broke off");
                (Err(error), None)
            }
        })
    });
    Ok((Body::from_stream(stream::iter([Ok(first)]).chain(rest)), Vec::new()))
}

async fn next(pieces: &mut mpsc::Receiver<BodyPiece>) -> BodyPiece {
    pieces.recv().await.unwrap_or_else(|| BodyPiece::Failed(Error::Store("rendering stopped unexpectedly".to_owned())))
}
