//! One connection to an SMTP server, as in RFC 5321, a command at a time so that each failure is known for what it is.

use std::fmt::Display;
use std::iter;
use std::time::Duration;

use lettre::Address;
use lettre::address::Envelope;
use lettre::transport::smtp;
use lettre::transport::smtp::client::AsyncSmtpConnection;
use lettre::transport::smtp::commands::{Data, Mail, Rcpt, Rset};
use lettre::transport::smtp::extension::{Extension, MailBodyParameter, MailParameter};
use tokio::sync::watch;
use tokio::time::timeout;

use super::refusal::{Offered, is_about_the_writer};
use super::relay::SmtpRelay;
use crate::failure::{DeliveryFailure, quoted, root_cause};
use crate::network::tcp::timed_out;
use crate::observer::DeliveryObserver;
use crate::stream::PIECE_BYTES;

const QUIT_TIMEOUT: Duration = Duration::from_secs(1);

/// The replies to one recipient too many. Either may also mean that the mailbox is full.
const TOO_MANY_RECIPIENTS: [u16; 2] = [452, 552];

/// The reply to the sender when the size that comes with it is too large, by RFC 1870.
const TOO_LARGE: u16 = 552;

pub(super) struct SmtpSession<'a> {
    pub relay: &'a SmtpRelay,
    pub server: AsyncSmtpConnection,
    /// Whether the server wants to be told a message's size.
    pub takes_size: bool,
    pub envelope: &'a Envelope,
    pub message: &'a [u8],
}

/// What went wrong with one command.
pub(super) struct SmtpCommandError {
    /// The reply's code, if there was a reply.
    code: Option<u16>,
    /// The reply's whole text, without its code.
    text: String,
    /// The code and the start of the text, fit to show.
    pub words: String,
}

