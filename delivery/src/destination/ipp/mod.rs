//! `ipp://` and `ipps://`: a Print-Job request for each document, as in RFC 8011.
//!
//! Copies are separate jobs, since a printer may ignore the `copies` attribute and still report success.

mod repeatable;
mod reply;

use std::collections::HashSet;
use std::io::Cursor;
use std::sync::atomic::{AtomicU16, Ordering};

use bytes::Bytes;
use greenbar_page::Duplex;
use greenbar_render::Format;
use hyper::header::{CONTENT_TYPE, HeaderMap, HeaderValue};
use ipp::parser::IppParseError;
use ipp::prelude::*;
use tokio::io::{AsyncRead, AsyncReadExt};
use tokio::sync::Mutex;
use url::{Position, Url};

use self::repeatable::RepeatableDocument;
use self::reply::{IppReply, is_about_the_document};
use crate::document::OutgoingDocument;
use crate::failure::{DeliveryFailure, quoted};
use crate::network::upload::{HttpConnection, HttpUploader};
use crate::observer::DeliveryObserver;
use crate::protocol::{Capabilities, Protocol};
use crate::settings::{DestinationSettings, OptionalSetting, SettingsError};
use crate::template::TextTemplate;

const DEFAULT_PORT: u16 = 631;

/// Where an IPP Everywhere printer listens.
const DEFAULT_PATH: &str = "/ipp/print";

/// The format that leaves it to the printer to recognise a document.
const UNNAMED_FORMAT: &str = "application/octet-stream";

/// The format under which CUPS passes a document on as it is.
const RAW_FORMAT: &str = "application/vnd.cups-raw";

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
    /// The formats that the printer has refused by name, and has then taken as [`UNNAMED_FORMAT`].
    unlisted_formats: Mutex<HashSet<&'static str>>,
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
            uploader: HttpUploader::new(&endpoint, settings)?,
            uri,
            job_name: settings.file_name_template()?,
            media_type: settings.format.unwrap_or(Self::CAPABILITIES.default_format).media_type(),
            version: AtomicU16::new(IppVersion::v1_1().0),
            unlisted_formats: Mutex::default(),
        })
    }

    async fn send(
        &self,
        mut outgoing: OutgoingDocument,
        observer: &impl DeliveryObserver,
    ) -> Result<(), DeliveryFailure> {
        let job_name = self.job_name.fill_name(&outgoing.labels)?;
        // Printers list their formats without parameters.
        let format = outgoing.media_type.split(';').next().unwrap_or_default();
        let is_unlisted = self.unlisted_formats.lock().await.contains(format);
        let request = self.print_job(&outgoing, &job_name, if is_unlisted { UNNAMED_FORMAT } else { format })?;
        let document = RepeatableDocument::new(outgoing.content.collect_in_file().await?);
        let connection = self.uploader.connect().await?;
        observer.about_to_commit().await?;
        let mut reply = self.call(connection, request, document.reader().await?).await?;

        if reply.refuses_the_format() && is_unlisted {
            // The printer has changed, so the next attempt names the format again.
            self.unlisted_formats.lock().await.remove(format);
        } else if reply.refuses_the_format() && self.may_recognise(format).await {
            let request = self.print_job(&outgoing, &job_name, UNNAMED_FORMAT)?;
            reply = self.call(self.uploader.connect().await?, request, document.reader().await?).await?;
            if reply.is_success() {
                self.unlisted_formats.lock().await.insert(format);
            }
        }
        self.outcome(&reply, &outgoing, observer)
    }
}

