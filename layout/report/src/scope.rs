//! What the names in a plan stand for: totals, computed fields and columns.

use std::collections::{BTreeMap, HashMap, HashSet};

use greenbar_dds::{Field, FieldDefinition, PrinterFile, fold_name};
use greenbar_input::quoted;
use greenbar_message::{Code, Message};
use greenbar_rows::ValueType;

use crate::ReportPlan;
use crate::expression::{
    Aggregate, ComputedValue, Expression, Function, NamedExpression, ResolvedNode, Syntax, Total, TypeChecker,
    plan_fault,
};
use crate::limits::{EXPRESSION_DEPTH, OPERATOR_DEPTH, PLAN_PARTS};

/// Towards the limit on a plan's parts, this many bytes of text count as one part each time that they are used.
const BYTES_A_PART: usize = 16;

/// Where an expression is evaluated, which decides the totals that it sees.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum CyclePoint {
    /// For one row alone: `where`, a key, or the operand of an aggregate.
    Row,
    /// In a heading, where the totals are not known yet.
    Heading,
    /// In a detail or a footing, where a total is the amount so far.
    Running,
    /// After the rows of a level, 0 being the whole report.
    Total(usize),
}

/// Resolves the names of one plan.
pub(crate) struct NameScope<'a> {
    pub type_checker: TypeChecker<'a>,
    pub totals: Vec<Total>,
    /// The names in `[fields]` and `totals` that something has used, in upper case.
    pub used: HashSet<String>,
    /// A division or an average has been met since this was last cleared.
    pub divides: bool,
    /// What messages call the part of the plan that is being resolved.
    pub setting: String,
    plan: &'a ReportPlan,
    /// The printer file's first field of each name or alias.
    fields: HashMap<&'a str, &'a Field>,
    /// The definitions being resolved: a total's level or none for `[fields]`, and the name. Within one, its own name
    /// means what it would without it, as in `AMOUNT = "AMOUNT * 100"`.
    open: Vec<(Option<usize>, String)>,
    depth: usize,
    parts: usize,
}

fn entry<'m, T>(map: &'m BTreeMap<String, T>, names: &[String]) -> Option<(String, &'m T)> {
    names.iter().find_map(|name| Some((name.clone(), map.get(name)?)))
}

impl<'a> NameScope<'a> {
    pub fn new(plan: &'a ReportPlan, file: &'a PrinterFile, type_checker: TypeChecker<'a>) -> Self {
        let fields = file.formats.iter().flat_map(|format| &format.fields).rev();
        let names = fields.flat_map(|field| field.name.iter().chain(&field.alias).map(move |name| (&**name, field)));
        NameScope {
            type_checker,
            totals: Vec::new(),
            used: HashSet::new(),
            divides: false,
            setting: String::new(),
            plan,
            fields: names.collect(),
            open: Vec::new(),
            depth: 0,
            parts: 0,
        }
    }

    pub fn condition(&mut self, syntax: &Syntax, place: CyclePoint) -> Result<Expression, Message> {
        let node = self.resolve(syntax, place)?;
        self.type_checker.coerce(node, ValueType::Truth)
    }

    /// A sort or break key. A break only asks whether it changed, so text that looks like a date stays text there.
    pub fn key(&mut self, text: &str, is_ordered: bool) -> Result<(Expression, ValueType), Message> {
        let node = match self.name(text, CyclePoint::Row, true)? {
            Some(node) => node,
            None => self.source(text, CyclePoint::Row)?,
        };
        let kind = match &node {
            ResolvedNode::Column(_, Some(field))
                if !is_ordered && ValueType::of(field.data_type) == ValueType::Text =>
            {
                ValueType::Text
            }
            _ => self.type_checker.type_of(&node),
        };
        Ok((self.type_checker.coerce(node, kind)?, kind))
    }

