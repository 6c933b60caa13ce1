//! What an administrator says that a writer is to do, and the same once it is checked.

use std::time::Duration;

use greenbar_delivery::{Destination, DestinationSettings, MASK, SettingsError, masked};
use greenbar_render::{Format, FormatInfo, Paper};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::limits::{LABEL_LENGTH, TEXT_LENGTH, WRITER_SETTING_LENGTH, WRITER_TIMEOUT_SECONDS, check_text};
use crate::word_enum::word_enum;
use crate::{Error, Name, Result, SpoolerSettings};

/// The form type of a writer that takes every file, in the queue's order.
pub(super) const ALL_FORMS: &str = "*ALL";

/// The form type of a writer that takes every file, those for the loaded form first.
pub(super) const FORM_BY_FORM: &str = "*FORMS";

word_enum! {
    /// What a writer does about forms: the message option of IBM's FORMTYPE.
    pub enum FormMessage {
        /// Asks before it prints a file that needs another form.
        Inquiry = "inqmsg",
        /// Tells, by an event, when no file is left for the loaded form.
        Information = "infomsg",
        /// Both.
        Both = "msg",
        /// Neither.
        Neither = "nomsg",
    }
}

word_enum! {
    /// When a writer ends by itself: IBM's AUTOEND.
    pub enum AutoEnd {
        /// Never.
        No = "no",
        /// When no file is ready.
        NoReadyFile = "nordyf",
        /// After one file.
        FileEnd = "fileend",
    }
}

/// What a writer does. Only `queue` and `destination` are needed.
///
/// In a template, `{name}` and other words in lower case stand for the spooled file's attributes, and `{CUSTNO}` and
/// other words in upper case for its fields.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct WriterDefinition {
    /// The queue that it takes files from.
    pub queue: Name,
    /// `socket://HOST:PORT`, `ipp://`, `ipps://`, `lpd://HOST/QUEUE`, `https://`, `http://`, or the templates
    /// `folder:SUBFOLDER` and `mailto:ADDRESSES`.
    #[schema(examples("socket://printer.example.com:9100"))]
    pub destination: String,
    /// The output format: `pcl` by default for socket and LPD, and `pdf` for the others.
    pub to: Option<String>,
    /// The sheet to fit pages on, such as `letter` or `a4`.
    pub paper: Option<String>,
    /// What the writer is for.
    pub description: Option<String>,
    /// The files that it takes: `*ALL` (the default), `*FORMS`, or those of one form type.
    pub form_type: Option<String>,
    /// What it does about forms; `inqmsg` by default.
    pub form_message: Option<FormMessage>,
    /// Separator pages before each copy, in place of each file's own number.
    #[schema(maximum = 9)]
    pub file_separators: Option<u8>,
    /// When it ends by itself.
    pub auto_end: Option<AutoEnd>,
    /// Sends a document for each value of this field.
    pub split_by: Option<String>,
    /// A template for the name of a file, an attachment or a print job; `{name}-{id}` by default.
    pub file_name: Option<String>,
    /// The seconds for which the destination may stay silent.
    #[schema(minimum = 1, maximum = 86400)]
    pub timeout: Option<u32>,
    /// True holds a file whose connection broke, where the default is to send that copy again. For cheques.
    pub hold_interrupted: Option<bool>,
    /// False is for a socket printer that never closes its end of the connection.
    pub wait_for_close: Option<bool>,
    /// True connects to an LPD server from a port between 721 and 731, which needs privilege.
    pub reserved_port: Option<bool>,
    /// The Authorization header for IPP or HTTP.
    pub authorization: Option<String>,
    /// The SHA-256 fingerprint of the one certificate to trust, for `ipps://` or `https://`.
    pub fingerprint: Option<String>,
    /// The mail server: `smtp://HOST`, `smtp+starttls://USER:PASSWORD@HOST` or `smtps://USER:PASSWORD@HOST`.
    pub smtp: Option<String>,
    /// The address that mail comes from.
    pub from: Option<String>,
    /// The only domains that mail may go to. Needed when addresses come from spooled files.
    #[serde(default)]
    pub domains: Vec<String>,
    /// A template for the subject of mail.
    pub subject: Option<String>,
    /// A template for the text of mail.
    pub body: Option<String>,
}

/// A definition that this node can carry out.
pub(super) struct WriterDevice {
    pub definition: WriterDefinition,
    pub destination: Destination,
    pub format: Format,
    pub paper: Option<Paper>,
}

impl WriterDefinition {
    /// The definition as it may be shown.
    pub(super) fn without_secrets(&self) -> Self {
        Self {
            destination: masked(&self.destination),
            smtp: self.smtp.as_deref().map(masked),
            authorization: self.authorization.as_ref().map(|_| MASK.to_owned()),
            ..self.clone()
        }
    }

    /// Puts an earlier definition's secrets back into the settings that were sent as they had been shown, with `***`.
    /// A secret is never kept for another destination.
    pub(super) fn with_secrets_of(&self, earlier: &Self) -> Self {
        let shown = earlier.without_secrets();
        let mut whole = self.clone();
        if self.destination == shown.destination {
            whole.destination.clone_from(&earlier.destination);
            if self.authorization == shown.authorization {
                whole.authorization.clone_from(&earlier.authorization);
            }
        }
        if self.smtp == shown.smtp {
            whole.smtp.clone_from(&earlier.smtp);
        }
        whole
    }

    pub(super) fn forms(&self) -> String {
        self.form_type.as_deref().unwrap_or(ALL_FORMS).trim().to_uppercase()
    }

    pub(super) fn asks_for_forms(&self) -> bool {
        matches!(self.form_message, None | Some(FormMessage::Inquiry | FormMessage::Both))
    }

