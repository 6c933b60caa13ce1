//! The keywords that space, scale, turn and redefine characters.

use crate::keywords::parameter_reader::{ParameterReader, Parsed};
use crate::values::{DotPattern, KeywordAction};

/// CPI.
pub fn per_inch(parameters: &mut ParameterReader<'_>) -> Parsed<KeywordAction> {
    parameters.choice("pitch", &[("10", 10), ("15", 15)]).map(KeywordAction::CharactersPerInch)
}

/// CHRSIZ, whose multipliers are read in tenths.
pub fn size(parameters: &mut ParameterReader<'_>) -> Parsed<KeywordAction> {
    let width = parameters.decimal("width", 1, 10..=200)?;
    let height = if parameters.is_empty() { 10 } else { parameters.decimal("height", 1, 10..=200)? };
    Ok(KeywordAction::CharacterSize { width, height })
}

/// TXTRTT.
pub fn rotation(parameters: &mut ParameterReader<'_>) -> Parsed<KeywordAction> {
    parameters.value("angle").map(KeywordAction::TextRotation)
}

/// DFNCHR.
pub fn dot_patterns(parameters: &mut ParameterReader<'_>) -> Parsed<KeywordAction> {
    const MOST: usize = 50;
    let mut patterns = Vec::new();
    while patterns.is_empty() || !parameters.is_empty() {
        let [code_point] = parameters.bytes("code point")?;
        if code_point == 0 || patterns.len() == MOST {
            return Err(parameters.fault(format!("DFNCHR takes up to {MOST} code points, and not X'00'")));
        }
        patterns.push(DotPattern { code_point, columns: parameters.bytes("pattern")? });
    }
    Ok(KeywordAction::DefineCharacters(patterns))
}
