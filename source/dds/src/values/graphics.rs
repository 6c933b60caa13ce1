//! Lines, boxes and pictures.

use super::{DdsColor, DdsRotation, Distance, Parameter, ParameterValue, ResourceName, UnitOfMeasure};

/// A place on the page, from the margin origin.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct DdsPoint {
    /// How far down.
    pub down: Parameter<Distance>,
    /// How far to the right.
    pub across: Parameter<Distance>,
}

/// `*HRZ` or `*VRT`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum DdsAxis {
    /// To the right.
    Horizontal,
    /// Down.
    Vertical,
}

/// How thick a line is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Thickness {
    /// `*NARROW`: 12/1440 inch.
    Narrow,
    /// `*MEDIUM`: 24/1440 inch.
    Medium,
    /// `*WIDE`: 36/1440 inch.
    Wide,
    /// In the file's unit.
    Measured(Distance),
}

impl Thickness {
    /// The thickness in 1/7200 inch.
    pub fn units(self, unit: UnitOfMeasure) -> i32 {
        match self {
            Self::Narrow => 60,
            Self::Medium => 120,
            Self::Wide => 180,
            Self::Measured(distance) => distance.units(unit),
        }
    }
}

impl ParameterValue for Thickness {
    const EXPECTED: &'static str = "a distance, *NARROW, *MEDIUM or *WIDE";

    fn parse(text: &str) -> Option<Self> {
        match text {
            "*NARROW" => Some(Self::Narrow),
            "*MEDIUM" => Some(Self::Medium),
            "*WIDE" => Some(Self::Wide),
            _ => Distance::parse(text).map(Self::Measured),
        }
    }
}

/// BOX. The stroke lies inside the corners.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Frame {
    /// Two opposite corners, in either order.
    pub corners: [DdsPoint; 2],
    /// How thick the stroke is.
    pub thickness: Parameter<Thickness>,
    /// The stroke's colour, if not black.
    pub color: Option<DdsColor>,
    /// Its fill, if any.
    pub shade: Option<Shade>,
}

/// The `*SHADE` of a BOX.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Shade {
    /// How much ink, as a percentage.
    pub coverage: u8,
    /// The ink, if not black.
    pub color: Option<DdsColor>,
}

/// LINE.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct DrawnLine {
    /// Where it starts.
    pub start: DdsPoint,
    /// How far it runs.
    pub length: Parameter<Distance>,
    /// Which way it runs.
    pub direction: DdsAxis,
    /// How thick it is.
    pub thickness: Parameter<Thickness>,
    /// The side on which the thickness lies.
    pub pad: Pad,
    /// Its colour, if not black.
    pub color: Option<DdsColor>,
}

/// The side of its start on which a LINE's thickness lies.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Pad {
    /// `*TOP` or `*LEFT`.
    Before,
    /// `*BOT` or `*RIGHT`.
    After,
}

/// DFNLIN: a rule on the character grid.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct DdsGridRule {
    /// Along the bottom of its cells, or down their left edge.
    pub direction: DdsAxis,
    /// Its first line, from the top of the page.
    pub line: u16,
    /// Its first position.
    pub position: u16,
    /// In positions or in lines.
    pub length: u16,
}

/// OVERLAY, PAGSEG or AFPRSC.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct DdsPicture {
    /// What to draw. For AFPRSC this is a file name with its extension, and there is no library.
    pub name: ResourceName,
    /// Its top left corner.
    pub at: DdsPoint,
    /// The area that it goes in, if not its own size.
    pub size: Option<DdsSize>,
    /// How it is turned.
    pub rotation: Parameter<DdsRotation>,
    /// How it goes into `size`.
    pub mapping: Parameter<Mapping>,
}

/// The `*SIZE` of a picture.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct DdsSize {
    /// Across.
    pub width: Parameter<Distance>,
    /// Down.
    pub height: Parameter<Distance>,
}

/// `*MAPOPT`: how a picture goes into its area.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Mapping {
    /// `*P`: at the top left; it is an error if it does not fit.
    Position,
    /// `*PT`: at the top left, clipped.
    PositionAndTrim,
    /// `*ST`: scaled evenly to fit, and centred.
    ScaleToFit,
    /// `*CT`: centred and clipped.
    CenterAndTrim,
    /// `*SL`: stretched to fill.
    ScaleToFill,
}

impl ParameterValue for Mapping {
    const EXPECTED: &'static str = "*P, *PT, *ST, *CT or *SL";

    fn parse(text: &str) -> Option<Self> {
        match text {
            "*P" => Some(Self::Position),
            "*PT" => Some(Self::PositionAndTrim),
            "*ST" => Some(Self::ScaleToFit),
            "*CT" => Some(Self::CenterAndTrim),
            "*SL" => Some(Self::ScaleToFill),
            _ => None,
        }
    }
}
