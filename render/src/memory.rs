//! Asking for memory before a step that needs much of it.

use std::io;
use std::sync::Arc;

use memmap2::MmapMut;

/// A step that needs less than this does not ask.
const SMALLEST_GRANT: u64 = 1 << 20;

/// Where a [`Document`](crate::Document) asks for memory before a large step, such as decoding a picture.
///
/// A document holds at most one grant at a time, and none between pages. It may write to its output while it holds one.
pub trait MemorySource: Send + Sync {
    /// Grants `bytes`, and may block until it can. Dropping the box gives the memory back.
    ///
    /// # Errors
    /// Any error ends the document, as an [`Error::Io`](crate::Error::Io) that holds it.
    fn grant(&self, bytes: u64) -> io::Result<Box<dyn Send>>;
}

/// A document's source of memory. The default grants everything.
#[derive(Clone, Default)]
pub(crate) struct DocumentMemory {
    source: Option<Arc<dyn MemorySource>>,
}

/// Memory for one step. Dropping this gives it back.
#[must_use]
pub(crate) struct StepMemory {
    _granted: Option<Box<dyn Send>>,
}

impl DocumentMemory {
    pub fn new(source: Arc<dyn MemorySource>) -> DocumentMemory {
        DocumentMemory { source: Some(source) }
    }

    /// Waits for the memory of a step whose peak is `bytes`.
    pub fn grant(&self, bytes: u64) -> io::Result<StepMemory> {
        let source = self.source.as_ref().filter(|_| bytes >= SMALLEST_GRANT);
        Ok(StepMemory { _granted: source.map(|source| source.grant(bytes)).transpose()? })
    }
}

/// Checks that the system can give `bytes` at this moment, for the step that `doing` describes.
///
/// Most libraries end the process when an allocation fails, so the whole peak is tried before they start. The trial
/// touches no page, and so takes next to no time.
pub(crate) fn check_available(bytes: u64, doing: impl FnOnce() -> String) -> io::Result<()> {
    if bytes < SMALLEST_GRANT {
        return Ok(());
    }
    let trial = MmapMut::map_anon(usize::try_from(bytes).unwrap_or(usize::MAX));
    trial.map(drop).map_err(|_| shortage(bytes, &doing()))
}

/// The error for a step that the system has too little memory for.
pub(crate) fn shortage(bytes: u64, doing: &str) -> io::Error {
    let mebibytes = bytes.div_ceil(1 << 20);
    io::Error::new(
        io::ErrorKind::OutOfMemory,
        format!("there is not enough memory to {doing}, which takes up to {mebibytes} MiB; allow Greenbar more"),
    )
}
