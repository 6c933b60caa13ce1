//! Drawing one PNG at a time, since one takes hundreds of megabytes at a high resolution for a request of a few bytes.
//!
//! A request may hold a permit for large requests while it waits for the lock here. So nothing may wait for a permit, or
//! for a client, while it holds this lock. That is why the lock is private to [`GuardedDocument`], which holds it only
//! while it draws into memory.

use std::io::{self, Write};
use std::sync::{Mutex, PoisonError};

use greenbar_message::Message;
use greenbar_page::{Page, Sink};
use greenbar_render::{Document, Format};
use greenbar_run::{DocumentSettings, Error};

static CANVAS: Mutex<()> = Mutex::new(());

/// A document of any format, which waits for the one canvas if it is a PNG. Its methods block.
pub(super) enum GuardedDocument<W> {
    /// The picture is made in memory, and goes to `out` once the lock is released.
    Png {
        document: Document<Vec<u8>>,
        out: W,
    },
    Other(Document<W>),
}

impl<W: Write> GuardedDocument<W> {
    pub(super) fn start(settings: &DocumentSettings, out: W) -> Result<Self, Error> {
        Ok(match settings.format() {
            Format::Png => Self::Png { document: settings.start(Vec::new())?, out },
            _ => Self::Other(settings.start(out)?),
        })
    }

    /// Writes the end of the document. Gives what it was written to, and the renderer's warnings.
    pub(super) fn finish(self) -> Result<(W, Vec<Message>), Error> {
        match self {
            Self::Png { document, mut out } => {
                let picture = with_canvas(|| document.finish())?;
                out.write_all(&picture.out).map_err(Error::Output)?;
                Ok((out, picture.warnings))
            }
            Self::Other(document) => {
                let finished = document.finish()?;
                Ok((finished.out, finished.warnings))
            }
        }
    }
}

impl<W: Write> Sink for GuardedDocument<W> {
    fn page(&mut self, page: Page) -> io::Result<()> {
        match self {
            Self::Png { document, .. } => with_canvas(|| document.page(page)),
            Self::Other(document) => document.page(page),
        }
    }
}

fn with_canvas<T>(draw: impl FnOnce() -> T) -> T {
    let _canvas = CANVAS.lock().unwrap_or_else(PoisonError::into_inner);
    draw()
}
