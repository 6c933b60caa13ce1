//! Reading a spooled file's pages, a chunk at a time.

use std::collections::HashMap;
use std::io::Write;
use std::ops::{ControlFlow, RangeInclusive};
use std::sync::Arc;

use greenbar_page::{Chunk, Digest, Page, Resource, Sink, StoredError};

use super::checked_part;
use crate::access::require;
use crate::large_request::PageGauge;
use crate::limits::{LARGE_CHUNK_BYTES, LARGE_RESOURCE_BYTES};
use crate::store::{blob, sql};
use crate::{
    Caller, DataStream, Error, Id, LargeRequestPermit, Result, SpooledFile, SpooledFiles, Spooler, spooled_file,
};

/// How many chunks one query reads.
const CHUNKS_AT_ONCE: u32 = 8;

/// The content of one spooled file, as it was when this was made.
///
/// Its methods block, so call them on a thread that may: see [`tokio::task::spawn_blocking`]. They hold no database
/// connection while the sink or the writer works, so a slow reader delays nobody.
pub struct SpooledFileContent {
    spooler: Spooler,
    file: SpooledFile,
    resources: HashMap<Digest, Arc<Resource>>,
    permit: LargeRequestPermit,
    gauge: PageGauge,
}

impl SpooledFiles<'_> {
    /// The content of a file that the caller may view.
    pub async fn content(self, caller: &Caller, id: Id) -> Result<SpooledFileContent> {
        let (file, queue) = self.get_with_queue(caller, id).await?;
        require(caller.may_view(&file.owner, &queue), || {
            format!("queue {} shows the content of spooled file {id} only to its owner", queue.name)
        })?;
        Ok(SpooledFileContent::new(self.spooler, file, self.spooler.large_request_permit()))
    }
}

impl SpooledFileContent {
    pub(crate) fn new(spooler: &Spooler, file: SpooledFile, permit: LargeRequestPermit) -> Self {
        Self { spooler: spooler.clone(), file, resources: HashMap::new(), permit, gauge: PageGauge::default() }
    }

    /// The file whose content this is.
    pub fn file(&self) -> &SpooledFile {
        &self.file
    }

    /// Gives the sink those of these pages that the file has. Any page costs what the first does.
    pub fn pages(&mut self, numbers: RangeInclusive<u64>, sink: &mut dyn Sink) -> Result<()> {
        self.visit(numbers, &mut |page| sink.page(page).map(ControlFlow::Continue).map_err(Error::from_io))
    }

    /// Copies PCL or a PDF that was kept as it came.
    pub fn raw(&self, output: &mut dyn Write) -> Result<()> {
        let mut next = 1;
        let mut copied = 0;
        while copied < self.file.bytes {
            let (number, data) = self.chunks(next, next)?.pop().ok_or_else(|| self.lost())?;
            if number != next {
                return Err(self.lost());
            }
            let bytes = checked_part(&data).ok_or_else(|| self.damaged("a part does not match its checksum"))?;
            output.write_all(bytes).map_err(Error::from_io)?;
            next += 1;
            copied += bytes.len() as u64;
        }
        Ok(())
    }

    pub(crate) fn visit(
        &mut self,
        numbers: RangeInclusive<u64>,
        visitor: &mut dyn FnMut(Page) -> Result<ControlFlow<()>>,
    ) -> Result<()> {
        if self.file.data_stream != DataStream::Pages {
            let id = self.file.id;
            let stream = self.file.data_stream;
            return Err(Error::Refused(format!(
                "spooled file {id} is kept as it came, so it can be had only whole, as {stream}"
            )));
        }
        let mut next = (*numbers.start()).max(1);
        let last = (*numbers.end()).min(self.file.pages);
        while next <= last {
            let started_at = next;
            for (first_page, data) in self.chunks(next, last)? {
                self.acquire_permit_if(Chunk::unpacked_bytes(&data).is_ok_and(|bytes| bytes > LARGE_CHUNK_BYTES))?;
                let chunk = Chunk::open(&data).map_err(|error| self.unreadable(error))?;
                self.load_resources(&chunk)?;
                while next <= last && (first_page..first_page + chunk.page_count() as u64).contains(&next) {
                    let page = chunk.page((next - first_page) as usize, &|digest| self.resources.get(digest).cloned());
                    let page = page.map_err(|error| self.unreadable(error))?;
                    let is_large = self.gauge.is_large(&page);
                    self.acquire_permit_if(is_large)?;
                    if visitor(page)?.is_break() {
                        return Ok(());
                    }
                    next += 1;
                }
            }
            // No chunk had the next page.
            if next == started_at {
                return Err(self.lost());
            }
        }
        Ok(())
    }

