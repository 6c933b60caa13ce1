//! Making the program of a plan: each setting is resolved against the printer file and the columns.

use greenbar_dds::{DateFormat, Field};
use greenbar_edit::{Decimal, Punctuation};
use greenbar_engine::{FieldSlot, LayoutSettings, PreparedFile, PreparedFormat};
use greenbar_input::{Error, Warnings, suggestion};
use greenbar_message::{Code, Message, OptionName};
use greenbar_rows::{Columns, ValueType};

use crate::ReportPlan;
use crate::expression::{Expression, Function, NamedExpression, ResolvedNode, Syntax, Total, TypeChecker};
use crate::program::{Assignment, BreakLevel, FormatWrite, ReportProgram, RowKey};
use crate::scope::{CyclePoint, NameScope};

pub(crate) fn format_named<'p, 'a>(file: &'p PreparedFile<'a>, name: &str) -> Result<&'p PreparedFormat<'a>, Error> {
    file.format_named(name).map_err(|cause| Error::refused(Code::InvalidDefinition, format!("the plan: {cause}")))
}

impl ReportProgram {
    /// Resolves every name, and gives the totals that the expressions refer to.
    pub fn new(
        plan: &ReportPlan,
        file: &PreparedFile<'_>,
        columns: &Columns,
        has_rows: bool,
        settings: &LayoutSettings,
        warnings: &mut Warnings,
    ) -> Result<(ReportProgram, Vec<Total>), Error> {
        let type_checker = TypeChecker {
            columns,
            readers: Vec::new(),
            warnings,
            today: settings.now.date(),
            has_rows,
            is_ebcdic: None,
        };
        let mut resolver = PlanResolver { plan, file, scope: NameScope::new(plan, file.file(), type_checker) };
        let filter =
            plan.filter.as_ref().map(|formula| resolver.condition("where", &formula.0, CyclePoint::Row)).transpose()?;
        let mut program = ReportProgram {
            readers: Vec::new(),
            filter: filter.map(|filter| (filter, resolver.scope.type_checker.readers.len())),
            part: settings
                .split_by
                .as_deref()
                .map(|name| resolver.key(format!("the split by {name}"), name, None))
                .transpose()?,
            sort: plan.sort.iter().map(|text| resolver.sort_key(text)).collect::<Result<_, _>>()?,
            detail: resolver.outputs(&plan.detail, CyclePoint::Running)?,
            heading: resolver.outputs(&plan.heading, CyclePoint::Heading)?,
            footing: resolver.outputs(&plan.footing, CyclePoint::Running)?,
            levels: (0..plan.breaks.len()).map(|index| resolver.level(index)).collect::<Result<_, _>>()?,
            last: resolver.outputs(&plan.last.write, CyclePoint::Total(0))?,
            unit: columns.unit,
        };
        resolver.check_use()?;
        program.readers = resolver.scope.type_checker.readers;
        Ok((program, resolver.scope.totals))
    }
}

struct PlanResolver<'a> {
    plan: &'a ReportPlan,
    file: &'a PreparedFile<'a>,
    scope: NameScope<'a>,
}

