//! IBM's font numbers (FGIDs).

use greenbar_page::Family::{self, Mono, OcrA, OcrB, Sans, Serif};

use crate::typeface::{Design, PointSize, Typeface};

/// Scalable families, with the numbers of their regular, bold, italic and bold italic members. 0 is no member.
const SCALABLE: [(Family, [u32; 4]); 22] = [
    (Mono, [416, 420, 424, 428]),          // Courier
    (Mono, [400, 404, 408, 0]),            // Letter Gothic
    (Mono, [432, 318, 319, 0]),            // Prestige
    (Mono, [304, 0, 0, 0]),                // Gothic Text
    (OcrA, [305, 0, 0, 0]),                // OCR-A
    (OcrB, [306, 0, 0, 0]),                // OCR-B
    (Sans, [2304, 2305, 2306, 2307]),      // Helvetica
    (Sans, [34103, 34123, 34231, 34251]),  // Helvetica, older numbers
    (Serif, [2308, 2309, 2310, 2311]),     // Times New Roman
    (Serif, [5687, 5707, 5815, 5835]),     // Times Roman
    (Serif, [4407, 4427, 4535, 4555]),     // Sonoran Serif
    (Serif, [16951, 16971, 17079, 17099]), // Century Schoolbook
    (Serif, [6199, 6219, 6327, 6347]),     // Palatino
    (Serif, [4919, 4939, 5047, 5067]),     // Goudy
    (Serif, [8503, 8523, 8631, 8651]),     // Baskerville
    (Serif, [8759, 8779, 8887, 8907]),     // Nasseem
    (Serif, [12855, 12875, 0, 0]),         // Narkisim
    (Serif, [5943, 0, 0, 0]),              // University
    (Serif, [37431, 0, 0, 0]),             // Old English
    (Serif, [0, 0, 41783, 41803]),         // Coronet Cursive
    (Sans, [33335, 33355, 33463, 33483]),  // Optima
    (Sans, [33591, 33601, 33719, 33729]),  // Futura
];

/// The members of the fonts of one size that are not regular.
const BOLD: &[u32] = &[
    38, 39, 46, 50, 55, 60, 63, 64, 69, 72, 101, 102, 108, 110, 111, 155, 159, 163, 168, 179, 181, 183, 187, 189, 191,
    195, 212, 214, 234, 245, 247, 253, 266, 322, 434, 435, 753, 754, 755, 757, 758, 759, 761, 762, 764, 765, 1053,
    1653, 1803, 2103,
];
const ITALIC: &[u32] =
    &[18, 43, 62, 64, 68, 71, 91, 92, 109, 112, 155, 162, 188, 189, 194, 195, 756, 757, 758, 759, 763, 764, 765, 1056];

impl Typeface {
    /// The font of `FONT(number)`, or `None` for a number that tells neither face nor pitch. Fonts that do not scale
    /// ignore `size`.
    pub fn numbered(number: u32, size: Option<PointSize>) -> Option<Typeface> {
        let design = |family| Design { family, bold: BOLD.contains(&number), italic: ITALIC.contains(&number) };
        let pitch = match number {
            3 => return Some(design(OcrB).at_pitch(10.0)),
            19 => return Some(design(OcrA).at_pitch(10.0)),
            0..=65 => 10.0,
            66..=153 => 12.0,
            160..=163 => return Some(design(Sans).at_size(PointSize::points(12.0))),
            154..=200 => return Some(design(Serif).at_size(PointSize::points(12.0))),
            201..=210 => 40.0 / 3.0,
            211..=239 => 15.0,
            240..=247 => 5.0,
            248..=259 => 120.0 / 7.0,
            260..=273 => 60.0 / 7.0,
            274..=279 => 17.0,
            280..=283 => 20.0,
            284..=288 => 25.0,
            289..=299 => 80.0 / 3.0,
            _ => {
                let one_size = serif_points(number).map(|points| design(Serif).at_size(PointSize::points(points)));
                return one_size.or_else(|| scalable(number, size));
            }
        };
        Some(design(Mono).at_pitch(pitch))
    }
}

fn scalable(number: u32, size: Option<PointSize>) -> Option<Typeface> {
    let known = SCALABLE.iter().find_map(|&(family, members)| {
        let member = members.iter().position(|&member| member == number)?;
        Some(Design { family, bold: member % 2 == 1, italic: member >= 2 })
    });
    match (known, number) {
        (Some(design), _) => Some(design.at_size(size.unwrap_or_default())),
        (None, 300..=511) => Some(
            Design { family: Mono, bold: BOLD.contains(&number), italic: false }
                .at_size(size.unwrap_or(PointSize::points(12.0))),
        ),
        (None, _) => None,
    }
}

/// The size of the Sonoran Serif, Times Roman and Nasseem fonts that have only one.
fn serif_points(number: u32) -> Option<f64> {
    match number {
        760 => Some(6.0),
        751 => Some(8.0),
        764 | 1051 | 1053 | 1056 => Some(10.0),
        752 | 753 | 756 | 757 | 761 | 763 | 765 | 1351 => Some(12.0),
        762 => Some(14.0),
        1653 => Some(16.0),
        754 | 758 | 1803 => Some(18.0),
        755 | 759 | 2103 => Some(24.0),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use greenbar_page::Length;

    use super::*;

    #[test]
    fn the_range_of_a_number_gives_its_pitch_whatever_the_size() {
        for (number, advance) in [(11, 720), (64, 720), (85, 600), (204, 540), (222, 480), (245, 1440), (254, 420)] {
            let typeface = Typeface::numbered(number, Some(PointSize::points(30.0))).unwrap();
            assert_eq!((typeface.font.family, typeface.advance), (Mono, Some(Length(advance))), "{number}");
        }
    }

    #[test]
    fn scalable_fonts_take_their_size() {
        let helvetica = Typeface::numbered(2307, Some(PointSize::points(18.0))).unwrap();
        assert_eq!((helvetica.font.family, helvetica.font.bold, helvetica.font.italic), (Sans, true, true));
        assert_eq!((helvetica.font.height, helvetica.advance), (Length(1800), None));
        assert_eq!(Typeface::numbered(420, Some(PointSize::points(8.0))).unwrap().advance, Some(Length::INCH / 15));
        assert_eq!(Typeface::numbered(416, None).unwrap().advance, Some(Length::INCH / 12));
    }

    #[test]
    fn a_number_gives_the_family_weight_and_slant_of_its_name() {
        for (name, number, design) in [
            ("Nasseem Bold Italic", 757, (Serif, true, true)),
            ("Times Roman Italic", 763, (Serif, false, true)),
            ("Goudy Bold", 4939, (Serif, true, false)),
            ("Optima", 33335, (Sans, false, false)),
            ("Futura Italic Bold", 33729, (Sans, true, true)),
            ("Shalom Bold", 50, (Mono, true, false)),
            ("Press Roman Italic", 188, (Serif, false, true)),
            ("Orator Bold", 434, (Mono, true, false)),
        ] {
            let font = Typeface::numbered(number, None).unwrap().font;
            assert_eq!((font.family, font.bold, font.italic), design, "{name}");
        }
    }

    #[test]
    fn a_typographic_number_that_names_no_known_face_is_unknown() {
        assert_eq!(Typeface::numbered(3900, None), None);
    }
}
