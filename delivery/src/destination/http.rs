//! `https://` and `http://`: a POST for each document, with its labels in headers.

use greenbar_render::Format;
use hyper::StatusCode;
use hyper::header::{CONTENT_DISPOSITION, CONTENT_TYPE, HeaderMap, HeaderName, HeaderValue};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

use crate::document::OutgoingDocument;
use crate::failure::DeliveryFailure;
use crate::network::upload::HttpUploader;
use crate::observer::DeliveryObserver;
use crate::protocol::{Capabilities, Protocol};
use crate::settings::{DestinationSettings, OptionalSetting, SettingsError};
use crate::template::TextTemplate;

/// What is percent-encoded in a header's value.
const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_');

pub(super) struct HttpEndpoint {
    uploader: HttpUploader,
    file_name: TextTemplate,
}

impl Protocol for HttpEndpoint {
    const PREFIXES: &[&str] = &["https://", "http://"];
    const CAPABILITIES: Capabilities =
        Capabilities { default_format: Format::Pdf, streams: false, is_printer: false, takes_copies: true };
    const SETTINGS: &[OptionalSetting] = &[
        OptionalSetting::FileName,
        OptionalSetting::Timeout,
        OptionalSetting::Authorization,
        OptionalSetting::Fingerprint,
    ];

    fn new(settings: &DestinationSettings) -> Result<Self, SettingsError> {
        let url = settings.url()?;
        Ok(Self { uploader: HttpUploader::new(&url, settings)?, file_name: settings.file_name_template()? })
    }

    async fn send(
        &self,
        mut outgoing: OutgoingDocument,
        observer: &impl DeliveryObserver,
    ) -> Result<(), DeliveryFailure> {
        let headers = self.headers(&outgoing)?;
        let document = outgoing.content.collect_in_file().await?;
        let connection = self.uploader.connect().await?;
        observer.about_to_commit().await?;
        let exchange = match self.uploader.post(connection, headers, document).await {
            Ok(exchange) => exchange,
            // Unlike a printer, a web server does nothing with a body that is shorter than announced.
            Err(DeliveryFailure::Interrupted(why)) => return Err(DeliveryFailure::Unavailable(why)),
            Err(failure) => return Err(failure),
        };
        let status = exchange.status();
        if status.is_success() {
            return exchange.finish().await;
        }
        let may_have_all = exchange.stop().await;
        // The reply's body is left out: servers echo the request in it, secrets and all.
        let why = format!("{} answered {status}", self.uploader.peer);
        Err(match status {
            StatusCode::BAD_REQUEST
            | StatusCode::CONFLICT
            | StatusCode::PAYLOAD_TOO_LARGE
            | StatusCode::UNSUPPORTED_MEDIA_TYPE
            | StatusCode::UNPROCESSABLE_ENTITY => DeliveryFailure::BadDocument(why),
            // Each can follow a request that was carried out.
            StatusCode::FOUND | StatusCode::SEE_OTHER | StatusCode::GATEWAY_TIMEOUT if may_have_all => {
                DeliveryFailure::Unknown(why)
            }
            _ => DeliveryFailure::Unavailable(why),
        })
    }
}

impl HttpEndpoint {
    fn headers(&self, outgoing: &OutgoingDocument) -> Result<HeaderMap, DeliveryFailure> {
        let labels = &outgoing.labels;
        let escaped = |text: &str| utf8_percent_encode(text, ESCAPED).to_string();
        let name =
            escaped(&format!("{}.{}", self.file_name.fill_stem(labels, outgoing.extension)?, outgoing.extension));
        let attributes = [
            ("greenbar-spooled-file", &labels.id),
            ("greenbar-name", &labels.name),
            ("greenbar-job", &labels.job),
            ("greenbar-owner", &labels.owner),
            ("greenbar-queue", &labels.queue),
            ("greenbar-user-data", &labels.user_data),
            ("greenbar-copy", &labels.copy),
            ("greenbar-page", &labels.page),
        ];
        let described = [
            (CONTENT_TYPE, outgoing.media_type.to_owned()),
            (CONTENT_DISPOSITION, format!("attachment; filename=\"{name}\"; filename*=UTF-8''{name}")),
        ];
        (attributes.into_iter().map(|(name, value)| (HeaderName::from_static(name), escaped(value))))
            .chain(described)
            .map(|(name, value)| {
                Ok((name, HeaderValue::try_from(value).map_err(|e| DeliveryFailure::BadDocument(e.to_string()))?))
            })
            .collect()
    }
}
