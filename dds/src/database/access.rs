//! A database file's access path: its keys, and its select and omit rules.

use super::logical::Bases;
use super::model::{Comparison, DatabaseFormat, Key, Operand, Origin, Relation, Rule, Test};
use crate::define::find_name;
use crate::keywords::{self, Arguments, Parsed};
use crate::objects::Objects;
use crate::report::{Failed, Report};
use crate::statement::columns::NAME_TYPE;
use crate::statement::{Entry, Use};
use crate::syntax::Value;

/// Reads the entries that follow a record format's fields.
pub(super) fn read(entries: &[Entry], format: &mut DatabaseFormat, bases: Option<&Bases>, report: &mut Report) {
    for entry in entries.iter().filter(|entry| entry.failed.is_none()) {
        match entry.name_type {
            Some('K') => key(entry, format, report),
            Some(kind @ ('S' | 'O')) => {
                let first = entry.keyword("ALL").is_none().then(|| test(entry, format, bases, report).ok()).flatten();
                format.rules.push(Rule { select: kind == 'S', tests: first.into_iter().collect() });
            }
            None if !format.rules.is_empty() => {
                let next = test(entry, format, bases, report);
                format.rules.last_mut().into_iter().zip(next).for_each(|(rule, next)| rule.tests.push(next));
            }
            _ => drop(report.error(
                entry.span(NAME_TYPE),
                "this line is neither a key nor a select or omit rule",
                "fields come before the keys, which have K in column 17",
            )),
        }
    }
}

/// The field of this name, or the one that renames it.
fn key_field(format: &DatabaseFormat, name: &str) -> Option<usize> {
    let own = find_name(name, |name| format.fields.iter().position(|field| field.name == name));
    own.or_else(|| {
        format.fields.iter().position(|field| matches!(&field.origin, Origin::Field(physical) if physical == name))
    })
}

fn key(entry: &Entry, format: &mut DatabaseFormat, report: &mut Report) {
    let Some(name) = entry.field_name() else { return };
    match key_field(format, name) {
        Some(field) => format.keys.push(Key {
            field,
            descending: entry.keyword("DESCEND").is_some(),
            absolute: entry.keyword("ABSVAL").is_some(),
        }),
        None => drop(report.error(
            entry.own_span(),
            format!("key field {name} is not in record format {}", format.name),
            "add it to the fields",
        )),
    }
}

/// REFACCPTH: takes another file's keys and rules.
pub(super) fn share(keyword: &Use, format: &mut DatabaseFormat, objects: &mut Objects<'_>, report: &mut Report) {
    let Ok(file) = keywords::read(keyword, None, report, |arguments| arguments.object("file")) else { return };
    let Ok(described) = objects.database(&file, keyword.span(), report) else { return };
    let Some(shared) = described.formats.first().filter(|shared| !shared.keys.is_empty()) else {
        report.error(keyword.span(), format!("{file} has no keys to share"), "check that it compiles by itself");
        return;
    };
    format.rules.clone_from(&shared.rules);
    for key in &shared.keys {
        let name = &shared.fields[key.field].name;
        match key_field(format, name) {
            Some(field) => format.keys.push(Key { field, ..key.clone() }),
            None => drop(report.error(
                keyword.span(),
                format!("key field {name} of {file} is not in record format {}", format.name),
                "add it to the fields",
            )),
        }
    }
}

fn test(entry: &Entry, format: &DatabaseFormat, bases: Option<&Bases>, report: &mut Report) -> Result<Test, Failed> {
    let is_field = |name: &str| {
        format.fields.iter().any(|field| field.name == name) || bases.is_some_and(|bases| bases.has_field(name))
    };
    let Some(field) = entry.field_name().filter(|name| is_field(name)) else {
        let message = format!("this rule names no field of record format {}", format.name);
        return Err(report.error(entry.own_span(), message, "name the field from column 19, or write ALL"));
    };
    let Some(keyword) = ["COMP", "CMP", "RANGE", "VALUES"].into_iter().find_map(|name| entry.keyword(name)) else {
        return Err(report.error(
            entry.own_span(),
            format!("the rule for {field} has no test"),
            "add COMP, RANGE or VALUES",
        ));
    };
    let comparison = keywords::read(keyword, None, report, |arguments| comparison(arguments, &is_field))?;
    Ok(Test { field: field.to_owned(), comparison })
}

fn comparison(arguments: &mut Arguments<'_>, is_field: &dyn Fn(&str) -> bool) -> Parsed<Comparison> {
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
    Ok(match arguments.name {
        "RANGE" => Comparison::Range(operand(arguments, is_field)?, operand(arguments, is_field)?),
        "VALUES" => {
            let mut values = vec![operand(arguments, is_field)?];
            while !arguments.is_empty() {
                values.push(operand(arguments, is_field)?);
            }
            Comparison::Values(values)
        }
        _ => Comparison::Compare(arguments.choice("operator", RELATIONS)?, operand(arguments, is_field)?),
    })
}

fn operand(arguments: &mut Arguments<'_>, is_field: &dyn Fn(&str) -> bool) -> Parsed<Operand> {
    arguments.convert("value", "a literal, a number, a field or *NULL", |term| match &term.value {
        Value::Text(text) | Value::Graphic(text) => Some(Operand::Text(text.clone())),
        Value::Bytes(bytes) => Some(Operand::Bytes(bytes.clone())),
        Value::Word(word) if word == "*NULL" => Some(Operand::Null),
        Value::Word(word) if is_field(word) => Some(Operand::Field(word.clone())),
        Value::Word(word) => number(word).map(Operand::Number),
        Value::List(_) => None,
    })
}

/// A number with a point or a comma, as in `-12.5`.
fn number(word: &str) -> Option<String> {
    let number = word.strip_prefix('+').unwrap_or(word).replacen(',', ".", 1);
    let digits = number.strip_prefix('-').unwrap_or(&number).replacen('.', "", 1);
    (!digits.is_empty() && digits.bytes().all(|digit| digit.is_ascii_digit())).then_some(number)
}
