//! What the routes of printer files and of resources share.

use axum::http::{HeaderValue, header};
use axum::response::IntoResponse;
use bytes::Bytes;
use greenbar_spooler::{DEFAULT_LIBRARY, LargeRequestPermit, Name, Users};
use serde::Deserialize;
use utoipa::IntoParams;

use crate::limits::LARGE_BODY_BYTES;
use crate::output::disposition;
use crate::problem::Reply;

pub(super) const ANY_BYTES: &str = "application/octet-stream";

#[derive(Deserialize, IntoParams)]
pub(super) struct LibraryQuery {
    /// The library. Without it a list covers all, and anything else is in QGPL.
    #[param(value_type = Option<String>)]
    pub library: Option<Name>,
}

impl LibraryQuery {
    pub(super) fn or_default(self) -> Name {
        self.library.unwrap_or_else(|| Name::lossy(DEFAULT_LIBRARY))
    }
}

#[derive(Deserialize, IntoParams)]
pub(super) struct UsersQuery {
    /// The only users who may use it, with commas between them, or `*ALL`. Without this, a limit that it has stays.
    users: Option<String>,
}

impl UsersQuery {
    pub(super) fn users(&self) -> Reply<Users> {
        Ok(self.users.as_deref().map(str::parse).transpose()?.unwrap_or_default())
    }
}

/// Content that keeps its request's permit until it has been sent.
struct ContentWithPermit {
    content: Vec<u8>,
    _permit: LargeRequestPermit,
}

impl AsRef<[u8]> for ContentWithPermit {
    fn as_ref(&self) -> &[u8] {
        &self.content
    }
}

/// A reply that a browser saves as a file and never shows, whatever it holds.
pub(super) async fn attachment(name: &str, content: Vec<u8>, permit: LargeRequestPermit) -> Reply {
    if content.len() > LARGE_BODY_BYTES {
        permit.acquire().await?;
    }
    let media_type = (header::CONTENT_TYPE, HeaderValue::from_static(ANY_BYTES));
    let body = Bytes::from_owner(ContentWithPermit { content, _permit: permit });
    Ok(([media_type, (header::CONTENT_DISPOSITION, disposition(name, true))], body).into_response())
}
