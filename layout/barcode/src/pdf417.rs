//! PDF417. The encoding library compacts the text and corrects errors; the rows are laid out here, since its own
//! layout has no room for escapes and Macro PDF417.

use std::sync::LazyLock;

use greenbar_dds::{BarcodeHeight, Matrix, Pdf417};
use greenbar_page::Length;
use rxing::common::CharacterSet;
use rxing::pdf417::encoder::Compaction;
use rxing::pdf417::encoder::pdf_417_error_correction::generateErrorCorrection;
use rxing::pdf417::encoder::pdf_417_high_level_encoder::encodeHighLevel;
use rxing::pdf417::pdf_417_common::{CODEWORD_TABLE, SYMBOL_TABLE};

use crate::matrix::{self, MessagePiece, ModuleGrid};
use crate::{BarcodeField, Encoded, Symbol, refusal, whole_dots};

/// Code words run from 0 to 928, and a symbol holds at most 928 of them.
const LAST_WORD: u32 = 928;
const TEXT_LATCH: u32 = 900;
const MACRO_BLOCK: u32 = 928;
const START: (u32, u32) = (0x1FEA8, 17);
const STOP: (u32, u32) = (0x3FA29, 18);

/// The 17 modules of each code word in each of the three clusters: the library's reading table, inverted.
static PATTERNS: LazyLock<Vec<u32>> = LazyLock::new(|| {
    let mut patterns = vec![0; SYMBOL_TABLE.len()];
    for (pattern, place) in SYMBOL_TABLE.into_iter().zip(CODEWORD_TABLE) {
        patterns[place as usize - 1] = pattern;
    }
    patterns
});

struct SymbolShape {
    columns: u32,
    rows: u32,
    security: u32,
}

pub(crate) fn symbol(field: &BarcodeField<'_>) -> Encoded<Symbol> {
    let options = match field.matrix() {
        Some(Matrix::Pdf417(options)) => Some(options),
        _ => None,
    };
    let data = data_words(field)?;
    let block = options.and_then(|options| options.macro_field).map(field.text_of).unwrap_or_default();
    let block = macro_block(block.trim_end())?;
    let shape = shape((1 + data.len() + block.len()) as u32, options)?;

    let length = shape.columns * shape.rows - (2 << shape.security);
    let mut words = [vec![length], data].concat();
    words.resize(length as usize - block.len(), TEXT_LATCH);
    words.extend(block);
    let spelled: String = words.iter().copied().filter_map(char::from_u32).collect();
    words.extend(generateErrorCorrection(&spelled, shape.security).map_err(refusal)?.chars().map(u32::from));

    let grid = rows(&words, &shape, field.barcode.modifier == Some(1));
    let module = field.module(14, |module| module * grid[0].len() as i32)?;
    let row_height = match (field.barcode.height, field.height()) {
        // Only this symbology may have a height under 0.1 inch, which must then be that of one row.
        (Some(BarcodeHeight::Measured(_)), Some(height)) if height < Length::INCH / 10 => height,
        (_, Some(height)) => (height / shape.rows as i32).max(module * 2),
        (_, None) => module * 4,
    };
    Ok(matrix::draw(&grid, module, whole_dots(row_height)))
}

fn data_words(field: &BarcodeField<'_>) -> Encoded<Vec<u32>> {
    let mut words = Vec::new();
    for piece in field.message(3)? {
        match piece {
            MessagePiece::Escape(word) => words.push(code_word(word)?),
            MessagePiece::Text(text) => {
                let bytes = match field.is_raw() {
                    true => matrix::latin1(&text)?,
                    false => matrix::bytes(&text, CharacterSet::Cp437, "code page 437")?,
                };
                // The library starts every text as if the reader were in text mode.
                words.extend((!words.is_empty()).then_some(TEXT_LATCH));
                let text: String = bytes.into_iter().map(char::from).collect();
                words.extend(
                    encodeHighLevel(&text, Compaction::AUTO, None, false).map_err(refusal)?.chars().map(u32::from),
                );
            }
        }
    }
    Ok(words)
}

fn code_word(number: u32) -> Encoded<u32> {
    if number <= LAST_WORD { Ok(number) } else { Err(format!("\\{number} is past the last code word, \\{LAST_WORD}")) }
}

/// The control block of Macro PDF417: `\928`, the segment's number from 1, and the code words that follow it.
fn macro_block(text: &str) -> Encoded<Vec<u32>> {
    let form = || r"its *MACRO field must hold \928, the segment's number, and code words such as \017".to_owned();
    let mut words = Vec::new();
    for piece in matrix::unescape(text, 3)? {
        match piece {
            MessagePiece::Escape(word) => words.push(code_word(word)?),
            MessagePiece::Text(number) => {
                let segment =
                    number.parse::<u32>().ok().filter(|segment| words.len() == 1 && (1..=99_999).contains(segment));
                // Numeric compaction of five digits, which puts a 1 before them.
                let number = 99_999 + segment.ok_or_else(form)?;
                words.extend([number / 900, number % 900]);
            }
        }
    }
    if matches!(words[..], [] | [MACRO_BLOCK, _, _, _, ..]) { Ok(words) } else { Err(form()) }
}

/// The shape that holds so many code words and their error correction.
fn shape(words: u32, options: Option<&Pdf417>) -> Encoded<SymbolShape> {
    // The standard's recommended level, as far as there is room for it.
    let recommended = match words {
        ..=40 => 2,
        41..=160 => 3,
        161..=320 => 4,
        _ => (0..=5).rev().find(|level| words + (2 << level) <= LAST_WORD).unwrap_or(0),
    };
    let security = options.map_or(recommended, |options| options.security.into());
    let needed = words + (2 << security);
    let columns = match options {
        Some(options) => u32::from(options.columns)..=options.columns.into(),
        None => (needed / 3).isqrt().clamp(1, 29)..=30,
    };
    let fixed_rows = options.and_then(|options| options.rows).map(u32::from);
    let mut shapes = columns.map(|columns| SymbolShape {
        columns,
        rows: fixed_rows.unwrap_or(needed.div_ceil(columns).max(3)),
        security,
    });
    let fits = |shape: &SymbolShape| shape.rows <= 90 && (needed..=LAST_WORD).contains(&(shape.columns * shape.rows));
    shapes.find(fits).ok_or_else(|| {
        format!(
            "it needs {needed} code words, and the columns times the rows (at most 90) must be from that to {LAST_WORD}"
        )
    })
}

/// A truncated symbol ends each row with one bar, in place of the right row indicator and the stop pattern.
fn rows(words: &[u32], shape: &SymbolShape, is_truncated: bool) -> ModuleGrid {
    let facts = [(shape.rows - 1) / 3, shape.security * 3 + (shape.rows - 1) % 3, shape.columns - 1];
    let row = |(index, words): (usize, &[u32])| {
        let cluster = index % 3;
        let pattern = |word: u32| (PATTERNS[cluster * 929 + word as usize], 17);
        let indicator = |fact: usize| pattern(30 * (index / 3) as u32 + facts[(cluster + fact) % 3]);
        let end = if is_truncated { vec![(1, 1)] } else { vec![indicator(2), STOP] };
        let patterns = [START, indicator(0)].into_iter().chain(words.iter().map(|&word| pattern(word))).chain(end);
        patterns.flat_map(|(bits, count)| (0..count).rev().map(move |bit| bits >> bit & 1 == 1)).collect()
    };
    words.chunks(shape.columns as usize).enumerate().map(row).collect()
}
