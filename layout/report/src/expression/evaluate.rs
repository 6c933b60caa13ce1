//! The value of an expression for one row.

use std::borrow::Cow;
use std::cell::Cell;

use bigdecimal::{BigDecimal, RoundingMode, ToPrimitive, Zero};
use greenbar_input::limits::RECORD_BYTES;
use greenbar_input::quoted;
use greenbar_rows::date::{SHORT_YEARS, SpelledDate};
use greenbar_rows::{DateOrder, Row, ValueType, date, number};
use jiff::Span;
use jiff::civil::Date;

use super::{ComputedValue, Expression, Function, Total};
use crate::limits::{NUMBER_DIGITS, PATTERN_CHARACTERS, ROW_WORK_BYTES};

/// What an expression can see.
pub(crate) struct Evaluator<'a> {
    /// A row whose cells are in their plain spelling.
    pub row: &'a Row,
    pub totals: &'a [Total],
    /// Set when something is divided by zero.
    pub divided_by_zero: Cell<bool>,
    /// Set to a date whose century is lost when it is turned into digits.
    pub lost_century: Cell<Option<Date>>,
    /// The bytes of text that have been worked through for the row.
    pub work: &'a Cell<usize>,
}

impl<'a> Evaluator<'a> {
    /// Counts work on text, since a short plan can use a long cell thousands of times.
    #[inline]
    pub fn spend(&self, bytes: usize) -> Result<(), String> {
        self.work.set(self.work.get() + bytes);
        if self.work.get() > ROW_WORK_BYTES {
            return Err(format!(
                "the plan works through more than the limit of {} MiB of text for one row",
                ROW_WORK_BYTES >> 20
            ));
        }
        Ok(())
    }

