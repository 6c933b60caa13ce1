//! A document being written.

use std::io::{self, Write};

use greenbar_message::{Code, Message};
use greenbar_page::{Page, Sink};

use crate::renderer::{DocumentOutput, Renderer};
use crate::warnings::DocumentWarnings;
use crate::{Error, Format, FormatInfo, RenderOptions};

/// A [`Sink`] that writes pages in one format as they come, in pieces of a page or more.
///
/// The output is whole only after [`Document::finish`]. A refusal comes out of [`Sink::page`] as an `io::Error` of the
/// kind `InvalidInput`, which [`Error::from`] turns back.
pub struct Document<W> {
    out: W,
    renderer: Box<dyn Renderer>,
    warnings: DocumentWarnings,
}

/// A whole document.
#[derive(Debug)]
pub struct FinishedDocument<W> {
    /// What it was written to, flushed.
    pub out: W,
    /// What could not be done as asked.
    pub warnings: Vec<Message>,
}

impl<W: Write> Document<W> {
    /// Checks the options and starts a document. Nothing is written yet.
    pub fn new(format: Format, options: &RenderOptions, out: W) -> Result<Document<W>, Error> {
        let info = FormatInfo::of(format);
        let renderer = (info.start)(options)?;
        let mut warnings = DocumentWarnings::default();
        for option in options.given().filter(|option| !info.options.contains(option)) {
            warnings.once_with(option.as_str(), || {
                let message = Message::about(Code::NoEffect, option.clone());
                message.then(format!(" has no effect on {format} output"))
            });
        }
        Ok(Document { out, renderer, warnings })
    }

    /// The output, so that a caller can take away what has been written so far.
    pub fn get_mut(&mut self) -> &mut W {
        &mut self.out
    }

    /// Writes the end of the document.
    pub fn finish(mut self) -> Result<FinishedDocument<W>, Error> {
        self.renderer.finish(&mut DocumentOutput { bytes: &mut self.out, warnings: &mut self.warnings })?;
        self.out.flush()?;
        Ok(FinishedDocument { out: self.out, warnings: self.warnings.into_messages() })
    }
}

impl<W: Write> Sink for Document<W> {
    fn page(&mut self, page: Page) -> io::Result<()> {
        Ok(self.renderer.page(page, &mut DocumentOutput { bytes: &mut self.out, warnings: &mut self.warnings })?)
    }
}
