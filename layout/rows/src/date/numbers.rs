//! Dates that are kept as numbers, as older IBM i files keep them. A number has lost any zeros that it started with.

use jiff::civil::Date;

use super::numeric;

/// The digits of a whole number. A program may have written it with a fraction of zero, as in `4102008.0`.
pub fn whole_digits(text: &str) -> Option<&str> {
    let (digits, fraction) = text.split_once('.').unwrap_or((text, ""));
    let is_whole = digits.bytes().all(|byte| byte.is_ascii_digit()) && fraction.bytes().all(|byte| byte == b'0');
    (is_whole && !digits.is_empty()).then_some(digits)
}

/// The date that some digits are in each order: `20260131`, `31012026`, `260131`, or `1260131` with a century digit.
pub(super) fn dates(digits: &str) -> Option<[Option<Date>; 3]> {
    let as_written = match digits.len() {
        3..=6 => in_each_order(&format!("{digits:0>6}")),
        // No number fits both readings, because the month of the one stands where the other has its century.
        7 => with_century_digit(digits).map_or_else(|| in_each_order(&format!("0{digits}")), |date| [Some(date); 3]),
        8 => in_each_order(digits),
        _ => [None; 3],
    };
    if as_written.iter().any(Option::is_some) {
        return Some(as_written);
    }
    // The number may have been padded to a field that is longer than the date.
    let unpadded = digits.trim_start_matches('0');
    if digits.len() > 6 && unpadded.len() < digits.len() { dates(unpadded) } else { None }
}

/// The date that a number is in IBM's CYYMMDD, where C counts the centuries from 1900.
pub(crate) fn with_century_digit(digits: &str) -> Option<Date> {
    let number = digits.parse::<u32>().ok().filter(|&number| number < 2_000_000)?;
    Date::new((1900 + number / 10_000) as i16, (number / 100 % 100) as i8, (number % 100) as i8).ok()
}

/// The readings of six or eight digits.
fn in_each_order(digits: &str) -> [Option<Date>; 3] {
    let (first_year, month_and_day) = digits.split_at(digits.len() - 4);
    let year_first = numeric(first_year, &month_and_day[..2], &month_and_day[2..]);
    let last_year = &digits[4..];
    let day_first = numeric(last_year, &digits[2..4], &digits[..2]);
    let month_first = numeric(last_year, &digits[..2], &digits[2..4]);
    let is_likely = |date: &Date| (1800..2200).contains(&date.year()) || matches!(date.year(), 1 | 9999);
    let dates = [day_first, month_first, year_first].map(|date| date.filter(is_likely));
    if digits.len() == 8 && dates[2].is_some() { [dates[2]; 3] } else { dates }
}
