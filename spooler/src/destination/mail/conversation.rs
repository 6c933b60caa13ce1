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

use super::relay::Relay;
use crate::destination::content::PIECE_BYTES;
use crate::destination::failure::{quoted, root_cause};
use crate::destination::tcp::timed_out;
use crate::destination::{Failure, Witness};

const GOODBYE: Duration = Duration::from_secs(1);

/// Permanent replies that are about us and not the message: sign in first, and use encryption.
const NOT_SIGNED_IN: [u16; 2] = [530, 538];

/// The replies to one recipient too many. Either may also mean that the mailbox is full.
const TOO_MANY_RECIPIENTS: [u16; 2] = [452, 552];

/// The reply to the sender when the size that comes with it is too large, by RFC 1870.
const TOO_LARGE: u16 = 552;

pub(super) struct Conversation<'a> {
    pub relay: &'a Relay,
    pub server: AsyncSmtpConnection,
    /// Whether the server wants to be told a message's size.
    pub takes_size: bool,
    pub envelope: &'a Envelope,
    pub message: &'a [u8],
}

/// What went wrong with one command.
pub(super) struct Trouble {
    /// The reply's code, if there was a reply.
    code: Option<u16>,
    pub words: String,
}

impl Conversation<'_> {
    pub async fn deliver(mut self, witness: &impl Witness) -> Result<(), Failure> {
        let mut outcome = self.prepare().await;
        if outcome.is_ok() {
            // If this fails, QUIT would be only the message's text. Closing the connection discards it.
            witness.committing().await?;
        }
        let (recipients, mut sent) = (self.envelope.to(), 0);
        while let Ok(taken @ 1..) = outcome {
            outcome = async {
                self.send_message().await?;
                sent += taken;
                if sent == recipients.len() { Ok(0) } else { self.begin(&recipients[sent..]).await }
            }
            .await;
        }
        // The outcome stands, however the conversation ends.
        timeout(GOODBYE, self.server.quit()).await.ok();
        outcome.map(drop).map_err(|failure| match sent {
            0 => failure,
            _ => Failure::Unknown(format!(
                "it went to the first {sent} of its {} recipients, and then {}",
                recipients.len(),
                failure.into_words()
            )),
        })
    }

    /// As [`Self::begin`], for the first recipients. A server that takes only some at once is first asked about all
    /// the others, so that if one is refused none gets the message.
    async fn prepare(&mut self) -> Result<usize, Failure> {
        let recipients = self.envelope.to();
        let mut asked = self.address(recipients).await?;
        if asked == recipients.len() {
            return self.open_data().await.map(|()| asked);
        }
        loop {
            self.command(Rset).await.map_err(|trouble| self.unavailable("a fresh start", trouble))?;
            match &recipients[asked..] {
                [] => return self.begin(recipients).await,
                others => asked += self.address(others).await?,
            }
        }
    }

    /// Gets the server ready for the message's text, and says how many of the recipients it is for.
    async fn begin(&mut self, recipients: &[Address]) -> Result<usize, Failure> {
        let taken = self.address(recipients).await?;
        self.open_data().await.map(|()| taken)
    }

    /// Names the sender, and as many of the recipients as the server takes at once. Gives their number.
    async fn address(&mut self, recipients: &[Address]) -> Result<usize, Failure> {
        let sender = Mail::new(self.envelope.from().cloned(), self.parameters()?);
        self.command(sender).await.map_err(|trouble| match trouble.code {
            Some(TOO_LARGE) => self.refused(&format!("a message of {} bytes", self.message.len()), trouble),
            _ => self.unavailable("the sender", trouble),
        })?;
        for (taken, recipient) in recipients.iter().enumerate() {
            match self.command(Rcpt::new(recipient.clone(), Vec::new())).await {
                Ok(()) => {}
                Err(Trouble { code: Some(code), .. }) if taken > 0 && TOO_MANY_RECIPIENTS.contains(&code) => {
                    return Ok(taken);
                }
                Err(trouble) => return Err(self.refused(&format!("mail to {recipient}"), trouble)),
            }
        }
        Ok(recipients.len())
    }

    fn parameters(&self) -> Result<Vec<MailParameter>, Failure> {
        let mut parameters = Vec::from_iter(self.takes_size.then_some(MailParameter::Size(self.message.len())));
        // Everything else in a message is encoded, so only an address can be outside ASCII.
        if !self.message.is_ascii() {
            if !self.server.server_info().supports_feature(Extension::SmtpUtfEight) {
                return Err(Failure::BadFile(format!("{} takes only mail addresses that are ASCII", self.relay.peer)));
            }
            parameters.extend([MailParameter::SmtpUtfEight, MailParameter::Body(MailBodyParameter::EightBitMime)]);
        }
        Ok(parameters)
    }

    async fn open_data(&mut self) -> Result<(), Failure> {
        self.command(Data).await.map_err(|trouble| self.refused("the message", trouble))
    }

    /// Each piece has its own time, and so has the reply. Until the final dot, the server has accepted nothing.
    async fn send_message(&mut self) -> Result<(), Failure> {
        let (progress, mut is_all_sent) = watch::channel(false);
        // lettre ends the last line itself.
        let text = self.message.strip_suffix(b"\r\n").unwrap_or(self.message);
        let pieces =
            text.chunks(PIECE_BYTES).inspect(|_| _ = progress.send_replace(false)).chain(iter::from_fn(|| {
                progress.send_replace(true);
                None
            }));
        let Relay { peer, patience, final_patience, .. } = self.relay;
        let silence = async {
            loop {
                let limit = *if *is_all_sent.borrow_and_update() { final_patience } else { patience };
                if timeout(limit, is_all_sent.changed()).await.is_err() {
                    return Trouble::silence(limit);
                }
            }
        };
        let reply = tokio::select! {
            reply = self.server.message_iter(pieces) => reply.map(drop).map_err(Trouble::from),
            trouble = silence => Err(trouble),
        };
        reply.map_err(|trouble| match trouble.code {
            None if *progress.borrow() => {
                Failure::Unknown(format!("{peer} did not acknowledge the message: {}", trouble.words))
            }
            _ => self.refused("the message", trouble),
        })
    }

    async fn command(&mut self, command: impl Display) -> Result<(), Trouble> {
        in_time(self.relay.patience, self.server.command(command)).await.map(drop)
    }

    /// A refusal that will not change is the file's fault.
    fn refused(&self, what: &str, trouble: Trouble) -> Failure {
        let is_permanent = trouble.code.is_some_and(|code| code >= 500 && !NOT_SIGNED_IN.contains(&code));
        let failure = self.unavailable(what, trouble);
        if is_permanent { Failure::BadFile(failure.into_words()) } else { failure }
    }

    fn unavailable(&self, what: &str, trouble: Trouble) -> Failure {
        Failure::Unavailable(format!("{} did not take {what}: {}", self.relay.peer, trouble.words))
    }
}

pub(super) async fn in_time<T>(
    limit: Duration,
    work: impl Future<Output = Result<T, smtp::Error>>,
) -> Result<T, Trouble> {
    Ok(timeout(limit, work).await.map_err(|_| Trouble::silence(limit))??)
}

impl Trouble {
    fn silence(limit: Duration) -> Self {
        Self { code: None, words: timed_out(limit).to_string() }
    }
}

impl From<smtp::Error> for Trouble {
    fn from(error: smtp::Error) -> Self {
        let (code, words) = (error.status().map(u16::from), quoted(&root_cause(&error).to_string()));
        Self { code, words: code.map(|code| format!("{code} {words}")).unwrap_or(words) }
    }
}
