//! The forms that input comes in.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::Error;
use crate::error::quoted;

/// The form of a job's input.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Form {
    /// JSON Lines, or one JSON array.
    Json,
    /// Comma- or semicolon-separated values under a header.
    Csv,
    /// Tab-separated values under a header.
    Tsv,
    /// An Excel workbook.
    Xlsx,
    /// Record buffers, as a program fills them.
    Buffers,
    /// Laid-out text with form feeds.
    Text,
    /// Laid-out text with first-character forms control.
    Fcfc,
    /// Laid-out text as CPYSPLF writes it with CTLCHAR(*PRTCTL).
    Prtctl,
    /// Laid-out text with machine carriage control.
    Machine,
    /// An SCS data stream.
    Scs,
}

impl Form {
    const NAMES: [(Form, &'static str); 10] = [
        (Form::Json, "json"),
        (Form::Csv, "csv"),
        (Form::Tsv, "tsv"),
        (Form::Xlsx, "xlsx"),
        (Form::Buffers, "buffers"),
        (Form::Text, "text"),
        (Form::Fcfc, "fcfc"),
        (Form::Prtctl, "prtctl"),
        (Form::Machine, "machine"),
        (Form::Scs, "scs"),
    ];
}

impl FromStr for Form {
    type Err = Error;

    fn from_str(text: &str) -> Result<Form, Error> {
        let lower = text.to_ascii_lowercase();
        let name = if matches!(lower.as_str(), "jsonl" | "ndjson") { "json" } else { &lower };
        Form::NAMES.iter().find(|(_, known)| *known == name).map(|(form, _)| *form).ok_or_else(|| {
            let names = Form::NAMES.map(|(_, name)| name).join(", ");
            Error::refused(format!("{} is not a form of input: use one of {names}", quoted(text)))
        })
    }
}

impl fmt::Display for Form {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(Form::NAMES.iter().find(|(form, _)| form == self).map_or("", |(_, name)| name))
    }
}
