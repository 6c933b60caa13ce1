//! The parameters of the keywords that place, draw and colour.

use super::arguments::{Arguments, Needs, Parsed};
use crate::model::{
    Color, Direction, Distance, Frame, GridRule, Line, Mapping, NamedColor, Pad, Parameter, Picture, Point,
    ResourceName, Rotation, Shade, Size, scaled,
};
use crate::report::Report;
use crate::statement::Use;
use crate::syntax::{Term, Value};

pub(super) const DIRECTIONS: &[(&str, Direction)] = &[("*HRZ", Direction::Horizontal), ("*VRT", Direction::Vertical)];

fn distance(arguments: &mut Arguments<'_>, what: &str) -> Parsed<Parameter<Distance>> {
    arguments.parameter(what, Needs::DISTANCE)
}

pub(super) fn point(arguments: &mut Arguments<'_>) -> Parsed<Point> {
    Ok(Point { down: distance(arguments, "distance down")?, across: distance(arguments, "distance across")? })
}

pub(super) fn frame(arguments: &mut Arguments<'_>) -> Parsed<Frame> {
    let corners = [point(arguments)?, point(arguments)?];
    let mut frame =
        Frame { corners, thickness: arguments.parameter("thickness", Needs::DISTANCE)?, color: None, shade: None };
    arguments.expressions(|expression| {
        match expression.name {
            "*COLOR" => frame.color = Some(color(expression)?),
            "*SHADE" => frame.shade = Some(shade(expression)?),
            _ => return Ok(false),
        }
        Ok(true)
    })?;
    Ok(frame)
}

fn shade(arguments: &mut Arguments<'_>) -> Parsed<Shade> {
    const NAMED: &[(&str, u8)] = &[("*XLIGHT", 10), ("*LIGHT", 25), ("*MEDIUM", 50), ("*DARK", 75), ("*XDARK", 90)];
    let number =
        |arguments: &mut Arguments<'_>| arguments.optional(|term| term.word()?.parse().ok().filter(|&n: &u8| n <= 100));
    let coverage = arguments.option(NAMED).or_else(|| number(arguments));
    let mut ink = None;
    arguments.expressions(|expression| {
        ink = (expression.name == "*COLOR").then(|| color(expression)).transpose()?;
        Ok(ink.is_some())
    })?;
    if !arguments.is_empty() {
        arguments.flag("*COLOR");
        ink = Some(color(arguments)?);
    }
    Ok(Shade { coverage: coverage.unwrap_or(if ink.is_some() { 100 } else { 50 }), color: ink })
}

pub(super) fn line(arguments: &mut Arguments<'_>) -> Parsed<Line> {
    let (start, length) = (point(arguments)?, distance(arguments, "length")?);
    let direction = arguments.choice("direction", DIRECTIONS)?;
    let thickness = arguments.parameter("thickness", Needs::DISTANCE)?;
    let sides = match direction {
        Direction::Horizontal => [("*TOP", Pad::Before), ("*BOT", Pad::After)],
        Direction::Vertical => [("*LEFT", Pad::Before), ("*RIGHT", Pad::After)],
    };
    let mut line =
        Line { start, length, direction, thickness, pad: arguments.option(&sides).unwrap_or(Pad::After), color: None };
    arguments.expressions(|expression| {
        line.color = (expression.name == "*COLOR").then(|| color(expression)).transpose()?;
        Ok(line.color.is_some())
    })?;
    Ok(line)
}

