//! Runs of text to placed glyphs: fallback, cells and synthetic styles.

use std::ops::Range;
use std::sync::Arc;

use greenbar_page::{Digest, Family, Length, Page, Resource, Rotation, Style};
use rustc_hash::FxHashMap;

use crate::bundled::{self, CHINESE_AND_KOREAN, FaceId, JAPANESE};
use crate::face::Face;

/// Printed for a character that no face has.
const MISSING_MARK: char = '\u{25A1}';

/// How far above the baseline the middle of an ideograph lies, in ems.
const MIDDLE: f32 = 0.38;

/// The lean of synthetic italics: the tangent of 12 degrees.
const SLANT: f32 = 0.2126;

/// The width of a text on the page. `resources` are those that a [`Family::User`] in the style indexes.
///
/// To measure many proportional texts, keep a [`Typesetter`].
pub fn width(text: &str, style: &Style, resources: &[Arc<Resource>]) -> Length {
    Typesetter::default().width(text, style, resources)
}

/// A glyph in its run. Lengths are in 1/7200 inch from the start of the baseline, before the run is turned.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Glyph {
    /// The face that draws it.
    pub face: FaceId,
    /// Its number in that face.
    pub id: u16,
    /// The bytes of the run's text that it stands for. Empty for the later glyphs of one character.
    pub text: Range<usize>,
    /// Maps the outline (ems, `y` up) into the run (`y` down), as a PDF or SVG matrix does.
    pub matrix: [f32; 6],
    /// How far it moves the pen.
    pub advance: f32,
    /// The face is not bold and the style is: stroke the outline [`Glyph::EMBOLDENING`] wide, as well as filling it.
    pub embolden: bool,
    /// No face has the character, and this is the mark for that.
    pub missing: bool,
}

impl Glyph {
    /// The width of the stroke that makes a glyph bold, in ems.
    pub const EMBOLDENING: f32 = 0.035;
}

/// A character's glyph in some face.
#[derive(Clone, Copy)]
pub(crate) struct FoundGlyph {
    pub face: FaceId,
    pub id: u16,
    /// In ems.
    pub advance: f32,
    pub missing: bool,
    pub bold: bool,
    pub italic: bool,
}

/// The faces to try for a character, in order.
pub(crate) type FallbackChain = [FaceId; 5];

/// Turns text into glyphs. It remembers what it has looked up, so keep one for a whole document.
#[derive(Default)]
pub struct Typesetter {
    /// The users' font files met so far. One that cannot be read has no face.
    known_files: FxHashMap<Digest, Option<FaceId>>,
    user_faces: Vec<Face>,
    chains: Vec<(FallbackChain, FxHashMap<char, FoundGlyph>)>,
    in_japanese_face: FxHashMap<char, bool>,
    prefers_chinese: bool,
}

impl Typesetter {
    /// Chooses between Japanese and Chinese forms of the ideographs for a page, so that it has one style throughout:
    /// Japanese, unless the page has no kana and needs characters that the Japanese face lacks.
    pub fn begin(&mut self, page: &Page) {
        self.prefers_chinese = false;
        if !page.styles.iter().any(|style| style.double_byte) {
            return;
        }
        for character in page.text.chars() {
            match character {
                // Kana occur only in Japanese.
                '\u{3041}'..='\u{30FA}' | '\u{FF66}'..='\u{FF9D}' => {
                    self.prefers_chinese = false;
                    return;
                }
                // Ideographs and Hangul.
                '\u{4E00}'..='\u{9FFF}' | '\u{AC00}'..='\u{D7A3}' if !self.prefers_chinese => {
                    let look_up = || bundled::face(JAPANESE).glyph(character).is_some();
                    self.prefers_chinese = !*self.in_japanese_face.entry(character).or_insert_with(look_up);
                }
                _ => {}
            }
        }
    }

    /// The face of a glyph that this typesetter made.
    pub fn face(&self, id: FaceId) -> &Face {
        id.index().checked_sub(bundled::COUNT).map_or_else(|| bundled::face(id), |index| &self.user_faces[index])
    }

    /// The width of a text on the page, as the function [`width`] gives it.
    pub fn width(&mut self, text: &str, style: &Style, resources: &[Arc<Resource>]) -> Length {
        let exact = match (style.advance, style.shaping) {
            (Some(cell), None) => return cell * text.chars().count() as i32,
            (None, None) => {
                let chain = self.chain(style, resources);
                text.chars().map(|character| step(&self.find(chain, character), style)).sum()
            }
            (_, Some(_)) => self.set(text, style, resources, &mut Vec::new()),
        };
        Length(exact.round() as i32)
    }

