//! The parameters of the keywords that place, draw and colour.

use super::parameter_reader::{FieldRequirement, ParameterReader, Parsed};
use crate::reporter::Reporter;
use crate::statement::KeywordUse;
use crate::syntax::{Term, TermValue};
use crate::values::{
    Color, Direction, Distance, Frame, GridRule, Line, Mapping, NamedColor, Pad, Parameter, Picture, Point,
    ResourceName, Rotation, Shade, Size, scaled,
};

pub(super) const DIRECTIONS: &[(&str, Direction)] = &[("*HRZ", Direction::Horizontal), ("*VRT", Direction::Vertical)];

fn distance(parameters: &mut ParameterReader<'_>, what: &str) -> Parsed<Parameter<Distance>> {
    parameters.parameter(what, FieldRequirement::DISTANCE)
}

pub(super) fn point(parameters: &mut ParameterReader<'_>) -> Parsed<Point> {
    Ok(Point { down: distance(parameters, "distance down")?, across: distance(parameters, "distance across")? })
}

pub(super) fn frame(parameters: &mut ParameterReader<'_>) -> Parsed<Frame> {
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
    Ok(frame)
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
    if !parameters.is_empty() {
        parameters.flag("*COLOR");
        ink = Some(color(parameters)?);
    }
    Ok(Shade { coverage: coverage.unwrap_or(if ink.is_some() { 100 } else { 50 }), color: ink })
}

pub(super) fn line(parameters: &mut ParameterReader<'_>) -> Parsed<Line> {
    let (start, length) = (point(parameters)?, distance(parameters, "length")?);
    let direction = parameters.choice("direction", DIRECTIONS)?;
    let thickness = parameters.parameter("thickness", FieldRequirement::DISTANCE)?;
    let sides = match direction {
        Direction::Horizontal => [("*TOP", Pad::Before), ("*BOT", Pad::After)],
        Direction::Vertical => [("*LEFT", Pad::Before), ("*RIGHT", Pad::After)],
    };
    let mut line =
        Line { start, length, direction, thickness, pad: parameters.option(&sides).unwrap_or(Pad::After), color: None };
    parameters.expressions(|expression| {
        line.color = (expression.name == "*COLOR").then(|| color(expression)).transpose()?;
        Ok(line.color.is_some())
    })?;
    Ok(line)
}

pub(super) fn grid_rule(parameters: &mut ParameterReader<'_>) -> Parsed<GridRule> {
    let direction = parameters.choice("direction", DIRECTIONS)?;
    let (line, position): (u16, u16) = (parameters.whole("line", 1..=255)?, parameters.whole("position", 1..=378)?);
    let room = match direction {
        Direction::Horizontal => 379 - position,
        Direction::Vertical => 256 - line,
    };
    Ok(GridRule { direction, line, position, length: parameters.whole("length", 1..=room.into())? })
}

fn picture(name: ResourceName, at: Point, mapping: Mapping) -> Picture {
    Picture {
        name,
        at,
        size: None,
        rotation: Parameter::Constant(Rotation::None),
        mapping: Parameter::Constant(mapping),
    }
}

/// OVERLAY and PAGSEG.
pub(super) fn stored_picture(parameters: &mut ParameterReader<'_>) -> Parsed<Picture> {
    let is_segment = parameters.name == "PAGSEG";
    let mut picture = picture(parameters.resource("name", 8)?, point(parameters)?, Mapping::ScaleToFit);
    parameters.expressions(|expression| {
        match expression.name {
            "*ROTATION" => picture.rotation = expression.parameter("angle", FieldRequirement::DEGREES)?,
            "*SIZE" if is_segment => {
                picture.size =
                    Some(Size { height: distance(expression, "height")?, width: distance(expression, "width")? });
            }
            _ => return Ok(false),
        }
        Ok(true)
    })?;
    Ok(picture)
}

/// AFPRSC. The file's content tells its type, and it is sought among the referenced objects whatever `*PATH` says.
pub(super) fn stream_file(parameters: &mut ParameterReader<'_>) -> Parsed<Picture> {
    const TYPES: &[&str] =
        &["*JFIF", "*TIFF", "*PDFSPO", "*PDFSPOTR", "*PCLPO", "*BCOCA", "*GOCA", "*IOCA", "*GIF", "*PNG"];
    let name = ResourceName { library: None, name: parameters.text("file", 250)? };
    named_or_numbered(parameters, "type", 10, TYPES)?;
    let mut picture = picture(name, point(parameters)?, Mapping::PositionAndTrim);
    parameters.expressions(|expression| {
        match expression.name {
            "*SIZE" => {
                picture.size =
                    Some(Size { width: distance(expression, "width")?, height: distance(expression, "height")? })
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
    Ok(picture)
}

/// Names the options of AFPRSC that are checked and then have no effect.
pub(super) fn warn_of_ignored_options(keyword: &KeywordUse, reporter: &mut Reporter) {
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
    let suits = |word: &&str| names.contains(word) || scaled(word, 0).is_some_and(|number| number <= 99_999);
    parameters.convert(what, &format!("{} or a number", names.join(", ")), |term| term.word().filter(suits)).map(drop)
}

/// GDF, which is checked and never drawn.
pub(super) fn chart(parameters: &mut ParameterReader<'_>) -> Parsed<()> {
    parameters.resource("file", 10)?;
    parameters.text("member", 10)?;
    point(parameters)?;
    distance(parameters, "depth")?;
    distance(parameters, "width")?;
    parameters.parameter::<Rotation>("angle", FieldRequirement::DEGREES).map(drop)
}

pub(super) fn color(parameters: &mut ParameterReader<'_>) -> Parsed<Color> {
    use NamedColor::{Black, Blue, Brown, Green, Pink, Red, Turquoise, Yellow};
    const NAMED: &[(&str, NamedColor)] = &[
        ("BLK", Black),
        ("BLU", Blue),
        ("BRN", Brown),
        ("GRN", Green),
        ("PNK", Pink),
        ("RED", Red),
        ("TRQ", Turquoise),
        ("YLW", Yellow),
    ];
    let percent = |parameters: &mut ParameterReader<'_>, what| parameters.whole::<u8>(what, 0..=100);
    Ok(if parameters.flag("*RGB") {
        Color::Rgb([percent(parameters, "red")?, percent(parameters, "green")?, percent(parameters, "blue")?])
    } else if parameters.flag("*CMYK") {
        let [cyan, magenta, yellow, black] = ["cyan", "magenta", "yellow", "black"].map(|ink| percent(parameters, ink));
        Color::Cmyk([cyan?, magenta?, yellow?, black?])
    } else if parameters.flag("*CIELAB") {
        let lightness = parameters.decimal("lightness", 2, 0..=10_000)?;
        Color::Lab {
            lightness,
            a: parameters.whole("first chroma", -127..=127)?,
            b: parameters.whole("second chroma", -127..=127)?,
        }
    } else if parameters.flag("*HIGHLIGHT") {
        Color::Highlight {
            number: parameters.whole("colour number", 0..=65_535)?,
            coverage: percent(parameters, "coverage")?,
        }
    } else {
        Color::Named(parameters.choice("colour", NAMED)?)
    })
}
