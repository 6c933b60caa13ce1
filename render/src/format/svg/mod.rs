//! A side as SVG that is safe to put into a web page: it has no script, no style and no link.
//!
//! All text is in `<text>` elements, one for each line, so that it can be selected and copies with its blanks. Where
//! the reader's own fonts would not do, that text is transparent and the glyphs' outlines are drawn under it.

mod web_image;

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::fmt::{self, Display, Write};
use std::hash::BuildHasher;

use greenbar_fonts::{FaceId, Glyph, PathStep};
use greenbar_message::OptionName;
use greenbar_page::limits::GRID_CELLS;
use greenbar_page::{Color, Digest, Family, Length, Point, Rect, Rotation};
use rustc_hash::{FxBuildHasher, FxHashMap};

use self::web_image::WebImage;
use crate::draw::{
    DrawnRenderer, Painter, PlacedPage, PlacedPicture, Side, SideCost, SideRenderer, Surface, TypesetRun,
};
use crate::format_info::FormatInfo;
use crate::memory::DocumentMemory;
use crate::picture::PictureError;
use crate::picture::cache::Shared;
use crate::renderer::DocumentOutput;
use crate::xml::Escaped;
use crate::{Error, RenderOptions};

pub(super) const INFO: FormatInfo = FormatInfo {
    name: "svg",
    label: "SVG",
    summary: "One page",
    extension: "svg",
    other_extensions: &[],
    media_type: "image/svg+xml",
    is_binary: false,
    holds_one_page: true,
    is_printer_language: false,
    prints_page_by_page: false,
    is_attachment: false,
    holds_copies: false,
    options: &[OptionName::PAPER, OptionName::STATIONERY],
    start: |options| Ok(DrawnRenderer::boxed(SvgRenderer::new(options), options)),
};

/// Fonts with the same widths as the bundled ones.
const MONO: &str = "'Liberation Mono','Courier New',Cousine,monospace";
const SANS: &str = "'Liberation Sans',Arial,Helvetica,Arimo,sans-serif";
const SERIF: &str = "'Liberation Serif','Times New Roman',Times,Tinos,serif";

/// Appends to a `String`, which cannot fail.
macro_rules! put {
    ($text:expr, $($format:tt)*) => {{ let _ = write!($text, $($format)*); }};
}

struct SvgRenderer {
    title: Option<String>,
}

impl SvgRenderer {
    fn new(options: &RenderOptions) -> SvgRenderer {
        SvgRenderer { title: options.title.clone() }
    }
}

impl SideRenderer for SvgRenderer {
    const FORMAT: &FormatInfo = &INFO;