    /// Replaces `glyphs` with those of a text, from left to right, and gives its width.
    pub fn set(&mut self, text: &str, style: &Style, resources: &[Arc<Resource>], glyphs: &mut Vec<Glyph>) -> f32 {
        glyphs.clear();
        let chain = self.chain(style, resources);
        if let Some(direction) = style.shaping {
            return self.shape(text, style, direction, chain, glyphs);
        }
        let mut pen = 0.0;
        for (start, character) in text.char_indices() {
            let found = self.find(chain, character);
            let advance = style.advance.map_or_else(|| step(&found, style), |cell| cell.0 as f32);
            let is_ruling = style.advance.is_some() && ('\u{2500}'..='\u{259F}').contains(&character);
            let mut em = [style.font.width.0 as f32, style.font.height.0 as f32];
            // A glyph is narrowed to stay in its cell, and a box-drawing one is widened to meet its neighbours.
            let is_too_wide = found.advance * em[0] > advance * 1.01 && !style.glyph_rotation.is_sideways();
            if found.advance > 0.0 && (is_ruling || is_too_wide) {
                em[0] = advance / found.advance;
            }
            if is_ruling && style.double_byte {
                em[1] *= 1.06;
            }
            let text = start..start + character.len_utf8();
            glyphs.push(place(&found, style, em, [pen + advance / 2.0, 0.0], advance, text));
            pen += advance;
        }
        pen
    }

    /// The index in `chains` of the faces for a style.
    fn chain(&mut self, style: &Style, resources: &[Arc<Resource>]) -> usize {
        let user = match style.font.family {
            Family::User(id) => resources.get(id.0 as usize).and_then(|file| self.user_face(file)),
            _ => None,
        };
        let own = user.unwrap_or(bundled::id(style.font.family, &style.font));
        let [mono, sans] = [Family::Mono, Family::Sans].map(|family| bundled::id(family, &style.font));
        let [first, second] =
            if self.prefers_chinese { [CHINESE_AND_KOREAN, JAPANESE] } else { [JAPANESE, CHINESE_AND_KOREAN] };
        let chain = match (style.double_byte, style.advance) {
            (true, _) => [user.unwrap_or(first), first, second, own, sans],
            (false, Some(_)) => [own, mono, sans, first, second],
            (false, None) => [own, sans, mono, first, second],
        };
        self.chains.iter().position(|(known, _)| *known == chain).unwrap_or_else(|| {
            self.chains.push((chain, FxHashMap::default()));
            self.chains.len() - 1
        })
    }

    fn user_face(&mut self, file: &Arc<Resource>) -> Option<FaceId> {
        *self.known_files.entry(file.digest()).or_insert_with(|| {
            self.user_faces.push(Face::of_resource(file).ok()?);
            Some(FaceId((bundled::COUNT + self.user_faces.len() - 1) as u32))
        })
    }

    #[inline]
    pub(crate) fn find(&mut self, chain: usize, character: char) -> FoundGlyph {
        if let Some(found) = self.chains[chain].1.get(&character) {
            return *found;
        }
        let faces = self.chains[chain].0;
        let among = |faces: &[FaceId], character| {
            faces.iter().find_map(|&face| {
                let file = self.face(face);
                let (id, advance) = file.glyph(character)?;
                Some(FoundGlyph { face, id, advance, missing: false, bold: file.bold, italic: file.italic })
            })
        };
        let found = among(&faces, character).unwrap_or_else(|| {
            let missing = !is_invisible(character);
            let stand_in = among(&[FaceId(0)], if missing { MISSING_MARK } else { ' ' });
            FoundGlyph { missing, ..stand_in.expect("the typewriter face has a blank and the mark") }
        });
        self.chains[chain].1.insert(character, found);
        found
    }
}

/// Blanks, joiners, direction marks and variation selectors, which leave no ink even in a face that has them.
pub(crate) fn is_invisible(character: char) -> bool {
    character.is_whitespace()
        || matches!(character, '\u{200B}'..='\u{200F}' | '\u{202A}'..='\u{202E}' | '\u{2060}'..='\u{2069}' | '\u{FEFF}')
        || matches!(character, '\u{FE00}'..='\u{FE0F}' | '\u{E0100}'..='\u{E01EF}')
}

