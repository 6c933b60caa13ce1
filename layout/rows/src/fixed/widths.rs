//! Columns as wide as the fields of a record format.
//!
//! Text, dates and times take the length of their field. IBM does not say what a number takes, and its programs
//! differ, so each likely rule is tried. One is used only if the lines fit it, and no other gives different cells.

use greenbar_ccsid::{Encoding, is_double_byte};
use greenbar_dds::{DataType, FieldDefinition};
use greenbar_input::{Error, quoted};
use greenbar_message::{Code, Message, OptionName};

use crate::field_order::{FieldList, is_value_of};
use crate::{CellKind, Row, TableOptions, TableRequest, ValueType, binary};

/// The lines on which each rule is tried.
const TRIED_LINES: usize = 100;
/// The most rules that are tried, over all the record formats of a printer file.
const MOST_RULES: usize = 5000;
/// The widths that a floating-point number may have, which are found from the length of the lines.
const FLOAT_WIDTHS: std::ops::RangeInclusive<usize> = 8..=32;
/// The length of a date in the formats with a four-digit year, with two digits, and in *JUL.
const DATE_WIDTHS: [usize; 3] = [10, 8, 6];

/// What a number takes besides its digits.
#[derive(Clone, Copy, PartialEq, Eq)]
enum NumberRoom {
    /// A sign and a decimal mark, even if it has no decimals.
    SignAndMark,
    /// A sign, and a mark if it has decimals.
    Sign,
    /// Nothing: it is zoned, as in a record.
    Zoned,
}

/// One rule for the widths of all fields.
#[derive(Clone, Copy)]
struct WidthRule {
    numbers: NumberRoom,
    /// A binary field takes as much as the largest number that its bytes hold.
    has_full_integers: bool,
    float: usize,
    /// The width of every date, if the export had a DATFMT of its own.
    date: Option<usize>,
    /// NULLIND(*YES): a `Y` or an `N` follows each field.
    has_null_flags: bool,
}

impl WidthRule {
    /// Every rule that can make a difference to some fields, the likeliest first.
    fn all(list: &FieldList<'_>) -> Vec<WidthRule> {
        let has = |is_it: fn(DataType) -> bool| list.fields.iter().any(|(_, field)| is_it(field.data_type));
        let floats = if has(|it| matches!(it, DataType::Float(_))) { FLOAT_WIDTHS } else { 0..=0 };
        let dates = DATE_WIDTHS.map(Some).into_iter().filter(|_| has(|it| matches!(it, DataType::Date(..))));
        let mut rules = Vec::new();
        for date in [None].into_iter().chain(dates) {
            for numbers in [NumberRoom::SignAndMark, NumberRoom::Sign, NumberRoom::Zoned] {
                for (has_full_integers, has_null_flags) in [(true, false), (false, false), (true, true), (false, true)]
                {
                    let rule = |float| WidthRule { numbers, has_full_integers, float, date, has_null_flags };
                    rules.extend(floats.clone().map(rule));
                }
            }
        }
        rules
    }

    fn width(&self, field: &FieldDefinition) -> usize {
        match (field.data_type, self.numbers) {
            (DataType::Float(_), _) => self.float,
            (DataType::Date(..), _) => self.date.unwrap_or(field.length),
            (DataType::Binary, _) if self.has_full_integers && field.decimals == 0 => match field.bytes() {
                2 => "-32768".len(),
                4 => "-2147483648".len(),
                _ => "-9223372036854775808".len(),
            },
            (numeric, NumberRoom::SignAndMark) if numeric.is_numeric() => field.length + 2,
            (numeric, NumberRoom::Sign) if numeric.is_numeric() => field.length + 1 + usize::from(field.decimals > 0),
            (DataType::Graphic, _) if !field.is_unicode() => 2 * field.length,
            _ => field.length,
        }
    }
}

/// The fields of one record format under one rule.
pub(super) struct FieldWidths<'r> {
    fields: Vec<(&'r str, FieldDefinition)>,
    rule: WidthRule,
    /// The width of all fields together.
    total: usize,
    /// The lines have just that width. If not, they have lost their trailing blanks or been padded with more.
    pub is_exact: bool,
}

