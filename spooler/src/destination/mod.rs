//! Where writers send documents: a module for each protocol.
//!
//! Every destination works in two steps. First it does all that can be repeated without harm, such as connecting or
//! writing a hidden file. Then it tells its [`Witness`] that it is about to commit, and only then lets the document
//! go. So after a crash the store knows whether anything can have printed.

mod content;
mod failure;
mod folder;
mod http;
mod ipp;
mod lpd;
mod mail;
mod post;
mod socket;
mod tcp;
mod template;
mod tls;

use std::path::Path;
use std::time::Duration;

use percent_encoding::percent_decode_str;
use url::Url;

pub(crate) use self::content::{Content, Feed};
pub(crate) use self::failure::Failure;
pub(crate) use self::tcp::within;
pub(crate) use self::template::Labels;
use self::template::Template;
use crate::writer::WriterDefinition;

/// What stands for a secret wherever an address is shown.
pub(crate) const MASK: &str = "***";

/// A checked destination.
pub(crate) enum Destination {
    Socket(socket::Socket),
    Ipp(ipp::Printer),
    Lpd(lpd::RemoteQueue),
    Folder(folder::Folder),
    Mail(Box<mail::Mailer>),
    Http(http::Endpoint),
}

/// One document on its way to a destination.
pub(crate) struct Parcel {
    pub labels: Labels,
    pub media_type: &'static str,
    /// The end of a file's name, without the dot.
    pub extension: &'static str,
    /// IPP's keyword for the sides to print on. What is passed on as it came has none.
    pub sides: Option<&'static str>,
    pub content: Content,
}

/// Follows one delivery on behalf of the store.
pub(crate) trait Witness: Sync {
    /// Records that from now on the document may print. Nothing is sent if this fails.
    fn committing(&self) -> impl Future<Output = Result<(), Failure>> + Send;

    /// The printer's connection has taken all of this page.
    fn page_sent(&self, page: u64);

    /// The printer has stopped taking data, or has begun again.
    fn stalled(&self, stalled: bool);

    /// The destination took the document, but will not print it quite as asked.
    fn remark(&self, remark: String);
}

impl Destination {
    /// Checks a writer's settings. The error is for the administrator who gave them, and repeats no secret.
    pub fn new(definition: &WriterDefinition, output_root: Option<&Path>) -> Result<Self, String> {
        let (scheme, rest) = definition.destination.split_once(':').unwrap_or_default();
        let url = || parse_url("destination", &definition.destination);
        let destination = match scheme.to_ascii_lowercase().as_str() {
            "socket" => Self::Socket(socket::Socket::new(&url()?, definition)?),
            "ipp" | "ipps" => Self::Ipp(ipp::Printer::new(&url()?, definition)?),
            "lpd" => Self::Lpd(lpd::RemoteQueue::new(&url()?, definition)?),
            "folder" => Self::Folder(folder::Folder::new(rest, output_root, definition)?),
            "mailto" => Self::Mail(Box::new(mail::Mailer::new(rest, definition)?)),
            "http" | "https" => Self::Http(http::Endpoint::new(url()?, definition)?),
            _ => {
                return Err("a destination starts with socket://, ipp://, ipps://, lpd://, folder:, mailto:, \
                            https:// or http://"
                    .into());
            }
        };
        match destination.unused_setting(definition) {
            Some(setting) => Err(format!("`{setting}` does not apply to a {scheme} destination; leave it out")),
            None => Ok(destination),
        }
    }

