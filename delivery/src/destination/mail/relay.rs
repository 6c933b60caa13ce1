//! The site's SMTP server: where it is, and how to reach it and sign in.

use std::net::IpAddr;
use std::time::Duration;

use lettre::address::Envelope;
use lettre::transport::smtp::authentication::{Credentials, DEFAULT_MECHANISMS};
use lettre::transport::smtp::client::{AsyncSmtpConnection, TlsParameters};
use lettre::transport::smtp::commands::Ehlo;
use lettre::transport::smtp::extension::ClientId;
use lettre::transport::smtp::{self, SMTP_PORT, SUBMISSION_PORT, SUBMISSIONS_PORT};

use super::session::{SmtpSession, smtp_with_timeout};
use crate::address::{decoded, parse_url};
use crate::failure::DeliveryFailure;
use crate::limits::DESTINATION_CONNECT;
use crate::network::tcp::RemoteHost;
use crate::observer::DeliveryObserver;
use crate::settings::DestinationSettings;

/// How long RFC 5321 says to wait for the reply to a whole message. A client that gives up sooner may send it twice.
const FINAL_REPLY: Duration = Duration::from_secs(600);

pub(super) struct SmtpRelay {
    pub peer: RemoteHost,
    encryption: Encryption,
    credentials: Option<Credentials>,
    pub silence_limit: Duration,
    pub final_reply_limit: Duration,
}

#[derive(PartialEq)]
enum Encryption {
    None,
    StartTls,
    FromTheStart,
}

impl SmtpRelay {
    pub fn new(settings: &DestinationSettings) -> Result<Self, String> {
        let server = settings.smtp.as_deref().ok_or("a mail writer needs `smtp`, such as smtp://mail.example.com")?;
        let url = parse_url("smtp", server)?;
        let (encryption, default_port) = match url.scheme() {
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
        let silence_limit = settings.silence_limit();
        let final_reply_limit = if settings.timeout.is_some() { silence_limit } else { FINAL_REPLY };
        Ok(Self {
            peer: RemoteHost::new(&url, default_port),
            encryption,
            credentials,
            silence_limit,
            final_reply_limit,
        })
    }

    pub async fn send(
        &self,
        envelope: &Envelope,
        message: &[u8],
        observer: &impl DeliveryObserver,
    ) -> Result<(), DeliveryFailure> {
        let opened = smtp_with_timeout(self.silence_limit, self.open()).await;
        let (server, takes_size) = opened.map_err(|error| self.peer.unreachable(error.words))?;
        SmtpSession { relay: self, server, takes_size, envelope, message }.deliver(observer).await
    }

    /// Also says whether the server has the extension SIZE.
    async fn open(&self) -> Result<(AsyncSmtpConnection, bool), smtp::Error> {
        let tls = || TlsParameters::new(self.peer.host.clone());
        let wrapper = (self.encryption == Encryption::FromTheStart).then(tls).transpose()?;
        let address = self.peer.address();
        let us = self.own_name().await;
        let mut server =
            AsyncSmtpConnection::connect_tokio1(address, Some(DESTINATION_CONNECT), &us, wrapper, None).await?;
        if self.encryption == Encryption::StartTls {
            server.starttls(tls()?, &us).await?;
        }
        // lettre does not keep that extension, so the server is greeted again. That must come before signing in, since
        // a greeting may undo a sign-in.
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
