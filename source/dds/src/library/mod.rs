//! How the compiler and the engine find the objects that DDS refers to.

mod folders;

use std::sync::Arc;
use std::{fmt, io};

use serde::{Deserialize, Serialize};

pub use folders::Folders;

/// A place where referenced objects are kept.
pub trait Library {
    /// The object of this name and kind, if there is one. [`ObjectKind::choose`] has the rules for file names.
    ///
    /// # Errors
    /// The object is there but cannot be read, or is past a limit.
    fn find(&self, name: &ObjectName, kind: ObjectKind) -> io::Result<Option<LibraryObject>>;

    /// The hint for an object that is missing: what to do with `file` for it to be found here.
    fn advice(&self, file: &str) -> String {
        format!("supply {file} with the source")
    }
}

/// The name of an object, as DDS or CL gives it.
#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct ObjectName {
    /// Its library, in upper case; none for `*LIBL` and `*CURLIB`.
    pub library: Option<String>,
    /// Its name.
    pub name: String,
}

impl ObjectName {
    /// A name in a library, where a blank or a special value means the library list.
    pub fn new(library: Option<&str>, name: &str) -> Self {
        let library = library.map(str::trim).filter(|library| !library.is_empty() && !library.starts_with('*'));
        Self { library: library.map(str::to_ascii_uppercase), name: name.trim().to_owned() }
    }

    /// Reads `NAME`, `LIBRARY/NAME`, or System/38's `NAME.LIBRARY`.
    pub(crate) fn parse(text: &str) -> Self {
        let text = text.replace('"', "");
        match (text.split_once('/'), text.rsplit_once('.')) {
            (Some((library, name)), _) | (None, Some((name, library))) => Self::new(Some(library), name),
            (None, None) => Self::new(None, &text),
        }
    }
}

impl fmt::Display for ObjectName {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.library {
            Some(library) => write!(formatter, "{library}/{}", self.name),
            None => formatter.write_str(&self.name),
        }
    }
}

/// What a referenced object is for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum ObjectKind {
    /// The DDS of a physical or logical file.
    Database,
    /// A message file.
    Messages,
    /// An edit description.
    EditDescription,
    /// An overlay, a page segment or an AFPRSC file.
    Picture,
    /// A TrueType or OpenType font.
    Font,
}

impl ObjectKind {
    /// The extensions that its files may have, the preferred first.
    pub fn extensions(self) -> &'static [&'static str] {
        match self {
            Self::Database => &["pf", "lf", "pf38", "lf38", "dds", "mbr", "txt"],
            Self::Messages => &["msgd", "msgf"],
            Self::EditDescription => &["edtd"],
            Self::Picture => &["png", "jpg", "jpeg", "tif", "tiff", "pdf"],
            Self::Font => &["ttf", "otf", "ttc"],
        }
    }

    /// The candidate whose file name best suits an object's name: in any letter case, with one of this kind's
    /// extensions, and failing that with a `-Description` suffix. A font's name may differ in blanks and hyphens.
    pub fn choose<T>(
        self,
        name: &str,
        candidates: impl IntoIterator<Item = T>,
        file_name: impl Fn(&T) -> &str,
    ) -> Option<T> {
        let name = self.comparable(name);
        let ranked = candidates.into_iter().filter_map(|item| Some((self.rank(&name, file_name(&item))?, item)));
        let best = ranked.min_by(|(a, first), (b, second)| (a, file_name(first)).cmp(&(b, file_name(second))));
        best.map(|(_, item)| item)
    }

    /// How well a file name suits a comparable name; lower is better.
    fn rank(self, name: &str, file_name: &str) -> Option<(u8, usize)> {
        let file_name = file_name.to_lowercase();
        if self != Self::Font && !file_name.starts_with(name) {
            return None;
        }
        let (stem, extension) = file_name.rsplit_once('.')?;
        let extension = self.extensions().iter().position(|known| *known == extension)?;
        let (bare, description) = stem.split_once('-').unwrap_or((stem, ""));
        // From best to worst: the whole file name, its stem, and the stem before a hyphen. Among the faces of a font,
        // the regular one wins.
        let fit = if self.comparable(&file_name) == name {
            0
        } else if self.comparable(stem) == name {
            1
        } else if self.comparable(bare) == name {
            if description == "regular" { 2 } else { 3 }
        } else {
            return None;
        };
        Some((fit, extension))
    }

    /// A name in the form in which names are compared.
    fn comparable(self, name: &str) -> String {
        let name = name.to_lowercase();
        if self == Self::Font { name.replace([' ', '-', '_'], "") } else { name }
    }
}

/// A referenced object's file.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct LibraryObject {
    /// The library in which it was found, if it has one.
    pub library: Option<String>,
    /// Its file name, with the extension and no folder.
    pub file_name: String,
    /// Its content.
    pub bytes: Arc<[u8]>,
}

/// Objects in memory. A qualified name is sought in its own library first, and then among all.
impl Library for Vec<LibraryObject> {
    fn find(&self, name: &ObjectName, kind: ObjectKind) -> io::Result<Option<LibraryObject>> {
        let own = self.iter().filter(|object| object.library == name.library);
        let found = kind.choose(&name.name, own, |object| &object.file_name);
        Ok(found.or_else(|| kind.choose(&name.name, self, |object| &object.file_name)).cloned())
    }
}

/// An object that a compilation read.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Reference {
    /// The name by which it was sought.
    pub name: ObjectName,
    /// What it was sought as.
    pub kind: ObjectKind,
    /// What was found.
    pub object: LibraryObject,
}

/// The objects that one compilation read, with which another gives the same result.
impl Library for Vec<Reference> {
    fn find(&self, name: &ObjectName, kind: ObjectKind) -> io::Result<Option<LibraryObject>> {
        let found = self.iter().find(|reference| reference.kind == kind && reference.name == *name);
        Ok(found.map(|reference| reference.object.clone()))
    }
}
