//! Physical and logical files.
//!
//! A file that is only referred to may have errors: each field is defined or fails by itself.

mod access;
mod keywords;
mod logical;

use std::collections::HashMap;

use crate::define::{self, FieldDescription, FileKind, ReferableFields, ReferenceResolver};
use crate::keywords::{KeywordName, KeywordUse};
use crate::library::ObjectName;
use crate::limits::{MAX_DATABASE_FIELDS, MAX_DATABASE_FORMATS, MAX_RECORD};
use crate::model::{DatabaseField, DatabaseFormat, DatabaseKind, FieldOrigin};
use crate::objects::ReferencedObjects;
use crate::reporter::{Failed, Reporter, SourceSpan};
use crate::statement::columns::NAME_TYPE;
use crate::statement::{self, SourceEntry};
use crate::values::DataType;
use keywords::{ccsid, recognise};
use logical::BasedOnFiles;

/// A database file, as far as it could be compiled.
#[derive(Debug)]
pub(crate) struct PartialDatabaseFile {
    pub kind: DatabaseKind,
    /// Without the fields that failed.
    pub formats: Vec<DatabaseFormat>,
    pub referable: ReferableFields,
    /// The names of all fields of each format, those that failed too.
    names: Vec<Vec<String>>,
}

/// A field before it has its place in the record.
struct UnplacedField<'a> {
    name: String,
    /// Its own line, or the record format's if it came with the format.
    entry: &'a SourceEntry,
    description: Result<FieldDescription, Failed>,
    origin: FieldOrigin,
}

/// The fields of a record format so far.
#[derive(Default)]
struct EarlierFields<'a> {
    fields: Vec<UnplacedField<'a>>,
    indexes: HashMap<&'a str, usize>,
}

impl<'a> EarlierFields<'a> {
    fn named(&self, name: &str) -> Option<&UnplacedField<'a>> {
        self.indexes.get(name).map(|&index| &self.fields[index])
    }
}

pub(crate) fn compile_partially(objects: &mut ReferencedObjects<'_>, reporter: &mut Reporter) -> PartialDatabaseFile {
    let written = statement::parse(reporter);
    let mut partial = PartialDatabaseFile {
        kind: DatabaseKind::Physical,
        formats: Vec::new(),
        referable: ReferableFields::default(),
        names: Vec::new(),
    };
    if let Err(failed) = objects.count_fields(written.entry_count(), SourceSpan::FILE, reporter) {
        partial.referable.format_failure = Some(failed);
        return partial;
    }
    let parsed = written
        .recognise_keywords(|keywords, _| keywords.into_iter().map(|keyword| recognise(keyword, reporter)).collect());
    let ccsid = define::optional(parsed.keyword(KeywordName::CCSID), reporter, ccsid).unwrap_or_default();
    let mut file =
        DatabaseCompiler { resolver: ReferenceResolver::new(&parsed.keywords, reporter), ccsid, objects, reporter };
    for entries in parsed.entries.chunk_by(|_, next| !next.is_record()) {
        match entries {
            [record, ..] if partial.formats.len() == MAX_DATABASE_FORMATS => {
                let message = format!("the file is past the limit of {MAX_DATABASE_FORMATS} record formats");
                file.fail_format(record.own_span(), &message, "split it in two");
                break;
            }
            [record, rest @ ..] if record.is_record() => file.format(record, rest, &mut partial),
            _ => file.fail_format(
                entries[0].own_span(),
                "this comes before any record format",
                "add a line with R in column 17 above it",
            ),
        }
    }
    if parsed.entries.is_empty() {
        let hint = "check that it is the DDS of a physical or logical file";
        let earlier = file.reporter.first_error();
        file.resolver.referable.format_failure =
            earlier.or_else(|| Some(file.reporter.error(SourceSpan::FILE, "the source has no record format", hint)));
    }
    let shared = parsed.keyword(KeywordName::REFACCPTH);
    if let Some((keyword, format)) = shared.zip(partial.formats.first_mut()) {
        access::share(keyword, format, file.objects, file.reporter);
    }
    PartialDatabaseFile { referable: file.resolver.referable, ..partial }
}

struct DatabaseCompiler<'a, 'b> {
    objects: &'a mut ReferencedObjects<'b>,
    reporter: &'a mut Reporter,
    resolver: ReferenceResolver,
    /// The file-level CCSID.
    ccsid: Option<u16>,
}

