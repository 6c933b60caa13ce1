//! `mailto:`: a message for each document, with the document attached.

mod headers;
mod recipients;
mod refusal;
mod relay;
mod session;

use greenbar_render::Format;
use lettre::address::Envelope;
use lettre::message::header::{ContentTransferEncoding, ContentType};
use lettre::message::{Attachment, Body, Mailbox, MultiPart, SinglePart};
use lettre::{Address, Message};
use tokio::io::AsyncReadExt;

use self::recipients::Recipients;
use self::relay::SmtpRelay;
use crate::address::decoded;
use crate::document::OutgoingDocument;
use crate::failure::DeliveryFailure;
use crate::limits::MAIL_ATTACHMENT_BYTES;
use crate::observer::DeliveryObserver;
use crate::protocol::{Capabilities, Protocol};
use crate::settings::{DestinationSettings, OptionalSetting, SettingsError};
use crate::stream::{DocumentReceiver, scratch_failure};
use crate::template::TextTemplate;

const DEFAULT_SUBJECT: &str = "{name} {user_data}";
const DEFAULT_BODY: &str = "{name} is attached.\n";

/// An attachment is in memory this many times over while it is encoded and put in its message.
const ATTACHMENT_COPIES: u64 = 5;

pub(super) struct Mailer {
    relay: SmtpRelay,
    from: Mailbox,
    recipients: Recipients,
    subject: TextTemplate,
    body: TextTemplate,
    file_name: TextTemplate,
}

impl Protocol for Mailer {
    const PREFIXES: &[&str] = &["mailto:"];
    const CAPABILITIES: Capabilities =
        Capabilities { default_format: Format::Pdf, streams: false, is_printer: false, takes_copies: false };
    const SETTINGS: &[OptionalSetting] = &[
        OptionalSetting::FileName,
        OptionalSetting::Timeout,
        OptionalSetting::Smtp,
        OptionalSetting::From,
        OptionalSetting::Domains,
        OptionalSetting::Subject,
        OptionalSetting::Body,
    ];

    fn new(settings: &DestinationSettings) -> Result<Self, SettingsError> {
        let recipients = settings.after_scheme();
        if recipients.contains('?') {
            return Err("a mailto destination takes no query; use the writer's `subject` and `body`".into());
        }
        let from = settings.from.as_deref().ok_or("a mail writer needs `from`, the sender's address")?;
        let from: Mailbox = from.parse().map_err(|error| format!("`from` is not a mail address: {error}"))?;
        Ok(Self {
            relay: SmtpRelay::new(settings)?,
            from: Mailbox::new(from.name, with_ascii_domain(from.email)),
            recipients: Recipients::new(&decoded(recipients), &settings.domains)?,
            subject: TextTemplate::parse("subject", settings.subject.as_deref().unwrap_or(DEFAULT_SUBJECT))?,
            body: TextTemplate::parse("body", settings.body.as_deref().unwrap_or(DEFAULT_BODY))?,
            file_name: settings.file_name_template()?,
        })
    }

    fn is_addressed_by_fields(&self) -> bool {
        self.recipients.come_from_fields()
    }

    async fn send(
        &self,
        mut outgoing: OutgoingDocument,
        observer: &impl DeliveryObserver,
    ) -> Result<(), DeliveryFailure> {
        let (attachment, _memory) = attachment(&mut outgoing.content, observer).await?;
        let message = self.compose(outgoing, attachment)?;
        let envelope = message.envelope().clone();
        let text = message.formatted();
        // The attachment may be large, and `text` now has a copy of it.
        drop(message);
        self.relay.send(&envelope, &text, observer).await
    }
}

impl Mailer {
    fn compose(&self, outgoing: OutgoingDocument, attachment: Vec<u8>) -> Result<Message, DeliveryFailure> {
        let OutgoingDocument { labels, media_type, extension, .. } = outgoing;
        let unfit = |error: &dyn std::fmt::Display| {
            DeliveryFailure::BadDocument(format!("it cannot be made into mail: {error}"))
        };
        let subject = headers::subject(self.subject.fill(&labels)?.trim());
        let recipients: Vec<Address> = self.recipients.of(&labels)?.into_iter().map(with_ascii_domain).collect();
        let message = Message::builder().from(self.from.clone()).raw_header(headers::to(&recipients));
        let envelope = Envelope::new(Some(self.from.email.clone()), recipients).map_err(|error| unfit(&error))?;
        let message = message.raw_header(subject).message_id(None).envelope(envelope);
        let text = SinglePart::plain(self.body.fill(&labels)?);
        let name = format!("{}.{extension}", self.file_name.fill_stem(&labels, extension)?);
        // Any other encoding lets a relay change the document's line ends.
        let document = Body::new_with_encoding(attachment, ContentTransferEncoding::Base64)
            .map_err(|_| unfit(&"the attachment cannot be encoded"))?;
        let document = Attachment::new(name).body(document, ContentType::parse(media_type).map_err(|e| unfit(&e))?);
        message.multipart(MultiPart::mixed().singlepart(text).singlepart(document)).map_err(|error| unfit(&error))
    }
}

/// The same address, in a form that needs no SMTPUTF8 unless the user's own name does.
fn with_ascii_domain(address: Address) -> Address {
    let domain = url::Host::parse(address.domain()).ok().filter(|_| !address.domain().is_ascii());
    domain.and_then(|domain| Address::new(address.user(), domain.to_string()).ok()).unwrap_or(address)
}

/// The whole document, and the grant of the memory that mailing it takes.
async fn attachment(
    content: &mut DocumentReceiver,
    observer: &impl DeliveryObserver,
) -> Result<(Vec<u8>, Box<dyn Send>), DeliveryFailure> {
    let (mut file, length) = content.collect_in_file().await?;
    if length > MAIL_ATTACHMENT_BYTES as u64 {
        let limit = MAIL_ATTACHMENT_BYTES >> 20;
        return Err(DeliveryFailure::BadDocument(format!(
            "it is larger than the limit of {limit} MiB for a mail attachment"
        )));
    }
    let memory = observer.grant_memory(ATTACHMENT_COPIES * length).await?;
    let mut document = Vec::with_capacity(length as usize);
    file.read_to_end(&mut document).await.map_err(scratch_failure)?;
    Ok((document, memory))
}
