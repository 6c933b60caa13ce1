//! Errors as RFC 9457 problem documents.

use axum::Json;
use axum::extract::Request;
use axum::http::{HeaderValue, StatusCode, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use greenbar_dds::Diagnostic;
use greenbar_message::Message;
use greenbar_spooler::Error;
use serde::Serialize;
use utoipa::ToSchema;

use crate::audience::Audience;

pub(crate) const MEDIA_TYPE: &str = "application/problem+json";

/// What a handler gives.
pub(crate) type Reply<T = Response> = Result<T, Problem>;

/// Why a request was not carried out.
#[derive(Clone, Debug, Serialize, ToSchema)]
#[schema(as = Problem)]
pub(crate) struct ProblemDocument {
    /// Always `about:blank`: the status is the problem's type.
    #[serde(rename = "type")]
    kind: &'static str,
    /// The name of the status.
    title: &'static str,
    /// The HTTP status.
    status: u16,
    /// What is wrong, and what to do about it.
    detail: String,
    /// For DDS that does not compile: every error and warning, with its file, line, columns and hint.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<Vec<Object>>)]
    diagnostics: Option<Vec<Diagnostic>>,
    /// For what a run refuses: the kind of refusal, such as `invalid_input`, `ambiguous` or `limit`.
    #[serde(skip_serializing_if = "Option::is_none")]
    code: Option<String>,
    /// For what a run refuses: the parameter that is at fault or that would settle it, if there is one.
    #[serde(skip_serializing_if = "Option::is_none")]
    option: Option<String>,
    /// For a refused record or row: its place in the input, from 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    record: Option<u64>,
    /// For a refused record or row: the field at fault.
    #[serde(skip_serializing_if = "Option::is_none")]
    field: Option<String>,
    /// The run's message, from which `detail` can be worded for another reader.
    #[serde(skip)]
    message: Option<Message>,
}

/// Why a request was not carried out. It is boxed because every handler's `Result` has room for one.
#[derive(Clone, Debug)]
pub(crate) struct Problem(Box<ProblemDocument>);

impl Problem {
    pub(crate) fn new(status: StatusCode, detail: impl Into<String>) -> Self {
        Self(Box::new(ProblemDocument {
            kind: "about:blank",
            title: status.canonical_reason().unwrap_or_default(),
            status: status.as_u16(),
            detail: detail.into(),
            diagnostics: None,
            code: None,
            option: None,
            record: None,
            field: None,
            message: None,
        }))
    }

    /// What is wrong, and what to do about it.
    pub(crate) fn detail(&self) -> &str {
        &self.0.detail
    }

    /// Whether it is that DDS does not compile.
    pub(crate) fn has_diagnostics(&self) -> bool {
        self.0.diagnostics.is_some()
    }

    /// Input that is wrong.
    pub(crate) fn refused(detail: impl ToString) -> Self {
        Self::new(StatusCode::UNPROCESSABLE_ENTITY, detail.to_string())
    }

    pub(crate) fn status(&self) -> StatusCode {
        StatusCode::from_u16(self.0.status).unwrap_or(StatusCode::INTERNAL_SERVER_ERROR)
    }
}

impl From<Error> for Problem {
    fn from(error: Error) -> Self {
        let status = match &error {
            Error::Unauthenticated => StatusCode::UNAUTHORIZED,
            Error::LockedOut(_) => StatusCode::TOO_MANY_REQUESTS,
            Error::Forbidden(_) => StatusCode::FORBIDDEN,
            Error::NotFound(_) => StatusCode::NOT_FOUND,
            Error::Conflict(_) => StatusCode::CONFLICT,
            Error::Limit(_) | Error::RunPastLimit(_) => StatusCode::PAYLOAD_TOO_LARGE,
            Error::Refused(_) | Error::RunRefused(_) | Error::Compile(_) => StatusCode::UNPROCESSABLE_ENTITY,
            Error::BrokenInput(cause) if cause.kind() == std::io::ErrorKind::TimedOut => StatusCode::REQUEST_TIMEOUT,
            Error::BrokenInput(_) => StatusCode::BAD_REQUEST,
            Error::Unavailable(_) | Error::GivenUp(_) | Error::ShortOfMemory => StatusCode::SERVICE_UNAVAILABLE,
            Error::Full(_) => StatusCode::INSUFFICIENT_STORAGE,
            Error::Damaged(_) | Error::Newer(_) | Error::Store(_) | Error::Io(_) => StatusCode::INTERNAL_SERVER_ERROR,
        };
        if status.is_server_error() && !matches!(error, Error::ShortOfMemory) {
            tracing::error!(%error, "a request failed");
        }
        let mut problem = Self::new(status, error.to_string());
        let document = &mut *problem.0;
        match error {
            Error::RunRefused(message) | Error::RunPastLimit(message) => {
                document.code = Some(message.code().name().to_owned());
                document.option = message.options().next().map(|option| option.as_str().to_owned());
                document.record = message.place().map(|place| place.record);
                document.field = message.place().and_then(|place| place.field.clone());
                document.message = Some(message);
            }
            Error::Compile(diagnostics) => document.diagnostics = Some(diagnostics),
            _ => {}
        }
        problem
    }
}

impl From<greenbar_run::Error> for Problem {
    fn from(error: greenbar_run::Error) -> Self {
        Error::from(error).into()
    }
}

impl From<tokio::task::JoinError> for Problem {
    fn from(error: tokio::task::JoinError) -> Self {
        Error::from(error).into()
    }
}

impl IntoResponse for Problem {
    fn into_response(self) -> Response {
        let status = self.status();
        let mut response = (status, [(header::CONTENT_TYPE, MEDIA_TYPE)], Json(&self.0)).into_response();
        if self.0.option.is_some() {
            response.extensions_mut().insert(self);
        }
        let (name, value) = match status {
            StatusCode::UNAUTHORIZED => (header::WWW_AUTHENTICATE, "Bearer realm=\"greenbar\""),
            StatusCode::TOO_MANY_REQUESTS => (header::RETRY_AFTER, "60"),
            StatusCode::SERVICE_UNAVAILABLE => (header::RETRY_AFTER, "2"),
            _ => return response,
        };
        response.headers_mut().insert(name, HeaderValue::from_static(value));
        response
    }
}

/// Words a problem that names an option for the request's sender.
///
/// A handler's `?` cannot know who asked, so such a problem travels with its response, and is written again here.
pub(crate) async fn word_for_audience(request: Request, next: Next) -> Response {
    let audience = Audience::of(request.headers());
    let mut response = next.run(request).await;
    if let Some(Problem(mut document)) = response.extensions_mut().remove()
        && let Some(message) = &document.message
    {
        document.detail = audience.text(message);
        response.headers_mut().remove(header::CONTENT_LENGTH);
        *response.body_mut() = Json(document).into_response().into_body();
    }
    response
}
