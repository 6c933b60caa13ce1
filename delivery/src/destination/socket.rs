//! `socket://`: bytes straight to a printer's TCP port, a connection for each document.
//!
//! The protocol has no replies. A printer shows that it has read everything by closing its end after ours, and that
//! it has not by a reset.

use std::io;
use std::pin::pin;
use std::time::{Duration, Instant};

use greenbar_render::Format;
use tokio::io::{AsyncWriteExt, copy, sink};
use tokio::net::TcpStream;
use tokio::net::tcp::WriteHalf;
use tokio::time::{sleep, timeout};

use crate::document::OutgoingDocument;
use crate::failure::DeliveryFailure;
use crate::network::tcp::{RemoteHost, with_timeout};
use crate::observer::DeliveryObserver;
use crate::protocol::{Capabilities, Protocol};
use crate::settings::{DestinationSettings, OptionalSetting, SettingsError};
use crate::stream::{DocumentPiece, DocumentReceiver};

const DEFAULT_PORT: u16 = 9100;

/// How long a printer may take nothing before the operator is told.
const STALL_NOTICE: Duration = Duration::from_secs(5);

/// The longest wait for a reset that is still on its way.
const LONGEST_ROUND_TRIP: Duration = Duration::from_millis(500);

pub(super) struct SocketPrinter {
    peer: RemoteHost,
    silence_limit: Duration,
    wait_for_close: bool,
}

impl Protocol for SocketPrinter {
    const PREFIXES: &[&str] = &["socket://"];
    const CAPABILITIES: Capabilities =
        Capabilities { default_format: Format::Pcl, streams: true, is_printer: true, takes_copies: true };
    const SETTINGS: &[OptionalSetting] = &[OptionalSetting::WaitForClose, OptionalSetting::Timeout];

    fn new(settings: &DestinationSettings) -> Result<Self, SettingsError> {
        let url = &settings.url()?;
        if !matches!(url.path(), "" | "/") {
            return Err("a socket destination has no path; write it as socket://HOST:PORT".into());
        }
        Ok(Self {
            peer: RemoteHost::plain(url, DEFAULT_PORT)?,
            silence_limit: settings.silence_limit(),
            wait_for_close: settings.wait_for_close.unwrap_or(true),
        })
    }

    async fn send(
        &self,
        mut outgoing: OutgoingDocument,
        observer: &impl DeliveryObserver,
    ) -> Result<(), DeliveryFailure> {
        // The first piece is awaited before connecting, so a document that cannot be made never reaches the printer.
        let first = outgoing.content.next().await?;
        let began_connecting = Instant::now();
        let mut stream = self.peer.connect().await?;
        let round_trip = (began_connecting.elapsed() * 2).min(LONGEST_ROUND_TRIP);
        observer.about_to_commit().await?;
        self.exchange(&mut stream, first, &mut outgoing.content, observer).await?;
        // A printer that closed before our bytes reached it resets the connection only when they do.
        sleep(round_trip).await;
        match stream.take_error() {
            Ok(None) => Ok(()),
            Ok(Some(error)) | Err(error) => Err(self.interrupted(&error)),
        }
    }
}

impl SocketPrinter {
    async fn exchange(
        &self,
        stream: &mut TcpStream,
        first: Option<DocumentPiece>,
        content: &mut DocumentReceiver,
        observer: &impl DeliveryObserver,
    ) -> Result<(), DeliveryFailure> {
        let (mut from_printer, to_printer) = stream.split();
        // Status messages are read and dropped, because a printer that cannot send them may stop reading.
        let mut closed = pin!(async { copy(&mut from_printer, &mut sink()).await.map(drop) });
        let mut written = pin!(self.write(to_printer, first, content, observer));
        // A printer may close its own half first, and still go on reading.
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
        self.reporting_stalls(closed, observer).await.map_err(|error| match error.kind() {
            io::ErrorKind::TimedOut => DeliveryFailure::Unknown(format!(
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
        mut next: Option<DocumentPiece>,
        content: &mut DocumentReceiver,
        observer: &impl DeliveryObserver,
    ) -> Result<(), DeliveryFailure> {
        while let Some(piece) = next {
            match piece {
                DocumentPiece::PageEnd(page) => observer.page_sent(page),
                DocumentPiece::Bytes(mut bytes) => {
                    // The time limit starts again with every byte taken, since an impact printer takes minutes over one
                    // piece.
                    while !bytes.is_empty() {
                        let written = self.reporting_stalls(to_printer.write_buf(&mut bytes), observer).await;
                        written.map_err(|error| self.interrupted(&error))?;
                    }
                }
            }
            // Part of the document has gone, so a failure can no longer mean that nothing printed.
            next = content.next().await.map_err(|failure| match failure {
                DeliveryFailure::Unavailable(why) => DeliveryFailure::Interrupted(why),
                other => other,
            })?;
        }
        to_printer.shutdown().await.map_err(|error| self.interrupted(&error))
    }

    /// Waits for the printer, and tells the observer if that takes long.
    async fn reporting_stalls<T>(
        &self,
        work: impl Future<Output = io::Result<T>>,
        observer: &impl DeliveryObserver,
    ) -> io::Result<T> {
        let mut work = pin!(with_timeout(self.silence_limit, work));
        if let Ok(outcome) = timeout(STALL_NOTICE, &mut work).await {
            return outcome;
        }
        observer.stalled(true);
        let outcome = work.await;
        observer.stalled(false);
        outcome
    }

    fn interrupted(&self, error: &io::Error) -> DeliveryFailure {
        DeliveryFailure::Interrupted(format!("{} stopped taking the document: {error}", self.peer))
    }
}