    /// A column's name, or else an expression.
    fn source(&mut self, text: &str, place: CyclePoint) -> Result<ResolvedNode, Message> {
        self.count(text.len() / BYTES_A_PART)?;
        let columns = self.type_checker.columns;
        let syntax = Syntax::parse(text);
        let column = match &syntax {
            Ok(_) if columns.are_unknown => Ok(None),
            // Text that is a valid expression names a column only if it matches exactly: `A-B` must not find a column
            // AB.
            Ok(_) => columns.find_exact(text),
            Err(_) => columns.find(text),
        };
        match (column.map_err(|error| error.message())?, syntax) {
            (Some(column), _) => Ok(ResolvedNode::Column(column, None)),
            (None, Ok(syntax)) => self.resolve(&syntax, place),
            (None, Err(fault)) => Err(plan_fault(format!(
                "{} is not one of the columns ({}), nor an expression: {fault}",
                quoted(text),
                columns.listed()
            ))),
        }
    }

    /// Counts one part, and as many more as are given.
    pub fn count(&mut self, more: usize) -> Result<(), Message> {
        self.parts += more + 1;
        let limit = if self.parts > PLAN_PARTS {
            format!("{PLAN_PARTS} parts in the plan")
        } else if self.depth > OPERATOR_DEPTH {
            format!("{OPERATOR_DEPTH} operators and values within one another")
        } else if self.open.len() > EXPRESSION_DEPTH {
            format!("{EXPRESSION_DEPTH} definitions within one another")
        } else {
            return Ok(());
        };
        Err(Message::new(Code::Limit, format!("with its names filled in it passes the limit of {limit}")))
    }

    /// An expression as the value of the current setting.
    pub fn named(&self, expression: Expression) -> NamedExpression {
        NamedExpression { name: self.setting.clone(), expression }
    }

    fn resolve(&mut self, syntax: &Syntax, place: CyclePoint) -> Result<ResolvedNode, Message> {
        self.depth += 1;
        self.count(if let Syntax::Text(text) | Syntax::Name(text) = syntax { text.len() / BYTES_A_PART } else { 0 })?;
        let node = match syntax {
            Syntax::Number(number) => {
                ResolvedNode::Typed(Expression::Constant(ComputedValue::Number(number.clone())), ValueType::Number)
            }
            Syntax::Truth(truth) => {
                ResolvedNode::Typed(Expression::Constant(ComputedValue::Truth(*truth)), ValueType::Truth)
            }
            Syntax::Text(text) => ResolvedNode::Literal(text.clone()),
            Syntax::Name(name) => self.name(name, place, false)?.ok_or_else(|| plan_fault(self.unknown(name)))?,
            Syntax::Aggregate(aggregate, operand) => self.aggregate(*aggregate, operand.as_deref(), place)?,
            Syntax::Call(function, operands) => {
                self.divides |= *function == Function::Divide;
                let mut nodes = Vec::new();
                for operand in operands {
                    nodes.push(self.resolve(operand, place)?);
                }
                self.type_checker.call(*function, nodes)?
            }
        };
        self.depth -= 1;
        Ok(node)
    }

    fn unknown(&self, name: &str) -> String {
        let is_named = |(_, open): &(Option<usize>, String)| *open == name.to_uppercase();
        if self.open.iter().rev().skip(1).any(is_named) {
            return format!("{name} is defined by way of itself");
        } else if self.plan.levels().any(|totals| entry(totals, &[name.to_uppercase()]).is_some())
            && !self.open.iter().any(is_named)
        {
            return format!("{name} is a total, which is not known for a single row");
        }
        format!("there is no column {name}; the data has {}. Text needs 'quotes'", self.type_checker.columns.listed())
    }

    fn aggregate(
        &mut self,
        aggregate: Aggregate,
        operand: Option<&Syntax>,
        place: CyclePoint,
    ) -> Result<ResolvedNode, Message> {
        let level = match place {
            CyclePoint::Row => return Err(plan_fault("sum, count, min, max and avg are not known for a single row")),
            CyclePoint::Total(level) => level,
            CyclePoint::Heading | CyclePoint::Running => 0,
        };
        let (operand, kind) = match operand.map(|operand| self.resolve(operand, CyclePoint::Row)).transpose()? {
            Some(node) => {
                let kind = match (aggregate, &node) {
                    (Aggregate::Sum | Aggregate::Average, _) => ValueType::Number,
                    (Aggregate::Count, ResolvedNode::Column(..)) => ValueType::Text,
                    _ => self.type_checker.type_of(&node),
                };
                let operand = self.type_checker.coerce(node, kind)?;
                (Some(self.named(operand)), kind)
            }
            None => (None, ValueType::Number),
        };
        self.divides |= aggregate == Aggregate::Average;
        self.totals.push(Total::new(level, aggregate, operand));
        Ok(ResolvedNode::Typed(
            Expression::Total(self.totals.len() - 1),
            if aggregate == Aggregate::Count { ValueType::Number } else { kind },
        ))
    }

