//! Reading a column as a type. The whole column decides how, and where it cannot, the user is asked.

use greenbar_dds::{DataType, DateFormat, FieldDefinition};
use greenbar_input::{Error, InputUnit, Warnings, composed, quoted};
use greenbar_message::{Code, Message, OptionName};
use jiff::civil::{Date, Time};

use crate::survey::{CitedCell, ColumnSurvey};
use crate::{CellKind, Columns, DateOrder, DecimalMark, Row, ValueType, date, number};

/// Turns one column's cells into the plain spelling of a type.
#[derive(Clone, Debug)]
pub struct ColumnReader {
    /// The index of the column.
    pub column: usize,
    /// The type that it is read as.
    pub wanted: ValueType,
    name: String,
    unit: InputUnit,
    mark: DecimalMark,
    order: DateOrder,
}

/// Why a column cannot be read, with the row that shows it. Of two rows that disagree, that is the later.
type ColumnFault = (u64, Message);

fn disagreement(one: &CitedCell, other: &CitedCell, words: String) -> ColumnFault {
    (one.row.max(other.row), Message::new(Code::InvalidInput, words))
}

impl Columns {
    /// How to read a column as a type. `field` is where its values are going, if that is known.
    pub fn reader(
        &self,
        column: usize,
        wanted: ValueType,
        field: Option<&FieldDefinition>,
        warnings: &mut Warnings,
    ) -> Result<ColumnReader, Error> {
        let name = &self.all[column].name;
        let survey = &self.all[column].survey;
        let mut mark = DecimalMark::Point;
        let mut order = DateOrder::Ymd;
        let mut doubt = None;
        let refuse = |(row, reason): ColumnFault| {
            Error::Refused(reason.prefixed(format!("column {name}: "))).at(row, Some(name))
        };
        match wanted {
            ValueType::Number => mark = self.decimal_mark(survey, field, &mut doubt).map_err(refuse)?,
            ValueType::Date | ValueType::Timestamp => {
                order = self.date_order(survey, field, &mut doubt).map_err(refuse)?
            }
            _ => {}
        }
        if let Some(doubt) = doubt {
            warnings.add(doubt.prefixed(format!("column {name}: ")));
        }
        Ok(ColumnReader { column, wanted, name: name.clone(), unit: self.unit, mark, order })
    }

    fn decimal_mark(
        &self,
        survey: &ColumnSurvey,
        field: Option<&FieldDefinition>,
        doubt: &mut Option<Message>,
    ) -> Result<DecimalMark, ColumnFault> {
        let asking = |code, words: String| {
            Message::new(code, words)
                .then_option(OptionName::DECIMAL_MARK)
                .then(" point or comma (decimal_mark in a plan's [input])")
        };
        let cite = |example: &CitedCell| example.cited(self.unit);
        if let [(_, one), (_, other), ..] = &survey.currencies[..] {
            return Err(disagreement(
                one,
                other,
                format!("{} and {} are in different currencies", cite(one), cite(other)),
            ));
        }
        if let Some(mark) = self.decimal_mark {
            return Ok(mark);
        }
        match (&survey.marks, &survey.unclear_numbers) {
            ([Some(point), Some(comma)], _) => {
                let words = format!(
                    "{} has a decimal point and {} has a decimal comma: write the column one way",
                    cite(point),
                    cite(comma)
                );
                Err(disagreement(point, comma, words))
            }
            ([None, Some(_)], _) => Ok(DecimalMark::Comma),
            ([Some(_), None], _) | (_, [None, None]) => Ok(DecimalMark::Point),
            (_, [_, Some(example)] | [Some(example), None]) => match self.agreed(ColumnSurvey::proven_mark) {
                Some(mark) => Ok(mark),
                // `1.234` is taken to have a decimal point, as a program would write it. Semicolons between the cells
                // suggest a country with a decimal comma, so then the user is asked.
                None if survey.unclear_numbers[1].is_none() && !self.has_semicolons => {
                    if field.is_none_or(|field| field.decimals < 3) {
                        let words = format!("{} was read with a decimal point; to be sure, give ", cite(example));
                        *doubt = Some(asking(Code::Guessed, words));
                    }
                    Ok(DecimalMark::Point)
                }
                None => {
                    let words = format!("{} may have three decimals or a thousands separator: give ", cite(example));
                    Err((example.row, asking(Code::Ambiguous, words)))
                }
            },
        }
    }

