//! Glyphs and pictures as pixels, for PNG and PCL.

use std::sync::Arc;

use greenbar_fonts::{Face, Glyph, PathStep};
use greenbar_page::{Resource, ResourceKind};
use image::imageops;
use tiny_skia::{FilterQuality, IntSize, LineJoin, Path, PathBuilder, Pixmap, PixmapPaint, Stroke, Transform};

use crate::limits::DRAWN_PIXELS;
use crate::picture::{self, PicturePlacement};

/// Outlines are held at this many units an em: the rasteriser takes shapes of less than a unit for empty.
const EM: f32 = 1000.0;

/// A glyph's shape.
pub(crate) struct GlyphOutline {
    /// What to fill: the glyph, and the stroke around it that makes it bold. A blank has neither.
    pub paths: Vec<Path>,
}

impl GlyphOutline {
    pub fn new(face: &Face, glyph: &Glyph) -> GlyphOutline {
        let mut builder = PathBuilder::new();
        face.outline(glyph.id, &mut |step| match step {
            PathStep::Move([x, y]) => builder.move_to(x, y),
            PathStep::Line([x, y]) => builder.line_to(x, y),
            PathStep::Quadratic([x0, y0, x, y]) => builder.quad_to(x0, y0, x, y),
            PathStep::Cubic([x0, y0, x1, y1, x, y]) => builder.cubic_to(x0, y0, x1, y1, x, y),
            PathStep::Close => builder.close(),
        });
        let path = builder.finish().and_then(|path| path.transform(Transform::from_scale(EM, EM)));
        let stroke = Stroke { width: Glyph::EMBOLDENING * EM, line_join: LineJoin::Round, ..Stroke::default() };
        let rim = path.as_ref().filter(|_| glyph.embolden).and_then(|path| path.stroke(&stroke, 1.0));
        GlyphOutline { paths: path.into_iter().chain(rim).collect() }
    }

    /// The transform for the paths, given a matrix for an outline that is measured in ems.
    pub fn transform([a, b, c, d, x, y]: [f32; 6]) -> Transform {
        Transform::from_row(a / EM, b / EM, c / EM, d / EM, x, y)
    }
}

/// The part of a picture that shows, on a clear ground, at so many pixels to a unit of length. The pixels that
/// are read and made are added to `dots`.
pub(crate) fn picture(
    file: &Arc<Resource>,
    placement: &PicturePlacement,
    scale: f64,
    dots: &mut u64,
) -> Result<Pixmap, String> {
    let [a, b, c, d, x, y] = placement.matrix();
    let wanted = [a.hypot(b) * scale, c.hypot(d) * scale];
    let mut source = match file.kind() {
        ResourceKind::Pdf => picture::form::pixels(file, wanted)?,
        _ => picture::image::pixels(file)?,
    };
    *dots += u64::from(source.width()) * u64::from(source.height());
    // The rasteriser wants colours that are already multiplied by their opacity.
    for pixel in source.as_chunks_mut::<4>().0.iter_mut().filter(|pixel| pixel[3] < 255) {
        let alpha = u16::from(pixel[3]);
        pixel[..3].iter_mut().for_each(|value| *value = (u16::from(*value) * alpha / 255) as u8);
    }
    // A larger image is shrunk first. Drawing reads only four source pixels for each that it makes, and would lose
    // fine lines.
    let needed =
        [(wanted[0].ceil() as u32).clamp(1, source.width()), (wanted[1].ceil() as u32).clamp(1, source.height())];
    // The better filter takes 16 bytes for each pixel of an image as wide as the source and as high as the result, so
    // a very large source gets the plainer one.
    if u64::from(source.width()) * u64::from(needed[1]) > DRAWN_PIXELS / 4 {
        source = imageops::thumbnail(&source, needed[0], needed[1]);
    } else if needed != [source.width(), source.height()] {
        source = imageops::resize(&source, needed[0], needed[1], imageops::FilterType::Triangle);
    }
    let [across, down] = needed.map(f64::from);
    let x = x - f64::from(placement.shown.x.0);
    let y = y - f64::from(placement.shown.y.0);
    let [a, b, c, d, x, y] = [a / across, b / across, c / down, d / down, x, y].map(|value| (value * scale) as f32);

    let [width, height] =
        [placement.shown.width, placement.shown.height].map(|side| (f64::from(side.0) * scale).round().max(1.0));
    let too_large =
        || format!("at its printed size it has more than the limit of {DRAWN_PIXELS} dots; make it smaller");
    let is_allowed = width * height <= DRAWN_PIXELS as f64;
    let mut target = is_allowed.then(|| Pixmap::new(width as u32, height as u32)).flatten().ok_or_else(too_large)?;
    *dots += (width * height) as u64;
    let size = IntSize::from_wh(needed[0], needed[1]);
    let source = size.and_then(|size| Pixmap::from_vec(source.into_raw(), size)).ok_or_else(too_large)?;
    let paint = PixmapPaint { quality: FilterQuality::Bilinear, ..PixmapPaint::default() };
    target.draw_pixmap(0, 0, source.as_ref(), &paint, Transform::from_row(a, b, c, d, x, y), None);
    Ok(target)
}
