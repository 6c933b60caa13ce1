//! REF and REFFLD: finding the field that another refers to.

use std::cell::Cell;
use std::collections::HashMap;

use super::{FieldDescription, optional};
use crate::keywords::{KeywordName, KeywordUse, ParameterReader, Parsed};
use crate::library::ObjectName;
use crate::objects::ReferencedObjects;
use crate::phrases;
use crate::reporter::{Failed, Reporter, SourceSpan};
use crate::statement::SourceEntry;
use crate::statement::columns::REFERENCE;

/// How many times one file's fields are searched for a name like a missing one. Each search reads them all.
const MOST_SEARCHES: usize = 20;

/// The number of a record format that has a field, and the field's definition there.
type DescriptionInFormat = (usize, Result<FieldDescription, Failed>);

/// The fields of one file that can be referred to.
#[derive(Debug, Default)]
pub(crate) struct ReferableFields {
    /// The record formats, numbered in order.
    formats: HashMap<String, usize>,
    /// Each name's record formats, in order.
    fields: HashMap<String, Vec<DescriptionInFormat>>,
    searches: Cell<usize>,
    /// What kept a whole record format from being read, and may be why a field is missing.
    pub format_failure: Option<Failed>,
}

impl ReferableFields {
    pub fn add(&mut self, format: &str, name: &str, description: Result<FieldDescription, Failed>) {
        let next = self.formats.len();
        let format = *self.formats.entry(format.to_owned()).or_insert(next);
        let descriptions = self.fields.entry(name.to_owned()).or_insert_with(|| Vec::with_capacity(1));
        // If a record format has a name twice, the first is the one that is referred to.
        if descriptions.last().is_none_or(|(earlier, _)| *earlier < format) {
            descriptions.push((format, description));
        }
    }

    pub fn find(&self, format: Option<&str>, name: &str) -> Option<&Result<FieldDescription, Failed>> {
        let descriptions = find_name(name, |name| self.fields.get(name))?;
        let place_in =
            |format: &str| descriptions.binary_search_by_key(self.formats.get(format)?, |found| found.0).ok();
        Some(&descriptions[format.map_or(Some(0), |format| find_name(format, place_in))?].1)
    }

    /// A field of another file, or the reason that it cannot be had.
    pub fn require(
        &self,
        file: &ObjectName,
        format: Option<&str>,
        name: &str,
        span: SourceSpan,
        reporter: &mut Reporter,
    ) -> Result<FieldDescription, Failed> {
        match (self.find(format, name), &self.format_failure) {
            (Some(Ok(description)), _) => Ok(description.clone()),
            (Some(Err(cause)), _) | (None, Some(cause)) => {
                Err(report_unusable(cause, &format!("field {name} of {file}"), span, reporter))
            }
            (None, None) => {
                let place = format.map_or_else(
                    || format!("the referenced file {file}"),
                    |format| format!("record format {format} of {file}"),
                );
                let hint = self
                    .suggest(name)
                    .unwrap_or_else(|| "name the field or its file with REFFLD; an ALIAS will not do".to_owned());
                Err(reporter.error(span, format!("{place} has no field {name}"), hint))
            }
        }
    }

    fn suggest(&self, name: &str) -> Option<String> {
        if self.searches.replace(self.searches.get() + 1) >= MOST_SEARCHES {
            return None;
        }
        let others = self.fields.keys().map(String::as_str).filter(|other| *other != name);
        phrases::nearest_name(name, others).map(|nearest| format!("did you mean {nearest}?"))
    }
}

/// Reports that something in another file cannot be used, with the first cause.
pub(crate) fn report_unusable(cause: &Failed, what: &str, span: SourceSpan, reporter: &mut Reporter) -> Failed {
    let Failed(root) = cause;
    let place = if root.line == 0 { root.file.clone() } else { format!("{}, line {}", root.file, root.line) };
    let message = format!("{what} cannot be used: {} ({place})", root.message);
    reporter.error_once(&root.message, span, message, root.hint.clone().unwrap_or_default());
    cause.clone()
}

