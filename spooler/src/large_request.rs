//! Bounding the memory of all requests together.
//!
//! Nearly every request works in a few megabytes. One that turns out to need more acquires a permit first, and keeps it
//! to its end. There are few permits, so a crowd of large requests waits, and ordinary ones pass it.

use std::collections::HashSet;
use std::sync::Arc;

use greenbar_page::{Digest, Page};
use tokio::sync::{OnceCell, OwnedSemaphorePermit, Semaphore};

use crate::limits::{LARGE_IMAGE_PIXELS, LARGE_PAGE_ITEMS, LARGE_REQUEST_WAIT};
use crate::{Error, Result, Spooler};

/// The permits that one node has to give out.
#[derive(Debug)]
pub(crate) struct LargeRequestPermits {
    count: usize,
    free: Arc<Semaphore>,
    /// Bounds the requests that wait. Each may be waiting on a thread, and some threads must be left for ordinary ones.
    waiting: Semaphore,
}

/// One request's right to use much memory. It counts against the node's limit only once it is acquired, and then until
/// it and its clones are dropped.
#[derive(Clone, Debug)]
pub struct LargeRequestPermit {
    permits: Arc<LargeRequestPermits>,
    acquired: Arc<OnceCell<OwnedSemaphorePermit>>,
}

impl LargeRequestPermits {
    pub(crate) fn new(count: u16, most_waiting: usize) -> Arc<Self> {
        let count = count.into();
        let waiting = Semaphore::new(most_waiting.min(Semaphore::MAX_PERMITS));
        Arc::new(Self { count, free: Arc::new(Semaphore::new(count)), waiting })
    }

    async fn next(&self) -> Result<OwnedSemaphorePermit> {
        if let Ok(free) = self.free.clone().try_acquire_owned() {
            return Ok(free);
        }
        let _place_in_line = self.waiting.try_acquire().map_err(|_| Error::Busy(self.count))?;
        let freed = tokio::time::timeout(LARGE_REQUEST_WAIT, self.free.clone().acquire_owned()).await;
        freed.ok().and_then(Result::ok).ok_or(Error::Busy(self.count))
    }
}

impl Spooler {
    /// A permit for one request, which is not acquired yet.
    pub fn large_request_permit(&self) -> LargeRequestPermit {
        LargeRequestPermit { permits: self.shared.large_requests.clone(), acquired: Arc::default() }
    }
}

impl LargeRequestPermit {
    /// A permit outside the limit, which never waits. It is for writers, whose number an administrator has chosen.
    pub(crate) fn outside_the_limit() -> Self {
        Self { permits: LargeRequestPermits::new(1, 0), acquired: Arc::default() }
    }

    /// Waits for the permit, unless it is acquired already. Gives [`Error::Busy`] if too many wait, or for too long.
    pub async fn acquire(&self) -> Result<()> {
        self.acquired.get_or_try_init(|| self.permits.next()).await.map(drop)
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
