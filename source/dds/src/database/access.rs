//! A database file's access path: its keys, and its select and omit rules.

use std::collections::HashMap;

use super::logical::BasedOnFiles;
use crate::define::find_name;
use crate::keywords::{KeywordName, KeywordUse, ParameterReader, Parsed};
use crate::model::{
    Comparison, DatabaseField, DatabaseFormat, FieldOrigin, FieldTest, KeyField, Operand, Relation, SelectOmitRule,
};
use crate::objects::ReferencedObjects;
use crate::reporter::{Failed, Reporter};
use crate::statement::SourceEntry;
use crate::statement::columns::NAME_TYPE;
use crate::syntax::TermValue;

/// A record format's fields, by name.
struct FieldIndexes<'a> {
    format: &'a str,
    own: HashMap<&'a str, usize>,
    /// By the physical field that each comes from.
    physical: HashMap<&'a str, usize>,
}

impl<'a> FieldIndexes<'a> {
    fn new(format: &'a str, fields: &'a [DatabaseField]) -> Self {
        let mut names = Self { format, own: HashMap::new(), physical: HashMap::new() };
        for (index, field) in fields.iter().enumerate() {
            names.own.insert(&field.name, index);
            if let FieldOrigin::Field(physical) = &field.origin {
                names.physical.entry(physical).or_insert(index);
            }
        }
        names
    }

    /// The field of this name, or the one that renames it.
    fn key_field(&self, name: &str) -> Option<usize> {
        find_name(name, |name| self.own.get(name)).or_else(|| self.physical.get(name)).copied()
    }
}

/// Reads the entries that follow a record format's fields.
pub(super) fn read(
    entries: &[SourceEntry],
    format: &mut DatabaseFormat,
    bases: Option<&BasedOnFiles>,
    reporter: &mut Reporter,
) {
    let names = FieldIndexes::new(&format.name, &format.fields);
    let mut rules: Vec<SelectOmitRule> = Vec::new();
    for entry in entries.iter().filter(|entry| entry.failed.is_none()) {
        match (entry.name_type, rules.last_mut()) {
            (Some('K'), _) => format.keys.extend(key(entry, &names, reporter)),
            (Some(kind @ ('S' | 'O')), _) => {
                let first = entry
                    .keyword(KeywordName::ALL)
                    .is_none()
                    .then(|| test(entry, &names, bases, reporter).ok())
                    .flatten();
                rules.push(SelectOmitRule { select: kind == 'S', tests: first.into_iter().collect() });
            }
            (None, Some(rule)) => rule.tests.extend(test(entry, &names, bases, reporter)),
            _ => {
                reporter.error(
                    entry.span(NAME_TYPE),
                    "this line is neither a key nor a select or omit rule",
                    "fields come before the keys, which have K in column 17",
                );
            }
        }
    }
    format.rules = rules.into();
}

fn key(entry: &SourceEntry, names: &FieldIndexes<'_>, reporter: &mut Reporter) -> Option<KeyField> {
    let name = entry.field_name()?;
    let Some(field) = names.key_field(name) else {
        let message = format!("key field {name} is not in record format {}", names.format);
        reporter.error(entry.own_span(), message, "add it to the fields");
        return None;
    };
    Some(KeyField {
        field,
        descending: entry.keyword(KeywordName::DESCEND).is_some(),
        absolute: entry.keyword(KeywordName::ABSVAL).is_some(),
    })
}

/// REFACCPTH: takes another file's keys and rules.
pub(super) fn share(
    keyword: &KeywordUse,
    format: &mut DatabaseFormat,
    objects: &mut ReferencedObjects<'_>,
    reporter: &mut Reporter,
) {
    let Ok(file) = keyword.read(None, reporter, |parameters| parameters.object("file")) else { return };
    let Ok(partial) = objects.database(&file, keyword.span(), reporter) else { return };
    let Some(shared) = partial.formats.first().filter(|shared| !shared.keys.is_empty()) else {
        reporter.error(keyword.span(), format!("{file} has no keys to share"), "check that it compiles by itself");
        return;
    };
    format.rules.clone_from(&shared.rules);
    let names = FieldIndexes::new(&format.name, &format.fields);
    for key in &shared.keys {
        let name = &shared.fields[key.field].name;
        match names.key_field(name) {
            Some(field) => format.keys.push(KeyField { field, ..key.clone() }),
            None => {
                reporter.error(
                    keyword.span(),
                    format!("key field {name} of {file} is not in record format {}", format.name),
                    "add it to the fields",
                );
            }
        }
    }
}

