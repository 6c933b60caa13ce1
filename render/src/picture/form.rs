//! The first page of a PDF, used as a form.

use std::sync::Arc;

use greenbar_page::{Length, Resource, Size};
use hayro::hayro_syntax::page::Page;
use hayro::hayro_syntax::{LoadPdfError, Pdf};
use hayro::vello_cpu::peniko::ImageAlphaType;
use hayro::{PixmapSettings, RenderCache};
use image::RgbaImage;

use super::{form_limits, guarded};
use crate::limits::DRAWN_PIXELS;

/// Opens a form and hands it to `read`.
pub(crate) fn open<T>(
    file: &Arc<Resource>,
    read: impl for<'a> FnOnce(&'a Pdf, &'a Page<'a>) -> Result<T, String>,
) -> Result<T, String> {
    guarded(|| {
        let pdf = Pdf::new(file.bytes().to_vec()).map_err(|error| match error {
            LoadPdfError::Decryption(_) => "it is protected by a password; save it without one",
            _ => "it is not a whole PDF; copy the file again, in binary mode",
        })?;
        read(&pdf, pdf.pages().first().ok_or("it has no pages")?)
    })
}

pub(crate) fn size(file: &Arc<Resource>) -> Result<Size, String> {
    open(file, |_, page| {
        let (width, height) = page.render_dimensions();
        Ok(Size { width: Length::from_points(width.into()), height: Length::from_points(height.into()) })
    })
}

/// Draws a form on a clear ground, with as many pixels across and down as `wanted` and the limit allow.
pub(crate) fn pixels(file: &Arc<Resource>, wanted: [f64; 2]) -> Result<RgbaImage, String> {
    let wanted = wanted.map(|pixels| pixels.clamp(1.0, 16_000.0));
    let shrink = (DRAWN_PIXELS as f64 / (wanted[0] * wanted[1])).sqrt().min(1.0);
    // The library rounds the size down, so a little is added to keep it from losing a pixel.
    let [across, down] = wanted.map(|pixels| (pixels * shrink).round().max(1.0) as f32 + 0.01);
    open(file, |pdf, page| {
        form_limits::check_drawing(pdf, page)?;
        let (width, height) = page.render_dimensions();
        let scale = PixmapSettings { x_scale: across / width, y_scale: down / height, ..Default::default() };
        let drawn = hayro::render(page, &RenderCache::new(), &Default::default(), &Default::default(), &scale);
        RgbaImage::from_raw(drawn.width().into(), drawn.height().into(), drawn.take_rgba8(ImageAlphaType::Alpha))
            .filter(|image| image.width() > 0 && image.height() > 0)
            .ok_or_else(|| "its page has no size".into())
    })
}
