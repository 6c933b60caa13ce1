//! Noticing that a run of the engine is about to need much memory.

use std::cell::Cell;
use std::io::{self, Read};

use greenbar_page::{Page, Sink};

use super::ServiceRun;
use crate::Result;
use crate::limits::LARGE_PAGE_INPUT_BYTES;

/// The most that the engine gets at once, so that it cannot run far past the limit before it next reads.
const PIECE_BYTES: usize = 32 << 10;

/// How a workbook begins. A small one may unpack to a great deal.
const ZIP: &[u8] = b"PK";

/// Whatever the engine has read since its last page may be in memory: as a page, a long line, or rows to be sorted.
struct GaugedInput<'a, R> {
    source: R,
    run: &'a ServiceRun,
    since_page: &'a Cell<usize>,
    has_begun: bool,
}

impl<R: Read> Read for GaugedInput<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let most = buffer.len().min(PIECE_BYTES);
        let count = self.source.read(&mut buffer[..most])?;
        let is_workbook = !std::mem::replace(&mut self.has_begun, true) && buffer[..count].starts_with(ZIP);
        self.since_page.set(self.since_page.get().saturating_add(count));
        if is_workbook || self.since_page.get() > LARGE_PAGE_INPUT_BYTES {
            self.run.library.acquire_permit()?;
        }
        Ok(count)
    }
}

impl ServiceRun {
    /// Gives the engine its input and its sink, and acquires the run's permit if it reads much for one page. Blocks.
    pub(super) fn gauged<T, E: Into<greenbar_run::Error>>(
        &self,
        source: impl Read,
        sink: &mut dyn Sink,
        engine: impl FnOnce(&mut dyn Read, &mut dyn Sink) -> Result<T, E>,
    ) -> Result<T> {
        let since_page = &Cell::new(0);
        let mut sink = |page: Page| {
            since_page.set(0);
            sink.page(page)
        };
        self.checked(engine(&mut GaugedInput { source, run: self, since_page, has_begun: false }, &mut sink))
    }
}
