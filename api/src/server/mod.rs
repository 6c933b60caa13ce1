//! Listening, and stopping cleanly.

mod connection;
mod tls;
mod write_timeout;

use std::io;
use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Duration;

use axum::Router;
use axum::http::{StatusCode, header};
use greenbar_spooler::{Session, Spooler};
use tokio::net::TcpListener;
use tokio::task::JoinSet;
use tokio_rustls::TlsAcceptor;

use self::connection::ConnectionHandler;
pub use self::tls::Tls;
use crate::app::App;
use crate::problem::Problem;
use crate::{limits, session};

/// How long the requests in progress get to finish when the service stops.
const SHUTDOWN_GRACE: Duration = Duration::from_secs(8);
/// How many connections past the limit are told so. Any more are closed without a word.
const MOST_REFUSALS: usize = 64;
/// How long a connection past the limit may take to send its request.
const REFUSAL_TIMEOUT: Duration = Duration::from_secs(2);

/// How a server is set up.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ServerSettings {
    /// The host and port to listen on.
    pub listen: String,
    /// With this, it speaks HTTPS and nothing else.
    pub tls: Option<Tls>,
    /// The URL at which people reach the service, if a proxy stands in front of it.
    pub public_url: Option<String>,
    /// The most connections at once.
    pub max_connections: usize,
    /// How long a client may send or read nothing before it is cut off.
    pub idle_timeout: Duration,
}

impl Default for ServerSettings {
    fn default() -> Self {
        let listen = "127.0.0.1:8400".to_owned();
        let idle_timeout = limits::IDLE_TIMEOUT;
        Self { listen, tls: None, public_url: None, max_connections: limits::CONNECTIONS.into(), idle_timeout }
    }
}

impl ServerSettings {
    /// Whether browsers reach the service by HTTPS.
    pub(crate) fn is_secure(&self) -> bool {
        self.public_url.as_ref().map_or(self.tls.is_some(), |url| url.starts_with("https://"))
    }

    /// The service's URL, with no final slash, for a client that reaches it as `host`.
    pub(crate) fn base_url(&self, host: &str) -> String {
        match &self.public_url {
            Some(url) => url.trim_end_matches('/').to_owned(),
            None => format!("{}://{host}", if self.tls.is_some() { "https" } else { "http" }),
        }
    }
}

/// Why a server cannot start.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The address is in use, or is not this machine's.
    #[error("cannot listen on {0}: {1}")]
    Listen(String, #[source] io::Error),
    /// The certificate or its key cannot be used.
    #[error("{0}")]
    Tls(String),
}

/// An HTTP server that has its address.
pub struct Server {
    listener: TcpListener,
    address: SocketAddr,
    acceptor: Option<TlsAcceptor>,
    settings: Arc<ServerSettings>,
}

impl Server {
    /// Reads the certificate and takes the address. Clients wait until [`Server::run`].
    pub async fn bind(settings: ServerSettings) -> Result<Self, Error> {
        let acceptor = settings.tls.as_ref().map(Tls::acceptor).transpose()?;
        let failed = |error| Error::Listen(settings.listen.clone(), error);
        let listener = TcpListener::bind(&settings.listen).await.map_err(failed)?;
        let address = listener.local_addr().map_err(failed)?;
        Ok(Self { listener, address, acceptor, settings: Arc::new(settings) })
    }

    /// The address that it listens on.
    pub fn address(&self) -> SocketAddr {
        self.address
    }

    /// A URL at which it can be reached, with no final slash.
    pub fn url(&self) -> String {
        let is_everywhere = self.address.ip().is_unspecified();
        self.settings.base_url(&if is_everywhere {
            format!("localhost:{}", self.address.port())
        } else {
            self.address.to_string()
        })
    }

    /// The URL of a link that [`Sessions::create_sign_in_link`](greenbar_spooler::Sessions::create_sign_in_link) made.
    pub fn sign_in_url(&self, link: &Session) -> String {
        session::link_url(&self.url(), link)
    }

    /// Serves until [`Spooler::stopping`] is cancelled, and then lets the requests in progress finish.
    pub async fn run(self, spooler: &Spooler) {
        let Self { listener, acceptor, settings, .. } = self;
        let limit = settings.max_connections;
        let stopping = spooler.stopping().clone();
        let app = App {
            spooler: spooler.clone(),
            settings: settings.clone(),
            requests: Arc::default(),
            backlogs: Arc::default(),
        };
        let router = app.router();
        let serving =
            ConnectionHandler { router, acceptor, idle_timeout: settings.idle_timeout, stopping: stopping.clone() };
        let refusing =
            ConnectionHandler { router: refusing_router(limit), idle_timeout: REFUSAL_TIMEOUT, ..serving.clone() };
        let mut served = JoinSet::new();
        let mut refused = JoinSet::new();
        while let Some(accepted) = stopping.run_until_cancelled(listener.accept()).await {
            // Connections that have ended are taken out, so that the lengths below count only those that are open.
            while served.try_join_next().or_else(|| refused.try_join_next()).is_some() {}
            match accepted {
                Ok((stream, peer)) if served.len() < limit => _ = served.spawn(serving.clone().serve(stream, peer)),
                Ok((stream, peer)) if refused.len() < MOST_REFUSALS => {
                    _ = refused.spawn(refusing.clone().serve(stream, peer))
                }
                Ok(_) => {}
                Err(error) => {
                    tracing::warn!(%error, "cannot accept a connection");
                    // The usual cause is a lack of file descriptors, and trying again at once would only spin.
                    tokio::time::sleep(Duration::from_millis(100)).await;
                }
            }
        }
        drop(listener);
        if tokio::time::timeout(SHUTDOWN_GRACE, async { while served.join_next().await.is_some() {} }).await.is_err() {
            tracing::warn!(connections = served.len(), "cutting off requests that did not finish in time");
            served.shutdown().await;
        }
    }
}

fn refusing_router(limit: usize) -> Router {
    Router::new().fallback(async move || {
        let detail = format!("the service has reached its limit of {limit} connections");
        ([(header::CONNECTION, "close")], Problem::new(StatusCode::SERVICE_UNAVAILABLE, detail))
    })
}
