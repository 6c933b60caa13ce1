//! Text with first-character forms control, as CPYSPLF writes it.

use greenbar_page::{Page, Run, Shown, TextPage};

use crate::Error;
use crate::document::{Output, Renderer};

#[derive(Default)]
pub(crate) struct Fcfc {
    cells: TextPage,
    line: Vec<u8>,
    bytes: Vec<u8>,
}

impl Renderer for Fcfc {
    fn page(&mut self, page: Page, out: &mut Output) -> Result<(), Error> {
        self.cells.compose(&page);
        self.bytes.clear();
        let is_emphasised = |run: &&Run| {
            let style = page.style(run);
            (style.font.bold || style.underline) && style.shown == Shown::Everywhere
        };
        let mut emphasised: Vec<&Run> = page.runs.iter().filter(is_emphasised).collect();
        emphasised.sort_by_key(|run| run.line);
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
                overprint(&page, &emphasised[from..to], &String::from_utf8_lossy(&self.line), &mut self.bytes);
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

/// Strikes bold characters again, and underscores under underlined ones.
fn overprint(page: &Page, runs: &[&Run], line: &str, out: &mut Vec<u8>) {
    // Past the first character of an East Asian script, an index is no longer a column.
    let cells: Vec<char> = line.chars().take_while(|&character| character < '\u{1100}' || character == '€').collect();
    let (mut bold, mut underline) = (vec![' '; cells.len()], vec![' '; cells.len()]);
    for run in runs.iter().filter(|run| !page.style(run).double_byte) {
        let style = page.style(run);
        let places = (usize::from(run.column.max(1)) - 1..).zip(page.str(run.text).chars());
        for (index, character) in places.filter(|&(index, own)| own != ' ' && cells.get(index) == Some(&own)) {
            if style.font.bold {
                bold[index] = character;
            }
            if style.underline {
                underline[index] = '_';
            }
        }
    }
    for strike in [bold, underline].map(String::from_iter) {
        if !strike.trim_end().is_empty() {
            record(b'+', strike.trim_end().as_bytes(), out);
        }
    }
}
