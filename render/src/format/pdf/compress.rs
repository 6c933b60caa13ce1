//! Compressing page contents on worker threads. Batches come back in order, so the threads do not show in the bytes.

use std::io;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread;

use libdeflater::{CompressionLvl, Compressor};
use pdf_writer::{Filter, Ref};

use super::file::{PdfObjects, deflate_into};
use crate::Error;

/// The size at which a batch goes to a worker: about 30 full pages.
const BATCH_BYTES: usize = 256 << 10;

/// Batches that may wait for one worker.
const BACKLOG: usize = 3;

/// More workers than this would wait for the thread that makes pages.
const MOST_WORKERS: usize = 4;

/// Takes the objects of a compressed batch.
type Deliver<'a> = &'a mut dyn FnMut(&PdfObjects) -> Result<(), Error>;

/// Some neighbouring pages.
#[derive(Default)]
pub(super) struct PageBatch {
    /// All of their objects but the content streams.
    pub objects: PdfObjects,
    /// The content streams, end to end.
    pub contents: Vec<u8>,
    /// Each stream's object, and where it ends.
    pub streams: Vec<(Ref, usize)>,
}

impl PageBatch {
    /// An empty batch with as much room as another.
    pub fn following(full: &PageBatch) -> PageBatch {
        PageBatch {
            contents: Vec::with_capacity(full.contents.capacity().min(2 * BATCH_BYTES)),
            ..PageBatch::default()
        }
    }

    pub fn is_full(&self) -> bool {
        self.contents.len() + self.objects.len() >= BATCH_BYTES
    }

    fn compress(mut self) -> PdfObjects {
        let mut compressor = Compressor::new(CompressionLvl::new(1).unwrap_or_default());
        let mut packed = Vec::new();
        let mut start = 0;
        for (id, end) in self.streams {
            deflate_into(&mut compressor, &self.contents[start..end], &mut packed);
            self.objects.start(id).stream(id, &packed).filter(Filter::FlateDecode);
            start = end;
        }
        self.objects
    }
}

/// A thread that ends when this is dropped.
struct CompressorThread {
    batches: Sender<PageBatch>,
    results: Receiver<PdfObjects>,
}

impl CompressorThread {
    fn start() -> io::Result<CompressorThread> {
        let (batches, inbox) = channel::<PageBatch>();
        let (outbox, results) = channel();
        let work = move || inbox.into_iter().try_for_each(|batch| outbox.send(batch.compress()).ok());
        thread::Builder::new().name("pdf-deflate".into()).spawn(work)?;
        Ok(CompressorThread { batches, results })
    }
}

/// Workers that take batches in turn. They start with the first full batch, so a short document needs none.
pub(super) struct Compressors {
    wanted: Option<usize>,
    workers: Option<Vec<CompressorThread>>,
    sent: usize,
    received: usize,
}

impl Compressors {
    pub fn new(threads: Option<usize>) -> Compressors {
        Compressors { wanted: threads, workers: None, sent: 0, received: 0 }
    }

    /// Takes a batch. If too many are waiting, it first delivers the oldest.
    pub fn push(&mut self, batch: PageBatch, deliver: Deliver) -> Result<(), Error> {
        let workers = self.workers.get_or_insert_with(|| {
            let cores = || thread::available_parallelism().map_or(1, usize::from);
            let count = self.wanted.unwrap_or_else(|| Some(cores()).filter(|&cores| cores > 1).unwrap_or(0));
            (0..count.min(MOST_WORKERS)).map_while(|_| CompressorThread::start().ok()).collect()
        });
        let count = workers.len();
        if count == 0 {
            return deliver(&batch.compress());
        }
        workers[self.sent % count].batches.send(batch).map_err(|_| stopped())?;
        self.sent += 1;
        self.deliver_until(BACKLOG * count, deliver)
    }

    /// Delivers all batches, and then `last`.
    pub fn finish(&mut self, last: PageBatch, deliver: Deliver) -> Result<(), Error> {
        let last = last.compress();
        self.deliver_until(0, deliver)?;
        deliver(&last)
    }

    /// Delivers the oldest batches, until only so many are waiting.
    pub fn deliver_until(&mut self, waiting: usize, deliver: Deliver) -> Result<(), Error> {
        let workers = self.workers.as_deref().unwrap_or_default();
        while self.sent - self.received > waiting {
            let objects = workers[self.received % workers.len()].results.recv().map_err(|_| stopped())?;
            self.received += 1;
            deliver(&objects)?;
        }
        Ok(())
    }
}

fn stopped() -> Error {
    Error::Io(io::Error::other("a thread that compresses the PDF has stopped"))
}
