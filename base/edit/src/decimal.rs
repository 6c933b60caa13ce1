//! The value of a zoned field.

use std::fmt;

/// The most digits that a field can have.
pub const MAX_DIGITS: u8 = 63;

/// A number with exactly as many digits and decimals as its field. Zero is never negative.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Decimal {
    /// ASCII digits; the first `length` count.
    digits: [u8; MAX_DIGITS as usize],
    length: u8,
    decimals: u8,
    negative: bool,
}

/// Why text is not a value for a field.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum DecimalError {
    /// It is not a plain decimal, with an optional sign and exponent.
    #[error("it is not a number")]
    NotANumber,
    /// It does not fit before the point.
    #[error("it has too many whole digits")]
    TooLarge,
}

impl Decimal {
    /// Zero, for a field of `length` digits of which `decimals` follow the point.
    #[inline]
    pub fn zero(length: u8, decimals: u8) -> Decimal {
        let length = length.min(MAX_DIGITS);
        Decimal { digits: [b'0'; MAX_DIGITS as usize], length, decimals: decimals.min(length), negative: false }
    }

    /// The last `length` digits of a whole number.
    pub fn whole(mut number: u64, length: u8) -> Decimal {
        let mut value = Decimal::zero(length, 0);
        for digit in value.digits[..usize::from(value.length)].iter_mut().rev() {
            *digit += (number % 10) as u8;
            number /= 10;
        }
        value
    }

    /// Reads a number such as `-1234.5` or `1.2e3` exactly into `self`, which must be zero. Extra decimals are rounded
    /// half away from zero, and the result says whether there were any.
    ///
    /// It works in place because moving a value whose bytes were just written stalls the processor.
    #[inline]
    pub fn read(&mut self, text: &str) -> Result<bool, DecimalError> {
        let WrittenNumber { negative, whole, fraction, exponent } =
            WrittenNumber::of(text).ok_or(DecimalError::NotANumber)?;
        let room = i64::from(self.length);
        // Where the first written digit falls among the field's digits.
        let first = room - i64::from(self.decimals) - whole.len() as i64 - i64::from(exponent);
        let end = first + (whole.len() + fraction.len()) as i64;
        // The usual case: every written digit has a place in the field, so they are copied whole.
        if first >= 0 && end <= room {
            let (before, after) = self.digits[first as usize..end as usize].split_at_mut(whole.len());
            before.copy_from_slice(whole);
            after.copy_from_slice(fraction);
            self.negative = negative && whole.iter().chain(fraction).any(|&digit| digit != b'0');
            return Ok(false);
        }
        // Otherwise some digits fall outside the field. Unless they are zeros, those on the left are an overflow, and
        // those on the right are rounded.
        let mut rounded = false;
        let mut round_up = false;
        let mut non_zero = false;
        for (place, &digit) in (first..).zip(whole.iter().chain(fraction)) {
            if (0..room).contains(&place) {
                self.digits[place as usize] = digit;
                non_zero |= digit != b'0';
            } else if digit != b'0' && place < 0 {
                return Err(DecimalError::TooLarge);
            } else if digit != b'0' {
                rounded = true;
                round_up |= place == room && digit >= b'5';
            }
        }
        if round_up && !increment(&mut self.digits[..room as usize]) {
            return Err(DecimalError::TooLarge);
        }
        self.negative = negative && (non_zero || round_up);
        Ok(rounded)
    }

    /// All the field's digits as ASCII, leading zeros included.
    #[inline]
    pub fn digits(&self) -> &[u8] {
        &self.digits[..usize::from(self.length)]
    }

    /// Whether the value is below zero.
    pub(crate) fn is_negative(&self) -> bool {
        self.negative
    }

    /// Whether the value is zero.
    pub fn is_zero(&self) -> bool {
        self.digits().iter().all(|&digit| digit == b'0')
    }

    /// The digits before the point without leading zeros, and the digits after it.
    #[inline]
    pub(crate) fn parts(&self) -> (&[u8], &[u8]) {
        let (whole, fraction) = self.digits().split_at(usize::from(self.length - self.decimals));
        (without_leading_zeros(whole), fraction)
    }

    /// Appends the value as a plain decimal, such as `-0.50`.
    #[inline]
    pub fn write_plain(&self, out: &mut String) {
        let (whole, fraction) = self.parts();
        if self.negative {
            out.push('-');
        }
        push_digits(out, if whole.is_empty() { b"0" } else { whole });
        if !fraction.is_empty() {
            out.push('.');
            push_digits(out, fraction);
        }
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = String::new();
        self.write_plain(&mut text);
        f.pad(&text)
    }
}

impl fmt::Debug for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{self} ({},{})", self.length, self.decimals)
    }
}

/// The pieces of a number as it was written.
struct WrittenNumber<'a> {
    negative: bool,
    whole: &'a [u8],
    fraction: &'a [u8],
    exponent: i32,
}

impl<'a> WrittenNumber<'a> {
    #[inline]
    fn of(text: &'a str) -> Option<WrittenNumber<'a>> {
        let (negative, unsigned) = match text.as_bytes() {
            [b'-', rest @ ..] => (true, rest),
            [b'+', rest @ ..] | rest => (false, rest),
        };
        let (whole, rest) = split_digits(unsigned);
        let (fraction, rest) = rest.strip_prefix(b".").map_or((&[][..], rest), split_digits);
        let exponent = match rest {
            [] => 0,
            [b'e' | b'E', exponent @ ..] => str::from_utf8(exponent).ok()?.parse().ok()?,
            _ => return None,
        };
        (whole.len() + fraction.len() > 0).then_some(WrittenNumber { negative, whole, fraction, exponent })
    }
}

#[inline]
fn split_digits(bytes: &[u8]) -> (&[u8], &[u8]) {
    bytes.split_at(bytes.iter().take_while(|byte| byte.is_ascii_digit()).count())
}

#[inline]
pub(crate) fn without_leading_zeros(digits: &[u8]) -> &[u8] {
    &digits[digits.iter().take_while(|&&digit| digit == b'0').count()..]
}

/// Adds one to the last digit. Gives false if that carries out of the first.
pub(crate) fn increment(digits: &mut [u8]) -> bool {
    for digit in digits.iter_mut().rev() {
        if *digit < b'9' {
            *digit += 1;
            return true;
        }
        *digit = b'0';
    }
    false
}

#[inline]
pub(crate) fn push_digits(out: &mut String, digits: &[u8]) {
    // The mask changes no digit, and tells the compiler that each is one byte of UTF-8.
    out.extend(digits.iter().map(|&digit| char::from(digit & 0x7F)));
}

#[inline]
pub(crate) fn push_repeated(out: &mut String, character: char, count: usize) {
    const BLANKS: &str = "                                ";
    match BLANKS.get(..count) {
        Some(blanks) if character == ' ' => out.push_str(blanks),
        _ => out.extend(std::iter::repeat_n(character, count)),
    }
}
