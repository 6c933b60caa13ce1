//! Packing pages into chunks.

use std::io;
use std::sync::Arc;

use zstd::zstd_safe::CParameter;

use super::v1;
use super::version::{FORMAT_VERSION, MAGIC};
use crate::{Catalog, Digest, Page, Resource, limits};

/// A chunk of this many unpacked bytes compresses well, and is still quick to open for one page.
const FULL_BYTES: usize = 256 << 10;
const FULL_PAGES: u64 = 256;
const COMPRESSION_LEVEL: i32 = 1;

/// Collects consecutive pages of one file, and packs them into one chunk after another.
#[derive(Debug, Default)]
pub struct ChunkWriter {
    catalog: Arc<Catalog>,
    resources: Vec<Arc<Resource>>,
    first_page: u64,
    pages: u64,
    body: Vec<u8>,
}

/// A chunk that is ready to store.
#[derive(Debug)]
pub struct SealedChunk {
    /// The number of its first page.
    pub first_page: u64,
    /// How many pages it holds.
    pub pages: u64,
    /// What to store, and later give to [`Chunk::open`](crate::Chunk::open).
    pub bytes: Vec<u8>,
    /// The files that its pages use. The chunk holds only their digests, so they must be stored beside it.
    pub resources: Vec<Arc<Resource>>,
}

impl ChunkWriter {
    /// Adds the next page.
    pub fn push(&mut self, page: &Page) -> io::Result<()> {
        if self.pages == 0 {
            self.first_page = page.number;
            self.catalog = Arc::clone(&page.catalog);
        }
        self.pages += 1;
        for resource in &page.resources {
            if !self.resources.contains(resource) {
                self.resources.push(Arc::clone(resource));
            }
        }
        v1::write_page(page, &mut self.body)
    }

    /// Whether it is time to [`seal`](Self::seal).
    pub fn is_full(&self) -> bool {
        self.body.len() >= FULL_BYTES || self.pages >= FULL_PAGES
    }

    /// Packs the pages added since the last chunk, if there are any.
    pub fn seal(&mut self) -> io::Result<Option<SealedChunk>> {
        if self.pages == 0 {
            return Ok(None);
        }
        let digests: Vec<Digest> = self.resources.iter().map(|resource| resource.digest()).collect();
        let mut content = Vec::with_capacity(self.body.len() + 4096);
        v1::write_head(&self.catalog, &digests, &mut content)?;
        content.append(&mut self.body);
        if content.len() > limits::CHUNK_BYTES {
            let page = self.first_page + self.pages - 1;
            let limit = limits::CHUNK_BYTES >> 20;
            return Err(io::Error::other(format!("page {page} is past the limit of {limit} MiB for stored pages")));
        }
        let mut compressor = zstd::bulk::Compressor::new(COMPRESSION_LEVEL)?;
        compressor.set_parameter(CParameter::ChecksumFlag(true))?;
        let bytes = [&MAGIC[..], &FORMAT_VERSION.to_le_bytes(), &compressor.compress(&content)?].concat();
        let pages = std::mem::take(&mut self.pages);
        let resources = std::mem::take(&mut self.resources);
        Ok(Some(SealedChunk { first_page: self.first_page, pages, bytes, resources }))
    }
}
