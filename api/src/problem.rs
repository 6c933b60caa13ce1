//! Errors as RFC 9457 problem documents.

use axum::Json;
use axum::http::{HeaderValue, StatusCode, header};
use axum::response::{IntoResponse, Response};
use greenbar_dds::Diagnostic;
use greenbar_spooler::Error;
use serde::Serialize;
use utoipa::ToSchema;

pub(crate) const MEDIA_TYPE: &str = "application/problem+json";

/// What a handler gives.
pub(crate) type Reply<T = Response> = Result<T, Problem>;

/// Why a request was not carried out.
#[derive(Debug, Serialize, ToSchema)]
pub(crate) struct Problem {
    /// Always `about:blank`: the status is the problem's type.
    #[serde(rename = "type")]
    kind: &'static str,
    /// The name of the status.
    title: &'static str,
    /// The HTTP status.
    pub status: u16,
    /// What is wrong, and what to do about it.
    pub detail: String,
    /// For DDS that does not compile: every error and warning, with its file, line, columns and hint.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<Vec<Object>>)]
    pub diagnostics: Option<Box<[Diagnostic]>>,
    /// For a refused record: its place in the input, from 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    record: Option<u64>,
    /// For a refused record: the field at fault.
    #[serde(skip_serializing_if = "Option::is_none")]
    field: Option<Box<str>>,
}

impl Problem {
    pub(crate) fn new(status: StatusCode, detail: impl Into<String>) -> Self {
        let (kind, title) = ("about:blank", status.canonical_reason().unwrap_or_default());
        Self {
            kind,
            title,
            status: status.as_u16(),
            detail: detail.into(),
            diagnostics: None,
            record: None,
            field: None,
        }
    }

    /// Input that is wrong.
    pub(crate) fn refused(detail: impl ToString) -> Self {
        Self::new(StatusCode::UNPROCESSABLE_ENTITY, detail.to_string())
    }

    pub(crate) fn status(&self) -> StatusCode {
        StatusCode::from_u16(self.status).unwrap_or(StatusCode::INTERNAL_SERVER_ERROR)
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
            Error::Limit(_) => StatusCode::PAYLOAD_TOO_LARGE,
            Error::Refused(_) | Error::Record { .. } | Error::Compile(_) => StatusCode::UNPROCESSABLE_ENTITY,
            Error::BrokenInput(cause) if cause.kind() == std::io::ErrorKind::TimedOut => StatusCode::REQUEST_TIMEOUT,
            Error::BrokenInput(_) => StatusCode::BAD_REQUEST,
            Error::Unavailable(_) | Error::Busy(_) => StatusCode::SERVICE_UNAVAILABLE,
            Error::Full(_) => StatusCode::INSUFFICIENT_STORAGE,
            Error::Damaged(_) | Error::Store(_) | Error::Io(_) => StatusCode::INTERNAL_SERVER_ERROR,
        };
        if status.is_server_error() && !matches!(error, Error::Busy(_)) {
            tracing::error!(%error, "a request failed");
        }
        let problem = Self::new(status, error.to_string());
        match error {
            Error::Record { number, field, .. } => {
                Self { record: Some(number), field: field.map(Into::into), ..problem }
            }
            Error::Compile(diagnostics) => Self { diagnostics: Some(diagnostics.into()), ..problem },
            _ => problem,
        }
    }
}

impl From<greenbar_render::Error> for Problem {
    fn from(error: greenbar_render::Error) -> Self {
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
        let mut response = (status, [(header::CONTENT_TYPE, MEDIA_TYPE)], Json(self)).into_response();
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
