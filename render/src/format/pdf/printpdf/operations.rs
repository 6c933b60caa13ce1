//! Painting as printpdf's operations.

use std::collections::hash_map::Entry;

use greenbar_fonts::{FaceId, Glyph};
use greenbar_page::{Color, Family, Length, Point, Rect, Run, Style};
use printpdf::{
    Codepoint, CurTransMat, Line, LineCapStyle, LineJoinStyle, LinePoint, Op, PaintMode, Pt, RawImage, RawImageData,
    RawImageFormat, Rgb, TextItem, TextMatrix, TextRenderingMode, XObjectTransform,
};

use super::{PrintpdfRenderer, fonts};
use crate::draw::{PlacedPage, PlacedPicture, SideCost, Surface, Transform, TypesetRun};
use crate::format::pdf::embed;
use crate::format::pdf::glyph_sequence::GlyphSequence;
use crate::format::pdf::pictures::FORM_RESOLUTION;
use crate::memory::DocumentMemory;
use crate::picture::{PictureError, PixelSource, buffer_for, run_step};

pub(super) struct Operations<'a> {
    engine: &'a mut PrintpdfRenderer,
    list: Vec<Op>,
    side_height: Length,
    page_height: Length,
    state: OperationState,
}

/// What the operations so far have set.
#[derive(Default)]
struct OperationState {
    color: Color,
    in_text: bool,
    font: Option<(FaceId, Length)>,
    is_emboldened: bool,
}

impl<'a> Operations<'a> {
    pub fn new(engine: &'a mut PrintpdfRenderer, side_height: Length) -> Operations<'a> {
        Operations { engine, list: Vec::new(), side_height, page_height: side_height, state: OperationState::default() }
    }

    pub fn into_list(mut self) -> Vec<Op> {
        self.list.shrink_to_fit();
        self.list
    }

    fn point(&self, Point { x, y }: Point) -> LinePoint {
        LinePoint { p: printpdf::Point { x: Pt(x.points()), y: Pt((self.page_height - y).points()) }, bezier: false }
    }

    fn rectangle(&mut self, rect: Rect, mode: PaintMode) {
        let [x, y, width, height] =
            [rect.x, self.page_height - rect.y - rect.height, rect.width, rect.height].map(|side| Pt(side.points()));
        let rectangle = printpdf::Rect { x, y, width, height, mode: Some(mode), winding_order: None };
        self.list.push(Op::DrawRectangle { rectangle });
    }

    fn set_color(&mut self, color: Color) {
        if std::mem::replace(&mut self.state.color, color) != color {
            self.list.push(Op::SetFillColor { col: rgb(color) });
        }
    }

    fn set_in_text(&mut self, in_text: bool) {
        if std::mem::replace(&mut self.state.in_text, in_text) != in_text {
            self.list.push(if in_text { Op::StartTextSection } else { Op::EndTextSection });
        }
    }

    /// Readies everything for text whose first glyph `matrix` maps from ems onto the page.
    fn start_text(&mut self, face: FaceId, style: &Style, embolden: bool, [a, b, c, d, x, y]: [f32; 6]) {
        let size = style.font.height;
        self.set_in_text(true);
        self.set_color(style.color);
        if self.state.font.replace((face, size)) != Some((face, size)) {
            self.list.push(Op::SetFont { font: fonts::handle(face), size: Pt(size.points()) });
        }
        if embolden {
            self.list.extend([
                Op::SetOutlineColor { col: rgb(style.color) },
                Op::SetOutlineThickness { pt: Pt(size.points() * Glyph::EMBOLDENING) },
                Op::SetLineJoinStyle { join: LineJoinStyle::Round },
            ]);
        }
        if std::mem::replace(&mut self.state.is_emboldened, embolden) != embolden {
            let mode = if embolden { TextRenderingMode::FillStroke } else { TextRenderingMode::Fill };
            self.list.push(Op::SetTextRenderingMode { mode });
        }
        let [a, b, c, d] = [a, -b, c, -d].map(|value| value / size.0 as f32);
        let matrix = TextMatrix::Raw([a, b, c, d, x / 100.0, self.page_height.points() - y / 100.0]);
        self.list.push(Op::SetTextMatrix { matrix });
    }
}

fn rgb(color: Color) -> printpdf::Color {
    let [red, green, blue] = [color.red, color.green, color.blue].map(|value| f32::from(value) / 255.0);
    printpdf::Color::Rgb(Rgb::new(red, green, blue, None))
}

fn rgba(source: PixelSource) -> Result<Vec<u8>, PictureError> {
    let mut rows = source.open()?;
    let mut pixels = buffer_for(4 * source.count())?;
    for _ in 0..source.size[1] {
        pixels.extend_from_slice(rows.next_row()?.as_flattened());
    }
    Ok(pixels)
}

impl Surface for Operations<'_> {
    fn begin(&mut self, placed: &PlacedPage) {
        self.page_height = placed.page.setup.size.height;
        self.state = OperationState::default();
        let Transform { scale: [across, down], offset } = placed.transform;
        let foot = self.side_height - offset.y - self.page_height.scaled(down);
        let matrix = CurTransMat::Raw([across as f32, 0.0, 0.0, down as f32, offset.x.points(), foot.points()]);
        self.list.extend([Op::SaveGraphicsState, Op::SetTransformationMatrix { matrix }]);
    }

