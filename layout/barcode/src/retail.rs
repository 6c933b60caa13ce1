//! UPC, EAN and their add-ons.

use std::ops::Range;

use rxing::oned::{EAN8Writer, EAN13Writer, UPCEWriter};

use crate::linear::{self, BarHeight, CaptionText, Linear};
use crate::{Encoded, digits, gs1_check};

/// The usual height of a full-sized symbol.
const TALL: BarHeight = BarHeight::Fixed(1020);

/// The data with its check digit. The compiler has checked the field's length, but text can be shorter than that.
fn with_check(data: &str, count: usize) -> Encoded<String> {
    Ok(format!("{data}{}", gs1_check(&exactly(data, count)?)))
}

fn exactly(data: &str, count: usize) -> Encoded<Vec<usize>> {
    let all = digits(data)?;
    if all.len() == count { Ok(all) } else { Err(format!("it has {} digits, and needs {count}", all.len())) }
}

/// `groups` has the modules under which each range of the digits stands.
fn grouped(elements: Vec<u8>, text: &str, groups: &[(Range<i32>, Range<usize>)], height: BarHeight) -> Linear {
    let groups = groups.iter().map(|(modules, digits)| (modules.clone(), text[digits.clone()].to_owned()));
    Linear { elements, height, text: CaptionText::Grouped(groups.collect()), ..Linear::default() }
}

pub(crate) fn ean13(data: &str) -> Encoded<Linear> {
    let text = with_check(data, 12)?;
    let groups = [(-9..-2, 0..1), (3..45, 1..7), (50..92, 7..13)];
    Ok(grouped(linear::elements(EAN13Writer, &text)?, &text, &groups, TALL))
}

pub(crate) fn ean8(data: &str) -> Encoded<Linear> {
    let text = with_check(data, 7)?;
    Ok(grouped(linear::elements(EAN8Writer, &text)?, &text, &[(3..31, 0..4), (36..64, 4..8)], BarHeight::Fixed(840)))
}

pub(crate) fn upc_a(data: &str) -> Encoded<Linear> {
    let text = with_check(data, 11)?;
    let groups = [(-9..-2, 0..1), (10..45, 1..6), (50..85, 6..11), (97..104, 11..12)];
    Ok(grouped(linear::elements(EAN13Writer, &format!("0{text}"))?, &text, &groups, TALL))
}

/// The data is a manufacturer's five digits and an item's five, in number system 0.
pub(crate) fn upc_e(data: &str) -> Encoded<Linear> {
    let whole = with_check(data, 10)?;
    let maker = &whole[..5];
    let item = &whole[5..10];
    let check = &whole[10..];
    let short = match (maker.as_bytes(), item.as_bytes()) {
        ([_, _, b'0'..=b'2', b'0', b'0'], [b'0', b'0', ..]) => [&maker[..2], &item[2..], &maker[2..3]],
        ([.., b'0', b'0'], [b'0', b'0', b'0', ..]) => [&maker[..3], &item[3..], "3"],
        ([.., b'0'], [b'0', b'0', b'0', b'0', _]) => [&maker[..4], &item[4..], "4"],
        (_, [b'0', b'0', b'0', b'0', b'5'..=b'9']) => [maker, &item[4..], ""],
        _ => return Err("UPC-E holds only numbers with enough zeros to suppress; use UPCA for this one".to_owned()),
    };
    let text = format!("0{}{check}", short.concat());
    Ok(grouped(linear::elements(UPCEWriter, &text)?, &text, &[(-9..-2, 0..1), (3..45, 1..7), (53..60, 7..8)], TALL))
}

/// An add-on of two or five digits. It has no check digit, and encodes its check in which digits are mirrored.
pub(crate) fn add_on(data: &str, count: usize) -> Encoded<Linear> {
    #[rustfmt::skip]
    const WIDTHS: [[u8; 4]; 10] = [
        [3, 2, 1, 1], [2, 2, 2, 1], [2, 1, 2, 2], [1, 4, 1, 1], [1, 1, 3, 2],
        [1, 2, 3, 1], [1, 1, 1, 4], [1, 3, 1, 2], [1, 2, 1, 3], [3, 1, 1, 2],
    ];
    const MIRRORED: [usize; 10] =
        [0b11000, 0b10100, 0b10010, 0b10001, 0b01100, 0b00110, 0b00011, 0b01010, 0b01001, 0b00101];
    let all = exactly(data, count)?;
    let mirrored = match all[..] {
        [tens, units] => (tens * 10 + units) % 4,
        _ => MIRRORED[all.iter().zip([3, 9, 3, 9, 3]).map(|(digit, weight)| digit * weight).sum::<usize>() % 10],
    };
    let mut elements = Vec::new();
    for (index, &digit) in all.iter().enumerate() {
        elements.extend_from_slice(if index == 0 { &[1, 1, 2] } else { &[1, 1] });
        let mut widths = WIDTHS[digit];
        if mirrored >> (count - 1 - index) & 1 == 1 {
            widths.reverse();
        }
        elements.extend(widths);
    }
    Ok(Linear {
        elements,
        height: BarHeight::Fixed(840),
        text: CaptionText::Centred(data.to_owned()),
        ..Linear::default()
    })
}
