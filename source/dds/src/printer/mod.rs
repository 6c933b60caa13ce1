//! Statements to a printer file.

mod conflicts;
mod constant;
mod field;
mod layout;
mod overlap;
mod record;
mod suits;

use std::collections::HashSet;

use crate::attributes::{Attributes, DeviceType};
use crate::define::{self, Referrer};
use crate::keywords::{self, Level, Scope};
use crate::limits::MAX_FORMATS;
use crate::model::{Action, Indicators, Keyword, PrinterFile};
use crate::objects::Objects;
use crate::report::{Report, Span};
use crate::source;
use crate::statement::{self, Use};

/// What the record formats of one file share.
struct Compiler<'a, 'b> {
    objects: &'a mut Objects<'b>,
    report: &'a mut Report,
    referrer: Referrer,
    /// With the record formats so far.
    file: PrinterFile,
    /// The indicators on file-level keywords.
    indicators: Vec<u8>,
    /// The file-level CCSID.
    ccsid: Option<Keyword>,
    /// Where each keyword that the device type ignores is first used.
    ignored: Vec<(&'static str, Span)>,
}

/// What a keyword must know of its record format.
#[derive(Clone, Copy, Default)]
struct Traits {
    is_double_byte: bool,
    has_own_density: bool,
}

/// The attributes that RLU saved in the source, under those that are given.
pub(crate) fn attributes(given: &Attributes, report: &mut Report) -> Attributes {
    let Some((line, command)) = source::saved_command(report.lines()) else { return given.clone() };
    let (saved, errors) = Attributes::salvage(&command);
    for error in errors {
        report.warning(Span::new(line, 7..=11), format!("part of the command that RLU saved is ignored: {error}"), "");
    }
    saved.with(given)
}

/// The result is whole only if the report has no error.
pub(crate) fn compile(
    name: String,
    attributes: Attributes,
    objects: &mut Objects<'_>,
    report: &mut Report,
) -> PrinterFile {
    let mut member = statement::parse(report);
    keywords::admit(&mut member.keywords, Level::File, report);
    for entry in &mut member.entries {
        let level = if entry.is_record() { Level::Record } else { Level::Field };
        let refused = keywords::admit(&mut entry.keywords, level, report);
        entry.failed = entry.failed.take().or(refused);
    }
    let indicator_area = member.keywords.iter().find(|keyword| keyword.name == "INDARA");
    let indicator_area = define::optional(indicator_area, report, |_| Ok(())).is_ok_and(|given| given.is_some());
    let all = member.keywords.iter().chain(member.entries.iter().flat_map(|entry| &entry.keywords));
    let indicator_texts = indicator_texts(all, report);
    let mut compiler = Compiler {
        referrer: Referrer::new(&member.keywords, report),
        objects,
        report,
        file: PrinterFile {
            name,
            attributes,
            indicator_area,
            keywords: Vec::new(),
            indicator_texts,
            formats: Vec::new(),
        },
        indicators: distinct(member.keywords.iter().flat_map(|keyword| &keyword.conditioning.indicators)),
        ccsid: None,
        ignored: Vec::new(),
    };
    compiler.file.keywords = compiler.keywords(&member.keywords, None, Traits::default());
    compiler.ccsid = take_ccsid(&mut compiler.file.keywords);
    conflicts::among_fonts(&member.keywords, compiler.report);

    let mut names = HashSet::new();
    for entries in member.entries.chunk_by(|_, next| !next.is_record()) {
        let (record, span) = (&entries[0], entries[0].own_span());
        match record.name.as_deref() {
            _ if !record.is_record() => {
                let hint = "a record format starts with R in column 17 and its name in column 19";
                compiler.report.error(span, format!("{} comes before any record format", record.title()), hint);
            }
            _ if names.len() == MAX_FORMATS => {
                compiler.report.error(
                    span,
                    format!("the file is past the limit of {MAX_FORMATS} record formats"),
                    "split it in two",
                );
                break;
            }
            Some(name) if !names.insert(name) => drop(compiler.report.error(
                span,
                format!("there is already a record format {name}"),
                "rename one of them",
            )),
            _ => {}
        }
        if record.is_record() {
            let format = compiler.record(record, &entries[1..]);
            compiler.file.formats.push(format);
        }
    }
    if member.entries.is_empty() && compiler.report.first_error().is_none() {
        let hint = "a record format starts with R in column 17 and its name in column 19";
        compiler.report.error(Span::FILE, "the source has no record format", hint);
    }
    compiler.finish()
}

impl Compiler<'_, '_> {
    /// The keywords that act at run time. Those with an error are left out.
    fn keywords(&mut self, uses: &[Use], scope: Option<&Scope>, traits: Traits) -> Vec<Keyword> {
        let mut compiled = Vec::new();
        for used in uses {
            let Ok(Some(mut keyword)) = keywords::compile(used, scope, self.report) else { continue };
            // This form of CHRSIZ is for the SCS printers that have double-byte characters.
            if traits.is_double_byte
                && matches!(keyword.action, Action::CharacterSize { width: 10 | 20, height: 10 | 20 })
            {
                keyword.devices = DeviceType::ALL;
            }
            if !keyword.acts_on(self.file.attributes.device_type())
                && self.ignored.iter().all(|earlier| earlier.0 != keyword.name)
            {
                self.ignored.push((keyword.name, used.span()));
            }
            // Under a record's own LPI, the page holds another number of lines.
            if !traits.has_own_density {
                layout::check_on_page(&keyword.action, used.span(), &self.file.attributes, self.report);
            }
            compiled.push(keyword);
        }
        compiled
    }

    fn finish(self) -> PrinterFile {
        let device = self.file.attributes.device_type().map_or("", DeviceType::name);
        for (name, span) in self.ignored {
            let needed =
                keywords::Rules::named(name).and_then(|rules| rules.devices.last()).map_or("", |device| device.name());
            let hint = format!(
                "it acts under DEVTYPE({needed}); the device type comes from the attributes, or from RLU's A*%%CP comments"
            );
            self.report.warning(span, format!("{name} is ignored under DEVTYPE({device})"), hint);
        }
        self.file
    }
}

/// Indicators in the order in which they first appear.
fn distinct<'a>(indicators: impl Iterator<Item = &'a u8>) -> Vec<u8> {
    let mut seen = Indicators::NONE;
    let is_new = |&indicator: &u8| {
        let is_new = !seen.is_on(indicator);
        seen.set(indicator, true);
        is_new
    };
    indicators.copied().filter(is_new).collect()
}

/// Takes out the CCSID of a file or a record format, which is handed down to its graphic fields.
fn take_ccsid(keywords: &mut Vec<Keyword>) -> Option<Keyword> {
    keywords.iter().position(|keyword| keyword.name == "CCSID").map(|index| keywords.remove(index))
}

fn indicator_texts<'a>(keywords: impl Iterator<Item = &'a Use>, report: &mut Report) -> Vec<(u8, String)> {
    let mut texts: Vec<(u8, String)> = Vec::new();
    for keyword in keywords.filter(|keyword| keyword.name == "INDTXT") {
        let text = keywords::read(keyword, None, report, |arguments| {
            Ok((arguments.whole("indicator", 1..=99)?, define::description(arguments)?))
        });
        texts.extend(text.ok().filter(|text| texts.iter().all(|earlier| earlier.0 != text.0)));
    }
    texts
}