    fn cost(&self) -> SideCost {
        SideCost { bytes: size_of_val(self.list.as_slice()), dots: 0 }
    }

    fn fill(&mut self, rects: &[Rect], color: Color) {
        self.set_in_text(false);
        self.set_color(color);
        rects.iter().for_each(|&rect| self.rectangle(rect, PaintMode::Fill));
    }

    fn discs(&mut self, centres: &[Point], radius: Length, color: Color) {
        self.set_in_text(false);
        self.list.extend([
            Op::SetLineCapStyle { cap: LineCapStyle::Round },
            Op::SetOutlineColor { col: rgb(color) },
            Op::SetOutlineThickness { pt: Pt((radius * 2).points()) },
        ]);
        for &centre in centres {
            let points = vec![self.point(centre), self.point(Point { x: centre.x + Length(1), ..centre })];
            self.list.push(Op::DrawLine { line: Line { points, is_closed: false } });
        }
    }

    fn picture(&mut self, picture: &PlacedPicture, memory: &DocumentMemory) -> Result<(), PictureError> {
        let placement = picture.on_page;
        let id = match self.engine.pictures.entry(picture.file.resource.digest()) {
            Entry::Occupied(known) => known.get().clone(),
            Entry::Vacant(new) => {
                let source = PixelSource::at_resolution(picture.file, FORM_RESOLUTION, memory)?;
                // The library takes a copy of the pixels.
                let peak = source.peak() + 8 * source.count();
                let _granted = memory.grant(peak).map_err(PictureError::Memory)?;
                let pixels = RawImageData::U8(run_step(picture.file.resource, peak, || rgba(source))?);
                let [width, height] = source.size.map(|side| side as usize);
                let image = RawImage { pixels, width, height, data_format: RawImageFormat::RGBA8, tag: Vec::new() };
                new.insert(self.engine.document.add_image(&image)).clone()
            }
        };
        self.set_in_text(false);
        self.list.push(Op::SaveGraphicsState);
        self.rectangle(placement.shown, PaintMode::Clip);
        let [a, b, c, d, x, y] = placement.matrix(picture.file.orientation()).map(|value| value as f32 / 100.0);
        self.list.extend([
            Op::SetTransformationMatrix {
                matrix: CurTransMat::Raw([a, -b, -c, d, x + c, self.page_height.points() - y - d]),
            },
            Op::UseXobject { id, transform: XObjectTransform { no_auto_scale: true, ..Default::default() } },
            Op::RestoreGraphicsState,
        ]);
        Ok(())
    }

    fn typed(&mut self, run: &Run, style: &Style, codes: &[u8]) -> bool {
        let Some(advance) = style.advance else { return false };
        let face = FaceId::bundled(Family::Mono, style);
        // The typewriter face's glyphs are 0.6 em wide.
        let [advance, height, x, y] = [advance, style.font.height, run.at.x, run.at.y].map(|length| length.0 as f32);
        self.start_text(face, style, false, [advance / 0.6, 0.0, 0.0, -height, x, y]);
        self.list.push(Op::ShowText { items: vec![TextItem::Text(self.engine.fonts.text(face, codes))] });
        true
    }

    fn glyphs(&mut self, text: &TypesetRun) {
        let mut current: Option<(FaceId, GlyphSequence)> = None;
        for glyph in text.glyphs {
            let matrix = text.matrix(glyph);
            let width = embed::width(text.typesetter.face(glyph.face), glyph.id);
            let continued = current.as_mut().filter(|(face, _)| *face == glyph.face);
            let gap = continued.and_then(|(_, sequence)| sequence.extend(matrix, width)).unwrap_or_else(|| {
                self.start_text(glyph.face, text.style, glyph.embolden, matrix);
                self.list.push(Op::ShowText { items: vec![TextItem::GlyphIds(Vec::new())] });
                current = Some((glyph.face, GlyphSequence::new(matrix, width)));
                0.0
            });
            if let Some(Op::ShowText { items }) = self.list.last_mut()
                && let [TextItem::GlyphIds(glyphs)] = items.as_mut_slice()
            {
                if let Some(previous) = glyphs.last_mut() {
                    previous.offset = -gap;
                }
                let number = self.engine.fonts.number(glyph.face, glyph.id);
                glyphs.push(Codepoint::with_cid(number, 0.0, text.text_of(glyph).into()));
            }
        }
    }

    fn end(&mut self) {
        self.set_in_text(false);
        self.list.push(Op::RestoreGraphicsState);
    }
}
