//! The keywords that move the paper, and the distance between lines.

use crate::keywords::parameter_reader::{ParameterReader, Parsed};
use crate::values::Action;

/// SKIPB.
pub fn skip_before(parameters: &mut ParameterReader<'_>) -> Parsed<Action> {
    parameters.whole("line", 1..=255).map(Action::SkipBefore)
}

/// SKIPA.
pub fn skip_after(parameters: &mut ParameterReader<'_>) -> Parsed<Action> {
    parameters.whole("line", 1..=255).map(Action::SkipAfter)
}

/// SPACEB.
pub fn space_before(parameters: &mut ParameterReader<'_>) -> Parsed<Action> {
    parameters.whole("number of lines", 0..=255).map(Action::SpaceBefore)
}

/// SPACEA.
pub fn space_after(parameters: &mut ParameterReader<'_>) -> Parsed<Action> {
    parameters.whole("number of lines", 0..=255).map(Action::SpaceAfter)
}

/// LPI.
pub fn lines_per_inch(parameters: &mut ParameterReader<'_>) -> Parsed<Action> {
    parameters.choice("density", &[("4", 4), ("6", 6), ("8", 8), ("9", 9), ("12", 12)]).map(Action::LinesPerInch)
}