fn test(
    entry: &SourceEntry,
    names: &FieldIndexes<'_>,
    bases: Option<&BasedOnFiles>,
    reporter: &mut Reporter,
) -> Result<FieldTest, Failed> {
    let is_field = |name: &str| names.own.contains_key(name) || bases.is_some_and(|bases| bases.has_field(name));
    let Some(field) = entry.field_name().filter(|name| is_field(name)) else {
        let message = format!("this rule names no field of record format {}", names.format);
        return Err(reporter.error(entry.own_span(), message, "name the field from column 19, or write ALL"));
    };
    let Some((keyword, parser)) = TESTS.into_iter().find_map(|(name, parser)| Some((entry.keyword(name)?, parser)))
    else {
        return Err(reporter.error(
            entry.own_span(),
            format!("the rule for {field} has no test"),
            "add COMP, RANGE or VALUES",
        ));
    };
    let comparison = keyword.read(None, reporter, |parameters| parser(parameters, &is_field))?;
    Ok(FieldTest { field: field.to_owned(), comparison })
}

/// Reads the parameters of a test. The function that it is given tells whether a word names a field.
type TestParser = fn(&mut ParameterReader<'_>, &dyn Fn(&str) -> bool) -> Parsed<Comparison>;

/// The keywords that give a rule its test.
const TESTS: [(KeywordName, TestParser); 4] = [
    (KeywordName::COMP, compare),
    (KeywordName::CMP, compare),
    (KeywordName::RANGE, range),
    (KeywordName::VALUES, values),
];

fn compare(parameters: &mut ParameterReader<'_>, is_field: &dyn Fn(&str) -> bool) -> Parsed<Comparison> {
    use Relation::{AtLeast, AtMost, Equal, Greater, Less, NotEqual};
    const RELATIONS: &[(&str, Relation)] = &[
        ("EQ", Equal),
        ("NE", NotEqual),
        ("LT", Less),
        ("LE", AtMost),
        ("NG", AtMost),
        ("GT", Greater),
        ("GE", AtLeast),
        ("NL", AtLeast),
    ];
    Ok(Comparison::Compare(parameters.choice("operator", RELATIONS)?, operand(parameters, is_field)?))
}

fn range(parameters: &mut ParameterReader<'_>, is_field: &dyn Fn(&str) -> bool) -> Parsed<Comparison> {
    Ok(Comparison::Range(operand(parameters, is_field)?, operand(parameters, is_field)?))
}

fn values(parameters: &mut ParameterReader<'_>, is_field: &dyn Fn(&str) -> bool) -> Parsed<Comparison> {
    let mut values = vec![operand(parameters, is_field)?];
    while !parameters.is_empty() {
        values.push(operand(parameters, is_field)?);
    }
    Ok(Comparison::Values(values))
}

fn operand(parameters: &mut ParameterReader<'_>, is_field: &dyn Fn(&str) -> bool) -> Parsed<Operand> {
    parameters.convert("value", "a literal, a number, a field or *NULL", |term| match &term.value {
        TermValue::Text(text) | TermValue::Graphic(text) => Some(Operand::Text(text.clone())),
        TermValue::Bytes(bytes) => Some(Operand::Bytes(bytes.clone())),
        TermValue::Word(word) if word == "*NULL" => Some(Operand::Null),
        TermValue::Word(word) => {
            number(word).map(Operand::Number).or_else(|| is_field(word).then(|| Operand::Field(word.clone())))
        }
        TermValue::List(_) => None,
    })
}

/// A number with a point or a comma, as in `-12.5`.
fn number(word: &str) -> Option<String> {
    let number = word.strip_prefix('+').unwrap_or(word).replacen(',', ".", 1);
    let digits = number.strip_prefix('-').unwrap_or(&number).replacen('.', "", 1);
    (!digits.is_empty() && digits.bytes().all(|digit| digit.is_ascii_digit())).then_some(number)
}