impl<'r> FieldWidths<'r> {
    /// The widths that fit some lines.
    pub fn fitting(lines: &[&str], request: &TableRequest<'r>) -> Result<FieldWidths<'r>, Error> {
        let lines = &lines[..lines.len().min(TRIED_LINES)];
        let mut best: Option<(FieldWidths<'r>, Vec<Row>)> = None;
        let mut is_ambiguous = false;
        let lists = FieldList::candidates(request);
        if lists.iter().map(|list| WidthRule::all(list).len()).sum::<usize>() > MOST_RULES {
            let words =
                "the printer file has too many record formats to try on the lines: name their physical file with ";
            return Err(Error::Limit(Message::new(Code::Limit, words).then_option(OptionName::LAYOUT)));
        }
        for list in lists {
            for rule in WidthRule::all(&list) {
                let total =
                    list.fields.iter().map(|(_, field)| rule.width(field) + usize::from(rule.has_null_flags)).sum();
                let is_exact = lines.iter().all(|line| measure_giving(line, total).is_some());
                let widths = FieldWidths { fields: list.fields.clone(), rule, total, is_exact };
                let Some(rows) = widths.rows(lines, request.options) else { continue };
                match &best {
                    Some((other, _)) if other.is_exact && !is_exact => {}
                    Some((other, other_rows)) if other.is_exact == is_exact => {
                        is_ambiguous |= rows != *other_rows || !widths.names().eq(other.names());
                    }
                    _ => {
                        best = Some((widths, rows));
                        is_ambiguous = false;
                    }
                }
            }
        }
        let (code, fault) = match best {
            Some((widths, _)) if !is_ambiguous => return Ok(widths),
            Some(_) => (Code::Ambiguous, "can be cut into fields in more than one way"),
            None => (Code::InvalidInput, "do not have the widths of the fields"),
        };
        let words = format!("the lines {fault}: export them with DTAFMT(*DLM), or name their own physical file with ");
        Err(Error::Refused(Message::new(code, words).then_option(OptionName::LAYOUT)))
    }

    pub fn names(&self) -> impl Iterator<Item = &'r str> {
        self.fields.iter().map(|(name, _)| *name)
    }

    /// The rows of some lines, if all of them fit.
    fn rows(&self, lines: &[&str], options: &TableOptions) -> Option<Vec<Row>> {
        let row_of = |line: &&str| {
            let mut row = Row::default();
            self.cut(line, options, &mut row).ok().map(|()| row)
        };
        let rows: Vec<Row> = lines.iter().map(row_of).collect::<Option<_>>()?;
        // Any short line would fit if numbers and dates could all be missing.
        let is_shown = |(index, (_, field)): (usize, &(&str, FieldDefinition))| {
            ValueType::of(field.data_type) == ValueType::Text || rows.iter().any(|row| !row.text(index).is_empty())
        };
        (self.is_exact || self.fields.iter().enumerate().all(is_shown)).then_some(rows)
    }

    /// Adds the cells of a line to a row, or says why it does not fit.
    pub fn cut(&self, line: &str, options: &TableOptions, row: &mut Row) -> Result<(), String> {
        let measure = measure_giving(line, self.total).unwrap_or(MEASURES[0]);
        let mut rest = line;
        for (name, field) in &self.fields {
            let text = take(&mut rest, self.rule.width(field), measure);
            let flag = if self.rule.has_null_flags { take(&mut rest, 1, measure) } else { "N" };
            match flag {
                "Y" => row.push(CellKind::TEXT, ""),
                "N" => self.push_value(field, text, options, row).ok_or_else(|| {
                    format!("{} is not {} for {name}", quoted(text), ValueType::of(field.data_type).noun())
                })?,
                _ => return Err(format!("{name} is not followed by Y or N")),
            }
        }
        if rest.trim().is_empty() { Ok(()) } else { Err(format!("{} follows the last field", quoted(rest))) }
    }

    fn push_value(&self, field: &FieldDefinition, text: &str, options: &TableOptions, row: &mut Row) -> Option<()> {
        let value = text.trim();
        let is_decimal = matches!(field.data_type, DataType::Zoned | DataType::Packed | DataType::Binary);
        if ValueType::of(field.data_type) == ValueType::Text || value.is_empty() || options.is_null(value) {
            options.push_text(text, row);
        } else if is_decimal && self.rule.numbers == NumberRoom::Zoned {
            let zoned = FieldDefinition { data_type: DataType::Zoned, ..*field };
            let mut plain = String::new();
            (text.len() == field.length).then_some(())?;
            binary::decode(&zoned, text.as_bytes(), Encoding::UTF_8, &mut plain).ok()?;
            row.push(CellKind::Value(ValueType::Number), &plain);
        } else if is_value_of(field, value) && (!is_decimal || has_decimals_of(field, value)) {
            row.push(CellKind::TEXT, value);
        } else {
            return None;
        }
        Some(())
    }
}

/// Whether a number is written as a database writes one of this field. A wrong cut seldom gives such a number.
fn has_decimals_of(field: &FieldDefinition, number: &str) -> bool {
    let unsigned = number.trim_matches(['-', '+']).trim_start();
    let (whole, decimals) = unsigned.split_once(['.', ',']).unwrap_or((unsigned, ""));
    let is_zero = whole.bytes().all(|digit| digit == b'0') && decimals.is_empty();
    whole.bytes().all(|digit| digit.is_ascii_digit()) && (is_zero || decimals.len() == field.decimals)
}

/// The width of a character.
type Measure = fn(char) -> usize;

/// Lines may have been padded by characters, by the bytes of UTF-8, or by those of a double-byte code page.
const MEASURES: [Measure; 3] = [|_| 1, char::len_utf8, |character| 1 + usize::from(is_double_byte(character))];

/// The measure by which a line has a width, if any.
fn measure_giving(line: &str, width: usize) -> Option<Measure> {
    MEASURES.into_iter().find(|&measure| line.chars().map(measure).sum::<usize>() == width)
}

/// Takes so wide a piece off the start of a text, or all of a shorter one.
fn take<'t>(text: &mut &'t str, width: usize, measure: Measure) -> &'t str {
    let mut used = 0;
    let end = text.find(|character| {
        used += measure(character);
        used > width
    });
    let (piece, rest) = text.split_at(end.unwrap_or(text.len()));
    *text = rest;
    piece
}
