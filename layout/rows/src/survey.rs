//! What a column's cells show of its type and of how its numbers and dates are written.

use greenbar_input::{InputUnit, quoted};

use crate::date::{self, ORDERS};
use crate::{CellKind, DateOrder, DecimalMark, ValueType, number};

/// How much of a cell is kept as an example: more than any date has or any message shows. Whole cells are not kept,
/// because blanks can make a number as long as a row, and every column keeps several.
const EXAMPLE_CHARACTERS: usize = 100;

/// A cell that a message can point to.
#[derive(Clone, Debug)]
pub(crate) struct CitedCell {
    pub row: u64,
    pub text: String,
}

impl CitedCell {
    fn new(row: u64, text: &str) -> CitedCell {
        CitedCell { row, text: text.chars().take(EXAMPLE_CHARACTERS).collect() }
    }

    /// The cell as a message cites it, such as `"1,5" in row 3`.
    pub fn cited(&self, unit: InputUnit) -> String {
        format!("{} in {unit} {}", quoted(&self.text), self.row)
    }
}

fn note(slot: &mut Option<CitedCell>, row: u64, text: &str) {
    slot.get_or_insert_with(|| CitedCell::new(row, text));
}

/// The evidence in one column.
#[derive(Clone, Debug, Default)]
pub(crate) struct ColumnSurvey {
    filled: u64,
    numbers: u64,
    dates: u64,
    times: u64,
    /// Cells that are only a dash, which is zero among numbers and a null among dates and times.
    dashes: u64,
    /// The digits in the longest whole number.
    pub most_digits: usize,
    /// A date has seven digits, of which the first counts centuries.
    has_century_digit: bool,
    /// A date cannot have such a digit, even one that was zero and is lost.
    lacks_century_digit: bool,
    /// A date has a time of day beside it.
    timed: bool,
    /// A number has leading zeros, as a code does.
    padded: bool,
    /// A number that can only have a decimal point, and one that can only have a decimal comma.
    pub marks: [Option<CitedCell>; 2],
    /// Numbers such as `1.234`, and such as `1,234`, whose one separator may be the decimal mark or not.
    pub unclear_numbers: [Option<CitedCell>; 2],
    /// Numbers with different currency symbols.
    pub currencies: Vec<(char, CitedCell)>,
    /// For each of [`ORDERS`], a date that cannot be in it.
    pub ruled_out: [Option<CitedCell>; 3],
    /// A date whose day and month can be exchanged.
    pub unclear_date: Option<CitedCell>,
    /// A date whose year may be at either end.
    pub unclear_year: Option<CitedCell>,
}

impl ColumnSurvey {
    pub fn add(&mut self, row: u64, kind: CellKind, text: &str) {
        let text = text.trim_start();
        if text.is_empty() {
            return;
        }
        self.filled += 1;
        self.dashes += u64::from(text == "-");
        match kind {
            CellKind::Value(ValueType::Text)
                if text.bytes().any(|byte| byte.is_ascii_digit()) || text.ends_with('-') =>
            {
                let is_number = self.add_number(row, text);
                self.add_date(row, text, is_number);
            }
            CellKind::Value(ValueType::Number) => {
                self.numbers += 1;
                self.add_date(row, text, true);
            }
            CellKind::Value(kind @ (ValueType::Date | ValueType::Timestamp)) => {
                self.dates += 1;
                self.timed |= kind == ValueType::Timestamp;
            }
            CellKind::Value(ValueType::Time) => self.times += 1,
            _ => {}
        }
    }

    fn add_number(&mut self, row: u64, text: &str) -> bool {
        let Some(written) = number::SpelledNumber::of(text) else { return false };
        match (written.fits(DecimalMark::Point), written.fits(DecimalMark::Comma), written.mark()) {
            (false, false, _) => return false,
            (true, true, None) => {}
            (true, true, Some(mark)) => note(&mut self.unclear_numbers[mark as usize], row, text),
            (_, with_comma, _) => note(&mut self.marks[usize::from(with_comma)], row, text),
        }
        if let Some(symbol) = written.currency.filter(|symbol| self.currencies.iter().all(|(seen, _)| seen != symbol)) {
            self.currencies.push((symbol, CitedCell::new(row, text)));
        }
        self.padded |= written.is_padded();
        self.numbers += 1;
        true
    }

