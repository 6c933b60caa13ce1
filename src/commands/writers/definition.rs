//! The options that define a writer.

use std::path::Path;

use clap::Args;
use clap::builder::BoolishValueParser;
use greenbar_spooler::limits::WRITER_SETTING_LENGTH;
use serde::Serialize;
use serde_json::{Map, Value};

use crate::client::given;
use crate::failure::Failure;
use crate::input;

/// The settings that may be given as `@FILE`, which keeps a secret off the command line.
const FROM_FILES: [&str; 4] = ["destination", "authorization", "smtp", "body"];

const MAIL: &str = "Mail";
const NETWORK: &str = "Printers and web servers";

#[derive(Args, Debug, Serialize)]
pub struct WriterArguments {
    #[serde(skip)]
    pub name: String,
    /// The queue that it takes files from
    #[arg(short, long)]
    queue: Option<String>,
    /// socket://HOST:PORT, ipp://HOST/PATH, ipps://, lpd://HOST/QUEUE, https://, folder:SUBFOLDER or mailto:ADDRESSES;
    /// or @FILE
    #[arg(short, long)]
    destination: Option<String>,
    /// The output format [default: pcl for socket and LPD, and pdf for the others]
    #[arg(long, value_name = "FORMAT")]
    to: Option<String>,
    /// The sheet to fit pages on, such as letter or a4
    #[arg(long)]
    paper: Option<String>,
    /// What the writer is for
    #[arg(long, value_name = "TEXT")]
    description: Option<String>,
    /// The files that it takes: *ALL, in order; *FORMS, the loaded form's first; or those of one form type
    #[arg(long, value_name = "FORM")]
    form_type: Option<String>,
    /// inqmsg asks for a change of form; infomsg tells when a form's files run out; msg does both, and nomsg neither
    #[arg(long, value_name = "OPTION")]
    form_message: Option<String>,
    /// Separator pages before each copy, 0 to 9, in place of each file's own number
    #[arg(long, value_name = "N")]
    file_separators: Option<u8>,
    /// When it ends by itself: no; nordyf, when no file is ready; or fileend, after one file
    #[arg(long, value_name = "WHEN")]
    auto_end: Option<String>,
    /// Send a document for each value of this field
    #[arg(long, value_name = "FIELD")]
    split_by: Option<String>,
    /// The name of each file, attachment or print job, such as '{name}-{date}-{CUSTNO}' [default: {name}-{id}]
    #[arg(long, value_name = "TEMPLATE")]
    file_name: Option<String>,
    /// How long the destination may stay silent [default: 300]
    #[arg(long, value_name = "SECONDS")]
    timeout: Option<u32>,
    /// yes holds a file whose connection broke, where the default is to send that copy again. For cheques
    #[arg(long, value_name = "yes|no", value_parser = BoolishValueParser::new(), hide_possible_values = true, help_heading = NETWORK)]
    hold_interrupted: Option<bool>,
    /// no is for a socket printer that never closes its end of the connection
    #[arg(long, value_name = "yes|no", value_parser = BoolishValueParser::new(), hide_possible_values = true, help_heading = NETWORK)]
    wait_for_close: Option<bool>,
    /// yes connects to an LPD server from a port between 721 and 731, which needs privilege
    #[arg(long, value_name = "yes|no", value_parser = BoolishValueParser::new(), hide_possible_values = true, help_heading = NETWORK)]
    reserved_port: Option<bool>,
    /// The Authorization header for IPP or HTTP, or @FILE
    #[arg(long, value_name = "VALUE", help_heading = NETWORK)]
    authorization: Option<String>,
    /// The fingerprint of the one certificate to trust, for ipps:// or https://
    #[arg(long, value_name = "SHA256", help_heading = NETWORK)]
    fingerprint: Option<String>,
    /// smtp://HOST, smtp+starttls://USER:PASSWORD@HOST or smtps://USER:PASSWORD@HOST; or @FILE
    #[arg(long, value_name = "URL", help_heading = MAIL)]
    smtp: Option<String>,
    /// The address that mail comes from
    #[arg(long, value_name = "ADDRESS", help_heading = MAIL)]
    from: Option<String>,
    /// The only domains that mail may go to. Needed when addresses come from spooled files
    #[arg(long, value_name = "DOMAIN", value_delimiter = ',', help_heading = MAIL)]
    domains: Vec<String>,
    /// The subject [default: {name} {user_data}]
    #[arg(long, value_name = "TEMPLATE", help_heading = MAIL)]
    subject: Option<String>,
    /// The text, or @FILE
    #[arg(long, value_name = "TEMPLATE", help_heading = MAIL)]
    body: Option<String>,
}

impl WriterArguments {
    /// The settings that were given.
    pub fn settings(&self) -> Result<Map<String, Value>, Failure> {
        let mut settings = given(self);
        for (_, value) in settings.iter_mut().filter(|(name, _)| FROM_FILES.contains(&name.as_str())) {
            if let Some(path) = value.as_str().and_then(|text| text.strip_prefix('@')) {
                // The limit is in characters, of up to four bytes each, after a byte-order mark of three.
                let text = String::from_utf8(input::read_up_to(Path::new(path), WRITER_SETTING_LENGTH * 4 + 3)?);
                let text = text.map_err(|_| Failure::Refused(format!("{path} is not UTF-8 text; save it as that")))?;
                *value = text.trim_start_matches('\u{FEFF}').trim_end().into();
            }
        }
        Ok(settings)
    }
}