impl DatabaseCompiler<'_, '_> {
    /// Reports an error that keeps a whole record format from being read.
    fn fail_format(&mut self, span: SourceSpan, message: &str, hint: &str) {
        self.reporter.error(span, message, hint);
        self.resolver.referable.format_failure =
            self.resolver.referable.format_failure.take().or(self.reporter.first_error());
    }

    fn format(&mut self, record: &SourceEntry, rest: &[SourceEntry], partial: &mut PartialDatabaseFile) {
        let Some(name) = record.name.clone() else {
            return self.fail_format(record.span(NAME_TYPE), "the record format has no name", "start one in column 19");
        };
        // The fields come first, and then the keys and rules.
        let (own, access) = rest.split_at(
            rest.iter().position(|entry| matches!(entry.name_type, Some('K' | 'S' | 'O'))).unwrap_or(rest.len()),
        );
        if own.len().max(access.len()) > MAX_DATABASE_FIELDS {
            let message = format!("record format {name} is past the limit of {MAX_DATABASE_FIELDS} fields");
            return self.fail_format(record.own_span(), &message, "split it in two");
        }
        let bases = BasedOnFiles::of(record, self.objects, self.reporter);
        match &bases {
            Some(bases) => partial.kind = bases.kind,
            None if partial.formats.is_empty() => {}
            None => {
                self.reporter.error(
                    record.own_span(),
                    "a physical file has only one record format",
                    "a logical file names its files with PFILE",
                );
            }
        }
        let own: Vec<&SourceEntry> = own.iter().filter(|entry| entry.name_type != Some('J')).collect();
        let fields = if own.is_empty() {
            self.shared_fields(&name, record, bases.as_ref())
        } else {
            self.own_fields(&name, &own, bases.as_ref())
        };
        partial.names.push(fields.iter().map(|field| field.name.clone()).collect());

        let mut format = DatabaseFormat {
            name,
            text: define::text(&record.keywords, self.reporter).unwrap_or_default(),
            based_on: bases.iter().flat_map(|bases| &bases.names).map(|file| file.name.clone()).collect(),
            fields: Vec::new(),
            length: 0,
            keys: Vec::new(),
            rules: Default::default(),
        };
        let is_whole =
            fields.iter().all(|field| field.description.is_ok()) && self.resolver.referable.format_failure.is_none();
        // Usage N keeps a join field out of the record.
        fields
            .into_iter()
            .filter(|field| field.entry.usage != Some('N'))
            .for_each(|field| self.place(field, &mut format));
        if format.length > MAX_RECORD {
            self.reporter.error(
                record.own_span(),
                format!("the record is past the limit of {MAX_RECORD} bytes"),
                "shorten or remove fields",
            );
        }
        // Keys and rules are read only if every field is there, or one that failed would be reported again.
        if is_whole {
            access::read(access, &mut format, bases.as_ref(), self.reporter);
        }
        partial.formats.push(format);
    }

