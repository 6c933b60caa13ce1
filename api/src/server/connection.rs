//! One client's connection, from its handshake to its end.

use std::net::SocketAddr;
use std::pin::pin;
use std::time::Duration;

use axum::Router;
use hyper::body::Incoming;
use hyper::server::conn::http1;
use hyper::service::{Service, service_fn};
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
use tokio::io::{AsyncRead, AsyncReadExt, AsyncWrite};
use tokio::net::TcpStream;
use tokio::time::timeout;
use tokio_rustls::TlsAcceptor;
use tokio_util::sync::CancellationToken;

use super::write_timeout::WriteTimeoutStream;
use crate::limits::HEAD_BYTES;
use crate::session::PeerAddress;

/// The longest that a client may take over a handshake or a request's head, or leave its connection unused.
const HEAD_TIMEOUT: Duration = Duration::from_secs(30);
/// How long a client that has been answered may go on sending, and the silence that shows that it has stopped.
const LINGER: Duration = Duration::from_secs(30);
const LINGER_SILENCE: Duration = Duration::from_secs(1);

/// Serves connections with one router.
#[derive(Clone)]
pub(super) struct ConnectionHandler {
    pub router: Router,
    pub acceptor: Option<TlsAcceptor>,
    pub idle_timeout: Duration,
    pub stopping: CancellationToken,
}

impl ConnectionHandler {
    pub(super) async fn serve(self, stream: TcpStream, peer: SocketAddr) {
        let _ = stream.set_nodelay(true);
        let stream = WriteTimeoutStream::new(stream, self.idle_timeout);
        let Some(acceptor) = &self.acceptor else { return self.serve_http(stream, peer).await };
        let handshake = timeout(self.idle_timeout.min(HEAD_TIMEOUT), acceptor.accept(stream));
        match self.stopping.run_until_cancelled(handshake).await {
            Some(Ok(Ok(stream))) => self.serve_http(stream, peer).await,
            Some(Ok(Err(error))) => tracing::debug!(%peer, %error, "a TLS handshake failed"),
            Some(Err(_)) | None => {}
        }
    }

    async fn serve_http(&self, mut stream: impl AsyncRead + AsyncWrite + Unpin, peer: SocketAddr) {
        let router = TowerToHyperService::new(self.router.clone());
        let service = service_fn(move |mut request: hyper::Request<Incoming>| {
            request.extensions_mut().insert(PeerAddress(peer));
            router.call(request)
        });
        let outcome = {
            let mut http = http1::Builder::new();
            http.max_buf_size(HEAD_BYTES)
                .timer(TokioTimer::new())
                .header_read_timeout(self.idle_timeout.min(HEAD_TIMEOUT));
            let mut connection = pin!(http.serve_connection(TokioIo::new(&mut stream), service));
            match self.stopping.run_until_cancelled(connection.as_mut()).await {
                Some(outcome) => outcome,
                None => {
                    // The service is stopping: the request in progress finishes, and no other is taken.
                    connection.as_mut().graceful_shutdown();
                    connection.await
                }
            }
        };
        match outcome {
            Ok(()) => _ = self.stopping.run_until_cancelled(timeout(LINGER, linger(stream))).await,
            Err(error) => tracing::debug!(%peer, %error, "a connection ended badly"),
        }
    }
}

/// Discards what a refused client is still sending. Closing with that unread would reset the connection, and a client
/// that reads only once it has sent everything would never see why it was refused.
async fn linger(mut stream: impl AsyncRead + Unpin) {
    let mut discarded = vec![0; 64 << 10];
    while let Ok(Ok(1..)) = timeout(LINGER_SILENCE, stream.read(&mut discarded)).await {}
}
