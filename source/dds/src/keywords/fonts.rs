//! The parameters of the keywords that choose a font or an encoding.

use super::parameter_reader::{FieldRequirement, ParameterReader, Parsed};
use crate::values::{
    Ccsid, Font, FontName, ParagraphDirection, Parameter, ParameterValue, PointSize, Points, Rotation, Uniscript,
};

pub(super) fn font(parameters: &mut ParameterReader<'_>) -> Parsed<Font> {
    Ok(match parameters.name {
        "FONT" => Font::Identifier {
            id: parameters.parameter("font", FieldRequirement::exactly(10))?,
            size: size(parameters)?,
        },
        "CDEFNT" => Font::Coded { name: parameters.resource("font", 8)?, size: size(parameters)? },
        "FNTCHRSET" => Font::CharacterSet {
            name: parameters.resource("character set", 8)?,
            code_page: parameters.resource("code page", 8)?,
            size: size(parameters)?,
        },
        _ => Font::Named(font_name(parameters)?),
    })
}

/// `(*POINTSIZE height width)`, or the bare number of early releases.
pub(super) fn size(parameters: &mut ParameterReader<'_>) -> Parsed<Option<PointSize>> {
    let bare = parameters.optional(|term| Points::parse(term.word()?));
    let mut size = bare.map(|points| PointSize { height: Parameter::Constant(points), width: None });
    parameters.expressions(|expression| {
        let is_size = expression.name == "*POINTSIZE";
        // A size of zero asks for the font's own.
        let is_own = is_size && expression.option(&[("0", ()), ("0.0", ()), ("*NONE", ())]).is_some();
        size = (is_size && !is_own).then(|| point_size(expression)).transpose()?;
        Ok(is_size)
    })?;
    Ok(size)
}

fn point_size(parameters: &mut ParameterReader<'_>) -> Parsed<PointSize> {
    const FIELD: FieldRequirement = FieldRequirement::Zoned(4, 1);
    let height = parameters.parameter("height", FIELD)?;
    Ok(PointSize { height, width: (!parameters.is_empty()).then(|| parameters.parameter("width", FIELD)).transpose()? })
}

fn font_name(parameters: &mut ParameterReader<'_>) -> Parsed<FontName> {
    let name = parameters.text("font", 125)?;
    let (mut size, mut rotation, mut code_page, mut double_byte_code_page) =
        (None, Parameter::Constant(Rotation::None), None, None);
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
    Ok(FontName { name, size, rotation, code_page, double_byte_code_page })
}

/// `*REFC` comes out as CCSID 0, for the field to fill in.
pub(super) fn ccsid(parameters: &mut ParameterReader<'_>) -> Parsed<Ccsid> {
    let ccsid = match parameters.field(FieldRequirement::Zoned(5, 0))? {
        Some(index) => Parameter::Field(index),
        None => Parameter::Constant(parameters.choice("CCSID", &[("1200", 1200), ("13488", 13488), ("*REFC", 0)])?),
    };
    let convert = parameters.option(&[("*CONVERT", true), ("*NOCONVERT", false)]).unwrap_or(true);
    let alternate_length = match parameters.expression() {
        Some(expression) if expression.name == "*LEN" => {
            Some(expression.all(|length| length.whole("length", 1..=16_383))?)
        }
        Some(expression) => return Err(expression.fault(format!("CCSID does not take {}", expression.name))),
        None if parameters.is_empty() => None,
        None => Some(parameters.whole("alternate length", 1..=16_383)?),
    };
    Ok(Ccsid { ccsid, convert, alternate_length })
}

pub(super) fn uniscript(parameters: &mut ParameterReader<'_>) -> Parsed<Uniscript> {
    let direction = Parameter::Constant(ParagraphDirection::Calculated);
    let mut script = Uniscript { normalize: false, locale: None, direction, alternate_position: None };
    loop {
        parameters.expressions(|expression| {
            match expression.name {
                "*ICULOC" => {
                    script.locale = (!expression.flag("*NONE")).then(|| expression.text("locale", 96)).transpose()?;
                }
                "*PARDIR" => script.direction = expression.parameter("direction", FieldRequirement::exactly(5))?,
                "*ALTIPOS" => {
                    script.alternate_position = Some(expression.parameter("distance", FieldRequirement::DISTANCE)?)
                }
                _ => return Ok(false),
            }
            Ok(true)
        })?;
        // *PRECHK only saves time: the text comes out the same.
        match parameters.option(&[("*NORMALIZE", true), ("*PRECHK", false)]) {
            Some(normalize) => script.normalize |= normalize,
            None => return Ok(script),
        }
    }
}
