//! A document that can be sent again after a refusal.

use std::io;
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll};

use tokio::fs::File;
use tokio::io::{AsyncRead, AsyncSeekExt, AsyncWriteExt, ReadBuf};
use tokio::sync::{Mutex, OwnedMutexGuard};

use crate::failure::DeliveryFailure;
use crate::stream::scratch_failure;

/// A document in a scratch file, which is lent to one request at a time.
pub(super) struct RepeatableDocument {
    file: Arc<Mutex<File>>,
    length: u64,
}

/// The file, for as long as a request has it.
pub(super) struct LentFile(OwnedMutexGuard<File>);

impl RepeatableDocument {
    pub fn new((file, length): (File, u64)) -> Self {
        Self { file: Arc::new(Mutex::new(file)), length }
    }

    /// The document from its start, and its length.
    pub async fn reader(&self) -> Result<(LentFile, u64), DeliveryFailure> {
        let mut file = Arc::clone(&self.file).lock_owned().await;
        // A request that was stopped may have left a read unfinished, and flushing waits for it.
        file.flush().await.map_err(scratch_failure)?;
        file.rewind().await.map_err(scratch_failure)?;
        Ok((LentFile(file), self.length))
    }
}

impl AsyncRead for LentFile {
    fn poll_read(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
        buffer: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        Pin::new(&mut *self.0).poll_read(context, buffer)
    }
}
