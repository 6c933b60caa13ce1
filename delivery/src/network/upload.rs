//! Uploads a document by HTTP POST, for IPP and for web endpoints.
//!
//! Each request gets its own connection, and is never redirected or silently sent again. So a failure has only one
//! meaning, and a document goes only where the administrator sent it.

use std::io;
use std::sync::Arc;
use std::time::Duration;

use base64::prelude::{BASE64_STANDARD, Engine};
use hyper::header::{ACCEPT, AUTHORIZATION, CONTENT_LENGTH, HOST, HeaderMap, HeaderValue, USER_AGENT};
use hyper::{Method, Request, Uri};
use percent_encoding::percent_decode_str;
use rustls::pki_types::ServerName;
use tokio::io::{AsyncRead, AsyncWrite};
use tokio_rustls::TlsConnector;
use url::{Position, Url};

use super::exchange::HttpExchange;
use super::tls;
use crate::failure::{DeliveryFailure, root_cause};
use crate::limits::DESTINATION_CONNECT;
use crate::network::tcp::{RemoteHost, with_timeout};
use crate::settings::DestinationSettings;

pub(crate) struct HttpUploader {
    pub peer: RemoteHost,
    tls: Option<TlsConnector>,
    /// The path and the query. This and the headers may have secrets, so messages name `peer` instead.
    target: Uri,
    /// The headers of every request.
    headers: HeaderMap,
    silence_limit: Duration,
}

/// A connection, with or without TLS.
pub(crate) trait HttpConnection: AsyncRead + AsyncWrite + Send + Unpin {}

impl<S: AsyncRead + AsyncWrite + Send + Unpin> HttpConnection for S {}

impl HttpUploader {
    pub fn new(url: &Url, settings: &DestinationSettings) -> Result<Self, String> {
        let tls = match (url.scheme(), &settings.fingerprint) {
            ("https", Some(fingerprint)) => Some(tls::pinned(fingerprint)?),
            ("https", None) => Some(tls::trusting_the_system()?),
            (_, Some(_)) => return Err("`fingerprint` applies only to ipps:// and https:// destinations".into()),
            (_, None) => None,
        };
        let target = url[Position::BeforePath..Position::AfterQuery].parse();
        Ok(Self {
            peer: RemoteHost::new(url, url.port_or_known_default().unwrap_or_default()),
            tls: tls.map(|settings| TlsConnector::from(Arc::new(settings))),
            target: target.map_err(|error| format!("`destination` is not a URL: {error}"))?,
            headers: common_headers(url, settings)?,
            silence_limit: settings.silence_limit(),
        })
    }

    /// Opens the connection for one request. Nothing of the request is sent yet.
    pub async fn connect(&self) -> Result<Box<dyn HttpConnection>, DeliveryFailure> {
        let stream = self.peer.connect().await?;
        let Some(tls) = &self.tls else { return Ok(Box::new(stream)) };
        let handshake = async {
            let name = ServerName::try_from(self.peer.host.clone()).map_err(io::Error::other)?;
            tls.connect(name, stream).await
        };
        match with_timeout(DESTINATION_CONNECT, handshake).await {
            Ok(stream) => Ok(Box::new(stream)),
            Err(error) => Err(self.peer.unreachable(root_cause(&error))),
        }
    }

    /// Sends `length` bytes from `body`, and returns once the reply has begun, whatever its status. That can be before
    /// all is sent, and sending then goes on for as long as the exchange is kept.
    pub async fn post(
        &self,
        connection: Box<dyn HttpConnection>,
        headers: HeaderMap,
        (body, length): (impl AsyncRead + Send + Unpin + 'static, u64),
    ) -> Result<HttpExchange<'_>, DeliveryFailure> {
        let mut request = Request::new(body);
        *request.method_mut() = Method::POST;
        *request.uri_mut() = self.target.clone();
        *request.headers_mut() = self.headers.clone();
        request.headers_mut().extend(headers);
        request.headers_mut().insert(CONTENT_LENGTH, length.into());
        HttpExchange::start(&self.peer, self.silence_limit, connection, request, length).await
    }
}

fn common_headers(url: &Url, settings: &DestinationSettings) -> Result<HeaderMap, String> {
    let host = HeaderValue::from_str(&url[Position::BeforeHost..Position::AfterPort]);
    let mut headers = HeaderMap::from_iter([
        (HOST, host.map_err(|error| format!("`destination` is not a URL: {error}"))?),
        (USER_AGENT, HeaderValue::from_static(concat!("Greenbar/", env!("CARGO_PKG_VERSION")))),
        (ACCEPT, HeaderValue::from_static("*/*")),
    ]);
    // A user in the URL wins over the setting.
    for secret in [settings.authorization.clone(), basic_authorization(url)].into_iter().flatten() {
        let mut value = HeaderValue::from_str(&secret).map_err(|_| "`authorization` must be one line of text")?;
        value.set_sensitive(true);
        headers.insert(AUTHORIZATION, value);
    }
    Ok(headers)
}

fn basic_authorization(url: &Url) -> Option<String> {
    if url.username().is_empty() && url.password().is_none() {
        return None;
    }
    let pair = format!("{}:{}", url.username(), url.password().unwrap_or_default());
    Some(format!("Basic {}", BASE64_STANDARD.encode(percent_decode_str(&pair).collect::<Vec<u8>>())))
}
