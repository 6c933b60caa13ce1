//! One HTTP request and its reply, which may come before the request has all been sent.

use std::fmt::Display;
use std::future::pending;
use std::io;
use std::time::Duration;

use bytes::{Bytes, BytesMut};
use futures_util::{Stream, TryStreamExt, stream};
use http_body_util::{BodyExt, StreamBody};
use hyper::body::{Frame, Incoming};
use hyper::client::conn::http1;
use hyper::{Request, Response, StatusCode};
use hyper_util::rt::TokioIo;
use tokio::io::{AsyncRead, AsyncReadExt};
use tokio::sync::watch;
use tokio::task::JoinSet;
use tokio::time::timeout;

use super::tcp::{RemoteHost, timed_out};
use super::upload::HttpConnection;
use super::watched::{UploadProgress, WatchedConnection};
use crate::failure::{DeliveryFailure, root_cause};
use crate::limits::DESTINATION_REPLY_BYTES;
use crate::stream::PIECE_BYTES;

/// A request whose reply has begun. Dropping it closes the connection.
pub(crate) struct HttpExchange<'a> {
    sending: Sending<'a>,
    reply: Response<Incoming>,
}

/// A request on its way.
struct Sending<'a> {
    peer: &'a RemoteHost,
    silence_limit: Duration,
    progress: watch::Receiver<UploadProgress>,
    /// The one task that serves the connection. The set ends it when it is dropped.
    task: JoinSet<()>,
}

impl<'a> HttpExchange<'a> {
    pub(super) async fn start(
        peer: &'a RemoteHost,
        silence_limit: Duration,
        connection: Box<dyn HttpConnection>,
        request: Request<impl AsyncRead + Send + Unpin + 'static>,
        length: u64,
    ) -> Result<Self, DeliveryFailure> {
        let (reporter, progress) = watch::channel(UploadProgress::default());
        let request = request.map(|body| StreamBody::new(pieces(body, length, reporter.clone()).map_ok(Frame::data)));
        let connection = TokioIo::new(WatchedConnection::new(connection, reporter.clone()));
        let (mut client, serving) = http1::handshake(connection).await.map_err(|error| peer.unreachable(error))?;
        let reply = client.send_request(request);
        // An empty body is never read, so it counts as taken once the request is waiting for the connection's task.
        reporter.send_modify(|progress| progress.is_body_taken = length == 0);
        drop(reporter);
        let mut sending = Sending { peer, silence_limit, progress, task: JoinSet::new() };
        sending.task.spawn(async move {
            // A failure also reaches whoever waits for the reply.
            serving.await.ok();
            drop(client);
        });
        let reply = match sending.unless_silent(reply).await {
            Some(Ok(reply)) => reply,
            Some(Err(error)) => {
                let cause = root_cause(&error).to_string();
                return Err(sending.fail("did not answer", cause).await);
            }
            None => return Err(sending.fail("did not answer", timed_out(silence_limit)).await),
        };
        Ok(HttpExchange { sending, reply })
    }

    pub fn status(&self) -> StatusCode {
        self.reply.status()
    }

    /// As much of the reply's body as arrives in time and within the limit.
    pub async fn read_reply(&mut self) -> Vec<u8> {
        let mut body = Vec::new();
        let reading = async {
            while body.len() < DESTINATION_REPLY_BYTES
                && let Some(Ok(frame)) = self.reply.body_mut().frame().await
            {
                body.extend_from_slice(frame.data_ref().map_or(&[][..], |data| data));
            }
        };
        self.sending.unless_silent(reading).await;
        body
    }

    /// Sends what is left of a request that the peer has accepted. If it will not take the rest, nobody can tell what
    /// it has done with the part that it has.
    pub async fn finish(mut self) -> Result<(), DeliveryFailure> {
        let mut progress = self.sending.progress.clone();
        let ended = progress.wait_for(|progress| progress.is_all_sent || progress.breakage.is_some());
        self.sending.unless_silent(async { drop(ended.await) }).await;
        if progress.borrow().is_all_sent {
            return Ok(());
        }
        Err(DeliveryFailure::Unknown(format!(
            "{} accepted the document, but did not take all of it",
            self.sending.peer
        )))
    }

    /// Stops sending, and says whether the peer can have read the whole request.
    pub async fn stop(mut self) -> bool {
        self.sending.stop().await
    }

    /// The failure of an exchange whose reply tells nothing. `lack` is what the peer did not do.
    pub async fn fail(self, lack: &str, cause: impl Display) -> DeliveryFailure {
        self.sending.fail(lack, cause).await
    }
}

impl Sending<'_> {
    /// Waits for `work`, but gives up when nothing has been sent for the time that the peer may stay silent.
    async fn unless_silent<T>(&mut self, work: impl Future<Output = T>) -> Option<T> {
        let silence = async {
            // Once the connection has ended there are no more changes, and the time only runs out.
            let mut has_ended = false;
            loop {
                let change = async { if has_ended { pending().await } else { self.progress.changed().await } };
                let Ok(change) = timeout(self.silence_limit, change).await else { return };
                has_ended = change.is_err();
            }
        };
        tokio::select! {
            outcome = work => Some(outcome),
            () = silence => None,
        }
    }

    async fn stop(&mut self) -> bool {
        self.task.shutdown().await;
        let progress = self.progress.borrow();
        progress.is_all_sent && progress.breakage.is_none()
    }

    async fn fail(mut self, lack: &str, cause: impl Display) -> DeliveryFailure {
        let peer = self.peer;
        if self.stop().await {
            return DeliveryFailure::Unknown(format!("{peer} was sent everything but {lack}: {cause}"));
        }
        let cause = self.progress.borrow().breakage.clone().unwrap_or_else(|| cause.to_string());
        DeliveryFailure::Interrupted(format!("{peer} stopped taking the document: {cause}"))
    }
}

/// The first `length` bytes of a body, a piece at a time.
fn pieces(
    body: impl AsyncRead + Unpin,
    length: u64,
    progress: watch::Sender<UploadProgress>,
) -> impl Stream<Item = io::Result<Bytes>> {
    stream::try_unfold((body.take(length), progress), |(mut rest, progress)| async move {
        if rest.limit() == 0 {
            return Ok(None);
        }
        let mut piece = BytesMut::with_capacity(PIECE_BYTES);
        if rest.read_buf(&mut piece).await? == 0 {
            return Err(io::Error::other("its scratch file is cut short"));
        }
        progress.send_modify(|progress| progress.is_body_taken = rest.limit() == 0);
        Ok(Some((piece.freeze(), (rest, progress))))
    })
}
