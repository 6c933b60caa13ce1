//! The first page of a PDF, used as a form.

mod marks;
mod survey;

use std::sync::Arc;

use greenbar_page::Resource;
use hayro::hayro_syntax::page::Page;
use hayro::hayro_syntax::{LoadPdfError, Pdf};
use hayro::vello_cpu::peniko::ImageAlphaType;
use hayro::{PixmapSettings, RenderCache};

pub(super) use self::marks::FormMarks;
pub(crate) use self::survey::FormSurvey;
use super::{PictureError, Pixel, PixelRows};
use crate::limits::DRAWN_PIXELS;

/// What to do about a form that is past a limit.
const ADVICE: &str = "save its first page alone, or as an image";

/// Lends a file's bytes to the PDF library, which would otherwise need a copy.
struct FormBytes(Arc<Resource>);

impl AsRef<[u8]> for FormBytes {
    fn as_ref(&self) -> &[u8] {
        self.0.bytes()
    }
}

/// Opens a form and hands it to `read`.
pub(crate) fn open<T>(
    file: &Arc<Resource>,
    read: impl for<'a> FnOnce(&'a Pdf, &'a Page<'a>) -> Result<T, PictureError>,
) -> Result<T, PictureError> {
    let pdf = Pdf::new(Arc::new(FormBytes(Arc::clone(file)))).map_err(|error| match error {
        LoadPdfError::Decryption(_) => "it is protected by a password; save it without one",
        _ => "it is not a whole PDF; copy the file again, in binary mode",
    })?;
    read(&pdf, pdf.pages().first().ok_or("it has no pages")?)
}

/// As many pixels across and down as `wanted` and the limits allow.
pub(super) fn drawn_size(wanted: [f64; 2]) -> [u32; 2] {
    let wanted = wanted.map(|pixels| pixels.clamp(1.0, 16_000.0));
    let shrink = (DRAWN_PIXELS as f64 / (wanted[0] * wanted[1])).sqrt().min(1.0);
    wanted.map(|pixels| (pixels * shrink).round().max(1.0) as u32)
}

/// Draws a form on a clear ground. Its [`FormMarks`] must have been counted, which checks the limits.
pub(super) fn draw(file: &Arc<Resource>, size: [u32; 2]) -> Result<DrawnForm, PictureError> {
    // The library rounds the size down, so a little is added to keep it from losing a pixel.
    let [across, down] = size.map(|pixels| pixels as f32 + 0.01);
    open(file, |_, page| {
        let (width, height) = page.render_dimensions();
        let scale = PixmapSettings { x_scale: across / width, y_scale: down / height, ..Default::default() };
        let drawn = hayro::render(page, &RenderCache::new(), &Default::default(), &Default::default(), &scale);
        if [drawn.width(), drawn.height()].map(u32::from) != size {
            return Err("its page has no size".into());
        }
        Ok(DrawnForm::new(drawn.take_rgba8(ImageAlphaType::Alpha), size[0]))
    })
}

pub(super) struct DrawnForm {
    rgba: Vec<u8>,
    width: usize,
    next_row: usize,
    /// A copy of the current row, so that a reader's changes do not last beyond a rewind.
    row: Vec<Pixel>,
}

impl DrawnForm {
    pub fn new(rgba: Vec<u8>, width: u32) -> DrawnForm {
        DrawnForm { rgba, width: width as usize, next_row: 0, row: Vec::new() }
    }
}

impl PixelRows for DrawnForm {
    fn next_row(&mut self) -> Result<&mut [Pixel], PictureError> {
        self.rgba.as_chunks::<4>().0[self.next_row * self.width..][..self.width].clone_into(&mut self.row);
        self.next_row += 1;
        Ok(&mut self.row)
    }

    fn rewind(&mut self) -> Result<(), PictureError> {
        self.next_row = 0;
        Ok(())
    }
}
