//! Connections to printers and servers, with a bound on every wait.

use std::fmt;
use std::io;
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr};
use std::ops::RangeInclusive;
use std::time::Duration;

use tokio::net::{TcpSocket, TcpStream, UdpSocket, lookup_host};
use url::Url;

use crate::failure::DeliveryFailure;
use crate::limits::DESTINATION_CONNECT;

/// Left alone, the system queues megabytes for a printer, and the pages counted as sent run far ahead of the paper.
const SEND_BUFFER_BYTES: u32 = 32 * 1024;

/// Where RFC 1179 wants a client to connect from. Few servers insist, and only a privileged process can oblige.
const RESERVED_PORTS: RangeInclusive<u16> = 721..=731;

/// A host and port.
pub(crate) struct RemoteHost {
    /// An IPv6 address has no brackets here.
    pub host: String,
    port: u16,
    /// Whether to connect from one of [`RESERVED_PORTS`].
    pub from_reserved_port: bool,
}

impl RemoteHost {
    pub fn new(url: &Url, default_port: u16) -> Self {
        let host = url.host_str().unwrap_or_default().trim_matches(['[', ']']).to_owned();
        Self { host, port: url.port().unwrap_or(default_port), from_reserved_port: false }
    }

    /// The peer of a protocol that has no signing in and no options.
    pub fn plain(url: &Url, default_port: u16) -> Result<Self, String> {
        if !url.username().is_empty() || url.password().is_some() || url.query().is_some() {
            return Err(format!("a {} destination takes no user, password or query", url.scheme()));
        }
        Ok(Self::new(url, default_port))
    }

    pub fn address(&self) -> (&str, u16) {
        (&self.host, self.port)
    }

    pub async fn connect(&self) -> Result<TcpStream, DeliveryFailure> {
        with_timeout(DESTINATION_CONNECT, self.connect_to_any_address()).await.map_err(|error| self.unreachable(error))
    }

    /// This machine's address on the way to the peer. Connecting by UDP only chooses a route, and sends nothing.
    pub async fn own_address(&self) -> Option<IpAddr> {
        let address = lookup_host(self.address()).await.ok()?.next()?;
        let socket = UdpSocket::bind((any_address_like(address), 0)).await.ok()?;
        socket.connect(address).await.and_then(|()| socket.local_addr()).ok().map(|own| own.ip())
    }

    pub fn unreachable(&self, cause: impl fmt::Display) -> DeliveryFailure {
        DeliveryFailure::Unavailable(format!("cannot connect to {self}: {cause}"))
    }

    async fn connect_to_any_address(&self) -> io::Result<TcpStream> {
        let addresses: Vec<SocketAddr> = lookup_host(self.address()).await?.collect();
        // Each address gets a share of the time, so that a silent one does not hide one that works.
        let share = DESTINATION_CONNECT / u32::try_from(addresses.len().max(1)).unwrap_or(u32::MAX);
        let mut outcome = Err(io::Error::other("the name has no address"));
        for address in addresses {
            outcome = with_timeout(share, connect_to(address, self.from_reserved_port)).await;
            if outcome.is_ok() {
                break;
            }
        }
        outcome
    }
}

async fn connect_to(address: SocketAddr, from_reserved_port: bool) -> io::Result<TcpStream> {
    let socket = if address.is_ipv4() { TcpSocket::new_v4()? } else { TcpSocket::new_v6()? };
    socket.set_send_buffer_size(SEND_BUFFER_BYTES)?;
    socket.set_nodelay(true)?;
    if from_reserved_port {
        let any = any_address_like(address);
        if !RESERVED_PORTS.into_iter().any(|port| socket.bind((any, port).into()).is_ok()) {
            return Err(io::Error::other("no port from 721 to 731 is free, or the service may not use them"));
        }
    }
    socket.connect(address).await
}

fn any_address_like(address: SocketAddr) -> IpAddr {
    if address.is_ipv4() { Ipv4Addr::UNSPECIFIED.into() } else { Ipv6Addr::UNSPECIFIED.into() }
}

impl fmt::Display for RemoteHost {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { host, port, .. } = self;
        if host.contains(':') { write!(f, "[{host}]:{port}") } else { write!(f, "{host}:{port}") }
    }
}

/// Gives up on `work` after `limit`.
pub async fn with_timeout<T>(limit: Duration, work: impl Future<Output = io::Result<T>>) -> io::Result<T> {
    tokio::time::timeout(limit, work).await.unwrap_or_else(|_| Err(timed_out(limit)))
}

pub(crate) fn timed_out(limit: Duration) -> io::Error {
    io::Error::new(io::ErrorKind::TimedOut, format!("timed out after {} s", limit.as_secs()))
}
