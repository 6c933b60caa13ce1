//! Where a record format's fields print: its style, `+n`, and the page's edges.

use crate::attributes::{Attributes, PageSize};
use crate::keywords::{KeywordName, KeywordUse, Property};
use crate::model::{Field, FieldLocation, RecordStyle};
use crate::reporter::{Failed, Reporter, SourceSpan};
use crate::statement::columns::{LINE, LOCATION, POSITION};
use crate::statement::{Amount, SourceEntry};
use crate::values::{DdsAxis, KeywordAction};

/// Gives each field its location. `fields` has one for each entry, but none where the entry has an error.
pub(super) fn place(
    record: &SourceEntry,
    entries: &[SourceEntry],
    fields: &mut [Option<Field>],
    attributes: &Attributes,
    reporter: &mut Reporter,
) -> RecordStyle {
    let keywords = || std::iter::once(record).chain(entries).flat_map(|entry| &entry.keywords);
    let first_that = |property| keywords().find(|keyword| keyword.name.has(property));
    let absolute = first_that(Property::MakesAbsolute);
    let is_numbered = entries.iter().any(|entry| entry.line.is_some());
    let name = record.name.as_deref().unwrap_or_default();

    // Whatever else decides where the paper stands rules out skipping and spacing.
    let end_page = keywords().find(|keyword| keyword.name == KeywordName::ENDPAGE);
    let rival = absolute
        .map(|keyword| keyword.name.as_str())
        .or(is_numbered.then_some("line numbers"))
        .or(end_page.map(|keyword| keyword.name.as_str()));
    if let Some((spacing, rival)) = first_that(Property::MovesPaper).zip(rival) {
        let message = format!("record format {name} has {rival}, so it cannot have {}", spacing.name);
        reporter.error(
            spacing.span(),
            message,
            format!("use either {rival} or SKIP and SPACE keywords in one record format"),
        );
    }

    let edges = PageEdges {
        page: attributes.page_size(),
        has_usual_length: record.keyword(KeywordName::LPI).is_none(),
        cuts_at_right: !attributes.fold() && !changes_pitch(record),
    };
    let mut cursor = FieldCursor { is_numbered, line: None, end: 1, width: edges.page.columns.into() };
    for (entry, field) in entries.iter().zip(fields).filter(|(entry, _)| entry.usage != Some('P')) {
        let Some(field) = field else {
            cursor.pass(entry);
            continue;
        };
        let location = match absolute {
            Some(cause) => by_position(entry, name, cause, reporter),
            None => cursor.next(entry, field.width, reporter),
        };
        field.location = location.unwrap_or(FieldLocation::Hidden);
        check_edges(entry, field, edges, reporter);
    }
    match (absolute, is_numbered) {
        (Some(_), _) => RecordStyle::Absolute,
        (None, true) => RecordStyle::LineNumbers,
        (None, false) => RecordStyle::Flow,
    }
}

fn by_position(
    entry: &SourceEntry,
    record: &str,
    cause: &KeywordUse,
    reporter: &mut Reporter,
) -> Result<FieldLocation, Failed> {
    let hint = "leave columns 39-44 blank and give it POSITION(down across), naming a constant *NONE; or move it to another record format";
    if entry.has_location() || entry.keyword(KeywordName::POSITION).is_none() {
        let span = if entry.has_location() { entry.span(LOCATION) } else { entry.own_span() };
        let message =
            format!("record format {record} has {}, so {} must be placed by POSITION alone", cause.name, entry.title());
        return Err(reporter.error(span, message, hint));
    }
    Ok(FieldLocation::Absolute)
}

/// The end of the previous field, from which `+n` counts.
struct FieldCursor {
    is_numbered: bool,
    line: Option<usize>,
    /// The first position after the previous field.
    end: usize,
    /// The page's, past which `+n` wraps.
    width: usize,
}

impl FieldCursor {
    /// Goes past an entry that has an error, so that those after it are not blamed.
    fn pass(&mut self, entry: &SourceEntry) {
        self.line = if let Some(Amount::Exactly(line)) = entry.line {
            Some(line)
        } else {
            self.line.or(self.is_numbered.then_some(1))
        };
    }

