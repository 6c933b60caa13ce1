//! What a PDF form would cost, asked before it is drawn: the library that draws it has no limits and cannot be stopped.
//!
//! This finds the usual ways in which a small file is huge, and not every way.

use std::io::{self, Read};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use flate2::read::ZlibDecoder;
use hayro::hayro_interpret::font::GlyphRun;
use hayro::hayro_interpret::{
    BlendMode, ClipPath, Context, Device, DrawMode, DrawProps, Image, ImageDrawProps, InterpreterCache, SoftMask,
    interpret_page,
};
use hayro::hayro_syntax::object::{Object, Stream};
use hayro::hayro_syntax::page::Page;
use hayro::hayro_syntax::{Filter, Pdf};
use hayro::kurbo::{Affine, BezPath, Rect};

use crate::limits::{FORM_BYTES, FORM_MARKS, IMAGE_PIXELS};

const ADVICE: &str = "save its first page alone, or as an image";

/// Checks a form that is copied into a PDF, where its images stay packed.
pub(crate) fn check_copying(pdf: &Pdf) -> Result<(), String> {
    check_bytes(streams(pdf).filter(|stream| pixels(stream).is_none()))
}

pub(super) fn check_drawing<'a>(pdf: &'a Pdf, page: &'a Page<'a>) -> Result<(), String> {
    if streams(pdf).any(|stream| pixels(&stream).is_some_and(|pixels| pixels > IMAGE_PIXELS)) {
        return Err(format!("it has an image past the limit of {IMAGE_PIXELS} pixels; {ADVICE}"));
    }
    check_bytes(streams(pdf))?;
    let (width, height) = page.render_dimensions();
    let sheet = Rect::new(0.0, 0.0, width.into(), height.into());
    let cache = InterpreterCache::new();
    let mut context = Context::new(Affine::IDENTITY, sheet, &cache, page.xref(), Default::default());
    match catch_unwind(AssertUnwindSafe(|| interpret_page(page, &mut context, &mut MarkCounter(0)))) {
        Ok(()) => Ok(()),
        Err(cause) if cause.is::<TooManyMarks>() => {
            Err(format!("it is past the limit of {FORM_MARKS} marks; {ADVICE}"))
        }
        Err(cause) => resume_unwind(cause),
    }
}

fn streams(pdf: &Pdf) -> impl Iterator<Item = Stream<'_>> {
    pdf.objects().into_iter().filter_map(Object::into_stream)
}

/// `None` for a stream that is no image.
fn pixels(stream: &Stream<'_>) -> Option<u64> {
    let side = |key: &[u8]| stream.dict().get::<u32>(key).map(u64::from);
    Some(side(b"Width")? * side(b"Height")?)
}

fn check_bytes<'a>(streams: impl Iterator<Item = Stream<'a>>) -> Result<(), String> {
    let mut room = FORM_BYTES;
    for stream in streams {
        let packed = stream.raw_data();
        let layers = stream.filters().into_iter().take_while(|filter| *filter == Filter::FlateDecode);
        let unpacking = layers.fold(Box::new(&*packed) as Box<dyn Read>, |inner, _| Box::new(ZlibDecoder::new(inner)));
        let mut unpacked = unpacking.take(room);
        // A damaged stream counts as far as it goes.
        _ = io::copy(&mut unpacked, &mut io::sink());
        room = unpacked.limit();
        if room == 0 {
            return Err(format!("it unpacks past the limit of {} MiB; {ADVICE}", FORM_BYTES >> 20));
        }
    }
    Ok(())
}

/// Counts marks without drawing them. Each use of a nested form counts too, through the clip that it sets.
struct MarkCounter(u64);

/// What the counter panics with when it passes the limit. The interpreter cannot be stopped in any other way.
struct TooManyMarks;

impl MarkCounter {
    fn count(&mut self) {
        self.0 += 1;
        if self.0 > FORM_MARKS {
            resume_unwind(Box::new(TooManyMarks));
        }
    }
}

impl Device<'_> for MarkCounter {
    fn draw_path(&mut self, _: &BezPath, _: DrawProps<'_>, _: &DrawMode) {
        self.count();
    }

    fn draw_glyph_run(&mut self, _: &GlyphRun<'_, '_>, _: DrawProps<'_>, _: &DrawMode) {
        self.count();
    }

    fn draw_image(&mut self, _: Image<'_, '_>, _: ImageDrawProps<'_>) {
        self.count();
    }

    fn push_clip_path(&mut self, _: &ClipPath) {
        self.count();
    }

    fn push_transparency_group(&mut self, _: f32, _: Option<SoftMask<'_>>, _: BlendMode) {
        self.count();
    }

    fn pop_clip(&mut self) {}

    fn pop_transparency_group(&mut self) {}
}
