//! QR Code. The bit stream is made here, since the encoding library has no structured append or escapes; the
//! library does the error correction, placement and masking.

use greenbar_dds::{DataStandard, Matrix, QrCode};
use rxing::common::cpp_essentials::ByteMatrix;
use rxing::common::{BitArray, CharacterSet};
use rxing::qrcode::common::{ErrorCorrectionLevel, Mode, Version};
use rxing::qrcode::encoder::{matrix_util, qrcode_encoder};

use crate::matrix::{self, MessagePiece, ModuleGrid};
use crate::{BarcodeField, Encoded, Symbol, refusal};

const DEFAULT_OPTIONS: QrCode = QrCode { version: None, correction: 1, standard: DataStandard::User, sequence: None };
const ALPHANUMERIC: &[u8] = b"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ $%*+-./:";
const MODES: [Mode; 4] = [Mode::NUMERIC, Mode::ALPHANUMERIC, Mode::BYTE, Mode::KANJI];
const UTF8_ECI: u32 = 26;

/// A byte, or both bytes of a Shift JIS character.
type QrCharacter = u16;

/// A bit stream, as numbers that each have their width in bits.
type Bits = Vec<(usize, usize)>;

enum QrPart {
    Units(Vec<QrCharacter>),
    Eci(u32),
}

pub(crate) fn symbol(field: &BarcodeField<'_>) -> Encoded<Symbol> {
    use ErrorCorrectionLevel::{H, L, M, Q};
    let options = match field.matrix() {
        Some(Matrix::QrCode(options)) => options,
        _ => &DEFAULT_OPTIONS,
    };
    let level = [L, M, Q, H][usize::from(options.correction)];
    let parts = parts(field, options)?;
    let mut bits = Bits::new();
    let mut room = 0;
    let size = |bits: &Bits| bits.iter().map(|(_, count)| count).sum::<usize>().div_ceil(8);
    for number in options.version.map_or(1..=40, |version| version..=version) {
        let version = Version::getVersionForNumber(number.into()).map_err(refusal)?;
        // The length of a character count changes at these versions.
        if bits.is_empty() || number == 10 || number == 27 {
            bits = stream(&parts, options, version);
        }
        room = version.getTotalCodewords() - version.getECBlocksForLevel(level).getTotalECCodewords();
        if size(&bits) <= room as usize {
            return field.squares(&grid(&bits, version, level, room).map_err(refusal)?, 12);
        }
    }
    let version = options.version.unwrap_or(40);
    Err(format!("it needs {} bytes, and QR Code version {version} holds {room} at level {level:?}", size(&bits)))
}

/// Japanese text is Shift JIS, as on IBM i. Other text that is not ASCII is UTF-8, and is marked as that.
fn parts(field: &BarcodeField<'_>, options: &QrCode) -> Encoded<Vec<QrPart>> {
    let mut parts = Vec::new();
    for piece in field.message(6)? {
        let mut text = match piece {
            MessagePiece::Escape(number) => {
                parts.push(QrPart::Eci(number));
                continue;
            }
            MessagePiece::Text(text) => text,
        };
        if options.standard != DataStandard::User {
            text = text.trim_start_matches(field.function_one()).replace(field.function_one(), "\u{1D}");
        }
        let is_marked = !parts.is_empty();
        let bytes = match parts.last() {
            Some(QrPart::Eci(UTF8_ECI)) if !field.is_raw() => text.into_bytes(),
            _ if field.is_raw() || is_marked || text.is_ascii() => matrix::latin1(&text)?,
            _ => {
                if let Some(units) = shift_jis(&text) {
                    parts.push(QrPart::Units(units));
                    continue;
                }
                parts.push(QrPart::Eci(UTF8_ECI));
                text.into_bytes()
            }
        };
        parts.push(QrPart::Units(bytes.into_iter().map(QrCharacter::from).collect()));
    }
    Ok(parts)
}

fn shift_jis(text: &str) -> Option<Vec<QrCharacter>> {
    let unit = |character: char| {
        let bytes = CharacterSet::Shift_JIS.encode(character.encode_utf8(&mut [0; 4])).ok()?;
        Some(bytes.into_iter().fold(0, |unit, byte| unit << 8 | QrCharacter::from(byte)))
    };
    text.contains(|character| character >= '\u{3000}').then(|| text.chars().map(unit).collect())?
}

