//! The sixteen punctuation codes: 1-4, A-D and J-Q.

use crate::decimal::{push_digits, push_repeated};
use crate::{Decimal, DecimalFormat};

/// The second parameter of EDTCDE.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Protection {
    /// Suppressed positions are blank.
    #[default]
    None,
    /// Suppressed positions hold asterisks.
    Asterisks,
    /// This symbol floats before the first digit.
    Currency(char),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Sign {
    None,
    TrailingCredit,
    TrailingMinus,
    LeadingMinus,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct PunctuationCode {
    groups: bool,
    prints_zero: bool,
    sign: Sign,
    protection: Protection,
    has_whole_digits: bool,
    /// The width without a trailing sign.
    number_area: usize,
}

impl PunctuationCode {
    pub(crate) fn new(length: u8, decimals: u8, code: char, protection: Protection) -> Option<PunctuationCode> {
        // The codes come in four families, one for each kind of sign. In a family the first two codes separate groups
        // of digits, and the first and third print a value of zero.
        let index = "1234ABCDJKLMNOPQ".find(code)?;
        let sign = [Sign::None, Sign::TrailingCredit, Sign::TrailingMinus, Sign::LeadingMinus][index / 4];
        let groups = index % 4 < 2;
        let prints_zero = index % 2 == 0;
        let whole = usize::from(length.saturating_sub(decimals));
        let number_area = usize::from(length)
            + usize::from(decimals > 0)
            + separators(groups, whole)
            + usize::from(sign == Sign::LeadingMinus)
            + usize::from(matches!(protection, Protection::Currency(_)));
        Some(PunctuationCode { groups, prints_zero, sign, protection, has_whole_digits: whole > 0, number_area })
    }

    pub(crate) fn width(&self) -> usize {
        self.number_area + self.trailing_sign(false).len()
    }

    #[inline]
    pub(crate) fn write(&self, value: &Decimal, format: DecimalFormat, out: &mut String) {
        let fill = if self.protection == Protection::Asterisks { '*' } else { ' ' };
        let (mut whole, fraction) = value.parts();
        if whole.is_empty() && !self.prints_zero && value.is_zero() {
            push_repeated(out, fill, self.number_area);
            return out.push_str(self.trailing_sign(false));
        }
        // A zero stands before the point only if nothing else would print, or under decimal format J.
        if whole.is_empty() && (fraction.is_empty() || (format == DecimalFormat::J && self.has_whole_digits)) {
            whole = b"0";
        }
        let minus = (self.sign == Sign::LeadingMinus && value.is_negative()).then_some('-');
        let currency = if let Protection::Currency(symbol) = self.protection { Some(symbol) } else { None };
        let used = usize::from(minus.is_some())
            + usize::from(currency.is_some())
            + whole.len()
            + separators(self.groups, whole.len())
            + usize::from(!fraction.is_empty())
            + fraction.len();

        push_repeated(out, fill, self.number_area.saturating_sub(used));
        out.extend(minus);
        out.extend(currency);
        let (first, groups) = whole.split_at(whole.len() - 3 * separators(self.groups, whole.len()));
        push_digits(out, first);
        for group in groups.chunks_exact(3) {
            out.push(format.group_separator());
            push_digits(out, group);
        }
        if !fraction.is_empty() {
            out.push(format.point());
            push_digits(out, fraction);
        }
        out.push_str(self.trailing_sign(value.is_negative()));
    }

    fn trailing_sign(&self, negative: bool) -> &'static str {
        match (self.sign, negative) {
            (Sign::TrailingCredit, true) => "CR",
            (Sign::TrailingCredit, false) => "  ",
            (Sign::TrailingMinus, true) => "-",
            (Sign::TrailingMinus, false) => " ",
            (Sign::None | Sign::LeadingMinus, _) => "",
        }
    }
}

fn separators(groups: bool, whole_digits: usize) -> usize {
    if groups { whole_digits.saturating_sub(1) / 3 } else { 0 }
}
