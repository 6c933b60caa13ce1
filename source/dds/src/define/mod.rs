//! What a named field holds: columns 29 to 37 and the defining keywords, laid over the field that it refers to.

mod editing;
mod reference;
mod size;

pub(crate) use editing::Edit;
pub(crate) use reference::{Known, Referrer, find_name, inherit};
pub(crate) use size::Dialect;

use crate::keywords::{self, Arguments, Parsed};
use crate::limits::MAX_HEADING;
use crate::model::Definition;
use crate::report::{Failed, Report};
use crate::statement::{Entry, Use};

/// All that one field can take from another.
#[derive(Debug, Clone)]
pub(crate) struct Template {
    pub definition: Definition,
    pub varying: bool,
    pub alias: Option<String>,
    pub text: Option<String>,
    pub headings: Vec<String>,
    pub edit: Option<Edit>,
}

pub(crate) fn define(
    entry: &Entry,
    base: Option<&Template>,
    dialect: Dialect,
    report: &mut Report,
) -> Result<Template, Failed> {
    let definition = size::definition(entry, base.map(|base| base.definition), dialect, report);
    let alias = optional(entry.keyword("ALIAS"), report, alias);
    let text = text(&entry.keywords, report);
    let headings = optional(entry.keyword("COLHDG"), report, headings);
    let edit = Edit::of(entry, report);
    let keeps_editing = !entry.has_size() && entry.keyword("DLTEDT").is_none();
    Ok(Template {
        definition: definition?,
        varying: entry.keyword("VARLEN").is_some()
            || base.is_some_and(|base| base.varying && !(dialect == Dialect::Logical && entry.length.is_some())),
        alias: alias?.or_else(|| base?.alias.clone()),
        text: text?.or_else(|| base?.text.clone()),
        headings: headings?.or_else(|| Some(base?.headings.clone())).unwrap_or_default(),
        edit: edit?.or_else(|| base.filter(|_| keeps_editing)?.edit.clone()),
    })
}

/// Reads a keyword that may be absent.
pub(crate) fn optional<T>(
    keyword: Option<&Use>,
    report: &mut Report,
    parse: impl FnOnce(&mut Arguments<'_>) -> Parsed<T>,
) -> Result<Option<T>, Failed> {
    keyword.map(|keyword| keywords::read(keyword, None, report, parse)).transpose()
}

/// The TEXT among these keywords.
pub(crate) fn text(keywords: &[Use], report: &mut Report) -> Result<Option<String>, Failed> {
    optional(keywords.iter().find(|keyword| keyword.name == "TEXT"), report, description)
}

/// The literal of TEXT or INDTXT, of which IBM i keeps 50 characters.
pub(crate) fn description(arguments: &mut Arguments<'_>) -> Parsed<String> {
    Ok(arguments.literal("text")?.chars().take(50).collect::<String>().trim_end().to_owned())
}

fn alias(arguments: &mut Arguments<'_>) -> Parsed<String> {
    let suits = |name: &&str| {
        name.chars().count() <= 30 && !name.starts_with(|first: char| first.is_ascii_digit() || "*&".contains(first))
    };
    arguments.convert("name", "a name of up to 30 characters", |term| term.word().filter(suits).map(str::to_owned))
}

fn headings(arguments: &mut Arguments<'_>) -> Parsed<Vec<String>> {
    let mut lines = Vec::new();
    while lines.is_empty() || (!arguments.is_empty() && lines.len() < 3) {
        arguments.limit("heading", MAX_HEADING)?;
        lines.push(arguments.literal("heading")?.to_owned());
    }
    Ok(lines)
}
