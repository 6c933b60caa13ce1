//! What the reader of every version takes and gives.

use std::ops::Range;
use std::sync::Arc;

use crate::{Catalog, Digest, Resource};

/// What a chunk holds, and where.
#[derive(Debug)]
pub(super) struct Contents {
    pub catalog: Arc<Catalog>,
    /// The files that the pages use.
    pub resources: Vec<Digest>,
    /// The place of each page in the unpacked bytes.
    pub pages: Vec<Range<usize>>,
}

/// Supplies the file that has a digest.
pub(super) type FindResource<'a> = &'a dyn Fn(&Digest) -> Option<Arc<Resource>>;
