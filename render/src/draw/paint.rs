//! Walking a side's pages in painting order.

use std::collections::BTreeSet;

use greenbar_fonts::{Glyph, Typesetter};
use greenbar_message::Code;
use greenbar_page::{
    Color, Digest, Family, Figure, Length, Page, Point, Rect, ResourceKind, Rotation, Run, Shown, Style, is_plain,
};

use super::pictures::DocumentPictures;
use super::{PlacedPage, PlacedPicture, Side, SideCost, stationery, windows_1252};
use crate::memory::DocumentMemory;
use crate::picture::PictureError;
use crate::renderer::DocumentOutput;
use crate::warnings::DocumentWarnings;
use crate::{Error, Stationery};

/// How many of the characters that no font has are named in the warning.
const MISSING_NAMED: usize = 8;

/// Something to paint on. Coordinates are those of the page that began last.
pub(crate) trait Surface {
    fn begin(&mut self, placed: &PlacedPage);

    fn fill(&mut self, rects: &[Rect], color: Color);

    fn discs(&mut self, centres: &[Point], radius: Length, color: Color);

    /// Paints a picture, and asks `memory` for whatever preparing it takes.
    fn picture(&mut self, picture: &PlacedPicture, memory: &DocumentMemory) -> Result<(), PictureError>;

    /// A short cut for nearly all text: an upright run of typewriter characters that fill their cells, as codes of
    /// [`windows_1252`]. A surface that declines gets the run through [`Surface::glyphs`].
    fn typed(&mut self, _run: &Run, _style: &Style, _codes: &[u8]) -> bool {
        false
    }

    fn glyphs(&mut self, text: &TypesetRun);

    /// The text has come to a run that holds the place of commands for the printer.
    fn placeholder(&mut self, _page: &Page, _index: usize) {}

    fn end(&mut self) {}

    /// What the side has cost so far. Painting stops once that passes a limit.
    fn cost(&self) -> SideCost;
}

/// A run as glyphs.
pub(crate) struct TypesetRun<'a> {
    pub page: &'a Page,
    pub run: &'a Run,
    pub style: &'a Style,
    pub glyphs: &'a [Glyph],
    pub typesetter: &'a Typesetter,
}

impl TypesetRun<'_> {
    /// The characters that a glyph stands for.
    pub fn text_of(&self, glyph: &Glyph) -> &str {
        &self.page.str(self.run.text)[glyph.text.clone()]
    }

    /// Maps a glyph's outline (ems, `y` up) onto the page.
    #[inline]
    pub fn matrix(&self, glyph: &Glyph) -> [f32; 6] {
        let turn = |x: f32, y: f32| match self.style.rotation {
            Rotation::None => [x, y],
            Rotation::Quarter => [-y, x],
            Rotation::Half => [-x, -y],
            Rotation::ThreeQuarters => [y, -x],
        };
        let [a, b, c, d, x, y] = glyph.matrix;
        let [a, b] = turn(a, b);
        let [c, d] = turn(c, d);
        let [x, y] = turn(x, y);
        [a, b, c, d, x + self.run.at.x.0 as f32, y + self.run.at.y.0 as f32]
    }
}

/// What painting keeps from page to page.
#[derive(Default)]
pub(crate) struct Painter {
    pub typesetter: Typesetter,
    pictures: DocumentPictures,
    checked_fonts: BTreeSet<Digest>,
    /// The first few characters that no font has, and the first page with one.
    missing: BTreeSet<char>,
    first_missing_page: Option<u64>,
    glyphs: Vec<Glyph>,
    codes: Vec<u8>,
    rects: Vec<Rect>,
}

impl Painter {
    pub fn paint(&mut self, side: &Side, surface: &mut impl Surface, out: &mut DocumentOutput) -> Result<(), Error> {
        for placed in &side.pages {
            self.check_fonts(&placed.page, out.warnings);
            self.pictures.measure(placed, out.memory)?;
            surface.begin(placed);
            if placed.stationery == Stationery::Greenbar {
                stationery::paint(&placed.page.setup, surface);
            }
            self.graphics(placed, surface, out)?;
            self.text(&placed.page, surface)?;
            surface.end();
            surface.cost().check(placed.page.number)?;
        }
        Ok(())
    }

