//! One record format: its fields, its keywords and its record buffer.

use std::cell::Cell;
use std::collections::HashSet;

use super::{FormatTraits, PrinterCompiler, conflicts, distinct, overlap, placement, take_ccsid};
use crate::define;
use crate::keywords::{FieldScope, KeywordName, ScopeField};
use crate::limits::MAX_RECORD;
use crate::model::{Field, FieldLocation, RecordFormat, RecordStyle};
use crate::reporter::Reporter;
use crate::statement::SourceEntry;
use crate::statement::columns::NAME;
use crate::values::DataType;

impl PrinterCompiler<'_, '_> {
    pub(super) fn record(&mut self, record: &SourceEntry, entries: &[SourceEntry]) -> RecordFormat {
        let name = record.name.clone().unwrap_or_default();
        check_record_line(record, self.reporter);
        // All fields are defined before any keyword is compiled, since &NAME may name a later field.
        let mut fields: Vec<Option<Field>> = entries.iter().map(|entry| self.field(&name, entry).ok()).collect();
        let scope = scope(&name, entries, &fields, self.reporter);
        check_aliases(entries, &mut fields, &scope, self.reporter);
        let is_double_byte = fields
            .iter()
            .flatten()
            .any(|field| matches!(field.definition.data_type, DataType::Open | DataType::Graphic))
            || entries
                .iter()
                .any(|entry| entry.keyword(KeywordName::IGCANKCNV).or(entry.keyword(KeywordName::IGCALTTYP)).is_some());
        let traits = FormatTraits { is_double_byte, has_own_density: record.keyword(KeywordName::LPI).is_some() };

        let mut keywords = self.keywords(&record.keywords, Some(&scope), traits);
        let ccsid = take_ccsid(&mut keywords).or_else(|| self.ccsid.clone());
        for (entry, field) in entries.iter().zip(&mut fields) {
            let own = self.keywords(&entry.keywords, Some(&scope), traits);
            if let Some(field) = field {
                field.keywords = own;
                self.finish_field(entry, field, &keywords, ccsid.as_ref());
            }
        }
        conflicts::in_record(record, entries, self.reporter);
        // After an error, an unused field or an overlap may be only its consequence, so neither is reported.
        let is_whole = record.failed.is_none() && fields.iter().all(Option::is_some);
        for entry in entries.iter().filter(|entry| is_whole && entry.usage == Some('P')) {
            if entry.field_name().and_then(|name| scope.get(name)).is_some_and(|field| !field.is_used.get()) {
                let message = format!("no keyword uses the program-to-system {}", entry.title());
                self.reporter.warning(entry.own_span(), message, "name it with & in a keyword, or remove it");
            }
        }

        let mut format = RecordFormat {
            name,
            text: define::text(&record.keywords, self.reporter).unwrap_or_default(),
            source_line: record.source_line,
            style: placement::place(record, entries, &mut fields, &self.file.attributes, self.reporter),
            keywords,
            fields: fields.into_iter().flatten().collect(),
            print_order: Vec::new(),
            indicators: self.indicators_of(record, entries),
            length: 0,
        };
        set_print_order(&mut format);
        if is_whole {
            overlap::check(&format, record, entries, self.reporter);
        }
        lay_out_buffer(&mut format, self.file.indicator_area);
        if format.length > MAX_RECORD || entries.len() > MAX_RECORD {
            let message = format!("record format {} is past the limit of {MAX_RECORD} bytes or fields", format.name);
            self.reporter.error(record.own_span(), message, "split it in two");
        }
        format
    }

    fn indicators_of(&self, record: &SourceEntry, entries: &[SourceEntry]) -> Vec<u8> {
        let of_entries = std::iter::once(record).chain(entries).flat_map(|entry| {
            let of_keywords = entry.keywords.iter().flat_map(|keyword| &keyword.conditioning.indicators);
            entry.conditioning.indicators.iter().chain(of_keywords)
        });
        distinct(self.indicators.iter().chain(of_entries))
    }
}

fn check_record_line(record: &SourceEntry, reporter: &mut Reporter) {
    if let Some(span) = record.conditioning.span {
        reporter.error(
            span,
            "a record format cannot have indicators",
            "put them on its fields, or on a keyword's own line",
        );
    }
    if record.failed.is_none() && record.field_name().is_none() {
        reporter.error(record.span(NAME), "the record format has no name", "start one in column 19");
    }
    if record.is_reference || record.has_size() || record.usage.is_some() || record.has_location() {
        reporter.error(
            record.span(29..=44),
            "columns 29-44 must be blank for a record format",
            "keywords start in column 45",
        );
    }
}

/// The named fields, no two of which may have one name.
fn scope(format: &str, entries: &[SourceEntry], fields: &[Option<Field>], reporter: &mut Reporter) -> FieldScope {
    let mut scope = FieldScope::new();
    for (index, (entry, field)) in entries.iter().zip(fields).enumerate() {
        let Some(name) = entry.field_name() else { continue };
        let definition = field.as_ref().map(|field| field.definition);
        let field =
            ScopeField { index, definition, is_program_to_system: entry.usage == Some('P'), is_used: Cell::new(false) };
        if scope.insert(name.to_owned(), field).is_some() {
            let hint = "rename one of them; REFFLD can give it the same definition";
            reporter.error(entry.own_span(), format!("record format {format} already has a field {name}"), hint);
        }
    }
    scope
}

/// Refuses an ALIAS that already names another field. One that was only inherited is dropped silently, since two
/// fields often refer to the same one.
fn check_aliases(entries: &[SourceEntry], fields: &mut [Option<Field>], scope: &FieldScope, reporter: &mut Reporter) {
    let mut taken = HashSet::new();
    let mut named: Vec<(&SourceEntry, &mut Field)> =
        entries.iter().zip(fields).filter_map(|(entry, field)| Some((entry, field.as_mut()?))).collect();
    // Fields with an ALIAS of their own claim it first.
    named.sort_by_key(|(entry, _)| entry.keyword(KeywordName::ALIAS).is_none());
    for (entry, field) in named {
        let Some(alias) = field.alias.clone().filter(|alias| Some(alias) != field.name.as_ref()) else { continue };
        if scope.contains_key(&alias) || !taken.insert(alias.clone()) {
            field.alias = None;
            if let Some(keyword) = entry.keyword(KeywordName::ALIAS) {
                reporter.error(
                    keyword.span(),
                    format!("{alias} already names another field of this record format"),
                    "choose another ALIAS",
                );
            }
        }
    }
}

fn set_print_order(format: &mut RecordFormat) {
    let fields = &format.fields;
    format.print_order = (0..fields.len()).filter(|&index| fields[index].location != FieldLocation::Hidden).collect();
    if format.style == RecordStyle::LineNumbers {
        format.print_order.sort_by_key(|&index| match fields[index].location {
            FieldLocation::Grid { line, position, .. } => (line, position),
            FieldLocation::Hidden | FieldLocation::Absolute => (None, 0),
        });
    }
}

fn lay_out_buffer(format: &mut RecordFormat, indicator_area: bool) {
    format.length = if indicator_area { 0 } else { format.indicators.len() };
    for field in format.fields.iter_mut().filter(|field| field.name.is_some()) {
        field.offset = format.length;
        format.length += field.definition.bytes();
    }
}
