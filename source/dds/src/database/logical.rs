//! The fields of a logical file, which come from the physical files that it is based on.

use std::rc::Rc;

use super::{EarlierFields, PartialDatabaseFile, UnplacedField};
use crate::define::{FieldDescription, optional};
use crate::keywords::{KeywordName, KeywordUse};
use crate::library::ObjectName;
use crate::limits::MAX_BASES;
use crate::model::{DatabaseKind, FieldOrigin};
use crate::objects::ReferencedObjects;
use crate::reporter::{Failed, Reporter, SourceSpan};
use crate::statement::{Amount, SourceEntry};
use crate::values::{DataType, FieldDefinition};

/// The files that PFILE or JFILE names.
pub(super) struct BasedOnFiles {
    pub kind: DatabaseKind,
    pub names: Vec<ObjectName>,
    /// One for each name, and at least one.
    files: Vec<Result<Rc<PartialDatabaseFile>, Failed>>,
}

impl BasedOnFiles {
    /// None for a physical file's record format.
    pub fn of(record: &SourceEntry, objects: &mut ReferencedObjects<'_>, reporter: &mut Reporter) -> Option<Self> {
        let keyword = record.keyword(KeywordName::PFILE).or(record.keyword(KeywordName::JFILE))?;
        let kind = if keyword.name == KeywordName::JFILE { DatabaseKind::Join } else { DatabaseKind::Logical };
        let names = keyword.read(None, reporter, |parameters| {
            let mut names = vec![parameters.object("file")?];
            while !parameters.is_empty() {
                names.push(parameters.object("file")?);
            }
            if names.len() > MAX_BASES {
                return Err(parameters.fault(format!("{} is past the limit of {MAX_BASES} files", parameters.name)));
            }
            Ok(names)
        });
        Some(match names {
            Ok(names) => Self {
                kind,
                files: names.iter().map(|name| objects.database(name, keyword.span(), reporter)).collect(),
                names,
            },
            Err(failed) => Self { kind, names: vec![ObjectName::new(None, "")], files: vec![Err(failed)] },
        })
    }

    pub fn first(&self) -> Result<(ObjectName, Rc<PartialDatabaseFile>), Failed> {
        Ok((self.names[0].clone(), self.files[0].clone()?))
    }

    /// Whether any of the files has a field.
    pub fn has_field(&self, name: &str) -> bool {
        self.files.iter().flatten().any(|file| file.referable.find(None, name).is_some())
    }

    /// What a logical field starts from.
    pub fn base(
        &self,
        entry: &SourceEntry,
        name: &str,
        earlier: &EarlierFields<'_>,
        reporter: &mut Reporter,
    ) -> Result<(FieldDescription, FieldOrigin), Failed> {
        let file = optional(entry.keyword(KeywordName::JREF), reporter, |parameters| {
            parameters.convert("file", "a file of JFILE, or its number there", |term| {
                let word = term.word()?;
                let count = self.names.len();
                let numbered =
                    word.parse::<usize>().ok().filter(|number| (1..=count).contains(number)).map(|number| number - 1);
                numbered.or_else(|| self.names.iter().position(|name| name.name == ObjectName::parse(word).name))
            })
        })?;
        if let Some(keyword) = entry.keyword(KeywordName::CONCAT) {
            return self.concatenation(keyword, file, reporter);
        }
        if let Some(keyword) = entry.keyword(KeywordName::SST) {
            return self.substring(entry, keyword, file, earlier, reporter);
        }
        let renamed = optional(entry.keyword(KeywordName::RENAME), reporter, |parameters| {
            parameters.word("field").map(str::to_owned)
        })?;
        let name = renamed.unwrap_or_else(|| name.to_owned());
        let span = entry.keyword(KeywordName::RENAME).map_or(entry.own_span(), KeywordUse::span);
        Ok((self.physical(&name, file, span, reporter)?, FieldOrigin::Field(name)))
    }

