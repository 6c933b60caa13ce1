//! The file names of a divided output.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use greenbar_page::file_name_part;

use crate::failure::Failure;

/// What stands for a page's number in a path.
pub const PAGE: &str = "{page}";

/// A path with `{FIELD}`, `{page}` or both in it.
pub struct PathPattern {
    /// The text around each `{FIELD}`.
    pieces: Vec<String>,
    /// The field that the output is divided by.
    pub field: Option<String>,
}

impl PathPattern {
    /// `None` if the output is not divided.
    pub fn new(path: Option<&Path>, field: Option<&str>) -> Result<Option<PathPattern>, Failure> {
        let text = path.and_then(Path::to_str).unwrap_or_default();
        let Some(field) = field else {
            let mut named = text.split('{').skip(1).filter_map(|rest| Some(rest.split_once('}')?.0));
            let is_field = |name: &&str| *name != "page" && !name.is_empty() && !name.contains(['-', ' ', '/', '.']);
            if let Some(name) = named.find(is_field) {
                return Err(Failure::Usage(format!("{{{name}}} in the path needs --split-by {name}")));
            }
            return Ok(text.contains(PAGE).then(|| PathPattern { pieces: vec![text.to_owned()], field: None }));
        };
        // The field's own name in any letter case, or the word FIELD itself.
        let mut text = text.replace("{FIELD}", "\0");
        let own = format!("{{{field}}}").to_ascii_uppercase();
        while let Some(start) = text.to_ascii_uppercase().find(&own) {
            text.replace_range(start..start + own.len(), "\0");
        }
        if !text.contains('\0') {
            return Err(Failure::Usage(format!(
                "--split-by {field} needs -o with {{{field}}} in its path, as in -o 'out/{{{field}}}.pdf'"
            )));
        }
        Ok(Some(PathPattern { pieces: text.split('\0').map(str::to_owned).collect(), field: Some(field.to_owned()) }))
    }

    /// Whether each page gets a file of its own.
    pub fn by_page(&self) -> bool {
        self.pieces.iter().any(|piece| piece.contains(PAGE))
    }

    /// The path for a name from [`FileNames`] and a page.
    pub fn path(&self, name: &str, page: u64) -> PathBuf {
        let pieces: Vec<String> = self.pieces.iter().map(|piece| piece.replace(PAGE, &page.to_string())).collect();
        pieces.join(name).into()
    }
}

/// Gives each value a safe name that no other has, even where letter case does not count.
#[derive(Default)]
pub struct FileNames {
    /// How often each name, in lower case, has been asked for.
    taken: HashMap<String, u32>,
}

impl FileNames {
    pub fn add(&mut self, value: &str) -> String {
        let name = file_name_part(value);
        let count = self.taken.entry(name.to_lowercase()).and_modify(|count| *count += 1).or_insert(1);
        // No value gives a name with a tilde.
        if *count == 1 { name } else { format!("{name}~{count}") }
    }
}
