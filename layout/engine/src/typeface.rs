//! The typeface of a font that is the same in every write.

use greenbar_dds::{self as dds, FontId, Parameter, Points};
use greenbar_fonts::{PointSize, Typeface};
use greenbar_page::Length;

/// The typeface of a font that has no field parameters, as those of a whole file have not.
pub(crate) fn typeface_of_file(font: &dds::Font) -> Option<Typeface> {
    let constant = |points: &Parameter<Points>| points.resolve(|_| "").ok().map(|points| *points);
    let size = |size: &Option<dds::PointSize>| {
        let size = size.as_ref()?;
        Some(point_size(constant(&size.height)?, size.width.as_ref().and_then(constant)))
    };
    match font {
        dds::Font::Identifier { id: Parameter::Constant(FontId::Number(number)), size: given } => {
            Typeface::numbered(*number, size(given))
        }
        dds::Font::Coded { name, size: given } | dds::Font::CharacterSet { name, size: given, .. } => {
            Typeface::named(&name.resolve(|_| "").name, size(given))
        }
        dds::Font::Identifier { .. } | dds::Font::Named(_) => None,
    }
}

pub(crate) fn point_size(height: Points, width: Option<Points>) -> PointSize {
    let length = |points: Points| Length::POINT * i32::from(points.0) / 10;
    PointSize { height: length(height), width: length(width.unwrap_or(height)) }
}