    /// A physical field, from the file of JREF or else the first that has it.
    fn physical(
        &self,
        name: &str,
        file: Option<usize>,
        span: SourceSpan,
        reporter: &mut Reporter,
    ) -> Result<FieldDescription, Failed> {
        let has_it = |file: &Result<Rc<PartialDatabaseFile>, Failed>| {
            file.as_ref().is_ok_and(|file| file.referable.find(None, name).is_some())
        };
        // If no file has the field, one that failed to compile may be the reason, and its error is the one to give.
        let index = file
            .or_else(|| self.files.iter().position(has_it))
            .or_else(|| self.files.iter().position(Result::is_err))
            .unwrap_or(0);
        self.files[index].clone()?.referable.require(&self.names[index], None, name, span, reporter)
    }

    fn concatenation(
        &self,
        keyword: &KeywordUse,
        file: Option<usize>,
        reporter: &mut Reporter,
    ) -> Result<(FieldDescription, FieldOrigin), Failed> {
        let names = keyword.read(None, reporter, |parameters| {
            let mut names = vec![parameters.word("first field")?.to_owned()];
            while names.len() < 2 || !parameters.is_empty() {
                names.push(parameters.word("next field")?.to_owned());
            }
            Ok(names)
        })?;
        let parts = names
            .iter()
            .map(|name| self.physical(name, file, keyword.span(), reporter))
            .collect::<Result<Vec<_>, _>>()?;
        let is_unfit = |part: &FieldDescription| {
            part.definition.decimals > 0
                || matches!(
                    part.definition.data_type,
                    DataType::Float(_) | DataType::Date(..) | DataType::Time(..) | DataType::Timestamp
                )
        };
        if let Some(index) = parts.iter().position(is_unfit) {
            let hint = "CONCAT takes text and whole numbers";
            return Err(reporter.error(keyword.span(), format!("field {} cannot be concatenated", names[index]), hint));
        }
        // The result has the first of these types that any part has, and is zoned if all parts are numbers.
        let strongest = [DataType::Hexadecimal, DataType::Graphic, DataType::Open, DataType::Character];
        let leader = strongest
            .into_iter()
            .find_map(|data_type| parts.iter().find(|part| part.definition.data_type == data_type));
        let length = parts.iter().map(|part| part.definition.length).sum();
        let definition = leader.map_or(FieldDefinition::new(DataType::Zoned, length), |leader| FieldDefinition {
            length,
            ..leader.definition
        });
        Ok((derived(definition, parts.iter().any(|part| part.varying)), FieldOrigin::Concatenation(names.into())))
    }

    fn substring(
        &self,
        entry: &SourceEntry,
        keyword: &KeywordUse,
        file: Option<usize>,
        earlier: &EarlierFields<'_>,
        reporter: &mut Reporter,
    ) -> Result<(FieldDescription, FieldOrigin), Failed> {
        let (name, start, length): (String, usize, usize) = keyword.read(None, reporter, |parameters| {
            let name = parameters.word("field")?.to_owned();
            let start = parameters.whole("starting position", 1..=32_766)?;
            match entry.length {
                Some(Amount::Exactly(length)) if parameters.is_empty() => Ok((name, start, length)),
                _ => Ok((name, start, parameters.whole("length", 1..=32_766)?)),
            }
        })?;
        let (whole, field) = match earlier.named(&name) {
            Some(UnplacedField { description, origin: FieldOrigin::Field(physical), .. }) => {
                (description.clone()?, physical.clone())
            }
            _ => (self.physical(&name, file, keyword.span(), reporter)?, name),
        };
        let definition = match whole.definition.data_type {
            _ if start - 1 + length > whole.definition.length => {
                let message = format!(
                    "the substring runs past the end of field {field}, whose length is {}",
                    whole.definition.length
                );
                return Err(reporter.error(keyword.span(), message, "write SST(field start length)"));
            }
            DataType::Character | DataType::Hexadecimal | DataType::Graphic => {
                FieldDefinition { length, ..whole.definition }
            }
            _ => FieldDefinition::new(DataType::Character, length),
        };
        Ok((derived(definition, false), FieldOrigin::Substring { field, start: start - 1 }))
    }
}

fn derived(definition: FieldDefinition, varying: bool) -> FieldDescription {
    FieldDescription { definition, varying, alias: None, text: None, headings: Vec::new(), edit: None }
}
