//! The page being printed, and its hand-over to the sink when the carriage leaves it.

use greenbar_input::{Error, Warnings};
use greenbar_message::Code;
use greenbar_page::{Figure, Graphic, Length, Mark, Page, Setup, Sink, limits};

use crate::carriage::{Carriage, PageDepths};
use crate::finish::PageFinisher;
use crate::limits::{PAGE_RECTANGLES, check_spacing, overfull_page, too_many_pages};

/// How far the current page has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum PageProgress {
    /// No record has begun it.
    Untouched,
    /// A record has settled its setup.
    Started,
    /// It has a graphic or a kept value, so it is output even if nothing more is put on it.
    Used,
    /// A field has been processed, so the printer is no longer on a page boundary.
    CaseOutput,
}

/// Follows the carriage from page to page, and hands each finished page to the sink.
///
/// The carriage may be pages ahead of `page`. Blank pages between them are handed over only once something is printed
/// after them, so that a last skip leaves no blank page behind.
pub(crate) struct Paginator {
    pub carriage: Carriage,
    pub page: Page,
    pub progress: PageProgress,
    /// Marks that wait for the page on which something is next printed.
    pub pending: Vec<Mark>,
    /// The setup of a page that no keyword of its own changes.
    pub file_setup: Setup,
    /// The setup of any page that the current write starts, if its keywords change it.
    pub write_setup: Option<Setup>,
    pub finisher: PageFinisher,
    /// The distance from the overflow line to the foot of the page, which a change of size keeps.
    pub foot: Length,
    /// The pages that spacing alone has passed over, since the file was opened or resumed.
    pub spaced_pages: u64,
    /// How many rectangles the graphics on `page` have.
    pub rectangles: usize,
    /// The bytes of text in the marks that have been made since the last page was handed over.
    pub mark_bytes: usize,
}

fn rectangles(graphic: &Graphic) -> usize {
    if let Figure::Fill { rects, .. } = &graphic.figure { rects.len() } else { 0 }
}

fn mark_bytes(mark: &Mark) -> usize {
    match mark {
        Mark::GroupStart(text) | Mark::Comment(text) => text.len(),
        Mark::Tag { name, value, .. } => name.len() + value.len(),
        _ => 0,
    }
}

impl Paginator {
    pub fn new(page: Page, overflow: Length, finisher: PageFinisher) -> Paginator {
        let setup = page.setup;
        Paginator {
            carriage: Carriage::new(PageDepths { length: setup.size.height, overflow }, setup.grid.line_height),
            page,
            progress: PageProgress::Untouched,
            pending: Vec::new(),
            file_setup: setup,
            write_setup: None,
            finisher,
            foot: setup.size.height - overflow,
            spaced_pages: 0,
            rectangles: 0,
            mark_bytes: 0,
        }
    }

    /// Goes on with a page that was begun before.
    pub fn resume(&mut self, page: Page, pending: Vec<Mark>) {
        self.rectangles = page.graphics.iter().map(rectangles).sum();
        self.mark_bytes = page.marks.iter().chain(&pending).map(mark_bytes).sum();
        self.page = page;
        self.pending = pending;
    }

    /// Puts a mark on the current page, or keeps it for the next page that is printed on.
    pub fn mark(&mut self, mark: Mark) -> Result<(), Error> {
        self.mark_bytes += mark_bytes(&mark);
        if self.mark_bytes > limits::PAGE_TEXT_BYTES {
            let page = self.carriage.page;
            let limit = limits::PAGE_TEXT_BYTES >> 20;
            return Err(Error::limit(format!("page {page} is past the limit of {limit} MiB of index tags and notes")));
        }
        // A program often opens a group, and tags it, before the record that skips to its first page.
        let is_here = self.progress_at_carriage() >= PageProgress::Used && self.pending.is_empty();
        if is_here && !matches!(mark, Mark::GroupStart(_)) {
            self.page.marks.push(mark);
        } else {
            self.pending.push(mark);
        }
        Ok(())
    }

