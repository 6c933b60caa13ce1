//! aiosmtpd, which also takes each message apart with Python's own mail parser.

use std::path::PathBuf;

use base64::prelude::{BASE64_STANDARD, Engine};
use serde::Deserialize;

use super::script::Script;

pub struct MailServer {
    script: Script,
    pub url: String,
}

#[derive(Debug, Deserialize)]
pub struct Mail {
    /// The envelope's recipients.
    pub to: Vec<String>,
    /// The name that the client greeted with.
    pub greeting: String,
    /// The parameters of MAIL.
    pub options: Vec<String>,
    pub bytes: usize,
    /// The addresses in the header To.
    pub listed: Vec<String>,
    pub has_id_and_date: bool,
    pub subject: String,
    /// The attachment's name.
    pub name: String,
    #[serde(rename = "type")]
    pub media_type: String,
    content: String,
}

impl MailServer {
    pub fn start() -> Self {
        Self::speaking("smtp")
    }

    /// With TLS, it insists on the user `greenbar` with the password `s@cret`, and has SMTPUTF8.
    pub fn speaking(scheme: &str) -> Self {
        Self::with(scheme, [32 << 20, 100, 452])
    }

    /// A server that takes so many bytes and recipients, and answers one recipient more with `reply`.
    pub fn limited(bytes: u32, recipients: u32, reply: u32) -> Self {
        Self::with("smtp", [bytes, recipients, reply])
    }

    fn with(scheme: &str, limits: [u32; 3]) -> Self {
        let arguments = [scheme.to_owned()].into_iter().chain(limits.map(|limit| limit.to_string()));
        let script = Script::start(include_str!("mail.py"), arguments);
        Self { url: format!("{scheme}://127.0.0.1:{}", script.port), script }
    }

    pub fn certificate(&self) -> PathBuf {
        self.script.certificate()
    }

    pub fn next(&self) -> Mail {
        self.script.next()
    }
}

impl Mail {
    pub fn attachment(&self) -> Vec<u8> {
        BASE64_STANDARD.decode(&self.content).unwrap()
    }
}