impl IppPrinter {
    /// Sends a request and its document, and gives the printer's answer in IPP.
    async fn call(
        &self,
        connection: Box<dyn HttpConnection>,
        request: Bytes,
        (document, length): (impl AsyncRead + Send + Unpin + 'static, u64),
    ) -> Result<IppReply, DeliveryFailure> {
        let length = request.len() as u64 + length;
        let headers = HeaderMap::from_iter([(CONTENT_TYPE, HeaderValue::from_static("application/ipp"))]);
        let mut exchange =
            self.uploader.post(connection, headers, (Cursor::new(request).chain(document), length)).await?;
        let status = exchange.status();
        if status != hyper::StatusCode::OK {
            let may_have_all = exchange.stop().await;
            let why = format!("{} answered {status}", self.uploader.peer);
            return Err(match status {
                hyper::StatusCode::PAYLOAD_TOO_LARGE => DeliveryFailure::BadDocument(why),
                hyper::StatusCode::GATEWAY_TIMEOUT if may_have_all => DeliveryFailure::Unknown(why),
                hyper::StatusCode::GATEWAY_TIMEOUT => DeliveryFailure::Interrupted(why),
                hyper::StatusCode::UPGRADE_REQUIRED => DeliveryFailure::Unavailable(format!("{why}; use ipps://")),
                _ => DeliveryFailure::Unavailable(why),
            });
        }
        match IppReply::parse(exchange.read_reply().await) {
            Some(reply) if reply.is_success() => exchange.finish().await.map(|()| reply),
            Some(refusal) => {
                exchange.stop().await;
                Ok(refusal)
            }
            None => Err(exchange.fail("did not answer in IPP", "its reply has no status").await),
        }
    }

    /// Whether a document of a format that the printer has refused by name is worth sending with no name.
    ///
    /// Many printers read PCL and text without listing them. But one that lists its languages and leaves out PDF would
    /// print a PDF's bytes as text, so such formats go only to a queue that lists no language at all.
    async fn may_recognise(&self, format: &str) -> bool {
        if format.starts_with("text/") || [Format::Pcl, Format::Json].iter().any(|known| known.media_type() == format) {
            return true;
        }
        let names_no_language = |listed: &String| [UNNAMED_FORMAT, RAW_FORMAT].contains(&listed.as_str());
        self.listed_formats().await.is_some_and(|listed| listed.iter().all(names_no_language))
    }

    /// The formats that the printer says it takes.
    async fn listed_formats(&self) -> Option<Vec<String>> {
        const ATTRIBUTE: &str = "document-format-supported";
        let wanted = ("requested-attributes", IppValue::new_keyword(ATTRIBUTE).ok()?);
        let request = self.request(Operation::GetPrinterAttributes, [wanted]).ok()?.to_bytes();
        let reply = self.call(self.uploader.connect().await.ok()?, request, (tokio::io::empty(), 0)).await.ok()?;
        Some(
            reply.attribute(DelimiterTag::PrinterAttributes, ATTRIBUTE)?.into_iter().map(ToString::to_string).collect(),
        )
    }

    /// A request to this printer, with more operation attributes.
    fn request<const N: usize>(
        &self,
        operation: Operation,
        attributes: [(&str, IppValue); N],
    ) -> Result<IppRequestResponse, IppParseError> {
        let version = IppVersion(self.version.load(Ordering::Relaxed));
        let mut request = IppRequestResponse::new(version, operation, None)?;
        for (name, value) in [("printer-uri", IppValue::new_uri(&self.uri)?)].into_iter().chain(attributes) {
            request.attributes_mut().add(DelimiterTag::OperationAttributes, IppAttribute::with_name(name, value)?);
        }
        Ok(request)
    }

    fn print_job(&self, outgoing: &OutgoingDocument, job_name: &str, format: &str) -> Result<Bytes, DeliveryFailure> {
        self.encode_print_job(outgoing, job_name, format)
            .map_err(|error| DeliveryFailure::BadDocument(format!("its attributes do not fit an IPP request: {error}")))
    }

    fn encode_print_job(
        &self,
        outgoing: &OutgoingDocument,
        job_name: &str,
        format: &str,
    ) -> Result<Bytes, IppParseError> {
        let attributes = [
            ("requesting-user-name", IppValue::new_name_without_language(&outgoing.labels.owner)?),
            ("job-name", IppValue::new_name_without_language(job_name)?),
            ("document-format", IppValue::new_mime_media_type(format)?),
        ];
        let mut request = self.request(Operation::PrintJob, attributes)?;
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
        reply: &IppReply,
        outgoing: &OutgoingDocument,
        observer: &impl DeliveryObserver,
    ) -> Result<(), DeliveryFailure> {
        let peer = &self.uploader.peer;
        if reply.is_success() {
            let state = reply.attribute(DelimiterTag::JobAttributes, "job-state");
            if matches!(state, Some(IppValue::Enum(state)) if ENDED_EARLY.contains(state)) {
                return Err(DeliveryFailure::Unknown(format!("{peer} took the job, and has cancelled or aborted it")));
            }
            let is_duplex = outgoing.duplex.is_some_and(|duplex| duplex != Duplex::No);
            if is_duplex && reply.attribute(DelimiterTag::UnsupportedAttributes, "sides").is_some() {
                observer.remark(format!("{peer} cannot print on both sides as DUPLEX asks"));
            }
            return Ok(());
        }
        let code = reply.code;
        let status = reply.status();
        let words = reply.attribute(DelimiterTag::OperationAttributes, "status-message");
        let words = words.map_or_else(|| status.to_string(), ToString::to_string);
        let why = format!("{peer} refused the job: {} (IPP status {code:#06x})", quoted(&words));
        Err(match status {
            // Every later document would be refused too, so the fault is in the settings and not in this one.
            _ if reply.refuses_the_format() && outgoing.media_type == self.media_type => {
                DeliveryFailure::Unavailable(format!("{why}; set the writer's `to` to a format that the printer takes"))
            }
            StatusCode::ServerErrorVersionNotSupported => {
                // The refusal comes in the nearest version that the printer has.
                self.version.store(reply.version, Ordering::Relaxed);
                DeliveryFailure::Unavailable(why)
            }
            // Someone cancelled it at the printer while it was being sent, so it must not be sent again unasked.
            StatusCode::ServerErrorJobCanceled => DeliveryFailure::Unknown(why),
            _ if is_about_the_document(code) => DeliveryFailure::BadDocument(why),
            _ => DeliveryFailure::Unavailable(why),
        })
    }
}
