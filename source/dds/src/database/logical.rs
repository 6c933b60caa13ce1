//! The fields of a logical file, which come from the physical files that it is based on.

use std::rc::Rc;

use super::model::{DatabaseKind, Origin};
use super::{Defined, Described, Earlier};
use crate::define::{Template, optional};
use crate::keywords;
use crate::library::ObjectName;
use crate::limits::MAX_BASES;
use crate::model::{DataType, Definition};
use crate::objects::Objects;
use crate::report::{Failed, Report, Span};
use crate::statement::{Amount, Entry, Use};

/// The files that PFILE or JFILE names.
pub(super) struct Bases {
    pub kind: DatabaseKind,
    pub names: Vec<ObjectName>,
    /// One for each name, and at least one.
    files: Vec<Result<Rc<Described>, Failed>>,
}

impl Bases {
    /// None for a physical file's record format.
    pub fn of(record: &Entry, objects: &mut Objects<'_>, report: &mut Report) -> Option<Self> {
        let keyword = record.keyword("PFILE").or(record.keyword("JFILE"))?;
        let kind = if keyword.name == "JFILE" { DatabaseKind::Join } else { DatabaseKind::Logical };
        let names = keywords::read(keyword, None, report, |arguments| {
            let mut names = vec![arguments.object("file")?];
            while !arguments.is_empty() {
                names.push(arguments.object("file")?);
            }
            if names.len() > MAX_BASES {
                return Err(arguments.fault(format!("{} is past the limit of {MAX_BASES} files", arguments.name)));
            }
            Ok(names)
        });
        Some(match names {
            Ok(names) => Self {
                kind,
                files: names.iter().map(|name| objects.database(name, keyword.span(), report)).collect(),
                names,
            },
            Err(failed) => Self { kind, names: vec![ObjectName::new(None, "")], files: vec![Err(failed)] },
        })
    }

    pub fn first(&self) -> Result<(ObjectName, Rc<Described>), Failed> {
        Ok((self.names[0].clone(), self.files[0].clone()?))
    }

    /// Whether any of the files has a field.
    pub fn has_field(&self, name: &str) -> bool {
        self.files.iter().flatten().any(|file| file.known.find(None, name).is_some())
    }

    /// What a logical field starts from.
    pub fn base(
        &self,
        entry: &Entry,
        name: &str,
        earlier: &Earlier<'_>,
        report: &mut Report,
    ) -> Result<(Template, Origin), Failed> {
        let file = optional(entry.keyword("JREF"), report, |arguments| {
            arguments.convert("file", "a file of JFILE, or its number there", |term| {
                let (word, count) = (term.word()?, self.names.len());
                let numbered =
                    word.parse::<usize>().ok().filter(|number| (1..=count).contains(number)).map(|number| number - 1);
                numbered.or_else(|| self.names.iter().position(|name| name.name == ObjectName::parse(word).name))
            })
        })?;
        if let Some(keyword) = entry.keyword("CONCAT") {
            return self.concatenation(keyword, file, report);
        }
        if let Some(keyword) = entry.keyword("SST") {
            return self.substring(entry, keyword, file, earlier, report);
        }
        let renamed =
            optional(entry.keyword("RENAME"), report, |arguments| arguments.word("field").map(str::to_owned))?;
        let name = renamed.unwrap_or_else(|| name.to_owned());
        let span = entry.keyword("RENAME").map_or(entry.own_span(), Use::span);
        Ok((self.physical(&name, file, span, report)?, Origin::Field(name)))
    }

    /// A physical field, from the file of JREF or else the first that has it.
    fn physical(&self, name: &str, file: Option<usize>, span: Span, report: &mut Report) -> Result<Template, Failed> {
        let has_it = |file: &Result<Rc<Described>, Failed>| {
            file.as_ref().is_ok_and(|file| file.known.find(None, name).is_some())
        };
        let index = file
            .or_else(|| self.files.iter().position(has_it))
            .or_else(|| self.files.iter().position(Result::is_err))
            .unwrap_or(0);
        self.files[index].clone()?.known.require(&self.names[index], None, name, span, report)
    }

    fn concatenation(
        &self,
        keyword: &Use,
        file: Option<usize>,
        report: &mut Report,
    ) -> Result<(Template, Origin), Failed> {
        let names = keywords::read(keyword, None, report, |arguments| {
            let mut names = vec![arguments.word("first field")?.to_owned()];
            while names.len() < 2 || !arguments.is_empty() {
                names.push(arguments.word("next field")?.to_owned());
            }
            Ok(names)
        })?;
        let parts = names
            .iter()
            .map(|name| self.physical(name, file, keyword.span(), report))
            .collect::<Result<Vec<_>, _>>()?;
        let is_unfit = |part: &Template| {
            part.definition.decimals > 0
                || matches!(
                    part.definition.data_type,
                    DataType::Float(_) | DataType::Date(..) | DataType::Time(..) | DataType::Timestamp
                )
        };
        if let Some(index) = parts.iter().position(is_unfit) {
            let hint = "CONCAT takes text and whole numbers";
            return Err(report.error(keyword.span(), format!("field {} cannot be concatenated", names[index]), hint));
        }
        let strongest = [DataType::Hexadecimal, DataType::Graphic, DataType::Open, DataType::Character];
        let leader = strongest
            .into_iter()
            .find_map(|data_type| parts.iter().find(|part| part.definition.data_type == data_type));
        let length = parts.iter().map(|part| part.definition.length).sum();
        let definition = leader
            .map_or(Definition::new(DataType::Zoned, length), |leader| Definition { length, ..leader.definition });
        Ok((derived(definition, parts.iter().any(|part| part.varying)), Origin::Concatenation(names.into())))
    }

    fn substring(
        &self,
        entry: &Entry,
        keyword: &Use,
        file: Option<usize>,
        earlier: &Earlier<'_>,
        report: &mut Report,
    ) -> Result<(Template, Origin), Failed> {
        let (name, start, length): (String, usize, usize) = keywords::read(keyword, None, report, |arguments| {
            let (name, start) =
                (arguments.word("field")?.to_owned(), arguments.whole("starting position", 1..=32_766)?);
            match entry.length {
                Some(Amount::Exactly(length)) if arguments.is_empty() => Ok((name, start, length)),
                _ => Ok((name, start, arguments.whole("length", 1..=32_766)?)),
            }
        })?;
        let (whole, field) = match earlier.named(&name) {
            Some(Defined { template, origin: Origin::Field(physical), .. }) => (template.clone()?, physical.clone()),
            _ => (self.physical(&name, file, keyword.span(), report)?, name),
        };
        let definition = match whole.definition.data_type {
            _ if start - 1 + length > whole.definition.length => {
                let message = format!(
                    "the substring runs past the end of field {field}, whose length is {}",
                    whole.definition.length
                );
                return Err(report.error(keyword.span(), message, "write SST(field start length)"));
            }
            DataType::Character | DataType::Hexadecimal | DataType::Graphic => {
                Definition { length, ..whole.definition }
            }
            _ => Definition::new(DataType::Character, length),
        };
        Ok((derived(definition, false), Origin::Substring { field, start: start - 1 }))
    }
}

fn derived(definition: Definition, varying: bool) -> Template {
    Template { definition, varying, alias: None, text: None, headings: Vec::new(), edit: None }
}
