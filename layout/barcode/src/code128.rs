//! Code 128 and GS1-128.

use rxing::oned::Code128Writer;

use crate::linear::{self, CaptionText, Linear};
use crate::{BarcodeField, Encoded};

/// FNC1 to FNC4: where EBCDIC data has them, and how the encoding library spells them.
const FUNCTIONS: [(u8, char); 4] = [(0x8F, FNC1), (0xEA, '\u{F2}'), (0xFA, '\u{F3}'), (0xBE, '\u{F4}')];
const FNC1: char = '\u{F1}';
/// What a scanner sends for an FNC1 that ends a GS1 element.
const GROUP_SEPARATOR: char = '\u{1D}';

pub(crate) fn encode(field: &BarcodeField<'_>) -> Encoded<Linear> {
    let modifier = field.barcode.modifier;
    let is_gs1 = matches!(modifier, Some(3..=5));
    let translate = |character: char| match character {
        GROUP_SEPARATOR if is_gs1 => Ok(FNC1),
        _ if character.is_ascii() => Ok(character),
        _ => {
            let byte = field.code_page.byte(character);
            let function = FUNCTIONS.iter().find(|function| Some(function.0) == byte).map(|function| function.1);
            function.ok_or_else(|| format!("it has {character:?}, and Code 128 holds only ASCII and FNC1 to FNC4"))
        }
    };
    let mut message: String = field.data.chars().map(translate).collect::<Encoded<_>>()?;
    if is_gs1 {
        if !message.starts_with(FNC1) {
            message.insert(0, FNC1);
        }
        if !message.chars().nth(1).is_some_and(|first| first.is_ascii_digit()) {
            return Err("GS1-128 starts with the digits of an application identifier, without brackets".to_owned());
        }
    }
    let parts = message.split(|character: char| !character.is_ascii());
    let text = if modifier == Some(4) { parts.map(bracketed).collect() } else { parts.collect() };
    Ok(Linear {
        elements: linear::elements(Code128Writer, &message)?,
        text: CaptionText::Centred(text),
        ..Linear::default()
    })
}

/// GS1 elements that no FNC1 divides, with their application identifiers in brackets.
fn bracketed(mut elements: &str) -> String {
    let mut text = String::new();
    while let Some((identifier, whole)) = elements.get(..2).and_then(|start| start.parse().ok()).map(lengths) {
        let (element, rest) = elements.split_at(whole.unwrap_or(usize::MAX).min(elements.len()));
        let (identifier, value) = element.split_at(identifier.min(element.len()));
        text.extend(["(", identifier, ")", value]);
        elements = rest;
    }
    text + elements
}

/// By an element's first two digits: the length of its identifier, and its whole length if that needs no FNC1 after.
fn lengths(start: u8) -> (usize, Option<usize>) {
    match start {
        0 => (2, Some(20)),
        1..=3 => (2, Some(16)),
        4 => (2, Some(18)),
        11..=19 => (2, Some(8)),
        20 => (2, Some(4)),
        31..=36 => (4, Some(10)),
        41 => (3, Some(16)),
        23..=25 | 40 | 42 | 71 => (3, None),
        39 | 43 | 70 | 72 | 80..=82 => (4, None),
        _ => (2, None),
    }
}
