//! Glyphs and pictures as pixels, for PNG and PCL.

use greenbar_fonts::{Face, Glyph, PathStep};
use greenbar_page::Length;
use tiny_skia::{FilterQuality, IntSize, LineJoin, Path, PathBuilder, Pixmap, PixmapPaint, Stroke, Transform};

use crate::limits::DRAWN_PIXELS;
use crate::memory::DocumentMemory;
use crate::picture::{PictureError, PictureFile, PicturePlacement, PixelSource, buffer_for, shrink};

/// Outlines are held at this many units an em: the rasteriser takes shapes of less than a unit for empty.
const EM: f32 = 1000.0;

/// A picture of at least this many pixels may be stretched by half a pixel, if that saves drawing it a second time.
const LARGE_PICTURE_PIXELS: f64 = 500_000.0;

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

/// How the part of a picture that shows becomes pixels on a clear ground. Its costs are known before it is drawn.
pub(crate) struct PictureRaster<'a> {
    source: PixelSource<'a>,
    /// A larger source is first shrunk to this size. Drawing reads only four source pixels for each that it makes, and
    /// would lose fine lines.
    shrunk: [u32; 2],
    /// From the shrunk source to the result. `None` if the result is simply the top left part of it.
    transform: Option<Transform>,
    quality: FilterQuality,
    /// The result's pixels across and down.
    pub size: [u32; 2],
}

impl<'a> PictureRaster<'a> {
    /// `resolution` is in dots an inch.
    pub fn new(
        file: PictureFile<'a>,
        placement: &PicturePlacement,
        resolution: u16,
        memory: &DocumentMemory,
    ) -> Result<PictureRaster<'a>, PictureError> {
        let scale = f64::from(resolution) / f64::from(Length::INCH.0);
        let shown = [placement.shown.width, placement.shown.height];
        let [width, height] = shown.map(|side| (f64::from(side.0) * scale).round().max(1.0));
        if width * height > DRAWN_PIXELS as f64 {
            let cause =
                format!("at its printed size it has more than the limit of {DRAWN_PIXELS} dots; make it smaller");
            return Err(cause.into());
        }
        let [a, b, c, d, x, y] = placement.at_origin().matrix(file.orientation());
        let wanted = [a.hypot(b) * scale, c.hypot(d) * scale];
        let source = PixelSource::new(file, wanted, memory)?;
        let size = [width as u32, height as u32];
        let whole = wanted.map(|pixels| pixels.round() as u32);
        // A letterhead is usually upright, and cut at most at its right and its foot.
        let is_upright = a > 0.0 && d > 0.0 && [x, y] == [0.0; 2];
        let is_not_enlarged = (0..2).all(|axis| (size[axis]..=source.size[axis]).contains(&whole[axis]));
        if is_upright && is_not_enlarged && width * height >= LARGE_PICTURE_PIXELS {
            return Ok(PictureRaster { source, shrunk: whole, transform: None, quality: FilterQuality::Nearest, size });
        }
        // One that is turned or cut otherwise is shrunk to its printed size too, so its pixels only have to be moved.
        if (0..2).all(|axis| (1..=source.size[axis]).contains(&whole[axis])) && width * height >= LARGE_PICTURE_PIXELS {
            let [across, down] = wanted;
            let [a, b, c, d, x, y] =
                [a / across, b / across, c / down, d / down, x, y].map(|value| (value * scale).round() as f32);
            let transform = Some(Transform::from_row(a, b, c, d, x, y));
            return Ok(PictureRaster { source, shrunk: whole, transform, quality: FilterQuality::Nearest, size });
        }
        let shrunk = [0, 1].map(|axis| (wanted[axis].ceil() as u32).clamp(1, source.size[axis]));
        let [across, down] = shrunk.map(f64::from);
        let [a, b, c, d, x, y] = [a / across, b / across, c / down, d / down, x, y].map(|value| (value * scale) as f32);
        let transform = Some(Transform::from_row(a, b, c, d, x, y));
        Ok(PictureRaster { source, shrunk, transform, quality: FilterQuality::Bilinear, size })
    }

    /// The pixels of the result.
    pub fn area(&self) -> u64 {
        u64::from(self.size[0]) * u64::from(self.size[1])
    }

    /// The pixels that are read and made.
    pub fn dots(&self) -> u64 {
        self.source.count() + self.area()
    }

    /// The most memory that drawing takes, with its result. The source is dropped before the result is made.
    pub fn peak(&self) -> u64 {
        shrink::peak(self.source.size, self.shrunk) + self.source.peak().max(4 * self.area())
    }

    pub fn draw(&self) -> Result<Pixmap, PictureError> {
        let shrunk = shrink::shrink(self.source.open()?.as_mut(), self.source.size, self.shrunk)?;
        let Some(transform) = self.transform else {
            return Ok(pixmap(top_left_part(shrunk, self.shrunk[0], self.size), self.size));
        };
        let shrunk = pixmap(shrunk, self.shrunk);
        let mut result = filled_pixmap(self.size, 0).ok_or_else(PictureError::out_of_memory)?;
        let paint = PixmapPaint { quality: self.quality, ..PixmapPaint::default() };
        result.draw_pixmap(0, 0, shrunk.as_ref(), &paint, transform, None);
        Ok(result)
    }
}

/// Cuts RGBA of `whole_width` pixels a row down to `size`, in the same memory.
fn top_left_part(mut rgba: Vec<u8>, whole_width: u32, size: [u32; 2]) -> Vec<u8> {
    let whole_row = 4 * whole_width as usize;
    let row = 4 * size[0] as usize;
    let height = size[1] as usize;
    if row < whole_row {
        (0..height).for_each(|y| rgba.copy_within(y * whole_row..y * whole_row + row, y * row));
    }
    rgba.truncate(height * row);
    rgba.shrink_to_fit();
    rgba
}

/// Pixels whose every byte is `value`, if there is memory for them: 0 is clear, and 255 is white.
pub(crate) fn filled_pixmap(size: [u32; 2], value: u8) -> Option<Pixmap> {
    let bytes = 4 * u64::from(size[0]) * u64::from(size[1]);
    let mut rgba = buffer_for(bytes).ok()?;
    rgba.resize(bytes as usize, value);
    Some(pixmap(rgba, size))
}

fn pixmap(rgba: Vec<u8>, [width, height]: [u32; 2]) -> Pixmap {
    let pixmap = IntSize::from_wh(width, height).and_then(|size| Pixmap::from_vec(rgba, size));
    pixmap.expect("the size is within the limits, and the bytes are as many as it needs")
}
