//! The codes whose elements are either narrow or wide: Code 39, Codabar, MSI and the 2-of-5 family.

use greenbar_dds::{Barcode, Symbology};
use rxing::oned::{CodaBarWriter, Code39Writer};

use crate::linear::{self, BarHeight, Bearer, CaptionText, Linear, WIDE};
use crate::{Encoded, digits, gs1_check, values};

/// Code 39's characters, in the order of their values. Code 93 has the same.
pub(crate) const CODE39: &str = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ-. $/+%";

fn linear(elements: Vec<u8>, text: String) -> Linear {
    // The encoding library gives a wide element as 2.
    let elements = elements.into_iter().map(|element| if element == 2 { WIDE } else { element }).collect();
    Linear { elements, ratio: Some(250), text: CaptionText::Centred(text), ..Linear::default() }
}

pub(crate) fn code39(data: &str, barcode: &Barcode) -> Encoded<Linear> {
    let sum: usize = values(data, CODE39, "digits, capital letters, blanks and - . $ / + %")?.into_iter().sum();
    let check = if barcode.modifier == Some(2) { &CODE39[sum % 43..][..1] } else { "" };
    let text = format!("{data}{check}");
    let elements = linear::elements(Code39Writer, &text)?;
    Ok(linear(elements, if barcode.asterisks { format!("*{text}*") } else { text }))
}

pub(crate) fn codabar(data: &str, barcode: &Barcode) -> Encoded<Linear> {
    const ALPHABET: &str = "0123456789-$:/.+ABCD";
    const FIRST_LETTER: usize = 16;
    let all = values(data, ALPHABET, "digits and - $ : / . +, between two of the letters A to D")?;
    let is_framed = matches!(&all[..], [(FIRST_LETTER..), inner @ .., (FIRST_LETTER..)]
        if inner.iter().all(|&value| value < FIRST_LETTER));
    if !is_framed {
        return Err("Codabar must start and end with one of the letters A to D, and have none between".to_owned());
    }
    let mut text = data.to_owned();
    if barcode.modifier != Some(1) {
        text.insert_str(data.len() - 1, &ALPHABET[(16 - all.iter().sum::<usize>() % 16) % 16..][..1]);
    }
    Ok(linear(linear::elements(CodaBarWriter, &text)?, data.to_owned()))
}

pub(crate) fn msi(data: &str, barcode: &Barcode) -> Encoded<Linear> {
    let mut all = digits(data)?;
    let modifier = barcode.modifier.filter(|modifier| (1..=9).contains(modifier)).unwrap_or(3);
    match modifier {
        3 => all.push(luhn_check(&all)),
        4.. => all.push(modulo_eleven_check(&all, modifier)?),
        _ => {}
    }
    if modifier > 1 {
        all.push(luhn_check(&all));
    }
    let bits = all.iter().flat_map(|digit| [8, 4, 2, 1].map(|bit| digit & bit != 0));
    let body = bits.flat_map(|is_set| if is_set { [WIDE, 1] } else { [1, WIDE] });
    let elements = [WIDE, 1].into_iter().chain(body).chain([1, WIDE, 1]).collect();
    Ok(Linear { ratio: Some(200), height: BarHeight::AtLeast(300), ..linear(elements, data.to_owned()) })
}

fn luhn_check(digits: &[usize]) -> usize {
    let weighted = digits.iter().rev().zip([2, 1].into_iter().cycle()).map(|(digit, weight)| digit * weight);
    (10 - weighted.map(|product| product / 10 + product % 10).sum::<usize>() % 10) % 10
}

fn modulo_eleven_check(digits: &[usize], modifier: u8) -> Encoded<usize> {
    let weights = if modifier.is_multiple_of(2) { 2..=9 } else { 2..=7 };
    let remainder = digits.iter().rev().zip(weights.cycle()).map(|(digit, weight)| digit * weight).sum::<usize>() % 11;
    match (if modifier <= 5 { remainder } else { (11 - remainder) % 11 }, modifier) {
        (10, 6 | 7) => Ok(0),
        (10, _) => Err(format!("its modulo 11 check comes to 10, for which MSI modifier X'0{modifier}' has no digit")),
        (check, _) => Ok(check),
    }
}

pub(crate) fn two_of_five(data: &str, barcode: &Barcode) -> Encoded<Linear> {
    let mut all = digits(data)?;
    if barcode.modifier != Some(1) {
        all.push(gs1_check(&all));
    }
    let mut bearer = Bearer::None;
    let elements = match barcode.symbology {
        Symbology::Industrial2Of5 => {
            let bars = [WIDE, WIDE, 1].into_iter().chain(all.iter().flat_map(five)).chain([WIDE, 1]);
            bars.flat_map(|bar| [bar, 1]).chain([WIDE]).collect()
        }
        Symbology::Matrix2Of5 => {
            let guard = [WIDE + 1, 1, 1, 1, 1];
            let characters = std::iter::once(guard).chain(all.iter().map(five));
            characters.flat_map(|character| character.into_iter().chain([1])).chain(guard).collect()
        }
        _ => {
            if all.len() % 2 == 1 {
                all.insert(0, 0);
            }
            bearer = match barcode.modifier {
                Some(3) => Bearer::Frame,
                Some(4) => Bearer::TopAndBottom,
                _ => Bearer::None,
            };
            let pairs = all.chunks(2).flat_map(|pair| five(&pair[0]).into_iter().zip(five(&pair[1])));
            [1; 4].into_iter().chain(pairs.flat_map(<[u8; 2]>::from)).chain([WIDE, 1, 1]).collect()
        }
    };
    Ok(Linear { bearer, ..linear(elements, all.iter().map(usize::to_string).collect()) })
}

/// A digit's five elements, of which two are wide.
///
/// The elements have the weights 1, 2, 4, 7 and 0. Those of the wide ones add up to the digit, or to 11 for zero.
fn five(digit: &usize) -> [u8; 5] {
    const PATTERNS: [u8; 10] =
        [0b00110, 0b10001, 0b01001, 0b11000, 0b00101, 0b10100, 0b01100, 0b00011, 0b10010, 0b01010];
    [16, 8, 4, 2, 1].map(|bit| if PATTERNS[*digit] & bit != 0 { WIDE } else { 1 })
}
