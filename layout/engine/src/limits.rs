//! Bounds on what input may ask of the engine. The bounds on pages are in [`greenbar_page::limits`].

use greenbar_input::Error;
use greenbar_page::limits::{FILE_PAGES, PAGE_ITEMS, PAGE_TEXT_BYTES};

/// Rectangles on one page, which is what bar codes, boxes and DFNCHR's dots are made of.
pub(crate) const PAGE_RECTANGLES: usize = 2_000_000;

/// Fields that one run may keep without printing them.
pub(crate) const KEPT_FIELDS: usize = 64;

/// Bytes of images and fonts that one page may use, and that a run holds between pages.
pub(crate) const RESOURCE_BYTES: usize = 256 << 20;

/// Pages that input may leave blank by spacing alone, beyond one for each other page.
pub(crate) const SPACED_PAGES: u64 = 10_000;

/// The refusal of a page that holds more than the page model allows.
pub fn overfull_page(number: u64) -> Error {
    Error::limit(format!(
        "page {number} is past the limit of {PAGE_ITEMS} items or {} MiB of text on one page: \
         something must space or skip, or everything prints in the same place",
        PAGE_TEXT_BYTES >> 20
    ))
}

/// The refusal of a file that has more pages than the page model allows.
pub fn too_many_pages() -> Error {
    Error::limit(format!("the output is past the limit of {FILE_PAGES} pages in one file: divide the input"))
}

/// Refuses a small input that asks for a great many blank pages.
pub fn check_spacing(page: u64, spaced_pages: u64) -> Result<(), Error> {
    if spaced_pages <= SPACED_PAGES + page.saturating_sub(spaced_pages) {
        return Ok(());
    }
    Err(Error::limit(format!("by page {page} spacing alone has left pages blank past the limit of {SPACED_PAGES}")))
}
