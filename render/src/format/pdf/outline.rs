//! The tree of bookmarks. An entry is written as soon as the next is known, so a million of them take no memory.

use pdf_writer::{Name, Null, Ref, TextStr};

use super::bookmarks::Bookmark;
use super::file::{ObjectIds, PdfObjects};

/// A bookmark and its page.
type BookmarkOnPage = (Bookmark, Ref);

/// Entries with one parent. All but the last are written.
#[derive(Default)]
struct Siblings {
    first: Option<Ref>,
    last: Option<Box<OutlineEntry>>,
    count: i32,
}

struct OutlineEntry {
    id: Ref,
    parent: Ref,
    previous: Option<Ref>,
    target: BookmarkOnPage,
    children: Siblings,
}

impl Siblings {
    fn add(&mut self, target: BookmarkOnPage, parent: Ref, ids: &mut ObjectIds, objects: &mut PdfObjects) {
        let id = ids.next();
        let previous = self.write_last(Some(id), objects);
        self.first.get_or_insert(id);
        self.count += 1;
        self.last = Some(Box::new(OutlineEntry { id, parent, previous, target, children: Siblings::default() }));
    }

    fn write_last(&mut self, next: Option<Ref>, objects: &mut PdfObjects) -> Option<Ref> {
        let OutlineEntry { id, parent, previous, target: (bookmark, page), mut children } = *self.last.take()?;
        let last_child = children.write_last(None, objects);
        let mut item = objects.start(id).outline_item(id);
        item.title(TextStr(&bookmark.title)).parent(parent);
        let links = [("Prev", previous), ("Next", next), ("First", children.first), ("Last", last_child)];
        for (name, link) in links.into_iter().filter_map(|(name, link)| Some((name, link?))) {
            item.pair(Name(name.as_bytes()), link);
        }
        if children.count > 0 {
            // A negative count shows the entry closed.
            item.count(-children.count);
        }
        let mut place = item.insert(Name(b"Dest")).array();
        place.item(page).item(Name(b"XYZ")).item(Null).item(bookmark.top.points()).item(Null);
        Some(id)
    }
}

#[derive(Default)]
pub(super) struct Outline {
    root: Option<Ref>,
    entries: Siblings,
}

impl Outline {
    pub fn add(&mut self, bookmark: Bookmark, page: Ref, ids: &mut ObjectIds, objects: &mut PdfObjects) {
        let root = *self.root.get_or_insert_with(|| ids.next());
        match &mut self.entries.last {
            Some(group) if bookmark.is_in_group => group.children.add((bookmark, page), group.id, ids, objects),
            _ => self.entries.add((bookmark, page), root, ids, objects),
        }
    }

    /// Gives the root, if there are any bookmarks.
    pub fn finish(&mut self, objects: &mut PdfObjects) -> Option<Ref> {
        let root = self.root?;
        let first = self.entries.first?;
        let last = self.entries.write_last(None, objects)?;
        objects.start(root).outline(root).first(first).last(last).count(self.entries.count);
        Some(root)
    }
}
