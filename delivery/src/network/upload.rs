//! Uploads a document by HTTP POST, for IPP and for web endpoints, and knows how far a failed upload got.

use std::io;
use std::pin::pin;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use bytes::{Bytes, BytesMut};
use futures_util::stream;
use reqwest::header::{AUTHORIZATION, CONTENT_LENGTH, HeaderMap, HeaderValue};
use reqwest::{Body, Client, Response, redirect};
use tokio::io::{AsyncRead, AsyncReadExt};
use tokio::sync::{mpsc, oneshot};
use tokio::time::{sleep, timeout};
use url::Url;

use super::tls;
use crate::failure::{DeliveryFailure, is_reset, root_cause};
use crate::limits::{DESTINATION_CONNECT, DESTINATION_REPLY_BYTES};
use crate::network::tcp::{RemoteHost, timed_out};
use crate::observer::DeliveryObserver;
use crate::settings::DestinationSettings;
use crate::stream::{PIECE_BYTES, scratch_failure};

pub(crate) struct HttpUploader {
    client: Client,
    /// With its secrets. Messages name `peer` instead.
    url: Url,
    pub peer: RemoteHost,
    silence_limit: Duration,
}

impl HttpUploader {
    pub fn new(url: Url, settings: &DestinationSettings) -> Result<Self, String> {
        // This fails only if the program has already chosen the cryptography that reqwest looks for.
        tls::provider().install_default().ok();
        // Each document gets its own connection, and is never redirected or silently sent again. So a failure has only
        // one meaning, and a document goes only where the administrator sent it.
        let client = Client::builder()
            .user_agent(concat!("Greenbar/", env!("CARGO_PKG_VERSION")))
            .default_headers(authorization(settings)?)
            .connect_timeout(DESTINATION_CONNECT)
            .pool_max_idle_per_host(0)
            .redirect(redirect::Policy::none())
            .retry(reqwest::retry::never())
            .no_proxy();
        let client = match (url.scheme(), &settings.fingerprint) {
            ("https", Some(fingerprint)) => client.tls_backend_preconfigured(tls::pinned(fingerprint)?),
            ("https", None) => client,
            (_, Some(_)) => return Err("`fingerprint` applies only to ipps:// and https:// destinations".into()),
            // Spares a machine with no certificate authorities from failing to load them.
            (_, None) => client.tls_certs_only([]),
        };
        let client = client.build().map_err(|error| format!("cannot set up TLS: {}", root_cause(&error)))?;
        let peer = RemoteHost::new(&url, url.port_or_known_default().unwrap_or_default());
        Ok(Self { client, url, peer, silence_limit: settings.silence_limit() })
    }

    /// Sends `length` bytes from `body`, and returns the reply whatever its status.
    pub async fn post(
        &self,
        headers: HeaderMap,
        (body, length): (impl AsyncRead + Unpin, u64),
        observer: &impl DeliveryObserver,
    ) -> Result<Response, DeliveryFailure> {
        let (pieces, mut to_send) = mpsc::channel::<Bytes>(1);
        let (connected, on_connection) = oneshot::channel();
        let mut connected = Some(connected);
        // The client first asks for the body once it has a connection to write it to.
        let stream = stream::poll_fn(move |context| {
            connected.take().map(|connected| connected.send(()));
            to_send.poll_recv(context).map(|piece| piece.map(io::Result::Ok))
        });
        let request = self.client.post(self.url.clone()).headers(headers).header(CONTENT_LENGTH, length);
        let mut reply = pin!(request.body(Body::wrap_stream(stream)).send());

        // Nothing is committed until there is a connection. The body is held back until the observer has agreed.
        tokio::select! {
            reply = &mut reply => return reply.map_err(|error| self.peer.unreachable(root_cause(&error.without_url()))),
            Ok(()) = on_connection => observer.about_to_commit().await?,
        }
        let all_sent = AtomicBool::new(false);
        tokio::select! {
            reply = reply => reply.map_err(|error| self.broken(&error.without_url(), all_sent.load(Ordering::Relaxed))),
            failure = self.send_body(body, length, pieces, &all_sent) => Err(failure),
        }
    }

    /// Passes the body on, then waits out the time allowed for a reply. So it returns only to report a failure.
    async fn send_body(
        &self,
        mut body: impl AsyncRead + Unpin,
        mut left: u64,
        pieces: mpsc::Sender<Bytes>,
        all_sent: &AtomicBool,
    ) -> DeliveryFailure {
        while left > 0 {
            let mut piece = BytesMut::with_capacity(PIECE_BYTES);
            match body.read_buf(&mut piece).await {
                Ok(0) => return scratch_failure(io::ErrorKind::UnexpectedEof.into()),
                Ok(length) => left = left.saturating_sub(length as u64),
                Err(error) => return scratch_failure(error),
            }
            match timeout(self.silence_limit, pieces.send(piece.freeze())).await {
                Ok(Ok(())) => all_sent.store(left == 0, Ordering::Relaxed),
                // The request has ended early, and will say why.
                Ok(Err(_)) => break,
                Err(_) => return self.broken(&timed_out(self.silence_limit), false),
            }
        }
        drop(pieces);
        sleep(self.silence_limit).await;
        self.broken(&timed_out(self.silence_limit), all_sent.load(Ordering::Relaxed))
    }

    fn broken(&self, error: &(dyn std::error::Error + 'static), all_sent: bool) -> DeliveryFailure {
        if all_sent && !is_reset(error) {
            DeliveryFailure::Unknown(format!(
                "{} was sent everything but did not answer: {}",
                self.peer,
                root_cause(error)
            ))
        } else {
            DeliveryFailure::Interrupted(format!("{} stopped taking the document: {}", self.peer, root_cause(error)))
        }
    }

    /// As much of a reply's body as arrives in time and within the limit.
    pub async fn read(&self, mut reply: Response) -> Vec<u8> {
        let mut body = Vec::new();
        let reading = async {
            while body.len() < DESTINATION_REPLY_BYTES
                && let Ok(Some(piece)) = reply.chunk().await
            {
                body.extend_from_slice(&piece);
            }
        };
        timeout(self.silence_limit, reading).await.ok();
        body
    }
}

fn authorization(settings: &DestinationSettings) -> Result<HeaderMap, String> {
    let mut headers = HeaderMap::new();
    if let Some(secret) = &settings.authorization {
        let mut value = HeaderValue::from_str(secret).map_err(|_| "`authorization` must be one line of text")?;
        value.set_sensitive(true);
        headers.insert(AUTHORIZATION, value);
    }
    Ok(headers)
}
