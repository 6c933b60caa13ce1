//! The tree that lists a document's pages. Each leaf is written as soon as it is full.

use greenbar_page::Size;
use pdf_writer::{Name, Rect, Ref};

use super::file::{ObjectIds, PdfObjects};

/// Pages under one node of the page tree. With this many, the root of the longest file stays within PDF/A's limit of
/// 8,191 entries in an array.
const LEAF_PAGES: usize = 1024;

pub(super) fn media_box(size: Size) -> Rect {
    Rect::new(0.0, 0.0, size.width.points(), size.height.points())
}

/// A root, its leaves, and their pages. Pages inherit their size and resources from the root.
pub(super) struct PageTree {
    pub root: Ref,
    leaves: Vec<Ref>,
    last_leaf_pages: Vec<Ref>,
    count: i32,
}

impl PageTree {
    pub fn new(root: Ref) -> PageTree {
        PageTree { root, leaves: Vec::new(), last_leaf_pages: Vec::new(), count: 0 }
    }

    /// Adds a page, and gives its parent.
    pub fn add(&mut self, page: Ref, ids: &mut ObjectIds, objects: &mut PdfObjects) -> Ref {
        if self.leaves.is_empty() || self.last_leaf_pages.len() == LEAF_PAGES {
            self.end_leaf(objects);
            self.leaves.push(ids.next());
        }
        self.last_leaf_pages.push(page);
        self.count += 1;
        self.leaves[self.leaves.len() - 1]
    }

    fn end_leaf(&mut self, objects: &mut PdfObjects) {
        if let Some(&leaf) = self.leaves.last() {
            let count = self.last_leaf_pages.len() as i32;
            objects.start(leaf).pages(leaf).parent(self.root).count(count).kids(self.last_leaf_pages.drain(..));
        }
    }

    pub fn finish(&mut self, size: Size, resources: Ref, objects: &mut PdfObjects) {
        self.end_leaf(objects);
        let mut root = objects.start(self.root).pages(self.root);
        root.count(self.count).kids(self.leaves.iter().copied()).media_box(media_box(size));
        root.pair(Name(b"Resources"), resources);
    }
}
