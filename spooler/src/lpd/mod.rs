//! The LPD receiver of RFC 1179, by which a remote output queue on an IBM i, or any `lpr`, puts files on a queue.
//!
//! The protocol has no signing in. So only listed addresses may connect, and they reach only the queues that the user
//! `LPD` may use. The user that a job names owns its files, but that name gives the sender no rights.

mod announcement;
mod control;
mod encoding;
mod intake;
mod session;

use std::io;
use std::net::{IpAddr, SocketAddr};
use std::str::FromStr;
use std::sync::Arc;
use std::time::Duration;

use greenbar_delivery::{lpd_codes, with_timeout};
use ipnet::IpNet;
use tokio::io::AsyncWriteExt;
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::Semaphore;
use tokio::time::{sleep, timeout};

use self::intake::LpdReceiver;
use crate::limits::LPD_CONNECTIONS;
use crate::parameters::{read_attributes_for, read_encoding};
use crate::{Error, Result, Spooler};

/// How long a job that is arriving has to finish once the service begins to stop.
const STOP_TIMEOUT: Duration = Duration::from_secs(5);

/// The wait after the system fails to accept a connection, as it does when it has no file descriptor left.
const ACCEPT_RETRY_WAIT: Duration = Duration::from_millis(200);

/// How an LPD receiver is set up.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct LpdSettings {
    /// Who may send. With none, only this machine may.
    pub senders: Vec<Network>,
    /// OVRPRTF parameters for every file that arrives.
    pub attrs: Option<String>,
    /// The encoding of text and SCS, as a name or a CCSID. It is recognised if there is none, and in a job that
    /// is ASCII where this is EBCDIC, or the reverse.
    pub encoding: Option<String>,
}

/// An IP address, or a network such as `10.1.0.0/16`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Network(IpNet);

impl FromStr for Network {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let network = text.trim().parse().or_else(|_| text.trim().parse::<IpAddr>().map(IpNet::from));
        network
            .map(Self)
            .map_err(|_| Error::Refused(format!("{text:?} is not an IP address or a network such as 10.1.0.0/16")))
    }
}

impl LpdSettings {
    fn allows(&self, sender: IpAddr) -> bool {
        // A listener on [::] sees an IPv4 sender under an IPv6 address.
        let sender = sender.to_canonical();
        match &self.senders[..] {
            [] => sender.is_loopback(),
            networks => networks.iter().any(|Network(network)| network.contains(&sender)),
        }
    }
}

impl Spooler {
    /// Takes LPD jobs from the listener until the service stops.
    pub fn receive_lpd(&self, listener: TcpListener, settings: LpdSettings) -> Result<()> {
        if let (_, Some(warning)) = read_attributes_for(settings.attrs.as_deref().unwrap_or_default(), None)? {
            tracing::warn!("in the attributes for LPD jobs, {warning}");
        }
        read_encoding(settings.encoding.as_deref())?;
        let receiver = Arc::new(LpdReceiver { spooler: self.clone(), settings });
        let stopping = self.stopping().clone();
        self.spawn(async move { stopping.run_until_cancelled(accept(listener, receiver)).await.unwrap_or_default() });
        Ok(())
    }
}

async fn accept(listener: TcpListener, receiver: Arc<LpdReceiver>) {
    // Senders beyond the limit wait in the system's backlog.
    let connections = Arc::new(Semaphore::new(LPD_CONNECTIONS));
    while let Ok(connection) = connections.clone().acquire_owned().await {
        let Ok((stream, sender)) = listener.accept().await else {
            sleep(ACCEPT_RETRY_WAIT).await;
            continue;
        };
        let receiver_of_task = receiver.clone();
        receiver.spooler.spawn(async move {
            if let Err(error) = serve_connection(stream, sender, &receiver_of_task).await {
                tracing::warn!(sender = %sender.ip(), %error, "an LPD job was refused");
            }
            drop(connection);
        });
    }
}

async fn serve_connection(mut stream: TcpStream, sender: SocketAddr, receiver: &LpdReceiver) -> io::Result<()> {
    if !receiver.settings.allows(sender.ip()) {
        let why = format!("{} is not among the senders that --lpd-allow lists", sender.ip().to_canonical());
        timeout(STOP_TIMEOUT, stream.write_all(&session::refused(&why))).await.ok();
        return Err(io::Error::other(why));
    }
    stream.set_nodelay(true)?;
    let overdue = async {
        receiver.spooler.stopping().cancelled().await;
        sleep(STOP_TIMEOUT).await;
    };
    tokio::select! {
        outcome = session::serve(stream, receiver) => outcome,
        () = overdue => Err(io::Error::other("the service is stopping")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_loopback_may_send_until_others_are_listed() {
        let allows = |senders: &[&str], address: &str| {
            let senders = senders.iter().map(|sender| sender.parse().unwrap()).collect();
            LpdSettings { senders, ..LpdSettings::default() }.allows(address.parse().unwrap())
        };
        assert!(allows(&[], "127.0.0.1") && allows(&[], "::1") && allows(&[], "::ffff:127.0.0.1"));
        assert!(!allows(&[], "192.0.2.1"));
        assert!(
            allows(&["192.0.2.0/28", "2001:db8::1"], "::ffff:192.0.2.15") && allows(&["2001:db8::1"], "2001:db8::1")
        );
        assert!(!allows(&["192.0.2.0/28"], "192.0.2.16") && !allows(&["192.0.2.1"], "127.0.0.1"));
    }
}
