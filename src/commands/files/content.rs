//! `greenbar files get`.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use clap::Args;
use greenbar_render::Format;
use serde::Serialize;
use serde_json::json;

use super::FILES;
use crate::client::{Client, Display, copy_body};
use crate::failure::Failure;
use crate::output::format_of;

#[derive(Args, Debug, Serialize)]
pub struct Arguments {
    #[serde(skip)]
    id: String,
    /// The file to write [default: standard output]
    #[arg(short, long, value_name = "PATH")]
    #[serde(skip)]
    output: Option<PathBuf>,
    /// text, fcfc, pdf, pcl, png, svg, json, csv or xlsx [default: by PATH's extension, or else text]
    #[arg(long, value_name = "FORMAT")]
    #[serde(skip)]
    to: Option<Format>,
    /// Only these pages, such as 3, 3-5 or 3-
    #[arg(long, value_name = "RANGE", allow_hyphen_values = true)]
    pages: Option<String>,
    /// The sheet to fit pages on, such as letter, a4 or 14.875x11in
    #[arg(long)]
    paper: Option<String>,
    /// What to draw behind the pages: plain or greenbar
    #[arg(long)]
    stationery: Option<String>,
    /// Give a PDF a bookmark for each new value of this field
    #[arg(long, value_name = "FIELD")]
    bookmark: Option<String>,
    /// Write an archival PDF/A-1b
    #[arg(long)]
    pdf_a: bool,
    /// The one record format to put into CSV or a workbook
    #[arg(long, value_name = "NAME")]
    format: Option<String>,
    /// Dots an inch in a PNG
    #[arg(long, value_name = "DPI")]
    resolution: Option<u16>,
}

pub fn run(client: &Client, arguments: &Arguments) -> Result<(), Failure> {
    let path = arguments.output.as_deref().filter(|path| *path != Path::new("-"));
    let format = match arguments.to {
        Some(format) => format,
        None if client.display == Display::Json => Format::Json,
        None => format_of(path)?,
    };
    if path.is_none() && format.is_binary() && io::stdout().is_terminal() {
        return Err(Failure::Usage(format!("{format} would garble the terminal: name a file with -o")));
    }
    let request = client.get(&[FILES, &arguments.id, "content"]).query(arguments);
    copy_body(request.query(&json!({"to": format.name()})).send()?, path)
}
