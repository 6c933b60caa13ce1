//! The typeface of a font that is the same in every write.

use greenbar_dds::{DdsFont, DdsPointSize, FontIdentifier, Parameter, Points};
use greenbar_fonts::{PointSize, Typeface};
use greenbar_page::Length;

/// The typeface of a font whose parameters are all constants, as they are in a file's attributes and file-level
/// keywords.
pub(crate) fn typeface_of_file(font: &DdsFont) -> Option<Typeface> {
    match font {
        DdsFont::Identifier { id: Parameter::Constant(FontIdentifier::Number(number)), size } => {
            Typeface::numbered(*number, size_of_file(size.as_ref()))
        }
        DdsFont::Coded { name, size } | DdsFont::CharacterSet { name, size, .. } => {
            Typeface::named(&name.resolve(|_| "").name, size_of_file(size.as_ref()))
        }
        DdsFont::Identifier { .. } | DdsFont::Named(_) => None,
    }
}

/// The size of such a font, if it gives one.
pub(crate) fn size_of_file(size: Option<&DdsPointSize>) -> Option<PointSize> {
    let constant = |points: &Parameter<Points>| points.resolve(|_| "").ok().map(|points| *points);
    Some(point_size(constant(&size?.height)?, size?.width.as_ref().and_then(constant)))
}

pub(crate) fn point_size(height: Points, width: Option<Points>) -> PointSize {
    let length = |points: Points| Length::POINT * i32::from(points.0) / 10;
    PointSize { height: length(height), width: length(width.unwrap_or(height)) }
}
