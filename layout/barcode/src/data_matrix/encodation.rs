//! Data Matrix's schemes for turning characters into code words.
//!
//! The encoding library's own schemes cannot be used: they pad their result to a size of their choosing, and cannot
//! come after a header.

use greenbar_dds::DataMatrixEncodation::{self as Scheme, Ascii, Automatic, Base256, C40, Edifact, Text, X12};

use crate::Encoded;

pub(super) const FNC1: u8 = 232;
const PAD: u8 = 129;
const UPPER_SHIFT: u8 = 235;
const ECI: u8 = 241;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum MessageUnit {
    Byte(u8),
    /// An FNC1 that separates.
    Function,
    /// The FNC1 that follows an application's indicator.
    Application,
    Eci(u32),
}

/// A message in one scheme, with what the scheme leaves over in ASCII.
pub(super) struct CodeWords {
    body: Vec<u8>,
    /// The code word that returns to ASCII, and the room left in a symbol at which a reader returns by itself.
    unlatch: Option<(u8, usize)>,
    tail: Vec<u8>,
}

impl CodeWords {
    /// `lead` is the code words that come first.
    pub fn new(mut lead: Vec<u8>, units: &[MessageUnit], scheme: Scheme) -> Encoded<Self> {
        // Only the ASCII scheme can encode an application's FNC1 or an ECI, so any other starts after the last of them.
        let start = units
            .iter()
            .rposition(|unit| matches!(unit, MessageUnit::Application | MessageUnit::Eci(_)))
            .map_or(0, |at| at + 1);
        lead.extend(ascii(&units[..start]));
        let schemes = if scheme == Automatic { vec![Ascii, C40, Text, X12, Edifact, Base256] } else { vec![scheme] };
        let streams = schemes.into_iter().filter_map(|scheme| Self::in_scheme(lead.clone(), &units[start..], scheme));
        streams
            .min_by_key(Self::least_room)
            .ok_or_else(|| "it has a character that the encodation scheme lacks".to_owned())
    }

    fn in_scheme(mut body: Vec<u8>, units: &[MessageUnit], scheme: Scheme) -> Option<Self> {
        let (used, unlatch) = match scheme {
            Ascii | Automatic => (0, None),
            C40 => (triples(230, units.iter().map(|&unit| Some(c40(unit, false))), &mut body)?, Some((254, 1))),
            Text => (triples(239, units.iter().map(|&unit| Some(c40(unit, true))), &mut body)?, Some((254, 1))),
            X12 => (triples(238, units.iter().map(|&unit| x12(unit)), &mut body)?, Some((254, 1))),
            Edifact => (edifact(&bytes(units)?, &mut body)?, Some((0b0111_1100, 2))),
            Base256 => (base256(&bytes(units)?, &mut body), None),
        };
        Some(Self { body, unlatch: unlatch.filter(|_| used > 0), tail: ascii(&units[used..]) })
    }

    /// The fewest code words that a symbol must hold.
    pub fn least_room(&self) -> usize {
        let needs_unlatch = self.unlatch.is_some_and(|(_, slack)| self.tail.len() > slack);
        self.body.len() + usize::from(needs_unlatch) + self.tail.len()
    }

    /// The code words of a symbol that holds so many.
    pub fn fill(self, room: usize) -> Vec<u8> {
        let mut words = self.body;
        let left = room - words.len();
        words.extend(self.unlatch.filter(|(_, slack)| left > *slack).map(|(unlatch, _)| unlatch));
        words.extend(self.tail);
        words.extend((words.len() < room).then_some(PAD));
        // Later pads are scrambled by their position, so that they make no pattern.
        words.extend(
            (words.len() + 1..=room).map(|position| ((usize::from(PAD) + 149 * position % 253) % 254 + 1) as u8),
        );
        words
    }
}

fn bytes(units: &[MessageUnit]) -> Option<Vec<u8>> {
    units.iter().map(|unit| if let MessageUnit::Byte(byte) = unit { Some(*byte) } else { None }).collect()
}

