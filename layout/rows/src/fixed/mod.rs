//! Text whose columns have fixed widths: CPYTOIMPF's DTAFMT(*FIXED), and the text files of IBM's client.

mod aligned;
mod widths;

use std::io::{self, Read};

use greenbar_input::{Error, quoted};
use greenbar_message::{Code, Message, OptionName};

use crate::header::SEARCHED_ROWS;
use crate::lookahead::{Lookahead, utf_8};
use crate::{Row, TableBuilder, TableRequest, loose_name, trimmed};
use aligned::AlignedColumns;
use widths::FieldWidths;

/// How many lines the columns are worked out from.
const SAMPLED_LINES: usize = 1000;

/// How the lines of a text are cut into cells.
pub(crate) struct FixedColumns<'r> {
    cutting: Cutting<'r>,
    /// The number of the line that names the columns, and its text.
    header: Option<(u64, String)>,
}

enum Cutting<'r> {
    ByFields(FieldWidths<'r>),
    ByHeader(AlignedColumns),
}

impl<'r> FixedColumns<'r> {
    /// Works out the columns from the whole lines in `head`.
    ///
    /// # Errors
    /// No widths fit those lines, or several do.
    pub fn of(head: &[u8], request: &TableRequest<'r>) -> Result<FixedColumns<'r>, Error> {
        let mut lines = Vec::new();
        for_each_line(Lookahead::new(head, io::empty()), |number, line| {
            lines.push((number, line.to_owned()));
            Ok(lines.len() < SAMPLED_LINES)
        })?;
        let names_columns = |(number, line): &&(u64, String)| match request.options.header_row {
            Some(header) => header == *number,
            None => !request.options.no_header && expected_names(line, request) > 1,
        };
        let header = lines.iter().take(SEARCHED_ROWS).find(names_columns).cloned();
        let below = lines.iter().filter(|(number, _)| header.as_ref().is_none_or(|(header, _)| number > header));
        let below: Vec<&str> = below.map(|(_, line)| line.as_str()).collect();
        let data: Vec<&str> = below.iter().copied().filter(|line| !is_decoration(line)).collect();
        let by_fields = FieldWidths::fitting(&data, request);
        let by_header = header.as_ref().filter(|_| !request.options.no_header);
        let cutting = match (by_fields, by_header) {
            // The names of a header may be wider than their fields, and the data need not make room for them.
            (Ok(widths), Some(_)) if widths.is_exact && request.layout().is_some() => Cutting::ByFields(widths),
            (_, Some((_, names))) => {
                let rule = below.first().copied().filter(|line| is_rule(line));
                Cutting::ByHeader(AlignedColumns::of(names, rule, &data))
            }
            (widths, None) => Cutting::ByFields(widths?),
        };
        Ok(FixedColumns { cutting, header })
    }

    /// Whether a header or the length of the lines confirms the columns.
    pub fn are_sure(&self) -> bool {
        match &self.cutting {
            Cutting::ByFields(widths) => widths.is_exact,
            Cutting::ByHeader(columns) => columns.names.len() > 1,
        }
    }

    /// Reads UTF-8 text that starts with `head` and goes on in `rest`.
    pub fn read(&self, head: &[u8], rest: impl Read, builder: &mut TableBuilder<'_>) -> Result<(), Error> {
        let options = builder.request.options;
        let names: Vec<&str> = match &self.cutting {
            Cutting::ByFields(widths) => widths.names().collect(),
            Cutting::ByHeader(columns) => columns.names.iter().map(String::as_str).collect(),
        };
        names.iter().try_for_each(|name| builder.add_column(name, None).map(drop))?;
        builder.columns.are_exported_fields = matches!(self.cutting, Cutting::ByFields(_));
        let mut row = Row::default();
        for_each_line(Lookahead::new(head, rest), |number, line| {
            if let Some((header_number, header)) = &self.header {
                if number <= *header_number || is_decoration(line) {
                    return Ok(true);
                } else if line == header {
                    builder.warn_once("header", Code::LeftOut, || {
                        format!("rows that repeat the header were left out; the first is row {number}")
                    });
                    return Ok(true);
                }
            }
            row.start(number);
            let cut = match &self.cutting {
                Cutting::ByFields(widths) => widths.cut(line, options, &mut row),
                Cutting::ByHeader(columns) => columns.cut(line, options, &mut row),
            };
            cut.map_err(|fault| misfit(number, line, &fault))?;
            row.check()?;
            builder.push(&row).map(|()| true)
        })
    }
}

/// How many of the words in a line are names that the request expects.
pub(crate) fn expected_names(line: &str, request: &TableRequest<'_>) -> usize {
    let is_expected = |name: &&str| request.names.contains(&loose_name(name));
    let words = line.split_whitespace().filter(is_expected).count();
    // A heading may be several words.
    words.max(line.split("  ").filter(|name| !name.trim().is_empty()).filter(is_expected).count())
}

fn misfit(number: u64, line: &str, fault: &str) -> Error {
    let words = format!(
        "row {number}, {}, does not fit the widths of the columns: {fault}. If the text is delimited, give ",
        quoted(line)
    );
    Error::Refused(Message::new(Code::InvalidInput, words).then_option(OptionName::FROM).then(" csv")).at(number, None)
}

/// Hands over each line that is not blank, with its number, for as long as `take` gives true.
fn for_each_line(
    mut text: Lookahead<'_, impl Read>,
    mut take: impl FnMut(u64, &str) -> Result<bool, Error>,
) -> Result<(), Error> {
    while text.start_row()? {
        let end = text.end_of_line(0);
        text.check()?;
        let line = utf_8(text.bytes(0..end), text.row_number)?.trim_end_matches('\u{1A}');
        if !trimmed(line, false).is_empty() && !take(text.row_number, line)? {
            break;
        }
        text.end_row(end);
    }
    Ok(())
}

/// Whether a line is the dashes under a header.
fn is_rule(line: &str) -> bool {
    line.contains("--") && line.bytes().all(|byte| matches!(byte, b'-' | b' '))
}

/// Whether a line is such dashes, or the count that the `db2` command writes last.
fn is_decoration(line: &str) -> bool {
    is_rule(line) || line.trim_end().ends_with(" RECORD(S) SELECTED.")
}
