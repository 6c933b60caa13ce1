//! The content of spooled files: chunks of pages, and the images, forms and fonts that they use.

mod page_reader;
mod page_resource_cache;
mod read;
mod search;
mod upload;

use sha2::{Digest as _, Sha256};

pub(crate) use self::page_resource_cache::PageResourceCache;
pub use self::read::SpooledFileContent;
pub use self::search::Match;
pub(crate) use self::upload::Upload;

/// A part of PCL or a PDF that is kept as it came, without the checksum at its end, if it matches that.
pub(crate) fn checked_part(data: &[u8]) -> Option<&[u8]> {
    let (part, checksum) = data.split_last_chunk::<32>()?;
    (Sha256::digest(part)[..] == checksum[..]).then_some(part)
}
