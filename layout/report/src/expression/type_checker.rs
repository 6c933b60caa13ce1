//! Giving types to an expression's parts. A column has none of its own until it is used: `ZIP > 5` reads it as a
//! number.

use greenbar_dds::FieldDefinition;
use greenbar_input::Warnings;
use greenbar_message::{Code, Message};
use greenbar_rows::{ColumnReader, Columns, ValueType};
use jiff::civil::Date;

use super::evaluate::convert;
use super::{ComputedValue, Expression, Function};

/// The message for a fault of the plan itself.
pub(crate) fn plan_fault(words: impl Into<String>) -> Message {
    Message::new(Code::InvalidDefinition, words)
}

/// A part of an expression whose names are resolved.
#[derive(Debug)]
pub(crate) enum ResolvedNode {
    /// A column, and the field of the printer file that has the name by which it was reached.
    Column(usize, Option<FieldDefinition>),
    /// Text in quotes, which may be a date.
    Literal(String),
    Typed(Expression, ValueType),
}

/// Builds typed expressions over a table's columns.
pub(crate) struct TypeChecker<'a> {
    pub columns: &'a Columns,
    /// Each way in which a column is read. [`Expression::Cell`] indexes these.
    pub readers: Vec<ColumnReader>,
    pub warnings: &'a mut Warnings,
    pub today: Date,
    /// With no rows, the columns' types cannot be known, so no mismatch is a fault.
    pub has_rows: bool,
    /// Whether the text is from EBCDIC, if a column with its own encoding has been read since this was last cleared.
    pub is_ebcdic: Option<bool>,
}

