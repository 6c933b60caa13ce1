//! A document being written.

use std::io::{self, Write};
use std::sync::Arc;

use greenbar_message::{Code, Message};
use greenbar_page::{Page, Sink};

use crate::memory::{DocumentMemory, MemorySource};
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
    memory: DocumentMemory,
    requires_pictures: bool,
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
        Ok(Document { out, renderer, warnings, memory: DocumentMemory::default(), requires_pictures: false })
    }

    /// Makes the document ask `source` before each step that needs much memory. Otherwise everything is granted.
    #[must_use]
    pub fn with_memory(self, source: Arc<dyn MemorySource>) -> Self {
        Document { memory: DocumentMemory::new(source), ..self }
    }

    /// Makes a picture that cannot be drawn an [`Error::Unsuitable`] that names it, before any of its page is written.
    /// Otherwise the picture is left out, with a warning.
    #[must_use]
    pub fn requiring_pictures(self) -> Self {
        Document { requires_pictures: true, ..self }
    }

    /// The output, so that a caller can take away what has been written so far.
    pub fn get_mut(&mut self) -> &mut W {
        &mut self.out
    }

    /// Writes the end of the document.
    pub fn finish(mut self) -> Result<FinishedDocument<W>, Error> {
        self.render(|renderer, out| renderer.finish(out))?;
        self.out.flush()?;
        Ok(FinishedDocument { out: self.out, warnings: self.warnings.into_messages() })
    }

    fn render<T>(&mut self, step: impl FnOnce(&mut dyn Renderer, &mut DocumentOutput) -> T) -> T {
        let mut out = DocumentOutput {
            bytes: &mut self.out,
            warnings: &mut self.warnings,
            memory: &self.memory,
            requires_pictures: self.requires_pictures,
        };
        step(self.renderer.as_mut(), &mut out)
    }
}

impl<W: Write> Sink for Document<W> {
    fn page(&mut self, page: Page) -> io::Result<()> {
        Ok(self.render(|renderer, out| renderer.page(page, out))?)
    }
}