    fn add_date(&mut self, row: u64, text: &str, is_number: bool) {
        let digits = date::whole_digits(text);
        if is_number && digits.is_none() {
            return;
        }
        self.most_digits = self.most_digits.max(digits.map_or(0, str::len));
        let Some(written) = digits.map_or_else(|| date::SpelledDate::of(text), date::SpelledDate::of_number) else {
            self.times += u64::from(text.contains(':') && date::clock_time(text).is_some());
            self.dates += u64::from(date::is_no_date(text) && !is_number);
            return;
        };
        self.dates += u64::from(!is_number);
        self.timed |= written.time.is_some();
        match digits.filter(|digits| date::with_century_digit(digits).is_some()) {
            Some(digits) => self.has_century_digit |= digits.trim_start_matches('0').len() == 7,
            None => self.lacks_century_digit = true,
        }
        let [dmy, mdy, ymd] = ORDERS.map(|order| written.date(order));
        for (slot, _) in self.ruled_out.iter_mut().zip([dmy, mdy, ymd]).filter(|(_, date)| date.is_none()) {
            note(slot, row, text);
        }
        if dmy.zip(mdy).is_some_and(|(one, other)| one != other) {
            note(&mut self.unclear_date, row, text);
        }
        if ymd.is_some() && [dmy, mdy].iter().any(|other| other.is_some() && *other != ymd) {
            note(&mut self.unclear_year, row, text);
        }
    }

    /// The type that every cell has, or else text.
    pub fn natural_type(&self) -> ValueType {
        match self.filled {
            0 => ValueType::Text,
            all if all == self.numbers && !self.padded => ValueType::Number,
            all if all == self.dates + self.dashes && self.timed => ValueType::Timestamp,
            all if all == self.dates + self.dashes => ValueType::Date,
            all if all == self.times + self.dashes => ValueType::Time,
            _ => ValueType::Text,
        }
    }

    /// The decimal mark that the column proves, if it holds nothing but numbers.
    pub fn proven_mark(&self) -> Option<DecimalMark> {
        match &self.marks {
            _ if self.numbers < self.filled => None,
            [Some(_), None] => Some(DecimalMark::Point),
            [None, Some(_)] => Some(DecimalMark::Comma),
            _ => None,
        }
    }

    /// Whether the dates are numbers in CYYMMDD. Those before 2000 then have only six digits, and are not YYMMDD.
    pub fn counts_centuries(&self) -> bool {
        self.has_century_digit && !self.lacks_century_digit
    }

    /// Whether nothing is a date unless it has lost its leading zeros.
    pub fn has_only_short_numbers(&self) -> bool {
        self.dates == 0 && self.most_digits < date::FEWEST_DIGITS
    }

    /// The orders that fit every date.
    pub fn possible_orders(&self) -> Vec<DateOrder> {
        ORDERS.into_iter().filter(|&order| self.ruled_out[order as usize].is_none()).collect()
    }

    /// Whether the column proves the day or the month to be first, if it holds nothing but dates.
    pub fn proven_order(&self) -> Option<DateOrder> {
        match &self.ruled_out {
            _ if self.dates + self.dashes < self.filled => None,
            [None, Some(_), _] => Some(DateOrder::Dmy),
            [Some(_), None, _] => Some(DateOrder::Mdy),
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_start_of_a_padded_number_is_kept_as_an_example() {
        let mut survey = ColumnSurvey::default();
        survey.add(1, CellKind::Value(ValueType::Text), &format!("${}1.5", " ".repeat(50_000)));
        let examples = [survey.marks[0].as_ref().unwrap(), &survey.currencies[0].1];
        assert!(examples.iter().all(|example| example.text.starts_with('$') && example.text.len() <= 100));
    }
}
