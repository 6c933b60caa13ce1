//! The names of coded fonts, character sets and TrueType families.
//!
//! A site can give any name any content, so these are conventions only.

use greenbar_page::Family::{self, Mono, OcrA, OcrB, Sans, Serif};

use crate::typeface::{Design, PointSize, Typeface};

/// Words that tell a family from a font's name. The first that occurs wins.
const FAMILY_WORDS: [(&str, Family); 22] = [
    ("ocra", OcrA),
    ("ocrb", OcrB),
    ("mono", Mono),
    ("courier", Mono),
    ("cumberland", Mono),
    ("consol", Mono),
    ("lettergothic", Mono),
    ("prestige", Mono),
    ("sans", Sans),
    ("arial", Sans),
    ("helvetica", Sans),
    ("albany", Sans),
    ("calibri", Sans),
    ("tahoma", Sans),
    ("verdana", Sans),
    ("serif", Serif),
    ("times", Serif),
    ("thorndale", Serif),
    ("cambria", Serif),
    ("georgia", Serif),
    ("palatino", Serif),
    ("schoolbook", Serif),
];

impl Typeface {
    /// The font of a coded font (`X0`, `XZ`) or a character set (`C0`, `CZ`), as CDEFNT and FNTCHRSET name them, or
    /// `None` for a name that follows no known convention. Raster fonts (`X0`, `C0`) ignore `size`.
    pub fn named(name: &str, size: Option<PointSize>) -> Option<Typeface> {
        match name.trim().to_ascii_uppercase().as_bytes() {
            [b'C' | b'X', b'Z', family, style, ..] => Some(core(*family, *style)?.at_size(size.unwrap_or_default())),
            [b'C' | b'X', b'0', rest @ ..] => pitched(rest).or_else(|| sized(rest)),
            _ => None,
        }
    }

    /// The bundled font that is most like a TrueType font, as FONTNAME names it, or `None` if the name tells nothing.
    pub fn like(name: &str, size: PointSize) -> Option<Typeface> {
        let name: String =
            name.to_lowercase().replace("monotype", "").chars().filter(|c| c.is_alphanumeric()).collect();
        let &(_, family) = FAMILY_WORDS.iter().find(|(word, _)| name.contains(word))?;
        let italic = name.contains("italic") || name.contains("oblique");
        Some(Design { family, bold: name.contains("bold"), italic }.at_size(size))
    }
}

impl PointSize {
    /// The size of double-byte characters in the coded font of IGCCDEFNT, or `None` if neither the name nor `size`
    /// tells it. A raster font's name holds its height in dots at 240 an inch, as in `X0M32F`.
    pub fn of_double_byte_font(name: &str, size: Option<PointSize>) -> Option<PointSize> {
        match name.trim().to_ascii_uppercase().as_bytes() {
            [b'X', b'0', b'A'..=b'Z', tens, units, ..] => {
                let dots = two_digits(*tens, *units).filter(|dots| *dots >= 16);
                dots.map(|dots| PointSize::points(f64::from(dots) * 72.0 / 240.0)).or(size)
            }
            _ => size,
        }
    }
}

/// A core font's design, from the third and fourth characters of its name.
fn core(family: u8, style: u8) -> Option<Design> {
    let family = match (family, style) {
        (b'H', _) => Sans,
        (b'N' | b'8', _) => Serif,
        (b'4'..=b'7', _) => Mono,
        (b'9', _) => OcrB,
        _ => return None,
    };
    matches!(style, b'2'..=b'5').then_some(Design { family, bold: style >= b'4', italic: matches!(style, b'3' | b'5') })
}

