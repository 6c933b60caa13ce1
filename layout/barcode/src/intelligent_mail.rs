//! The Intelligent Mail bar code of the US Postal Service (USPS-B-3200).

use std::sync::LazyLock;

use greenbar_dds::Barcode;
use greenbar_page::Length;

use crate::postal::PostalGeometry;
use crate::{Encoded, Symbol, caption, digits};

const GEOMETRY: PostalGeometry = PostalGeometry { pitch: 1.0 / 22.0, bar_width: 0.02, bands: [0.0485, 0.048, 0.0485] };
const BARS: usize = 65;
const TRACKING_DIGITS: usize = 20;
/// The digits for each modifier: the tracking code, and a routing code of 0, 5, 9 or 11.
const LENGTHS: [usize; 4] = [20, 25, 29, 31];

/// For each bit of each character, lowest first: the bar whose descender it is, or 65 more for an ascender.
#[rustfmt::skip]
const PLACES: [[u8; 13]; 10] = [
    [67, 6, 78, 16, 86, 95, 34, 40, 45, 113, 117, 121, 62],
    [87, 18, 104, 41, 76, 57, 119, 115, 72, 97, 2, 127, 26],
    [105, 35, 122, 52, 114, 7, 24, 82, 68, 63, 94, 44, 77],
    [112, 70, 100, 39, 30, 107, 15, 125, 85, 10, 65, 54, 88],
    [20, 106, 46, 66, 8, 116, 29, 61, 99, 80, 90, 37, 123],
    [51, 25, 84, 129, 56, 4, 109, 96, 28, 36, 47, 11, 71],
    [33, 102, 21, 9, 17, 49, 124, 79, 64, 91, 42, 69, 53],
    [60, 14, 1, 27, 103, 126, 75, 89, 50, 120, 19, 32, 110],
    [92, 111, 130, 59, 31, 12, 81, 43, 55, 5, 74, 22, 101],
    [128, 58, 118, 48, 108, 38, 98, 93, 23, 83, 13, 73, 3],
];

/// The 13-bit character of each code word: those with five bits set, and then those with two.
static CHARACTERS: LazyLock<Vec<u16>> = LazyLock::new(|| {
    let mirror = |character: u16| character.reverse_bits() >> 3;
    let table = |bits: u32| {
        let all = (0..1 << 13).filter(move |character: &u16| character.count_ones() == bits);
        let pairs = all.clone().filter(move |&character| character < mirror(character));
        let palindromes = all.rev().filter(move |&character| character == mirror(character));
        pairs.flat_map(move |character| [character, mirror(character)]).chain(palindromes)
    };
    table(5).chain(table(2)).collect()
});

pub(crate) fn symbol(data: &str, barcode: &Barcode) -> Encoded<Symbol> {
    let all = digits(data)?;
    match barcode.modifier.and_then(|modifier| LENGTHS.get(usize::from(modifier))) {
        Some(&length) if length != all.len() => {
            return Err(format!("it has {} digits, and the modifier asks for {length}", all.len()));
        }
        None if !LENGTHS.contains(&all.len()) => {
            return Err(format!("it has {} digits, and Intelligent Mail needs 20, 25, 29 or 31", all.len()));
        }
        _ if all[1] > 4 => return Err("the second digit of Intelligent Mail must be from 0 to 4".to_owned()),
        _ => {}
    }
    let mut halves = [false; 2 * BARS];
    for (character, places) in characters(number(&all)).into_iter().zip(PLACES) {
        for (bit, place) in places.into_iter().enumerate() {
            halves[usize::from(place) - 1] = character >> bit & 1 == 1;
        }
    }
    let mut symbol = GEOMETRY.draw((0..BARS).map(|bar| (halves[BARS + bar], halves[bar])));
    let stretch = [Length::ZERO, symbol.bars[BARS - 1].far_corner().x];
    let height = Length::from_inches(GEOMETRY.bands.iter().sum());
    symbol.captions.extend(caption::centred(&readable(data), stretch, height, barcode.text));
    Ok(symbol)
}

/// The routing and tracking codes as one number of 102 bits.
fn number(digits: &[usize]) -> u128 {
    let append = |number: u128, digit: &usize| number * 10 + *digit as u128;
    let (tracking, routing) = digits.split_at(TRACKING_DIGITS);
    let shorter_codes = match routing.len() {
        0 => 0,
        5 => 1,
        9 => 100_001,
        _ => 1_000_100_001,
    };
    let routing = routing.iter().fold(0, append) + shorter_codes;
    tracking[2..].iter().fold(append(routing, &tracking[0]) * 5 + tracking[1] as u128, append)
}

fn characters(mut number: u128) -> [u16; 10] {
    let check = frame_check(number);
    let mut words = [0; 10];
    for (index, word) in words.iter_mut().enumerate().rev() {
        let base = if index == 9 { 636 } else { 1365 };
        *word = (number % base) as usize;
        number /= base;
    }
    words[9] *= 2;
    words[0] += 659 * usize::from(check >> 10);
    std::array::from_fn(|index| CHARACTERS[words[index]] ^ if check >> index & 1 == 1 { 0x1FFF } else { 0 })
}

/// An 11-bit cyclic redundancy check.
fn frame_check(number: u128) -> u16 {
    (0..102).rev().fold(0x7FF, |check: u16, bit| {
        let differs = u128::from(check >> 10) != number >> bit & 1;
        (check << 1 ^ if differs { 0xF35 } else { 0 }) & 0x7FF
    })
}

/// The digits with a blank between their fields. A mailer's identifier has nine digits if it starts with 9, or else
/// six.
fn readable(data: &str) -> String {
    let starts = [2, 5, if data.as_bytes()[5] == b'9' { 14 } else { 11 }, 20, 25, 29];
    let spaced = data.char_indices().flat_map(|(index, digit)| [starts.contains(&index).then_some(' '), Some(digit)]);
    spaced.flatten().collect()
}
