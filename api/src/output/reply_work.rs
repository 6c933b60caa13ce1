//! Making a reply's body on a working thread, and sending it so that the client can tell if it is not whole.

use std::io::Write;
use std::sync::Arc;

use axum::body::Body;
use axum::http::request::Parts;
use axum::http::{Version, header};
use axum::response::Response;
use futures_util::{StreamExt, TryStreamExt, stream};
use greenbar_message::Message;
use greenbar_spooler::{Caller, Error, Spooler, Work, WorkLength};
use tokio_util::task::AbortOnDropHandle;

use super::backlog::Backlog;
use super::pipe::{BodyPiece, PIECES_IN_MEMORY, Pipe};
use crate::app::App;
use crate::problem::Reply;

/// When a body begins to be sent.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Sending {
    /// Once its first 256 KiB are made. Up to there a failure is a problem document, and later it breaks the reply off.
    AsItIsMade,
    /// Once all of it is made, with its length.
    Whole,
}

impl Sending {
    /// HTTP/1.0, which nginx speaks to its upstream unless it is told otherwise, ends a body of unknown length by closing
    /// the connection. A reply that broke off would then look whole.
    pub(crate) fn for_client(request: &Parts) -> Self {
        if request.version < Version::HTTP_11 { Self::Whole } else { Self::AsItIsMade }
    }
}

/// The work that makes one reply's body.
pub(crate) struct ReplyWork {
    spooler: Spooler,
    backlog: Arc<Backlog>,
    work: Work,
}

/// Gives the warnings once the body is made. Dropping it abandons the work.
type BodyMaker = AbortOnDropHandle<Result<Vec<Message>, Error>>;

impl ReplyWork {
    pub(crate) fn new(app: &App, caller: &Caller, work: Work) -> Self {
        Self { spooler: app.spooler.clone(), backlog: app.backlogs.of(&caller.user), work }
    }

    /// Runs `write`, and gives a response with the body that it makes. The warnings that it returns come too if it ends
    /// before the reply begins, and are otherwise logged.
    pub(crate) async fn send<F>(self, sending: Sending, write: F) -> Reply<(Response, Vec<Message>)>
    where
        F: FnOnce(&mut dyn Write) -> Result<Vec<Message>, Error> + Send + 'static,
    {
        let Self { spooler, backlog, work } = self;
        // Work that has a slot already must not wait for the user's other clients.
        if work.length() == WorkLength::Long && !work.has_slot() {
            backlog.admit(&work).await;
        }
        let (mut pipe, mut pieces) = Pipe::new(spooler, backlog, sending);
        let make = move || {
            let warnings = write(&mut pipe).map_err(original_error)?;
            pipe.send_pending()?;
            Ok(warnings)
        };
        // The task drops the work when the body is made, so its slot is free however long the client then takes.
        let maker = AbortOnDropHandle::new(tokio::spawn(async move { work.run(make).await }));

        let mut first_pieces = Vec::new();
        while let Some(piece) = pieces.recv().await {
            first_pieces.push(piece);
            if sending == Sending::AsItIsMade && first_pieces.len() == PIECES_IN_MEMORY {
                let later_pieces = stream::poll_fn(move |context| pieces.poll_recv(context));
                let bytes = stream::iter(first_pieces).chain(later_pieces).then(BodyPiece::into_bytes);
                let end = stream::once(end_of_body(maker)).try_filter_map(async |()| Ok(None));
                return Ok((Response::new(Body::from_stream(bytes.chain(end))), Vec::new()));
            }
        }
        let warnings = maker.await.map_err(Error::from)??;
        let length: u64 = first_pieces.iter().map(|piece| piece.length() as u64).sum();
        let mut response = Response::new(Body::from_stream(stream::iter(first_pieces).then(BodyPiece::into_bytes)));
        response.headers_mut().insert(header::CONTENT_LENGTH, length.into());
        Ok((response, warnings))
    }
}

/// The error of a pipe or a grant as it was before it passed through a writer.
fn original_error(error: Error) -> Error {
    match error {
        Error::Io(cause) => greenbar_run::Error::of_sink(cause).into(),
        other => other,
    }
}

/// Logs how a body ended after its reply had begun. An error makes the server break the reply off.
async fn end_of_body(maker: BodyMaker) -> Result<(), Error> {
    let outcome = maker.await.unwrap_or_else(|error| Err(error.into()));
    let warnings = outcome.inspect_err(|error| tracing::error!(%error, "a document broke off"))?;
    warnings.iter().for_each(|warning| tracing::warn!(%warning, "a document was not made quite as asked"));
    Ok(())
}
