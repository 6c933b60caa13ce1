//! The postal codes, in which evenly spaced bars differ in height. Each post office fixes the size.

use greenbar_dds::Barcode;
use greenbar_page::{Length, Rect};

use crate::{Encoded, Symbol, digits, values};

/// Whether a bar reaches above the middle band, and whether below.
pub(crate) type Bar = (bool, bool);

const FULL: Bar = (true, true);
const ASCENDER: Bar = (true, false);
const DESCENDER: Bar = (false, true);
const TRACKER: Bar = (false, false);

const ALPHANUMERIC: &str = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ";

/// The size of a postal code, in inches.
pub(crate) struct PostalGeometry {
    pub pitch: f64,
    pub bar_width: f64,
    /// The heights of the upper, middle and lower bands.
    pub bands: [f64; 3],
}

const POSTNET: PostalGeometry = PostalGeometry { pitch: 1.0 / 22.0, bar_width: 0.02, bands: [0.075, 0.05, 0.0] };
const ROYAL_MAIL: PostalGeometry = PostalGeometry { bands: [0.074, 0.05, 0.074], ..POSTNET };
/// Japan Post's 10-point size, whose unit is 0.6 mm.
const JAPAN_POST: PostalGeometry = PostalGeometry { pitch: 1.2 / 25.4, bar_width: 0.6 / 25.4, bands: [1.2 / 25.4; 3] };

impl PostalGeometry {
    pub fn draw(&self, bars: impl IntoIterator<Item = Bar>) -> Symbol {
        let [upper, middle, lower] = self.bands.map(Length::from_inches);
        let rect = |(index, (ascends, descends)): (i32, Bar)| {
            let top = if ascends { Length::ZERO } else { upper };
            let bottom = upper + middle + if descends { lower } else { Length::ZERO };
            let x = Length::from_inches(self.pitch * f64::from(index));
            Rect { x, y: top, width: Length::from_inches(self.bar_width), height: bottom - top }
        };
        Symbol { bars: (0..).zip(bars).map(rect).collect(), captions: Vec::new() }
    }
}

/// POSTNET, or with modifier 4 PLANET, in which tall and short are exchanged.
pub(crate) fn postnet(data: &str, barcode: &Barcode) -> Encoded<Symbol> {
    const TALL: [u8; 10] = [0b11000, 0b00011, 0b00101, 0b00110, 0b01001, 0b01010, 0b01100, 0b10001, 0b10010, 0b10100];
    let mut all = digits(data)?;
    all.push((10 - all.iter().sum::<usize>() % 10) % 10);
    let is_planet = barcode.modifier == Some(4);
    let body = all.iter().flat_map(|&digit| [16, 8, 4, 2, 1].map(|bit| ((TALL[digit] & bit != 0) != is_planet, false)));
    Ok(POSTNET.draw([ASCENDER].into_iter().chain(body).chain([ASCENDER])))
}

pub(crate) fn royal_mail(data: &str) -> Encoded<Symbol> {
    let mut all = values(data, ALPHANUMERIC, "digits and capital letters")?;
    // Rows and columns of the character table count from 1.
    let check = |part: fn(&usize) -> usize| (all.iter().map(|value| part(value) + 1).sum::<usize>() + 5) % 6;
    all.push(6 * check(|value| value / 6) + check(|value| value % 6));
    Ok(ROYAL_MAIL.draw([ASCENDER].into_iter().chain(all.into_iter().flat_map(four_bars)).chain([FULL])))
}

pub(crate) fn kix(data: &str) -> Encoded<Symbol> {
    let all = values(&data.to_ascii_uppercase(), ALPHANUMERIC, "digits and letters")?;
    Ok(ROYAL_MAIL.draw(all.into_iter().flat_map(four_bars)))
}

/// A character's row in a table of six by six chooses its two ascenders, and its column its two descenders.
fn four_bars(value: usize) -> [Bar; 4] {
    const PAIRS: [u8; 6] = [0b0011, 0b0101, 0b0110, 0b1001, 0b1010, 0b1100];
    [8, 4, 2, 1].map(|bit| (PAIRS[value / 6] & bit != 0, PAIRS[value % 6] & bit != 0))
}

/// Japan Post's characters in the order of their values: digits, the hyphen, CC1 to CC8, and then start and stop.
#[rustfmt::skip]
const JAPANESE_BARS: [&[Bar]; 21] = [
    &[FULL, TRACKER, TRACKER], &[FULL, FULL, TRACKER], &[FULL, DESCENDER, ASCENDER], &[DESCENDER, FULL, ASCENDER],
    &[FULL, ASCENDER, DESCENDER], &[FULL, TRACKER, FULL], &[DESCENDER, ASCENDER, FULL], &[ASCENDER, FULL, DESCENDER],
    &[ASCENDER, DESCENDER, FULL], &[TRACKER, FULL, FULL], &[TRACKER, FULL, TRACKER],
    &[DESCENDER, ASCENDER, TRACKER], &[DESCENDER, TRACKER, ASCENDER], &[ASCENDER, DESCENDER, TRACKER],
    &[TRACKER, DESCENDER, ASCENDER], &[ASCENDER, TRACKER, DESCENDER], &[TRACKER, ASCENDER, DESCENDER],
    &[TRACKER, TRACKER, FULL], &[FULL, FULL, FULL],
    &[FULL, DESCENDER], &[DESCENDER, FULL],
];

pub(crate) fn japan_post(data: &str, barcode: &Barcode) -> Encoded<Symbol> {
    let characters = if barcode.modifier == Some(1) {
        let described = r#"digits, -, < and > for start and stop, and ! " # \ % & ' ( for CC1 to CC8"#;
        values(data, r##"0123456789-!"#\%&'(<>"##, described)?
    } else {
        japanese_address(data)?
    };
    Ok(JAPAN_POST.draw(characters.into_iter().flat_map(|value| JAPANESE_BARS[value]).copied()))
}

/// A postal code and an address number, as the twenty characters of a symbol with their start, check and stop.
fn japanese_address(data: &str) -> Encoded<Vec<usize>> {
    const HYPHEN: usize = 10;
    const CC1: usize = 11;
    const CC4: usize = 14;
    const START: usize = 19;
    const STOP: usize = 20;
    let mut given = values(data, "0123456789-ABCDEFGHIJKLMNOPQRSTUVWXYZ", "digits, capital letters and hyphens")?;
    // The hyphens within and after the postal code are not encoded.
    for index in [3, 7] {
        if given.get(index) == Some(&HYPHEN) {
            given.remove(index);
        }
    }
    if given.iter().take_while(|&&value| value < HYPHEN).count() < 7 {
        return Err("it must start with a postal code of seven digits".to_owned());
    }
    let mut characters = Vec::new();
    for value in given {
        match value.checked_sub(HYPHEN + 1) {
            Some(letter) => characters.extend([CC1 + letter / 10, letter % 10]),
            None => characters.push(value),
        }
    }
    // Japan Post's rule for a longer address is to cut it here.
    characters.resize(20, CC4);
    let check = (19 - characters.iter().sum::<usize>() % 19) % 19;
    Ok([START].into_iter().chain(characters).chain([check, STOP]).collect())
}
