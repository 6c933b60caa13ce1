//! Opening a file's chunks one after another, with the memory and the files that each needs.

use std::collections::HashMap;
use std::sync::Arc;

use greenbar_page::{Chunk, Digest, Page, Resource};

use super::SpooledFileContent;
use super::read::StoredChunk;
use crate::limits::DATABASE_COPIES;
use crate::store::{blob, sql};
use crate::{Error, Grant, Result, Work};

/// One pass over some of a file's pages. Its methods block.
pub(super) struct PageReader<'a> {
    content: &'a SpooledFileContent,
    work: &'a Work,
    /// The files that the current chunk uses.
    resources: HashMap<Digest, PageResource>,
    chunk_memory: Grant,
    /// Covers the files that the node's cache had no room for.
    resource_memory: Grant,
}

struct PageResource {
    file: Arc<Resource>,
    is_cached: bool,
}

impl<'a> PageReader<'a> {
    pub fn new(content: &'a SpooledFileContent, work: &'a Work) -> Self {
        let chunk_memory = work.empty_grant();
        let resource_memory = work.empty_grant();
        Self { content, work, resources: HashMap::new(), chunk_memory, resource_memory }
    }

    /// Unpacks a chunk and finds its files. The chunk before it must have been dropped.
    pub fn open(&mut self, stored: StoredChunk) -> Result<Chunk> {
        let content = self.content;
        let data = match stored.data {
            Some(data) => data,
            None => {
                self.chunk_memory.cover_blocking(DATABASE_COPIES * stored.bytes)?;
                let whole = content.chunks(stored.first_page, stored.first_page, 1, stored.bytes)?.pop();
                whole.and_then(|whole| whole.data).ok_or_else(|| content.lost())?
            }
        };
        let unpacked_bytes = Chunk::unpacked_bytes(&data).map_err(|error| content.unreadable(error))?;
        self.chunk_memory.cover_blocking(memory_to_draw(unpacked_bytes))?;
        let chunk = Chunk::open(&data).map_err(|error| content.unreadable(error))?;
        self.find_resources(&chunk)?;
        Ok(chunk)
    }

    /// A page of the chunk that was opened last, counted from 0.
    pub fn page(&self, chunk: &Chunk, index: usize) -> Result<Page> {
        self.work.read_page()?;
        let page = chunk.page(index, &|digest| self.resources.get(digest).map(|resource| resource.file.clone()));
        page.map_err(|error| self.content.unreadable(error))
    }

    /// Keeps exactly the files that a chunk uses, so that a spooled file with many holds few in memory.
    fn find_resources(&mut self, chunk: &Chunk) -> Result<()> {
        self.resources.retain(|digest, _| chunk.resources().contains(digest));
        for &digest in chunk.resources() {
            if !self.resources.contains_key(&digest) {
                let resource = self.resource(digest)?;
                self.resources.insert(digest, resource);
            }
        }
        self.resource_memory.cover_blocking(self.uncached_bytes())
    }

    fn uncached_bytes(&self) -> u64 {
        let uncached = self.resources.values().filter(|resource| !resource.is_cached);
        uncached.map(|resource| resource.file.bytes().len() as u64).sum()
    }

    fn resource(&mut self, digest: Digest) -> Result<PageResource> {
        let content = self.content;
        let spooler = &content.spooler;
        let key = digest.to_string();
        let select = sql("SELECT name, CAST(length(data) AS BIGINT) AS bytes
             FROM blob_holds JOIN blobs USING (digest) WHERE holder = $1 AND digest = $2");
        let select = select.bind(&content.file().hidden.content).bind(&key);
        let hold = spooler.block_on(select.optional(spooler.database()))?.ok_or_else(|| content.lost())?;
        let name: String = hold.get("name")?;

        let cache = &spooler.shared.page_resources;
        let cached = || cache.get(digest, &name).map(|file| PageResource { file, is_cached: true });
        if let Some(resource) = cached() {
            return Ok(resource);
        }
        self.resource_memory.cover_blocking(self.uncached_bytes() + DATABASE_COPIES * hold.get::<u64>("bytes")?)?;
        // Another work may have read the file while this one waited for memory.
        if let Some(resource) = cached() {
            return Ok(resource);
        }
        let bytes = match spooler.block_on(blob::read(spooler.database(), &key)) {
            Err(Error::Damaged(_)) => return Err(content.damaged(&format!("{name} does not match its checksum"))),
            read => read?.ok_or_else(|| content.lost())?,
        };
        let file = Arc::new(Resource::new(name, bytes).ok_or_else(|| content.lost())?);
        Ok(match cache.keep(&file) {
            Some(file) => PageResource { file, is_cached: true },
            None => PageResource { file, is_cached: false },
        })
    }
}

/// What it may take to hold a chunk, decode a page of it and draw that. An item takes far more in memory than it does
/// when stored, but a page can have only so many.
fn memory_to_draw(unpacked_bytes: u64) -> u64 {
    (16 * unpacked_bytes).min(3 * unpacked_bytes + (128 << 20))
}