    fn next(&mut self, entry: &SourceEntry, width: usize, reporter: &mut Reporter) -> Result<FieldLocation, Failed> {
        let title = entry.title();
        let is_relative = matches!(entry.position, Some(Amount::More(_)));
        let line = self.line(entry, is_relative, reporter);
        self.pass(entry);
        let mut line = line?;
        let (position, gap) = match entry.position {
            Some(Amount::Exactly(position @ 1..=255)) => (position, None),
            Some(Amount::More(gap)) if self.end + gap > self.width => {
                let message =
                    format!("{title} would start past the page width of {}, so it wraps to the left", self.width);
                reporter.warning(entry.span(POSITION), message, "if the page is wider, say so with PAGESIZE");
                line = line.map(|line| (line + (self.end + gap - 1) / self.width).min(255));
                ((self.end + gap - 1) % self.width + 1, None)
            }
            Some(Amount::More(gap)) => (self.end + gap, Some(gap as u8)),
            Some(_) => {
                return Err(reporter.error(entry.span(POSITION), "a position must be from 1 to 255, or +0 to +99", ""));
            }
            None => {
                let hint = "give it one in columns 42-44, or make it a program-to-system field with P in column 38";
                return Err(reporter.error(entry.span(POSITION), format!("{title} has no position"), hint));
            }
        };
        self.line = line;
        self.end = position + width;
        Ok(FieldLocation::Grid { line: line.map(|line| line as u16), position: position as u16, gap })
    }

    fn line(&self, entry: &SourceEntry, is_relative: bool, reporter: &mut Reporter) -> Result<Option<usize>, Failed> {
        let title = entry.title();
        let span = entry.span(LINE);
        match (entry.line, self.line) {
            (Some(Amount::Exactly(line @ 1..=255)), _) => {
                if is_relative {
                    reporter.warning(
                        span,
                        "IBM i does not allow a line number with +n",
                        "leave columns 39-41 blank, or give a position",
                    );
                }
                Ok(Some(line))
            }
            (Some(_), _) => Err(reporter.error(span, "a line must be from 1 to 255", "+n goes in columns 42-44")),
            (None, None) if self.is_numbered && entry.position.is_some() => Err(reporter.error(
                span,
                format!("{title} has no line number, although later fields have"),
                "give it one in columns 39-41",
            )),
            (None, Some(line)) if !is_relative && entry.position.is_some() => {
                reporter.warning(
                    span,
                    format!("{title} has no line number, so it stays on line {line}"),
                    "give it one in columns 39-41",
                );
                Ok(Some(line))
            }
            (None, line) => Ok(line),
        }
    }
}

/// Whether a field or a record format changes the pitch, so that the columns which a field covers are not known.
pub(super) fn changes_pitch(entry: &SourceEntry) -> bool {
    entry.keywords.iter().any(|keyword| keyword.name.has(Property::ChangesPitch))
}

/// Which edges of the page are where the attributes put them, for the fields of one record format.
#[derive(Clone, Copy)]
struct PageEdges {
    page: PageSize,
    /// False under the record format's own LPI, at which the page holds another number of lines.
    has_usual_length: bool,
    /// Whether text past the last column is lost: it is not folded, and the pitch is the file's.
    cuts_at_right: bool,
}

fn check_edges(entry: &SourceEntry, field: &Field, edges: PageEdges, reporter: &mut Reporter) {
    let FieldLocation::Grid { line, position, .. } = field.location else { return };
    let page = edges.page;
    if line.is_some_and(|line| line > page.lines) && edges.has_usual_length {
        warn_past_page_length(entry.span(LINE), page.lines, reporter);
    }
    let last = usize::from(position) + field.width.max(1) - 1;
    let is_cut = last > page.columns.into() && edges.cuts_at_right && !changes_pitch(entry);
    if is_cut || position > page.columns {
        let message = format!("{} ends in position {last}, past the page width of {}", entry.title(), page.columns);
        reporter.warning(
            entry.span(POSITION),
            message,
            "give the file's attributes, such as PAGESIZE(66 198) CPI(15), or FOLD(*YES) under *SCS",
        );
    }
}

fn warn_past_page_length(span: SourceSpan, lines: u16, reporter: &mut Reporter) {
    let message = format!("this line is past the page length of {lines}, so the page is lengthened to hold it");
    reporter.warning_once(span, message, "give the file's attributes, such as PAGESIZE(88 132) LPI(8)");
}

/// Warns of a skip or a rule that is off the page.
pub(super) fn check_on_page(
    action: &KeywordAction,
    span: SourceSpan,
    attributes: &Attributes,
    reporter: &mut Reporter,
) {
    match *action {
        KeywordAction::GridRule(rule) => {
            let page = attributes.page_size();
            let (down, across) =
                if rule.direction == DdsAxis::Vertical { (rule.length - 1, 0) } else { (0, rule.length - 1) };
            if rule.line + down > page.lines || rule.position + across > page.columns {
                let message =
                    format!("the rule runs off the page of {} lines by {} positions", page.lines, page.columns);
                reporter.warning(span, message, "shorten it, or give the file's PAGESIZE");
            }
        }
        KeywordAction::SkipBefore(line) | KeywordAction::SkipAfter(line)
            if u16::from(line) > attributes.page_size().lines =>
        {
            warn_past_page_length(span, attributes.page_size().lines, reporter);
        }
        _ => {}
    }
}
