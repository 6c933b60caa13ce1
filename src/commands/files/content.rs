//! `greenbar files get`.

use std::fs;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use clap::Args;
use greenbar_message::OptionName;
use greenbar_render::Format;
use greenbar_run::TypedOptions;

use super::FILES;
use crate::arguments::{ForDownload, OptionArguments, named_file};
use crate::client::{Client, ReplyStyle, copy_body};
use crate::failure::Failure;
use crate::output::{OutputPath, PAGE, format_of, refuse_binary_on_terminal};

#[derive(Args, Debug)]
pub struct Arguments {
    id: String,
    #[command(flatten)]
    output: OutputPath,
    #[command(flatten)]
    options: OptionArguments<ForDownload>,
}

pub fn run(client: &Client, arguments: &Arguments) -> Result<(), Failure> {
    let path = named_file(arguments.output.path.as_deref());
    let mut options = arguments.options.typed.clone();
    let (format, pages) = format_and_pages(&options)?;
    let format = match format {
        Some(format) => format,
        None if client.display == ReplyStyle::Json => Format::Json,
        None => format_of(path)?,
    };
    options.replace(OptionName::TO, format.name());
    if path.is_none() {
        refuse_binary_on_terminal(format)?;
    }
    let download = |options: &TypedOptions| client.get(&[FILES, &arguments.id, "content"]).run_options(options).send();
    let Some(pattern) = path.and_then(Path::to_str).filter(|path| path.contains(PAGE)) else {
        return copy_body(download(&options)?, path);
    };

    let (first, last) = pages.map_or((1, u64::MAX), RangeInclusive::into_inner);
    let count = client.get(&[FILES, &arguments.id]).item()?["pages"].as_u64().unwrap_or_default();
    // The first page is asked for even if it is past the end, so that the service says so.
    for page in first..=last.min(count).max(first) {
        options.replace(OptionName::PAGES, page.to_string());
        let document = download(&options)?;
        let path = PathBuf::from(pattern.replace(PAGE, &page.to_string()));
        let folder = path.parent().unwrap_or(Path::new(""));
        fs::create_dir_all(folder).map_err(|error| Failure::writing(folder, &error))?;
        copy_body(document, Some(&path))?;
    }
    Ok(())
}

/// Reads the two options that the command acts on. The others are for the service to read.
fn format_and_pages(options: &TypedOptions) -> Result<(Option<Format>, Option<RangeInclusive<u64>>), Failure> {
    let mut own = TypedOptions::default();
    for (name, value) in options.iter().filter(|(name, _)| [OptionName::TO, OptionName::PAGES].contains(name)) {
        own.add(name.clone(), value);
    }
    let own = own.read()?;
    Ok((own.to, own.pages))
}