    /// Adds a graphic to the page, within the limit on rectangles.
    pub fn draw(&mut self, graphic: Graphic) -> Result<(), Error> {
        self.rectangles += rectangles(&graphic);
        self.page.graphics.push(graphic);
        if self.rectangles > PAGE_RECTANGLES {
            return Err(Error::limit(format!(
                "page {} is past the limit of {PAGE_RECTANGLES} bars and dots on one page: \
                 something must space or skip",
                self.page.number
            )));
        }
        Ok(())
    }

    /// How far the page that the carriage is on has come.
    pub fn progress_at_carriage(&self) -> PageProgress {
        if self.page.number == self.carriage.page { self.progress } else { PageProgress::Untouched }
    }

    /// Makes `page` the one that the carriage is on, and notes what is about to happen to it.
    #[inline]
    pub fn reach(&mut self, progress: PageProgress, sink: &mut dyn Sink, warnings: &mut Warnings) -> Result<(), Error> {
        if self.page.number == self.carriage.page && self.progress >= progress && self.pending.is_empty() {
            return Ok(());
        }
        self.catch_up(progress, sink, warnings)
    }

    #[cold]
    fn catch_up(&mut self, progress: PageProgress, sink: &mut dyn Sink, warnings: &mut Warnings) -> Result<(), Error> {
        if self.carriage.page > limits::FILE_PAGES {
            return Err(too_many_pages());
        }
        // Every page that the carriage has passed is blank, except the current one if it was used.
        self.spaced_pages +=
            self.carriage.page.saturating_sub(self.page.number + u64::from(self.progress >= PageProgress::Used));
        check_spacing(self.carriage.page, self.spaced_pages)?;
        while self.page.number < self.carriage.page {
            self.hand_over(sink, warnings)?;
        }
        if self.progress == PageProgress::Untouched {
            self.set_up(self.write_setup.unwrap_or(self.file_setup));
        }
        self.progress = self.progress.max(progress);
        if self.progress >= PageProgress::Used {
            self.page.marks.append(&mut self.pending);
        }
        Ok(())
    }

    /// Changes the setup of the page that the carriage is on.
    pub fn set_up(&mut self, setup: Setup) {
        if setup.size != self.page.setup.size {
            let overflow = (setup.size.height - self.foot).max(setup.grid.line_height);
            self.carriage.depths = PageDepths { length: setup.size.height.max(self.carriage.y), overflow };
        }
        self.page.setup = setup;
    }

    /// Lengthens the page to hold the current line, which a skip may have taken past its end.
    #[inline]
    pub fn hold_line(&mut self) {
        self.page.setup.size.height = self.page.setup.size.height.max(self.carriage.y);
    }

    /// Ends a write: a page that the carriage has left goes to the sink at once.
    #[inline]
    pub fn end_write(&mut self, sink: &mut dyn Sink, warnings: &mut Warnings) -> Result<(), Error> {
        self.write_setup = None;
        if self.page.is_overfull() || self.pending.len() > limits::PAGE_ITEMS {
            return Err(overfull_page(self.page.number));
        }
        if self.page.number < self.carriage.page && self.progress >= PageProgress::Used {
            self.hand_over(sink, warnings)?;
        }
        Ok(())
    }

    /// Hands over the last page, and returns the number of pages. A file has at least one.
    pub fn close(&mut self, sink: &mut dyn Sink, warnings: &mut Warnings) -> Result<u64, Error> {
        if self.progress >= PageProgress::Used || self.page.number == 1 {
            self.page.marks.append(&mut self.pending);
            self.hand_over(sink, warnings)?;
        }
        // A group that ends after the last page ends with the file anyway, so that mark is no loss.
        if self.pending.iter().any(|mark| *mark != Mark::GroupEnd) {
            warnings
                .warn(Code::LeftOut, "a STRPAGGRP, DOCIDXTAG or DTASTMCMD after the last page has no page to go on");
        }
        Ok(self.page.number - 1)
    }

    fn hand_over(&mut self, sink: &mut dyn Sink, warnings: &mut Warnings) -> Result<(), Error> {
        let next = self.page.following(self.file_setup);
        let mut page = std::mem::replace(&mut self.page, next);
        self.progress = PageProgress::Untouched;
        self.rectangles = 0;
        self.mark_bytes = 0;
        self.finisher.finish(&mut page, warnings);
        sink.page(page).map_err(Error::Output)
    }
}
