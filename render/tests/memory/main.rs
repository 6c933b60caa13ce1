//! What documents ask for, against what they really take, and what they share.
//!
//! The allocator's counts and the cache of pictures belong to the whole process. So these tests have a program of their
//! own, and take turns in it.

mod letterheads;
mod peaks;
mod sharing;

use std::io::{self, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use greenbar_message::Message;
use greenbar_page::{Figure, Fit, Graphic, Grid, Length, Page, Picture, Point, Resource, Rotation, Setup, Sink};
use greenbar_render::{Document, Error, Format, MemorySource, RenderOptions, limit_picture_cache};
use peak_alloc::PeakAlloc;

#[global_allocator]
static ALLOCATOR: PeakAlloc = PeakAlloc;

/// A drawn format, and whether it is PDF/A.
type Output = (Format, bool);

const OUTPUTS: [Output; 5] =
    [(Format::Pdf, false), (Format::Pdf, true), (Format::Pcl, false), (Format::Png, false), (Format::Svg, false)];

/// Waits for the other tests, and empties the cache.
fn take_turn() -> MutexGuard<'static, ()> {
    static TURN: Mutex<()> = Mutex::new(());
    let turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
    empty_cache();
    turn
}

fn empty_cache() {
    limit_picture_cache(0);
    limit_picture_cache(96 << 20);
}

/// A page of 4 by 4 inches with these pictures in its corner.
fn showing(files: &[&Arc<Resource>]) -> Page {
    let grid = Grid { column_width: Length::INCH / 10, line_height: Length::INCH / 6 };
    let mut page = Page::new(1, Setup::new(24, 40, grid), Arc::default());
    for file in files {
        let resource = page.add_resource(file);
        let at = Point::default();
        let picture =
            Picture { resource, at, size: None, fit: Fit::TopLeft, turn: Rotation::None, rotation: Rotation::None };
        page.graphics.push(Graphic { write: 1, figure: Figure::Picture(picture) });
    }
    page
}

/// Writes a document of one page, and gives its warnings.
fn write(
    (format, pdf_a): Output,
    page: Page,
    memory: Arc<dyn MemorySource>,
    out: impl Write,
) -> Result<Vec<Message>, Error> {
    let mut document = Document::new(format, &RenderOptions { pdf_a, ..Default::default() }, out)?.with_memory(memory);
    document.page(page)?;
    Ok(document.finish()?.warnings)
}

/// A source of memory that is a function.
struct Granting<F>(F);

impl<F: Fn(u64) -> io::Result<Box<dyn Send>> + Send + Sync> MemorySource for Granting<F> {
    fn grant(&self, bytes: u64) -> io::Result<Box<dyn Send>> {
        self.0(bytes)
    }
}

fn granting(grant: impl Fn(u64) -> io::Result<Box<dyn Send>> + Send + Sync + 'static) -> Arc<dyn MemorySource> {
    Arc::new(Granting(grant))
}
