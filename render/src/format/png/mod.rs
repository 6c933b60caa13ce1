//! A side as a PNG.

mod encode;
mod pictures;

use greenbar_fonts::FaceId;
use greenbar_message::{Code, OptionName};
use greenbar_page::{Color, Length, Point, Rect};
use rustc_hash::FxHashMap;
use tiny_skia::{FillRule, Paint, PathBuilder, Pixmap, PixmapPaint};

pub(super) use self::encode::encode;
use self::pictures::ScaledPictures;
use crate::draw::{
    DrawnRenderer, Painter, PlacedPage, PlacedPicture, Side, SideCost, SideRenderer, Surface, Transform, TypesetRun,
};
use crate::format_info::FormatInfo;
use crate::limits::{DRAWN_PIXELS, SIDE_DOTS};
use crate::memory::{DocumentMemory, shortage};
use crate::picture::PictureError;
use crate::picture::samples::{ColorRange, SampleNeeds};
use crate::raster::{GlyphOutline, filled_pixmap};
use crate::renderer::DocumentOutput;
use crate::{Error, RenderOptions};

pub(super) const INFO: FormatInfo = FormatInfo {
    name: "png",
    label: "PNG",
    summary: "One page",
    extension: "png",
    other_extensions: &[],
    media_type: "image/png",
    is_binary: true,
    holds_one_page: true,
    is_printer_language: false,
    prints_page_by_page: false,
    is_attachment: false,
    holds_copies: false,
    options: &[OptionName::PAPER, OptionName::STATIONERY, OptionName::RESOLUTION],
    start: |options| Ok(DrawnRenderer::boxed(PngRenderer::new(options)?, options)),
};

const USUAL_RESOLUTION: u16 = 144;

/// Starting a row of a shape takes about as long as filling this many pixels.
const ROW_DOTS: f32 = 32.0;

struct PngRenderer {
    /// Dots an inch.
    resolution: u16,
}

impl PngRenderer {
    fn new(options: &RenderOptions) -> Result<PngRenderer, Error> {
        match options.resolution.unwrap_or(USUAL_RESOLUTION) {
            0 => Err(Error::unsuitable(Code::InvalidOption, "the resolution is 0; give at least 1 dot an inch")),
            resolution => Ok(PngRenderer { resolution }),
        }
    }
}

impl SideRenderer for PngRenderer {
    const FORMAT: &FormatInfo = &INFO;

    fn side(&mut self, side: &Side, painter: &mut Painter, out: &mut DocumentOutput) -> Result<(), Error> {
        let scale = f64::from(self.resolution) / f64::from(Length::INCH.0);
        let [width, height] =
            [side.size.width, side.size.height].map(|side| (f64::from(side.0) * scale).round().max(1.0));
        if width * height > DRAWN_PIXELS as f64 {
            return Err(Error::TooLarge(format!(
                "a PNG of {width} by {height} passes the limit of {DRAWN_PIXELS} pixels; ask for a lower resolution"
            )));
        }
        let size = [width as u32, height as u32];
        let sheet = Rect { width: side.size.width, height: side.size.height, ..Rect::default() };
        let pictures =
            ScaledPictures::prepare(painter.pictures(side, out.memory)?, sheet, self.resolution, out.memory)?;

        let peak = 4 * (width * height) as u64 + pictures.later_peak + encode::peak(size[0]);
        let _granted = out.memory.grant(peak).map_err(Error::Io)?;
        let lacks_memory = || Error::Io(shortage(peak, &format!("draw page {}", side.first_page())));
        let pixmap = filled_pixmap(size, 255).ok_or_else(lacks_memory)?;
        let mut canvas =
            Canvas { pixmap, scale, page: Transform::IDENTITY, outlines: FxHashMap::default(), pictures, dots: 0 };
        painter.paint(side, &mut canvas, out)?;
        drop(canvas.pictures);

        let rgb = SampleNeeds { colors: ColorRange::Color, has_alpha: false };
        let mut rows = canvas.pixmap.data().as_chunks().0.chunks(size[0] as usize);
        encode(out.bytes, size, rgb, self.resolution, |write_row| Ok(rows.try_for_each(write_row)?))
    }
}

