//! `ipp://` and `ipps://`: a Print-Job request for each document, as in RFC 8011.
//!
//! Copies are separate jobs, since a printer may ignore the `copies` attribute and still report success.

use std::io::Cursor;
use std::ops::RangeInclusive;
use std::sync::atomic::{AtomicU16, Ordering};

use bytes::Bytes;
use greenbar_render::Format;
use ipp::parser::{IppParseError, IppParser};
use ipp::prelude::*;
use reqwest::header::{CONTENT_TYPE, HeaderMap, HeaderValue};
use tokio::io::AsyncReadExt;
use url::{Position, Url};

use super::failure::quoted;
use super::post::Poster;
use super::{Failure, Parcel, Template, Witness, file_name};
use crate::writer::WriterDefinition;

const USUAL_PORT: u16 = 631;

/// Where an IPP Everywhere printer listens.
const USUAL_PATH: &str = "/ipp/print";

/// The last status code of the class that means success. A client must know a code by its class alone.
const LAST_SUCCESS: u16 = 0x00FF;

/// The values of `job-state` for a job that is cancelled or aborted.
const ENDED_EARLY: [i32; 2] = [7, 8];

pub(crate) struct Printer {
    poster: Poster,
    /// The printer's address inside a request, with no user or password.
    uri: String,
    job_name: Template,
    /// The writer's own format, as opposed to that of a file that is passed on as it came.
    media_type: &'static str,
    /// 1.1, until the printer refuses that and names another.
    version: AtomicU16,
}

impl Printer {
    pub(super) fn new(url: &Url, definition: &WriterDefinition) -> Result<Self, String> {
        let path = if matches!(url.path(), "" | "/") { USUAL_PATH } else { url.path() };
        let port = url.port().unwrap_or(USUAL_PORT);
        let transport = if url.scheme() == "ipps" { "https" } else { "http" };
        let (user_and_host, query) =
            (&url[Position::BeforeUsername..Position::AfterHost], &url[Position::AfterPath..Position::AfterQuery]);
        let endpoint = Url::parse(&format!("{transport}://{user_and_host}:{port}{path}{query}"))
            .map_err(|error| format!("`destination` is not a URL: {error}"))?;
        let uri = format!("{}://{}:{port}{path}", url.scheme(), url.host_str().unwrap_or_default());
        IppValue::new_uri(&uri).map_err(|error| format!("`destination` is too long for IPP: {error}"))?;
        Ok(Self {
            poster: Poster::new(endpoint, definition)?,
            uri,
            job_name: file_name(definition)?,
            media_type: definition.to.as_deref().and_then(|to| to.parse().ok()).unwrap_or(Format::Pdf).media_type(),
            version: AtomicU16::new(IppVersion::v1_1().0),
        })
    }

    pub(super) async fn send(&self, mut parcel: Parcel, witness: &impl Witness) -> Result<(), Failure> {
        let request = (self.print_job(&parcel, self.job_name.fill_name(&parcel.labels)?))
            .map_err(|error| Failure::BadFile(format!("its attributes do not fit an IPP request: {error}")))?;
        let (document, length) = parcel.content.gather().await?;
        let length = request.len() as u64 + length;
        let headers = HeaderMap::from_iter([(CONTENT_TYPE, HeaderValue::from_static("application/ipp"))]);
        let reply = self.poster.post(headers, (Cursor::new(request).chain(document), length), witness).await?;

        let why = format!("{} answered {}", self.poster.peer, reply.status());
        match reply.status() {
            reqwest::StatusCode::OK => self.outcome(self.poster.read(reply).await, &parcel, witness),
            reqwest::StatusCode::PAYLOAD_TOO_LARGE => Err(Failure::BadFile(why)),
            reqwest::StatusCode::GATEWAY_TIMEOUT => Err(Failure::Unknown(why)),
            reqwest::StatusCode::UPGRADE_REQUIRED => Err(Failure::Unavailable(format!("{why}; use ipps://"))),
            _ => Err(Failure::Unavailable(why)),
        }
    }

