//! `ipp://` and `ipps://`: a Print-Job request for each document, as in RFC 8011.
//!
//! Copies are separate jobs, since a printer may ignore the `copies` attribute and still report success.

use std::io::Cursor;
use std::ops::RangeInclusive;
use std::sync::atomic::{AtomicU16, Ordering};

use bytes::Bytes;
use greenbar_page::Duplex;
use greenbar_render::Format;
use ipp::parser::{IppParseError, IppParser};
use ipp::prelude::*;
use reqwest::header::{CONTENT_TYPE, HeaderMap, HeaderValue};
use tokio::io::AsyncReadExt;
use url::{Position, Url};

use crate::document::OutgoingDocument;
use crate::failure::{DeliveryFailure, quoted};
use crate::network::upload::HttpUploader;
use crate::observer::DeliveryObserver;
use crate::protocol::{Capabilities, Protocol};
use crate::settings::{DestinationSettings, OptionalSetting, SettingsError};
use crate::template::TextTemplate;

const DEFAULT_PORT: u16 = 631;

/// Where an IPP Everywhere printer listens.
const DEFAULT_PATH: &str = "/ipp/print";

/// The last status code of the class that means success. A client must know a code by its class alone.
const LAST_SUCCESS: u16 = 0x00FF;

/// The values of `job-state` for a job that is cancelled or aborted.
const ENDED_EARLY: [i32; 2] = [7, 8];

pub(super) struct IppPrinter {
    uploader: HttpUploader,
    /// The printer's address inside a request, with no user or password.
    uri: String,
    job_name: TextTemplate,
    /// The format that the settings name. A document that is passed on as it came may have another.
    media_type: &'static str,
    /// 1.1, until the printer refuses that and names another.
    version: AtomicU16,
}

impl Protocol for IppPrinter {
    const PREFIXES: &[&str] = &["ipp://", "ipps://"];
    const CAPABILITIES: Capabilities =
        Capabilities { default_format: Format::Pdf, streams: false, is_printer: true, takes_copies: true };
    const SETTINGS: &[OptionalSetting] = &[
        OptionalSetting::FileName,
        OptionalSetting::Timeout,
        OptionalSetting::Authorization,
        OptionalSetting::Fingerprint,
    ];

    fn new(settings: &DestinationSettings) -> Result<Self, SettingsError> {
        let url = &settings.url()?;
        let path = if matches!(url.path(), "" | "/") { DEFAULT_PATH } else { url.path() };
        let port = url.port().unwrap_or(DEFAULT_PORT);
        // IPP travels over HTTP, to the same host and path.
        let transport = if url.scheme() == "ipps" { "https" } else { "http" };
        let user_and_host = &url[Position::BeforeUsername..Position::AfterHost];
        let query = &url[Position::AfterPath..Position::AfterQuery];
        let endpoint = Url::parse(&format!("{transport}://{user_and_host}:{port}{path}{query}"))
            .map_err(|error| format!("`destination` is not a URL: {error}"))?;
        let uri = format!("{}://{}:{port}{path}", url.scheme(), url.host_str().unwrap_or_default());
        IppValue::new_uri(&uri).map_err(|error| format!("`destination` is too long for IPP: {error}"))?;
        Ok(Self {
            uploader: HttpUploader::new(endpoint, settings)?,
            uri,
            job_name: settings.file_name_template()?,
            media_type: settings.format.unwrap_or(Self::CAPABILITIES.default_format).media_type(),
            version: AtomicU16::new(IppVersion::v1_1().0),
        })
    }

    async fn send(
        &self,
        mut outgoing: OutgoingDocument,
        observer: &impl DeliveryObserver,
    ) -> Result<(), DeliveryFailure> {
        let request = (self.print_job(&outgoing, self.job_name.fill_name(&outgoing.labels)?)).map_err(|error| {
            DeliveryFailure::BadDocument(format!("its attributes do not fit an IPP request: {error}"))
        })?;
        let (document, length) = outgoing.content.collect_in_file().await?;
        let length = request.len() as u64 + length;
        let headers = HeaderMap::from_iter([(CONTENT_TYPE, HeaderValue::from_static("application/ipp"))]);
        let reply = self.uploader.post(headers, (Cursor::new(request).chain(document), length), observer).await?;

        let why = format!("{} answered {}", self.uploader.peer, reply.status());
        match reply.status() {
            reqwest::StatusCode::OK => self.outcome(self.uploader.read(reply).await, &outgoing, observer),
            reqwest::StatusCode::PAYLOAD_TOO_LARGE => Err(DeliveryFailure::BadDocument(why)),
            reqwest::StatusCode::GATEWAY_TIMEOUT => Err(DeliveryFailure::Unknown(why)),
            reqwest::StatusCode::UPGRADE_REQUIRED => Err(DeliveryFailure::Unavailable(format!("{why}; use ipps://"))),
            _ => Err(DeliveryFailure::Unavailable(why)),
        }
    }
}

