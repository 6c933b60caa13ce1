//! COLOR, and the colours of boxes and lines.

use crate::keywords::parameter_reader::{ParameterReader, Parsed};
use crate::values::{DdsColor, KeywordAction, NamedColor};

/// COLOR.
pub fn text_color(parameters: &mut ParameterReader<'_>) -> Parsed<KeywordAction> {
    color(parameters).map(KeywordAction::Color)
}

pub(super) fn color(parameters: &mut ParameterReader<'_>) -> Parsed<DdsColor> {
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
        DdsColor::Rgb([percent(parameters, "red")?, percent(parameters, "green")?, percent(parameters, "blue")?])
    } else if parameters.flag("*CMYK") {
        let [cyan, magenta, yellow, black] = ["cyan", "magenta", "yellow", "black"].map(|ink| percent(parameters, ink));
        DdsColor::Cmyk([cyan?, magenta?, yellow?, black?])
    } else if parameters.flag("*CIELAB") {
        let lightness = parameters.decimal("lightness", 2, 0..=10_000)?;
        DdsColor::Lab {
            lightness,
            a: parameters.whole("first chroma", -127..=127)?,
            b: parameters.whole("second chroma", -127..=127)?,
        }
    } else if parameters.flag("*HIGHLIGHT") {
        DdsColor::Highlight {
            number: parameters.whole("colour number", 0..=65_535)?,
            coverage: percent(parameters, "coverage")?,
        }
    } else {
        DdsColor::Named(parameters.choice("colour", NAMED)?)
    })
}
