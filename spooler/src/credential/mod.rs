//! Tokens, browser sessions and sign-in links. The store keeps only a secret's SHA-256.

mod lockout;
mod session;
mod token;

use std::fmt;

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

pub(crate) use self::lockout::Lockout;
pub use self::session::{Session, Sessions};
pub use self::token::{IssuedToken, NewToken, Token, Tokens};
use crate::store::blob;
use crate::{Error, Result};

/// Marks the secrets that Greenbar makes, so that a scanner can find one that has leaked.
const PREFIX: &str = "gb_";
const RANDOM_BYTES: usize = 32;

/// A token, a session's cookie or a link's code. It is not shown by `Debug`, and so stays out of logs.
#[derive(Clone, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[schema(value_type = String)]
pub struct Secret(String);

impl Secret {
    /// A new one, too long to guess.
    pub fn generate() -> Result<Self> {
        Ok(Self(format!("{PREFIX}{}", URL_SAFE_NO_PAD.encode(random::<RANDOM_BYTES>()?))))
    }

    /// The secret itself, which needs no escaping in a header, a cookie or a URL.
    pub fn expose(&self) -> &str {
        &self.0
    }
}

impl fmt::Debug for Secret {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("Secret(..)")
    }
}

/// Whether a text has the form of a secret that Greenbar made, which is too long to guess.
fn looks_generated(secret: &str) -> bool {
    secret
        .strip_prefix(PREFIX)
        .and_then(|rest| URL_SAFE_NO_PAD.decode(rest).ok())
        .is_some_and(|bytes| bytes.len() == RANDOM_BYTES)
}

fn digest(secret: &str) -> String {
    blob::digest(secret.as_bytes())
}

/// Bytes from the operating system's generator.
pub(crate) fn random<const N: usize>() -> Result<[u8; N]> {
    let mut bytes = [0; N];
    getrandom::fill(&mut bytes).map_err(|error| Error::Store(format!("no random numbers: {error}")))?;
    Ok(bytes)
}
