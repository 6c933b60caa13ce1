//! Text with first-character forms control, as CPYSPLF writes it.

use std::collections::BTreeMap;

use greenbar_page::{Page, Run, Shown, TextPage};

use crate::Error;
use crate::format_info::FormatInfo;
use crate::renderer::{DocumentOutput, Renderer};

pub(super) const INFO: FormatInfo = FormatInfo {
    name: "fcfc",
    label: "FCFC",
    summary: "With forms control",
    extension: "fcfc",
    other_extensions: &[],
    media_type: "text/plain; charset=utf-8",
    is_binary: false,
    holds_one_page: false,
    is_printer_language: false,
    prints_page_by_page: true,
    is_attachment: false,
    holds_copies: false,
    options: &[],
    start: |_| Ok(Box::new(FcfcRenderer::default())),
};

#[derive(Default)]
struct FcfcRenderer {
    cells: TextPage,
    line: Vec<u8>,
    bytes: Vec<u8>,
}

impl Renderer for FcfcRenderer {
    fn page(&mut self, page: Page, out: &mut DocumentOutput) -> Result<(), Error> {
        self.cells.compose(&page);
        self.bytes.clear();
        let is_emphasised = |run: &&Run| {
            let style = page.style(run);
            (style.font.bold || style.underline) && style.shown == Shown::Everywhere && !run.is_placeholder()
        };
        let mut emphasised: Vec<&Run> = page.runs.iter().filter(is_emphasised).collect();
        emphasised.sort_by_key(|run| run.line);
        // The line that the carriage is on.
        let mut reached = 0;
        for line in 1..=self.cells.line_count().max(1) {
            self.line.clear();
            self.cells.write_line(line, &mut self.line);
            // One code moves at most three lines, so a longer gap takes empty records.
            let code = match line - reached {
                _ if line == 1 => b'1',
                3 => b'-',
                _ if self.line.is_empty() => continue,
                2 => b'0',
                _ => b' ',
            };
            reached = line;
            record(code, &self.line, &mut self.bytes);
            let from = emphasised.partition_point(|run| usize::from(run.line) < line);
            let to = emphasised.partition_point(|run| usize::from(run.line) <= line);
            if from < to {
                overprint(&page, &emphasised[from..to], &self.cells, &mut self.bytes);
            }
        }
        Ok(out.bytes.write_all(&self.bytes)?)
    }
}

fn record(code: u8, text: &[u8], out: &mut Vec<u8>) {
    out.push(code);
    out.extend_from_slice(text);
    out.push(b'\n');
}

/// Strikes the bold characters of one line again, and underscores under the underlined ones.
fn overprint(page: &Page, runs: &[&Run], cells: &TextPage, out: &mut Vec<u8>) {
    // The characters of each strike and their widths, by column.
    let mut bold = BTreeMap::new();
    let mut underline = BTreeMap::new();
    for run in runs {
        let style = page.style(run);
        let width = if style.double_byte { 2 } else { 1 };
        let places = (usize::from(run.column.max(1))..).step_by(width).zip(page.str(run.text).chars());
        // A character that a later run has covered must not be struck again.
        let shows = |&(column, own): &(usize, char)| cells.character_at(run.line.into(), column) == Some(own);
        for (column, character) in places.filter(shows) {
            if style.font.bold {
                bold.insert(column, (character, width));
            }
            if style.underline {
                underline.extend((column..column + width).map(|column| (column, ('_', 1))));
            }
        }
    }
    for strike in [bold, underline].into_iter().filter(|strike| !strike.is_empty()) {
        let mut text = String::new();
        let mut next_column = 1;
        for (column, (character, width)) in strike {
            text.extend((next_column..column).map(|_| ' ').chain([character]));
            next_column = column + width;
        }
        record(b'+', text.as_bytes(), out);
    }
}