    fn date_order(
        &self,
        survey: &ColumnSurvey,
        field: Option<&FieldDefinition>,
        doubt: &mut Option<Message>,
    ) -> Result<DateOrder, ColumnFault> {
        let asking = |code, words: String| {
            Message::new(code, words)
                .then_option(OptionName::DATE_ORDER)
                .then(" dmy, mdy or ymd (date_order in a plan's [input])")
        };
        let cite = |example: &CitedCell| example.cited(self.unit);
        if let Some(order) = self.date_order {
            return Ok(order);
        }
        let possible = survey.possible_orders();
        // There can be two doubts: whether the day or the month is first, and at which end a two-digit year is.
        let day_or_month = survey.unclear_date.as_ref().filter(|_| survey.ruled_out[..2].iter().all(Option::is_none));
        let either_end = survey.unclear_year.as_ref().filter(|_| possible.len() > 1 && survey.ruled_out[2].is_none());
        let Some(example) = day_or_month.or(either_end) else {
            return possible.first().copied().ok_or_else(|| {
                let [one, other] = [0, 1].map(|index| survey.ruled_out[index].as_ref().map(cite).unwrap_or_default());
                let words = format!(
                    "{one} cannot have the day first and {other} cannot have the month first: write the dates one way"
                );
                let later = survey.ruled_out[..2].iter().flatten().map(|example| example.row).max().unwrap_or_default();
                (later, Message::new(Code::InvalidInput, words))
            });
        };
        let is_possible = |order: &DateOrder| possible.contains(order);
        // The column cannot settle it, so the field's own format and the other columns are asked.
        let own = field.and_then(|field| own_order(field, &example.text)).filter(is_possible);
        let elsewhere = self.agreed(ColumnSurvey::proven_order).filter(is_possible);
        // A date with dots and a four-digit year is IBM's *EUR format, which has the day first in every country.
        let dotted = (either_end.is_none() && example.text.split(' ').next().is_some_and(|day| day.contains('.')))
            .then_some(DateOrder::Dmy);
        if let Some(order) = elsewhere.or(dotted).filter(|_| either_end.is_none()) {
            return Ok(order);
        }
        let Some(order) = own.or(elsewhere).or(day_or_month.is_none().then_some(possible[0])) else {
            let words = format!("{} may have the day or the month first: give ", cite(example));
            return Err((example.row, asking(Code::Ambiguous, words)));
        };
        let first = ["day", "month", "year"][order as usize];
        *doubt = Some(asking(
            Code::Guessed,
            format!("{} was read with the {first} first; to be sure, give ", cite(example)),
        ));
        Ok(order)
    }

    /// The decimal mark or date order that other columns prove, if at least one proves it and none disagrees.
    fn agreed<T: PartialEq>(&self, proven: fn(&ColumnSurvey) -> Option<T>) -> Option<T> {
        let mut proofs = self.all.iter().filter_map(|column| proven(&column.survey));
        proofs.next().filter(|first| proofs.all(|other| other == *first))
    }
}

/// The order of a date field, if the example is written as that field is.
fn own_order(field: &FieldDefinition, example: &str) -> Option<DateOrder> {
    let DataType::Date(format, _) = field.data_type else { return None };
    let order = match format {
        DateFormat::Usa | DateFormat::Mdy => DateOrder::Mdy,
        DateFormat::Eur | DateFormat::Dmy => DateOrder::Dmy,
        DateFormat::Ymd => DateOrder::Ymd,
        _ => return None,
    };
    (example.len() == format.length() && format.fixed_separator().is_none_or(|own| example.contains(own)))
        .then_some(order)
}

impl ColumnReader {
    /// Replaces `plain` with the column's value in a row.
    pub fn read(&self, row: &Row, plain: &mut String, warnings: &mut Warnings) -> Result<(), Error> {
        plain.clear();
        let text = row.text(self.column);
        let result = match row.kind(self.column) {
            kind @ (CellKind::Fault | CellKind::EncodingFault) => Err(kind.fault(text)),
            CellKind::Value(_) if text.trim_start().is_empty() => Ok(()),
            CellKind::Value(kind) => self
                .convert(kind, text, plain, warnings)
                .map_err(|why| Message::new(Code::InvalidInput, format!("{} {why}", quoted(text)))),
        };
        result.map_err(|reason| match self.unit {
            InputUnit::Record => Error::in_record(row.number, Some(&self.name), reason),
            InputUnit::Row => {
                let message = reason.prefixed(format!("row {}, column {}: ", row.number, self.name));
                Error::Refused(message).at(row.number, Some(&self.name))
            }
        })
    }

