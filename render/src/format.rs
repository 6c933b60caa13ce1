//! The output formats.

use std::fmt;
use std::str::FromStr;

use crate::Error;

/// A kind of output. It parses from and displays as its name, such as `pdf`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// UTF-8 lines, with a form feed after each page.
    #[default]
    Text,
    /// UTF-8 lines, each led by a first-character forms control code.
    Fcfc,
    /// PDF.
    Pdf,
    /// PCL 5, in a PJL job.
    Pcl,
    /// A picture of one page.
    Png,
    /// A drawing of one page, whose text can be selected.
    Svg,
    /// The runs of each page, with their record formats and fields.
    Json,
    /// The unedited values, a row for each write.
    Csv,
    /// A workbook of the unedited values, a sheet for each record format.
    Xlsx,
}

impl Format {
    /// Every format.
    pub const ALL: &[Format] = {
        use Format::*;
        &[Text, Fcfc, Pdf, Pcl, Png, Svg, Json, Csv, Xlsx]
    };

    /// The format that a file name's extension (without its dot) stands for, in any letter case.
    pub fn from_extension(extension: &str) -> Option<Format> {
        match extension.to_ascii_lowercase().as_str() {
            "txt" | "lst" => Some(Format::Text),
            "prn" => Some(Format::Pcl),
            other => other.parse().ok(),
        }
    }

    /// The name that users type.
    pub fn name(self) -> &'static str {
        match self {
            Format::Text => "text",
            Format::Fcfc => "fcfc",
            Format::Pdf => "pdf",
            Format::Pcl => "pcl",
            Format::Png => "png",
            Format::Svg => "svg",
            Format::Json => "json",
            Format::Csv => "csv",
            Format::Xlsx => "xlsx",
        }
    }

    /// The usual extension of a file, without its dot.
    pub fn extension(self) -> &'static str {
        if self == Format::Text { "txt" } else { self.name() }
    }

    /// The value of a `Content-Type` header.
    pub fn media_type(self) -> &'static str {
        match self {
            Format::Text | Format::Fcfc => "text/plain; charset=utf-8",
            Format::Pdf => "application/pdf",
            Format::Pcl => "application/vnd.hp-pcl",
            Format::Png => "image/png",
            Format::Svg => "image/svg+xml",
            Format::Json => "application/json",
            Format::Csv => "text/csv; charset=utf-8",
            Format::Xlsx => "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
        }
    }

    /// Whether the bytes would garble a terminal.
    pub fn is_binary(self) -> bool {
        matches!(self, Format::Pdf | Format::Pcl | Format::Png | Format::Xlsx)
    }

    /// Whether a document holds only one side of a sheet. It leaves out later pages, with a warning.
    pub fn holds_one_page(self) -> bool {
        matches!(self, Format::Png | Format::Svg)
    }

    /// Whether pages are drawn on paper, so that the paper and the stationery matter.
    pub(crate) fn is_drawn(self) -> bool {
        matches!(self, Format::Pdf | Format::Pcl | Format::Png | Format::Svg)
    }
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Format, Error> {
        let choices: Vec<_> = Format::ALL.iter().map(|&format| (format.name(), format)).collect();
        Error::choose("an output format", name, &choices)
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