fn stream(parts: &[QrPart], options: &QrCode, version: &Version) -> Bits {
    let mode = |mode: Mode| (usize::from(mode.getBits()), 4);
    let mut bits = Bits::new();
    if let Some(sequence) = options.sequence {
        let [number, total] = [sequence.number, sequence.total].map(|count| (usize::from(count) - 1, 4));
        bits.extend([mode(Mode::STRUCTURED_APPEND), number, total, (sequence.identifier.into(), 8)]);
    }
    // FNC1 comes after a leading ECI, and before any data.
    let mut function = match options.standard {
        DataStandard::User => Bits::new(),
        DataStandard::Gs1 => vec![mode(Mode::FNC1_FIRST_POSITION)],
        DataStandard::Industry(application) => vec![mode(Mode::FNC1_SECOND_POSITION), (application.into(), 8)],
    };
    for part in parts {
        match *part {
            QrPart::Eci(number @ ..128) => bits.extend([mode(Mode::ECI), (number as usize, 8)]),
            QrPart::Eci(number @ ..16_384) => bits.extend([mode(Mode::ECI), (0b10, 2), (number as usize, 14)]),
            QrPart::Eci(number) => bits.extend([mode(Mode::ECI), (0b110, 3), (number as usize, 21)]),
            QrPart::Units(ref units) => {
                bits.append(&mut function);
                let modes = cheapest_modes(units, version, options.standard != DataStandard::User);
                let mut rest = &units[..];
                for run in modes.chunk_by(|a, b| a == b) {
                    let (units, after) = rest.split_at(run.len());
                    let (count, data) = segment(units, run[0]);
                    bits.extend([mode(run[0]), (count, run[0].getCharacterCountBits(version).into())]);
                    bits.extend(data);
                    rest = after;
                }
            }
        }
    }
    bits
}

/// The sixths of a bit that a unit takes in a mode, if the mode has it. After FNC1 an alphanumeric `%` is a separator.
fn cost(unit: QrCharacter, mode: Mode, has_function: bool) -> Option<usize> {
    match (mode, u8::try_from(unit)) {
        (Mode::NUMERIC, Ok(b'0'..=b'9')) => Some(20),
        (Mode::ALPHANUMERIC, Ok(byte)) if ALPHANUMERIC.contains(&byte) && !(has_function && byte == b'%') => Some(33),
        (Mode::BYTE, byte) => Some(if byte.is_ok() { 48 } else { 96 }),
        (Mode::KANJI, _) if matches!(unit, 0x8140..=0x9FFC | 0xE040..=0xEBBF) => Some(78),
        _ => None,
    }
}

/// The mode of each unit that makes the stream shortest.
fn cheapest_modes(units: &[QrCharacter], version: &Version, has_function: bool) -> Vec<Mode> {
    const NEVER: usize = usize::MAX / 2;
    let headers = MODES.map(|mode| 6 * (4 + usize::from(mode.getCharacterCountBits(version))));
    let cheapest = |totals: [usize; 4]| (0..4).min_by_key(|&mode| totals[mode]).unwrap_or_default();
    // For each mode: the least cost of the units so far if the last is in it, and for each unit the mode before.
    let mut totals = headers;
    let mut before = Vec::with_capacity(units.len());
    for &unit in units {
        let steps: [(usize, usize); 4] = std::array::from_fn(|mode| {
            let from = |last: usize| {
                if last == mode { totals[last] } else { totals[last].next_multiple_of(6) + headers[mode] }
            };
            let last = cheapest(std::array::from_fn(from));
            (cost(unit, MODES[mode], has_function).map_or(NEVER, |cost| from(last) + cost), last)
        });
        totals = steps.map(|step| step.0);
        before.push(steps.map(|step| step.1));
    }
    let mut mode = cheapest(totals);
    let mut modes = Vec::with_capacity(units.len());
    for last in before.iter().rev() {
        modes.push(MODES[mode]);
        mode = last[mode];
    }
    modes.reverse();
    modes
}