    fn convert(&self, kind: ValueType, text: &str, plain: &mut String, warnings: &mut Warnings) -> Result<(), String> {
        match (self.wanted, kind) {
            (ValueType::Text, ValueType::Truth) => plain.push_str(if text == "1" { "TRUE" } else { "FALSE" }),
            (ValueType::Text, ValueType::Timestamp) => {
                plain.push_str(&text.trim_end_matches(".000000").replace('T', " "))
            }
            (ValueType::Text, _) => plain.push_str(&composed(text)),
            (ValueType::Number, ValueType::Truth) => plain.push_str(text),
            (wanted, _) if wanted == kind => plain.push_str(text),
            (ValueType::Number, _) => match number::SpelledNumber::of(text).filter(|written| written.fits(self.mark)) {
                Some(written) => written.write(self.mark, plain),
                None => return Err(self.why_no_number(text)),
            },
            (ValueType::Time, _) => {
                let time = date::clock_time(text)
                    .or_else(|| date::SpelledDate::of(text).and_then(|it| Some((it.time?, it.zoned))));
                let (time, zoned) = time.ok_or("is not a time, such as 14:30:00")?;
                self.write(Date::ZERO, time, zoned, plain, warnings);
            }
            (ValueType::Date | ValueType::Timestamp, _) if date::is_no_date(text) => {}
            (ValueType::Date | ValueType::Timestamp, _) => {
                let found = date::SpelledDate::of(text).and_then(|written| Some((written, written.date(self.order)?)));
                let (written, day) = found.ok_or_else(|| why_no_date(text))?;
                self.write(day, written.time.unwrap_or_default(), written.zoned, plain, warnings);
            }
            (ValueType::Truth, _) => plain.push(match text.trim().to_lowercase().as_str() {
                "1" | "true" | "yes" | "y" | "x" | "on" | "*on" => '1',
                "0" | "false" | "no" | "n" | "off" | "*off" => '0',
                _ => return Err("is neither true nor false".to_owned()),
            }),
        }
        Ok(())
    }

    fn write(&self, day: Date, time: Time, zoned: bool, plain: &mut String, warnings: &mut Warnings) {
        if zoned {
            warnings.warn(
                Code::Changed,
                format!("column {}: times were taken as written, without their time zones", self.name),
            );
        }
        if self.wanted == ValueType::Date && time != Time::midnight() {
            warnings.warn(
                Code::Changed,
                format!("column {}: it is used as a date, so its times of day were left out", self.name),
            );
        }
        date::write_plain(self.wanted, day, time, plain);
    }

    fn why_no_number(&self, text: &str) -> String {
        let fits = |mark| number::SpelledNumber::of(text).is_some_and(|written| written.fits(mark));
        if fits(DecimalMark::Point) || fits(DecimalMark::Comma) {
            format!("is not a number with a decimal {}", ["point", "comma"][self.mark as usize])
        } else if text.ends_with('%') {
            "is not a number: leave out the percent sign, and write it as it should print".to_owned()
        } else if text.contains(|character| ('０'..='９').contains(&character)) {
            "is not a number: write its digits in half width".to_owned()
        } else if date::SpelledDate::of(text).is_some() {
            format!(
                "is a date, not a number: for its digits, a plan's [fields] can say digits([{}], 'MMDDYY')",
                self.name
            )
        } else {
            "is not a number".to_owned()
        }
    }
}

fn why_no_date(text: &str) -> &'static str {
    if date::SpelledDate::of(text).is_some() {
        "is not a date in the order that was given"
    } else if text.parse::<f64>().is_ok_and(|days| (10_000.0..100_000.0).contains(&days)) {
        "is not a date: if it is a spreadsheet's count of days, format the column as dates and save it again"
    } else {
        "is not a date, such as 2026-12-21"
    }
}
