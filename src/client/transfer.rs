//! Bodies that are streamed between blocking commands and the asynchronous HTTP client.
//!
//! The blocking client is not used, since it loses a refusal that comes while the input is still being sent.

use std::io::{self, Read};
use std::thread;

use reqwest::header::HeaderMap;
use reqwest::{Body, StatusCode};
use tokio::runtime::Runtime;
use tokio::sync::mpsc;

const PIECE_BYTES: usize = 64 << 10;

/// A body that is read on a thread of its own as it is sent, so that its size does not matter.
pub(super) fn upload(mut input: impl Read + Send + 'static) -> Body {
    let (sender, mut pieces) = mpsc::channel(2);
    thread::spawn(move || {
        loop {
            let mut piece = vec![0; PIECE_BYTES];
            let outcome = match input.read(&mut piece) {
                Ok(0) => return,
                Ok(length) => {
                    piece.truncate(length);
                    Ok(piece)
                }
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                Err(error) => Err(io::Error::other(format!("cannot read the input: {error}"))),
            };
            if sender.blocking_send(outcome).is_err() {
                return;
            }
        }
    });
    Body::wrap_stream(futures_util::stream::poll_fn(move |context| pieces.poll_recv(context)))
}

/// A reply, whose body is read as it comes.
pub struct ClientResponse<'a> {
    runtime: &'a Runtime,
    reply: reqwest::Response,
    piece: io::Cursor<Vec<u8>>,
}

impl<'a> ClientResponse<'a> {
    pub(super) fn new(runtime: &'a Runtime, reply: reqwest::Response) -> Self {
        Self { runtime, reply, piece: io::Cursor::default() }
    }

    pub fn status(&self) -> StatusCode {
        self.reply.status()
    }

    pub(super) fn headers(&self) -> &HeaderMap {
        self.reply.headers()
    }

    /// The scheme, host and port that it came from.
    pub(super) fn origin(&self) -> String {
        self.reply.url().origin().ascii_serialization()
    }
}

impl Read for ClientResponse<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.piece.position() == self.piece.get_ref().len() as u64 {
            match self.runtime.block_on(self.reply.chunk()).map_err(io::Error::other)? {
                Some(piece) => self.piece = io::Cursor::new(piece.into()),
                None => return Ok(0),
            }
        }
        self.piece.read(buffer)
    }
}