    /// The value in its plain spelling.
    pub fn plain(&self, expression: &'a Expression) -> Result<Cow<'a, str>, String> {
        match expression {
            Expression::Cell(index, _) => {
                let text = self.row.text(*index);
                self.spend(text.len()).map(|()| text.into())
            }
            _ => self.value(expression).map(ComputedValue::into_plain),
        }
    }

    pub fn value(&self, expression: &'a Expression) -> Result<ComputedValue<'a>, String> {
        let value = match expression {
            Expression::Constant(ComputedValue::Text(text)) => ComputedValue::Text(Cow::Borrowed(text)),
            Expression::Constant(value) => value.clone(),
            Expression::Cell(index, kind) => ComputedValue::from_plain(*kind, self.row.text(*index)),
            Expression::Total(index) => self.totals[*index].value(),
            Expression::Call(function, operands) => self.call(*function, operands)?,
            Expression::Convert(operand, kind, order) => convert(&self.plain(operand)?, *kind, *order)?,
            Expression::DaysLater(operands) => match self.date(&operands[0])? {
                Some(day) => {
                    let days = Span::new().try_days(self.whole(&operands[1], "the days to add to a date")?).ok();
                    let later = days.and_then(|days| day.checked_add(days).ok()).filter(|later| later.year() > 0);
                    ComputedValue::Text(
                        later.ok_or("adding days gives a date outside the years 1 to 9999")?.to_string().into(),
                    )
                }
                None => ComputedValue::BLANK,
            },
            Expression::DaysBetween(operands) => match (self.date(&operands[0])?, self.date(&operands[1])?) {
                (Some(later), Some(earlier)) => ComputedValue::Number((later - earlier).get_days().into()),
                _ => ComputedValue::BLANK,
            },
        };
        if let ComputedValue::Text(text) = &value {
            self.spend(text.len())?;
        }
        Ok(value)
    }

    fn date(&self, expression: &'a Expression) -> Result<Option<Date>, String> {
        Ok(self.plain(expression)?.parse().ok())
    }

    fn number(&self, expression: &'a Expression) -> Result<BigDecimal, String> {
        self.value(expression).map(ComputedValue::into_number)
    }

    /// `what` is what the number is for.
    fn whole(&self, expression: &'a Expression, what: &str) -> Result<i64, String> {
        let number = self.number(expression)?;
        let whole = number.to_i32().filter(|_| number.is_integer());
        whole.map(i64::from).ok_or_else(|| {
            let fault = if number.is_integer() { "too large" } else { "not a whole number" };
            format!("{} is {fault} for {what}", quoted(&number.to_plain_string()))
        })
    }

    fn call(&self, function: Function, operands: &'a [Expression]) -> Result<ComputedValue<'a>, String> {
        let value = |index: usize| self.value(&operands[index]);
        Ok(ComputedValue::Truth(match function {
            Function::Or => value(0)?.is_true() || value(1)?.is_true(),
            Function::And => value(0)?.is_true() && value(1)?.is_true(),
            Function::Not => !value(0)?.is_true(),
            Function::Compare(holds) => holds[(value(0)?.compare(&value(1)?) as i8 + 1) as usize],
            Function::Between => {
                let subject = value(0)?;
                subject.compare(&value(1)?).is_ge() && subject.compare(&value(2)?).is_le()
            }
            Function::In => {
                let subject = value(0)?;
                let mut others = (1..operands.len()).map(value);
                others
                    .find(|other| !other.as_ref().is_ok_and(|other| other.compare(&subject).is_ne()))
                    .transpose()?
                    .is_some()
            }
            Function::Like => self.is_like(&self.plain(&operands[0])?, &self.plain(&operands[1])?)?,
            Function::IsBlank => value(0)?.is_blank(),
            Function::If => return value(if value(0)?.is_true() { 1 } else { 2 }),
            Function::Year | Function::Month | Function::Day | Function::Digits => {
                return self.of_date(function, operands);
            }
            Function::Join
            | Function::Upper
            | Function::Lower
            | Function::Trim
            | Function::Substr
            | Function::Length => {
                return self.of_text(function, operands);
            }
            _ => return self.arithmetic(function, operands),
        }))
    }

    /// SQL's LIKE: `%` is any characters, and `_` is any one.
    fn is_like(&self, text: &str, pattern: &str) -> Result<bool, String> {
        if pattern.chars().nth(PATTERN_CHARACTERS).is_some() {
            return Err(format!("the pattern of `like` is past the limit of {PATTERN_CHARACTERS} characters"));
        }
        // A long pattern may be tried at each character of the text.
        self.spend(text.len() * (pattern.len() / 16)).map(|()| matches(text, pattern))
    }

    fn arithmetic(&self, function: Function, operands: &'a [Expression]) -> Result<ComputedValue<'a>, String> {
        let first = self.number(&operands[0])?;
        let second = || self.number(&operands[1]);
        let result = match function {
            Function::Add => first + second()?,
            Function::Subtract => first - second()?,
            Function::Multiply => first * second()?,
            Function::Divide | Function::Mod => match second()? {
                divisor if divisor.is_zero() => {
                    self.divided_by_zero.set(true);
                    return Ok(ComputedValue::BLANK);
                }
                divisor if function == Function::Mod => first % divisor,
                divisor => first / divisor,
            },
            Function::Negate => -first,
            Function::Abs => first.abs(),
            _ => {
                let (mode, what) = match function {
                    Function::Round => (RoundingMode::HalfUp, "the places of round()"),
                    _ => (RoundingMode::Down, "the places of trunc()"),
                };
                let places = operands.get(1).map_or(Ok(0), |places| self.whole(places, what))?;
                first.with_scale_round(places.clamp(-100, 100), mode)
            }
        };
        if result.digits().max(result.fractional_digit_count().unsigned_abs()) > NUMBER_DIGITS {
            return Err(format!("a result has more than the limit of {NUMBER_DIGITS} digits"));
        }
        Ok(ComputedValue::Number(result))
    }

    fn of_text(&self, function: Function, operands: &'a [Expression]) -> Result<ComputedValue<'a>, String> {
        let text = self.plain(&operands[0])?;
        let result = match function {
            Function::Join => text.into_owned() + &self.plain(&operands[1])?,
            Function::Upper => text.to_uppercase(),
            Function::Lower => text.to_lowercase(),
            Function::Trim => text.trim().to_owned(),
            Function::Length => return Ok(ComputedValue::Number((text.chars().count() as u64).into())),
            _ => {
                let start = self.whole(&operands[1], "the start of substr()")?;
                let start = usize::try_from(start - 1).map_err(|_| "substr() counts from 1")?;
                let length =
                    operands.get(2).map_or(Ok(i64::MAX), |length| self.whole(length, "the length of substr()"))?;
                text.chars().skip(start).take(length.max(0) as usize).collect()
            }
        };
        if result.len() > RECORD_BYTES {
            return Err(format!("a result is longer than the limit of {RECORD_BYTES} bytes"));
        }
        Ok(ComputedValue::Text(result.into()))
    }

    fn of_date(&self, function: Function, operands: &'a [Expression]) -> Result<ComputedValue<'a>, String> {
        let Some(day) = self.date(&operands[0])? else { return Ok(ComputedValue::BLANK) };
        Ok(ComputedValue::Number(match function {
            Function::Year => day.year().into(),
            Function::Month => day.month().into(),
            Function::Day => day.day().into(),
            _ => {
                let pattern = self.plain(&operands[1])?.to_ascii_uppercase();
                let year = day.year();
                let has_century_digit = pattern.contains('C');
                if has_century_digit && !(1900..2900).contains(&year) {
                    return Err(format!("{day} is outside the years 1900 to 2899 that a century digit stands for"));
                }
                if pattern.contains("YY")
                    && !pattern.contains("YYYY")
                    && !has_century_digit
                    && !SHORT_YEARS.contains(&year)
                {
                    self.lost_century.set(Some(day));
                }
                let parts = [
                    ("YYYY", year),
                    ("YY", year % 100),
                    ("MM", day.month().into()),
                    ("DDD", day.day_of_year()),
                    ("DD", day.day().into()),
                    ("C", year / 100 - 19),
                ];
                let fill =
                    |text: String, (name, part): &(&str, i16)| text.replace(name, &format!("{part:00$}", name.len()));
                let digits = parts.iter().fold(pattern.clone(), fill).parse::<u64>();
                digits
                    .map_err(|_| {
                        format!(
                            "the pattern of digits(), {}, is not made of YYYY, YY, C, MM, DD and DDD",
                            quoted(&pattern)
                        )
                    })?
                    .into()
            }
        }))
    }
}

/// Reads a text as a type, where it can be read in only one way or is a date whose order is given.
pub(super) fn convert(text: &str, kind: ValueType, order: Option<DateOrder>) -> Result<ComputedValue<'static>, String> {
    let mut plain = String::new();
    let is_read = match kind {
        ValueType::Text => return Ok(ComputedValue::Text(text.to_owned().into())),
        _ if text.trim().is_empty() => true,
        ValueType::Number => !text.contains(',') && number::write_plain(text, &mut plain),
        ValueType::Time => {
            date::clock_time(text).map(|(time, _)| date::write_plain(kind, Date::ZERO, time, &mut plain)).is_some()
        }
        ValueType::Date | ValueType::Timestamp if text.bytes().all(|byte| byte == b'0') => true,
        ValueType::Date | ValueType::Timestamp => {
            let written = if order.is_some() { SpelledDate::expected(text) } else { SpelledDate::of(text) };
            let day = written.and_then(|it| it.date_if_sure(order));
            let time = written.and_then(|it| it.time).unwrap_or_default();
            day.map(|day| date::write_plain(kind, day, time, &mut plain)).is_some()
        }
        ValueType::Truth => false,
    };
    let example = match kind {
        ValueType::Number => " such as -1234.5",
        ValueType::Date | ValueType::Timestamp => " such as 2026-12-21",
        _ => "",
    };
    is_read
        .then(|| ComputedValue::from_plain(kind, &plain).into_owned())
        .ok_or_else(|| format!("{} is not {}{example}", quoted(text), kind.noun()))
}

fn matches(text: &str, pattern: &str) -> bool {
    let text: Vec<char> = text.chars().collect();
    let pattern: Vec<char> = pattern.chars().collect();
    let fits =
        |piece: &[char], part: &[char]| piece.iter().zip(part).all(|(wanted, found)| *wanted == '_' || wanted == found);
    // The pieces before the first `%` and after the last must be at the ends. Those between are found from left to
    // right.
    let mut pieces = pattern.split(|&character| character == '%');
    let first = pieces.next().unwrap_or_default();
    let Some(last) = pieces.next_back() else { return first.len() == text.len() && fits(first, &text) };
    let Some(mut middle) = text.len().checked_sub(last.len()).and_then(|end| text.get(first.len()..end)) else {
        return false;
    };
    for piece in pieces.filter(|piece| !piece.is_empty()) {
        let Some(at) = middle.windows(piece.len()).position(|part| fits(piece, part)) else { return false };
        middle = &middle[at + piece.len()..];
    }
    fits(first, &text) && fits(last, &text[text.len() - last.len()..])
}