fn ascii(mut units: &[MessageUnit]) -> Vec<u8> {
    let mut words = Vec::new();
    while let Some((&unit, rest)) = units.split_first() {
        units = rest;
        match (unit, rest.first()) {
            (MessageUnit::Byte(tens @ b'0'..=b'9'), Some(MessageUnit::Byte(ones @ b'0'..=b'9'))) => {
                words.push(130 + (tens - b'0') * 10 + (ones - b'0'));
                units = &rest[1..];
            }
            (MessageUnit::Byte(byte @ ..128), _) => words.push(byte + 1),
            (MessageUnit::Byte(byte), _) => words.extend([UPPER_SHIFT, byte - 127]),
            (MessageUnit::Function | MessageUnit::Application, _) => words.push(FNC1),
            (MessageUnit::Eci(number), _) => {
                let parts = match (number.checked_sub(127), number.checked_sub(16_383)) {
                    (None, _) => vec![number + 1],
                    (Some(rest), None) => vec![rest / 254 + 128, rest % 254 + 1],
                    (_, Some(rest)) => vec![rest / 64_516 + 192, rest / 254 % 254 + 1, rest % 254 + 1],
                };
                words.push(ECI);
                words.extend(parts.into_iter().map(|part| part as u8));
            }
        }
    }
    words
}

/// Packs values three to two code words, as far as a unit ends a triple. Gives the count of units that it took.
fn triples(latch: u8, units: impl Iterator<Item = Option<Vec<u8>>>, words: &mut Vec<u8>) -> Option<usize> {
    let mut values = Vec::new();
    let mut used = 0;
    let mut whole = 0;
    for (index, unit) in units.enumerate() {
        values.extend(unit?.into_iter().map(u16::from));
        if values.len() % 3 == 0 {
            used = index + 1;
            whole = values.len();
        }
    }
    words.extend((used > 0).then_some(latch));
    words.extend(
        values[..whole].chunks(3).flat_map(|three| (1600 * three[0] + 40 * three[1] + three[2] + 1).to_be_bytes()),
    );
    Some(used)
}

/// The values of a unit in C40, or in Text, which exchanges the cases of the letters.
fn c40(unit: MessageUnit, is_text: bool) -> Vec<u8> {
    let MessageUnit::Byte(byte) = unit else { return vec![1, 27] };
    match if is_text && byte.is_ascii_alphabetic() { byte ^ 0x20 } else { byte } {
        b' ' => vec![3],
        digit @ b'0'..=b'9' => vec![digit - b'0' + 4],
        letter @ b'A'..=b'Z' => vec![letter - b'A' + 14],
        control @ ..b' ' => vec![0, control],
        sign @ b'!'..=b'/' => vec![1, sign - b'!'],
        sign @ b':'..=b'@' => vec![1, sign - b':' + 15],
        sign @ b'['..=b'_' => vec![1, sign - b'[' + 22],
        other @ b'`'..=127 => vec![2, other - b'`'],
        high => [vec![1, 30], c40(MessageUnit::Byte(high - 128), is_text)].concat(),
    }
}

fn x12(unit: MessageUnit) -> Option<Vec<u8>> {
    let value =
        b"\r*> 0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ".iter().position(|&byte| MessageUnit::Byte(byte) == unit)?;
    Some(vec![value as u8])
}

/// Packs the low six bits of four characters into three code words.
fn edifact(bytes: &[u8], words: &mut Vec<u8>) -> Option<usize> {
    let used = bytes.iter().all(|byte| (b' '..=b'^').contains(byte)).then_some(bytes.len() / 4 * 4)?;
    words.extend((used > 0).then_some(240));
    for four in bytes[..used].chunks(4) {
        words.extend(&four.iter().fold(0, |bits: u32, byte| bits << 6 | u32::from(byte & 0x3F)).to_be_bytes()[1..]);
    }
    Some(used)
}

/// The length and the bytes, each scrambled by its position.
fn base256(bytes: &[u8], words: &mut Vec<u8>) -> usize {
    let length = match bytes.len() {
        0 => return 0,
        count @ ..250 => vec![count],
        count => vec![count / 250 + 249, count % 250],
    };
    words.push(231);
    for value in length.into_iter().chain(bytes.iter().copied().map(usize::from)) {
        words.push((value + 149 * (words.len() + 1) % 255 + 1) as u8);
    }
    bytes.len()
}
