//! A plan's expressions: their syntax, their types, and their values. Arithmetic is exact decimal.

mod evaluate;
mod parser;
mod syntax;
mod total;
mod typing;

use std::borrow::Cow;
use std::cmp::Ordering;

use bigdecimal::{BigDecimal, Zero};
use greenbar_rows::Type;

pub(super) use evaluate::Scene;
pub(super) use syntax::{Aggregate, Function, Syntax};
pub(super) use total::Total;
pub(super) use typing::{Node, Typing, plan_fault};

/// An expression that is ready to be evaluated: its names are resolved, and its operands have the right types.
#[derive(Clone, Debug)]
pub(super) enum Expression {
    Constant(Value<'static>),
    /// A cell of the row, which has been read as this type.
    Cell(usize, Type),
    /// The value so far of one of the report's totals.
    Total(usize),
    Call(Function, Vec<Expression>),
    /// A value's plain spelling, read as another type.
    Convert(Box<Expression>, Type),
    /// A date so many days later.
    DaysLater(Box<[Expression; 2]>),
    /// The days from the second date to the first.
    DaysBetween(Box<[Expression; 2]>),
}

/// An expression, with the name that messages give to its part of the plan.
#[derive(Clone, Debug)]
pub(super) struct Setting {
    pub name: String,
    pub expression: Expression,
}

/// What an expression gives.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Value<'a> {
    /// Text, or a date or a time in its plain spelling, which sorts as it should. A missing value of any type is empty.
    Text(Cow<'a, str>),
    Number(BigDecimal),
    Truth(bool),
}

impl<'a> Value<'a> {
    pub const BLANK: Value<'static> = Value::Text(Cow::Borrowed(""));

    /// The value of a type that has this plain spelling.
    pub fn from_plain(kind: Type, plain: &'a str) -> Value<'a> {
        match kind {
            Type::Number => plain.parse().map_or(Value::BLANK, Value::Number),
            Type::Truth => Value::Truth(plain == "1"),
            _ => Value::Text(plain.into()),
        }
    }

    pub fn into_plain(self) -> Cow<'a, str> {
        match self {
            Value::Text(text) => text,
            Value::Number(number) => number.to_plain_string().into(),
            Value::Truth(truth) => if truth { "1" } else { "0" }.into(),
        }
    }

    /// A missing number is zero.
    pub fn into_number(self) -> BigDecimal {
        match self {
            Value::Number(number) => number,
            _ => BigDecimal::zero(),
        }
    }

    pub fn into_owned(self) -> Value<'static> {
        match self {
            Value::Text(text) => Value::Text(text.into_owned().into()),
            Value::Number(number) => Value::Number(number),
            Value::Truth(truth) => Value::Truth(truth),
        }
    }

    pub fn is_blank(&self) -> bool {
        matches!(self, Value::Text(text) if text.trim_start().is_empty())
    }

    pub fn is_true(&self) -> bool {
        matches!(self, Value::Truth(true))
    }

    /// The order of two values of one type. Trailing blanks do not count.
    pub fn compare(&self, other: &Value<'_>) -> Ordering {
        match (self, other) {
            (Value::Text(one), Value::Text(other)) => one.trim_end().cmp(other.trim_end()),
            (Value::Number(one), Value::Number(other)) => one.cmp(other),
            (Value::Number(one), _) => one.cmp(&BigDecimal::zero()),
            (_, Value::Number(other)) => BigDecimal::zero().cmp(other),
            _ => self.is_true().cmp(&other.is_true()),
        }
    }
}
