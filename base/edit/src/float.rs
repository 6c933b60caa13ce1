//! Floating-point fields, which take no edit code.

use crate::DecimalFormat;
use crate::decimal::{increment, without_leading_zeros};

/// How a field of type F prints.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FloatEditing {
    length: usize,
    decimals: usize,
    fixed: bool,
}

impl FloatEditing {
    /// For a field of `length` digits of which `decimals` follow the point. `fixed` is FLTFIXDEC, which needs 6 digits.
    pub fn new(length: u8, decimals: u8, fixed: bool) -> FloatEditing {
        let length = usize::from(length.max(if fixed { 6 } else { 1 }));
        FloatEditing { length, decimals: usize::from(decimals).min(length), fixed }
    }

    /// The number of characters that every value prints as.
    pub fn width(&self) -> usize {
        // Both notations add a sign and a point. Scientific notation also adds an exponent such as E+003.
        self.length + if self.fixed { 2 } else { 7 }
    }

    /// Appends the text of a finite value.
    pub fn write(&self, value: f64, format: DecimalFormat, out: &mut String) {
        let magnitude = Magnitude::of(value);
        let point = format.point();
        let whole = self.length - self.decimals;
        let text = if self.fixed {
            magnitude
                .fixed(whole, self.decimals, point)
                .unwrap_or_else(|| magnitude.scientific(1, self.length - 6, point))
        } else {
            magnitude.scientific(whole, self.decimals, point)
        };
        let sign = if value.is_sign_negative() && !(self.fixed && value == 0.0) { "-" } else { "" };
        out.push_str(&format!("{:>1$}", format!("{sign}{text}"), self.width()));
    }
}

/// The magnitude of a value as 0.`digits` times ten to the `exponent`.
struct Magnitude {
    digits: Vec<u8>,
    exponent: i32,
    is_zero: bool,
}

impl Magnitude {
    fn of(value: f64) -> Magnitude {
        // Forty digits are far more than any field shows, so rounding them again decides as the exact value would.
        let text = format!("{:.40e}", value.abs());
        let (mantissa, exponent) = text.split_once('e').unwrap_or(("0", "0"));
        let digits = mantissa.bytes().filter(u8::is_ascii_digit).collect();
        Magnitude { digits, exponent: exponent.parse().unwrap_or(0) + 1, is_zero: value == 0.0 }
    }

    /// The first `count` digits, rounded half away from zero. A carry makes them one more.
    fn rounded(&self, count: usize) -> String {
        let mut digits: Vec<u8> = self.digits.iter().copied().chain(std::iter::repeat(b'0')).take(count).collect();
        if self.digits.get(count).is_some_and(|&next| next >= b'5') && !increment(&mut digits) {
            digits.insert(0, b'1');
        }
        digits.into_iter().map(char::from).collect()
    }

    fn scientific(&self, whole: usize, decimals: usize, point: char) -> String {
        if self.is_zero {
            return format!("{}{point}{}E+000", "0".repeat(whole.min(1)), "0".repeat(decimals));
        }
        let digits = self.rounded(whole + decimals);
        // A carry out of the first digit moves the exponent up by one.
        let exponent = self.exponent + (digits.len() - whole - decimals) as i32 - whole as i32;
        format!("{}{point}{}E{exponent:+04}", &digits[..whole], &digits[whole..whole + decimals])
    }

    /// The value in fixed notation, unless it is too large, or too small to show.
    fn fixed(&self, whole: usize, decimals: usize, point: char) -> Option<String> {
        let digits = self.rounded(usize::try_from(self.exponent + decimals as i32).ok()?);
        let significant = without_leading_zeros(digits.as_bytes()).len();
        if significant > whole + decimals || (significant == 0 && !self.is_zero) {
            return None;
        }
        let digits = format!("{:0>1$}", &digits[digits.len() - significant..], decimals + whole.min(1));
        let (before, after) = digits.split_at(digits.len() - decimals);
        Some(format!("{before}{point}{after}"))
    }
}
