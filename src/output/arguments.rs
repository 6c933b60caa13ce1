//! The options that say what to write, and where.

use std::io::{self, IsTerminal};
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use clap::Args;
use greenbar_render::{Document, Format, Paper, PdfEngine, RenderOptions, Stationery};

use super::names::Pattern;
use super::{Output, Target};
use crate::arguments::named_file;
use crate::failure::Failure;

/// What every command that writes pages can be told.
#[derive(Args, Clone, Debug, Default)]
#[command(next_help_heading = "Output")]
pub struct OutputArguments {
    /// The file to write. With {page} in it, each page gets a file of its own [default: standard output]
    #[arg(short, long, value_name = "PATH")]
    pub output: Option<PathBuf>,
    /// text, fcfc, pdf, pcl, png, svg, json, csv or xlsx [default: by PATH's extension, or else text]
    #[arg(long, value_name = "FORMAT")]
    pub to: Option<Format>,
    /// Only these pages, such as 3, 3-5 or 3-
    #[arg(long, value_name = "RANGE", value_parser = greenbar_page::page_numbers, allow_hyphen_values = true)]
    pub pages: Option<RangeInclusive<u64>>,
    /// The sheet to fit pages on, such as letter, a4 or 14.875x11in [default: the page's own size; for PCL, letter]
    #[arg(long)]
    pub paper: Option<Paper>,
    /// What to draw behind the pages: plain or greenbar
    #[arg(long)]
    pub stationery: Option<Stationery>,
    /// One output for each value of this field, with {FIELD} in PATH
    #[arg(long, value_name = "FIELD")]
    pub split_by: Option<String>,
    /// Give a PDF a bookmark for each new value of this field
    #[arg(long, value_name = "FIELD")]
    pub bookmark: Option<String>,
    /// Write an archival PDF/A-1b
    #[arg(long)]
    pub pdf_a: bool,
    /// What writes PDF: streaming, or printpdf in a build with that feature
    #[arg(long, value_name = "ENGINE")]
    pub pdf_engine: Option<PdfEngine>,
    /// The one record format to put into CSV or a workbook
    #[arg(long, value_name = "NAME")]
    pub format: Option<String>,
    /// Dots an inch in a PNG [default: 144]
    #[arg(long, value_name = "DPI")]
    pub resolution: Option<u16>,
    /// Let printer commands that the input carries go out in PCL. They can reconfigure a printer
    #[arg(long)]
    pub printer_data: bool,
}

impl OutputArguments {
    /// The fields for a job to keep: those asked for, and those that the output is divided or marked by.
    pub fn keeping(&self, asked: &[String]) -> Vec<String> {
        let mut keep = asked.to_vec();
        for needed in self.split_by.iter().chain(&self.bookmark) {
            if !keep.iter().any(|kept| kept.trim().eq_ignore_ascii_case(needed)) {
                keep.push(needed.clone());
            }
        }
        keep
    }

    /// Checks that the options suit one another, before any work is done. The output will replace neither the run's
    /// `sources` nor its `input`, which may be standard input.
    pub fn resolve(&self, sources: &[Option<&Path>], input: Option<&Path>) -> Result<Output, Failure> {
        let path = named_file(self.output.as_deref());
        let format = self.to.map_or_else(|| format_of(path), Ok)?;
        let target = match (path, Pattern::new(path, self.split_by.as_deref())?) {
            (_, Some(pattern)) => Target::Parts(pattern),
            (Some(path), None) => Target::File(path.to_owned()),
            (None, None) => spare_the_terminal(format).map(|()| Target::StandardOutput)?,
        };
        let options = RenderOptions {
            paper: self.paper,
            stationery: self.stationery.unwrap_or_default(),
            bookmark: self.bookmark.clone(),
            pdf_a: self.pdf_a,
            pdf_engine: self.pdf_engine.unwrap_or_default(),
            record_format: self.format.clone(),
            resolution: self.resolution,
            printer_data: self.printer_data,
            ..RenderOptions::default()
        };
        Document::new(format, &options, io::sink())?;
        let read = sources.iter().flatten().copied().chain([named_file(input).unwrap_or(Path::new("/dev/stdin"))]);
        let inputs = read.filter(|path| path.is_file()).filter_map(|path| path.canonicalize().ok()).collect();
        Ok(Output { format, options, target, inputs, pages: self.pages.clone(), warnings: Vec::new() })
    }
}

/// Refuses to write a binary format to standard output if that is a terminal.
pub fn spare_the_terminal(format: Format) -> Result<(), Failure> {
    if format.is_binary() && io::stdout().is_terminal() {
        return Err(Failure::Usage(format!("{format} would garble the terminal: name a file with -o")));
    }
    Ok(())
}

/// The format that a path's extension names; with none, text.
pub fn format_of(path: Option<&Path>) -> Result<Format, Failure> {
    let Some(extension) = path.and_then(Path::extension).map(|extension| extension.to_string_lossy()) else {
        return Ok(Format::Text);
    };
    Format::from_extension(&extension).ok_or_else(|| {
        let formats: Vec<&str> = Format::ALL.iter().map(|format| format.name()).collect();
        Failure::Usage(format!("no format has the extension .{extension}: add --to with one of {}", formats.join(", ")))
    })
}
