//! Telling from a printer file and the columns of its data what each record format is for.

use greenbar_dds::{Field, FieldContent, FieldLocation, KeywordAction, PrinterFile, RecordFormat};
use greenbar_input::{Error, Warnings};
use greenbar_message::{Code, Message, OptionName};
use greenbar_rows::Columns;

use crate::ReportPlan;
use crate::plan::Final;

/// Pieces of the names that detail formats usually have.
const DETAIL_WORDS: [&str; 5] = ["DET", "DTL", "LINE", "ROW", "ITEM"];
/// Pieces of the names that headings and totals usually have.
const OTHER_WORDS: [&str; 8] = ["HEAD", "HDR", "HDG", "TITLE", "TOT", "SUM", "FOOT", "GRAND"];

/// The record formats of a file, each in the part that it seems to play.
pub(crate) struct FormatRoles<'a> {
    pub file: &'a PrinterFile,
    pub columns: &'a Columns,
    pub heading: Vec<&'a RecordFormat>,
    /// Those before the detail that print values of a row and do not start a page, the outermost first.
    pub group_headings: Vec<&'a RecordFormat>,
    pub detail: &'a RecordFormat,
    /// Another format that suits the columns as well as `detail` does.
    pub rival: Option<&'a RecordFormat>,
    /// Those after the detail that have fields, the innermost first.
    pub totals: Vec<&'a RecordFormat>,
    pub footing: Vec<&'a RecordFormat>,
    /// Constants at the end of the source, such as "end of report".
    pub closing: Vec<&'a RecordFormat>,
    /// Constants that may belong anywhere.
    pub unplaced: Vec<&'a RecordFormat>,
}

/// The fields of a format that take a value.
pub(crate) fn data_fields(format: &RecordFormat) -> impl Iterator<Item = &Field> {
    format.fields.iter().filter(|field| field.content == FieldContent::Data)
}

/// The line that a format skips to before it prints, if it does.
fn first_line(format: &RecordFormat) -> Option<u16> {
    let first = format.print_order.first().map(|&index| &format.fields[index]);
    let mut keywords = format.keywords.iter().chain(first.iter().flat_map(|field| &field.keywords));
    let skip = keywords.find_map(|keyword| match keyword.action {
        KeywordAction::SkipBefore(line) if keyword.condition.is_always() => Some(line.into()),
        _ => None,
    });
    skip.or(first.and_then(|field| if let FieldLocation::Grid { line, .. } = field.location { line } else { None }))
}

fn is_named(format: &RecordFormat, words: &[&str]) -> bool {
    words.iter().any(|word| format.name.contains(word))
}

pub(crate) fn names(formats: &[&RecordFormat]) -> Vec<String> {
    formats.iter().map(|format| format.name.clone()).collect()
}

impl<'a> FormatRoles<'a> {
    pub fn of(file: &'a PrinterFile, columns: &'a Columns) -> Result<FormatRoles<'a>, Error> {
        let matches =
            |format: &RecordFormat| data_fields(format).filter(|field| column_of(field, columns).is_some()).count();
        // The format that is most like a detail ranks highest. The earlier parts of the tuple count for more.
        let likeness = |format: &RecordFormat| {
            let is_plausible = first_line(format).is_none() && !is_named(format, &OTHER_WORDS);
            let has_matches = matches(format) > 0;
            (
                has_matches && is_plausible,
                matches(format),
                data_fields(format).next().is_some(),
                is_plausible,
                is_named(format, &DETAIL_WORDS),
            )
        };
        let ranked = file.formats.iter().enumerate().rev().max_by_key(|(_, format)| likeness(format));
        let (place, detail) =
            ranked.ok_or_else(|| Error::refused(Code::InvalidDefinition, "the printer file has no record format"))?;
        let rival = file.formats[place + 1..].iter().find(|format| likeness(format) == likeness(detail));
        let mut roles = FormatRoles {
            file,
            columns,
            detail,
            rival,
            heading: Vec::new(),
            group_headings: Vec::new(),
            totals: Vec::new(),
            footing: Vec::new(),
            closing: Vec::new(),
            unplaced: Vec::new(),
        };
        // Column headings are the last constants before the detail, and what lies between the two belongs to a group.
        let last_constants = file.formats[..place].iter().rposition(|format| data_fields(format).next().is_none());
        let middle = file.attributes.page_size().lines / 2;
        for (index, format) in file.formats.iter().enumerate().filter(|(index, _)| *index != place) {
            let line = first_line(format);
            let has_fields = data_fields(format).next().is_some();
            let has_page_number =
                format.fields.iter().any(|field| matches!(field.content, FieldContent::PageNumber { .. }));
            let is_top = line.is_some_and(|line| line <= middle);
            let is_of_group = last_constants.filter(|&last| last > 0).map_or(matches(format) > 0, |last| index > last);
            let role = match index < place {
                true if is_top && (roles.heading.iter().all(|earlier| first_line(earlier) < line)) => {
                    &mut roles.heading
                }
                true if is_top => &mut roles.unplaced,
                true if is_of_group && !has_page_number && !roles.heading.is_empty() => &mut roles.group_headings,
                true if line.is_none() => &mut roles.heading,
                false if is_top && roles.heading.is_empty() && !is_named(format, &["TOT"]) => &mut roles.heading,
                _ if !is_top
                    && (has_page_number || is_named(format, &["FOOT", "FTR"]) || line.is_some())
                    && !has_fields =>
                {
                    &mut roles.footing
                }
                _ if has_fields => &mut roles.totals,
                _ if index + 1 == file.formats.len() && is_named(format, &["END", "EOR", "TRAIL"]) => {
                    &mut roles.closing
                }
                _ => &mut roles.unplaced,
            };
            role.push(format);
        }
        Ok(roles)
    }

    /// The plan that needs no guess about groups or totals.
    pub fn obvious_plan(&self, warnings: &mut Warnings) -> Result<ReportPlan, Error> {
        // The hint names a command that any caller can run, and not an option of this run.
        const HINT: &str = "`report --init` writes a first plan";
        if let Some(rival) = self.rival.filter(|_| !self.columns.are_unknown) {
            let words = format!(
                "either {} or {} could be the detail format for the columns {}: give a plan; {HINT}. If the data has \
                 no header, give ",
                self.detail.name,
                rival.name,
                self.columns.listed()
            );
            return Err(Error::Refused(Message::new(Code::Ambiguous, words).then_option(OptionName::NO_HEADER)));
        }
        let unwritten = [self.group_headings.as_slice(), &self.totals, &self.unplaced].concat();
        if !unwritten.is_empty() {
            warnings.warn(
                Code::LeftOut,
                format!("with no plan, these record formats are not written: {}; {HINT}", names(&unwritten).join(", ")),
            );
        }
        Ok(ReportPlan {
            heading: names(&self.heading),
            detail: names(&[self.detail]),
            footing: names(&self.footing),
            last: Final { write: names(&self.closing), ..Final::default() },
            ..ReportPlan::default()
        })
    }
}

/// The column that has a field's name or alias.
pub(crate) fn column_of(field: &Field, columns: &Columns) -> Option<usize> {
    columns.find_any(field.name.iter().chain(&field.alias)).ok().flatten().filter(|_| !columns.are_unknown)
}
