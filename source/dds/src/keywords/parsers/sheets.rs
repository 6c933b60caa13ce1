//! The keywords that choose, turn and finish sheets.

use crate::keywords::parameter_reader::{FieldRequirement, ParameterReader, Parsed};
use crate::values::{KeywordAction, PrintQuality, Staple};

/// DRAWER.
pub fn drawer(parameters: &mut ParameterReader<'_>) -> Parsed<KeywordAction> {
    parameters.parameter("paper source", FieldRequirement::exactly(4)).map(KeywordAction::Drawer)
}

/// DUPLEX.
pub fn duplex(parameters: &mut ParameterReader<'_>) -> Parsed<KeywordAction> {
    parameters.parameter("value", FieldRequirement::exactly(7)).map(KeywordAction::Duplex)
}

/// OUTBIN.
pub fn output_bin(parameters: &mut ParameterReader<'_>) -> Parsed<KeywordAction> {
    parameters.parameter("bin", FieldRequirement::Zoned(5, 0)).map(KeywordAction::OutputBin)
}

/// PAGRTT.
pub fn page_rotation(parameters: &mut ParameterReader<'_>) -> Parsed<KeywordAction> {
    parameters.value("angle").map(KeywordAction::PageRotation)
}

/// STAPLE.
pub fn staple(parameters: &mut ParameterReader<'_>) -> Parsed<KeywordAction> {
    let switch = parameters.option(&[("*ON", Staple::On), ("*OFF", Staple::Off)]);
    Ok(KeywordAction::Staple(switch.unwrap_or(Staple::Now)))
}

/// ZFOLD.
pub fn z_fold(parameters: &mut ParameterReader<'_>) -> Parsed<KeywordAction> {
    // The edge is only checked, since no output format folds paper.
    parameters.choice("edge", &["*BOT", "*RIGHT", "*TOP", "*LEFT", "*DEVD"].map(|edge| (edge, ())))?;
    Ok(KeywordAction::ZFold { a3: parameters.choice("paper", &[("*LEDGER", false), ("*A3", true)])? })
}

/// PRTQLTY.
pub fn print_quality(parameters: &mut ParameterReader<'_>) -> Parsed<KeywordAction> {
    use PrintQuality::{Draft, FastDraft, NearLetter, Standard};
    let qualities = [("*STD", Standard), ("*DRAFT", Draft), ("*NLQ", NearLetter), ("*FASTDRAFT", FastDraft)];
    parameters.choice("quality", &qualities).map(KeywordAction::PrintQuality)
}

/// INVDTAMAP and INVMMAP, which are checked and have no effect.
pub fn invoke_map(parameters: &mut ParameterReader<'_>) -> Parsed<KeywordAction> {
    parameters.text("map", 8)?;
    Ok(KeywordAction::Unsupported)
}
