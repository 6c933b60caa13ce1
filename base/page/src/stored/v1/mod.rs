//! Version 1 of a chunk's content. It is released, so its bytes never change.
//!
//! The content is a [`ChunkHead`] and then the pages, each led by its length as four little-endian bytes. A page is a
//! [`PageHead`] and then its [`runs`]. The heads are in postcard's encoding.

mod embedded;
mod form;
mod runs;
mod types;

use std::borrow::Cow;
use std::io;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

pub use self::embedded::{MarkV1, SetupV1};
use self::form::{StoredForm, StoredList};
use self::runs::RunCoder;
use self::types::{StoredCatalog, StoredDigest, StoredGraphic, StoredMark, StoredSetup, StoredStyle};
use super::contents::{Contents, FindResource};
use super::error::StoredError;
use crate::{Catalog, Digest, Page};

/// The size of the length that leads a page.
const LENGTH_BYTES: usize = 4;

/// A stored run takes about this many bytes.
const USUAL_RUN_BYTES: usize = 10;

/// What the pages of a chunk share.
#[derive(Serialize, Deserialize)]
struct ChunkHead<'a> {
    catalog: StoredCatalog<'a>,
    resources: StoredList<'a, StoredDigest>,
}

/// All of a page but its runs.
#[derive(Serialize, Deserialize)]
struct PageHead<'a> {
    number: u64,
    setup: StoredSetup,
    resources: StoredList<'a, StoredDigest>,
    styles: StoredList<'a, StoredStyle>,
    graphics: StoredList<'a, StoredGraphic<'a>>,
    marks: StoredList<'a, StoredMark<'a>>,
    text: Cow<'a, str>,
}

/// Appends what comes before a chunk's pages.
pub(super) fn write_head(catalog: &Catalog, resources: &[Digest], out: &mut Vec<u8>) -> io::Result<()> {
    append(&ChunkHead { catalog: StoredForm::from_working(catalog), resources: StoredList::ToWrite(resources) }, out)
}

/// Appends a page, led by its length.
pub(super) fn write_page(page: &Page, out: &mut Vec<u8>) -> io::Result<()> {
    // The catalog is in the chunk's head.
    let Page { number, setup, catalog: _, text, runs, styles, graphics, marks, resources } = page;
    let digests: Vec<Digest> = resources.iter().map(|resource| resource.digest()).collect();
    let head = PageHead {
        number: *number,
        setup: StoredForm::from_working(setup),
        resources: StoredForm::from_working(&digests),
        styles: StoredForm::from_working(styles),
        graphics: StoredForm::from_working(graphics),
        marks: StoredForm::from_working(marks),
        text: StoredForm::from_working(text),
    };

    // The length is filled in once it is known.
    out.extend([0; LENGTH_BYTES]);
    let start = out.len();
    append(&head, out)?;
    let mut coder = RunCoder::default();
    for run in runs {
        coder.encode(run, out);
    }
    let length = u32::try_from(out.len() - start).map_err(io::Error::other)?;
    out[start - LENGTH_BYTES..start].copy_from_slice(&length.to_le_bytes());
    Ok(())
}

/// Reads a chunk's head and finds its pages, without decoding them.
pub(super) fn read_contents(content: &[u8]) -> Result<Contents, StoredError> {
    let (head, mut rest): (ChunkHead, _) = postcard::take_from_bytes(content)?;
    let mut pages = Vec::new();
    while let Some((length, after)) = rest.split_first_chunk::<LENGTH_BYTES>() {
        let start = content.len() - after.len();
        let length = u32::from_le_bytes(*length) as usize;
        rest = after.get(length..).ok_or_else(|| StoredError::damaged("a page is cut short"))?;
        pages.push(start..start + length);
    }
    Ok(Contents { catalog: Arc::new(head.catalog.into_working()), resources: head.resources.into_working(), pages })
}

/// Decodes one of the pages that [`read_contents`] found.
pub(super) fn read_page(bytes: &[u8], catalog: &Arc<Catalog>, find: FindResource) -> Result<Page, StoredError> {
    let (head, mut rest): (PageHead, _) = postcard::take_from_bytes(bytes)?;
    let digests = head.resources.into_working();
    let resources = digests.iter().map(|digest| find(digest).ok_or(StoredError::MissingResource(*digest)));
    let resources = resources.collect::<Result<_, _>>()?;
    let mut runs = Vec::with_capacity(rest.len() / USUAL_RUN_BYTES);
    let mut coder = RunCoder::default();
    while !rest.is_empty() {
        runs.push(coder.decode(&mut rest).ok_or_else(|| StoredError::damaged("a run is cut short"))?);
    }
    Ok(Page {
        number: head.number,
        setup: head.setup.into_working(),
        catalog: Arc::clone(catalog),
        text: head.text.into_working(),
        runs,
        styles: head.styles.into_working(),
        graphics: head.graphics.into_working(),
        marks: head.marks.into_working(),
        resources,
    })
}

fn append(value: &impl Serialize, out: &mut Vec<u8>) -> io::Result<()> {
    postcard::to_io(value, out).map(drop).map_err(io::Error::other)
}
