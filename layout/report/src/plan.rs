//! A report plan, as its TOML gives it.

use std::collections::{BTreeMap, HashSet};

use greenbar_engine::indicator;
use greenbar_input::Error;
use greenbar_message::Code;
use greenbar_rows::{DateOrder, DecimalMark, Delimiter, StringDelimiter, StringEscape, loose_name};
use serde::{Deserialize, Deserializer};

use crate::expression::Syntax;
use crate::{limits, read_toml};

/// Which record formats a report writes for its rows, and what it adds up. `docs/reports.md` describes the TOML.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct ReportPlan {
    #[serde(deserialize_with = "one_or_many")]
    pub(crate) heading: Vec<String>,
    #[serde(deserialize_with = "one_or_many")]
    pub(crate) detail: Vec<String>,
    #[serde(deserialize_with = "one_or_many")]
    pub(crate) footing: Vec<String>,
    #[serde(deserialize_with = "one_or_many")]
    pub(crate) sort: Vec<String>,
    #[serde(rename = "where")]
    pub(crate) filter: Option<Formula>,
    #[serde(deserialize_with = "in_upper_case")]
    pub(crate) fields: BTreeMap<String, FieldSource>,
    pub(crate) indicators: BTreeMap<Indicator, Formula>,
    #[serde(rename = "break")]
    pub(crate) breaks: Vec<Break>,
    #[serde(rename = "final")]
    pub(crate) last: Final,
    pub(crate) input: PlanInput,
}

/// A level of control break.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Break {
    #[serde(deserialize_with = "one_or_many")]
    pub on: Vec<String>,
    #[serde(deserialize_with = "one_or_many")]
    pub before: Vec<String>,
    #[serde(deserialize_with = "one_or_many")]
    pub after: Vec<String>,
    pub new_page: bool,
    /// Writes `before` again on each page that the group runs on to.
    pub repeat: bool,
    #[serde(deserialize_with = "in_upper_case")]
    pub totals: BTreeMap<String, Formula>,
}

/// What follows the last row.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Final {
    #[serde(deserialize_with = "one_or_many")]
    pub write: Vec<String>,
    #[serde(deserialize_with = "in_upper_case")]
    pub totals: BTreeMap<String, Formula>,
}

/// [`TableOptions`](greenbar_rows::TableOptions), with the database files by name.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct PlanInput {
    pub layout: Option<String>,
    pub view: Option<String>,
    pub decimal_mark: Option<DecimalMark>,
    pub date_order: Option<DateOrder>,
    pub delimiter: Option<Delimiter>,
    pub string_delimiter: Option<StringDelimiter>,
    pub string_escape: Option<StringEscape>,
    pub null_value: Option<String>,
    pub sheet: Option<String>,
    pub header_row: Option<u64>,
    pub no_header: bool,
    #[serde(deserialize_with = "one_or_many")]
    pub columns: Vec<String>,
    pub keep_blanks: bool,
}

/// An expression.
#[derive(Clone, Debug, Deserialize)]
#[serde(try_from = "String")]
pub(crate) struct Formula(pub Syntax);

impl TryFrom<String> for Formula {
    type Error = String;

    fn try_from(text: String) -> Result<Formula, String> {
        Syntax::parse(&text).map(Formula)
    }
}

/// A column's name or an expression. Only the data can say which: `Net - tax` could be either.
#[derive(Clone, Debug, Deserialize)]
#[serde(try_from = "toml::Value")]
pub(crate) struct FieldSource(pub String);

impl TryFrom<toml::Value> for FieldSource {
    type Error = &'static str;