impl TypeChecker<'_> {
    /// The type that a node has if nothing asks for another.
    pub fn type_of(&self, node: &ResolvedNode) -> ValueType {
        match node {
            ResolvedNode::Literal(_) => ValueType::Text,
            ResolvedNode::Typed(_, kind) => *kind,
            ResolvedNode::Column(index, field) => {
                let column = &self.columns.all[*index];
                match (field.map(|field| ValueType::of(field.data_type)), column.natural_type()) {
                    // Digits that go into a character field are a code, such as a postal code, and not an amount.
                    (Some(ValueType::Text), ValueType::Number) if column.field.is_none() => ValueType::Text,
                    (None | Some(ValueType::Text), natural) => natural,
                    (Some(kind), _) => kind,
                }
            }
        }
    }

    /// The expression for a node's value as a type.
    pub fn coerce(&mut self, node: ResolvedNode, wanted: ValueType) -> Result<Expression, Message> {
        match node {
            ResolvedNode::Column(column, field) => {
                // A column is read as a number or a date in one way, which the first field that uses it settles.
                let is_same = |reader: &ColumnReader| reader.column == column && reader.wanted == wanted;
                if let Some(index) = self.readers.iter().position(is_same).filter(|_| wanted != ValueType::Text) {
                    return Ok(Expression::Cell(index, wanted));
                }
                let reader = self.columns.reader(column, wanted, field.as_ref(), self.warnings);
                Ok(self.cell(reader.map_err(|error| error.message())?))
            }
            ResolvedNode::Literal(text) => convert(&text, wanted, None).map(Expression::Constant).map_err(plan_fault),
            ResolvedNode::Typed(expression, kind) => match (kind, wanted) {
                _ if kind == wanted => Ok(expression),
                (_, ValueType::Text)
                | (ValueType::Date, ValueType::Timestamp)
                | (ValueType::Timestamp, ValueType::Date)
                | (ValueType::Truth, ValueType::Number) => Ok(Expression::Convert(Box::new(expression), wanted, None)),
                _ if !self.has_rows => Ok(Expression::Constant(ComputedValue::BLANK)),
                _ => Err(plan_fault(format!("it has {} where {} is needed", kind.noun(), wanted.noun()))),
            },
        }
    }

    /// The expression for a column that goes straight into a text field, which takes it as a workbook shows it.
    pub fn as_shown(&mut self, column: usize, field: &FieldDefinition) -> Result<Expression, Message> {
        let reader = self.columns.reader(column, ValueType::Text, Some(field), self.warnings);
        Ok(self.cell(reader.map_err(|error| error.message())?.printing_in(field)))
    }

    /// The expression for what a reader gives.
    fn cell(&mut self, reader: ColumnReader) -> Expression {
        let wanted = reader.wanted;
        self.is_ebcdic = self.is_ebcdic.or(self.columns.all[reader.column].is_ebcdic);
        let index = self.readers.iter().position(|known| known.reads_as(&reader)).unwrap_or(self.readers.len());
        if index == self.readers.len() {
            self.readers.push(reader);
        }
        Expression::Cell(index, wanted)
    }

    /// A function's result, with its operands brought to the types that it takes.
    pub fn call(&mut self, function: Function, mut operands: Vec<ResolvedNode>) -> Result<ResolvedNode, Message> {
        use ValueType::{Date, Number, Text, Truth};
        let is_date = |node: &ResolvedNode| match node {
            ResolvedNode::Literal(text) => convert(text, Date, None).is_ok(),
            _ => matches!(self.type_of(node), Date | ValueType::Timestamp),
        };
        let (takes, gives): (&[ValueType], ValueType) = match function {
            Function::Add | Function::Subtract if operands.iter().any(is_date) => {
                let dates = [is_date(&operands[0]), is_date(&operands[1])];
                return self.count_days(function, operands, dates);
            }
            Function::Or | Function::And | Function::Not => (&[Truth], Truth),
            Function::Compare(_) | Function::Between | Function::In => (&[self.common_type(&operands)], Truth),
            Function::IsBlank | Function::Like => (&[Text], Truth),
            Function::Join | Function::Upper | Function::Lower | Function::Trim => (&[Text], Text),
            Function::Substr => (&[Text, Number], Text),
            Function::Length => (&[Text], Number),
            Function::Year | Function::Month | Function::Day | Function::Digits => (&[Date, Text], Number),
            Function::If => {
                let kind = self.common_type(&operands[1..]);
                (&[Truth, kind], kind)
            }
            Function::Today => {
                return Ok(ResolvedNode::Typed(
                    Expression::Constant(ComputedValue::Text(self.today.to_string().into())),
                    Date,
                ));
            }
            Function::Date => return self.cast(operands.remove(0), Date),
            Function::Number => return self.cast(operands.remove(0), Number),
            Function::Text => return self.cast(operands.remove(0), Text),
            _ => (&[Number], Number),
        };
        // The last type serves all further operands.
        let types = takes.iter().chain(takes.last().into_iter().cycle());
        let operands = operands.into_iter().zip(types).map(|(operand, &kind)| self.coerce(operand, kind));
        Ok(ResolvedNode::Typed(Expression::Call(function, operands.collect::<Result<_, _>>()?), gives))
    }

    fn cast(&mut self, node: ResolvedNode, kind: ValueType) -> Result<ResolvedNode, Message> {
        let expression = match node {
            ResolvedNode::Typed(expression, _) => {
                Expression::Convert(Box::new(expression), kind, self.columns.date_order)
            }
            _ => self.coerce(node, kind)?,
        };
        Ok(ResolvedNode::Typed(expression, kind))
    }

    fn count_days(
        &mut self,
        function: Function,
        mut operands: Vec<ResolvedNode>,
        dates: [bool; 2],
    ) -> Result<ResolvedNode, Message> {
        if function == Function::Add && !dates[0] {
            operands.reverse();
        }
        let second = operands.remove(1);
        let first = operands.remove(0);
        let first = self.coerce(first, ValueType::Date)?;
        if function == Function::Subtract && dates[1] {
            let second = self.coerce(second, ValueType::Date)?;
            return Ok(ResolvedNode::Typed(Expression::DaysBetween(Box::new([first, second])), ValueType::Number));
        }
        let days = self.coerce(second, ValueType::Number)?;
        let days = if function == Function::Add { days } else { Expression::Call(Function::Negate, vec![days]) };
        Ok(ResolvedNode::Typed(Expression::DaysLater(Box::new([first, days])), ValueType::Date))
    }

    /// The type in which to compare some values: that of a computed one, or else that of a column that is not text.
    fn common_type(&self, nodes: &[ResolvedNode]) -> ValueType {
        let types = |computed: bool| {
            let chosen = nodes.iter().filter(move |node| matches!(node, ResolvedNode::Typed(..)) == computed);
            chosen.map(|node| self.type_of(node))
        };
        let kind =
            types(true).chain(types(false).filter(|&kind| kind != ValueType::Text)).next().unwrap_or(ValueType::Text);
        // A column of numbers that is compared with a word, such as `ZIP = 'none'`, is compared as text.
        let is_word = |node: &ResolvedNode| match node {
            ResolvedNode::Literal(text) => text.is_empty() || convert(text, kind, None).is_err(),
            ResolvedNode::Column(..) | ResolvedNode::Typed(..) => false,
        };
        match kind {
            ValueType::Number if types(true).next().is_none() && nodes.iter().any(is_word) => ValueType::Text,
            _ => kind,
        }
    }
}
