//! A plan's expressions: their syntax, their types, and their values. Arithmetic is exact decimal.

mod evaluate;
mod parser;
mod syntax;
mod total;
mod type_checker;

use std::borrow::Cow;
use std::cmp::Ordering;

use bigdecimal::{BigDecimal, Zero};
use greenbar_rows::{DateOrder, ValueType};

pub(super) use evaluate::Evaluator;
pub(super) use syntax::{Aggregate, Function, Syntax};
pub(super) use total::Total;
pub(super) use type_checker::{ResolvedNode, TypeChecker, plan_fault};

/// An expression that is ready to be evaluated: its names are resolved, and its operands have the right types.
#[derive(Clone, Debug)]
pub(super) enum Expression {
    Constant(ComputedValue<'static>),
    /// A cell of the row, which has been read as this type.
    Cell(usize, ValueType),
    /// The value so far of one of the report's totals.
    Total(usize),
    Call(Function, Vec<Expression>),
    /// A value's plain spelling, read as another type. A date is read in the order, if one was given.
    Convert(Box<Expression>, ValueType, Option<DateOrder>),
    /// A date so many days later.
    DaysLater(Box<[Expression; 2]>),
    /// The days from the second date to the first.
    DaysBetween(Box<[Expression; 2]>),
}

/// An expression, with the name that messages give to its part of the plan.
#[derive(Clone, Debug)]
pub(super) struct NamedExpression {
    pub name: String,
    pub expression: Expression,
}

/// What an expression gives.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum ComputedValue<'a> {
    /// Text, or a date or a time in its plain spelling, which sorts as it should. A missing value of any type is empty.
    Text(Cow<'a, str>),
    Number(BigDecimal),
    Truth(bool),
}

impl<'a> ComputedValue<'a> {
    pub const BLANK: ComputedValue<'static> = ComputedValue::Text(Cow::Borrowed(""));

    /// The value of a type that has this plain spelling.
    pub fn from_plain(kind: ValueType, plain: &'a str) -> ComputedValue<'a> {
        match kind {
            ValueType::Number => plain.parse().map_or(ComputedValue::BLANK, ComputedValue::Number),
            ValueType::Truth => ComputedValue::Truth(plain == "1"),
            _ => ComputedValue::Text(plain.into()),
        }
    }

    pub fn into_plain(self) -> Cow<'a, str> {
        match self {
            ComputedValue::Text(text) => text,
            ComputedValue::Number(number) => number.to_plain_string().into(),
            ComputedValue::Truth(truth) => if truth { "1" } else { "0" }.into(),
        }
    }

    /// A missing number is zero.
    pub fn into_number(self) -> BigDecimal {
        match self {
            ComputedValue::Number(number) => number,
            _ => BigDecimal::zero(),
        }
    }

    pub fn into_owned(self) -> ComputedValue<'static> {
        match self {
            ComputedValue::Text(text) => ComputedValue::Text(text.into_owned().into()),
            ComputedValue::Number(number) => ComputedValue::Number(number),
            ComputedValue::Truth(truth) => ComputedValue::Truth(truth),
        }
    }

    pub fn is_blank(&self) -> bool {
        matches!(self, ComputedValue::Text(text) if text.trim_start().is_empty())
    }

    pub fn is_true(&self) -> bool {
        matches!(self, ComputedValue::Truth(true))
    }

    /// The order of two values of one type. Trailing blanks do not count.
    pub fn compare(&self, other: &ComputedValue<'_>) -> Ordering {
        match (self, other) {
            (ComputedValue::Text(one), ComputedValue::Text(other)) => one.trim_end().cmp(other.trim_end()),
            (ComputedValue::Number(one), ComputedValue::Number(other)) => one.cmp(other),
            (ComputedValue::Number(one), _) => one.cmp(&BigDecimal::zero()),
            (_, ComputedValue::Number(other)) => BigDecimal::zero().cmp(other),
            _ => self.is_true().cmp(&other.is_true()),
        }
    }
}
