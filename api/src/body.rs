//! Receiving a request's body, with no thread and no grant of memory while the client is waited for.

use std::io::{self, Read};
use std::time::Duration;

use axum::body::{BodyDataStream, HttpBody};
use axum::extract::{FromRequest, Request};
use axum::http::{StatusCode, header};
use bytes::Bytes;
use futures_util::StreamExt;
use greenbar_spooler::{ArrivingInput, Error, Grant, ReceivedInput, Spooler, Work};

use crate::app::App;
use crate::problem::{Problem, Reply};

/// So much of an input is received before its request is checked. For most requests that is all of it.
const UNCHECKED_BYTES: u64 = 64 << 10;

/// A body of any media type.
pub(crate) struct RequestBody {
    stream: BodyDataStream,
    /// The `Content-Length`, or 0.
    declared_length: u64,
    idle_timeout: Duration,
    spooler: Spooler,
}

impl FromRequest<App> for RequestBody {
    type Rejection = Problem;

    async fn from_request(request: Request, app: &App) -> Reply<Self> {
        if request.headers().get(header::CONTENT_ENCODING).is_some_and(|coding| coding != "identity") {
            return Err(Problem::refused("Content-Encoding is not taken; send the body uncompressed"));
        }
        // A form's boundaries would be printed as text, or stored as part of a picture.
        if request.headers().get(header::CONTENT_TYPE).is_some_and(|kind| kind.as_bytes().starts_with(b"multipart/")) {
            return Err(Problem::refused(
                "send the file itself as the body, as curl --data-binary does, and not a form",
            ));
        }
        let declared_length = request.body().size_hint().lower();
        let limit = app.spooler.settings().max_upload_bytes;
        if declared_length > limit {
            return Err(Error::upload_limit(limit).into());
        }
        let stream = request.into_body().into_data_stream();
        let idle_timeout = app.settings.idle_timeout;
        Ok(Self { stream, declared_length, idle_timeout, spooler: app.spooler.clone() })
    }
}

impl RequestBody {
    /// The whole body, as input that can be read without waiting for the client. `check` is awaited if the body turns
    /// out to be long, so that a request that is wrong in any case is refused before the rest is sent.
    pub(crate) async fn input(mut self, check: impl Future<Output = Result<(), Error>>) -> Reply<ReceivedInput> {
        let mut input = ArrivingInput::new(&self.spooler);
        let mut check = Some(check);
        while let Some(piece) = self.next().await? {
            if input.length() + piece.len() as u64 > UNCHECKED_BYTES
                && let Some(check) = check.take()
            {
                check.await?;
            }
            input.push(&piece).await?;
        }
        Ok(input.finish().await?)
    }

    /// The whole body in memory. It may have `limit` bytes: a whole number of KiB. `what` names it in a refusal. The
    /// grant covers the body `copies` times over, and must be kept for as long as those are.
    pub(crate) async fn bytes(self, what: &str, limit: usize, copies: u64, work: &Work) -> Reply<(Vec<u8>, Grant)> {
        let input = self.limited_input(what, limit).await?;
        let mut memory = work.empty_grant();
        memory.cover(copies * input.length()).await?;
        Ok((input.into_vec(work).await?, memory))
    }

    /// As [`RequestBody::bytes`], for a body so small that a stranger may send it.
    pub(crate) async fn small_bytes(self, what: &str, limit: usize) -> Reply<Vec<u8>> {
        let mut bytes = Vec::new();
        self.limited_input(what, limit).await?.read_to_end(&mut bytes).map_err(Error::scratch)?;
        Ok(bytes)
    }

    async fn limited_input(mut self, what: &str, limit: usize) -> Reply<ReceivedInput> {
        let check_length = |bytes: u64| {
            if bytes <= limit as u64 {
                return Ok(());
            }
            let (count, unit) = if limit < 1 << 20 { (limit >> 10, "KiB") } else { (limit >> 20, "MiB") };
            let detail = format!("the body is past the limit of {count} {unit} for {what}");
            Err(Problem::new(StatusCode::PAYLOAD_TOO_LARGE, detail))
        };
        check_length(self.declared_length)?;
        let mut input = ArrivingInput::new(&self.spooler);
        while let Some(piece) = self.next().await? {
            check_length(input.length() + piece.len() as u64)?;
            input.push(&piece).await?;
        }
        Ok(input.finish().await?)
    }

    /// Fails if the body breaks off or stops arriving.
    async fn next(&mut self) -> Result<Option<Bytes>, Error> {
        let seconds = self.idle_timeout.as_secs();
        let stalled =
            |_| io::Error::new(io::ErrorKind::TimedOut, format!("nothing came for the limit of {seconds} seconds"));
        let piece = tokio::time::timeout(self.idle_timeout, self.stream.next()).await.map_err(stalled);
        piece.and_then(|piece| piece.transpose().map_err(io::Error::other)).map_err(Error::BrokenInput)
    }
}
