//! Images and forms as objects, each stored once however many pages use it.
//!
//! A picture's objects are prepared once for all documents. Each document writes them straight from the cache, and
//! fills in its own object numbers.

mod form;
mod image;
mod objects;

use std::io::Write;
use std::sync::Arc;

use greenbar_page::{Digest, Resource};
use pdf_writer::Ref;
use rustc_hash::FxHashMap;

use self::objects::PictureObjects;
use super::file::{ObjectIds, PdfFile};
use crate::Error;
use crate::memory::DocumentMemory;
use crate::picture::cache::Shared;
use crate::picture::{Measures, PictureError, PictureFile};

/// Dots an inch of a form that must become an image.
pub(super) const FORM_RESOLUTION: u16 = 300;

/// A picture in the file.
#[derive(Clone, Copy)]
pub(super) struct EmbeddedPicture {
    pub id: Ref,
    /// Its width and height in its own coordinates.
    pub extent: [f64; 2],
}

/// A picture whose objects have their numbers, and wait for the end of the side.
struct UnwrittenPicture {
    file: Arc<Resource>,
    objects: Shared<PictureObjects>,
    first_id: Ref,
}

pub(super) struct EmbeddedPictures {
    is_archival: bool,
    stored: FxHashMap<Digest, EmbeddedPicture>,
    unwritten: Vec<UnwrittenPicture>,
}

impl EmbeddedPictures {
    pub fn new(is_archival: bool) -> EmbeddedPictures {
        EmbeddedPictures { is_archival, stored: FxHashMap::default(), unwritten: Vec::new() }
    }

    pub fn store(
        &mut self,
        file: PictureFile,
        ids: &mut ObjectIds,
        memory: &DocumentMemory,
    ) -> Result<EmbeddedPicture, PictureError> {
        if let Some(stored) = self.stored.get(&file.resource.digest()) {
            return Ok(*stored);
        }
        let copy = match file.measures {
            // Another's PDF may use what PDF/A forbids, such as transparency or a font that it does not hold.
            Measures::Form(survey) if !self.is_archival => {
                form::copy(file.resource, survey, memory)?.map(|objects| (objects, survey.extent.map(f64::from)))
            }
            _ => None,
        };
        let (objects, extent) = match copy {
            Some(copy) => copy,
            None => (image::objects(file, self.is_archival, memory)?, [1.0; 2]),
        };
        let first_id = ids.reserve(objects.count);
        let stored = EmbeddedPicture { id: Ref::new(first_id.get() + objects.root), extent };
        self.stored.insert(file.resource.digest(), stored);
        self.unwritten.push(UnwrittenPicture { file: Arc::clone(file.resource), objects, first_id });
        Ok(stored)
    }

    pub fn has_unwritten(&self) -> bool {
        !self.unwritten.is_empty()
    }

    /// Writes the pictures that have been stored since the last call.
    pub fn write(&mut self, pdf: &mut PdfFile, out: &mut dyn Write) -> Result<(), Error> {
        self.unwritten
            .drain(..)
            .try_for_each(|picture| picture.objects.write(&picture.file, picture.first_id, pdf, out))
    }
}
