//! What a font keyword selects.

use greenbar_page::{Family, Font, Length, Style};

/// The `*POINTSIZE` of a font keyword.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PointSize {
    /// The em, measured upright.
    pub height: Length,
    /// The em, measured across: the same as `height` unless the keyword gives a width.
    pub width: Length,
}

impl PointSize {
    /// An even size, neither condensed nor expanded.
    pub fn points(points: f64) -> PointSize {
        PointSize { height: Length::from_points(points), width: Length::from_points(points) }
    }
}

impl Default for PointSize {
    /// What a scalable font gets when no size is given.
    fn default() -> PointSize {
        PointSize::points(10.0)
    }
}

/// The bundled face, size and pitch that stand in for an IBM font.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Typeface {
    /// The face and its size.
    pub font: Font,
    /// The width of every character, or `None` for a proportional font.
    pub advance: Option<Length>,
}

/// A family, weight and slant, still without a size.
#[derive(Clone, Copy)]
pub(crate) struct Design {
    pub family: Family,
    pub bold: bool,
    pub italic: bool,
}

impl Design {
    /// The design in a font of so many characters an inch.
    pub fn at_pitch(self, pitch: f64) -> Typeface {
        let advance = Length::from_inches(1.0 / pitch);
        let Font { height, width, .. } = Style::fixed(advance).font;
        self.fixed(PointSize { height, width }, advance)
    }

    /// The design in a scalable font. A fixed one has a pitch of 120 divided by its point size.
    pub fn at_size(self, size: PointSize) -> Typeface {
        match self.family {
            Family::Mono | Family::OcrA | Family::OcrB => self.fixed(size, size.width * 3 / 5),
            _ => Typeface { font: self.font(size), advance: None },
        }
    }

    fn fixed(self, size: PointSize, advance: Length) -> Typeface {
        // The OCR faces are wider than the 0.6 em of a typewriter, so they take a smaller em to fill the same cell.
        let factor = match self.family {
            Family::OcrA => 0.6 / 0.715,
            Family::OcrB => 0.6 / 0.723,
            _ => 1.0,
        };
        let size = PointSize { height: size.height.scaled(factor), width: size.width.scaled(factor) };
        Typeface { font: self.font(size), advance: Some(advance) }
    }

    fn font(self, PointSize { height, width }: PointSize) -> Font {
        Font { family: self.family, bold: self.bold, italic: self.italic, height, width }
    }
}
