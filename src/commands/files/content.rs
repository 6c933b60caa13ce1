//! `greenbar files get`.

use std::fs;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use clap::Args;
use greenbar_render::Format;
use serde::Serialize;
use serde_json::json;

use super::FILES;
use crate::arguments::named_file;
use crate::client::{Client, Display, copy_body};
use crate::failure::Failure;
use crate::output::{PAGE, format_of, spare_the_terminal};

#[derive(Args, Debug, Serialize)]
pub struct Arguments {
    #[serde(skip)]
    id: String,
    /// The file to write. With {page} in it, each page gets a file of its own [default: standard output]
    #[arg(short, long, value_name = "PATH")]
    #[serde(skip)]
    output: Option<PathBuf>,
    /// text, fcfc, pdf, pcl, png, svg, json, csv or xlsx [default: by PATH's extension, or else text]
    #[arg(long, value_name = "FORMAT")]
    #[serde(skip)]
    to: Option<Format>,
    /// Only these pages, such as 3, 3-5 or 3-
    #[arg(long, value_name = "RANGE", value_parser = greenbar_page::page_numbers, allow_hyphen_values = true)]
    #[serde(skip)]
    pages: Option<RangeInclusive<u64>>,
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
    let path = named_file(arguments.output.as_deref());
    let format = match arguments.to {
        Some(format) => format,
        None if client.display == Display::Json => Format::Json,
        None => format_of(path)?,
    };
    if path.is_none() {
        spare_the_terminal(format)?;
    }
    let download = |pages: Option<&RangeInclusive<u64>>| {
        let pages = pages.map(|pages| match pages.end() {
            &u64::MAX => format!("{}-", pages.start()),
            last => format!("{}-{last}", pages.start()),
        });
        let request = client.get(&[FILES, &arguments.id, "content"]).query(arguments);
        request.query(&json!({"to": format.name(), "pages": pages})).send()
    };
    let Some(pattern) = path.and_then(Path::to_str).filter(|path| path.contains(PAGE)) else {
        return copy_body(download(arguments.pages.as_ref())?, path);
    };
    let (first, last) = arguments.pages.clone().map_or((1, u64::MAX), RangeInclusive::into_inner);
    let count = client.get(&[FILES, &arguments.id]).item()?["pages"].as_u64().unwrap_or_default();
    // The first page is asked for even if it is past the end, so that the service says so.
    (first..=last.min(count).max(first)).try_for_each(|page| {
        let (document, path) =
            (download(Some(&(page..=page)))?, PathBuf::from(pattern.replace(PAGE, &page.to_string())));
        let folder = path.parent().unwrap_or(Path::new(""));
        fs::create_dir_all(folder).map_err(|error| Failure::writing(folder, &error))?;
        copy_body(document, Some(&path))
    })
}