/// A core or Sonoran raster font, whose name ends in its size.
fn sized(name: &[u8]) -> Option<Typeface> {
    let (design, size) = match *name {
        [family @ (b'T' | b'A'), slant @ (b'0' | b'1'), weight @ (b'5' | b'7'), b'5', size, _] => {
            let family = if family == b'T' { Serif } else { Sans };
            (Design { family, bold: weight == b'7', italic: slant == b'1' }, size)
        }
        [b'9', style, b'0', b'A', size, _] => (Design { family: OcrA, ..core(b'9', style)? }, size),
        [family, style, _, _, size, _] => (core(family, style)?, size),
        _ => return None,
    };
    let points = match size {
        b'0' => 10,
        b'4'..=b'9' => size - b'0',
        b'A'..=b'Z' => size - b'A' + 11,
        _ => return None,
    };
    Some(design.at_size(PointSize::points(points.into())))
}

/// A fixed-pitch font, whose name ends in two letters for the face and two digits for the pitch.
fn pitched(name: &[u8]) -> Option<Typeface> {
    let (face, style, pitch) = match *name {
        [.., b'A', b'O', b'A'] | [.., b'O', b'C', b'R', b'A'] => (OcrA, b'R', 10),
        [.., b'O', b'C', b'R', b'B'] | [.., b'A', b'O', b'N'] => (OcrB, b'R', 10),
        [.., b'G' | b'S' | b'C' | b'L' | b'P' | b'O' | b'R', style @ b'A'..=b'Z', tens, units] => {
            (Mono, style, two_digits(tens, units).filter(|pitch| (5..=30).contains(pitch))?)
        }
        _ => return None,
    };
    let pitch = if pitch == 13 { 40.0 / 3.0 } else { pitch.into() };
    Some(Design { family: face, bold: style == b'B', italic: style == b'I' }.at_pitch(pitch))
}

fn two_digits(tens: u8, units: u8) -> Option<u8> {
    (tens.is_ascii_digit() && units.is_ascii_digit()).then(|| (tens - b'0') * 10 + (units - b'0'))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn summary(typeface: Option<Typeface>) -> (Family, bool, bool, i32, Option<i32>) {
        let Typeface { font, advance } = typeface.unwrap();
        (font.family, font.bold, font.italic, font.height.0, advance.map(|advance| advance.0))
    }

    #[test]
    fn resource_names_tell_family_style_and_size() {
        let size = Some(PointSize::points(7.0));
        assert_eq!(summary(Typeface::named("C0H20000", size)), (Sans, false, false, 1000, None));
        assert_eq!(summary(Typeface::named("c0n400b0", None)), (Serif, true, false, 1200, None));
        assert_eq!(summary(Typeface::named("X0H510ZC", None)), (Sans, true, true, 3600, None));
        assert_eq!(summary(Typeface::named("CZH400", size)), (Sans, true, false, 700, None));
        assert_eq!(summary(Typeface::named("C0T175N0", None)), (Serif, true, true, 2400, None));
        assert_eq!(summary(Typeface::named("C0420000", None)), (Mono, false, false, 1000, Some(600)));
        assert_eq!(summary(Typeface::named("C0S0CR10", size)), (Mono, false, false, 1200, Some(720)));
        assert_eq!(summary(Typeface::named("X0GB15", None)), (Mono, true, false, 800, Some(480)));
    }

    #[test]
    fn other_names_are_unknown() {
        for name in ["X0ACMC", "", "C0", "XZ", "T1V10037", "C0H2000é"] {
            assert_eq!(Typeface::named(name, None), None, "{name}");
        }
        assert_eq!(Typeface::like("Wingdings", PointSize::default()), None);
    }

    #[test]
    fn truetype_names_find_a_like_family() {
        let like = |name| summary(Typeface::like(name, PointSize::points(12.0)));
        assert_eq!(like("Monotype Sans WT J"), (Sans, false, false, 1200, None));
        assert_eq!(like("Times New Roman Bold Italic"), (Serif, true, true, 1200, None));
        assert_eq!(like("DejaVu Sans Mono"), (Mono, false, false, 1200, Some(720)));
    }

    #[test]
    fn a_double_byte_raster_font_is_named_for_its_dots() {
        assert_eq!(PointSize::of_double_byte_font("X0M40F", None), Some(PointSize::points(12.0)));
        assert_eq!(PointSize::of_double_byte_font("XZJHMNF", None), None);
    }
}