pub(super) fn grid_rule(arguments: &mut Arguments<'_>) -> Parsed<GridRule> {
    let direction = arguments.choice("direction", DIRECTIONS)?;
    let (line, position): (u16, u16) = (arguments.whole("line", 1..=255)?, arguments.whole("position", 1..=378)?);
    let room = match direction {
        Direction::Horizontal => 379 - position,
        Direction::Vertical => 256 - line,
    };
    Ok(GridRule { direction, line, position, length: arguments.whole("length", 1..=room.into())? })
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
pub(super) fn stored_picture(arguments: &mut Arguments<'_>) -> Parsed<Picture> {
    let is_segment = arguments.name == "PAGSEG";
    let mut picture = picture(arguments.resource("name", 8)?, point(arguments)?, Mapping::ScaleToFit);
    arguments.expressions(|expression| {
        match expression.name {
            "*ROTATION" => picture.rotation = expression.parameter("angle", Needs::DEGREES)?,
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
pub(super) fn stream_file(arguments: &mut Arguments<'_>) -> Parsed<Picture> {
    const TYPES: &[&str] =
        &["*JFIF", "*TIFF", "*PDFSPO", "*PDFSPOTR", "*PCLPO", "*BCOCA", "*GOCA", "*IOCA", "*GIF", "*PNG"];
    let name = ResourceName { library: None, name: arguments.text("file", 250)? };
    named_or_numbered(arguments, "type", 10, TYPES)?;
    let mut picture = picture(name, point(arguments)?, Mapping::PositionAndTrim);
    arguments.expressions(|expression| {
        match expression.name {
            "*SIZE" => {
                picture.size =
                    Some(Size { width: distance(expression, "width")?, height: distance(expression, "height")? })
            }
            "*ROTATION" => picture.rotation = expression.parameter("angle", Needs::DEGREES)?,
            "*MAPOPT" => picture.mapping = expression.parameter("option", Needs::exactly(3))?,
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
pub(super) fn warn_of_idle_options(keyword: &Use, report: &mut Report) {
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
        report.warning_once(keyword.span(), message, hint);
    }
}

fn secondary_resource(arguments: &mut Arguments<'_>) -> Parsed<()> {
    arguments.text("file", 250)?;
    named_or_numbered(arguments, "type", 11, &["*PDFRO", "*IOCAFS45RO"])?;
    if arguments.optional(|term| matches!(term.value, Value::Bytes(_)).then_some(())).is_none() {
        arguments.text("internal name", 252)?;
    }
    arguments.text("path", 5000).map(drop)
}

fn named_or_numbered(arguments: &mut Arguments<'_>, what: &str, length: usize, names: &[&str]) -> Parsed<()> {
    if arguments.field(Needs::exactly(length))?.is_some() {
        return Ok(());
    }
    let suits = |word: &&str| names.contains(word) || scaled(word, 0).is_some_and(|number| number <= 99_999);
    arguments.convert(what, &format!("{} or a number", names.join(", ")), |term| term.word().filter(suits)).map(drop)
}

/// GDF, which is checked and never drawn.
pub(super) fn chart(arguments: &mut Arguments<'_>) -> Parsed<()> {
    arguments.resource("file", 10)?;
    arguments.text("member", 10)?;
    point(arguments)?;
    distance(arguments, "depth")?;
    distance(arguments, "width")?;
    arguments.parameter::<Rotation>("angle", Needs::DEGREES).map(drop)
}

pub(super) fn color(arguments: &mut Arguments<'_>) -> Parsed<Color> {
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
    let percent = |arguments: &mut Arguments<'_>, what| arguments.whole::<u8>(what, 0..=100);
    Ok(if arguments.flag("*RGB") {
        Color::Rgb([percent(arguments, "red")?, percent(arguments, "green")?, percent(arguments, "blue")?])
    } else if arguments.flag("*CMYK") {
        let [cyan, magenta, yellow, black] = ["cyan", "magenta", "yellow", "black"].map(|ink| percent(arguments, ink));
        Color::Cmyk([cyan?, magenta?, yellow?, black?])
    } else if arguments.flag("*CIELAB") {
        let lightness = arguments.decimal("lightness", 2, 0..=10_000)?;
        Color::Lab {
            lightness,
            a: arguments.whole("first chroma", -127..=127)?,
            b: arguments.whole("second chroma", -127..=127)?,
        }
    } else if arguments.flag("*HIGHLIGHT") {
        Color::Highlight {
            number: arguments.whole("colour number", 0..=65_535)?,
            coverage: percent(arguments, "coverage")?,
        }
    } else {
        Color::Named(arguments.choice("colour", NAMED)?)
    })
}