/// Seeks a name as it is, and then as it would read had its member been exported from another code page.
pub(crate) fn find_name<T>(name: &str, seek: impl Fn(&str) -> Option<T>) -> Option<T> {
    /// How the bytes of `$`, `#` and `@` read in the US, the UK, Italy, France, Germany, Denmark, Sweden, Spain and Japan.
    const NATIONAL: [[char; 3]; 9] = [
        ['$', '#', '@'],
        ['£', '#', '@'],
        ['$', '£', '§'],
        ['$', '£', 'à'],
        ['$', '#', '§'],
        ['Å', 'Æ', 'Ø'],
        ['Å', 'Ä', 'Ö'],
        ['$', 'Ñ', '@'],
        ['¥', '#', '@'],
    ];
    seek(name).or_else(|| {
        if name.chars().all(|character| character.is_ascii_alphanumeric() || character == '_') {
            return None;
        }
        let pairs = NATIONAL.iter().flat_map(|national| [(national, &NATIONAL[0]), (&NATIONAL[0], national)]);
        let respell = |(from, to): (&[char; 3], &[char; 3])| -> String {
            name.chars()
                .map(|character| from.iter().position(|&known| known == character).map_or(character, |index| to[index]))
                .collect()
        };
        pairs.map(respell).filter(|other| other != name).find_map(|other| seek(&other))
    })
}

/// Resolves the references of one source.
pub(crate) struct ReferenceResolver {
    /// REF: a file, and perhaps one of its record formats.
    default: Result<Option<(ObjectName, Option<String>)>, Failed>,
    /// The fields of this source so far.
    pub referable: ReferableFields,
}

/// The file in which REFFLD seeks its field.
enum ReferenceTarget {
    Default,
    Source,
    File(ObjectName),
}

impl ReferenceResolver {
    pub fn new(file_keywords: &[KeywordUse], reporter: &mut Reporter) -> Self {
        let default =
            optional(file_keywords.iter().find(|keyword| keyword.name == KeywordName::REF), reporter, |parameters| {
                let file = parameters.object("file")?;
                Ok((
                    file,
                    (!parameters.is_empty())
                        .then(|| parameters.word("record format").map(str::to_owned))
                        .transpose()?,
                ))
            });
        Self { default, referable: ReferableFields::default() }
    }

    /// The field that an entry refers to, if it does.
    pub fn base(
        &self,
        entry: &SourceEntry,
        objects: &mut ReferencedObjects<'_>,
        reporter: &mut Reporter,
    ) -> Result<Option<FieldDescription>, Failed> {
        let keyword = entry.keyword(KeywordName::REFFLD);
        if let Some(keyword) = keyword.filter(|_| !entry.is_reference) {
            return Err(reporter.error(
                entry.span(REFERENCE),
                format!("{} needs R in column 29", keyword.name),
                "put R here",
            ));
        }
        let Some(own_name) = entry.field_name().filter(|_| entry.is_reference) else { return Ok(None) };
        let span = keyword.map_or(entry.own_span(), KeywordUse::span);
        let (format, name, place) = optional(keyword, reporter, referenced_field)?.unwrap_or((
            None,
            own_name.to_owned(),
            ReferenceTarget::Default,
        ));
        let (file, format) = match place {
            ReferenceTarget::Source => (None, format),
            ReferenceTarget::File(file) => (Some(file), format),
            ReferenceTarget::Default => {
                self.default.clone()?.map_or((None, format.clone()), |(file, usual)| (Some(file), format.or(usual)))
            }
        };
        // A database file may name itself, which means this source.
        if let Some(file) = file.filter(|file| !objects.is_current(file)) {
            return objects
                .database(&file, span, reporter)?
                .referable
                .require(&file, format.as_deref(), &name, span, reporter)
                .map(Some);
        }
        if let Some(found) = self.referable.find(format.as_deref(), &name) {
            return found.clone().map(Some);
        }
        let hint = self
            .referable
            .suggest(&name)
            .unwrap_or_else(|| "define it higher up, or name its file with REF or REFFLD".to_owned());
        let message = if name == own_name && format.is_none() {
            format!("the reference is circular: field {name} refers to itself, as no other file is named")
        } else {
            format!("field {name} is not defined earlier in this source")
        };
        Err(reporter.error(span, message, hint))
    }
}

fn referenced_field(parameters: &mut ParameterReader<'_>) -> Parsed<(Option<String>, String, ReferenceTarget)> {
    let field = parameters.object("field")?;
    let place = if parameters.flag("*SRC") {
        ReferenceTarget::Source
    } else if parameters.is_empty() {
        ReferenceTarget::Default
    } else {
        ReferenceTarget::File(parameters.object("file")?)
    };
    Ok((field.library, field.name, place))
}
