//! `mailto:`: a message for each document, with the document attached.

mod conversation;
mod headers;
mod recipients;
mod relay;

use lettre::address::Envelope;
use lettre::message::header::{ContentTransferEncoding, ContentType};
use lettre::message::{Attachment, Body, Mailbox, MultiPart, SinglePart};
use lettre::{Address, Message};

use self::recipients::Recipients;
use self::relay::Relay;
use super::{Content, Failure, Parcel, Template, Witness, decoded, file_name};
use crate::limits::MAIL_ATTACHMENT_BYTES;
use crate::writer::WriterDefinition;

const USUAL_SUBJECT: &str = "{name} {user_data}";
const USUAL_BODY: &str = "{name} is attached.\n";

pub(crate) struct Mailer {
    relay: Relay,
    from: Mailbox,
    recipients: Recipients,
    subject: Template,
    body: Template,
    file_name: Template,
}

impl Mailer {
    pub(super) fn new(recipients: &str, definition: &WriterDefinition) -> Result<Self, String> {
        if recipients.contains('?') {
            return Err("a mailto destination takes no query; use the writer's `subject` and `body`".into());
        }
        let from = definition.from.as_deref().ok_or("a mail writer needs `from`, the sender's address")?;
        let from: Mailbox = from.parse().map_err(|error| format!("`from` is not a mail address: {error}"))?;
        Ok(Self {
            relay: Relay::new(definition)?,
            from: Mailbox::new(from.name, with_ascii_domain(from.email)),
            recipients: Recipients::new(&decoded(recipients), &definition.domains)?,
            subject: Template::parse("subject", definition.subject.as_deref().unwrap_or(USUAL_SUBJECT))?,
            body: Template::parse("body", definition.body.as_deref().unwrap_or(USUAL_BODY))?,
            file_name: file_name(definition)?,
        })
    }

    pub(super) fn is_addressed_by_fields(&self) -> bool {
        self.recipients.come_from_fields()
    }

    pub(super) async fn send(&self, parcel: Parcel, witness: &impl Witness) -> Result<(), Failure> {
        let message = self.compose(parcel).await?;
        let (envelope, text) = (message.envelope().clone(), message.formatted());
        drop(message);
        self.relay.send(&envelope, &text, witness).await
    }

    async fn compose(&self, parcel: Parcel) -> Result<Message, Failure> {
        let Parcel { labels, media_type, extension, content, .. } = parcel;
        let unfit = |error: &dyn std::fmt::Display| Failure::BadFile(format!("it cannot be made into mail: {error}"));
        let subject = headers::subject(self.subject.fill(&labels)?.trim());
        let recipients: Vec<Address> = self.recipients.of(&labels)?.into_iter().map(with_ascii_domain).collect();
        let message = Message::builder().from(self.from.clone()).raw_header(headers::to(&recipients));
        let envelope = Envelope::new(Some(self.from.email.clone()), recipients).map_err(|error| unfit(&error))?;
        let message = message.raw_header(subject).message_id(None).envelope(envelope);
        let text = SinglePart::plain(self.body.fill(&labels)?);
        let name = format!("{}.{extension}", self.file_name.fill_stem(&labels, extension)?);
        // Any other encoding lets a relay change the document's line ends.
        let document = Body::new_with_encoding(attachment(content).await?, ContentTransferEncoding::Base64)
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

async fn attachment(mut content: Content) -> Result<Vec<u8>, Failure> {
    let mut document = Vec::new();
    while let Some(bytes) = content.next_bytes().await? {
        document.extend_from_slice(&bytes);
        if document.len() > MAIL_ATTACHMENT_BYTES {
            let limit = MAIL_ATTACHMENT_BYTES >> 20;
            return Err(Failure::BadFile(format!("it is larger than the limit of {limit} MiB for a mail attachment")));
        }
    }
    Ok(document)
}
