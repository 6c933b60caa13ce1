//! The stored form of pages: chunks of a few consecutive pages, each readable alone.
//!
//! A chunk is the four bytes `GBPG`, the format version as two little-endian bytes, and one zstd frame with a checksum.
//! The frame holds the [`Catalog`](crate::Catalog), the digests of the resources that the pages use, and the pages, each
//! led by its length. All are in postcard's encoding, which numbers fields and variants by their order: **changing or
//! reordering any serialised type of this crate needs a new version,** and a reader for the old one.

mod read;
mod runs;
mod write;

pub use read::Chunk;
pub use write::{ChunkWriter, SealedChunk};

use crate::Digest;

/// The version of the page format that this build writes, and the newest that it reads.
pub const FORMAT_VERSION: u16 = 1;

const MAGIC: &[u8; 4] = b"GBPG";

/// Why stored pages cannot be read.
#[derive(Debug, thiserror::Error)]
pub enum StoredError {
    /// A later Greenbar wrote them.
    #[error("the pages are stored in format version {0}, and this Greenbar reads up to {FORMAT_VERSION}: upgrade it")]
    NewerVersion(u16),
    /// The bytes are not what was written.
    #[error("the stored pages are damaged: {0}")]
    Damaged(String),
    /// The caller did not supply a resource that a page uses.
    #[error("the stored pages are damaged: the image, form or font {0} is missing")]
    MissingResource(Digest),
}

impl From<postcard::Error> for StoredError {
    fn from(error: postcard::Error) -> StoredError {
        StoredError::Damaged(error.to_string())
    }
}
