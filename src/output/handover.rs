//! Laying out pages on one thread while another renders them.

use std::sync::mpsc;
use std::{io, mem, panic, thread};

use greenbar_page::{Page, Sink};
use greenbar_run::Error;

use crate::failure::Failure;

/// Pages cross over in batches of about this many bytes, so that the threads seldom wake one another.
const BATCH_BYTES: usize = 256 << 10;
const WAITING_BATCHES: usize = 4;

/// Runs `make` here, and `sink` on a thread of its own.
pub fn run<T>(
    sink: &mut (dyn Sink + Send),
    make: impl FnOnce(&mut dyn Sink) -> Result<T, Error>,
) -> Result<T, Failure> {
    let (sender, batches) = mpsc::sync_channel::<Vec<Page>>(WAITING_BATCHES);
    thread::scope(|scope| {
        let renderer = scope.spawn(move || batches.into_iter().flatten().try_for_each(|page| sink.page(page)));
        let mut batch = Vec::new();
        let mut bytes = 0;
        let made = make(&mut |page: Page| {
            bytes += approximate_bytes(&page);
            batch.push(page);
            if bytes < BATCH_BYTES {
                return Ok(());
            }
            bytes = 0;
            sender.send(mem::take(&mut batch)).map_err(|_| io::Error::other("the renderer has stopped"))
        });
        if made.is_ok() {
            // If the renderer has stopped, joining it says why.
            _ = sender.send(batch);
        }
        drop(sender);
        renderer.join().unwrap_or_else(|cause| panic::resume_unwind(cause)).map_err(Error::of_sink)?;
        Ok(made?)
    })
}

fn approximate_bytes(page: &Page) -> usize {
    size_of::<Page>() + page.text.len() + size_of_val(&page.runs[..]) + size_of_val(&page.graphics[..])
}
