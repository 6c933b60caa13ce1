//! The parameters of the keywords that choose a font or an encoding.

use super::arguments::{Arguments, Needs, Parsed};
use crate::model::{
    Ccsid, Font, FontName, ParagraphDirection, Parameter, ParameterValue, PointSize, Points, Rotation, Uniscript,
};

pub(super) fn font(arguments: &mut Arguments<'_>) -> Parsed<Font> {
    Ok(match arguments.name {
        "FONT" => Font::Identifier { id: arguments.parameter("font", Needs::exactly(10))?, size: size(arguments)? },
        "CDEFNT" => Font::Coded { name: arguments.resource("font", 8)?, size: size(arguments)? },
        "FNTCHRSET" => Font::CharacterSet {
            name: arguments.resource("character set", 8)?,
            code_page: arguments.resource("code page", 8)?,
            size: size(arguments)?,
        },
        _ => Font::Named(font_name(arguments)?),
    })
}

/// `(*POINTSIZE height width)`, or the bare number of early releases.
pub(super) fn size(arguments: &mut Arguments<'_>) -> Parsed<Option<PointSize>> {
    let bare = arguments.optional(|term| Points::parse(term.word()?));
    let mut size = bare.map(|points| PointSize { height: Parameter::Constant(points), width: None });
    arguments.expressions(|expression| {
        let is_size = expression.name == "*POINTSIZE";
        // A size of zero asks for the font's own.
        let is_own = is_size && expression.option(&[("0", ()), ("0.0", ()), ("*NONE", ())]).is_some();
        size = (is_size && !is_own).then(|| point_size(expression)).transpose()?;
        Ok(is_size)
    })?;
    Ok(size)
}

fn point_size(arguments: &mut Arguments<'_>) -> Parsed<PointSize> {
    const FIELD: Needs = Needs::Zoned(4, 1);
    let height = arguments.parameter("height", FIELD)?;
    Ok(PointSize { height, width: (!arguments.is_empty()).then(|| arguments.parameter("width", FIELD)).transpose()? })
}

fn font_name(arguments: &mut Arguments<'_>) -> Parsed<FontName> {
    let name = arguments.text("font", 125)?;
    let (mut size, mut rotation, mut code_page, mut double_byte_code_page) =
        (None, Parameter::Constant(Rotation::None), None, None);
    arguments.expressions(|expression| {
        match expression.name {
            "*POINTSIZE" => size = Some(point_size(expression)?),
            "*ROTATION" => rotation = expression.parameter("angle", Needs::DEGREES)?,
            "*CODEPAGE" => code_page = Some(expression.resource("code page", 8)?),
            "*IGCCODEPAGE" => double_byte_code_page = Some(expression.resource("code page", 8)?),
            _ => return Ok(false),
        }
        Ok(true)
    })?;
    let size = size.ok_or_else(|| arguments.fault("FONTNAME lacks its *POINTSIZE"))?;
    Ok(FontName { name, size, rotation, code_page, double_byte_code_page })
}

/// `*REFC` comes out as CCSID 0, for the field to fill in.
pub(super) fn ccsid(arguments: &mut Arguments<'_>) -> Parsed<Ccsid> {
    let ccsid = match arguments.field(Needs::Zoned(5, 0))? {
        Some(index) => Parameter::Field(index),
        None => Parameter::Constant(arguments.choice("CCSID", &[("1200", 1200), ("13488", 13488), ("*REFC", 0)])?),
    };
    let convert = arguments.option(&[("*CONVERT", true), ("*NOCONVERT", false)]).unwrap_or(true);
    let alternate_length = match arguments.expression() {
        Some(expression) if expression.name == "*LEN" => {
            Some(expression.all(|length| length.whole("length", 1..=16_383))?)
        }
        Some(expression) => return Err(expression.fault(format!("CCSID does not take {}", expression.name))),
        None if arguments.is_empty() => None,
        None => Some(arguments.whole("alternate length", 1..=16_383)?),
    };
    Ok(Ccsid { ccsid, convert, alternate_length })
}

pub(super) fn uniscript(arguments: &mut Arguments<'_>) -> Parsed<Uniscript> {
    let direction = Parameter::Constant(ParagraphDirection::Calculated);
    let mut script = Uniscript { normalize: false, locale: None, direction, alternate_position: None };
    loop {
        arguments.expressions(|expression| {
            match expression.name {
                "*ICULOC" => {
                    script.locale = (!expression.flag("*NONE")).then(|| expression.text("locale", 96)).transpose()?;
                }
                "*PARDIR" => script.direction = expression.parameter("direction", Needs::exactly(5))?,
                "*ALTIPOS" => script.alternate_position = Some(expression.parameter("distance", Needs::DISTANCE)?),
                _ => return Ok(false),
            }
            Ok(true)
        })?;
        // *PRECHK only saves time: the text comes out the same.
        match arguments.option(&[("*NORMALIZE", true), ("*PRECHK", false)]) {
            Some(normalize) => script.normalize |= normalize,
            None => return Ok(script),
        }
    }
}
