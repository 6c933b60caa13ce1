//! Unpacking and checking chunks.

use std::sync::Arc;

use super::contents::Contents;
use super::error::StoredError;
use super::v1;
use super::version::{FORMAT_VERSION, MAGIC, Version};
use crate::{Digest, Family, Figure, Page, Resource, ResourceId, Setup, Span, limits};

/// An unpacked chunk, whose pages are decoded when asked for.
#[derive(Debug)]
pub struct Chunk {
    version: Version,
    unpacked: Vec<u8>,
    contents: Contents,
}

impl Chunk {
    /// Unpacks stored bytes and verifies their checksum.
    pub fn open(bytes: &[u8]) -> Result<Chunk, StoredError> {
        let PackedChunk { version, frame, unpacked_bytes } = PackedChunk::read(bytes)?;
        let unpacked = zstd::bulk::decompress(frame, unpacked_bytes as usize)
            .map_err(|error| StoredError::Damaged(error.to_string()))?;
        let contents = match version {
            Version::V1 => v1::read_contents(&unpacked)?,
        };
        Ok(Chunk { version, unpacked, contents })
    }

    /// How many bytes [`Chunk::open`] would unpack.
    pub fn unpacked_bytes(bytes: &[u8]) -> Result<u64, StoredError> {
        PackedChunk::read(bytes).map(|packed| packed.unpacked_bytes)
    }

    /// The digests of the files that the pages use.
    pub fn resources(&self) -> &[Digest] {
        &self.contents.resources
    }

    /// How many pages the chunk holds.
    pub fn page_count(&self) -> usize {
        self.contents.pages.len()
    }

    /// Decodes one page, counted from 0. `find` supplies the files listed by [`resources`](Self::resources).
    pub fn page(&self, index: usize, find: &dyn Fn(&Digest) -> Option<Arc<Resource>>) -> Result<Page, StoredError> {
        let range = self.contents.pages.get(index).ok_or_else(|| StoredError::damaged("a page is missing"))?;
        let bytes = &self.unpacked[range.clone()];
        let page = match self.version {
            Version::V1 => v1::read_page(bytes, &self.contents.catalog, find)?,
        };
        if !is_sound(&page) {
            return Err(StoredError::damaged("a page refers to something that it does not hold"));
        }
        Ok(page)
    }
}

/// A chunk whose header has been read.
struct PackedChunk<'a> {
    version: Version,
    frame: &'a [u8],
    unpacked_bytes: u64,
}

impl PackedChunk<'_> {
    fn read(bytes: &[u8]) -> Result<PackedChunk<'_>, StoredError> {
        let after_magic = bytes.strip_prefix(MAGIC).and_then(<[u8]>::split_first_chunk);
        let (number, frame) = after_magic.ok_or_else(|| StoredError::damaged("no header"))?;
        let number = u16::from_le_bytes(*number);
        let version = match Version::numbered(number) {
            Some(version) => version,
            None if number > FORMAT_VERSION => return Err(StoredError::NewerVersion(number)),
            None => return Err(StoredError::UnknownVersion(number)),
        };
        // The size is checked before anything is unpacked, since that much memory is then taken at once.
        let size = zstd::zstd_safe::get_frame_content_size(frame).ok().flatten();
        let size = size.filter(|&size| size <= limits::CHUNK_BYTES as u64);
        Ok(PackedChunk { version, frame, unpacked_bytes: size.ok_or_else(|| StoredError::damaged("a bad size"))? })
    }
}

/// Whether renderers can rely on every index and span of a page.
fn is_sound(page: &Page) -> bool {
    let has_span = |span: Span| page.text.get(span.start as usize..span.start as usize + span.len as usize).is_some();
    let has_resource = |id: ResourceId| (id.0 as usize) < page.resources.len();
    let on_grid = |cells: &[u16]| cells.iter().all(|&cell| cell <= limits::GRID_CELLS);
    let Setup { size, grid, multi_up, .. } = page.setup;
    [size.width, size.height, grid.column_width, grid.line_height].iter().all(|length| length.0 > 0)
        && (1..=4).contains(&multi_up)
        && page.runs.iter().all(|run| {
            has_span(run.text)
                && on_grid(&[run.line, run.column])
                && (run.style.0 as usize) < page.styles.len()
                && run.origin.is_none_or(|origin| has_span(origin.value) && page.catalog.get(origin.field).is_some())
        })
        && page.styles.iter().all(|style| !matches!(style.font.family, Family::User(id) if !has_resource(id)))
        && page.graphics.iter().all(|graphic| match graphic.figure {
            Figure::Fill { .. } => true,
            Figure::Rule(rule) => on_grid(&[rule.line, rule.column, rule.cells]),
            Figure::Picture(picture) => has_resource(picture.resource),
        })
}
