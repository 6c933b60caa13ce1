//! Unpacking and checking chunks.

use std::ops::Range;
use std::sync::Arc;

use super::runs::Previous;
use super::{FORMAT_VERSION, MAGIC, StoredError};
use crate::{Catalog, Digest, Family, Figure, Graphic, Mark, Page, Resource, ResourceId, Setup, Span, Style, limits};

/// What a stored page holds before its runs.
type Head = (u64, Setup, Vec<Digest>, Vec<Style>, Vec<Graphic>, Vec<Mark>, String);

/// An unpacked chunk, whose pages are decoded when asked for.
#[derive(Debug)]
pub struct Chunk {
    catalog: Arc<Catalog>,
    resources: Vec<Digest>,
    content: Vec<u8>,
    pages: Vec<Range<usize>>,
}

impl Chunk {
    /// Unpacks stored bytes and verifies their checksum.
    pub fn open(bytes: &[u8]) -> Result<Chunk, StoredError> {
        let (frame, size) = frame_of(bytes)?;
        let content = zstd::bulk::decompress(frame, size as usize).map_err(|error| damaged(&error.to_string()))?;

        let ((catalog, resources), mut rest): ((Catalog, Vec<Digest>), _) = postcard::take_from_bytes(&content)?;
        let mut pages = Vec::new();
        while let Some((length, after)) = rest.split_first_chunk() {
            let (start, length) = (content.len() - after.len(), u32::from_le_bytes(*length) as usize);
            rest = after.get(length..).ok_or_else(|| damaged("a page is cut short"))?;
            pages.push(start..start + length);
        }
        Ok(Chunk { catalog: Arc::new(catalog), resources, content, pages })
    }

    /// How many bytes [`Chunk::open`] would unpack.
    pub fn unpacked_bytes(bytes: &[u8]) -> Result<u64, StoredError> {
        frame_of(bytes).map(|(_, size)| size)
    }

    /// The digests of the files that the pages use.
    pub fn resources(&self) -> &[Digest] {
        &self.resources
    }

    /// How many pages the chunk holds.
    pub fn page_count(&self) -> usize {
        self.pages.len()
    }

    /// Decodes one page, counted from 0. `find` supplies the files listed by [`resources`](Self::resources).
    pub fn page(&self, index: usize, find: &dyn Fn(&Digest) -> Option<Arc<Resource>>) -> Result<Page, StoredError> {
        let range = self.pages.get(index).ok_or_else(|| damaged("a page is missing"))?;
        let (head, mut rest): (Head, _) = postcard::take_from_bytes(&self.content[range.clone()])?;
        let (number, setup, digests, styles, graphics, marks, text) = head;
        let resources = digests.iter().map(|digest| find(digest).ok_or(StoredError::MissingResource(*digest)));
        let resources = resources.collect::<Result<_, _>>()?;
        let mut runs = Vec::with_capacity(rest.len() / 10);
        let mut previous = Previous::default();
        while !rest.is_empty() {
            runs.push(previous.decode(&mut rest).ok_or_else(|| damaged("a run is cut short"))?);
        }
        let catalog = Arc::clone(&self.catalog);
        let page = Page { number, setup, catalog, text, runs, styles, graphics, marks, resources };
        if is_sound(&page) { Ok(page) } else { Err(damaged("a page refers to something that it does not hold")) }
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

/// A chunk's compressed frame, and the size that it unpacks to.
fn frame_of(bytes: &[u8]) -> Result<(&[u8], u64), StoredError> {
    let (version, frame) =
        bytes.strip_prefix(MAGIC).and_then(<[u8]>::split_first_chunk).ok_or_else(|| damaged("no header"))?;
    match u16::from_le_bytes(*version) {
        0 => return Err(damaged("no version")),
        version if version > FORMAT_VERSION => return Err(StoredError::NewerVersion(version)),
        _ => {}
    }
    let size = zstd::zstd_safe::get_frame_content_size(frame).ok().flatten();
    let size = size.filter(|&size| size <= limits::CHUNK_BYTES as u64).ok_or_else(|| damaged("a bad size"))?;
    Ok((frame, size))
}

fn damaged(cause: &str) -> StoredError {
    StoredError::Damaged(cause.to_owned())
}