    pub(super) fn reports_forms(&self) -> bool {
        matches!(self.form_message, Some(FormMessage::Information | FormMessage::Both))
    }

    /// Checks the settings that concern the destination.
    fn check_destination(&self, service: &SpoolerSettings) -> Result<Destination, SettingsError> {
        let settings = DestinationSettings {
            destination: self.destination.clone(),
            output_root: service.output_root.clone(),
            // A name that is no format's is refused once the destination has been checked.
            format: self.to.as_deref().and_then(|name| name.parse().ok()),
            split_by: self.split_by.clone(),
            wait_for_close: self.wait_for_close,
            reserved_port: self.reserved_port,
            timeout: self.timeout.map(|seconds| Duration::from_secs(seconds.into())),
            file_name: self.file_name.clone(),
            authorization: self.authorization.clone(),
            fingerprint: self.fingerprint.clone(),
            smtp: self.smtp.clone(),
            from: self.from.clone(),
            domains: self.domains.clone(),
            subject: self.subject.clone(),
            body: self.body.clone(),
        };
        let destination = Destination::new(&settings)?;
        // The writer acts on these two itself, and they too suit only some destinations.
        if self.hold_interrupted.is_some() && !destination.capabilities().is_printer {
            return Err(settings.does_not_apply("hold_interrupted"));
        }
        if self.file_separators.is_some_and(|count| count > 0) && !destination.capabilities().takes_copies {
            return Err(settings.does_not_apply("file_separators"));
        }
        Ok(destination)
    }

    fn check_sizes(&self) -> Result<()> {
        let body = self.body.as_ref().map(|body| body.replace(['\r', '\n', '\t'], " "));
        check_text("destination", &self.destination, WRITER_SETTING_LENGTH)?;
        check_text("domains", &self.domains.join(" "), WRITER_SETTING_LENGTH)?;
        for (name, text, limit) in [
            ("form_type", &self.form_type, LABEL_LENGTH),
            ("description", &self.description, TEXT_LENGTH),
            ("split_by", &self.split_by, TEXT_LENGTH),
            ("file_name", &self.file_name, TEXT_LENGTH),
            ("from", &self.from, TEXT_LENGTH),
            ("subject", &self.subject, TEXT_LENGTH),
            ("fingerprint", &self.fingerprint, TEXT_LENGTH),
            ("authorization", &self.authorization, WRITER_SETTING_LENGTH),
            ("smtp", &self.smtp, WRITER_SETTING_LENGTH),
            ("body", &body, WRITER_SETTING_LENGTH),
        ] {
            check_text(name, text.as_deref().unwrap_or_default(), limit)?;
        }
        let refusal = if self.file_separators.is_some_and(|count| count > 9) {
            "file_separators must be 0 to 9".to_owned()
        } else if self.timeout.is_some_and(|seconds| !(1..=WRITER_TIMEOUT_SECONDS).contains(&seconds)) {
            format!("timeout must be 1 to {WRITER_TIMEOUT_SECONDS} seconds")
        } else if self.authorization.as_deref() == Some(MASK) {
            format!("`authorization` has {MASK} in place of its secret; give it again")
        } else {
            return Ok(());
        };
        Err(Error::Refused(refusal))
    }
}

impl WriterDevice {
    pub fn new(definition: &WriterDefinition, settings: &SpoolerSettings) -> Result<Self> {
        definition.check_sizes()?;
        let destination = definition.check_destination(settings).map_err(refusal)?;
        let format = match &definition.to {
            Some(name) => name.parse().map_err(|error| Error::Refused(format!("`to`: {error}")))?,
            None => destination.capabilities().default_format,
        };
        if format.holds_one_page() {
            return Err(Error::Refused(format!("`to`: {format} holds only one page, so a writer cannot use it")));
        }
        let paper = definition.paper.as_deref().map(str::parse).transpose();
        let paper = paper.map_err(|error| Error::Refused(format!("`paper`: {error}")))?;
        Ok(Self { definition: definition.clone(), destination, format, paper })
    }

    /// Whether pages go out while later ones are still being made, so that a document can end after any of them.
    pub fn takes_pages(&self) -> bool {
        self.destination.capabilities().streams
            && self.definition.split_by.is_none()
            && FormatInfo::of(self.format).prints_page_by_page
    }
}

/// Words a fault in a destination's settings for the administrator who gave them.
fn refusal(error: SettingsError) -> Error {
    Error::Refused(match error {
        SettingsError::NoOutputRoot => {
            "a folder destination needs a service that was started with --output-root".to_owned()
        }
        SettingsError::DoesNotApply { .. } | SettingsError::Invalid(_) => error.to_string(),
    })
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};

    use super::*;

    fn refusal_of(mut definition: Value, output_root: Option<&str>) -> String {
        definition["queue"] = json!("QPRINT");
        let mut settings = SpoolerSettings::new("data");
        settings.output_root = output_root.map(Into::into);
        WriterDevice::new(&serde_json::from_value(definition).unwrap(), &settings).err().unwrap().to_string()
    }

    #[test]
    fn a_folder_with_no_output_root_is_refused_with_the_flag_to_give() {
        assert!(refusal_of(json!({"destination": "folder:out"}), None).contains("--output-root"));
    }

    #[test]
    fn the_writers_own_settings_must_suit_its_destination() {
        let folder = json!({"destination": "folder:out", "hold_interrupted": true});
        assert!(refusal_of(folder, Some("root")).contains("`hold_interrupted` does not apply to a folder"));
        let mut mail = json!({"destination": "mailto:a@example.com", "from": "b@example.com", "file_separators": 1});
        mail["smtp"] = json!("smtp://mail.example.com");
        assert!(refusal_of(mail, None).contains("`file_separators` does not apply to a mailto"));
    }
}