struct Canvas {
    pixmap: Pixmap,
    /// Pixels to a unit of length.
    scale: f64,
    page: Transform,
    outlines: FxHashMap<(FaceId, u16, bool), GlyphOutline>,
    pictures: ScaledPictures,
    dots: u64,
}

impl Canvas {
    /// From the page's coordinates to pixels.
    fn transform(&self) -> tiny_skia::Transform {
        let Transform { scale: [across, down], offset } = self.page;
        let [across, down, x, y] =
            [across, down, offset.x.0.into(), offset.y.0.into()].map(|n| (n * self.scale) as f32);
        tiny_skia::Transform::from_row(across, 0.0, 0.0, down, x, y)
    }

    fn fill_path(&mut self, builder: PathBuilder, color: Color) {
        if let Some(path) = builder.finish().filter(|_| self.dots <= SIDE_DOTS) {
            self.pixmap.fill_path(&path, &paint(color), FillRule::Winding, self.transform(), None);
        }
    }
}

/// What it costs to fill a shape with these bounds. Only its part on the canvas counts.
fn dots_of(bounds: tiny_skia::Rect, transform: tiny_skia::Transform, canvas: &Pixmap) -> u64 {
    let canvas = tiny_skia::Rect::from_xywh(0.0, 0.0, canvas.width() as f32, canvas.height() as f32);
    let shown = bounds.transform(transform).zip(canvas).and_then(|(bounds, canvas)| bounds.intersect(&canvas));
    shown.map_or(0, |shown| ((shown.width() + ROW_DOTS) * shown.height().ceil()) as u64)
}

fn paint(color: Color) -> Paint<'static> {
    let mut paint = Paint::default();
    paint.set_color_rgba8(color.red, color.green, color.blue, 255);
    paint
}

impl Surface for Canvas {
    fn begin(&mut self, placed: &PlacedPage) {
        self.page = placed.transform;
    }

    fn fill(&mut self, rects: &[Rect], color: Color) {
        let mut builder = PathBuilder::new();
        for rect in rects {
            let [x, y, width, height] = [rect.x, rect.y, rect.width, rect.height].map(|length| length.0 as f32);
            if let Some(rect) = tiny_skia::Rect::from_xywh(x, y, width, height) {
                self.dots += dots_of(rect, self.transform(), &self.pixmap);
                builder.push_rect(rect);
            }
        }
        self.fill_path(builder, color);
    }

    fn discs(&mut self, centres: &[Point], radius: Length, color: Color) {
        let mut builder = PathBuilder::new();
        centres.iter().for_each(|at| builder.push_circle(at.x.0 as f32, at.y.0 as f32, radius.0 as f32));
        self.fill_path(builder, color);
    }

    fn picture(&mut self, picture: &PlacedPicture, _: &DocumentMemory) -> Result<(), PictureError> {
        self.dots += self.pictures.draw(picture, |shown, pixels| {
            let [x, y] = [shown.x, shown.y].map(|edge| edge.scaled(self.scale).0);
            self.pixmap.draw_pixmap(x, y, pixels.as_ref(), &PixmapPaint::default(), Default::default(), None);
        })?;
        Ok(())
    }

    fn glyphs(&mut self, text: &TypesetRun) {
        let to_pixels = self.transform();
        let paint = paint(text.style.color);
        for glyph in text.glyphs {
            let trace = || GlyphOutline::new(text.typesetter.face(glyph.face), glyph);
            let outline = self.outlines.entry((glyph.face, glyph.id, glyph.embolden)).or_insert_with(trace);
            let transform = GlyphOutline::transform(text.matrix(glyph)).post_concat(to_pixels);
            for path in &outline.paths {
                self.dots += dots_of(path.bounds(), transform, &self.pixmap);
                if self.dots <= SIDE_DOTS {
                    self.pixmap.fill_path(path, &paint, FillRule::Winding, transform, None);
                }
            }
        }
    }

    fn cost(&self) -> SideCost {
        SideCost { bytes: 0, dots: self.dots }
    }
}
