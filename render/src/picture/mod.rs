//! Images and PDF forms: their own size, their place on a page, and their pixels.
//!
//! Whatever is made from a picture's file is made once, in [`cache`], which also asks for the memory.

pub(crate) mod cache;
mod error;
pub(crate) mod form;
pub(crate) mod image;
pub(crate) mod jpeg;
mod pixels;
mod placement;
pub(crate) mod samples;
pub(crate) mod shrink;

use std::sync::Arc;

use ::image::metadata::Orientation;
use greenbar_page::{Resource, ResourceKind, Size};

use self::cache::{Prepared, Purpose, Shared};
pub(crate) use self::error::{PictureError, buffer_for, run_step};
use self::form::FormSurvey;
use self::image::ImageHeader;
use self::jpeg::WholeJpeg;
pub(crate) use self::pixels::{Pixel, PixelRows, PixelSource};
pub(crate) use self::placement::{PicturePlacement, overlap};
use crate::memory::DocumentMemory;

/// What can be known of a picture without decoding or drawing it.
#[derive(Clone)]
pub(crate) enum Measures {
    Image(ImageHeader),
    Form(FormSurvey),
}

impl Prepared for Measures {
    fn bytes(&self) -> usize {
        size_of::<Measures>()
    }
}

impl Measures {
    pub fn of(file: &Arc<Resource>, memory: &DocumentMemory) -> Result<Measures, PictureError> {
        let length = file.bytes().len() as u64;
        let peak = match file.kind() {
            // A TIFF of some kinds is relabelled in a copy.
            ResourceKind::Tiff => length + length / 8,
            // A reader may copy the file, and its metadata once more.
            _ => 2 * length,
        };
        let measures: Shared<Measures> = cache::prepare(file, Purpose::Measures, memory, peak, || match file.kind() {
            ResourceKind::Pdf => FormSurvey::of(file).map(Measures::Form),
            _ => ImageHeader::of(file).map(Measures::Image),
        })?;
        Ok(Measures::clone(&measures))
    }

    /// The size at which the picture prints when none is given.
    pub fn own_size(&self) -> Size {
        match self {
            Measures::Image(header) => header.own_size,
            Measures::Form(survey) => survey.own_size(),
        }
    }
}

/// A picture's file, which has been measured.
#[derive(Clone, Copy)]
pub(crate) struct PictureFile<'a> {
    pub resource: &'a Arc<Resource>,
    pub measures: &'a Measures,
}

impl<'a> PictureFile<'a> {
    /// How the stored pixels must be turned, as the camera or scanner recorded. They are never turned in memory: the
    /// matrix that places them does it.
    pub fn orientation(self) -> Orientation {
        match self.measures {
            Measures::Image(header) => header.orientation,
            Measures::Form(_) => Orientation::NoTransforms,
        }
    }

    /// The file as a JPEG that other programs can be given without its being decoded here.
    pub fn whole_jpeg(self) -> Option<&'a WholeJpeg> {
        match self.measures {
            Measures::Image(header) => header.jpeg.as_ref().filter(|jpeg| jpeg.is_regular),
            Measures::Form(_) => None,
        }
    }
}