/// A segment's character count and its data.
fn segment(units: &[QrCharacter], mode: Mode) -> (usize, Bits) {
    let value = |unit: &QrCharacter| {
        ALPHANUMERIC.iter().position(|&known| QrCharacter::from(known) == *unit).unwrap_or_default()
    };
    let group = |base: usize, units: &[QrCharacter]| units.iter().fold(0, |number, unit| number * base + value(unit));
    let data: Bits = match mode {
        Mode::NUMERIC => units.chunks(3).map(|digits| (group(10, digits), 3 * digits.len() + 1)).collect(),
        Mode::ALPHANUMERIC => units.chunks(2).map(|pair| (group(45, pair), 5 * pair.len() + 1)).collect(),
        Mode::KANJI => {
            let offsets = units.iter().map(|&unit| usize::from(unit - if unit < 0xE040 { 0x8140 } else { 0xC140 }));
            offsets.map(|offset| ((offset >> 8) * 0xC0 + (offset & 0xFF), 13)).collect()
        }
        _ => {
            let bytes = units.iter().flat_map(|&unit| unit.to_be_bytes().into_iter().skip(usize::from(unit < 256)));
            bytes.map(|byte| (byte.into(), 8)).collect()
        }
    };
    (if mode == Mode::BYTE { data.len() } else { units.len() }, data)
}

/// The modules, under the mask that is easiest to read. `room` is the version's count of data bytes.
fn grid(
    bits: &Bits,
    version: &Version,
    level: ErrorCorrectionLevel,
    room: u32,
) -> Result<ModuleGrid, rxing::Exceptions> {
    let mut stream = BitArray::new();
    bits.iter().try_for_each(|&(number, count)| stream.appendBits(number, count))?;
    qrcode_encoder::terminateBits(room, &mut stream)?;
    let blocks = version.getECBlocksForLevel(level).getNumBlocks();
    let stream = qrcode_encoder::interleaveWithECBytes(&stream, version.getTotalCodewords(), room, blocks)?;
    let size = version.getDimensionForVersion();
    let mut modules = ByteMatrix::new(size, size);
    let mut under = |mask: i32| {
        matrix_util::buildMatrix(&stream, &level, version, mask, &mut modules)?;
        Ok(modules.getArray().iter().map(|row| row.iter().map(|&module| module == 1).collect()).collect())
    };
    let grids = (0..8).map(&mut under).collect::<Result<Vec<ModuleGrid>, rxing::Exceptions>>()?;
    Ok(grids.into_iter().min_by_key(penalty).unwrap_or_default())
}

/// How hard a symbol is to read, by the four rules of ISO/IEC 18004. The library's own count is not used, because it
/// branches on every module and is too slow.
fn penalty(grid: &ModuleGrid) -> usize {
    let size = grid.len();
    let rows = grid.iter().map(|row| line_penalty(row.iter().copied()));
    let columns = (0..size).map(|x| line_penalty(grid.iter().map(|row| row[x])));
    let pairs = grid.windows(2).flat_map(|rows| rows[0].windows(2).zip(rows[1].windows(2)));
    let blocks =
        pairs.filter(|(above, below)| (above[0] == above[1]) & (above[0] == below[0]) & (below[0] == below[1]));
    let dark = grid.iter().flatten().filter(|&&module| module).count();
    rows.chain(columns).sum::<usize>()
        + 3 * blocks.count()
        + 10 * ((2 * dark).abs_diff(size * size) * 10 / (size * size))
}

/// Runs of five or more, and what looks like a finder pattern beside four light modules.
fn line_penalty(modules: impl Iterator<Item = bool>) -> usize {
    let mut last = 0u32;
    let mut run = 0;
    let mut total = 0;
    let finder =
        |last: u32| 40 * usize::from((last >> 4 & 0x7F == 0b101_1101) & ((last & 0xF == 0) | (last >> 11 & 0xF == 0)));
    for module in modules {
        run = 1 + run * usize::from(u32::from(module) == last & 1);
        last = last << 1 | u32::from(module);
        total += usize::from(run >= 5) + 2 * usize::from(run == 5) + finder(last);
    }
    // The quiet zone is light.
    total + (1..=4).map(|light| finder(last << light)).sum::<usize>()
}

#[cfg(test)]
mod tests {
    #[test]
    fn runs_and_finder_patterns_cost_what_the_standard_says() {
        let cost = |line: &str| super::line_penalty(line.bytes().map(|module| module == b'#'));
        assert_eq!(["####.#", "#####.", ".#######", "#.###.#.#", "#.#.###.#.#"].map(cost), [0, 3, 5, 40, 0]);
    }
}
