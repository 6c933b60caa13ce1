//! Dividing a file into a part for each value of a field.

use std::collections::HashSet;

use crate::limits::SHARED_PAGE_BYTES;
use crate::{FieldId, FieldInfo, Figure, Origin, Page};

/// Why a file cannot be divided.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SplitError {
    /// The printer file has no such field.
    #[error("cannot split by {0}: no field of that name is printed or kept; name a printed field, or keep this one")]
    UnknownField(String),
    /// The file starts with pages that belong to no value.
    #[error("cannot split by {0}: it has no value on page {1} or any page before; print or keep it on the first page")]
    NoValue(String, u64),
    /// A page has the field, but no value in it.
    #[error("cannot split by {0}: it is blank on page {1}, which would go to the value before; give it a value")]
    Blank(String, u64),
    /// A write on a shared page could belong to either of two values.
    #[error(
        "cannot split by {0}: several values share page {1}, and record format {2} could belong to the value before \
         it or after it; give {0} in that format's records too, or start a page for each value"
    )]
    Unclear(String, u64, String),
    /// A page is too full to be copied for each of its values.
    #[error(
        "cannot split by {0}: a copy of page {1} for each of its {2} values would pass the limit of {limit} MiB; \
         put fewer values on a page",
        limit = SHARED_PAGE_BYTES >> 20
    )]
    Crowded(String, u64, usize),
}

/// Gives each page to the value of a field, such as the customer number.
///
/// A page with no value goes with the one before. Where several values share a page, each gets a copy with its own
/// writes and the page's heading only, so that no customer sees another's lines.
#[derive(Clone, Debug, Default)]
pub struct Splitter {
    name: String,
    fields: Vec<FieldId>,
    current: Option<String>,
    /// Record formats that have followed a value on its page. At the top of a later page they continue that value, and
    /// are not part of the heading.
    body_formats: HashSet<String>,
    /// Formats with data that came before the file's first value.
    leading_formats: HashSet<String>,
    /// A blank has followed a value on its page, so the sender leaves out a value to avoid repeating it.
    omits_repeats: bool,
}

impl Splitter {
    /// Divides by the field with this name or alias.
    pub fn new(field: &str) -> Splitter {
        Splitter { name: field.to_uppercase(), ..Splitter::default() }
    }

    /// The parts of the next page, each with its value.
    pub fn divide(&mut self, page: Page) -> Result<Vec<(String, Page)>, SplitError> {
        if self.fields.is_empty() {
            self.fields = page.catalog.named(&self.name);
        }
        if self.fields.is_empty() {
            return Err(SplitError::UnknownField(self.name.clone()));
        }
        let starts = self.starts(&page)?;
        if let Some((_, last)) = starts.last() {
            self.current = Some(last.clone());
        }
        let mut seen = HashSet::new();
        let values: Vec<&String> = starts.iter().map(|(_, value)| value).filter(|value| seen.insert(*value)).collect();
        if values.len() > 1 {
            self.check_shared(&page, starts[0].0)?;
            if values.len().saturating_mul(copy_bytes(&page)) > SHARED_PAGE_BYTES {
                return Err(SplitError::Crowded(self.name.clone(), page.number, values.len()));
            }
            return Ok(values.into_iter().map(|value| (value.clone(), share(&page, &starts, value))).collect());
        }
        let value = self.current.clone().ok_or_else(|| SplitError::NoValue(self.name.clone(), page.number))?;
        Ok(vec![(value, page)])
    }

    /// The writes at which a value starts on this page, in order.
    fn starts(&mut self, page: &Page) -> Result<Vec<(u64, String)>, SplitError> {
        let keys = || origins(page).filter(|(origin, _)| self.fields.contains(&origin.field));
        let mut starts: Vec<(u64, String)> = Vec::new();
        for (origin, _) in keys() {
            match page.str(origin.value).trim() {
                "" => self.omits_repeats |= !starts.is_empty(),
                value if starts.last().is_none_or(|(_, last)| last != value) => {
                    starts.push((origin.write, value.into()))
                }
                _ => {}
            }
        }
        let Some(&(first, _)) = starts.first() else {
            let is_blank = keys().next().is_some() && !self.omits_repeats;
            return if is_blank { Err(SplitError::Blank(self.name.clone(), page.number)) } else { Ok(starts) };
        };
        for (origin, field) in origins(page) {
            if origin.write >= first && !self.body_formats.contains(&field.format) {
                self.body_formats.insert(field.format.clone());
            } else if origin.write < first && self.current.is_none() && field.name.is_some() {
                self.leading_formats.insert(field.format.clone());
            }
        }
        // Body lines above the first value of the page continue the value of the page before.
        let carried =
            origins(page).find(|(origin, field)| origin.write < first && self.body_formats.contains(&field.format));
        if let Some(((origin, _), value)) = carried.zip(self.current.clone()) {
            starts.insert(0, (origin.write, value));
        }
        Ok(starts)
    }

    /// Refuses a shared page on which a format that can come before its value stands among the values.
    fn check_shared(&self, page: &Page, first: u64) -> Result<(), SplitError> {
        let keys = origins(page).filter(|(origin, _)| self.fields.contains(&origin.field));
        let keyed: HashSet<u64> = keys.map(|(origin, _)| origin.write).collect();
        let mut unkeyed = origins(page).filter(|(origin, _)| origin.write >= first && !keyed.contains(&origin.write));
        match unkeyed.find(|(_, field)| self.leading_formats.contains(&field.format)) {
            Some((_, field)) => Err(SplitError::Unclear(self.name.clone(), page.number, field.format.clone())),
            None => Ok(()),
        }
    }
}

fn origins(page: &Page) -> impl Iterator<Item = (Origin, &FieldInfo)> {
    page.runs.iter().filter_map(|run| run.origin.zip(page.field(run)))
}

/// About how many bytes a copy of a page takes.
fn copy_bytes(page: &Page) -> usize {
    let fills = page.graphics.iter().map(|graphic| match &graphic.figure {
        Figure::Fill { rects, .. } => size_of_val(&rects[..]),
        _ => 0,
    });
    let lists = [size_of_val(&page.runs[..]), size_of_val(&page.styles[..]), size_of_val(&page.graphics[..])];
    fills.chain(lists).sum::<usize>() + page.text.len()
}

/// A copy of a page with only its heading and the writes of one value.
fn share(page: &Page, starts: &[(u64, String)], value: &str) -> Page {
    let belongs = |write: u64| match starts.partition_point(|(start, _)| *start <= write) {
        // What comes before the first value is the heading, which every part gets.
        0 => true,
        after => starts[after - 1].1 == value,
    };
    // Marks are left out: index tags name no write, so they could name another customer.
    let mut part = Page::new(page.number, page.setup, page.catalog.clone());
    part.text = page.text.clone();
    part.styles = page.styles.clone();
    part.resources = page.resources.clone();
    part.runs.extend(page.runs.iter().filter(|run| run.origin.is_none_or(|origin| belongs(origin.write))));
    part.graphics.extend(page.graphics.iter().filter(|graphic| belongs(graphic.write)).cloned());
    part
}
