//! The stored form of pages: chunks of a few consecutive pages, each readable alone.
//!
//! A chunk is the four bytes `GBPG`, the format version as two little-endian bytes, and one zstd frame with a checksum.
//! The version says how the frame's content is laid out. Each version has a folder with stored types of its own, so a
//! change to the working types cannot change the bytes.
//!
//! To store something new, add a folder beside [`v1`] and a [`Version`](version::Version), and have the writer use
//! them. The compiler then points to the places in the reader that must choose.

mod contents;
mod error;
mod read;
mod v1;
mod version;
mod write;

pub use error::StoredError;
pub use read::Chunk;
pub use v1::{MarkV1, SetupV1};
pub use version::FORMAT_VERSION;
pub use write::{ChunkWriter, SealedChunk};
