//! A request's body, read as it arrives.

use std::io::{self, Read};
use std::time::Duration;

use axum::body::{BodyDataStream, HttpBody};
use axum::extract::{FromRequest, Request};
use axum::http::{StatusCode, header};
use bytes::{Buf, Bytes};
use futures_util::StreamExt;
use futures_util::stream::Fuse;
use greenbar_spooler::{Error, LargeRequestPermit};
use tokio::runtime::Handle;

use crate::app::App;
use crate::limits::LARGE_BODY_BYTES;
use crate::problem::{Problem, Reply};

const START_BYTES: usize = 64 << 10;

/// A body of any media type. As a [`Read`] it blocks, and fails if the body breaks off or stops arriving.
pub(crate) struct RequestBody {
    stream: Fuse<BodyDataStream>,
    /// What has arrived and is not read yet.
    piece: Bytes,
    /// The `Content-Length`, or 0.
    declared_length: u64,
    idle_timeout: Duration,
    runtime: Handle,
    permit: LargeRequestPermit,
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
        let stream = request.into_body().into_data_stream().fuse();
        let idle_timeout = app.settings.idle_timeout;
        Ok(Self {
            stream,
            piece: Bytes::new(),
            declared_length,
            idle_timeout,
            runtime: Handle::current(),
            permit: app.spooler.large_request_permit(),
        })
    }
}

impl RequestBody {
    /// The whole body, which may have `limit` bytes: a whole number of KiB. `what` names it in a refusal. A large
    /// body acquires the permit, which must be kept for as long as the bytes are.
    pub(crate) async fn bytes(mut self, what: &str, limit: usize) -> Reply<(Vec<u8>, LargeRequestPermit)> {
        let too_large = || {
            let (count, unit) = if limit < 1 << 20 { (limit >> 10, "KiB") } else { (limit >> 20, "MiB") };
            let detail = format!("the body is past the limit of {count} {unit} for {what}");
            Problem::new(StatusCode::PAYLOAD_TOO_LARGE, detail)
        };
        let declared_length =
            usize::try_from(self.declared_length).ok().filter(|bytes| *bytes <= limit).ok_or_else(too_large)?;
        let mut bytes = Vec::new();
        while let Some(piece) = self.next().await.map_err(Error::BrokenInput)? {
            let needed = declared_length.max(bytes.len() + piece.len());
            if needed > limit {
                return Err(too_large());
            }
            if needed > LARGE_BODY_BYTES {
                self.permit.acquire().await?;
            }
            bytes.reserve(needed - bytes.len());
            bytes.extend_from_slice(&piece);
        }
        Ok((bytes, self.permit))
    }

    /// Waits for the start of the body, which is all of a small one. Reading the rest blocks a thread, which
    /// should not be given to a client that has sent almost nothing.
    pub(crate) async fn begun(mut self) -> Reply<Self> {
        let mut start = Vec::new();
        while start.len() < START_BYTES
            && let Some(piece) = self.next().await.map_err(Error::BrokenInput)?
        {
            start.extend_from_slice(&piece);
        }
        Ok(Self { piece: start.into(), ..self })
    }

    async fn next(&mut self) -> io::Result<Option<Bytes>> {
        let seconds = self.idle_timeout.as_secs();
        let stalled =
            |_| io::Error::new(io::ErrorKind::TimedOut, format!("nothing came for the limit of {seconds} seconds"));
        let piece = tokio::time::timeout(self.idle_timeout, self.stream.next()).await.map_err(stalled)?;
        piece.transpose().map_err(io::Error::other)
    }
}

impl Read for RequestBody {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.piece.is_empty() {
            match self.runtime.clone().block_on(self.next())? {
                Some(piece) => self.piece = piece,
                None => return Ok(0),
            }
        }
        let count = self.piece.len().min(buffer.len());
        self.piece.copy_to_slice(&mut buffer[..count]);
        Ok(count)
    }
}
