//! Asking for memory as a run of the engine turns out to need it, and stopping a run that has been abandoned.

use std::cell::RefCell;
use std::io::{self, Read};

use greenbar_page::{Page, Sink};
use greenbar_run::Task;

use super::ServiceRun;
use crate::work::page_bytes;
use crate::{Error, Grant, Result};

/// The most that the engine gets at once, so that it cannot run far past its grant before it next reads.
const PIECE_BYTES: usize = 32 << 10;

/// How a workbook begins: xlsx and ods as a zip file, and xls as a compound file.
const WORKBOOK_STARTS: [&[u8]; 2] = [b"PK", b"\xD0\xCF\x11\xE0"];

/// A page is in memory several times over while it is stored or drawn.
const PAGE_COPIES: u64 = 4;

/// How much memory input can take while it has not become a page.
#[derive(Clone, Copy)]
struct InputCost {
    for_each_byte: u64,
    ceiling: u64,
}

impl InputCost {
    /// Records and text gather on a page, whose items and text are limited.
    const PAGE: Self = Self { for_each_byte: 32, ceiling: 128 << 20 };
    /// Rows go to scratch files, but for those that are being sorted.
    const ROWS: Self = Self { for_each_byte: 8, ceiling: 48 << 20 };
    /// A small workbook can unpack to a large table of strings.
    const WORKBOOK: Self = Self { for_each_byte: 1_000, ceiling: 192 << 20 };
}

struct RunGauge {
    grant: Grant,
    cost: InputCost,
    /// Whatever the engine has read since its last page may be in memory: as a page, a long line, or rows to be sorted.
    read_since_page: u64,
    has_begun: bool,
}

impl RunGauge {
    fn note_input(&mut self, piece: &[u8]) -> Result<()> {
        if !self.has_begun && WORKBOOK_STARTS.iter().any(|start| piece.starts_with(start)) {
            self.cost = InputCost::WORKBOOK;
        }
        self.has_begun = true;
        self.read_since_page += piece.len() as u64;
        self.grant.cover_at_least(self.read_since_page.saturating_mul(self.cost.for_each_byte), self.cost.ceiling)
    }

    fn note_page(&mut self, page: &Page) -> Result<()> {
        self.read_since_page = 0;
        self.grant.cover_at_least(PAGE_COPIES * page_bytes(page), u64::MAX)
    }
}

struct GaugedInput<'a, R> {
    source: R,
    run: &'a ServiceRun,
    gauge: &'a RefCell<RunGauge>,
}

impl<R: Read> GaugedInput<'_, R> {
    fn read_piece(&mut self, buffer: &mut [u8]) -> Result<usize> {
        self.run.work().check_wanted()?;
        let count = self.source.read(buffer).map_err(Error::scratch)?;
        self.gauge.borrow_mut().note_input(&buffer[..count])?;
        Ok(count)
    }
}

impl<R: Read> Read for GaugedInput<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let most = buffer.len().min(PIECE_BYTES);
        // The engine would report the error as bad input, so the library keeps it for the end of the run.
        self.read_piece(&mut buffer[..most]).map_err(|error| self.run.library.remember(error))
    }
}

impl ServiceRun {
    /// Gives the engine its input and its sink, and has memory granted as its input and its pages call for. Blocks.
    pub(super) fn gauged<T, E: Into<greenbar_run::Error>>(
        &self,
        source: impl Read,
        sink: &mut dyn Sink,
        engine: impl FnOnce(&mut dyn Read, &mut dyn Sink) -> Result<T, E>,
    ) -> Result<T> {
        let cost = if self.prepared.task() == Task::Report { InputCost::ROWS } else { InputCost::PAGE };
        let grant = self.work().empty_grant();
        let gauge = &RefCell::new(RunGauge { grant, cost, read_since_page: 0, has_begun: false });
        let mut sink = |page: Page| {
            self.work().check_wanted().and_then(|()| gauge.borrow_mut().note_page(&page)).map_err(Error::into_io)?;
            sink.page(page)
        };
        self.checked(engine(&mut GaugedInput { source, run: self, gauge }, &mut sink))
    }
}
