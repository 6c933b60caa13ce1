//! What an administrator says about a destination.

use std::path::PathBuf;
use std::time::Duration;

use greenbar_render::Format;
use url::Url;

use crate::address::parse_url;
use crate::limits::DESTINATION_SILENCE;
use crate::template::TextTemplate;

/// Where documents go, and how. It holds passwords, so it has no `Debug`.
#[derive(Clone, Default)]
#[cfg_attr(test, derive(serde::Deserialize), serde(default, deny_unknown_fields))]
pub struct DestinationSettings {
    /// The address, such as `socket://HOST:9100`, `folder:SUBFOLDER` or `mailto:ADDRESSES`.
    pub destination: String,
    /// The folder that `folder:` destinations stay under.
    pub output_root: Option<PathBuf>,
    /// The format in which documents are sent, if it is not the destination's default.
    #[cfg_attr(test, serde(skip))]
    pub format: Option<Format>,
    /// The field that has another value in each document, which then becomes part of the default file name.
    pub split_by: Option<String>,
    /// False is for a socket printer that never closes its end of the connection.
    pub wait_for_close: Option<bool>,
    /// True connects to an LPD server from a port between 721 and 731.
    pub reserved_port: Option<bool>,
    /// A template for the name of a file, an attachment or a print job.
    pub file_name: Option<String>,
    /// How long the destination may stay silent.
    pub timeout: Option<Duration>,
    /// The Authorization header for IPP or HTTP.
    pub authorization: Option<String>,
    /// The SHA-256 fingerprint of the one certificate to trust.
    pub fingerprint: Option<String>,
    /// The mail server's URL.
    pub smtp: Option<String>,
    /// The address that mail comes from.
    pub from: Option<String>,
    /// The only domains that mail may go to.
    pub domains: Vec<String>,
    /// A template for the subject of mail.
    pub subject: Option<String>,
    /// A template for the text of mail.
    pub body: Option<String>,
}

/// Why settings cannot be used. No variant repeats a secret.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum SettingsError {
    /// The destination is a folder, and there is no [`DestinationSettings::output_root`].
    #[error("a folder destination needs an output root")]
    NoOutputRoot,
    /// A setting was given that this kind of destination does not act on.
    #[error("`{setting}` does not apply to a {scheme} destination; leave it out")]
    DoesNotApply {
        /// The setting's name.
        setting: &'static str,
        /// The start of the address, as it was given.
        scheme: String,
    },
    /// A setting is missing or has a wrong value. The words name it, and say what to do.
    #[error("{0}")]
    Invalid(String),
}

impl From<String> for SettingsError {
    fn from(words: String) -> Self {
        Self::Invalid(words)
    }
}

impl From<&str> for SettingsError {
    fn from(words: &str) -> Self {
        Self::Invalid(words.to_owned())
    }
}

/// A setting that only some kinds of destination act on.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum OptionalSetting {
    WaitForClose,
    ReservedPort,
    FileName,
    Timeout,
    Authorization,
    Fingerprint,
    Smtp,
    From,
    Domains,
    Subject,
    Body,
}

impl DestinationSettings {
    /// The refusal of a setting that means nothing for this kind of destination.
    pub fn does_not_apply(&self, setting: &'static str) -> SettingsError {
        SettingsError::DoesNotApply { setting, scheme: self.scheme().to_owned() }
    }

    /// Refuses the first optional setting that is given and is not among those `used`.
    pub(crate) fn refuse_unused(&self, used: &[OptionalSetting]) -> Result<(), SettingsError> {
        let Self {
            destination: _,
            output_root: _,
            format: _,
            split_by: _,
            wait_for_close,
            reserved_port,
            file_name,
            timeout,
            authorization,
            fingerprint,
            smtp,
            from,
            domains,
            subject,
            body,
        } = self;
        let optional = [
            (OptionalSetting::WaitForClose, "wait_for_close", wait_for_close.is_some()),
            (OptionalSetting::ReservedPort, "reserved_port", reserved_port.is_some()),
            (OptionalSetting::FileName, "file_name", file_name.is_some()),
            (OptionalSetting::Timeout, "timeout", timeout.is_some()),
            (OptionalSetting::Authorization, "authorization", authorization.is_some()),
            (OptionalSetting::Fingerprint, "fingerprint", fingerprint.is_some()),
            (OptionalSetting::Smtp, "smtp", smtp.is_some()),
            (OptionalSetting::From, "from", from.is_some()),
            (OptionalSetting::Domains, "domains", !domains.is_empty()),
            (OptionalSetting::Subject, "subject", subject.is_some()),
            (OptionalSetting::Body, "body", body.is_some()),
        ];
        match optional.into_iter().find(|(setting, _, is_given)| *is_given && !used.contains(setting)) {
            Some((_, name, _)) => Err(self.does_not_apply(name)),
            None => Ok(()),
        }
    }

    /// The address before its first colon.
    pub(crate) fn scheme(&self) -> &str {
        self.destination.split_once(':').unwrap_or_default().0
    }

    /// The address after its first colon, for the kinds whose address is a template and not a URL.
    pub(crate) fn after_scheme(&self) -> &str {
        self.destination.split_once(':').unwrap_or_default().1
    }

    pub(crate) fn url(&self) -> Result<Url, String> {
        parse_url("destination", &self.destination)
    }

    /// How long the destination may stay silent.
    pub(crate) fn silence_limit(&self) -> Duration {
        self.timeout.unwrap_or(DESTINATION_SILENCE)
    }

    /// The template for the name of a file, an attachment or a print job.
    pub(crate) fn file_name_template(&self) -> Result<TextTemplate, String> {
        match (&self.file_name, &self.split_by) {
            (Some(name), _) if name.contains(['/', '\\']) => {
                Err("`file_name` cannot name a folder; put the folder in the destination".into())
            }
            (Some(name), _) => TextTemplate::parse("file_name", name),
            (None, Some(field)) => {
                TextTemplate::parse("split_by", &format!("{{name}}-{{id}}-{{{}}}", field.to_uppercase()))
            }
            (None, None) => TextTemplate::parse("file_name", "{name}-{id}"),
        }
    }
}