    /// The chunk that holds page `first`, and some of those that follow, each with the number of its first page.
    fn chunks(&self, first: u64, last: u64) -> Result<Vec<(u64, Vec<u8>)>> {
        let select = sql("SELECT first_page, CASE WHEN length(data) <= $5 THEN data END AS data
             FROM chunks WHERE content = $1 AND first_page <= $3
             AND first_page >= (SELECT MAX(first_page) FROM chunks WHERE content = $1 AND first_page <= $2)
             ORDER BY first_page LIMIT $4");
        let select = select.bind(&self.file.hidden.content).bind(&first).bind(&last);
        let read = |count: u32, most_bytes: u64| {
            let select = select.clone().bind(&count).bind(&most_bytes);
            let mut chunks = Vec::new();
            for row in self.spooler.block_on(select.all(self.spooler.database()))? {
                // The query gives null in place of a chunk that is too large.
                let Some(data) = row.get("data")? else { return Ok((chunks, true)) };
                chunks.push((row.get("first_page")?, data));
            }
            Ok::<_, Error>((chunks, false))
        };
        // A large chunk is read alone, and only with a permit.
        let (chunks, is_next_large) = read(CHUNKS_AT_ONCE, LARGE_CHUNK_BYTES)?;
        if !chunks.is_empty() || !is_next_large {
            return Ok(chunks);
        }
        self.acquire_permit_if(true)?;
        Ok(read(1, u32::MAX.into())?.0)
    }

    fn acquire_permit_if(&self, is_large: bool) -> Result<()> {
        if is_large { self.spooler.block_on(self.permit.acquire()) } else { Ok(()) }
    }

    /// Keeps exactly the resources that a chunk uses, so that a file with many holds few in memory.
    fn load_resources(&mut self, chunk: &Chunk) -> Result<()> {
        let mut before = std::mem::take(&mut self.resources);
        for digest in chunk.resources() {
            let resource = before.remove(digest).map_or_else(|| self.resource(&digest.to_string()), Ok)?;
            self.resources.insert(*digest, resource);
        }
        Ok(())
    }

    fn resource(&self, digest: &str) -> Result<Arc<Resource>> {
        let database = self.spooler.database();
        let select = sql("SELECT name, CAST(length(data) AS BIGINT) AS bytes
             FROM blob_holds JOIN blobs USING (digest) WHERE holder = $1 AND digest = $2");
        let hold = self.spooler.block_on(select.bind(&self.file.hidden.content).bind(digest).optional(database))?;
        let hold = hold.ok_or_else(|| self.lost())?;
        self.acquire_permit_if(hold.get::<u64>("bytes")? > LARGE_RESOURCE_BYTES)?;
        let name: String = hold.get("name")?;
        let bytes = match self.spooler.block_on(blob::read(database, digest)) {
            Err(Error::Damaged(_)) => return Err(self.damaged(&format!("{name} does not match its checksum"))),
            read => read?.ok_or_else(|| self.lost())?,
        };
        Resource::new(name, bytes).map(Arc::new).ok_or_else(|| self.lost())
    }

    /// Explains a missing part: the file was deleted while it was being read, or else it is damaged.
    fn lost(&self) -> Error {
        match self.spooler.block_on(SpooledFile::load(self.spooler.database(), self.file.id)) {
            Ok(_) => self.damaged("a part is missing"),
            Err(Error::NotFound(_)) => spooled_file::missing(self.file.id),
            Err(other) => other,
        }
    }

    fn unreadable(&self, error: StoredError) -> Error {
        match error {
            StoredError::Damaged(cause) => self.damaged(&cause),
            other => self.damaged(&other.to_string()),
        }
    }

    fn damaged(&self, cause: &str) -> Error {
        Error::Damaged(format!("spooled file {}: {cause}", self.file.id))
    }
}
