//! What the routes of printer files and of resources share.

use std::io::Write;

use axum::http::{HeaderValue, header};
use axum::response::IntoResponse;
use greenbar_spooler::{DEFAULT_LIBRARY, Grant, Name, Users};
use serde::Deserialize;
use utoipa::IntoParams;

use crate::output::{ReplyWork, Sending, disposition};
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

/// A reply that a browser saves as a file and never shows, whatever it holds. `memory` covers the content.
pub(super) async fn attachment(reply: ReplyWork, name: &str, content: Vec<u8>, memory: Grant) -> Reply {
    let headers = [
        (header::CONTENT_TYPE, HeaderValue::from_static(ANY_BYTES)),
        (header::CONTENT_DISPOSITION, disposition(name, true)),
        (header::CONTENT_LENGTH, content.len().into()),
    ];
    let copy = move |out: &mut dyn Write| {
        let _memory = memory;
        out.write_all(&content)?;
        Ok(Vec::new())
    };
    let (response, _) = reply.send(Sending::AsItIsMade, copy).await?;
    Ok((headers, response).into_response())
}