    fn unused_setting(&self, definition: &WriterDefinition) -> Option<&'static str> {
        let (socket, mail) = (matches!(self, Self::Socket(_)), matches!(self, Self::Mail(_)));
        let web = matches!(self, Self::Ipp(_) | Self::Http(_));
        let settings = [
            ("wait_for_close", definition.wait_for_close.is_some(), socket),
            ("hold_interrupted", definition.hold_interrupted.is_some(), self.is_printer()),
            ("file_separators", definition.file_separators.is_some_and(|count| count > 0), self.takes_copies()),
            ("reserved_port", definition.reserved_port.is_some(), matches!(self, Self::Lpd(_))),
            ("file_name", definition.file_name.is_some(), !socket),
            ("timeout", definition.timeout.is_some(), !matches!(self, Self::Folder(_))),
            ("authorization", definition.authorization.is_some(), web),
            ("fingerprint", definition.fingerprint.is_some(), web),
            ("smtp", definition.smtp.is_some(), mail),
            ("from", definition.from.is_some(), mail),
            ("domains", !definition.domains.is_empty(), mail),
            ("subject", definition.subject.is_some(), mail),
            ("body", definition.body.is_some(), mail),
        ];
        settings.into_iter().find(|&(_, given, applies)| given && !applies).map(|(name, ..)| name)
    }

    /// The output format for a writer that names none.
    pub fn usual_format(&self) -> &'static str {
        match self {
            Self::Socket(_) | Self::Lpd(_) => "pcl",
            Self::Ipp(_) | Self::Folder(_) | Self::Mail(_) | Self::Http(_) => "pdf",
        }
    }

    /// Whether a document's first bytes go out while later ones are still being made.
    pub fn streams(&self) -> bool {
        matches!(self, Self::Socket(_))
    }

    /// Whether the bytes go to a printer, which would obey any commands in them.
    pub fn is_printer(&self) -> bool {
        matches!(self, Self::Socket(_) | Self::Ipp(_) | Self::Lpd(_))
    }

    /// Whether a document's fields say who gets it. Its labels must then come from all of its pages.
    pub fn is_addressed_by_fields(&self) -> bool {
        matches!(self, Self::Mail(mailer) if mailer.is_addressed_by_fields())
    }

    /// Whether copies and separator pages mean anything here. Nobody wants the same mail three times.
    pub fn takes_copies(&self) -> bool {
        !matches!(self, Self::Mail(_))
    }

    /// Delivers one document. Dropping the future abandons it.
    pub async fn send(&self, parcel: Parcel, witness: &impl Witness) -> Result<(), Failure> {
        match self {
            Self::Socket(socket) => socket.send(parcel, witness).await,
            Self::Ipp(printer) => printer.send(parcel, witness).await,
            Self::Lpd(queue) => queue.send(parcel, witness).await,
            Self::Folder(folder) => folder.send(parcel, witness).await,
            Self::Mail(mailer) => mailer.send(parcel, witness).await,
            Self::Http(endpoint) => endpoint.send(parcel, witness).await,
        }
    }
}

/// An address as it may be shown and logged: without its user, its password or its query.
pub(crate) fn masked(address: &str) -> String {
    let Some(mut url) = Url::parse(address).ok().filter(Url::has_host) else {
        return address.to_owned();
    };
    let signs_in = !url.username().is_empty() || url.password().is_some();
    if !signs_in && url.query().is_none() {
        return address.to_owned();
    }
    // Both succeed on a URL that has a host.
    if signs_in && (url.set_password(None).is_err() || url.set_username(MASK).is_err()) {
        return MASK.to_owned();
    }
    if url.query().is_some() {
        url.set_query(Some(MASK));
    }
    url.into()
}

fn parse_url(setting: &str, address: &str) -> Result<Url, String> {
    let url = Url::parse(address).map_err(|error| format!("`{setting}` is not a URL: {error}"))?;
    if url.host_str().is_none_or(str::is_empty) {
        return Err(format!("`{setting}` names no host; write it as {}://HOST", url.scheme()));
    }
    if url.username() == MASK || url.query() == Some(MASK) {
        return Err(format!("`{setting}` has {MASK} in place of its secret; give the whole address again"));
    }
    Ok(url)
}

fn decoded(part: &str) -> String {
    percent_decode_str(part).decode_utf8_lossy().into_owned()
}

/// How long a peer may stay silent.
fn patience(definition: &WriterDefinition) -> Duration {
    definition.timeout.map_or(crate::limits::DESTINATION_SILENCE, |seconds| Duration::from_secs(seconds.into()))
}

/// The template for the name of a file, an attachment or a print job.
fn file_name(definition: &WriterDefinition) -> Result<Template, String> {
    match (&definition.file_name, &definition.split_by) {
        (Some(name), _) if name.contains(['/', '\\']) => {
            Err("`file_name` cannot name a folder; put the folder in the destination".into())
        }
        (Some(name), _) => Template::parse("file_name", name),
        (None, Some(field)) => Template::parse("split_by", &format!("{{name}}-{{id}}-{{{}}}", field.to_uppercase())),
        (None, None) => Template::parse("file_name", "{name}-{id}"),
    }
}

#[cfg(test)]
mod tests;
