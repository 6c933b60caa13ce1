//! A connection that tells how far a request has got, and lets the reply be read after sending has failed.

use std::io;
use std::pin::Pin;
use std::task::{Context, Poll, ready};

use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};
use tokio::sync::watch;

use crate::failure::is_reset;

/// How far a request has got. Every write counts as a change.
#[derive(Default)]
pub(super) struct UploadProgress {
    /// The HTTP client has been given the last of the body.
    pub is_body_taken: bool,
    /// The system has been given all of the request.
    pub is_all_sent: bool,
    /// Why the peer cannot have read all of the request, whatever was sent.
    pub breakage: Option<String>,
}

/// A server that refuses a request early may close the connection at once. The next write then fails, and an HTTP
/// client that saw the failure would drop the refusal unread. So a write that fails is noted and never finishes, and
/// the reading side ends the exchange.
pub(super) struct WatchedConnection<S> {
    stream: S,
    progress: watch::Sender<UploadProgress>,
}

impl<S> WatchedConnection<S> {
    pub fn new(stream: S, progress: watch::Sender<UploadProgress>) -> Self {
        Self { stream, progress }
    }

    fn note_breakage(&self, error: &io::Error) {
        self.progress.send_modify(|progress| _ = progress.breakage.get_or_insert_with(|| error.to_string()));
    }

    /// Takes a step of writing, unless one has failed.
    fn poll_step<T>(&mut self, step: impl FnOnce(Pin<&mut S>) -> Poll<io::Result<T>>) -> Poll<T>
    where
        S: Unpin,
    {
        if self.progress.borrow().breakage.is_some() {
            return Poll::Pending;
        }
        ready!(step(Pin::new(&mut self.stream)))
            .inspect_err(|error| self.note_breakage(error))
            .map_or(Poll::Pending, Poll::Ready)
    }
}

impl<S: AsyncRead + Unpin> AsyncRead for WatchedConnection<S> {
    fn poll_read(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
        buffer: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        let outcome = ready!(Pin::new(&mut self.stream).poll_read(context, buffer));
        if let Err(error) = &outcome
            && is_reset(error)
        {
            self.note_breakage(error);
        }
        Poll::Ready(outcome)
    }
}

impl<S: AsyncWrite + Unpin> AsyncWrite for WatchedConnection<S> {
    fn poll_write(mut self: Pin<&mut Self>, context: &mut Context<'_>, bytes: &[u8]) -> Poll<io::Result<usize>> {
        let written = ready!(self.poll_step(|stream| stream.poll_write(context, bytes)));
        self.progress.send_modify(|_| ());
        Poll::Ready(Ok(written))
    }

    fn poll_flush(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        ready!(self.poll_step(|stream| stream.poll_flush(context)));
        // The client flushes only when it has written all that it was given.
        self.progress.send_if_modified(|progress| {
            let is_news = progress.is_body_taken && !progress.is_all_sent;
            progress.is_all_sent |= is_news;
            is_news
        });
        Poll::Ready(Ok(()))
    }

    /// The connection is closed by being dropped. Waiting for more would only delay the outcome.
    fn poll_shutdown(self: Pin<&mut Self>, _context: &mut Context<'_>) -> Poll<io::Result<()>> {
        Poll::Ready(Ok(()))
    }
}