    fn try_from(value: toml::Value) -> Result<FieldSource, Self::Error> {
        match value {
            toml::Value::String(text) => Ok(FieldSource(text)),
            toml::Value::Datetime(moment) => Ok(FieldSource(format!("'{moment}'"))),
            toml::Value::Integer(_) | toml::Value::Float(_) | toml::Value::Boolean(_) => {
                Ok(FieldSource(value.to_string()))
            }
            _ => Err("a field takes a column's name or an expression, in quotes"),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(try_from = "String")]
pub(crate) struct Indicator(pub u8);

impl TryFrom<String> for Indicator {
    type Error = String;

    fn try_from(text: String) -> Result<Indicator, String> {
        indicator(&text).map(Indicator).ok_or_else(|| format!("an indicator is a number from 1 to 99, not {text:?}"))
    }
}

fn one_or_many<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<String>, D::Error> {
    #[derive(Deserialize)]
    #[serde(untagged, expecting = "expected a name in quotes, or a list of them")]
    enum Names {
        One(String),
        Many(Vec<String>),
    }
    Ok(match Names::deserialize(deserializer)? {
        Names::One(name) => vec![name],
        Names::Many(names) => names,
    })
}

/// Definitions by their names in upper case.
fn in_upper_case<'de, D, T>(deserializer: D) -> Result<BTreeMap<String, T>, D::Error>
where
    D: Deserializer<'de>,
    T: Deserialize<'de>,
{
    let mut definitions = BTreeMap::new();
    for (name, definition) in BTreeMap::<String, T>::deserialize(deserializer)? {
        if definitions.insert(name.trim().to_uppercase(), definition).is_some() {
            return Err(serde::de::Error::custom(format!("{name} is defined twice")));
        }
    }
    Ok(definitions)
}

impl ReportPlan {
    /// Reads a plan's TOML, in any encoding. Its names are checked when it is run, against the printer file and the
    /// data.
    ///
    /// # Errors
    /// It is not TOML, has a key or an expression that is wrong, or passes a limit.
    pub fn parse(bytes: &[u8]) -> Result<ReportPlan, Error> {
        if bytes.len() > limits::PLAN_BYTES {
            return Err(Error::limit(format!("the plan is longer than the limit of {} bytes", limits::PLAN_BYTES)));
        }
        let plan: ReportPlan =
            read_toml(bytes).map_err(|cause| Error::refused(Code::InvalidDefinition, format!("the plan: {cause}")))?;
        plan.check()
            .map_err(|fault| Error::refused(Code::InvalidDefinition, format!("the plan {fault}")))
            .map(|()| plan)
    }

    fn check(&self) -> Result<(), String> {
        if let Some(index) = self.breaks.iter().position(|level| level.on.is_empty()) {
            return Err(format!(
                "has no `on` in its [[break]] number {}: name the columns whose change ends a group",
                index + 1
            ));
        }
        if self.breaks.len() > limits::BREAK_LEVELS {
            return Err(format!("has more than the limit of {} breaks", limits::BREAK_LEVELS));
        }
        let keys = self.breaks.iter().map(|level| &level.on).chain([&self.sort]);
        if self.lists().chain(keys).any(|list| list.len() > limits::LISTED_NAMES) {
            return Err(format!("has a list of more than the limit of {} names", limits::LISTED_NAMES));
        }
        if self.formats().next().is_none() {
            return Err("writes nothing: name a record format as `detail`, or in [[break]] or [final]".to_owned());
        }
        Ok(())
    }

    /// The totals of each level: the whole report's, and then those of the breaks from the outermost.
    pub(crate) fn levels(&self) -> impl Iterator<Item = &BTreeMap<String, Formula>> {
        [&self.last.totals].into_iter().chain(self.breaks.iter().map(|level| &level.totals))
    }

    /// Every record format that it writes.
    pub(crate) fn formats(&self) -> impl Iterator<Item = &String> {
        self.lists().flatten()
    }

    fn lists(&self) -> impl Iterator<Item = &Vec<String>> {
        let of_breaks = self.breaks.iter().flat_map(|level| [&level.before, &level.after]);
        [&self.heading, &self.detail, &self.footing, &self.last.write].into_iter().chain(of_breaks)
    }

    /// The loose form of every name that may be a column's.
    pub(crate) fn names(&self) -> HashSet<String> {
        let mut names = HashSet::new();
        let mut add = |name: &str| _ = names.insert(loose_name(name));
        let sources = self.fields.values().map(|source| &source.0);
        for text in sources.chain(&self.sort).chain(self.breaks.iter().flat_map(|level| &level.on)) {
            add(text);
            Syntax::parse(text).iter().for_each(|syntax| syntax.names(&mut add));
        }
        let formulas = self.levels().flat_map(BTreeMap::values).chain(self.indicators.values()).chain(&self.filter);
        formulas.for_each(|formula| formula.0.names(&mut add));
        names
    }
}