impl IppPrinter {
    fn print_job(&self, outgoing: &OutgoingDocument, job_name: String) -> Result<Bytes, IppParseError> {
        // Printers list their formats without parameters.
        let format = outgoing.media_type.split(';').next().unwrap_or_default();
        let version = IppVersion(self.version.load(Ordering::Relaxed));
        let mut request = IppRequestResponse::new(version, Operation::PrintJob, None)?;
        for (name, value) in [
            ("printer-uri", IppValue::new_uri(&self.uri)?),
            ("requesting-user-name", IppValue::new_name_without_language(&outgoing.labels.owner)?),
            ("job-name", IppValue::new_name_without_language(job_name)?),
            ("document-format", IppValue::new_mime_media_type(format)?),
        ] {
            request.attributes_mut().add(DelimiterTag::OperationAttributes, IppAttribute::with_name(name, value)?);
        }
        if let Some(duplex) = outgoing.duplex {
            let sides = match duplex {
                Duplex::No => "one-sided",
                Duplex::Yes => "two-sided-long-edge",
                Duplex::Tumble => "two-sided-short-edge",
            };
            let sides = IppAttribute::with_name("sides", IppValue::new_keyword(sides)?)?;
            request.attributes_mut().add(DelimiterTag::JobAttributes, sides);
        }
        Ok(request.to_bytes())
    }

    fn outcome(
        &self,
        reply: Vec<u8>,
        outgoing: &OutgoingDocument,
        observer: &impl DeliveryObserver,
    ) -> Result<(), DeliveryFailure> {
        let peer = &self.uploader.peer;
        // A reply begins with the version and the status. They are read here, since the rest may not parse.
        let [major @ (1 | 2), minor, high, low, ..] = reply[..] else {
            return Err(DeliveryFailure::Unknown(format!("{peer} was sent everything but did not answer in IPP")));
        };
        let reply = IppParser::new(Cursor::new(reply)).parse().ok();
        let attribute = |group, name| Some(reply.as_ref()?.attributes().first_of(group)?.get(name)?.value());
        let code = u16::from_be_bytes([high, low]);
        if code <= LAST_SUCCESS {
            let state = attribute(DelimiterTag::JobAttributes, "job-state");
            if matches!(state, Some(IppValue::Enum(state)) if ENDED_EARLY.contains(state)) {
                return Err(DeliveryFailure::Unknown(format!("{peer} took the job, and has cancelled or aborted it")));
            }
            let is_duplex = outgoing.duplex.is_some_and(|duplex| duplex != Duplex::No);
            if is_duplex && attribute(DelimiterTag::UnsupportedAttributes, "sides").is_some() {
                observer.remark(format!("{peer} cannot print on both sides as DUPLEX asks"));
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
            // Every later document would be refused too, so the fault is in the settings and not in this one.
            _ if is_about_the_format && outgoing.media_type == self.media_type => {
                DeliveryFailure::Unavailable(format!("{why}; set the writer's `to` to a format that the printer takes"))
            }
            StatusCode::ServerErrorVersionNotSupported => {
                // The refusal comes in the nearest version that the printer has.
                self.version.store(u16::from_be_bytes([major, minor]), Ordering::Relaxed);
                DeliveryFailure::Unavailable(why)
            }
            // Someone cancelled it at the printer while it was being sent, so it must not be sent again unasked.
            StatusCode::ServerErrorJobCanceled => DeliveryFailure::Unknown(why),
            _ if is_about_the_document(code) => DeliveryFailure::BadDocument(why),
            _ => DeliveryFailure::Unavailable(why),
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
    const ABOUT_THE_SETTINGS: [StatusCode; 9] = [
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
        && !StatusCode::from_u16(code).is_some_and(|status| ABOUT_THE_SETTINGS.contains(&status))
}
