//! Lines to statements: the entries of columns 7 to 44, each with its indicators and keywords.
//!
//! This much is the same for printer, physical and logical files.

mod area;
pub(crate) mod columns;
mod conditioning;

pub(crate) use area::Use;
pub(crate) use columns::{Amount, Entry};
pub(crate) use conditioning::Conditioning;

use crate::limits::MAX_KEYWORDS;
use crate::report::{Failed, Report};
use area::Area;
use columns::Line;
use conditioning::Pending;

/// A parsed source.
#[derive(Debug, Default)]
pub(crate) struct Member {
    /// The keywords above the first entry.
    pub keywords: Vec<Use>,
    pub entries: Vec<Entry>,
}

pub(crate) fn parse(report: &mut Report) -> Member {
    let text = report.lines().clone();
    let lines = (1..).zip(text.iter()).map(|(number, text)| Line::new(number, text));
    let mut lines = lines.filter(|line| !line.is_comment()).peekable();
    let mut member = Member::default();
    let mut pending = Pending::default();
    while let Some(line) = lines.next() {
        if !pending.read(&line, report) || !(line.has_entry() || line.has_keywords()) {
            continue;
        }
        let mut conditioning = pending.take();
        if line.has_entry() {
            member.entries.push(Entry::read(&line, std::mem::take(&mut conditioning), report));
        }
        let mut area = Area::default();
        area.push(&line, report);
        while let Some(next) = lines.next_if(|next| area.goes_on() && next.has_only_keywords()) {
            area.push(&next, report);
        }
        let (keywords, failed) = area.keywords(&conditioning.into(), report);
        match member.entries.last_mut() {
            Some(entry) => {
                entry.keywords.extend(keywords);
                entry.failed = entry.failed.take().or(failed);
            }
            None => member.keywords.extend(keywords),
        }
    }
    limit(&mut member.keywords, report);
    for entry in &mut member.entries {
        entry.failed = limit(&mut entry.keywords, report).or(entry.failed.take());
    }
    if let Some(span) = pending.take().span {
        report.warning(span, "these indicators condition nothing", "remove them, or add the field or keyword");
    }
    member
}

/// Each field looks through the keywords of its record format and its file, so there is a bound on those.
fn limit(keywords: &mut Vec<Use>, report: &mut Report) -> Option<Failed> {
    let span = keywords.get(MAX_KEYWORDS)?.span();
    keywords.truncate(MAX_KEYWORDS);
    let message = format!("this is past the limit of {MAX_KEYWORDS} keywords in one place");
    Some(report.error(span, message, "move some to another record format"))
}
