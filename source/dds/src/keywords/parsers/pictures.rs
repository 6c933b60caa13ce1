//! The keywords that place a picture.

use super::graphics::{distance, point};
use crate::keywords::KeywordUse;
use crate::keywords::parameter_reader::{FieldRequirement, ParameterReader, Parsed};
use crate::reporter::Reporter;
use crate::syntax::{Term, TermValue};
use crate::values::{
    DdsPicture, DdsPoint, DdsRotation, DdsSize, KeywordAction, Mapping, Parameter, ResourceName, scaled,
};

fn picture(name: ResourceName, at: DdsPoint, mapping: Mapping) -> DdsPicture {
    DdsPicture {
        name,
        at,
        size: None,
        rotation: Parameter::Constant(DdsRotation::None),
        mapping: Parameter::Constant(mapping),
    }
}

/// OVERLAY.
pub fn overlay(parameters: &mut ParameterReader<'_>) -> Parsed<KeywordAction> {
    stored_picture(parameters, false)
}

/// PAGSEG.
pub fn page_segment(parameters: &mut ParameterReader<'_>) -> Parsed<KeywordAction> {
    stored_picture(parameters, true)
}

fn stored_picture(parameters: &mut ParameterReader<'_>, takes_size: bool) -> Parsed<KeywordAction> {
    let mut picture = picture(parameters.resource("name", 8)?, point(parameters)?, Mapping::ScaleToFit);
    parameters.expressions(|expression| {
        match expression.name {
            "*ROTATION" => picture.rotation = expression.parameter("angle", FieldRequirement::DEGREES)?,
            "*SIZE" if takes_size => {
                picture.size =
                    Some(DdsSize { height: distance(expression, "height")?, width: distance(expression, "width")? });
            }
            _ => return Ok(false),
        }
        Ok(true)
    })?;
    Ok(KeywordAction::Picture(picture))
}

/// AFPRSC. The file's content tells its type, and it is sought among the referenced objects whatever `*PATH` says.
pub fn stream_file(parameters: &mut ParameterReader<'_>) -> Parsed<KeywordAction> {
    const TYPES: &[&str] =
        &["*JFIF", "*TIFF", "*PDFSPO", "*PDFSPOTR", "*PCLPO", "*BCOCA", "*GOCA", "*IOCA", "*GIF", "*PNG"];
    let name = ResourceName { library: None, name: parameters.text("file", 250)? };
    named_or_numbered(parameters, "type", 10, TYPES)?;
    let mut picture = picture(name, point(parameters)?, Mapping::PositionAndTrim);
    parameters.expressions(|expression| {
        match expression.name {
            "*SIZE" => {
                picture.size =
                    Some(DdsSize { width: distance(expression, "width")?, height: distance(expression, "height")? })
            }
            "*ROTATION" => picture.rotation = expression.parameter("angle", FieldRequirement::DEGREES)?,
            "*MAPOPT" => picture.mapping = expression.parameter("option", FieldRequirement::exactly(3))?,
            "*PATH" => drop(expression.text("path", 5000)?),
            "*COLORPRF" => named_or_numbered(expression, "profile", 9, &["*CMYKSWOP", "*CMYKEURO"])?,
            "*SECRSC" => secondary_resource(expression)?,
            _ => return Ok(false),
        }
        Ok(true)
    })?;
    Ok(KeywordAction::Picture(picture))
}

/// Names the options of AFPRSC that are checked and then have no effect.
pub fn warn_of_ignored_options(keyword: &KeywordUse, reporter: &mut Reporter) {
    for option in keyword.parameters.iter().filter_map(Term::list) {
        let [name, value] = [0, 1].map(|index| option.get(index).and_then(Term::word).unwrap_or_default());
        let (message, hint) = match (name, value) {
            ("*PATH", "*NONE") => continue,
            ("*PATH", _) => ("AFPRSC's *PATH has no effect", "the file is sought among the referenced objects"),
            ("*COLORPRF", _) => ("AFPRSC's *COLORPRF has no effect", "the picture keeps its own colours"),
            ("*SECRSC", _) => ("AFPRSC's *SECRSC has no effect", "the file must hold all that it draws"),
            ("*MAPOPT", "*P") => ("AFPRSC's *MAPOPT *P acts as *PT", "a picture that is too large is clipped"),
            _ => continue,
        };
        reporter.warning_once(keyword.span(), message, hint);
    }
}

fn secondary_resource(parameters: &mut ParameterReader<'_>) -> Parsed<()> {
    parameters.text("file", 250)?;
    named_or_numbered(parameters, "type", 11, &["*PDFRO", "*IOCAFS45RO"])?;
    if parameters.optional(|term| matches!(term.value, TermValue::Bytes(_)).then_some(())).is_none() {
        parameters.text("internal name", 252)?;
    }
    parameters.text("path", 5000).map(drop)
}

fn named_or_numbered(parameters: &mut ParameterReader<'_>, what: &str, length: usize, names: &[&str]) -> Parsed<()> {
    if parameters.field(FieldRequirement::exactly(length))?.is_some() {
        return Ok(());
    }
    let is_valid = |word: &&str| names.contains(word) || scaled(word, 0).is_some_and(|number| number <= 99_999);
    parameters
        .convert(what, &format!("{} or a number", names.join(", ")), |term| term.word().filter(is_valid))
        .map(drop)
}

/// GDF, which is checked and never drawn.
pub fn chart(parameters: &mut ParameterReader<'_>) -> Parsed<KeywordAction> {
    parameters.resource("file", 10)?;
    parameters.text("member", 10)?;
    point(parameters)?;
    distance(parameters, "depth")?;
    distance(parameters, "width")?;
    parameters.parameter::<DdsRotation>("angle", FieldRequirement::DEGREES)?;
    Ok(KeywordAction::Unsupported)
}
