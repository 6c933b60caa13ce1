//! Measuring a form's marks before it is drawn. Forms within a form can multiply them, however small the file is.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;

use greenbar_page::Resource;
use hayro::hayro_interpret::font::GlyphRun;
use hayro::hayro_interpret::{
    BlendMode, ClipPath, Context, Device, DrawMode, DrawProps, Image, ImageDrawProps, InterpreterCache, SoftMask,
    interpret_page,
};
use hayro::hayro_syntax::page::Page;
use hayro::kurbo::{Affine, BezPath, Rect, Shape};

use super::{ADVICE, FormSurvey};
use crate::limits::FORM_MARKS;
use crate::memory::DocumentMemory;
use crate::picture::PictureError;
use crate::picture::cache::{self, Prepared, Purpose, Shared};

/// The length of the outline of a glyph of ordinary text, in points.
const GLYPH_EDGE_POINTS: f64 = 50.0;

/// What a form draws. It can be had only for a form that is within the limits for drawing.
#[derive(Clone, Copy, Default)]
pub(in crate::picture) struct FormMarks {
    /// Each use of a nested form counts too, through the clip that it sets.
    pub count: u64,
    /// The length of the edges of all shapes. The drawing library keeps each pixel that an edge crosses.
    pub edge_points: f64,
}

impl Prepared for FormMarks {
    fn bytes(&self) -> usize {
        size_of::<FormMarks>()
    }
}

impl FormMarks {
    pub fn of(file: &Arc<Resource>, survey: &FormSurvey, memory: &DocumentMemory) -> Result<FormMarks, PictureError> {
        survey.check_drawing()?;
        let count = || super::open(file, |_, page| count(page));
        let marks: Shared<FormMarks> = cache::prepare(file, Purpose::FormMarks, memory, survey.reading_peak(), count)?;
        Ok(*marks)
    }
}

fn count<'a>(page: &'a Page<'a>) -> Result<FormMarks, PictureError> {
    let (width, height) = page.render_dimensions();
    let sheet = Rect::new(0.0, 0.0, width.into(), height.into());
    let cache = InterpreterCache::new();
    let mut context = Context::new(Affine::IDENTITY, sheet, &cache, page.xref(), Default::default());
    let mut counter = MarkCounter(FormMarks::default());
    match catch_unwind(AssertUnwindSafe(|| interpret_page(page, &mut context, &mut counter))) {
        Ok(()) => Ok(counter.0),
        Err(cause) if cause.is::<TooManyMarks>() => {
            Err(format!("it is past the limit of {FORM_MARKS} marks; {ADVICE}").into())
        }
        Err(cause) => resume_unwind(cause),
    }
}

/// Counts marks without drawing them.
struct MarkCounter(FormMarks);

/// What the counter panics with when it passes the limit. The interpreter cannot be stopped in any other way.
struct TooManyMarks;

impl MarkCounter {
    fn count(&mut self) {
        self.0.count += 1;
        if self.0.count > FORM_MARKS {
            resume_unwind(Box::new(TooManyMarks));
        }
    }
}

impl Device<'_> for MarkCounter {
    fn draw_path(&mut self, path: &BezPath, props: DrawProps<'_>, mode: &DrawMode) {
        // A stroke has an edge on each side.
        let edges = if matches!(mode, DrawMode::Fill(_)) { 1.0 } else { 2.0 };
        self.0.edge_points += edges * path.perimeter(1.0) * props.transform.determinant().abs().sqrt();
        self.count();
    }

    fn draw_glyph_run(&mut self, run: &GlyphRun<'_, '_>, _: DrawProps<'_>, _: &DrawMode) {
        self.0.edge_points += GLYPH_EDGE_POINTS * run.glyphs().len() as f64;
        self.count();
    }

    fn draw_image(&mut self, _: Image<'_, '_>, _: ImageDrawProps<'_>) {
        self.count();
    }

    fn push_clip_path(&mut self, clip: &ClipPath) {
        self.0.edge_points += clip.path.perimeter(1.0);
        self.count();
    }

    fn push_transparency_group(&mut self, _: f32, _: Option<SoftMask<'_>>, _: BlendMode) {
        self.count();
    }

    fn pop_clip(&mut self) {}

    fn pop_transparency_group(&mut self) {}
}
