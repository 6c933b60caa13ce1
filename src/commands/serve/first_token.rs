//! The token with which the first administrator gets in.

use std::env::{self, VarError};
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use greenbar_spooler::{Secret, Spooler};

use crate::failure::Failure;

pub(super) const VARIABLE: &str = "GREENBAR_ADMIN_TOKEN";
const FILE_NAME: &str = "admin-token";
/// A chosen token with fewer characters than this gets a warning.
const ADVISED_LENGTH: usize = 20;

pub(super) enum FirstToken {
    /// The environment has it.
    Chosen(String),
    /// It has just been made, and is in this file.
    Made(Secret, PathBuf),
    /// The store has an administrator already.
    Earlier,
}

impl FirstToken {
    /// Makes sure that an administrator has a token. With `is_needed`, the token will not be [`FirstToken::Earlier`].
    pub(super) async fn establish(spooler: &Spooler, data: &Path, is_needed: bool) -> Result<Self, Failure> {
        if let Some(token) = chosen()? {
            spooler.tokens().set_admin_token(&token).await?;
            return Ok(Self::Chosen(token));
        }
        if !is_needed && spooler.tokens().has_admin_token().await? {
            return Ok(Self::Earlier);
        }
        // The file comes first: a token that could not be kept would shut everyone out.
        let secret = Secret::generate()?;
        let path = data.join(FILE_NAME);
        write_privately(&secret, data, &path).map_err(|error| Failure::writing(&path, &error))?;
        spooler.tokens().add_admin_token(&secret).await?;
        Ok(Self::Made(secret, path))
    }

    pub(super) fn secret(&self) -> Option<&str> {
        match self {
            Self::Chosen(token) => Some(token),
            Self::Made(secret, _) => Some(secret.expose()),
            Self::Earlier => None,
        }
    }

    /// What to tell whoever started the service. Output that is not a terminal may be a log, so it gets no token.
    pub(super) fn advice(&self) -> String {
        let Self::Made(secret, path) = self else { return String::new() };
        let shown = if io::stdout().is_terminal() { format!(": {}", secret.expose()) } else { String::new() };
        format!("The first administrator's token is in {}{shown}\n", path.display())
    }
}

fn chosen() -> Result<Option<String>, Failure> {
    let token = match env::var(VARIABLE) {
        Ok(token) if !token.trim().is_empty() => token.trim().to_owned(),
        Ok(_) | Err(VarError::NotPresent) => return Ok(None),
        Err(VarError::NotUnicode(_)) => return Err(Failure::Refused(format!("{VARIABLE} is not UTF-8"))),
    };
    if token.contains(char::is_control) {
        return Err(Failure::Refused(format!("{VARIABLE} holds a control character, which no request could carry")));
    }
    if token.chars().count() < ADVISED_LENGTH {
        tracing::warn!("{VARIABLE} is short enough to be guessed; use {ADVISED_LENGTH} random characters or more");
    }
    Ok(Some(token))
}

/// Writes the token by way of a temporary file, which only its owner can read, even once it is renamed.
fn write_privately(secret: &Secret, folder: &Path, path: &Path) -> io::Result<()> {
    let mut file = tempfile::NamedTempFile::new_in(folder)?;
    writeln!(file, "{}", secret.expose())?;
    file.as_file().sync_all()?;
    file.persist(path).map(drop).map_err(|error| error.error)
}