    fn side(&mut self, side: &Side, painter: &mut Painter, out: &mut DocumentOutput) -> Result<(), Error> {
        let mut drawing = Drawing::default();
        painter.paint(side, &mut drawing, out)?;
        let width = side.size.width.points();
        let height = side.size.height.points();
        let mut svg = format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}pt" height="{height}pt" viewBox="0 0 {width} {height}" "#
        );
        put!(svg, r#"font-family="{MONO}" text-rendering="geometricPrecision">"#);
        if let Some(title) = &self.title {
            put!(svg, "<title>{}</title>", Escaped(title));
        }
        let paper = format!(r##"<rect class="paper" width="{width}" height="{height}" fill="#fff"/>"##);
        svg.push_str("\n<defs>");
        out.bytes.write_all(svg.as_bytes())?;
        for (digest, image) in &drawing.pictures {
            let id = picture_id(digest);
            let kind = image.kind;
            let size = r#"width="1" height="1" preserveAspectRatio="none""#;
            write!(out.bytes, r#"<image id="{id}" {size} href="data:image/{kind};base64,"#)?;
            out.bytes.write_all(&image.base64)?;
            out.bytes.write_all(br#""/>"#)?;
        }
        let parts = [&drawing.definitions, "</defs>\n", &paper, "\n", &drawing.body, "</svg>\n"];
        Ok(parts.iter().try_for_each(|part| out.bytes.write_all(part.as_bytes()))?)
    }
}

/// An SVG being drawn.
///
/// Each `id` is a hash of what it names. So when several drawings in one web page have the same `id`, it means the
/// same thing in all of them.
#[derive(Default)]
struct Drawing {
    definitions: String,
    body: String,
    glyph_ids: FxHashMap<(FaceId, u16), u64>,
    pictures: BTreeMap<Digest, Shared<WebImage>>,
    /// The length of their data.
    picture_bytes: usize,
    column_width: Length,
    /// The upright runs of the page by their baseline.
    lines: BTreeMap<Length, Vec<LineSpan>>,
    /// The length of their text.
    line_bytes: usize,
}

/// A run, waiting for its line to be written.
struct LineSpan {
    x: Length,
    width: Length,
    tspan: String,
}

impl Surface for Drawing {
    fn begin(&mut self, placed: &PlacedPage) {
        let [across, down] = placed.transform.scale.map(|n| n as f32);
        let Point { x, y } = placed.transform.offset;
        let grid = placed.page.setup.grid;
        let number = placed.page.number;
        self.column_width = grid.column_width;
        put!(self.body, r#"<g transform="matrix({across} 0 0 {down} {} {})" "#, x.points(), y.points());
        put!(self.body, r#"data-page="{number}" data-column-width="{}" "#, grid.column_width.points());
        put!(self.body, "data-line-height=\"{}\">\n", grid.line_height.points());
    }

    fn fill(&mut self, rects: &[Rect], color: Color) {
        put!(self.body, r#"<path fill="{}" d=""#, Hex(color));
        for rect in rects {
            let [x, y, width, height] = [rect.x, rect.y, rect.width, rect.height].map(Length::points);
            put!(self.body, "M{x} {y}h{width}v{height}h{}z", -width);
        }
        self.body.push_str("\"/>\n");
    }

    fn discs(&mut self, centres: &[Point], radius: Length, color: Color) {
        for at in centres {
            let [x, y, radius] = [at.x, at.y, radius].map(Length::points);
            put!(self.body, r#"<circle cx="{x}" cy="{y}" r="{radius}" fill="{}"/>"#, Hex(color));
        }
    }

    fn picture(&mut self, picture: &PlacedPicture, memory: &DocumentMemory) -> Result<(), PictureError> {
        let placement = picture.on_page;
        let digest = picture.file.resource.digest();
        let id = picture_id(&digest);
        if let Entry::Vacant(new) = self.pictures.entry(digest) {
            self.picture_bytes += new.insert(WebImage::of(picture.file, memory)?).base64.len();
        }
        // An inner drawing clips what it holds.
        let Rect { x, y, width, height } = placement.shown;
        let [x, y, width, height] = [x, y, width, height].map(Length::points);
        put!(
            self.body,
            r#"<svg x="{x}" y="{y}" width="{width}" height="{height}" viewBox="{x} {y} {width} {height}">"#
        );
        let [a, b, c, d, x, y] = placement.matrix(picture.file.orientation()).map(|value| value / 100.0);
        put!(self.body, "<use href=\"#{id}\" transform=\"matrix({a} {b} {c} {d} {x} {y})\"/></svg>\n");
        Ok(())
    }

    fn glyphs(&mut self, text: &TypesetRun) {
        let family = readers_family(text);
        if family.is_none() {
            self.outlines(text);
        }
        let width = Length(text.glyphs.iter().map(|glyph| glyph.advance).sum::<f32>().round() as i32);
        let tspan = tspan(text, family, width);
        let at = text.run.at;
        match text.style.rotation.degrees() {
            0 => {
                self.line_bytes += tspan.len();
                self.lines.entry(at.y).or_default().push(LineSpan { x: at.x, width, tspan });
            }
            degrees => {
                let x = at.x.points();
                let y = at.y.points();
                put!(self.body, r#"<text y="{y}" transform="rotate({degrees} {x} {y})" xml:space="preserve">"#);
                put!(self.body, "{tspan}</text>\n");
            }
        }
    }

    fn end(&mut self) {
        for (y, mut spans) in std::mem::take(&mut self.lines) {
            spans.sort_by_key(|span| span.x);
            put!(self.body, r#"<text y="{}" xml:space="preserve">"#, y.points());
            let mut reached = Length::ZERO;
            for span in spans {
                // Blanks fill the gap before the run, so that copied text keeps its columns.
                let blanks = (span.x - reached).nearest_steps(self.column_width).clamp(0, GRID_CELLS.into()) as usize;
                if blanks > 0 {
                    let size = (self.column_width * 5 / 3).points();
                    put!(self.body, r#"<tspan x="{}" font-size="{size}">{:blanks$}</tspan>"#, reached.points(), "");
                }
                self.body.push_str(&span.tspan);
                reached = reached.max(span.x + span.width);
            }
            self.body.push_str("</text>\n");
        }
        self.body.push_str("</g>\n");
        self.line_bytes = 0;
    }

    fn cost(&self) -> SideCost {
        SideCost { bytes: self.picture_bytes + self.definitions.len() + self.body.len() + self.line_bytes, dots: 0 }
    }
}

impl Drawing {
    fn outlines(&mut self, text: &TypesetRun) {
        put!(self.body, r#"<g fill="{}" pointer-events="none">"#, Hex(text.style.color));
        for glyph in text.glyphs.iter().filter(|glyph| text.text_of(glyph) != " ") {
            let id = *self.glyph_ids.entry((glyph.face, glyph.id)).or_insert_with(|| {
                let path = path_data(text, glyph);
                let id = FxBuildHasher.hash_one(&path);
                put!(self.definitions, r#"<path id="g{id:x}" transform="scale(.001)" d="{path}"/>"#);
                id
            });
            let [a, b, c, d, x, y] = text.matrix(glyph).map(|value| value.round() / 100.0);
            put!(self.body, r##"<use href="#g{id:x}" transform="matrix({a} {b} {c} {d} {x} {y})""##);
            if glyph.embolden {
                let color = Hex(text.style.color);
                let width = Glyph::EMBOLDENING * 1000.0;
                put!(self.body, r#" stroke="{color}" stroke-width="{width}" stroke-linejoin="round""#);
            }
            self.body.push_str("/>");
        }
        self.body.push_str("</g>\n");
    }
}

/// A glyph's outline in thousandths of an em.
fn path_data(text: &TypesetRun, glyph: &Glyph) -> String {
    let mut path = String::new();
    text.typesetter.face(glyph.face).outline(glyph.id, &mut |step| {
        let (letter, values): (char, &[f32]) = match &step {
            PathStep::Move(values) => ('M', values),
            PathStep::Line(values) => ('L', values),
            PathStep::Quadratic(values) => ('Q', values),
            PathStep::Cubic(values) => ('C', values),
            PathStep::Close => ('Z', &[]),
        };
        path.push(letter);
        for (index, value) in values.iter().enumerate() {
            put!(path, "{}{}", if index > 0 { " " } else { "" }, (value * 1000.0).round() as i32);
        }
    });
    path
}

/// The fonts with which a browser draws a run just as Greenbar would, if there are any.
fn readers_family(text: &TypesetRun) -> Option<&'static str> {
    let style = text.style;
    let (family, is_natural) = match style.font.family {
        Family::Mono => (MONO, style.advance.is_none_or(|cell| (style.font.width * 3 / 5 - cell).0.abs() <= 1)),
        Family::Sans => (SANS, style.advance.is_none()),
        Family::Serif => (SERIF, style.advance.is_none()),
        _ => return None,
    };
    let own = FaceId::bundled(style.font.family, style);
    let is_plain = style.font.width == style.font.height && style.glyph_rotation == Rotation::None;
    // A browser would put right-to-left letters in another order.
    let is_left_to_right = style.shaping.is_none() && !text.page.str(text.run.text).contains(is_hebrew);
    let is_own = text.glyphs.iter().all(|glyph| glyph.face == own && !glyph.missing);
    (is_natural && is_plain && is_left_to_right && is_own).then_some(family)
}

fn is_hebrew(character: char) -> bool {
    matches!(character, '\u{590}'..='\u{5FF}' | '\u{FB1D}'..='\u{FB4F}')
}

/// The element for a run's text and origin. With no font family it is transparent, to lie over the glyphs' outlines.
fn tspan(text: &TypesetRun, family: Option<&str>, width: Length) -> String {
    let TypesetRun { page, run, style, .. } = text;
    let mut tspan = format!(r#"<tspan x="{}" font-size="{}""#, run.at.x.points(), style.font.height.points());
    put!(tspan, r#" textLength="{}" lengthAdjust="spacingAndGlyphs""#, width.points());
    match family {
        None => tspan.push_str(r#" fill-opacity="0""#),
        Some(MONO) => {}
        Some(family) => put!(tspan, r#" font-family="{family}""#),
    }
    if style.color != Color::BLACK {
        put!(tspan, r#" fill="{}""#, Hex(style.color));
    }
    if style.font.bold {
        tspan.push_str(r#" font-weight="bold""#);
    }
    if style.font.italic {
        tspan.push_str(r#" font-style="italic""#);
    }
    let characters = page.str(run.text);
    let columns = characters.chars().count() * if style.double_byte { 2 } else { 1 };
    put!(tspan, r#" data-line="{}" data-column="{}" data-columns="{columns}""#, run.line, run.column);
    if let Some(field) = page.field(run) {
        put!(tspan, r#" data-format="{}" data-source-line="{}""#, Escaped(&field.format), field.source_line);
        if let Some(name) = &field.name {
            put!(tspan, r#" data-field="{}""#, Escaped(name));
        }
    }
    put!(tspan, ">{}</tspan>", Escaped(characters));
    tspan
}

fn picture_id(digest: &Digest) -> String {
    format!("picture-{:.16}", digest.to_string())
}

struct Hex(Color);

impl Display for Hex {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{:02x}{:02x}{:02x}", self.0.red, self.0.green, self.0.blue)
    }
}