    fn print_job(&self, parcel: &Parcel, job_name: String) -> Result<Bytes, IppParseError> {
        // Printers list their formats without parameters.
        let format = parcel.media_type.split(';').next().unwrap_or_default();
        let version = IppVersion(self.version.load(Ordering::Relaxed));
        let mut request = IppRequestResponse::new(version, Operation::PrintJob, None)?;
        for (name, value) in [
            ("printer-uri", IppValue::new_uri(&self.uri)?),
            ("requesting-user-name", IppValue::new_name_without_language(&parcel.labels.owner)?),
            ("job-name", IppValue::new_name_without_language(job_name)?),
            ("document-format", IppValue::new_mime_media_type(format)?),
        ] {
            request.attributes_mut().add(DelimiterTag::OperationAttributes, IppAttribute::with_name(name, value)?);
        }
        if let Some(sides) = parcel.sides {
            let sides = IppAttribute::with_name("sides", IppValue::new_keyword(sides)?)?;
            request.attributes_mut().add(DelimiterTag::JobAttributes, sides);
        }
        Ok(request.to_bytes())
    }

    fn outcome(&self, reply: Vec<u8>, parcel: &Parcel, witness: &impl Witness) -> Result<(), Failure> {
        let peer = &self.poster.peer;
        let [major @ (1 | 2), minor, high, low, ..] = reply[..] else {
            return Err(Failure::Unknown(format!("{peer} was sent everything but did not answer in IPP")));
        };
        let reply = IppParser::new(Cursor::new(reply)).parse().ok();
        let attribute = |group, name| Some(reply.as_ref()?.attributes().first_of(group)?.get(name)?.value());
        let code = u16::from_be_bytes([high, low]);
        if code <= LAST_SUCCESS {
            let state = attribute(DelimiterTag::JobAttributes, "job-state");
            if matches!(state, Some(IppValue::Enum(state)) if ENDED_EARLY.contains(state)) {
                return Err(Failure::Unknown(format!("{peer} took the job, and has cancelled or aborted it")));
            }
            let is_duplex = parcel.sides.is_some_and(|sides| sides.starts_with("two"));
            if is_duplex && attribute(DelimiterTag::UnsupportedAttributes, "sides").is_some() {
                witness.remark(format!("{peer} cannot print on both sides as DUPLEX asks"));
            }
            return Ok(());
        }
        let status = StatusCode::from_u16(code).unwrap_or(StatusCode::UnknownStatusCode);
        let words = attribute(DelimiterTag::OperationAttributes, "status-message");
        let words = words.map_or_else(|| status.to_string(), ToString::to_string);
        let why = format!("{peer} refused the job: {} (IPP status {code:#06x})", quoted(&words));
        let is_about_the_format = status == StatusCode::ClientErrorDocumentFormatNotSupported
            || attribute(DelimiterTag::UnsupportedAttributes, "document-format").is_some();
        Err(match status {
            // Every file on the queue would be refused in its turn.
            _ if is_about_the_format && parcel.media_type == self.media_type => {
                Failure::Unavailable(format!("{why}; set the writer's `to` to a format that the printer takes"))
            }
            StatusCode::ServerErrorVersionNotSupported => {
                // The refusal comes in the nearest version that the printer has.
                self.version.store(u16::from_be_bytes([major, minor]), Ordering::Relaxed);
                Failure::Unavailable(why)
            }
            // Someone cancelled it at the printer while it was being sent, and would not thank us for a second try.
            StatusCode::ServerErrorJobCanceled => Failure::Unknown(why),
            _ if is_about_the_document(code) => Failure::BadFile(why),
            _ => Failure::Unavailable(why),
        })
    }
}

/// Whether a refusal blames the document or its attributes, and not the printer, the address or our right to print.
/// A client error that is not known counts as a bad request, as the standard says.
fn is_about_the_document(code: u16) -> bool {
    use StatusCode::*;
    const CLIENT_ERRORS: RangeInclusive<u16> = 0x0400..=0x04FF;
    /// The PWG's codes for a printing account that is missing, closed, spent or not authorised.
    const ACCOUNT_ERRORS: RangeInclusive<u16> = 0x041C..=0x041F;
    const ABOUT_THE_WRITER: [StatusCode; 9] = [
        ClientErrorForbidden,
        ClientErrorNotAuthenticated,
        ClientErrorNotAuthorized,
        ClientErrorNotPossible,
        ClientErrorTimeout,
        ClientErrorNotFound,
        ClientErrorGone,
        ClientErrorUriSchemeNotSupported,
        ClientErrorCharsetNotSupported,
    ];
    CLIENT_ERRORS.contains(&code)
        && !ACCOUNT_ERRORS.contains(&code)
        && !StatusCode::from_u16(code).is_some_and(|status| ABOUT_THE_WRITER.contains(&status))
}