/// How far a glyph of proportional text moves the pen. One that lies on its side takes an em.
fn step(found: &FoundGlyph, style: &Style) -> f32 {
    let ems = if style.glyph_rotation.is_sideways() { 1.0 } else { found.advance };
    ems * style.font.width.0 as f32
}

/// A glyph of the size `em`, with the middle of its own baseline at `centre`.
#[inline]
pub(crate) fn place(
    found: &FoundGlyph,
    style: &Style,
    [width, height]: [f32; 2],
    centre: [f32; 2],
    advance: f32,
    text: Range<usize>,
) -> Glyph {
    let slant = if style.font.italic && !found.italic { SLANT } else { 0.0 };
    let turn = |x: f32, y: f32| match style.glyph_rotation {
        Rotation::None => [x * width, y * height],
        Rotation::Quarter => [-y * width, x * height],
        Rotation::Half => [-x * width, -y * height],
        Rotation::ThreeQuarters => [y * width, -x * height],
    };
    // The glyph turns about its middle.
    let [a, b] = turn(1.0, 0.0);
    let [c, d] = turn(slant, -1.0);
    let [x, y] = turn(-found.advance / 2.0, MIDDLE);
    Glyph {
        face: found.face,
        id: found.id,
        text,
        matrix: [a, b, c, d, centre[0] + x, centre[1] + (y - MIDDLE * height)],
        advance,
        embolden: style.font.bold && !found.bold,
        missing: found.missing,
    }
}

#[cfg(test)]
mod tests {
    use greenbar_page::{ResourceId, Setup};

    use super::*;
    use crate::{PointSize, Typeface};

    fn helvetica(points: f64) -> Style {
        let Typeface { font, advance } = Typeface::numbered(2304, Some(PointSize::points(points))).unwrap();
        Style { font, advance, ..Style::fixed(Length(720)) }
    }

    fn faces(text: &str, style: Style) -> Vec<String> {
        let mut page = Page::new(1, Setup::default(), Arc::default());
        page.add_text(text);
        page.add_style(style);
        let mut typesetter = Typesetter::default();
        let mut glyphs = Vec::new();
        typesetter.begin(&page);
        typesetter.set(text, &style, &[], &mut glyphs);
        glyphs.iter().map(|glyph| if glyph.missing { "?".into() } else { typesetter.face(glyph.face).name() }).collect()
    }

    #[test]
    fn proportional_widths_are_helveticas() {
        // Adobe's metrics: H 722, e 556, l 222, o 556.
        assert!((width("Hello", &helvetica(10.0), &[]).0 - 2278).abs() <= 1);
    }

    #[test]
    fn a_users_font_is_measured_with_its_own_widths() {
        let file = Resource::new("a.ttf", include_bytes!("../faces/LiberationMono-Regular.ttf").to_vec()).unwrap();
        let mut style = helvetica(10.0);
        style.font.family = Family::User(ResourceId(0));
        assert_eq!(width("iiii", &style, &[Arc::new(file)]), Length(2400));
    }

    #[test]
    fn characters_fall_back_and_then_get_a_mark() {
        assert_eq!(faces("éｱ\u{10FFFD}", Style::fixed(Length(720))), ["LiberationMono", "BIZUDGothic-Regular", "?"]);
    }

    #[test]
    fn a_chinese_page_keeps_to_one_face() {
        let style = Style::fixed(Length(720)).double_byte(Length(1440));
        assert_eq!(faces("日报", style), ["WenQuanYiMicroHei"; 2]);
        assert_eq!(faces("日の报", style), ["BIZUDGothic-Regular", "BIZUDGothic-Regular", "WenQuanYiMicroHei"]);
    }

    #[test]
    fn a_glyph_is_centred_in_a_wide_cell_and_narrowed_in_a_tight_one() {
        let mut glyphs = Vec::new();
        Typesetter::default().set("日", &Style::fixed(Length(720)).double_byte(Length(1440)), &[], &mut glyphs);
        assert_eq!(glyphs[0].matrix, [1140.0, 0.0, 0.0, -1140.0, 150.0, 0.0]);
        Typesetter::default().set("日", &Style::fixed(Length(720)), &[], &mut glyphs);
        assert_eq!(glyphs[0].matrix, [720.0, 0.0, 0.0, -1200.0, 0.0, 0.0]);
    }
}
