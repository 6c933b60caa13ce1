//! Lines to statements: the entries of columns 7 to 44, each with its indicators and keywords.
//!
//! This much is the same for printer, physical and logical files.

pub(crate) mod columns;
mod entry;
mod indicators;
mod keyword_area;

pub(crate) use columns::Amount;
pub(crate) use entry::SourceEntry;

use crate::conditioning::Conditioning;
use crate::keywords::{KeywordLevel, KeywordName, KeywordUse, WrittenKeyword};
use crate::limits::MAX_KEYWORDS;
use crate::reporter::{Failed, Reporter};
use columns::SourceLine;
use indicators::PendingIndicators;
use keyword_area::KeywordArea;

/// The statements of a source, whose keywords are still words. Which words are keywords depends on the kind of file.
#[derive(Debug, Default)]
pub(crate) struct WrittenSource {
    /// The keywords above the first entry.
    keywords: Vec<WrittenKeyword>,
    entries: Vec<(SourceEntry, Vec<WrittenKeyword>)>,
}

/// The statements of a source, with only the keywords that its kind of file may have.
#[derive(Debug)]
pub(crate) struct ParsedSource {
    /// The keywords above the first entry.
    pub keywords: Vec<KeywordUse>,
    pub entries: Vec<SourceEntry>,
}

impl WrittenSource {
    pub fn entry_count(&self) -> usize {
        self.entries.len()
    }

    /// Keeps the keywords that `recognise` accepts. It is given those of one place at a time.
    pub fn recognise_keywords(
        self,
        mut recognise: impl FnMut(Vec<WrittenKeyword>, KeywordLevel) -> Vec<Result<KeywordUse, Failed>>,
    ) -> ParsedSource {
        let keywords = recognise(self.keywords, KeywordLevel::File).into_iter().flatten().collect();
        let mut entries = Vec::with_capacity(self.entries.len());
        for (mut entry, written) in self.entries {
            let level = if entry.is_record() { KeywordLevel::Record } else { KeywordLevel::Field };
            entry.keywords.reserve_exact(written.len());
            for outcome in recognise(written, level) {
                match outcome {
                    Ok(keyword) => entry.keywords.push(keyword),
                    Err(failed) => entry.failed = entry.failed.or(Some(failed)),
                }
            }
            entries.push(entry);
        }
        ParsedSource { keywords, entries }
    }
}

impl ParsedSource {
    /// The first file-level keyword of this name.
    pub fn keyword(&self, name: KeywordName) -> Option<&KeywordUse> {
        self.keywords.iter().find(|keyword| keyword.name == name)
    }
}

/// Whether columns 7 to 44 of a line can be read without an error.
pub(crate) fn fits_columns(text: &str) -> bool {
    let line = SourceLine::new(0, text);
    let mut reporter = Reporter::new("", Vec::new());
    if !line.is_comment() && PendingIndicators::default().read(&line, &mut reporter) {
        SourceEntry::read(&line, Conditioning::default(), &mut reporter);
    }
    reporter.first_error().is_none()
}

pub(crate) fn parse(reporter: &mut Reporter) -> WrittenSource {
    let text = reporter.source_lines().clone();
    let lines = (1..).zip(text.iter()).map(|(number, text)| SourceLine::new(number, text));
    let mut lines = lines.filter(|line| !line.is_comment()).peekable();
    let mut parsed = WrittenSource::default();
    let mut pending = PendingIndicators::default();
    while let Some(line) = lines.next() {
        if !pending.read(&line, reporter) || !(line.has_entry() || line.has_keywords()) {
            continue;
        }
        let mut conditioning = pending.take();
        if line.has_entry() {
            // The indicators belong to the entry, which leaves none for the keywords on the same line.
            let entry = SourceEntry::read(&line, std::mem::take(&mut conditioning), reporter);
            parsed.entries.push((entry, Vec::new()));
        }
        let mut area = KeywordArea::default();
        area.push(&line, reporter);
        while let Some(next) = lines.next_if(|next| area.goes_on() && next.has_only_keywords()) {
            area.push(&next, reporter);
        }
        let (keywords, failed) = area.keywords(&conditioning.into(), reporter);
        match parsed.entries.last_mut() {
            Some((entry, own_keywords)) => {
                own_keywords.extend(keywords);
                entry.failed = entry.failed.take().or(failed);
            }
            None => parsed.keywords.extend(keywords),
        }
    }
    limit(&mut parsed.keywords, reporter);
    for (entry, keywords) in &mut parsed.entries {
        entry.failed = limit(keywords, reporter).or(entry.failed.take());
    }
    if let Some(span) = pending.take().span {
        reporter.warning(span, "these indicators condition nothing", "remove them, or add the field or keyword");
    }
    parsed
}

/// Drops the keywords past the limit for one place. Each field looks through those of its record format and its file,
/// so without a limit a source could take quadratic time.
fn limit(keywords: &mut Vec<WrittenKeyword>, reporter: &mut Reporter) -> Option<Failed> {
    let span = keywords.get(MAX_KEYWORDS)?.span();
    keywords.truncate(MAX_KEYWORDS);
    let message = format!("this is past the limit of {MAX_KEYWORDS} keywords in one place");
    Some(reporter.error(span, message, "move some to another record format"))
}
