//! Bounding the memory of all requests together.
//!
//! Nearly every request works in a few megabytes. One that turns out to need more takes a turn first, and keeps it to
//! its end. There are few turns, so a crowd of large requests waits, and ordinary ones pass it.

use std::collections::HashSet;
use std::sync::Arc;

use greenbar_page::{Digest, Page};
use tokio::sync::{OnceCell, OwnedSemaphorePermit, Semaphore};

use crate::limits::{LARGE_IMAGE_PIXELS, LARGE_PAGE_ITEMS, TURN_PATIENCE};
use crate::{Error, Result, Spooler};

/// One node's turns.
#[derive(Debug)]
pub(crate) struct Turns {
    count: usize,
    free: Arc<Semaphore>,
    /// A request may wait on a thread, and some threads must be left for ordinary ones.
    waiting_room: Semaphore,
}

/// One request's claim on much memory. Once taken, it lasts until it and its clones are dropped.
#[derive(Clone, Debug)]
pub struct Turn {
    turns: Arc<Turns>,
    taken: Arc<OnceCell<OwnedSemaphorePermit>>,
}

impl Turns {
    pub(crate) fn new(count: u16, waiting: usize) -> Arc<Self> {
        let (count, waiting_room) = (count.into(), Semaphore::new(waiting.min(Semaphore::MAX_PERMITS)));
        Arc::new(Self { count, free: Arc::new(Semaphore::new(count)), waiting_room })
    }

    async fn next(&self) -> Result<OwnedSemaphorePermit> {
        if let Ok(free) = self.free.clone().try_acquire_owned() {
            return Ok(free);
        }
        let _seat = self.waiting_room.try_acquire().map_err(|_| Error::Busy(self.count))?;
        let freed = tokio::time::timeout(TURN_PATIENCE, self.free.clone().acquire_owned()).await;
        freed.ok().and_then(Result::ok).ok_or(Error::Busy(self.count))
    }
}

impl Spooler {
    /// A turn for one request, which is not taken yet.
    pub fn turn(&self) -> Turn {
        Turn { turns: self.shared.turns.clone(), taken: Arc::default() }
    }
}

impl Turn {
    /// A turn that never waits, for a writer: an administrator has chosen how many of those there are.
    pub(crate) fn of_its_own() -> Self {
        Self { turns: Turns::new(1, 0), taken: Arc::default() }
    }

    /// Waits for the turn, unless it is taken already. Gives [`Error::Busy`] if too many wait, or for too long.
    pub async fn take(&self) -> Result<()> {
        self.taken.get_or_try_init(|| self.turns.next()).await.map(drop)
    }
}

/// Tells which of a file's pages take much memory to draw.
#[derive(Default)]
pub(crate) struct PageGauge {
    measured: HashSet<Digest>,
}

impl PageGauge {
    /// An image counts only on the first page that has it.
    pub(crate) fn is_large(&mut self, page: &Page) -> bool {
        let mut new = page.resources.iter().filter(|resource| self.measured.insert(resource.digest()));
        page.runs.len() + page.graphics.len() > LARGE_PAGE_ITEMS
            || new.any(|resource| greenbar_render::image_pixels(resource) > LARGE_IMAGE_PIXELS)
    }
}
