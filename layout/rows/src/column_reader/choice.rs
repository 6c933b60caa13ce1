//! Choosing how a column's numbers and dates are read. The whole column decides, and where it cannot, the user is asked.

use greenbar_dds::{DataType, DateFormat, FieldDefinition};
use greenbar_input::{Error, Warnings};
use greenbar_message::{Code, Message, OptionName};

use super::{ColumnReader, DateReading};
use crate::survey::{CitedCell, ColumnSurvey};
use crate::{Columns, DateOrder, DecimalMark, ValueType, date};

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
        let mut dates = DateReading::Found(DateOrder::Ymd);
        let mut doubt = None;
        let refuse = |(row, reason): ColumnFault| {
            Error::Refused(reason.prefixed(format!("column {name}: "))).at(row, Some(name))
        };
        match wanted {
            ValueType::Number => mark = self.decimal_mark(survey, field, &mut doubt).map_err(refuse)?,
            ValueType::Date | ValueType::Timestamp => {
                dates = self.date_reading(survey, field, &mut doubt).map_err(refuse)?
            }
            _ => {}
        }
        if let Some(doubt) = doubt {
            warnings.add(doubt.prefixed(format!("column {name}: ")));
        }
        Ok(ColumnReader {
            column,
            wanted,
            name: name.clone(),
            unit: self.unit,
            mark,
            dates,
            has_long_numbers: survey.most_digits >= date::FEWEST_DIGITS,
            has_whole_years: survey.most_digits == "YYYYMMDD".len()
                && survey.possible_orders().contains(&DateOrder::Ymd),
            shown_length: None,
        })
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
            // A database writes no thousands separators.
            (_, [None, Some(_)]) if self.are_exported_fields && field.is_some_and(|field| field.decimals == 3) => {
                Ok(DecimalMark::Comma)
            }
            (_, [Some(_), None]) if self.are_exported_fields && field.is_some_and(|field| field.decimals == 3) => {
                Ok(DecimalMark::Point)
            }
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

    fn date_reading(
        &self,
        survey: &ColumnSurvey,
        field: Option<&FieldDefinition>,
        doubt: &mut Option<Message>,
    ) -> Result<DateReading, ColumnFault> {
        // One order is given for all columns, so a column that it does not fit may still be in CYYMMDD.
        let fits_without_century = |order| order != DateOrder::Ymd && survey.possible_orders().contains(&order);
        match self.date_order {
            Some(order) if fits_without_century(order) => Ok(DateReading::Given(order)),
            _ if survey.counts_centuries() => Ok(DateReading::WithCenturyDigit),
            Some(order) => Ok(DateReading::Given(order)),
            // Such short numbers are refused one by one, since they may as well be a spreadsheet's counts of days.
            None if survey.has_only_short_numbers() => Ok(DateReading::Found(DateOrder::Ymd)),
            None => self.date_order(survey, field, doubt).map(DateReading::Found),
        }
    }

    /// The order that the data shows.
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
