//! The date codes W and Y, which only put separators between digits.

use crate::{Decimal, EditError};

/// `n` for each digit and `/` for each separator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct DatePattern(&'static str);

impl DatePattern {
    pub(crate) fn of(code: char, length: u8) -> Result<DatePattern, EditError> {
        let (shortest, patterns): (u8, &[&str]) = match code {
            'Y' => (3, &["nn/n", "nn/nn", "nn/nn/n", "nn/nn/nn", "nnn/nn/nn", "nn/nn/nnnn"]),
            _ => (5, &["nn/nnn", "nnnn/nn", "nnnn/nnn", "nnnn/nn/nn"]),
        };
        let pattern = length.checked_sub(shortest).and_then(|index| patterns.get(usize::from(index)));
        pattern.map(|pattern| DatePattern(pattern)).ok_or(EditError::DateLength { code, shortest, length })
    }

    pub(crate) fn width(self) -> usize {
        self.0.len()
    }

    pub(crate) fn write(self, value: &Decimal, separator: char, out: &mut String) {
        let mut digits = value.digits().iter().map(|&digit| char::from(digit));
        let mut suppressed = true;
        for (index, symbol) in self.0.bytes().enumerate() {
            if symbol == b'/' {
                out.push(separator);
                continue;
            }
            let digit = digits.next().unwrap_or('0');
            // Leading zeros are blanked, but the digit before the first separator always prints.
            suppressed &= digit == '0' && self.0.as_bytes().get(index + 1) != Some(&b'/');
            out.push(if suppressed { ' ' } else { digit });
        }
    }
}
