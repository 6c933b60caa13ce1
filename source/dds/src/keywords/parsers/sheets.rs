//! The keywords that choose, turn and finish sheets.

use crate::keywords::parameter_reader::{FieldRequirement, ParameterReader, Parsed};
use crate::values::{Action, PrintQuality, Staple};

/// DRAWER.
pub fn drawer(parameters: &mut ParameterReader<'_>) -> Parsed<Action> {
    parameters.parameter("paper source", FieldRequirement::exactly(4)).map(Action::Drawer)
}

/// DUPLEX.
pub fn duplex(parameters: &mut ParameterReader<'_>) -> Parsed<Action> {
    parameters.parameter("value", FieldRequirement::exactly(7)).map(Action::Duplex)
}

/// OUTBIN.
pub fn output_bin(parameters: &mut ParameterReader<'_>) -> Parsed<Action> {
    parameters.parameter("bin", FieldRequirement::Zoned(5, 0)).map(Action::OutputBin)
}

/// PAGRTT.
pub fn page_rotation(parameters: &mut ParameterReader<'_>) -> Parsed<Action> {
    parameters.value("angle").map(Action::PageRotation)
}

/// STAPLE.
pub fn staple(parameters: &mut ParameterReader<'_>) -> Parsed<Action> {
    let switch = parameters.option(&[("*ON", Staple::On), ("*OFF", Staple::Off)]);
    Ok(Action::Staple(switch.unwrap_or(Staple::Now)))
}

/// ZFOLD.
pub fn z_fold(parameters: &mut ParameterReader<'_>) -> Parsed<Action> {
    // The edge is only checked, since no output format folds paper.
    parameters.choice("edge", &["*BOT", "*RIGHT", "*TOP", "*LEFT", "*DEVD"].map(|edge| (edge, ())))?;
    Ok(Action::ZFold { a3: parameters.choice("paper", &[("*LEDGER", false), ("*A3", true)])? })
}

/// PRTQLTY.
pub fn print_quality(parameters: &mut ParameterReader<'_>) -> Parsed<Action> {
    use PrintQuality::{Draft, FastDraft, NearLetter, Standard};
    let qualities = [("*STD", Standard), ("*DRAFT", Draft), ("*NLQ", NearLetter), ("*FASTDRAFT", FastDraft)];
    parameters.choice("quality", &qualities).map(Action::PrintQuality)
}

/// INVDTAMAP and INVMMAP, which are checked and have no effect.
pub fn invoke_map(parameters: &mut ParameterReader<'_>) -> Parsed<Action> {
    parameters.text("map", 8)?;
    Ok(Action::Unsupported)
}
