//! What a caller can ask of a document.

use std::str::FromStr;

use greenbar_message::OptionName;

use crate::{Error, Paper};

/// Choices about a document.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct RenderOptions {
    /// The sheet to fit pages on. Without one, a sheet is the logical page; in PCL it is Letter.
    pub paper: Option<Paper>,
    /// What is drawn behind the pages.
    pub stationery: Stationery,
    /// Write an archival PDF/A-1b.
    pub pdf_a: bool,
    /// The library that writes PDF.
    pub pdf_engine: PdfEngine,
    /// The field, by name or alias, whose every new value gets a PDF bookmark.
    pub bookmark: Option<String>,
    /// The one record format to put into CSV or a workbook.
    pub record_format: Option<String>,
    /// The title of a PDF or an SVG, and the name of a PCL job.
    pub title: Option<String>,
    /// Collated copies for a PCL printer to make, and the number that a PDF suggests. `None` is one.
    pub copies: Option<u16>,
    /// Lets bytes that a sender addressed to the printer go out in PCL. They can reconfigure a printer.
    pub printer_data: bool,
    /// Dots an inch in a PNG. `None` is 144.
    pub resolution: Option<u16>,
    /// Threads that compress a PDF; 0 uses the caller's. `None` suits the machine. The bytes do not depend on it.
    pub threads: Option<usize>,
}

impl RenderOptions {
    /// The options that are set, of those that deserve a warning when a format ignores them.
    pub(crate) fn given(&self) -> impl Iterator<Item = OptionName> {
        let RenderOptions {
            paper,
            stationery,
            pdf_a,
            pdf_engine,
            bookmark,
            record_format,
            resolution,
            // Callers set these whatever the format is, so it is no surprise when one has no effect.
            title: _,
            copies: _,
            printer_data: _,
            threads: _,
        } = self;
        let options = [
            paper.is_some().then_some(OptionName::PAPER),
            (*stationery != Stationery::default()).then_some(OptionName::STATIONERY),
            pdf_a.then_some(OptionName::PDF_A),
            (*pdf_engine != PdfEngine::default()).then_some(OptionName::PDF_ENGINE),
            bookmark.is_some().then_some(OptionName::BOOKMARK),
            record_format.is_some().then_some(OptionName::FORMAT),
            resolution.is_some().then_some(OptionName::RESOLUTION),
        ];
        options.into_iter().flatten()
    }
}

/// What is drawn behind a page. It parses from `plain` and `greenbar`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Stationery {
    /// Nothing.
    #[default]
    Plain,
    /// Green bands, and a half-inch strip of tractor holes added at each side.
    Greenbar,
}

impl FromStr for Stationery {
    type Err = Error;

    fn from_str(name: &str) -> Result<Stationery, Error> {
        Error::choose("a stationery", name, &[("plain", Stationery::Plain), ("greenbar", Stationery::Greenbar)])
    }
}

/// A way to write PDF. It parses from `streaming` and `printpdf`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum PdfEngine {
    /// Greenbar's own, which writes pages as they come.
    #[default]
    Streaming,
    /// The printpdf library, which holds the whole document in memory. It needs the cargo feature `printpdf`.
    Printpdf,
}

impl FromStr for PdfEngine {
    type Err = Error;

    fn from_str(name: &str) -> Result<PdfEngine, Error> {
        Error::choose("a PDF engine", name, &[("streaming", PdfEngine::Streaming), ("printpdf", PdfEngine::Printpdf)])
    }
}
