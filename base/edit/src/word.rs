//! Reading an edit word into a mask.

use crate::EditError;
use crate::mask::{Mask, MaskCell};

pub(crate) fn compile(length: u8, word: &str, currency: char) -> Result<Mask, EditError> {
    // A currency symbol at the very start is fixed: it always prints there.
    let (prefix, word) = match word.strip_prefix(currency) {
        Some(rest) => (currency.to_string(), rest),
        None => (String::new(), word),
    };
    let word: Vec<char> = word.chars().collect();
    let blanks = word.iter().filter(|&&character| character == ' ').count();
    let last_blank = word.iter().rposition(|&character| character == ' ');
    let blanks_suffice = blanks == usize::from(length);
    // When the blanks alone hold the field, a 0 or * after them all is a constant, as in '     CR*'.
    let stop = word.iter().position(|character| matches!(character, '0' | '*'));
    let stop = stop.filter(|&stop| !(blanks_suffice && Some(stop) > last_blank));
    // A leading stop character may be one position too many. It then takes no digit and no column.
    let is_extra = blanks_suffice && stop == Some(0);
    let positions = blanks + usize::from(stop.is_some());
    if positions != usize::from(length) && !is_extra {
        return Err(EditError::DigitCount { positions, length });
    }

    // The body ends with the last position that takes a digit.
    let (body, rest) = word.split_at(last_blank.max(stop).map_or(0, |last| last + 1));
    let mut cells: Vec<MaskCell> = body.iter().map(|&character| MaskCell::of(character)).collect();
    let mut floating = String::new();
    if let Some(stop) = stop {
        cells[stop] = MaskCell::Digit;
        if word[stop] == '0' && stop > 0 && word[stop - 1] == currency {
            // The symbol's own position carries a digit, which frees the leftmost one for it.
            cells[stop - 1] = MaskCell::Digit;
            cells
                .iter_mut()
                .filter(|cell| **cell == MaskCell::Digit)
                .take(1)
                .for_each(|cell| *cell = MaskCell::CurrencyRoom);
            floating.push(currency);
        }
    }
    cells.drain(..usize::from(is_extra));
    let (after_negative, after_positive) = status_and_expansion(rest);
    Ok(Mask {
        prefix,
        stop: stop.map_or(cells.len(), |stop| stop + 1 - usize::from(is_extra)),
        body: cells,
        fill: if stop.is_some_and(|stop| word[stop] == '*') { '*' } else { ' ' },
        floating,
        edits_zero: true,
        after_negative,
        after_positive,
    })
}

/// What follows the body for a negative value, and for any other.
fn status_and_expansion(rest: &[char]) -> (String, String) {
    // The status runs through the first - or CR, and prints only for a negative value. The rest always prints.
    let ends_status = |&end: &usize| matches!(rest[..end], [.., '-'] | [.., 'C', 'R']);
    let status = (1..=rest.len()).find(ends_status).unwrap_or(0);
    let printed = rest.iter().map(|&character| if character == '&' { ' ' } else { character });
    (printed.clone().collect(), std::iter::repeat_n(' ', status).chain(printed.skip(status)).collect())
}
