//! What the module of every format implements.

use std::io::Write;

use greenbar_page::Page;

use crate::Error;
use crate::memory::DocumentMemory;
use crate::warnings::DocumentWarnings;

/// Where a renderer's bytes and warnings go, and where its memory comes from.
pub(crate) struct DocumentOutput<'a> {
    pub bytes: &'a mut dyn Write,
    pub warnings: &'a mut DocumentWarnings,
    pub memory: &'a DocumentMemory,
    /// A picture that cannot be drawn is a refusal, and not a warning.
    pub requires_pictures: bool,
}

/// Writes one format.
pub(crate) trait Renderer: Send {
    /// Takes the next page.
    fn page(&mut self, page: Page, out: &mut DocumentOutput) -> Result<(), Error>;

    /// Called once, after the last page. There may have been none.
    fn finish(&mut self, _out: &mut DocumentOutput) -> Result<(), Error> {
        Ok(())
    }
}
