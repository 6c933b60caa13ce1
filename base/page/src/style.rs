//! How a run of text looks.

use crate::{Length, ResourceId, Rotation};

/// An index into one page's styles.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct StyleId(pub u32);

/// The appearance shared by all characters of a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Style {
    /// The face and its size.
    pub font: Font,
    /// The cell that every character takes, with its glyph centred in it. `None` uses the face's own widths.
    pub advance: Option<Length>,
    /// Each character covers two columns in text output. Single- and double-byte text never share a run.
    pub double_byte: bool,
    /// The ink.
    pub color: Color,
    /// A line under the whole run, blanks included.
    pub underline: bool,
    /// Turns the whole run about its start point.
    pub rotation: Rotation,
    /// Turns each glyph in its own place.
    pub glyph_rotation: Rotation,
    /// Shapes the text and orders it for this paragraph direction. The run's point is still its left end.
    pub shaping: Option<Direction>,
    /// Which kinds of output show the run.
    pub shown: Shown,
}

impl Style {
    /// Black typewriter text whose characters are `advance` apart, at most 12 points high.
    pub fn fixed(advance: Length) -> Style {
        // A typewriter glyph is 0.6 of the em wide.
        let width = advance * 5 / 3;
        let height = width.min(Length::POINT * 12);
        Style {
            font: Font { family: Family::Mono, bold: false, italic: false, height, width },
            advance: Some(advance),
            double_byte: false,
            color: Color::BLACK,
            underline: false,
            rotation: Rotation::None,
            glyph_rotation: Rotation::None,
            shaping: None,
            shown: Shown::Everywhere,
        }
    }

    /// The style for double-byte characters that stand among text of this style, `advance` apart.
    pub fn double_byte(self, advance: Length) -> Style {
        // Ideographs are an em wide, and need a little air between lines.
        let height = self.font.height.scaled(0.95);
        let font = Font { height, width: height.min(advance), ..self.font };
        Style { font, advance: Some(advance), double_byte: true, ..self }
    }
}

/// A face at a size. Characters that the face lacks come from fallback faces.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Font {
    /// The type family.
    pub family: Family,
    /// The bold weight.
    pub bold: bool,
    /// The slanted form.
    pub italic: bool,
    /// The em, measured upright: the point size.
    pub height: Length,
    /// The em, measured across. It differs from `height` for condensed or expanded text.
    pub width: Length,
}

/// A bundled type family, or the user's own font file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Family {
    /// Fixed pitch, for Courier, Prestige and the Gothics.
    Mono,
    /// Proportional, for Helvetica.
    Sans,
    /// Proportional, for Times and the other serif faces.
    Serif,
    /// OCR-A.
    OcrA,
    /// OCR-B.
    OcrB,
    /// A font file among the page's resources.
    User(ResourceId),
}

/// The direction of a paragraph.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Direction {
    /// As in Latin script.
    LeftToRight,
    /// As in Arabic and Hebrew.
    RightToLeft,
}

/// Which kinds of output show a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Shown {
    /// All of them.
    Everywhere,
    /// Text output and search only: the data of a bar code, which graphics draw elsewhere.
    AsText,
    /// Drawn output only: the readable line under a bar code.
    AsDrawing,
}

/// An sRGB colour.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Color {
    /// Red, 0 to 255.
    pub red: u8,
    /// Green, 0 to 255.
    pub green: u8,
    /// Blue, 0 to 255.
    pub blue: u8,
}

impl Color {
    /// The default ink.
    pub const BLACK: Color = Color::rgb(0, 0, 0);

    /// The colour with these components.
    pub const fn rgb(red: u8, green: u8, blue: u8) -> Color {
        Color { red, green, blue }
    }
}
