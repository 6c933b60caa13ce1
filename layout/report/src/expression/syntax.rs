//! An expression as it is written, before its names are looked up.

use bigdecimal::BigDecimal;

/// An expression whose names have not been looked up.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Syntax {
    Number(BigDecimal),
    Text(String),
    Truth(bool),
    Name(String),
    Call(Function, Vec<Syntax>),
    Aggregate(Aggregate, Option<Box<Syntax>>),
}

/// An operator or a function of values in one row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Function {
    Or,
    And,
    Not,
    /// Holds if the ordering of its operands is one of those marked: less, equal, greater.
    Compare([bool; 3]),
    Between,
    In,
    Like,
    IsBlank,
    Join,
    Add,
    Subtract,
    Multiply,
    Divide,
    Negate,
    Abs,
    Round,
    Trunc,
    Mod,
    If,
    Upper,
    Lower,
    Trim,
    Substr,
    Length,
    Year,
    Month,
    Day,
    Digits,
    Today,
    Date,
    Number,
    Text,
}

/// A function of all the rows of a group.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Aggregate {
    Sum,
    Count,
    Min,
    Max,
    Average,
}

impl Syntax {
    /// Hands over every name in it.
    pub fn names<'s>(&'s self, take: &mut impl FnMut(&'s str)) {
        match self {
            Syntax::Name(name) => take(name),
            Syntax::Call(_, operands) => operands.iter().for_each(|operand| operand.names(take)),
            Syntax::Aggregate(_, Some(operand)) => operand.names(take),
            _ => {}
        }
    }
}
