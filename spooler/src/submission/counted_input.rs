//! A sender's bytes, counted against the limit and summed for telling a repeat from something new.

use std::io::{self, Read};

use sha2::{Digest as _, Sha256};

use crate::{Error, Result, SpoolerSettings};

pub(super) struct CountedInput<R> {
    source: R,
    limit: u64,
    bytes: u64,
    checksum: Option<Sha256>,
    /// Why the source failed. Whatever reads it may report that as bad input, or as its end.
    failure: Option<Error>,
}

impl<R: Read> CountedInput<R> {
    /// With `options`, the input gets a fingerprint, which covers them too.
    pub(super) fn new(source: R, settings: &SpoolerSettings, options: Option<&[u8]>) -> Self {
        let checksum = options.map(|options| Sha256::new_with_prefix(Sha256::digest(options)));
        Self { source, limit: settings.max_upload_bytes, bytes: 0, checksum, failure: None }
    }

    /// Gives the input to `reader`, and then reads what it left, so that input that broke off is never taken as whole.
    pub(super) fn read_with<T>(&mut self, reader: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let outcome = reader(self).and_then(|made| Ok(io::copy(self, &mut io::sink()).map(|_| made)?));
        self.failure.take().map_or(outcome, Err)
    }

    /// The SHA-256 of the options and of all that was read, in hexadecimal.
    pub(super) fn fingerprint(self) -> String {
        self.checksum.map(|checksum| greenbar_page::Digest(checksum.finalize().into()).to_string()).unwrap_or_default()
    }

    /// Reads the whole input only for its fingerprint.
    pub(super) async fn discard(mut self) -> Result<String>
    where
        R: Send + 'static,
    {
        tokio::task::spawn_blocking(move || self.read_with(|_| Ok(())).map(|()| self.fingerprint())).await?
    }

    fn fail(&mut self, error: Error) -> io::Error {
        io::Error::other(self.failure.get_or_insert(error).to_string())
    }
}

impl<R: Read> Read for CountedInput<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = match self.source.read(buffer) {
            Ok(count) => count,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => return Err(error),
            Err(error) => return Err(self.fail(Error::BrokenInput(error))),
        };
        self.bytes += count as u64;
        if self.bytes > self.limit {
            return Err(self.fail(Error::upload_limit(self.limit)));
        }
        if let Some(checksum) = &mut self.checksum {
            checksum.update(&buffer[..count]);
        }
        Ok(count)
    }
}
