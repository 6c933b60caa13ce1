//! The keywords for Unicode text.

use crate::keywords::parameter_reader::{FieldRequirement, ParameterReader, Parsed};
use crate::values::{Ccsid, KeywordAction, ParagraphDirection, Parameter, Uniscript};

/// CCSID. `*REFC` comes out as CCSID 0, for the field to fill in.
pub fn ccsid(parameters: &mut ParameterReader<'_>) -> Parsed<KeywordAction> {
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
    Ok(KeywordAction::Ccsid(Ccsid { ccsid, convert, alternate_length }))
}

/// UNISCRIPT.
pub fn uniscript(parameters: &mut ParameterReader<'_>) -> Parsed<KeywordAction> {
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
            None => return Ok(KeywordAction::Uniscript(script)),
        }
    }
}
