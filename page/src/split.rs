//! Dividing a file into a part for each value of a field.

use std::collections::HashSet;

use crate::{FieldId, Page};

/// Why a file cannot be divided.
#[derive(Debug, thiserror::Error)]
pub enum SplitError {
    /// The printer file has no such field.
    #[error("cannot split by {0}: no field of that name is printed or kept; name a printed field, or keep this one")]
    UnknownField(String),
    /// The file starts with pages that belong to no value.
    #[error("cannot split by {0}: it has no value on page {1} or any page before; print or keep it on the first page")]
    NoValue(String, u64),
}

/// Gives each page to the value of a field, such as the customer number.
///
/// A page with no value goes with the one before. Where several values share a page, each gets a copy with its own
/// writes and the page's heading only, so that no customer sees another's lines.
#[derive(Clone, Debug)]
pub struct Splitter {
    name: String,
    fields: Vec<FieldId>,
    current: Option<String>,
    /// Formats that have followed a value on its page. At the top of a page they continue that value: they are no heading.
    body_formats: HashSet<String>,
}

impl Splitter {
    /// Divides by the field with this name or alias.
    pub fn new(field: &str) -> Splitter {
        Splitter { name: field.to_uppercase(), fields: Vec::new(), current: None, body_formats: HashSet::new() }
    }

    /// The parts of the next page, each with its value.
    pub fn divide(&mut self, page: Page) -> Result<Vec<(String, Page)>, SplitError> {
        if self.fields.is_empty() {
            self.fields = page.catalog.named(&self.name);
        }
        if self.fields.is_empty() {
            return Err(SplitError::UnknownField(self.name.clone()));
        }
        let starts = self.starts(&page);
        if let Some((_, last)) = starts.last() {
            self.current = Some(last.clone());
        }
        let mut seen = HashSet::new();
        let values: Vec<&String> = starts.iter().map(|(_, value)| value).filter(|value| seen.insert(*value)).collect();
        if values.len() > 1 {
            return Ok(values.into_iter().map(|value| (value.clone(), share(&page, &starts, value))).collect());
        }
        let value = self.current.clone().ok_or_else(|| SplitError::NoValue(self.name.clone(), page.number))?;
        Ok(vec![(value, page)])
    }

    /// The writes at which a value starts on this page, in order.
    fn starts(&mut self, page: &Page) -> Vec<(u64, String)> {
        let origins = || page.runs.iter().filter_map(|run| run.origin);
        let format_of = |field: FieldId| page.catalog.get(field).map_or("", |field| field.format.as_str());
        let mut starts: Vec<(u64, String)> = Vec::new();
        for origin in origins().filter(|origin| self.fields.contains(&origin.field)) {
            let value = page.str(origin.value).trim();
            // A blank value is a key that was left out to avoid repeating it.
            if !value.is_empty() && starts.last().is_none_or(|(_, last)| last != value) {
                starts.push((origin.write, value.to_owned()));
            }
        }
        let Some(&(first, _)) = starts.first() else { return starts };
        let carried = origins()
            .find(|origin| origin.write < first && self.body_formats.contains(format_of(origin.field)))
            .zip(self.current.clone());
        for origin in origins().filter(|origin| origin.write >= first) {
            if !self.body_formats.contains(format_of(origin.field)) {
                self.body_formats.insert(format_of(origin.field).to_owned());
            }
        }
        if let Some((origin, value)) = carried {
            starts.insert(0, (origin.write, value));
        }
        starts
    }
}

/// A copy of a page with only its heading and the writes of one value.
fn share(page: &Page, starts: &[(u64, String)], value: &str) -> Page {
    let belongs = |write: u64| match starts.partition_point(|(start, _)| *start <= write) {
        0 => true,
        after => starts[after - 1].1 == value,
    };
    let mut part = page.clone();
    part.runs.retain(|run| run.origin.is_none_or(|origin| belongs(origin.write)));
    part.graphics.retain(|graphic| belongs(graphic.write));
    // Index tags name no write, so they could name another customer.
    part.marks.clear();
    part
}

/// A value as a piece of a file name that is safe on every system: no separator, leading dot or device name.
///
/// Different values can give the same piece, so callers must still keep names apart.
pub fn file_name_part(value: &str) -> String {
    const LONGEST: usize = 60;
    let is_safe = |character: char| character.is_alphanumeric() || matches!(character, '-' | '_' | '.' | '@' | '+');
    let safe: String = value.trim().chars().take(LONGEST).map(|c| if is_safe(c) { c } else { '_' }).collect();
    let mut part = safe.trim_end_matches('.').replace("..", "__");
    let stem = part.split('.').next().unwrap_or_default().to_ascii_uppercase();
    let is_port = |prefix: &str| stem.strip_prefix(prefix).is_some_and(|n| n.len() == 1 && n.parse::<u8>().is_ok());
    let is_device = ["CON", "PRN", "AUX", "NUL"].contains(&stem.as_str()) || is_port("COM") || is_port("LPT");
    if stem.is_empty() || is_device || part.starts_with('-') {
        part.insert(0, '_');
    }
    part
}
