//! The site's SMTP server: where it is, and how to reach it and sign in.

use std::net::IpAddr;
use std::time::Duration;

use lettre::address::Envelope;
use lettre::transport::smtp::authentication::{Credentials, DEFAULT_MECHANISMS};
use lettre::transport::smtp::client::{AsyncSmtpConnection, TlsParameters};
use lettre::transport::smtp::commands::Ehlo;
use lettre::transport::smtp::extension::ClientId;
use lettre::transport::smtp::{self, SMTP_PORT, SUBMISSION_PORT, SUBMISSIONS_PORT};

use super::conversation::{Conversation, in_time};
use crate::destination::tcp::Peer;
use crate::destination::{Failure, Witness, decoded, parse_url, patience};
use crate::limits::DESTINATION_CONNECT;
use crate::writer::WriterDefinition;

/// The standard's wait for the reply to a whole message. Giving up sooner is how mail gets sent twice.
const FINAL_REPLY: Duration = Duration::from_secs(600);

pub(super) struct Relay {
    pub peer: Peer,
    encryption: Encryption,
    credentials: Option<Credentials>,
    pub patience: Duration,
    pub final_patience: Duration,
}

#[derive(PartialEq)]
enum Encryption {
    None,
    StartTls,
    FromTheStart,
}

impl Relay {
    pub fn new(definition: &WriterDefinition) -> Result<Self, String> {
        let server = definition.smtp.as_deref().ok_or("a mail writer needs `smtp`, such as smtp://mail.example.com")?;
        let url = parse_url("smtp", server)?;
        let (encryption, usual_port) = match url.scheme() {
            "smtp" => (Encryption::None, SMTP_PORT),
            "smtp+starttls" => (Encryption::StartTls, SUBMISSION_PORT),
            "smtps" => (Encryption::FromTheStart, SUBMISSIONS_PORT),
            _ => return Err("`smtp` starts with smtp://, smtp+starttls:// or smtps://".into()),
        };
        let credentials = (!url.username().is_empty())
            .then(|| Credentials::new(decoded(url.username()), decoded(url.password().unwrap_or_default())));
        if credentials.is_some() && encryption == Encryption::None {
            return Err("`smtp` would send its password in the clear; use smtp+starttls:// or smtps://".into());
        }
        let patience = patience(definition);
        let final_patience = if definition.timeout.is_some() { patience } else { FINAL_REPLY };
        Ok(Self { peer: Peer::new(&url, usual_port), encryption, credentials, patience, final_patience })
    }

    pub async fn send(&self, envelope: &Envelope, message: &[u8], witness: &impl Witness) -> Result<(), Failure> {
        let opened = in_time(self.patience, self.open()).await;
        let (server, takes_size) = opened.map_err(|trouble| self.peer.unreachable(trouble.words))?;
        Conversation { relay: self, server, takes_size, envelope, message }.deliver(witness).await
    }

    /// Also says whether the server has the extension SIZE.
    async fn open(&self) -> Result<(AsyncSmtpConnection, bool), smtp::Error> {
        let tls = || TlsParameters::new(self.peer.host.clone());
        let wrapper = (self.encryption == Encryption::FromTheStart).then(tls).transpose()?;
        let (address, us) = (self.peer.address(), self.own_name().await);
        let mut server =
            AsyncSmtpConnection::connect_tokio1(address, Some(DESTINATION_CONNECT), &us, wrapper, None).await?;
        if self.encryption == Encryption::StartTls {
            server.starttls(tls()?, &us).await?;
        }
        // lettre forgets that extension, so the server is asked again: before signing in, which a greeting may undo.
        let is_size = |line: &str| line.split(' ').next().is_some_and(|word| word.eq_ignore_ascii_case("SIZE"));
        let takes_size = match server.command(Ehlo::new(us)).await {
            Err(refusal) if refusal.is_permanent() => false,
            reply => reply?.message().skip(1).any(is_size),
        };
        if let Some(credentials) = &self.credentials {
            server.auth(DEFAULT_MECHANISMS, credentials).await?;
        }
        Ok((server, takes_size))
    }

    /// A client that has no full domain name must greet with its address, and strict servers insist.
    async fn own_name(&self) -> ClientId {
        match ClientId::default() {
            ClientId::Domain(name) if name.contains('.') => ClientId::Domain(name),
            short => match self.peer.own_address().await {
                Some(IpAddr::V4(address)) => ClientId::Ipv4(address),
                Some(IpAddr::V6(address)) => ClientId::Ipv6(address),
                None => short,
            },
        }
    }
}
