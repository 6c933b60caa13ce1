//! Sharing a node's threads and memory among its users, its writers and LPD.
//!
//! A [`Work`] gets a thread slot when it first needs one, and memory through a [`Grant`] before it allocates much. It
//! must not wait for a client once it has either: input is received whole before the work starts, and output that the
//! client is not ready for goes to a scratch file.

mod grant;
mod ledger;
mod slots;

use std::io::{self, Read};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use greenbar_render::MemorySource;
use tokio::runtime::Handle;
use tokio::sync::OnceCell;
use tokio_util::sync::CancellationToken;

pub use self::grant::{Grant, page_bytes};
use self::ledger::MemoryLedger;
use self::slots::{ThreadSlot, ThreadSlots};
use crate::{Caller, Error, Name, Result, Spooler, SpoolerSettings};

/// Whose share of the node a work uses.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum WorkOwner {
    User(Name),
    /// All LPD senders have one share, since a sender can give any user's name.
    Lpd,
    /// All writers have one share of the memory. They take no thread slots, since an administrator chooses their number.
    Writers,
}

/// How long a work is expected to take. Short work never waits for a thread behind long work.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum WorkLength {
    /// It has a small input, or a few pages.
    Short,
    /// Anything else.
    Long,
}

impl WorkLength {
    /// The most pages that short work reads.
    const SHORT_PAGES: u64 = 20;

    /// The length of work that reads so many stored pages.
    pub fn of_pages(pages: u64) -> Self {
        if pages <= Self::SHORT_PAGES { Self::Short } else { Self::Long }
    }
}

/// What all the works of a node share.
pub(crate) struct NodeCapacity {
    memory: Mutex<MemoryLedger>,
    slots: ThreadSlots,
    runtime: Handle,
    works_begun: AtomicU64,
    pages_read: AtomicU64,
}

impl NodeCapacity {
    pub(crate) fn new(settings: &SpoolerSettings) -> Arc<Self> {
        Arc::new(Self {
            memory: Mutex::new(MemoryLedger::new(settings.work_memory(), settings.max_large_requests)),
            slots: ThreadSlots::new(settings.max_working_threads),
            runtime: Handle::current(),
            works_begun: AtomicU64::new(0),
            pages_read: AtomicU64::new(0),
        })
    }

    fn ledger(&self) -> MutexGuard<'_, MemoryLedger> {
        self.memory.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// How busy a node is.
#[derive(Clone, Copy, Debug)]
pub struct NodeLoad {
    /// The bytes that can be granted.
    pub memory_budget: u64,
    /// The bytes that are granted now.
    pub memory_granted: u64,
    /// The requests and writers that wait for memory.
    pub waiting_for_memory: u64,
    /// The requests that have a thread slot.
    pub working_requests: u64,
    /// The stored pages that have been read since the node started.
    pub pages_read: u64,
}

/// One request's or one delivery's claim on the node. Its thread slot is free again when its last clone is dropped.
#[derive(Clone)]
pub struct Work(Arc<WorkState>);

struct WorkState {
    number: u64,
    owner: WorkOwner,
    length: WorkLength,
    capacity: Arc<NodeCapacity>,
    slot: OnceCell<ThreadSlot>,
    /// Cancelled when nobody wants the result any more.
    abandoned: CancellationToken,
}

impl Spooler {
    /// A work for the caller. It takes nothing until it runs or asks for memory.
    pub fn work(&self, caller: &Caller, length: WorkLength) -> Work {
        Work::new(self, WorkOwner::User(caller.user.clone()), length, CancellationToken::new())
    }

    /// How busy this node is.
    pub fn load(&self) -> NodeLoad {
        let capacity = &self.shared.capacity;
        let memory = capacity.ledger();
        NodeLoad {
            memory_budget: memory.budget(),
            memory_granted: memory.granted(),
            waiting_for_memory: memory.waiting(),
            working_requests: capacity.slots.taken(),
            pages_read: capacity.pages_read.load(Ordering::Relaxed),
        }
    }
}

impl Work {
    pub(crate) fn new(spooler: &Spooler, owner: WorkOwner, length: WorkLength, abandoned: CancellationToken) -> Self {
        let capacity = spooler.shared.capacity.clone();
        let number = capacity.works_begun.fetch_add(1, Ordering::Relaxed);
        Self(Arc::new(WorkState { number, owner, length, capacity, slot: OnceCell::new(), abandoned }))
    }

    /// How long it is expected to take.
    pub fn length(&self) -> WorkLength {
        self.0.length
    }

    /// Whether it has taken its thread slot.
    pub fn has_slot(&self) -> bool {
        self.0.slot.initialized()
    }

    /// Waits for a thread slot, unless it has one.
    pub async fn take_slot(&self) {
        let WorkState { owner, length, capacity, slot, .. } = &*self.0;
        if *owner != WorkOwner::Writers {
            slot.get_or_init(|| capacity.slots.take(owner, *length)).await;
        }
    }

    /// Runs `step` on a thread that may block. If this future is dropped, as it is when a client hangs up, the work is
    /// abandoned: the step fails at its next page, read or wait for memory.
    pub async fn run<T: Send + 'static>(&self, step: impl FnOnce() -> Result<T> + Send + 'static) -> Result<T> {
        self.take_slot().await;
        let abandon_on_drop = self.0.abandoned.clone().drop_guard();
        let work = self.clone();
        let outcome = tokio::task::spawn_blocking(move || work.check_wanted().and_then(|()| step())).await;
        abandon_on_drop.disarm();
        outcome?
    }

    /// Fails once the work has been abandoned.
    pub(crate) fn check_wanted(&self) -> Result<()> {
        if self.0.abandoned.is_cancelled() { Err(abandoned()) } else { Ok(()) }
    }

    /// A reader that fails once the work has been abandoned.
    pub(crate) fn while_wanted<'a>(&'a self, source: impl Read + 'a) -> impl Read + 'a {
        WantedReader { work: self, source }
    }

    /// Counts a stored page that is about to be read, and fails if the work has been abandoned.
    pub(crate) fn read_page(&self) -> Result<()> {
        self.0.capacity.pages_read.fetch_add(1, Ordering::Relaxed);
        self.check_wanted()
    }

    /// A grant that covers nothing yet.
    pub fn empty_grant(&self) -> Grant {
        Grant::empty(self.clone())
    }

    /// Whether any memory is granted to it now.
    pub(crate) fn holds_memory(&self) -> bool {
        self.0.capacity.ledger().held_by(self.0.number) > 0
    }

    /// Where the work's documents get the memory for their pictures and canvases.
    pub fn memory_source(&self) -> Arc<dyn MemorySource> {
        Arc::new(self.clone())
    }
}

impl MemorySource for Work {
    fn grant(&self, bytes: u64) -> io::Result<Box<dyn Send>> {
        let mut grant = self.empty_grant();
        self.0.capacity.runtime.block_on(grant.cover_exactly(bytes)).map_err(Error::into_io)?;
        Ok(Box::new(grant))
    }
}

fn abandoned() -> Error {
    Error::Io(io::ErrorKind::BrokenPipe.into())
}

struct WantedReader<'a, R> {
    work: &'a Work,
    source: R,
}

impl<R: Read> Read for WantedReader<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.work.check_wanted().map_err(Error::into_io)?;
        self.source.read(buffer)
    }
}
