//! Hands a message to the site's SMTP server, as in RFC 5321, a command at a time so that each failure is known for
//! what it is.

use std::time::Duration;

use lettre::address::Envelope;
use lettre::transport::smtp::authentication::{Credentials, DEFAULT_MECHANISMS};
use lettre::transport::smtp::client::{AsyncSmtpConnection, TlsParameters};
use lettre::transport::smtp::commands::{Data, Mail, Rcpt};
use lettre::transport::smtp::extension::{ClientId, Extension, MailBodyParameter, MailParameter};
use lettre::transport::smtp::{self, SMTP_PORT, SUBMISSION_PORT, SUBMISSIONS_PORT};
use tokio::time::timeout;

use crate::destination::failure::{quoted, root_cause};
use crate::destination::tcp::{Peer, timed_out};
use crate::destination::{Failure, Witness, decoded, parse_url, patience};
use crate::limits::DESTINATION_CONNECT;
use crate::writer::WriterDefinition;

/// The standard's wait for the reply to a whole message. Giving up sooner is how mail gets sent twice.
const FINAL_REPLY: Duration = Duration::from_secs(600);

const GOODBYE: Duration = Duration::from_secs(1);

/// Permanent replies that are about us and not the message: sign in first, and use encryption.
const NOT_SIGNED_IN: [u16; 2] = [530, 538];

pub(super) struct Relay {
    peer: Peer,
    encryption: Encryption,
    credentials: Option<Credentials>,
    patience: Duration,
    final_patience: Duration,
}

#[derive(PartialEq)]
enum Encryption {
    None,
    StartTls,
    FromTheStart,
}

/// What went wrong with one command.
enum Trouble {
    /// A refusal that will not change if the command is repeated.
    Permanent(String),
    Passing(String),
    /// There was no reply to tell.
    Silent(String),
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
        let mut server = self.step(self.patience, self.open()).await.map_err(|t| self.peer.unreachable(t.words()))?;
        let mut outcome = self.address(&mut server, envelope, message).await;
        if outcome.is_ok() {
            // If this fails, QUIT would be only the message's text. Closing the connection discards it.
            witness.committing().await?;
            outcome = self.send_message(&mut server, message).await;
        }
        // The outcome stands, however the conversation ends.
        timeout(GOODBYE, server.quit()).await.ok();
        outcome
    }

    async fn send_message(&self, server: &mut AsyncSmtpConnection, message: &[u8]) -> Result<(), Failure> {
        self.step(self.final_patience, server.message(message)).await.map(drop).map_err(|trouble| match trouble {
            Trouble::Silent(why) => Failure::Unknown(format!("{} did not acknowledge the message: {why}", self.peer)),
            refusal => self.refused("the message", refusal),
        })
    }

    async fn open(&self) -> Result<AsyncSmtpConnection, smtp::Error> {
        let tls = || TlsParameters::new(self.peer.host.clone());
        let wrapper = (self.encryption == Encryption::FromTheStart).then(tls).transpose()?;
        let (address, us) = (self.peer.address(), ClientId::default());
        let mut server =
            AsyncSmtpConnection::connect_tokio1(address, Some(DESTINATION_CONNECT), &us, wrapper, None).await?;
        if self.encryption == Encryption::StartTls {
            server.starttls(tls()?, &us).await?;
        }
        if let Some(credentials) = &self.credentials {
            server.auth(DEFAULT_MECHANISMS, credentials).await?;
        }
        Ok(server)
    }

    /// Names the sender and the recipients. If one recipient is refused, none gets the message.
    async fn address(
        &self,
        server: &mut AsyncSmtpConnection,
        envelope: &Envelope,
        message: &[u8],
    ) -> Result<(), Failure> {
        // Everything else in a message is encoded, so only an address can be outside ASCII.
        let international = !message.is_ascii();
        if international && !server.server_info().supports_feature(Extension::SmtpUtfEight) {
            return Err(Failure::BadFile(format!("{} takes only mail addresses that are ASCII", self.peer)));
        }
        let eight_bits = [MailParameter::SmtpUtfEight, MailParameter::Body(MailBodyParameter::EightBitMime)];
        let parameters = if international { eight_bits.into() } else { Vec::new() };
        let sender = self.step(self.patience, server.command(Mail::new(envelope.from().cloned(), parameters))).await;
        sender.map_err(|trouble| self.refused("the sender", Trouble::Passing(trouble.words())))?;
        for recipient in envelope.to() {
            let reply = self.step(self.patience, server.command(Rcpt::new(recipient.clone(), Vec::new()))).await;
            reply.map_err(|trouble| self.refused(&format!("mail to {recipient}"), trouble))?;
        }
        let ready = self.step(self.patience, server.command(Data)).await;
        ready.map(drop).map_err(|trouble| self.refused("the message", trouble))
    }

    async fn step<T>(&self, limit: Duration, work: impl Future<Output = Result<T, smtp::Error>>) -> Result<T, Trouble> {
        let outcome = timeout(limit, work).await.map_err(|_| Trouble::Silent(timed_out(limit).to_string()))?;
        outcome.map_err(|error| {
            let words = quoted(&root_cause(&error).to_string());
            match error.status().map(u16::from) {
                Some(code @ 500..) if !NOT_SIGNED_IN.contains(&code) => Trouble::Permanent(format!("{code} {words}")),
                Some(code) => Trouble::Passing(format!("{code} {words}")),
                None => Trouble::Silent(words),
            }
        })
    }

    fn refused(&self, what: &str, trouble: Trouble) -> Failure {
        let class = if matches!(trouble, Trouble::Permanent(_)) { Failure::BadFile } else { Failure::Unavailable };
        class(format!("{} did not take {what}: {}", self.peer, trouble.words()))
    }
}

impl Trouble {
    fn words(self) -> String {
        let (Self::Permanent(words) | Self::Passing(words) | Self::Silent(words)) = self;
        words
    }
}
