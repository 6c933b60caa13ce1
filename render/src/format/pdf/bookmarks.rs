//! Which bookmarks a document has: page groups, with index tags and the values of one field under them.

use greenbar_message::Code;
use greenbar_page::{FieldId, Length, Mark, Point};

use crate::Error;
use crate::draw::{PlacedPage, Side};

/// Readers show no more of a title than this many characters.
const LONGEST_TITLE: usize = 512;

/// What a bookmark says and where on its side it leads.
pub(super) struct Bookmark {
    pub title: String,
    /// The distance from the foot of the side to the top of the view.
    pub top: Length,
    /// It is nested under the bookmark of the open page group.
    pub is_in_group: bool,
}

#[derive(Default)]
pub(super) struct Bookmarks {
    /// The field whose values are bookmarked, the catalog's fields of that name, and the last value.
    field: Option<String>,
    fields: Vec<FieldId>,
    last_value: String,
    /// A page group has started and not ended.
    in_group: bool,
}

impl Bookmarks {
    pub fn new(field: Option<String>) -> Bookmarks {
        Bookmarks { field, ..Bookmarks::default() }
    }

    /// The bookmarks of the next side.
    pub fn of(&mut self, side: &Side) -> Result<Vec<Bookmark>, Error> {
        let mut found = Vec::new();
        for PlacedPage { page, transform, .. } in &side.pages {
            let mut add = |title: &str, y: Length, is_in_group| {
                let top = side.size.height - transform.point(Point { x: Length::ZERO, y: y.max(Length::ZERO) }).y;
                let title = title.trim().chars().filter(|c| !c.is_control()).take(LONGEST_TITLE).collect();
                found.push(Bookmark { title, top, is_in_group });
            };
            let mut group_ends = false;
            for mark in &page.marks {
                match mark {
                    Mark::GroupStart(name) => {
                        add(name, Length::ZERO, false);
                        self.in_group = true;
                        group_ends = false;
                    }
                    Mark::GroupEnd => group_ends = true,
                    Mark::Tag { name, value, .. } => {
                        add(&format!("{}: {}", name.trim(), value.trim()), Length::ZERO, self.in_group);
                    }
                    Mark::Comment(_) | Mark::PrinterData(_) => {}
                }
            }
            if let Some(name) = &self.field {
                if self.fields.is_empty() {
                    self.fields = page.catalog.named(name.trim());
                }
                if self.fields.is_empty() && !page.is_empty() {
                    return Err(Error::unsuitable(
                        Code::Missing,
                        format!(
                            "cannot bookmark {name}: no field of that name is printed or kept; \
                         name a printed field, or keep this one"
                        ),
                    ));
                }
                for run in &page.runs {
                    let origin = run.origin.filter(|origin| self.fields.contains(&origin.field));
                    let value = origin.map_or("", |origin| page.str(origin.value).trim());
                    if !value.is_empty() && value != self.last_value {
                        value.clone_into(&mut self.last_value);
                        add(value, run.at.y - page.style(run).font.height * 2, self.in_group);
                    }
                }
            }
            self.in_group &= !group_ends;
        }
        Ok(found)
    }
}
