//! The keywords that space, scale, turn and redefine characters.

use crate::keywords::parameter_reader::{ParameterReader, Parsed};
use crate::values::{Action, DotPattern};

/// CPI.
pub fn per_inch(parameters: &mut ParameterReader<'_>) -> Parsed<Action> {
    parameters.choice("pitch", &[("10", 10), ("15", 15)]).map(Action::CharactersPerInch)
}

/// CHRSIZ, whose multipliers are read in tenths.
pub fn size(parameters: &mut ParameterReader<'_>) -> Parsed<Action> {
    let width = parameters.decimal("width", 1, 10..=200)?;
    let height = if parameters.is_empty() { 10 } else { parameters.decimal("height", 1, 10..=200)? };
    Ok(Action::CharacterSize { width, height })
}

/// TXTRTT.
pub fn rotation(parameters: &mut ParameterReader<'_>) -> Parsed<Action> {
    parameters.value("angle").map(Action::TextRotation)
}

/// DFNCHR.
pub fn dot_patterns(parameters: &mut ParameterReader<'_>) -> Parsed<Action> {
    const MOST: usize = 50;
    let mut patterns = Vec::new();
    while patterns.is_empty() || !parameters.is_empty() {
        let [code_point] = parameters.bytes("code point")?;
        if code_point == 0 || patterns.len() == MOST {
            return Err(parameters.fault(format!("DFNCHR takes up to {MOST} code points, and not X'00'")));
        }
        patterns.push(DotPattern { code_point, columns: parameters.bytes("pattern")? });
    }
    Ok(Action::DefineCharacters(patterns))
}
