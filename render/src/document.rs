//! A document being written.

use std::io::{self, Write};

use greenbar_page::{Page, Sink};

use crate::draw::Drawn;
use crate::warnings::Warnings;
use crate::{Error, Format, Options, Paper, fcfc, json, pcl, pdf, png, svg, table, text};

/// Where a renderer's bytes and complaints go.
pub(crate) struct Output<'a> {
    pub bytes: &'a mut dyn Write,
    pub warnings: &'a mut Warnings,
}

/// Writes one format.
pub(crate) trait Renderer: Send {
    fn page(&mut self, page: Page, out: &mut Output) -> Result<(), Error>;

    /// Called once, after the last page. There may have been none.
    fn finish(&mut self, _out: &mut Output) -> Result<(), Error> {
        Ok(())
    }
}

/// A [`Sink`] that writes pages in one format as they come, in pieces of a page or more.
///
/// The output is whole only after [`Document::finish`]. A refusal comes out of [`Sink::page`] as an `io::Error` of the
/// kind `InvalidInput`, which [`Error::from`] turns back.
pub struct Document<W> {
    out: W,
    renderer: Box<dyn Renderer>,
    warnings: Warnings,
}

/// A whole document.
#[derive(Debug)]
#[non_exhaustive]
pub struct Finished<W> {
    /// What it was written to, flushed.
    pub out: W,
    /// What could not be done as asked, as sentences for the user.
    pub warnings: Vec<String>,
}

impl<W: Write> Document<W> {
    /// Checks the options and starts a document. Nothing is written yet.
    pub fn new(format: Format, options: &Options, out: W) -> Result<Document<W>, Error> {
        let renderer: Box<dyn Renderer> = match format {
            Format::Text => Box::new(text::Text::default()),
            Format::Fcfc => Box::new(fcfc::Fcfc::default()),
            Format::Json => Box::new(json::Json::default()),
            Format::Pdf => pdf::renderer(options)?,
            Format::Pcl => {
                let paper = options.paper.unwrap_or(Paper::LETTER);
                Drawn::boxed(pcl::Pcl::new(paper, options), &Options { paper: Some(paper), ..options.clone() })
            }
            Format::Png => Drawn::boxed(png::Png::new(options)?, options),
            Format::Svg => Drawn::boxed(svg::Svg::new(options), options),
            Format::Csv => table::csv(options),
            Format::Xlsx => table::workbook(options),
        };
        let mut warnings = Warnings::default();
        for option in options.unused_by(format) {
            warnings.once(option, || format!("the {option} option has no effect on {format} output"));
        }
        Ok(Document { out, renderer, warnings })
    }

    /// The output, so that a caller can take away what has been written so far.
    pub fn get_mut(&mut self) -> &mut W {
        &mut self.out
    }

    /// Writes the end of the document.
    pub fn finish(mut self) -> Result<Finished<W>, Error> {
        self.renderer.finish(&mut Output { bytes: &mut self.out, warnings: &mut self.warnings })?;
        self.out.flush()?;
        Ok(Finished { out: self.out, warnings: self.warnings.into_messages() })
    }
}

impl<W: Write> Sink for Document<W> {
    fn page(&mut self, page: Page) -> io::Result<()> {
        Ok(self.renderer.page(page, &mut Output { bytes: &mut self.out, warnings: &mut self.warnings })?)
    }
}