    /// The pictures that painting a side will draw, for a format that must prepare them before it starts.
    pub fn pictures<'a>(
        &'a mut self,
        side: &'a Side,
        memory: &DocumentMemory,
    ) -> Result<impl Iterator<Item = PlacedPicture<'a>>, Error> {
        side.pages.iter().try_for_each(|placed| self.pictures.measure(placed, memory))?;
        let pictures = &self.pictures;
        let of_page = move |placed: &'a PlacedPage| {
            placed.page.graphics.iter().filter_map(move |graphic| pictures.place(placed, graphic))
        };
        Ok(side.pages.iter().flat_map(of_page))
    }

    /// Adds the warnings that sum up the whole document.
    pub fn report(&self, warnings: &mut DocumentWarnings) {
        let Some(page) = self.first_missing_page else { return };
        let name = |&character: &char| format!("U+{:04X}", u32::from(character));
        let names: Vec<String> = self.missing.iter().take(MISSING_NAMED).map(name).collect();
        let others = if self.missing.len() > MISSING_NAMED { " and others" } else { "" };
        warnings.once("missing glyphs", Code::Changed, || {
            format!(
                "no font has {}{others}, so a box prints instead, first on page {page}; \
                 name a font file that has them with FONTNAME, or with CDEFNT in the attributes",
                names.join(", ")
            )
        });
    }

    fn graphics(
        &mut self,
        placed: &PlacedPage,
        surface: &mut impl Surface,
        out: &mut DocumentOutput,
    ) -> Result<(), Error> {
        let page = &placed.page;
        for graphic in &page.graphics {
            surface.cost().check(page.number)?;
            match &graphic.figure {
                // Neighbouring rules are gathered and filled at once, which makes the output shorter.
                Figure::Rule(rule) => self.rects.push(rule.rect(page.setup.grid)),
                Figure::Fill { rects, color } => {
                    self.fill_gathered(surface, Color::BLACK);
                    self.rects.extend(rects.iter().filter(|rect| rect.width.0 > 0 && rect.height.0 > 0));
                    self.fill_gathered(surface, *color);
                }
                Figure::Picture(_) => {
                    self.fill_gathered(surface, Color::BLACK);
                    self.pictures.paint(placed, graphic, surface, out)?;
                }
            }
        }
        self.fill_gathered(surface, Color::BLACK);
        Ok(())
    }

    fn fill_gathered(&mut self, surface: &mut impl Surface, color: Color) {
        if !self.rects.is_empty() {
            surface.fill(&self.rects, color);
            self.rects.clear();
        }
    }

    /// Checks each font file that the document has not used before.
    fn check_fonts(&mut self, page: &Page, warnings: &mut DocumentWarnings) {
        let fonts = page.resources.iter().filter(|file| file.kind() == ResourceKind::Font);
        for file in fonts.filter(|file| self.checked_fonts.insert(file.digest())) {
            if let Err(cause) = greenbar_fonts::check(file) {
                warnings.once(file.name(), Code::Changed, || {
                    format!("a bundled font stands in for {}: {cause}", file.name())
                });
            }
        }
    }

    fn text(&mut self, page: &Page, surface: &mut impl Surface) -> Result<(), Error> {
        self.typesetter.begin(page);
        // These are worked out once for the page, so that most runs need no test of their own.
        let typed_styles: Vec<bool> = page.styles.iter().map(is_typed).collect();
        let is_all_plain = is_plain(&page.text);
        let mut underlines = Vec::new();
        for (index, run) in page.runs.iter().enumerate() {
            if run.text.len == 0 {
                if run.is_placeholder() {
                    surface.placeholder(page, index);
                }
                continue;
            }
            let style = page.style(run);
            let text = page.str(run.text);
            if style.shown == Shown::AsText || style.font.height.0 <= 0 || style.font.width.0 <= 0 {
                continue;
            }
            if style.underline {
                let width = self.typesetter.width(text, style, &page.resources);
                let em = style.font.height;
                let line = Rect { x: Length::ZERO, y: em / 10, width, height: em / 20 };
                underlines.push((line.placed(style.rotation, run.at), style.color));
            }
            let codes = match typed_styles[run.style.0 as usize] {
                true if is_all_plain || is_plain(text) => Some(text.as_bytes()),
                true => encode(text, &mut self.codes),
                false => None,
            };
            if !codes.is_some_and(|codes| surface.typed(run, style, codes)) {
                self.set(page, run, surface);
                surface.cost().check(page.number)?;
            }
        }
        for same_color in underlines.chunk_by(|one, next| one.1 == next.1) {
            self.rects.extend(same_color.iter().map(|(line, _)| line));
            self.fill_gathered(surface, same_color[0].1);
        }
        Ok(())
    }

    /// Paints a run as glyphs. This is the rare case, so it is kept out of the loop over runs.
    #[inline(never)]
    fn set(&mut self, page: &Page, run: &Run, surface: &mut impl Surface) {
        let style = page.style(run);
        self.typesetter.set(page.str(run.text), style, &page.resources, &mut self.glyphs);
        let text = TypesetRun { page, run, style, glyphs: &self.glyphs, typesetter: &self.typesetter };
        for glyph in self.glyphs.iter().filter(|glyph| glyph.missing) {
            self.first_missing_page.get_or_insert(page.number);
            if self.missing.len() <= MISSING_NAMED {
                self.missing.extend(text.text_of(glyph).chars().next());
            }
        }
        surface.glyphs(&text);
    }
}

/// Whether a style suits [`Surface::typed`].
pub(crate) fn is_typed(style: &Style) -> bool {
    style.font.family == Family::Mono
        && style.advance.is_some_and(|advance| advance.0 > 0 && (style.font.width * 3 / 5 - advance).0.abs() <= 1)
        && (style.rotation, style.glyph_rotation) == (Rotation::None, Rotation::None)
        && style.shaping.is_none()
        && !style.double_byte
}

/// A text's [`windows_1252`] codes, unless one of its characters has none.
fn encode<'a>(text: &str, codes: &'a mut Vec<u8>) -> Option<&'a [u8]> {
    codes.clear();
    for character in text.chars() {
        codes.push(windows_1252::code(character)?);
    }
    Some(codes)
}
