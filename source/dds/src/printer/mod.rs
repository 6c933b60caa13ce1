//! Statements to a printer file.

mod conflicts;
mod constant;
mod field;
mod field_keywords;
mod keywords;
mod overlap;
mod placement;
mod record;

use std::collections::HashSet;

use crate::attributes::Attributes;
use crate::define::{self, ReferenceResolver};
use crate::keywords::{FieldScope, KeywordName, KeywordUse};
use crate::limits::MAX_FORMATS;
use crate::model::{Keyword, PrinterFile};
use crate::objects::ReferencedObjects;
use crate::reporter::{Reporter, SourceSpan};
use crate::source;
use crate::statement::{self};
use crate::values::{DeviceType, Indicators, KeywordAction};

/// What the record formats of one file share.
struct PrinterCompiler<'a, 'b> {
    objects: &'a mut ReferencedObjects<'b>,
    reporter: &'a mut Reporter,
    resolver: ReferenceResolver,
    /// With the record formats so far.
    file: PrinterFile,
    /// The indicators on file-level keywords.
    indicators: Vec<u8>,
    /// The file-level CCSID.
    ccsid: Option<Keyword>,
    /// Where each keyword that the device type ignores is first used.
    ignored: Vec<(KeywordName, SourceSpan)>,
}

/// What a keyword must know of its record format.
#[derive(Clone, Copy, Default)]
struct FormatTraits {
    is_double_byte: bool,
    has_own_density: bool,
}

/// The attributes that RLU saved in the source, with the given ones laid over them.
pub(crate) fn attributes(given: &Attributes, reporter: &mut Reporter) -> Attributes {
    let Some((line, command)) = source::saved_command(reporter.source_lines()) else { return given.clone() };
    let (saved, errors) = Attributes::read_leniently(&command);
    for error in errors {
        reporter.warning(
            SourceSpan::new(line, 7..=11),
            format!("part of the command that RLU saved is ignored: {error}"),
            "",
        );
    }
    // To IBM's compiler the saved command is a comment. RLU writes DEVTYPE(*SCS) there whatever the file is then created
    // for, and a device type would only make keywords and attributes be ignored.
    saved.without("DEVTYPE").with(given)
}

/// Compiles the source that `reporter` holds. The file is complete only if no error is reported.
pub(crate) fn compile(
    name: String,
    attributes: Attributes,
    objects: &mut ReferencedObjects<'_>,
    reporter: &mut Reporter,
) -> PrinterFile {
    let parsed =
        statement::parse(reporter).recognise_keywords(|written, level| keywords::recognise(written, level, reporter));
    let indicator_area =
        define::optional(parsed.keyword(KeywordName::INDARA), reporter, |_| Ok(())).is_ok_and(|given| given.is_some());
    let all = parsed.keywords.iter().chain(parsed.entries.iter().flat_map(|entry| &entry.keywords));
    let indicator_texts = indicator_texts(all, reporter);
    let mut compiler = PrinterCompiler {
        resolver: ReferenceResolver::new(&parsed.keywords, reporter),
        objects,
        reporter,
        file: PrinterFile {
            name,
            attributes,
            indicator_area,
            keywords: Vec::new(),
            indicator_texts,
            formats: Vec::new(),
        },
        indicators: distinct(parsed.keywords.iter().flat_map(|keyword| &keyword.conditioning.indicators)),
        ccsid: None,
        ignored: Vec::new(),
    };
    compiler.file.keywords = compiler.keywords(&parsed.keywords, None, FormatTraits::default());
    compiler.ccsid = take_ccsid(&mut compiler.file.keywords);
    conflicts::among_fonts(&parsed.keywords, compiler.reporter);

    let mut names = HashSet::new();
    for entries in parsed.entries.chunk_by(|_, next| !next.is_record()) {
        let record = &entries[0];
        let span = entries[0].own_span();
        match record.name.as_deref() {
            _ if !record.is_record() => {
                let hint = "a record format starts with R in column 17 and its name in column 19";
                compiler.reporter.error(span, format!("{} comes before any record format", record.title()), hint);
            }
            _ if names.len() == MAX_FORMATS => {
                compiler.reporter.error(
                    span,
                    format!("the file is past the limit of {MAX_FORMATS} record formats"),
                    "split it in two",
                );
                break;
            }
            Some(name) if !names.insert(name) => {
                compiler.reporter.error(span, format!("there is already a record format {name}"), "rename one of them");
            }
            _ => {}
        }
        if record.is_record() {
            let format = compiler.record(record, &entries[1..]);
            compiler.file.formats.push(format);
        }
    }
    if parsed.entries.is_empty() && compiler.reporter.first_error().is_none() {
        let hint = "a record format starts with R in column 17 and its name in column 19";
        compiler.reporter.error(SourceSpan::FILE, "the source has no record format", hint);
    }
    compiler.finish()
}

impl PrinterCompiler<'_, '_> {
    /// The keywords that act at run time. Those with an error are left out.
    fn keywords(&mut self, uses: &[KeywordUse], scope: Option<&FieldScope>, traits: FormatTraits) -> Vec<Keyword> {
        let mut compiled = Vec::new();
        for keyword_use in uses {
            let Ok(Some(mut keyword)) = keywords::compile(keyword_use, scope, self.reporter) else { continue };
            // This form of CHRSIZ is for the SCS printers that have double-byte characters.
            if traits.is_double_byte
                && matches!(keyword.action, KeywordAction::CharacterSize { width: 10 | 20, height: 10 | 20 })
            {
                keyword.devices = DeviceType::ALL;
            }
            if !keyword.acts_on(self.file.attributes.device_type())
                && self.ignored.iter().all(|earlier| earlier.0 != keyword.name)
            {
                self.ignored.push((keyword.name, keyword_use.span()));
            }
            // Under a record's own LPI, the page holds another number of lines.
            if !traits.has_own_density {
                placement::check_on_page(&keyword.action, keyword_use.span(), &self.file.attributes, self.reporter);
            }
            compiled.push(keyword);
        }
        compiled
    }

    fn finish(self) -> PrinterFile {
        let device = self.file.attributes.device_type().map_or("", DeviceType::name);
        for (name, span) in self.ignored {
            let needed = name.rules().devices.last().map_or("", |device| device.name());
            let hint = format!("it acts under DEVTYPE({needed}), or with no DEVTYPE");
            self.reporter.warning(span, format!("{name} is ignored under DEVTYPE({device})"), hint);
        }
        if let Some(warning) = self.file.attributes.fold_warning() {
            self.reporter.warning(SourceSpan::FILE, warning, "it acts under DEVTYPE(*SCS), or with no DEVTYPE");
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
    keywords.iter().position(|keyword| keyword.name == KeywordName::CCSID).map(|index| keywords.remove(index))
}

fn indicator_texts<'a>(keywords: impl Iterator<Item = &'a KeywordUse>, reporter: &mut Reporter) -> Vec<(u8, String)> {
    let mut texts: Vec<(u8, String)> = Vec::new();
    for keyword in keywords.filter(|keyword| keyword.name == KeywordName::INDTXT) {
        let text = keyword.read(None, reporter, |parameters| {
            Ok((parameters.whole("indicator", 1..=99)?, define::descriptive_text(parameters)?))
        });
        texts.extend(text.ok().filter(|text| texts.iter().all(|earlier| earlier.0 != text.0)));
    }
    texts
}
