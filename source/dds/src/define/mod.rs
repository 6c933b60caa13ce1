//! What a named field holds: columns 29 to 37 and the defining keywords, laid over the field that it refers to.

mod editing;
mod reference;
mod size;

pub(crate) use editing::EditKeyword;
pub(crate) use reference::{ReferableFields, ReferenceResolver, find_name, report_unusable};
pub(crate) use size::FileKind;

use crate::keywords::{KeywordName, KeywordUse, ParameterReader, Parsed};
use crate::limits::MAX_HEADING;
use crate::reporter::{Failed, Reporter};
use crate::statement::SourceEntry;
use crate::values::FieldDefinition;

/// All that describes a named field, which is also all that another field can take from it.
#[derive(Debug, Clone)]
pub(crate) struct FieldDescription {
    pub definition: FieldDefinition,
    pub varying: bool,
    pub alias: Option<String>,
    pub text: Option<String>,
    pub headings: Vec<String>,
    pub edit: Option<EditKeyword>,
}

/// Describes an entry's field. What the entry does not give is taken from `base`, the field that it refers to.
pub(crate) fn define(
    entry: &SourceEntry,
    base: Option<&FieldDescription>,
    file_kind: FileKind,
    reporter: &mut Reporter,
) -> Result<FieldDescription, Failed> {
    // Every part is read before any error is returned, so that all of a field's errors are reported.
    let definition = size::definition(entry, base.map(|base| base.definition), file_kind, reporter);
    let alias = optional(entry.keyword(KeywordName::ALIAS), reporter, alias);
    let text = text(&entry.keywords, reporter);
    let headings = optional(entry.keyword(KeywordName::COLHDG), reporter, headings);
    let edit = EditKeyword::of(entry, reporter);
    // Editing is inherited only by a field that keeps the type and size that it was made for.
    let keeps_editing = !entry.has_size() && entry.keyword(KeywordName::DLTEDT).is_none();
    Ok(FieldDescription {
        definition: definition?,
        varying: entry.keyword(KeywordName::VARLEN).is_some()
            || base.is_some_and(|base| base.varying && !(file_kind == FileKind::Logical && entry.length.is_some())),
        alias: alias?.or_else(|| base?.alias.clone()),
        text: text?.or_else(|| base?.text.clone()),
        headings: headings?.or_else(|| Some(base?.headings.clone())).unwrap_or_default(),
        edit: edit?.or_else(|| base.filter(|_| keeps_editing)?.edit.clone()),
    })
}

/// Reads a keyword that may be absent.
pub(crate) fn optional<T>(
    keyword: Option<&KeywordUse>,
    reporter: &mut Reporter,
    parse: impl FnOnce(&mut ParameterReader<'_>) -> Parsed<T>,
) -> Result<Option<T>, Failed> {
    keyword.map(|keyword| keyword.read(None, reporter, parse)).transpose()
}

/// The TEXT among these keywords.
pub(crate) fn text(keywords: &[KeywordUse], reporter: &mut Reporter) -> Result<Option<String>, Failed> {
    optional(keywords.iter().find(|keyword| keyword.name == KeywordName::TEXT), reporter, descriptive_text)
}

/// The literal of TEXT or INDTXT, of which IBM i keeps 50 characters.
pub(crate) fn descriptive_text(parameters: &mut ParameterReader<'_>) -> Parsed<String> {
    Ok(parameters.literal("text")?.chars().take(50).collect::<String>().trim_end().to_owned())
}

fn alias(parameters: &mut ParameterReader<'_>) -> Parsed<String> {
    let is_valid = |name: &&str| {
        name.chars().count() <= 30 && !name.starts_with(|first: char| first.is_ascii_digit() || "*&".contains(first))
    };
    parameters.convert("name", "a name of up to 30 characters", |term| term.word().filter(is_valid).map(str::to_owned))
}

fn headings(parameters: &mut ParameterReader<'_>) -> Parsed<Vec<String>> {
    let mut lines = Vec::new();
    while lines.is_empty() || (!parameters.is_empty() && lines.len() < 3) {
        parameters.limit("heading", MAX_HEADING)?;
        lines.push(parameters.literal("heading")?.to_owned());
    }
    Ok(lines)
}