impl PlanResolver<'_> {
    /// Resolves one setting, which every message about it then names.
    fn resolve<T>(
        &mut self,
        setting: String,
        resolve: impl FnOnce(&mut Self) -> Result<T, Message>,
    ) -> Result<T, Error> {
        self.scope.setting = setting;
        resolve(self).map_err(|cause| Error::Refused(self.scope.fault(cause)))
    }

    fn condition(&mut self, setting: &str, syntax: &Syntax, place: CyclePoint) -> Result<NamedExpression, Error> {
        let condition =
            self.resolve(format!("the plan, {setting}"), |resolver| resolver.scope.condition(syntax, place))?;
        Ok(self.scope.named(condition))
    }

    /// Resolves a key. `descending` is `None` for a key that rows are only grouped by, and not sorted by.
    fn key(&mut self, setting: String, text: &str, descending: Option<bool>) -> Result<RowKey, Error> {
        let (value, kind) = self.resolve(setting, |resolver| resolver.scope.key(text, descending.is_some()))?;
        Ok(RowKey { value: self.scope.named(value), kind, descending: descending == Some(true) })
    }

    fn sort_key(&mut self, text: &str) -> Result<RowKey, Error> {
        let (name, descending) = match text.trim().strip_prefix('-') {
            Some(name) => (name, true),
            None => (text.trim().trim_start_matches('+'), false),
        };
        self.key(format!("the plan, sort by {name}"), name, Some(descending))
    }

    fn level(&mut self, index: usize) -> Result<BreakLevel, Error> {
        let level = &self.plan.breaks[index];
        let key = |name: &String| self.key(format!("the plan, break on {name}"), name, None);
        Ok(BreakLevel {
            name: level.on.join(" and "),
            keys: level.on.iter().map(key).collect::<Result<_, Error>>()?,
            before: self.outputs(&level.before, CyclePoint::Heading)?,
            after: self.outputs(&level.after, CyclePoint::Total(index + 1))?,
            new_page: level.new_page,
            repeat: level.repeat,
        })
    }

    fn outputs(&mut self, names: &[String], place: CyclePoint) -> Result<Vec<FormatWrite>, Error> {
        names.iter().map(|name| self.output(format_named(self.file, name)?, place)).collect()
    }

    fn output(&mut self, format: &PreparedFormat<'_>, place: CyclePoint) -> Result<FormatWrite, Error> {
        let mut values = Vec::new();
        let mut missing = Vec::new();
        for slot in format.slots.iter().filter(|slot| format.names_of(slot).next().is_some()) {
            self.scope.divides = false;
            self.scope.type_checker.is_ebcdic = None;
            let field = format.format.fields.get(slot.index);
            let setting = format!("field {} of {}", slot.name, format.name());
            match self.resolve(setting, |resolver| resolver.value(slot, field, place))? {
                Some(value) => values.push(Assignment {
                    slot: slot.index,
                    value: self.scope.named(value),
                    rounds: self.scope.divides,
                    is_ebcdic: self.scope.type_checker.is_ebcdic,
                }),
                None => missing.extend(field.map(|_| &*slot.name)),
            }
        }
        if !missing.is_empty() {
            let names = missing.join(", ");
            let columns = self.scope.type_checker.columns.listed();
            let is_detail =
                self.plan.detail.first().is_some_and(|name| name.trim().eq_ignore_ascii_case(format.name()));
            if values.is_empty() && is_detail {
                let words = format!(
                    "no field of {} ({names}) is among the columns ({columns}): the data needs a header of field \
                     names, or a plan whose [fields] says which column each takes. If it has no header, give ",
                    format.name()
                );
                let message = Message::new(Code::InvalidDefinition, words).then_option(OptionName::LAYOUT).then(", ");
                let message = message.then_option(OptionName::NO_HEADER).then(" or ").then_option(OptionName::COLUMNS);
                return Err(Error::Refused(message));
            }
            self.scope.type_checker.warnings.warn(
                Code::Missing,
                format!(
                    "{} prints blank or zero for {names}: the plan gives no value, and the columns are {columns}",
                    format.name()
                ),
            );
        }
        let mut indicators = Vec::new();
        for (number, formula) in
            self.plan.indicators.iter().filter(|(number, _)| format.format.indicators.contains(&number.0))
        {
            indicators.push((number.0, self.condition(&format!("indicator {}", number.0), &formula.0, place)?));
        }
        Ok(FormatWrite { format: format.index, values, indicators })
    }

    fn value(
        &mut self,
        slot: &FieldSlot<'_>,
        field: Option<&Field>,
        place: CyclePoint,
    ) -> Result<Option<Expression>, Message> {
        self.scope.count(0)?;
        let Some(mut node) = self.scope.value(&slot.name, field, place, false)? else { return Ok(None) };
        let type_checker = &mut self.scope.type_checker;
        let own_type = match &node {
            ResolvedNode::Column(column, _) => type_checker.columns.all[*column].natural_type(),
            other => type_checker.type_of(other),
        };
        // A date that goes into a number which is edited as a date is first turned into its digits.
        let pattern = field.and_then(|field| date_pattern(field, self.file.date_order()));
        if let Some(pattern) = pattern.filter(|_| matches!(own_type, ValueType::Date | ValueType::Timestamp)) {
            node = type_checker.call(Function::Digits, vec![node, ResolvedNode::Literal(pattern.to_owned())])?;
        }
        match (node, ValueType::of(slot.definition.data_type)) {
            (ResolvedNode::Column(column, _), ValueType::Text) if field.is_some() => {
                type_checker.as_shown(column, &slot.definition).map(Some)
            }
            (node, wanted) => type_checker.coerce(node, wanted).map(Some),
        }
    }

    /// Reports definitions that nothing uses. One that names no field is refused as a misspelling, and one whose format
    /// the plan does not write is warned of.
    fn check_use(&mut self) -> Result<(), Error> {
        let plan = self.plan;
        let file = self.file.file();
        let defined = plan.fields.keys().chain(plan.levels().flat_map(|totals| totals.keys()));
        for name in defined.filter(|name| !self.scope.used.contains(*name)) {
            if self.scope.field_named(name).is_none() {
                let fields = file.formats.iter().flat_map(|format| &format.fields);
                let nearest = suggestion(name, fields.filter_map(|field| field.name.as_deref()));
                return Err(Error::refused(
                    Code::InvalidDefinition,
                    format!("the plan defines {name}, which is no field of {}{nearest}", file.name),
                ));
            }
            self.scope
                .type_checker
                .warnings
                .warn(Code::NoEffect, format!("the plan defines {name}, but writes no record format that takes it"));
        }
        let is_tested = |number: u8| {
            plan.formats().filter_map(|name| file.format(name.trim())).any(|format| format.indicators.contains(&number))
        };
        for number in plan.indicators.keys().filter(|number| !is_tested(number.0)) {
            self.scope.type_checker.warnings.warn(
                Code::NoEffect,
                format!("the plan sets indicator {}, but writes no record format that tests it", number.0),
            );
        }
        Ok(())
    }
}

/// How a number that is edited as a date holds one: in the job's order, unless the editing has a whole year first.
fn date_pattern(field: &Field, order: DateFormat) -> Option<&'static str> {
    let editing = field.editing.as_ref().filter(|editing| editing.is_date_code())?;
    let length = field.definition.length;
    let mut edited = String::new();
    // Editing a number of all ones shows where the first separator falls.
    editing.write(&Decimal::whole(11_111_111, length as u8), Punctuation::default(), &mut edited);
    match (length, edited.find(|character| character != '1')?, order) {
        (6, 2, DateFormat::Mdy) => Some("MMDDYY"),
        (6, 2, DateFormat::Dmy) => Some("DDMMYY"),
        (6, 2, DateFormat::Ymd) => Some("YYMMDD"),
        (8, 2, DateFormat::Mdy) => Some("MMDDYYYY"),
        (8, 2, DateFormat::Dmy) => Some("DDMMYYYY"),
        (8, 4, _) => Some("YYYYMMDD"),
        _ => None,
    }
}
