//! `socket://`: bytes straight to a printer's TCP port, a connection for each document.
//!
//! The protocol has no replies. A printer shows that it has read everything by closing its end after ours, and that
//! it has not by a reset.

use std::io;
use std::pin::pin;
use std::time::{Duration, Instant};

use tokio::io::{AsyncWriteExt, copy, sink};
use tokio::net::TcpStream;
use tokio::net::tcp::WriteHalf;
use tokio::time::{sleep, timeout};
use url::Url;

use super::content::Piece;
use super::tcp::{Peer, within};
use super::{Content, Failure, Parcel, Witness, patience};
use crate::writer::WriterDefinition;

const USUAL_PORT: u16 = 9100;

/// How long a printer may take nothing before the operator is told.
const STALL_NOTICE: Duration = Duration::from_secs(5);

/// The longest wait for a reset that is still on its way.
const LONGEST_ROUND_TRIP: Duration = Duration::from_millis(500);

pub(crate) struct Socket {
    peer: Peer,
    patience: Duration,
    wait_for_close: bool,
}

impl Socket {
    pub(super) fn new(url: &Url, definition: &WriterDefinition) -> Result<Self, String> {
        if !matches!(url.path(), "" | "/") {
            return Err("a socket destination has no path; write it as socket://HOST:PORT".into());
        }
        Ok(Self {
            peer: Peer::plain(url, USUAL_PORT)?,
            patience: patience(definition),
            wait_for_close: definition.wait_for_close.unwrap_or(true),
        })
    }

    pub(super) async fn send(&self, mut parcel: Parcel, witness: &impl Witness) -> Result<(), Failure> {
        // A file that cannot be rendered at all must not wake the printer.
        let first = parcel.content.next().await?;
        let dialled = Instant::now();
        let mut stream = self.peer.connect().await?;
        let round_trip = (dialled.elapsed() * 2).min(LONGEST_ROUND_TRIP);
        witness.committing().await?;
        self.converse(&mut stream, first, &mut parcel.content, witness).await?;
        // A printer that closed before our bytes reached it resets the connection only when they do.
        sleep(round_trip).await;
        match stream.take_error() {
            Ok(None) => Ok(()),
            Ok(Some(error)) | Err(error) => Err(self.interrupted(&error)),
        }
    }

    async fn converse(
        &self,
        stream: &mut TcpStream,
        first: Option<Piece>,
        content: &mut Content,
        witness: &impl Witness,
    ) -> Result<(), Failure> {
        let (mut from_printer, to_printer) = stream.split();
        // Status messages are read and dropped, lest a printer that cannot send them stop reading.
        let mut closed = pin!(async { copy(&mut from_printer, &mut sink()).await.map(drop) });
        let mut written = pin!(self.write(to_printer, first, content, witness));
        tokio::select! {
            outcome = &mut written => outcome?,
            outcome = &mut closed => {
                outcome.map_err(|error| self.interrupted(&error))?;
                return written.await;
            }
        }
        if !self.wait_for_close {
            return Ok(());
        }
        self.watched(closed, witness).await.map_err(|error| match error.kind() {
            io::ErrorKind::TimedOut => Failure::Unknown(format!(
                "{} was sent everything but did not close the connection ({error}); \
                 if it never does, set the writer's `wait_for_close` to false",
                self.peer
            )),
            _ => self.interrupted(&error),
        })
    }

    async fn write(
        &self,
        mut to_printer: WriteHalf<'_>,
        mut next: Option<Piece>,
        content: &mut Content,
        witness: &impl Witness,
    ) -> Result<(), Failure> {
        while let Some(piece) = next {
            match piece {
                Piece::PageEnd(page) => witness.page_sent(page),
                Piece::Bytes(mut bytes) => {
                    // Patience starts again with every byte taken: an impact printer takes minutes over one piece.
                    while !bytes.is_empty() {
                        let written = self.watched(to_printer.write_buf(&mut bytes), witness).await;
                        written.map_err(|error| self.interrupted(&error))?;
                    }
                }
            }
            next = content.next().await.map_err(|failure| match failure {
                Failure::Unavailable(why) => Failure::Interrupted(why),
                other => other,
            })?;
        }
        to_printer.shutdown().await.map_err(|error| self.interrupted(&error))
    }

    /// Waits for the printer, and tells the witness if that takes long.
    async fn watched<T>(&self, work: impl Future<Output = io::Result<T>>, witness: &impl Witness) -> io::Result<T> {
        let mut work = pin!(within(self.patience, work));
        if let Ok(outcome) = timeout(STALL_NOTICE, &mut work).await {
            return outcome;
        }
        witness.stalled(true);
        let outcome = work.await;
        witness.stalled(false);
        outcome
    }

    fn interrupted(&self, error: &io::Error) -> Failure {
        Failure::Interrupted(format!("{} stopped taking the document: {error}", self.peer))
    }
}
