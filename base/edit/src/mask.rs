//! What edit words and edit descriptions both compile to.

use crate::Decimal;
use crate::decimal::push_repeated;

/// One printed position of a mask's body.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum MaskCell {
    /// Takes the next digit.
    Digit,
    /// Always suppressed: room for a floating currency symbol when every digit is significant.
    CurrencyRoom,
    /// An ampersand, which prints as a blank whatever the fill.
    Blank,
    /// Prints once suppression has ended.
    Constant(char),
}

impl MaskCell {
    /// The cell for a character of a mask, other than the stop character.
    pub(crate) fn of(character: char) -> MaskCell {
        match character {
            ' ' => MaskCell::Digit,
            '&' => MaskCell::Blank,
            _ => MaskCell::Constant(character),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Mask {
    /// Always starts the field.
    pub prefix: String,
    pub body: Vec<MaskCell>,
    /// The index of the first cell that prints even if all digits so far were zero.
    pub stop: usize,
    pub fill: char,
    /// Printed over the last suppressed cells.
    pub floating: String,
    /// Whether a zero goes through the body, rather than leaving it all fill.
    pub edits_zero: bool,
    /// What follows the body of a negative value. It is as wide as `after_positive`.
    pub after_negative: String,
    pub after_positive: String,
}

impl Mask {
    pub(crate) fn width(&self) -> usize {
        self.prefix.chars().count() + self.body.len() + self.after_positive.chars().count()
    }

    pub(crate) fn write(&self, value: &Decimal, out: &mut String) {
        out.push_str(&self.prefix);
        if !self.edits_zero && value.is_zero() {
            push_repeated(out, self.fill, self.body.len());
        } else {
            self.write_body(value.digits(), out);
        }
        out.push_str(if value.is_negative() { &self.after_negative } else { &self.after_positive });
    }

    fn write_body(&self, mut digits: &[u8], out: &mut String) {
        let mut suppressed = 0;
        for &cell in self.body.iter().take(self.stop) {
            if cell == MaskCell::Digit {
                let Some(rest) = digits.strip_prefix(b"0") else { break };
                digits = rest;
            }
            suppressed += 1;
        }
        // The floating symbol takes the place of the last suppressed cells.
        let filled = &self.body[..suppressed - self.floating.chars().count().min(suppressed)];
        out.extend(filled.iter().map(|&cell| if cell == MaskCell::Blank { ' ' } else { self.fill }));
        out.push_str(&self.floating);
        out.extend(self.body[suppressed..].iter().map(|&cell| match cell {
            MaskCell::Digit => digits.split_off_first().map_or('0', |&digit| char::from(digit)),
            MaskCell::CurrencyRoom | MaskCell::Blank => ' ',
            MaskCell::Constant(character) => character,
        }));
    }
}
