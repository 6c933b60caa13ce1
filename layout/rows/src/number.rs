//! Numbers as people and spreadsheets write them.

use crate::DecimalMark;

/// No field holds a number whose exponent is larger, floating point included.
const LARGEST_EXPONENT: i32 = 400;
const LONGEST: usize = 800;
const CURRENCIES: [char; 12] = ['$', '€', '£', '¥', '￥', '₩', '₹', '₽', '₺', '₪', '¤', '円'];
const MINUS_SIGNS: [char; 3] = ['-', '\u{2212}', '\u{2013}'];
const GROUP_SEPARATORS: [char; 8] = [',', '.', ' ', '\u{A0}', '\u{202F}', '\u{2009}', '\'', '’'];

/// A number whose sign, currency symbol and exponent have been taken off.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SpelledNumber<'a> {
    negative: bool,
    /// Digits and separators.
    body: &'a str,
    exponent: i32,
    pub currency: Option<char>,
}

impl<'a> SpelledNumber<'a> {
    /// Takes a text apart, if it has the shape of a number. Its separators are judged by [`SpelledNumber::fits`].
    pub fn of(text: &'a str) -> Option<SpelledNumber<'a>> {
        let mut body = text.trim();
        let mut signs = 0;
        let mut negative = false;
        let mut currency = None;
        // Signs, brackets and a currency symbol come in any order, so they are taken off the ends one at a time.
        while !(body.starts_with(is_body_end) && body.ends_with(is_body_end)) {
            let bracketed = || body.strip_prefix('(')?.strip_suffix(')');
            let minus = body.strip_prefix(MINUS_SIGNS).or(body.strip_suffix(MINUS_SIGNS));
            if let Some(rest) = minus.or(body.strip_suffix("CR")).or_else(bracketed) {
                // Accounting formats write zero as a dash alone.
                let is_dash = minus.is_some() && rest.trim_matches(CURRENCIES).trim().is_empty();
                body = if is_dash { "0" } else { rest };
                signs += 1;
                negative = true;
            } else if let Some(rest) = body.strip_prefix('+').or(body.strip_suffix('+')) {
                body = rest;
                signs += 1;
            } else if currency.is_none() {
                let rest = body.strip_prefix(CURRENCIES).or(body.strip_suffix(CURRENCIES))?;
                currency = body.chars().find(|character| CURRENCIES.contains(character));
                body = rest;
            } else {
                return None;
            }
            body = Some(body.trim()).filter(|_| signs < 2)?;
        }
        let (body, exponent) = match body.split_once(['e', 'E']) {
            Some((body, exponent)) => (body, exponent.parse().ok()?),
            None => (body, 0),
        };
        let is_sane = body.len() <= LONGEST && (-LARGEST_EXPONENT..=LARGEST_EXPONENT).contains(&exponent);
        is_sane.then_some(SpelledNumber { negative, body, exponent, currency })
    }

    /// Whether it is well formed with this decimal mark.
    pub fn fits(&self, mark: DecimalMark) -> bool {
        let (whole, fraction) = self.parts(mark);
        let is_plain = is_digits(whole) && whole.len() + fraction.len() > 0;
        is_digits(fraction) && (is_plain || (self.exponent == 0 && is_grouped(whole)))
    }

    /// The point or comma in it, if there is one.
    pub fn mark(&self) -> Option<DecimalMark> {
        self.body.bytes().find_map(|byte| match byte {
            b'.' => Some(DecimalMark::Point),
            b',' => Some(DecimalMark::Comma),
            _ => None,
        })
    }

    /// Whether it starts with a zero that only a code would keep, as in `007`.
    pub fn is_padded(&self) -> bool {
        matches!(self.body.as_bytes(), [b'0', b'0'..=b'9', ..]) && self.mark().is_none()
    }

    fn parts(&self, mark: DecimalMark) -> (&'a str, &'a str) {
        self.body.split_once(if mark == DecimalMark::Point { '.' } else { ',' }).unwrap_or((self.body, ""))
    }

    /// Appends the plain spelling. The number fits the mark.
    pub fn write(&self, mark: DecimalMark, out: &mut String) {
        let (whole, fraction) = self.parts(mark);
        let digits = || whole.chars().chain(fraction.chars()).filter(char::is_ascii_digit);
        if self.negative && digits().any(|digit| digit != '0') {
            out.push('-');
        }
        let before_point = whole.bytes().filter(u8::is_ascii_digit).count() as i32 + self.exponent;
        let mut rest = digits();
        let start = out.len();
        for _ in 0..before_point {
            out.extend(Some(rest.next().unwrap_or('0')).filter(|&digit| digit != '0' || out.len() > start));
        }
        if out.len() == start {
            out.push('0');
        }
        if let Some(first) = rest.next() {
            out.push('.');
            out.extend((before_point..0).map(|_| '0').chain([first]).chain(rest));
        }
    }
}

/// Appends the plain spelling of a number as a program writes it, such as `-1.5e3`. Gives false if it is none.
pub fn write_plain(text: &str, out: &mut String) -> bool {
    let written = SpelledNumber::of(text).filter(|written| written.fits(DecimalMark::Point));
    written.map(|written| written.write(DecimalMark::Point, out)).is_some()
}

fn is_body_end(character: char) -> bool {
    character.is_ascii_digit() || matches!(character, '.' | ',')
}

fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Whether digits are in threes with one kind of separator, or in India's twos before a last three.
fn is_grouped(whole: &str) -> bool {
    let Some(separator) = whole.chars().find(|character| GROUP_SEPARATORS.contains(character)) else { return false };
    let mut groups = whole.split(separator);
    let first = groups.next().unwrap_or_default();
    let last = groups.next_back().unwrap_or_default();
    let all_have = |length: usize| groups.clone().all(|group| group.len() == length);
    whole.split(separator).all(is_digits)
        && (1..=3).contains(&first.len())
        && !first.starts_with('0')
        && last.len() == 3
        && (all_have(3) || (all_have(2) && first.len() < 3))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// What a text is with a decimal point, and with a decimal comma.
    fn readings(text: &str) -> [String; 2] {
        [DecimalMark::Point, DecimalMark::Comma].map(|mark| {
            let mut plain = String::new();
            SpelledNumber::of(text)
                .iter()
                .filter(|written| written.fits(mark))
                .for_each(|it| it.write(mark, &mut plain));
            plain
        })
    }

    #[test]
    fn each_spelling_has_the_readings_that_it_allows() {
        for (text, with_point, with_comma) in [
            ("0012", "12", "12"),
            ("1,234.50", "1234.50", ""),
            ("1.234,50-", "", "-1234.50"),
            ("1,234", "1234", "1.234"),
            ("0,123", "", "0.123"),
            ("1234,567", "", "1234.567"),
            ("1.234.567", "", "1234567"),
            ("12,34,567.8", "1234567.8", ""),
            ("1\u{202F}234,5 €", "", "1234.5"),
            ("1'234.50", "1234.50", ""),
            ("($1,200.00)", "-1200.00", ""),
            ("$ (5.25)", "-5.25", ""),
            ("\u{2212}.5", "-0.5", ""),
            ("7.10CR", "-7.10", ""),
            ("$ -", "0", "0"),
            ("-0.00", "0.00", ""),
            ("1.250E+3", "1250", ""),
            ("-25e-4", "-0.0025", "-0.0025"),
        ] {
            assert_eq!(readings(text), [with_point, with_comma], "{text}");
        }
    }

    #[test]
    fn what_is_not_a_number_has_no_reading() {
        for text in
            ["", ".", "$", "CR", "()", "N/A", "12%", "-5-", "(-5)", "1,2,3", "12 34", "1e999", "2026-01-02", "$5€"]
        {
            assert_eq!(readings(text), ["", ""], "{text}");
        }
    }
}
