//! The keywords that choose a font.

use crate::keywords::parameter_reader::{FieldRequirement, ParameterReader, Parsed};
use crate::values::{DdsFont, DdsPointSize, DdsRotation, FontName, KeywordAction, Parameter, ParameterValue, Points};

/// FONT.
pub fn by_identifier(parameters: &mut ParameterReader<'_>) -> Parsed<KeywordAction> {
    let id = parameters.parameter("font", FieldRequirement::exactly(10))?;
    Ok(KeywordAction::Font(DdsFont::Identifier { id, size: size(parameters)? }))
}

/// CDEFNT.
pub fn coded(parameters: &mut ParameterReader<'_>) -> Parsed<KeywordAction> {
    let name = parameters.resource("font", 8)?;
    Ok(KeywordAction::Font(DdsFont::Coded { name, size: size(parameters)? }))
}

/// FNTCHRSET.
pub fn by_character_set(parameters: &mut ParameterReader<'_>) -> Parsed<KeywordAction> {
    let name = parameters.resource("character set", 8)?;
    let code_page = parameters.resource("code page", 8)?;
    Ok(KeywordAction::Font(DdsFont::CharacterSet { name, code_page, size: size(parameters)? }))
}

/// IGCCDEFNT.
pub fn double_byte(parameters: &mut ParameterReader<'_>) -> Parsed<KeywordAction> {
    let name = parameters.resource("font", 8)?;
    Ok(KeywordAction::DoubleByteFont { name, size: size(parameters)? })
}

/// `(*POINTSIZE height width)`, or the bare number of early releases.
fn size(parameters: &mut ParameterReader<'_>) -> Parsed<Option<DdsPointSize>> {
    let bare = parameters.optional(|term| Points::parse(term.word()?));
    let mut size = bare.map(|points| DdsPointSize { height: Parameter::Constant(points), width: None });
    parameters.expressions(|expression| {
        let is_size = expression.name == "*POINTSIZE";
        // A size of zero asks for the font's own.
        let is_own = is_size && expression.option(&[("0", ()), ("0.0", ()), ("*NONE", ())]).is_some();
        size = (is_size && !is_own).then(|| point_size(expression)).transpose()?;
        Ok(is_size)
    })?;
    Ok(size)
}

fn point_size(parameters: &mut ParameterReader<'_>) -> Parsed<DdsPointSize> {
    const FIELD: FieldRequirement = FieldRequirement::Zoned(4, 1);
    let height = parameters.parameter("height", FIELD)?;
    Ok(DdsPointSize {
        height,
        width: (!parameters.is_empty()).then(|| parameters.parameter("width", FIELD)).transpose()?,
    })
}

/// FONTNAME.
pub fn by_name(parameters: &mut ParameterReader<'_>) -> Parsed<KeywordAction> {
    let name = parameters.text("font", 125)?;
    let mut size = None;
    let mut rotation = Parameter::Constant(DdsRotation::None);
    let mut code_page = None;
    let mut double_byte_code_page = None;
    parameters.expressions(|expression| {
        match expression.name {
            "*POINTSIZE" => size = Some(point_size(expression)?),
            "*ROTATION" => rotation = expression.parameter("angle", FieldRequirement::DEGREES)?,
            "*CODEPAGE" => code_page = Some(expression.resource("code page", 8)?),
            "*IGCCODEPAGE" => double_byte_code_page = Some(expression.resource("code page", 8)?),
            _ => return Ok(false),
        }
        Ok(true)
    })?;
    let size = size.ok_or_else(|| parameters.fault("FONTNAME lacks its *POINTSIZE"))?;
    Ok(KeywordAction::Font(DdsFont::Named(FontName { name, size, rotation, code_page, double_byte_code_page })))
}
