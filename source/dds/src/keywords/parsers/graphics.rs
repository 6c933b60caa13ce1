//! The keywords that place a field, and those that draw boxes and lines.

use super::color::color;
use crate::keywords::parameter_reader::{FieldRequirement, ParameterReader, Parsed};
use crate::values::{DdsAxis, DdsGridRule, DdsPoint, Distance, DrawnLine, Frame, KeywordAction, Pad, Parameter, Shade};

pub(super) const DIRECTIONS: &[(&str, DdsAxis)] = &[("*HRZ", DdsAxis::Horizontal), ("*VRT", DdsAxis::Vertical)];

pub(super) fn distance(parameters: &mut ParameterReader<'_>, what: &str) -> Parsed<Parameter<Distance>> {
    parameters.parameter(what, FieldRequirement::DISTANCE)
}

pub(super) fn point(parameters: &mut ParameterReader<'_>) -> Parsed<DdsPoint> {
    Ok(DdsPoint { down: distance(parameters, "distance down")?, across: distance(parameters, "distance across")? })
}

/// POSITION.
pub fn position(parameters: &mut ParameterReader<'_>) -> Parsed<KeywordAction> {
    point(parameters).map(KeywordAction::Position)
}

/// BOX.
pub fn frame(parameters: &mut ParameterReader<'_>) -> Parsed<KeywordAction> {
    let corners = [point(parameters)?, point(parameters)?];
    let mut frame = Frame {
        corners,
        thickness: parameters.parameter("thickness", FieldRequirement::DISTANCE)?,
        color: None,
        shade: None,
    };
    parameters.expressions(|expression| {
        match expression.name {
            "*COLOR" => frame.color = Some(color(expression)?),
            "*SHADE" => frame.shade = Some(shade(expression)?),
            _ => return Ok(false),
        }
        Ok(true)
    })?;
    Ok(KeywordAction::Box(frame))
}

fn shade(parameters: &mut ParameterReader<'_>) -> Parsed<Shade> {
    const NAMED: &[(&str, u8)] = &[("*XLIGHT", 10), ("*LIGHT", 25), ("*MEDIUM", 50), ("*DARK", 75), ("*XDARK", 90)];
    let number = |parameters: &mut ParameterReader<'_>| {
        parameters.optional(|term| term.word()?.parse().ok().filter(|&n: &u8| n <= 100))
    };
    let coverage = parameters.option(NAMED).or_else(|| number(parameters));
    let mut ink = None;
    parameters.expressions(|expression| {
        ink = (expression.name == "*COLOR").then(|| color(expression)).transpose()?;
        Ok(ink.is_some())
    })?;
    // The colour may also follow without brackets.
    if !parameters.is_empty() {
        parameters.flag("*COLOR");
        ink = Some(color(parameters)?);
    }
    Ok(Shade { coverage: coverage.unwrap_or(if ink.is_some() { 100 } else { 50 }), color: ink })
}

/// LINE.
pub fn line(parameters: &mut ParameterReader<'_>) -> Parsed<KeywordAction> {
    let start = point(parameters)?;
    let length = distance(parameters, "length")?;
    let direction = parameters.choice("direction", DIRECTIONS)?;
    let thickness = parameters.parameter("thickness", FieldRequirement::DISTANCE)?;
    let sides = match direction {
        DdsAxis::Horizontal => [("*TOP", Pad::Before), ("*BOT", Pad::After)],
        DdsAxis::Vertical => [("*LEFT", Pad::Before), ("*RIGHT", Pad::After)],
    };
    let mut line = DrawnLine {
        start,
        length,
        direction,
        thickness,
        pad: parameters.option(&sides).unwrap_or(Pad::After),
        color: None,
    };
    parameters.expressions(|expression| {
        line.color = (expression.name == "*COLOR").then(|| color(expression)).transpose()?;
        Ok(line.color.is_some())
    })?;
    Ok(KeywordAction::Line(line))
}

/// DFNLIN.
pub fn grid_rule(parameters: &mut ParameterReader<'_>) -> Parsed<KeywordAction> {
    let direction = parameters.choice("direction", DIRECTIONS)?;
    let line: u16 = parameters.whole("line", 1..=255)?;
    let position: u16 = parameters.whole("position", 1..=378)?;
    // The rule must end by position 378 or line 255.
    let room = match direction {
        DdsAxis::Horizontal => 379 - position,
        DdsAxis::Vertical => 256 - line,
    };
    let length = parameters.whole("length", 1..=room.into())?;
    Ok(KeywordAction::GridRule(DdsGridRule { direction, line, position, length }))
}