    fn name(&mut self, name: &str, place: CyclePoint, exactly: bool) -> Result<Option<ResolvedNode>, Message> {
        self.value(name, self.field_named(name), place, exactly)
    }

    /// The value of a name: a total of this level, a name in `[fields]`, a column, or a total of another level.
    /// `field` is the printer file's field of that name. With `exactly`, a column must match in its punctuation too,
    /// since the text may be an expression instead.
    pub fn value(
        &mut self,
        name: &str,
        field: Option<&Field>,
        place: CyclePoint,
        exactly: bool,
    ) -> Result<Option<ResolvedNode>, Message> {
        let own = field.into_iter().flat_map(|field| field.name.iter().chain(&field.alias)).cloned();
        let names: Vec<String> = [name.trim().to_uppercase()].into_iter().chain(own).collect();
        let definition: Option<FieldDefinition> = field.map(|field| field.definition);
        if let CyclePoint::Total(level) = place
            && let Some(node) = self.total(&names, level)?
        {
            return Ok(Some(node));
        }
        let plan = self.plan;
        if let Some((key, source)) =
            entry(&plan.fields, &names).filter(|(key, _)| !self.open.contains(&(None, key.clone())))
        {
            return Ok(Some(match self.within(None, key, |scope| scope.source(&source.0, place))? {
                ResolvedNode::Column(column, inner) => ResolvedNode::Column(column, definition.or(inner)),
                node => node,
            }));
        }
        let columns = self.type_checker.columns;
        let column = if exactly && field.is_none() { columns.find_exact(name) } else { columns.find_any(&names) };
        let column = column.map_err(|error| error.message())?;
        if place != CyclePoint::Row && (column.is_none() || columns.are_unknown) {
            for level in (0..=plan.breaks.len()).rev() {
                let Some(node) = self.total(&names, level)? else { continue };
                if place == CyclePoint::Heading && self.type_checker.has_rows {
                    self.type_checker
                        .warnings
                        .warn(Code::Changed, format!("{name} is used in a heading, where it is only the total so far"));
                }
                return Ok(Some(node));
            }
        }
        Ok(column.map(|column| ResolvedNode::Column(column, definition)))
    }

    fn total(&mut self, names: &[String], level: usize) -> Result<Option<ResolvedNode>, Message> {
        let plan = self.plan;
        let found = plan.levels().nth(level).and_then(|totals| entry(totals, names));
        let found = found.filter(|(key, _)| !self.open.contains(&(Some(level), key.clone())));
        found
            .map(|(key, formula)| {
                self.within(Some(level), key, |scope| scope.resolve(&formula.0, CyclePoint::Total(level)))
            })
            .transpose()
    }

    fn within(
        &mut self,
        level: Option<usize>,
        name: String,
        resolve: impl FnOnce(&mut Self) -> Result<ResolvedNode, Message>,
    ) -> Result<ResolvedNode, Message> {
        self.used.insert(name.clone());
        self.open.push((level, name));
        // After a fault the definition stays open, so that the message can name it.
        resolve(self).inspect(|_| _ = self.open.pop())
    }

    /// The message for a fault in the current setting. It starts with the definition that has the fault, if one has.
    pub fn fault(&self, cause: Message) -> Message {
        let Some((level, name)) = self.open.last() else { return cause.prefixed(format!("{}: ", self.setting)) };
        let table = match level {
            None => "[fields]".to_owned(),
            Some(0) => "the totals of [final]".to_owned(),
            Some(level) => format!("the totals of [[break]] number {level}"),
        };
        cause.prefixed(format!("the plan, {name} in {table} (for {}): ", self.setting.trim_start_matches("the plan, ")))
    }

    /// The printer file's first field with this name or alias.
    pub fn field_named(&self, name: &str) -> Option<&'a Field> {
        self.fields.get(&*fold_name(name.trim())).copied()
    }
}
