//! Libraries: the stored printer files, and the resources that they refer to.

mod compiled;
mod conversion;
mod draft;
mod printer_file;
mod resource;
mod resource_cache;
mod search_list;

use std::str::FromStr;

pub(crate) use self::compiled::{Compiled, CompiledFileCache, CompilerInputs};
pub use self::draft::{CompiledDraft, Draft};
pub(crate) use self::printer_file::is_printer_file_damaged;
pub use self::printer_file::{PrinterFileDetails, PrinterFileReference, PrinterFiles};
pub use self::resource::{ResourceDetails, Resources};
pub(crate) use self::resource_cache::ResourceContentCache;
pub(crate) use self::search_list::SearchList;
use crate::limits::LIBRARIES;
use crate::sql_value::{SqlType, SqlValue};
use crate::store::json;
use crate::stored::StoredUsers;
use crate::{Error, Name, Result};

/// The library of whatever is stored without one. It ends every library list.
pub const DEFAULT_LIBRARY: &str = "QGPL";

/// Who may use a printer file or a resource, besides administrators.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Users {
    /// Whoever could use the one that it replaces, or everyone if it is new. So replacing a restricted picture, such as
    /// a signature, does not open it to everyone.
    #[default]
    AsBefore,
    /// Everyone.
    All,
    /// These users.
    Only(Vec<Name>),
}

impl Users {
    /// The value of a `users` column, which is null if the old one is to stay.
    fn column(&self) -> SqlValue {
        match self {
            Self::AsBefore => SqlValue::Null(SqlType::Text),
            Self::All => json(&StoredUsers(None)),
            Self::Only(users) => json(&StoredUsers::from(Some(users.clone()))),
        }
    }
}

/// Reads `*ALL`, or names with commas or blanks between them.
impl FromStr for Users {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        if text.trim().eq_ignore_ascii_case("*ALL") { Ok(Self::All) } else { Name::list(text).map(Self::Only) }
    }
}

/// The libraries in the order in which they are searched, each once, with the default one at the end if not before.
pub(crate) fn library_list<'a>(libraries: impl IntoIterator<Item = &'a Name>) -> Result<Vec<Name>> {
    let mut list: Vec<Name> = Vec::new();
    for library in libraries.into_iter().cloned().chain([Name::lossy(DEFAULT_LIBRARY)]) {
        if !list.contains(&library) {
            list.push(library);
        }
        if list.len() > LIBRARIES {
            return Err(Error::Limit(format!("the library list has more than the limit of {LIBRARIES} libraries")));
        }
    }
    Ok(list)
}