impl SmtpSession<'_> {
    pub async fn deliver(mut self, observer: &impl DeliveryObserver) -> Result<(), DeliveryFailure> {
        let mut outcome = self.prepare().await;
        if outcome.is_ok() {
            // The server is now waiting for the message, and would read QUIT as its text. So on a failure the
            // connection is only closed, which discards the message.
            observer.about_to_commit().await?;
        }
        let recipients = self.envelope.to();
        let mut sent = 0;
        // A server that takes only some recipients at once is sent the message again for each group of them.
        while let Ok(taken @ 1..) = outcome {
            outcome = async {
                self.send_message().await?;
                sent += taken;
                if sent == recipients.len() { Ok(0) } else { self.begin(&recipients[sent..]).await }
            }
            .await;
        }
        // The outcome stands, however the conversation ends.
        timeout(QUIT_TIMEOUT, self.server.quit()).await.ok();
        outcome.map(drop).map_err(|failure| match sent {
            0 => failure,
            _ => DeliveryFailure::Unknown(format!(
                "it went to the first {sent} of its {} recipients, and then {}",
                recipients.len(),
                failure.into_words()
            )),
        })
    }

    /// As [`Self::begin`], for the first recipients. A server that takes only some at once is first asked about all
    /// the others, so that if one is refused none gets the message.
    async fn prepare(&mut self) -> Result<usize, DeliveryFailure> {
        let recipients = self.envelope.to();
        let mut asked = self.address(recipients).await?;
        if asked == recipients.len() {
            return self.open_data().await.map(|()| asked);
        }
        loop {
            self.command(Rset).await.map_err(|error| self.unavailable("a fresh start", error))?;
            match &recipients[asked..] {
                [] => return self.begin(recipients).await,
                others => asked += self.address(others).await?,
            }
        }
    }

    /// Gets the server ready for the message's text, and says how many of the recipients it is for.
    async fn begin(&mut self, recipients: &[Address]) -> Result<usize, DeliveryFailure> {
        let taken = self.address(recipients).await?;
        self.open_data().await.map(|()| taken)
    }

    /// Names the sender, and as many of the recipients as the server takes at once. Gives their number.
    async fn address(&mut self, recipients: &[Address]) -> Result<usize, DeliveryFailure> {
        let sender = Mail::new(self.envelope.from().cloned(), self.parameters()?);
        self.command(sender).await.map_err(|error| match error.code {
            Some(TOO_LARGE) => {
                self.refused(Offered::Message, &format!("a message of {} bytes", self.message.len()), error)
            }
            _ => self.unavailable("the sender", error),
        })?;
        for (taken, recipient) in recipients.iter().enumerate() {
            match self.command(Rcpt::new(recipient.clone(), Vec::new())).await {
                Ok(()) => {}
                Err(SmtpCommandError { code: Some(code), .. }) if taken > 0 && TOO_MANY_RECIPIENTS.contains(&code) => {
                    return Ok(taken);
                }
                Err(error) => return Err(self.refused(Offered::Recipient, &format!("mail to {recipient}"), error)),
            }
        }
        Ok(recipients.len())
    }

    fn parameters(&self) -> Result<Vec<MailParameter>, DeliveryFailure> {
        let mut parameters = Vec::from_iter(self.takes_size.then_some(MailParameter::Size(self.message.len())));
        // Everything else in a message is encoded, so only an address can be outside ASCII.
        if !self.message.is_ascii() {
            if !self.server.server_info().supports_feature(Extension::SmtpUtfEight) {
                return Err(DeliveryFailure::BadDocument(format!(
                    "{} takes only mail addresses that are ASCII",
                    self.relay.peer
                )));
            }
            parameters.extend([MailParameter::SmtpUtfEight, MailParameter::Body(MailBodyParameter::EightBitMime)]);
        }
        Ok(parameters)
    }

    async fn open_data(&mut self) -> Result<(), DeliveryFailure> {
        self.command(Data).await.map_err(|error| self.refused(Offered::Message, "the message", error))
    }

    /// Each piece has its own time limit, and so has the reply. Until the final dot, the server has accepted nothing.
    async fn send_message(&mut self) -> Result<(), DeliveryFailure> {
        let (progress, mut is_all_sent) = watch::channel(false);
        // lettre ends the last line itself.
        let text = self.message.strip_suffix(b"\r\n").unwrap_or(self.message);
        let pieces =
            text.chunks(PIECE_BYTES).inspect(|_| _ = progress.send_replace(false)).chain(iter::from_fn(|| {
                progress.send_replace(true);
                None
            }));
        let SmtpRelay { peer, silence_limit, final_reply_limit, .. } = self.relay;
        let silence = async {
            loop {
                let limit = *if *is_all_sent.borrow_and_update() { final_reply_limit } else { silence_limit };
                if timeout(limit, is_all_sent.changed()).await.is_err() {
                    return SmtpCommandError::silence(limit);
                }
            }
        };
        let reply = tokio::select! {
            reply = self.server.message_iter(pieces) => reply.map(drop).map_err(SmtpCommandError::from),
            error = silence => Err(error),
        };
        reply.map_err(|error| match error.code {
            None if *progress.borrow() => {
                DeliveryFailure::Unknown(format!("{peer} did not acknowledge the message: {}", error.words))
            }
            _ => self.refused(Offered::Message, "the message", error),
        })
    }

    async fn command(&mut self, command: impl Display) -> Result<(), SmtpCommandError> {
        smtp_with_timeout(self.relay.silence_limit, self.server.command(command)).await.map(drop)
    }

    /// A refusal that will not change is the document's fault, unless every other document would get it too.
    fn refused(&self, offered: Offered, what: &str, error: SmtpCommandError) -> DeliveryFailure {
        let is_its_fault =
            error.code.is_some_and(|code| code >= 500 && !is_about_the_writer(offered, code, &error.text));
        let failure = self.unavailable(what, error);
        if is_its_fault { DeliveryFailure::BadDocument(failure.into_words()) } else { failure }
    }

    fn unavailable(&self, what: &str, error: SmtpCommandError) -> DeliveryFailure {
        DeliveryFailure::Unavailable(format!("{} did not take {what}: {}", self.relay.peer, error.words))
    }
}

pub(super) async fn smtp_with_timeout<T>(
    limit: Duration,
    work: impl Future<Output = Result<T, smtp::Error>>,
) -> Result<T, SmtpCommandError> {
    Ok(timeout(limit, work).await.map_err(|_| SmtpCommandError::silence(limit))??)
}

impl SmtpCommandError {
    fn silence(limit: Duration) -> Self {
        Self { code: None, text: String::new(), words: timed_out(limit).to_string() }
    }
}

impl From<smtp::Error> for SmtpCommandError {
    fn from(error: smtp::Error) -> Self {
        let code = error.status().map(u16::from);
        let text = root_cause(&error).to_string();
        let words = quoted(&text);
        Self { code, text, words: code.map(|code| format!("{code} {words}")).unwrap_or(words) }
    }
}
