//! Edit descriptions, which define the codes 5 to 9.

use crate::EditError;
use crate::mask::{Mask, MaskCell};

/// The parameters of a CRTEDTD command. An empty string stands for `*NONE`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct EditDescription {
    /// INTMASK: a blank takes a digit, the first `0` takes one and stops suppression, and `&` prints a blank.
    pub integer_mask: String,
    /// DECPNT.
    pub decimal_point: Option<char>,
    /// FRACMASK: as the integer mask, but every `0` is a constant.
    pub fraction_mask: String,
    /// FILLCHAR.
    pub fill: char,
    /// CURSYM: floats before the first digit.
    pub currency: String,
    /// ZEROBAL: whether a zero goes through the masks.
    pub zero_balance: bool,
    /// NEGSTS.
    pub negative_status: String,
    /// POSSTS.
    pub positive_status: String,
    /// LFTCNS.
    pub left_constant: String,
    /// RGTCNS.
    pub right_constant: String,
}

impl Default for EditDescription {
    /// CRTEDTD's defaults.
    fn default() -> EditDescription {
        EditDescription {
            integer_mask: String::new(),
            decimal_point: Some('.'),
            fraction_mask: String::new(),
            fill: ' ',
            currency: String::new(),
            zero_balance: true,
            negative_status: String::new(),
            positive_status: String::new(),
            left_constant: String::new(),
            right_constant: String::new(),
        }
    }
}

impl EditDescription {
    /// Cuts the masks to a field's digits.
    pub(crate) fn fit(&self, length: u8, decimals: u8) -> Result<Mask, EditError> {
        let mut integer: Vec<MaskCell> = self.integer_mask.chars().map(MaskCell::of).collect();
        let stop = integer.iter().position(|&cell| cell == MaskCell::Constant('0'));
        if let Some(stop) = stop {
            integer[stop] = MaskCell::Digit;
        }
        let fraction: Vec<MaskCell> = self.fraction_mask.chars().map(MaskCell::of).collect();
        // The masks serve fields of any size, so each keeps only the part nearest the decimal point.
        let cut = integer.len() - cells_for(integer.iter().rev(), length.saturating_sub(decimals), "INTMASK")?;
        let kept = cells_for(fraction.iter(), decimals, "FRACMASK")?;

        let room = self.currency.chars().count();
        let mut body = vec![MaskCell::CurrencyRoom; room];
        body.extend(&integer[cut..]);
        body.extend(self.decimal_point.filter(|_| decimals > 0).map(MaskCell::Constant));
        body.extend(&fraction[..kept]);
        let status = self.negative_status.chars().count().max(self.positive_status.chars().count());
        Ok(Mask {
            prefix: self.left_constant.clone(),
            // If the stop character was in the part that is cut off, suppression has already ended.
            stop: stop.map_or(body.len(), |stop| room + (stop + 1).saturating_sub(cut)),
            body,
            fill: self.fill,
            floating: self.currency.clone(),
            edits_zero: self.zero_balance,
            after_negative: format!("{:status$}{}", self.negative_status, self.right_constant),
            after_positive: format!("{:status$}{}", self.positive_status, self.right_constant),
        })
    }
}

/// How many of a mask's cells it takes to hold so many digits.
fn cells_for<'a>(
    cells: impl Iterator<Item = &'a MaskCell>,
    digits: u8,
    mask: &'static str,
) -> Result<usize, EditError> {
    let needed = usize::from(digits);
    let mut ends = vec![0];
    ends.extend((1..).zip(cells).filter(|(_, cell)| **cell == MaskCell::Digit).map(|(end, _)| end));
    ends.get(needed).copied().ok_or(EditError::ShortMask { mask, positions: ends.len() - 1, needed })
}
