//! The keywords that move the paper, and the distance between lines.

use crate::keywords::parameter_reader::{ParameterReader, Parsed};
use crate::values::KeywordAction;

/// SKIPB.
pub fn skip_before(parameters: &mut ParameterReader<'_>) -> Parsed<KeywordAction> {
    parameters.whole("line", 1..=255).map(KeywordAction::SkipBefore)
}

/// SKIPA.
pub fn skip_after(parameters: &mut ParameterReader<'_>) -> Parsed<KeywordAction> {
    parameters.whole("line", 1..=255).map(KeywordAction::SkipAfter)
}

/// SPACEB.
pub fn space_before(parameters: &mut ParameterReader<'_>) -> Parsed<KeywordAction> {
    parameters.whole("number of lines", 0..=255).map(KeywordAction::SpaceBefore)
}

/// SPACEA.
pub fn space_after(parameters: &mut ParameterReader<'_>) -> Parsed<KeywordAction> {
    parameters.whole("number of lines", 0..=255).map(KeywordAction::SpaceAfter)
}

/// LPI.
pub fn lines_per_inch(parameters: &mut ParameterReader<'_>) -> Parsed<KeywordAction> {
    parameters.choice("density", &[("4", 4), ("6", 6), ("8", 8), ("9", 9), ("12", 12)]).map(KeywordAction::LinesPerInch)
}
