//! `https://` and `http://`: a POST for each document, with the spooled file's attributes in headers.

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use reqwest::StatusCode;
use reqwest::header::{CONTENT_DISPOSITION, CONTENT_TYPE, HeaderMap, HeaderName, HeaderValue};
use url::Url;

use super::post::Poster;
use super::{Failure, Parcel, Template, Witness, file_name};
use crate::writer::WriterDefinition;

/// What is percent-encoded in a header's value.
const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_');

pub(crate) struct Endpoint {
    poster: Poster,
    file_name: Template,
}

impl Endpoint {
    pub(super) fn new(url: Url, definition: &WriterDefinition) -> Result<Self, String> {
        Ok(Self { poster: Poster::new(url, definition)?, file_name: file_name(definition)? })
    }

    pub(super) async fn send(&self, mut parcel: Parcel, witness: &impl Witness) -> Result<(), Failure> {
        let headers = self.headers(&parcel)?;
        let status = match self.poster.post(headers, parcel.content.gather().await?, witness).await {
            Ok(reply) => reply.status(),
            // Unlike a printer, a web server does nothing with a body that is shorter than announced.
            Err(Failure::Interrupted(why)) => return Err(Failure::Unavailable(why)),
            Err(failure) => return Err(failure),
        };
        if status.is_success() {
            return Ok(());
        }
        // The reply's body is left out: servers echo the request in it, secrets and all.
        let why = format!("{} answered {status}", self.poster.peer);
        Err(match status {
            StatusCode::BAD_REQUEST
            | StatusCode::CONFLICT
            | StatusCode::PAYLOAD_TOO_LARGE
            | StatusCode::UNSUPPORTED_MEDIA_TYPE
            | StatusCode::UNPROCESSABLE_ENTITY => Failure::BadFile(why),
            // Each can follow a request that was carried out.
            StatusCode::FOUND | StatusCode::SEE_OTHER | StatusCode::GATEWAY_TIMEOUT => Failure::Unknown(why),
            _ => Failure::Unavailable(why),
        })
    }

    fn headers(&self, parcel: &Parcel) -> Result<HeaderMap, Failure> {
        let labels = &parcel.labels;
        let escaped = |text: &str| utf8_percent_encode(text, ESCAPED).to_string();
        let name = escaped(&format!("{}.{}", self.file_name.fill_stem(labels, parcel.extension)?, parcel.extension));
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
            (CONTENT_TYPE, parcel.media_type.to_owned()),
            (CONTENT_DISPOSITION, format!("attachment; filename=\"{name}\"; filename*=UTF-8''{name}")),
        ];
        (attributes.into_iter().map(|(name, value)| (HeaderName::from_static(name), escaped(value))))
            .chain(described)
            .map(|(name, value)| Ok((name, HeaderValue::try_from(value).map_err(|e| Failure::BadFile(e.to_string()))?)))
            .collect()
    }
}
