//! Lines to statements: the entries of columns 7 to 44, each with its indicators and keywords.
//!
//! This much is the same for printer, physical and logical files.

pub(crate) mod columns;
mod conditioning;
mod keyword_area;

pub(crate) use columns::{Amount, SourceEntry};
pub(crate) use conditioning::Conditioning;
pub(crate) use keyword_area::KeywordUse;

use crate::limits::MAX_KEYWORDS;
use crate::reporter::{Failed, Reporter};
use columns::SourceLine;
use conditioning::PendingIndicators;
use keyword_area::KeywordArea;

/// A parsed source.
#[derive(Debug, Default)]
pub(crate) struct ParsedSource {
    /// The keywords above the first entry.
    pub keywords: Vec<KeywordUse>,
    pub entries: Vec<SourceEntry>,
}

pub(crate) fn parse(reporter: &mut Reporter) -> ParsedSource {
    let text = reporter.source_lines().clone();
    let lines = (1..).zip(text.iter()).map(|(number, text)| SourceLine::new(number, text));
    let mut lines = lines.filter(|line| !line.is_comment()).peekable();
    let mut member = ParsedSource::default();
    let mut pending = PendingIndicators::default();
    while let Some(line) = lines.next() {
        if !pending.read(&line, reporter) || !(line.has_entry() || line.has_keywords()) {
            continue;
        }
        let mut conditioning = pending.take();
        if line.has_entry() {
            member.entries.push(SourceEntry::read(&line, std::mem::take(&mut conditioning), reporter));
        }
        let mut area = KeywordArea::default();
        area.push(&line, reporter);
        while let Some(next) = lines.next_if(|next| area.goes_on() && next.has_only_keywords()) {
            area.push(&next, reporter);
        }
        let (keywords, failed) = area.keywords(&conditioning.into(), reporter);
        match member.entries.last_mut() {
            Some(entry) => {
                entry.keywords.extend(keywords);
                entry.failed = entry.failed.take().or(failed);
            }
            None => member.keywords.extend(keywords),
        }
    }
    limit(&mut member.keywords, reporter);
    for entry in &mut member.entries {
        entry.failed = limit(&mut entry.keywords, reporter).or(entry.failed.take());
    }
    if let Some(span) = pending.take().span {
        reporter.warning(span, "these indicators condition nothing", "remove them, or add the field or keyword");
    }
    member
}

/// Each field looks through the keywords of its record format and its file, so there is a bound on those.
fn limit(keywords: &mut Vec<KeywordUse>, reporter: &mut Reporter) -> Option<Failed> {
    let span = keywords.get(MAX_KEYWORDS)?.span();
    keywords.truncate(MAX_KEYWORDS);
    let message = format!("this is past the limit of {MAX_KEYWORDS} keywords in one place");
    Some(reporter.error(span, message, "move some to another record format"))
}
