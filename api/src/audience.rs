//! Who reads a reply's messages, which decides how the options in them are spelled.
//!
//! The users of the `greenbar` command type `--record-length`. Every other client sends `record_length`.

use std::convert::Infallible;

use axum::extract::FromRequestParts;
use axum::http::request::Parts;
use axum::http::{HeaderMap, header};
use greenbar_message::Message;
use greenbar_run::Spelling;
use greenbar_spooler::{Receipt, SpooledFile};

use crate::app::App;

/// How the command's `User-Agent` begins.
const COMMAND: &[u8] = b"greenbar/";

/// The reader of a reply.
#[derive(Clone, Copy)]
pub(crate) struct Audience(Spelling);

impl FromRequestParts<App> for Audience {
    type Rejection = Infallible;

    async fn from_request_parts(request: &mut Parts, _: &App) -> Result<Self, Infallible> {
        Ok(Self::of(&request.headers))
    }
}

impl Audience {
    /// The sender of a request with these headers.
    pub(crate) fn of(headers: &HeaderMap) -> Self {
        let is_command = headers.get(header::USER_AGENT).is_some_and(|agent| agent.as_bytes().starts_with(COMMAND));
        Self(if is_command { Spelling::Flag } else { Spelling::Parameter })
    }

    /// A message's text for this reader.
    pub(crate) fn text(self, message: &Message) -> String {
        self.0.text(message)
    }

    /// A spooled file whose warnings are worded for this reader. They no longer name options as data, so send the file
    /// and do not store it.
    pub(crate) fn file(self, mut file: SpooledFile) -> SpooledFile {
        for warning in &mut file.warnings {
            *warning = Message::new(warning.code(), self.text(warning));
        }
        file
    }

    /// As [`Audience::file`], for the file of a receipt.
    pub(crate) fn receipt(self, mut receipt: Receipt) -> Receipt {
        receipt.file = self.file(receipt.file);
        receipt
    }
}
