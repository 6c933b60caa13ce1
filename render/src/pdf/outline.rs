//! Bookmarks: page groups, with index tags and the values of one field under them.
//!
//! An entry is written as soon as the next is known, so a million of them take no memory.

use greenbar_page::{FieldId, Length, Mark, Point};
use pdf_writer::{Name, Null, Ref, TextStr};

use super::file::{Ids, Objects};
use crate::Error;
use crate::draw::{Placed, Side};

/// Readers show no more of a title than this many characters.
const LONGEST_TITLE: usize = 512;

/// What a bookmark says and where it leads.
struct Target {
    title: String,
    page: Ref,
    /// The distance from the foot of the page to the top of the view.
    top: Length,
}

/// Entries with one parent. All but the last are written.
#[derive(Default)]
struct Siblings {
    first: Option<Ref>,
    last: Option<Box<Entry>>,
    count: i32,
}

struct Entry {
    id: Ref,
    parent: Ref,
    previous: Option<Ref>,
    target: Target,
    children: Siblings,
}

impl Siblings {
    fn add(&mut self, target: Target, parent: Ref, ids: &mut Ids, objects: &mut Objects) {
        let id = ids.next();
        let previous = self.write_last(Some(id), objects);
        self.first.get_or_insert(id);
        self.count += 1;
        self.last = Some(Box::new(Entry { id, parent, previous, target, children: Siblings::default() }));
    }

    fn write_last(&mut self, next: Option<Ref>, objects: &mut Objects) -> Option<Ref> {
        let Entry { id, parent, previous, target, mut children } = *self.last.take()?;
        let last_child = children.write_last(None, objects);
        let title: String = target.title.chars().filter(|c| !c.is_control()).take(LONGEST_TITLE).collect();
        let mut item = objects.start(id).outline_item(id);
        item.title(TextStr(&title)).parent(parent);
        let links = [("Prev", previous), ("Next", next), ("First", children.first), ("Last", last_child)];
        for (name, link) in links.into_iter().filter_map(|(name, link)| Some((name, link?))) {
            item.pair(Name(name.as_bytes()), link);
        }
        if children.count > 0 {
            // A negative count shows the entry closed.
            item.count(-children.count);
        }
        let mut place = item.insert(Name(b"Dest")).array();
        place.item(target.page).item(Name(b"XYZ")).item(Null).item(target.top.points()).item(Null);
        Some(id)
    }
}

#[derive(Default)]
pub(super) struct Outline {
    /// The field whose values are bookmarked, the catalog's fields of that name, and the last value.
    field: Option<String>,
    fields: Vec<FieldId>,
    last_value: String,
    root: Option<Ref>,
    entries: Siblings,
    /// The last entry is a page group that has not ended.
    in_group: bool,
}

impl Outline {
    pub fn new(field: Option<String>) -> Outline {
        Outline { field, ..Outline::default() }
    }

    pub fn add_side(&mut self, side: &Side, page: Ref, ids: &mut Ids, objects: &mut Objects) -> Result<(), Error> {
        for Placed { page: logical, transform, .. } in &side.pages {
            let target = |title: &str, y: Length| {
                let top = side.size.height - transform.point(Point { x: Length::ZERO, y: y.max(Length::ZERO) }).y;
                Target { title: title.trim().into(), page, top }
            };
            let mut group_ends = false;
            for mark in &logical.marks {
                match mark {
                    Mark::GroupStart(name) => {
                        self.in_group = false;
                        self.add(target(name, Length::ZERO), ids, objects);
                        (self.in_group, group_ends) = (true, false);
                    }
                    Mark::GroupEnd => group_ends = true,
                    Mark::Tag { name, value, .. } => {
                        self.add(target(&format!("{}: {}", name.trim(), value.trim()), Length::ZERO), ids, objects);
                    }
                    Mark::Comment(_) | Mark::PrinterData(_) => {}
                }
            }
            if let Some(name) = &self.field {
                if self.fields.is_empty() {
                    self.fields = logical.catalog.named(name.trim());
                }
                if self.fields.is_empty() && !logical.is_empty() {
                    return Err(Error::Unsuitable(format!(
                        "cannot bookmark {name}: no field of that name is printed or kept; name a printed field, or keep this one"
                    )));
                }
                for run in &logical.runs {
                    let origin = run.origin.filter(|origin| self.fields.contains(&origin.field));
                    let value = origin.map_or("", |origin| logical.str(origin.value).trim());
                    if !value.is_empty() && value != self.last_value {
                        value.clone_into(&mut self.last_value);
                        self.add(target(value, run.at.y - logical.style(run).font.height * 2), ids, objects);
                    }
                }
            }
            self.in_group &= !group_ends;
        }
        Ok(())
    }

    fn add(&mut self, target: Target, ids: &mut Ids, objects: &mut Objects) {
        let root = *self.root.get_or_insert_with(|| ids.next());
        match &mut self.entries.last {
            Some(group) if self.in_group => group.children.add(target, group.id, ids, objects),
            _ => self.entries.add(target, root, ids, objects),
        }
    }

    /// Gives the root, if there are any bookmarks.
    pub fn finish(&mut self, objects: &mut Objects) -> Option<Ref> {
        let (root, first, last) = (self.root?, self.entries.first?, self.entries.write_last(None, objects)?);
        objects.start(root).outline(root).first(first).last(last).count(self.entries.count);
        Some(root)
    }
}
