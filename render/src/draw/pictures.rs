//! A document's pictures: measuring each file once, placing it, and saying when it cannot be drawn.

use std::sync::Arc;

use greenbar_message::Code;
use greenbar_page::{Digest, Figure, Graphic, Resource};
use rustc_hash::FxHashMap;

use super::{PlacedPage, Surface, overlay};
use crate::Error;
use crate::memory::DocumentMemory;
use crate::picture::{Measures, PictureError, PictureFile, PicturePlacement};
use crate::renderer::DocumentOutput;

/// A picture to paint. A surface takes whichever placement suits its coordinates.
pub(crate) struct PlacedPicture<'a> {
    pub file: PictureFile<'a>,
    pub on_page: PicturePlacement,
    pub on_side: PicturePlacement,
}

#[derive(Default)]
pub(super) struct DocumentPictures {
    /// The measures of each file met so far, or why it cannot be used.
    files: FxHashMap<Digest, Result<Measures, String>>,
}

impl DocumentPictures {
    /// Measures the files of a page's pictures, and refuses an image that is past a limit.
    pub fn measure(&mut self, placed: &PlacedPage, memory: &DocumentMemory) -> Result<(), Error> {
        // Most pages have no files, and need no search of their graphics.
        if placed.page.resources.is_empty() {
            return Ok(());
        }
        for file in placed.page.graphics.iter().filter_map(|graphic| file_of(placed, graphic)) {
            if self.files.contains_key(&file.digest()) {
                continue;
            }
            let measures = match Measures::of(file, memory) {
                Ok(measures) => Ok(measures),
                Err(PictureError::Unusable(cause)) => Err(cause),
                Err(PictureError::Memory(error)) => return Err(Error::Io(error)),
            };
            if let Ok(Measures::Image(header)) = &measures {
                header.check_limits(file.name())?;
            }
            self.files.insert(file.digest(), measures);
        }
        Ok(())
    }

    /// Places a graphic of a page that has been measured, if it is a picture that can be used and that shows.
    pub fn place<'a>(&'a self, placed: &'a PlacedPage, graphic: &Graphic) -> Option<PlacedPicture<'a>> {
        let Figure::Picture(picture) = &graphic.figure else { return None };
        let resource = placed.page.resource(picture.resource);
        let measures = self.files.get(&resource.digest())?.as_ref().ok()?;
        let file = PictureFile { resource, measures };
        if let Some(on_side) = overlay::on_side(placed, graphic, measures.own_size()) {
            let on_page = on_side.mapped(|rect| placed.transform.inverse_rect(rect));
            return Some(PlacedPicture { file, on_page, on_side });
        }
        let on_page = PicturePlacement::new(picture, measures.own_size())?;
        Some(PlacedPicture { file, on_page, on_side: on_page.mapped(|rect| placed.transform.rect(rect)) })
    }

    /// Paints a graphic of a page that has been measured, if it is a picture.
    pub fn paint(
        &mut self,
        placed: &PlacedPage,
        graphic: &Graphic,
        surface: &mut impl Surface,
        out: &mut DocumentOutput,
    ) -> Result<(), Error> {
        let Some(file) = file_of(placed, graphic) else { return Ok(()) };
        if let Some(picture) = self.place(placed, graphic) {
            match surface.picture(&picture, out.memory) {
                Ok(()) => overlay::warn_if_cut(placed, graphic, &picture, out.warnings),
                // A picture that failed once is not tried again on later pages.
                Err(PictureError::Unusable(cause)) => _ = self.files.insert(file.digest(), Err(cause)),
                Err(PictureError::Memory(error)) => return Err(Error::Io(error)),
            }
        }
        let Some(Err(cause)) = self.files.get(&file.digest()) else { return Ok(()) };
        let name = file.name();
        if out.requires_pictures {
            let page = placed.page.number;
            return Err(Error::unsuitable(Code::LeftOut, format!("{name} cannot be drawn on page {page}: {cause}")));
        }
        out.warnings.once(name, Code::LeftOut, || format!("{name} is left out: {cause}"));
        Ok(())
    }
}

fn file_of<'a>(placed: &'a PlacedPage, graphic: &Graphic) -> Option<&'a Arc<Resource>> {
    match &graphic.figure {
        Figure::Picture(picture) => Some(placed.page.resource(picture.resource)),
        _ => None,
    }
}
