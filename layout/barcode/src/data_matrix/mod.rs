//! Data Matrix, ECC 200. The encoding library has the symbol sizes, error correction and placement.

mod encodation;

use greenbar_dds::{DataMatrix, DataMatrixEncodation, DataStandard, Matrix};
use rxing::datamatrix::encoder::{DefaultPlacement, SymbolInfo, SymbolInfoLookup, SymbolShapeHint, error_correction};
use rxing::{Dimension, Exceptions};

use super::matrix::{self, MessagePiece, ModuleGrid};
use super::{BarcodeField, Encoded, Symbol, refusal};
use encodation::{CodeWords, MessageUnit};

const DEFAULT_OPTIONS: DataMatrix = DataMatrix {
    columns: None,
    rows: None,
    standard: DataStandard::User,
    reader_programming: false,
    header: None,
    sequence: None,
    encodation: DataMatrixEncodation::Automatic,
};

const STRUCTURED_APPEND: u8 = 233;
const READER_PROGRAMMING: u8 = 234;
/// `*HEADER5` is this code word, and `*HEADER6` the next.
const HEADER_FIVE: u8 = 236;

pub(super) fn symbol(field: &BarcodeField<'_>) -> Encoded<Symbol> {
    let options = match field.matrix() {
        Some(Matrix::DataMatrix(options)) => options,
        _ => &DEFAULT_OPTIONS,
    };
    let lead = lead(options);
    let units = units(field, options)?;
    let stream = CodeWords::new(lead, &units, options.encodation)?;
    let size = size(stream.least_room(), options)?;
    let grid = grid(&stream.fill(size.getDataCapacity() as usize), size).map_err(refusal)?;
    field.squares(&grid, 21)
}

/// The code words that come before the data.
fn lead(options: &DataMatrix) -> Vec<u8> {
    let mut words = Vec::new();
    if let Some(sequence) = options.sequence {
        words.extend([STRUCTURED_APPEND, (sequence.number - 1) << 4 | (17 - sequence.total)]);
        words.extend(sequence.identifier.to_be_bytes());
    }
    words.extend(options.reader_programming.then_some(READER_PROGRAMMING));
    words.extend(options.header.map(|header| HEADER_FIVE + header - 5));
    words.extend((options.standard == DataStandard::Gs1).then_some(encodation::FNC1));
    words
}

fn units(field: &BarcodeField<'_>, options: &DataMatrix) -> Encoded<Vec<MessageUnit>> {
    let mut units = Vec::new();
    for piece in field.message(6)? {
        match piece {
            MessagePiece::Escape(number) => units.push(MessageUnit::Eci(number)),
            MessagePiece::Text(text) if options.standard == DataStandard::User => {
                units.extend(matrix::latin1(&text)?.into_iter().map(MessageUnit::Byte));
            }
            MessagePiece::Text(text) => {
                let text = text.trim_start_matches(field.function_one()).replace(field.function_one(), "\u{1D}");
                let unit = |byte| if byte == 0x1D { MessageUnit::Function } else { MessageUnit::Byte(byte) };
                units.extend(matrix::latin1(&text)?.into_iter().map(unit));
            }
        }
    }
    if matches!(options.standard, DataStandard::Industry(_)) {
        // FNC1 must be the second code word, after the letter or two digits that name the application.
        match units[..] {
            [MessageUnit::Byte(b'0'..=b'9'), MessageUnit::Byte(b'0'..=b'9'), ..] => {
                units.insert(2, MessageUnit::Application)
            }
            [MessageUnit::Byte(b'A'..=b'Z' | b'a'..=b'z'), ..] => units.insert(1, MessageUnit::Application),
            _ => return Err("under *AIMSTD it must start with a letter or two digits for the application".to_owned()),
        }
    }
    Ok(units)
}

/// The smallest symbol that holds so many code words and has the rows and columns that are asked for.
fn size(words: usize, options: &DataMatrix) -> Encoded<&'static SymbolInfo> {
    let bound = |open: u8| {
        let [columns, rows] = [options.columns, options.rows].map(|side| usize::from(side.unwrap_or(open)));
        Some(Dimension::new(columns, rows))
    };
    let is_free = options.columns.or(options.rows).is_none();
    let shape = if is_free { SymbolShapeHint::FORCE_SQUARE } else { SymbolShapeHint::FORCE_NONE };
    let find = |words: usize| {
        let lookup = SymbolInfoLookup::new();
        lookup.lookup_with_codewords_shape_size_fail(words as u32, shape, &bound(0), &bound(u8::MAX), false).ok()?
    };
    match (find(words), find(0)) {
        (Some(size), _) => Ok(size),
        (_, None) => Err("Data Matrix has no size with the row size and number of rows that BARCODE gives".to_owned()),
        _ if is_free => Err(format!("it needs {words} code words, and the largest Data Matrix holds 1558")),
        _ => Err(format!("it needs {words} code words, which is more than the size that BARCODE gives can hold")),
    }
}

/// The data's modules in their regions, each with a solid edge left and below and a dotted one above and right.
fn grid(words: &[u8], size: &SymbolInfo) -> Result<ModuleGrid, Exceptions> {
    let spelled: String = words.iter().copied().map(char::from).collect();
    let data_width = size.getSymbolDataWidth()? as usize;
    let data_height = size.getSymbolDataHeight()? as usize;
    let mut all: Vec<char> = error_correction::encodeECC200(&spelled, size)?.chars().collect();
    // Code words are dealt to the blocks in turn. In the largest size the data ends part of the way through a turn, and
    // readers expect the error correction to go on from that block, where the library starts again from the first.
    let blocks = size.getInterleavedBlockCount() as usize;
    all[words.len()..].chunks_mut(blocks).for_each(|turn| turn.rotate_left(words.len() % blocks));
    let mut placement = DefaultPlacement::new(all.into_iter().collect(), data_width, data_height);
    placement.place()?;
    let width = size.getSymbolWidth()? as usize;
    let height = size.getSymbolHeight()? as usize;
    // Each region adds two modules of edge.
    let across = 2 * width / (width - data_width);
    let down = 2 * height / (height - data_height);
    let module = |x: usize, y: usize| match (x % across, y % down) {
        (column, row) if column == 0 || row == down - 1 => true,
        (column, 0) => column % 2 == 0,
        (column, row) if column == across - 1 => row % 2 == 1,
        _ => placement.getBit(x - 2 * (x / across) - 1, y - 2 * (y / down) - 1),
    };
    Ok((0..height).map(|y| (0..width).map(|x| module(x, y)).collect()).collect())
}