    fn own_fields<'e>(
        &mut self,
        format: &str,
        entries: &[&'e SourceEntry],
        bases: Option<&BasedOnFiles>,
    ) -> Vec<UnplacedField<'e>> {
        let mut earlier = EarlierFields::default();
        for &entry in entries {
            let Some(name) = entry.field_name().filter(|_| entry.name_type.is_none()) else {
                self.fail_format(
                    entry.span(17..=28),
                    "this line defines no field",
                    "a name starts in column 19, and column 17 holds R, K, J, S, O or a blank",
                );
                continue;
            };
            if earlier.named(name).is_some() {
                self.reporter.error(
                    entry.own_span(),
                    format!("record format {format} already has a field {name}"),
                    "rename one of them",
                );
                continue;
            }
            let defined = entry.failed.clone().map_or_else(|| self.field(entry, name, &earlier, bases), Err);
            let origin =
                defined.as_ref().map_or_else(|_| FieldOrigin::Field(name.to_owned()), |defined| defined.1.clone());
            let description = defined.map(|defined| defined.0);
            self.resolver.referable.add(format, name, description.clone());
            earlier.indexes.insert(name, earlier.fields.len());
            earlier.fields.push(UnplacedField { name: name.to_owned(), entry, description, origin });
        }
        earlier.fields
    }

    fn field(
        &mut self,
        entry: &SourceEntry,
        name: &str,
        earlier: &EarlierFields<'_>,
        bases: Option<&BasedOnFiles>,
    ) -> Result<(FieldDescription, FieldOrigin), Failed> {
        let (base, origin, file_kind) = match bases {
            Some(bases) => bases
                .base(entry, name, earlier, self.reporter)
                .map(|(base, origin)| (Some(base), origin, FileKind::Logical))?,
            None => (
                self.resolver.base(entry, self.objects, self.reporter)?,
                FieldOrigin::Field(name.to_owned()),
                FileKind::Physical,
            ),
        };
        let mut description = define::define(entry, base.as_ref(), file_kind, self.reporter)?;
        let definition = &mut description.definition;
        // The file's CCSID applies to graphic fields if it is Unicode, and to text fields if it is not.
        let of_file = self.ccsid.filter(|ccsid| match definition.data_type {
            DataType::Graphic => matches!(ccsid, 1200 | 13488),
            DataType::Character | DataType::Open => !matches!(ccsid, 1200 | 13488),
            _ => false,
        });
        definition.ccsid =
            define::optional(entry.keyword(KeywordName::CCSID), self.reporter, ccsid)?.or(of_file).or(definition.ccsid);
        Ok((description, origin))
    }

    /// The fields of a record format that lists none: those of FORMAT's file, or else of PFILE's.
    fn shared_fields<'e>(
        &mut self,
        format: &str,
        record: &'e SourceEntry,
        bases: Option<&BasedOnFiles>,
    ) -> Vec<UnplacedField<'e>> {
        let shared = self.shared_format(format, record, bases).and_then(|(file, partial, index)| {
            self.objects.count_fields(partial.names[index].len(), record.own_span(), self.reporter)?;
            Ok((file, partial, index))
        });
        let (file, partial, index) = match shared {
            Ok(shared) => shared,
            Err(failed) => {
                self.resolver.referable.format_failure.get_or_insert(failed);
                return Vec::new();
            }
        };
        let source = &partial.formats[index];
        let origins: HashMap<&String, &FieldOrigin> =
            source.fields.iter().filter(|_| bases.is_some()).map(|field| (&field.name, &field.origin)).collect();
        let field = |name: &String| {
            let description =
                partial.referable.require(&file, Some(&source.name), name, record.own_span(), self.reporter);
            self.resolver.referable.add(format, name, description.clone());
            let origin = origins.get(name).map_or_else(|| FieldOrigin::Field(name.clone()), |&origin| origin.clone());
            UnplacedField { name: name.clone(), entry: record, description, origin }
        };
        partial.names[index].iter().map(field).collect()
    }

    fn shared_format(
        &mut self,
        format: &str,
        record: &SourceEntry,
        bases: Option<&BasedOnFiles>,
    ) -> Result<(ObjectName, std::rc::Rc<PartialDatabaseFile>, usize), Failed> {
        let named = define::optional(record.keyword(KeywordName::FORMAT), self.reporter, |parameters| {
            parameters.object("file")
        })?;
        let span = record.keyword(KeywordName::FORMAT).map_or(record.own_span(), KeywordUse::span);
        let (file, partial) = match (named, bases) {
            (Some(file), _) => self.objects.database(&file, span, self.reporter).map(|partial| (file, partial))?,
            (None, Some(bases)) => bases.first()?,
            (None, None) => {
                let no_fields = || {
                    self.reporter.error(
                        span,
                        format!("record format {format} has no fields"),
                        "define them, or share another file's with FORMAT",
                    )
                };
                return Err(record.failed.clone().unwrap_or_else(no_fields));
            }
        };
        if let Some(cause) = &partial.referable.format_failure {
            return Err(define::report_unusable(cause, &format!("the record format of {file}"), span, self.reporter));
        }
        match partial
            .formats
            .iter()
            .position(|shared| shared.name == format)
            .or((partial.formats.len() == 1).then_some(0))
        {
            Some(index) => Ok((file, partial, index)),
            None => Err(self.reporter.error(
                span,
                format!("{file} has no record format {format}"),
                "a shared format keeps its name",
            )),
        }
    }

    fn place(&mut self, field: UnplacedField<'_>, format: &mut DatabaseFormat) {
        let Ok(FieldDescription { definition, varying, alias, text, headings, edit }) = field.description else {
            return;
        };
        let edit =
            edit.filter(|_| matches!(definition.data_type, DataType::Zoned | DataType::Packed | DataType::Binary));
        let editing = edit.and_then(|edit| edit.compile(field.entry, &definition, self.objects, self.reporter).ok());
        let varying = varying && !definition.data_type.is_numeric();
        let field = DatabaseField {
            name: field.name,
            alias,
            text,
            headings,
            definition,
            varying,
            offset: format.length,
            editing,
            origin: field.origin,
        };
        format.length += field.bytes();
        format.fields.push(field);
    }
}
