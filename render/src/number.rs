//! Numbers as the page description languages write them, without the cost of `fmt`.

/// Appends `value` divided by 10 to the power `decimals`, with no trailing zeros after the point.
#[inline]
pub(crate) fn fixed(out: &mut Vec<u8>, value: i64, mut decimals: usize) {
    let mut rest = value.unsigned_abs();
    while decimals > 0 && rest.is_multiple_of(10) {
        rest /= 10;
        decimals -= 1;
    }
    if value < 0 {
        out.push(b'-');
    }
    let start = out.len();
    // The digits come lowest first, and are reversed afterwards.
    for place in 0.. {
        if place == decimals && place > 0 {
            out.push(b'.');
        }
        out.push(b'0' + (rest % 10) as u8);
        rest /= 10;
        if rest == 0 && place >= decimals {
            break;
        }
    }
    out[start..].reverse();
}

/// Appends a number rounded to so many decimals.
pub(crate) fn rounded(out: &mut Vec<u8>, value: f64, decimals: usize) {
    fixed(out, (value * 10f64.powi(decimals as i32)).round() as i64, decimals);
}

#[cfg(test)]
mod tests {
    #[test]
    fn numbers_are_as_short_as_they_can_be() {
        for (value, decimals, text) in
            [(0, 2, "0"), (1200, 2, "12"), (-5, 2, "-0.05"), (95040, 2, "950.4"), (70, 0, "70")]
        {
            let mut out = Vec::new();
            super::fixed(&mut out, value, decimals);
            assert_eq!(String::from_utf8(out).unwrap(), text);
        }
    }
}
