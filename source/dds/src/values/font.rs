//! The keywords that choose a font, and those for Unicode text.

use super::{DdsRotation, Distance, Parameter, ParameterValue, Points, ResourceName};

/// The font of single-byte text, in one of its four spellings.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum DdsFont {
    /// FONT.
    Identifier {
        /// Which font.
        id: Parameter<FontIdentifier>,
        /// Its size, for a font that scales.
        size: Option<DdsPointSize>,
    },
    /// CDEFNT.
    Coded {
        /// The coded font, such as `X0GT10`.
        name: ResourceName,
        /// Its size, for an outline font.
        size: Option<DdsPointSize>,
    },
    /// FNTCHRSET.
    CharacterSet {
        /// The character set, such as `C0H20000`.
        name: ResourceName,
        /// The code page, such as `T1V10037`.
        code_page: ResourceName,
        /// Its size, for an outline font.
        size: Option<DdsPointSize>,
    },
    /// FONTNAME.
    Named(FontName),
}

/// The first parameter of FONT.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum FontIdentifier {
    /// A font number (FGID).
    Number(u32),
    /// A GDDM vector symbol set, such as `ADMMVSS`.
    Graphic(String),
    /// `*VECTOR`.
    Vector,
}

impl ParameterValue for FontIdentifier {
    const EXPECTED: &'static str = "a font number, the name of a graphic font, or *VECTOR";

    fn parse(text: &str) -> Option<Self> {
        match text.trim() {
            "*VECTOR" => Some(Self::Vector),
            name if name.starts_with(char::is_alphabetic) && name.len() <= 10 => Some(Self::Graphic(name.to_owned())),
            number => number.parse().ok().map(Self::Number),
        }
    }
}

/// `(*POINTSIZE height width)`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct DdsPointSize {
    /// The size.
    pub height: Parameter<Points>,
    /// The size across, if it differs.
    pub width: Option<Parameter<Points>>,
}

/// FONTNAME: a TrueType or OpenType font.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct FontName {
    /// The font's full name.
    pub name: Parameter<String>,
    /// Its size.
    pub size: DdsPointSize,
    /// How each glyph is turned in its place.
    pub rotation: Parameter<DdsRotation>,
    /// `*CODEPAGE`: the font serves single-byte text.
    pub code_page: Option<ResourceName>,
    /// `*IGCCODEPAGE`: the font serves double-byte text. With neither code page it serves Unicode fields.
    pub double_byte_code_page: Option<ResourceName>,
}

/// CCSID, as it applies to one graphic field.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Ccsid {
    /// 1200 or 13488.
    pub ccsid: Parameter<u16>,
    /// `*CONVERT`, and not `*NOCONVERT`.
    pub convert: bool,
    /// Half the printed width, where that is not the field's length.
    pub alternate_length: Option<usize>,
}

/// UNISCRIPT: layout of complex scripts.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Uniscript {
    /// `*NORMALIZE`.
    pub normalize: bool,
    /// `*ICULOC`.
    pub locale: Option<Parameter<String>>,
    /// `*PARDIR`.
    pub direction: Parameter<ParagraphDirection>,
    /// `*ALTIPOS`: how far across a right-to-left paragraph starts.
    pub alternate_position: Option<Parameter<Distance>>,
}

/// `*PARDIR`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ParagraphDirection {
    /// `*CALC`: that of the first strong character.
    Calculated,
    /// `*LR`
    LeftToRight,
    /// `*RL`
    RightToLeft,
    /// `*PREV`: that of the previous such field on the page.
    Previous,
}

impl ParameterValue for ParagraphDirection {
    const EXPECTED: &'static str = "*CALC, *LR, *RL or *PREV";

    fn parse(text: &str) -> Option<Self> {
        match text {
            "*CALC" => Some(Self::Calculated),
            "*LR" => Some(Self::LeftToRight),
            "*RL" => Some(Self::RightToLeft),
            "*PREV" => Some(Self::Previous),
            _ => None,
        }
    }
}
