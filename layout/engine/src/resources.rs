//! Finding the images, forms and fonts that a run uses, each once.

use std::collections::HashMap;
use std::sync::Arc;

use greenbar_dds::{Library, ObjectKind, ObjectName};
use greenbar_input::{Error, Warnings, quoted};
use greenbar_message::Code;
use greenbar_page::{Page, Resource, ResourceId, ResourceKind};

use crate::limits::RESOURCE_BYTES;

/// The bytes that each cached name is counted as, so that names which find no file cannot fill memory either.
const ENTRY_BYTES: usize = 64 << 10;

/// The outcome of looking for a file.
#[derive(Clone)]
pub(crate) enum ResourceLookup {
    File(Arc<Resource>),
    Nothing,
    /// A file has that name but cannot be used, for this reason.
    Unusable(String),
}

/// The library, and what has been found in it.
pub(crate) struct ResourceCache<'a> {
    library: &'a dyn Library,
    /// FIDELITY(*ABSOLUTE): nothing is substituted or left out.
    strict: bool,
    found: HashMap<(ObjectKind, ObjectName), ResourceLookup>,
    bytes: usize,
}

impl<'a> ResourceCache<'a> {
    pub fn new(library: &'a dyn Library, strict: bool) -> ResourceCache<'a> {
        ResourceCache { library, strict, found: HashMap::new(), bytes: 0 }
    }

    /// The image or form that a keyword names. A missing one is a warning.
    pub fn picture(
        &mut self,
        keyword: &str,
        name: &ObjectName,
        warnings: &mut Warnings,
    ) -> Result<Option<Arc<Resource>>, Error> {
        let fault = match self.find(name, ObjectKind::Picture)? {
            ResourceLookup::File(picture) => return Ok(Some(picture)),
            ResourceLookup::Nothing => "was not found as a PNG, JPEG, TIFF or PDF file".to_owned(),
            ResourceLookup::Unusable(fault) => fault,
        };
        self.report_shortfall(format!("{keyword} {} {fault}", quoted(&name.to_string())), "it is left out", warnings)?;
        Ok(None)
    }

    /// Warns that something cannot print as asked, and of what happens instead. Under FIDELITY(*ABSOLUTE) it refuses.
    pub fn report_shortfall(&self, fault: String, outcome: &str, warnings: &mut Warnings) -> Result<(), Error> {
        if self.strict {
            return Err(Error::refused(
                Code::Missing,
                format!("{fault}, and FIDELITY(*ABSOLUTE) allows no substitute"),
            ));
        }
        warnings.warn(Code::Missing, format!("{fault}, so {outcome}"));
        Ok(())
    }

    /// Looks for a file in the cache, and then in the library.
    pub fn find(&mut self, name: &ObjectName, kind: ObjectKind) -> Result<ResourceLookup, Error> {
        let key = (kind, name.clone());
        if let Some(found) = self.found.get(&key) {
            return Ok(found.clone());
        }
        let object = self.library.find(name, kind);
        let object = object.map_err(|error| {
            Error::refused(Code::Missing, format!("cannot read {}: {error}", quoted(&name.to_string())))
        })?;
        let bytes = ENTRY_BYTES + object.as_ref().map_or(0, |object| object.bytes.len());
        // A full cache is emptied, which is safe because each page holds on to the files that it uses.
        if self.bytes + bytes > RESOURCE_BYTES {
            self.found.clear();
            self.bytes = 0;
        }
        self.bytes += bytes;
        let found = object.map_or(ResourceLookup::Nothing, |object| {
            usable(Resource::new(&object.file_name, object.bytes.to_vec()), kind).map_or_else(
                |fault| ResourceLookup::Unusable(format!("is the file {}, which {fault}", quoted(&object.file_name))),
                |resource| ResourceLookup::File(Arc::new(resource)),
            )
        });
        self.found.insert(key, found.clone());
        Ok(found)
    }
}

fn usable(resource: Option<Resource>, kind: ObjectKind) -> Result<Resource, String> {
    let wants_font = kind == ObjectKind::Font;
    match resource.filter(|resource| (resource.kind() == ResourceKind::Font) == wants_font) {
        Some(font) if wants_font => {
            greenbar_fonts::check(&font).map(|()| font).map_err(|error| format!("cannot be used ({error})"))
        }
        Some(picture) => Ok(picture),
        None if wants_font => Err("is not a TrueType or OpenType font".to_owned()),
        None => Err("is not a PNG, JPEG, TIFF or PDF".to_owned()),
    }
}

/// Makes a file one of a page's resources.
pub(crate) fn attach(page: &mut Page, resource: &Arc<Resource>) -> Result<ResourceId, Error> {
    let id = page.add_resource(resource);
    if page.resources.iter().map(|resource| resource.bytes().len()).sum::<usize>() > RESOURCE_BYTES {
        let number = page.number;
        let limit = RESOURCE_BYTES >> 20;
        return Err(Error::limit(format!("page {number} is past the limit of {limit} MiB of images and fonts")));
    }
    Ok(id)
}
