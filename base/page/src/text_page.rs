//! A page as lines of characters, for text output and search.

use crate::{Axis, Figure, GridRule, Page, Shown};

/// Stands in the second column of a double-byte character.
const SECOND_HALF: char = '\0';

/// The arms of a box-drawing character, as bits.
const LEFT: u8 = 1;
const RIGHT: u8 = 2;
const UP: u8 = 4;
const DOWN: u8 = 8;

/// The character for each set of arms. A rule's far end has one arm and no cell of its own, so it stays blank.
const JUNCTIONS: [char; 16] = [' ', ' ', '─', '─', '│', '┘', '└', '┴', ' ', '┐', '┌', '┬', '│', '┤', '├', '┼'];

/// The characters that show in each cell of a page. One value serves page after page, and keeps its memory.
#[derive(Debug, Default)]
pub struct TextPage {
    lines: Vec<Vec<char>>,
    /// The number of lines in use. Those beyond it are empty, and kept for their memory.
    len: usize,
}

/// A place where a searched text was found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Hit {
    /// The line, from 1.
    pub line: usize,
    /// The first column, from 1.
    pub column: usize,
    /// The number of columns that it covers.
    pub columns: usize,
}

impl TextPage {
    /// Replaces the content with a page's. Where characters overprint the later one shows, except that a blank or an
    /// underscore hides nothing. Grid rules fill the cells that stay blank.
    pub fn compose(&mut self, page: &Page) {
        self.lines[..self.len].iter_mut().for_each(Vec::clear);
        self.len = 0;
        for run in page.runs.iter().filter(|run| run.text.len > 0) {
            let style = page.style(run);
            if style.shown != Shown::AsDrawing {
                let cells = self.line_mut(usize::from(run.line.max(1)));
                strike(cells, usize::from(run.column.max(1)) - 1, page.str(run.text), style.double_byte);
            }
        }
        self.draw_rules(page);
        for cells in &mut self.lines[..self.len] {
            cells.truncate(cells.iter().rposition(|&cell| cell != ' ').map_or(0, |last| last + 1));
        }
        self.len = self.lines[..self.len].iter().rposition(|cells| !cells.is_empty()).map_or(0, |last| last + 1);
    }

    /// The number of the last line with anything on it.
    pub fn line_count(&self) -> usize {
        self.len
    }

    /// Appends a line (from 1) as UTF-8, with no trailing blanks and no line end.
    pub fn write_line(&self, line: usize, out: &mut Vec<u8>) {
        let Some(cells) = self.lines[..self.len].get(line.wrapping_sub(1)) else { return };
        // With no early exit this test is vectorised, and most lines then need no encoding.
        if cells.iter().fold(true, |plain, &cell| plain & (' '..='~').contains(&cell)) {
            out.extend(cells.iter().map(|&cell| cell as u8));
        } else {
            for cell in cells.iter().filter(|&&cell| cell != SECOND_HALF) {
                out.extend_from_slice(cell.encode_utf8(&mut [0; 4]).as_bytes());
            }
        }
    }

    /// A line (from 1), with no trailing blanks.
    pub fn line(&self, line: usize) -> String {
        let mut bytes = Vec::new();
        self.write_line(line, &mut bytes);
        String::from_utf8_lossy(&bytes).into_owned()
    }

    /// The character that starts at a line and column (from 1). A blank cell has none.
    pub fn character_at(&self, line: usize, column: usize) -> Option<char> {
        let cell = self.lines[..self.len].get(line.wrapping_sub(1))?.get(column.wrapping_sub(1))?;
        Some(*cell).filter(|&cell| cell != ' ' && cell != SECOND_HALF)
    }

    /// Finds a text within the lines, in any letter case, in reading order.
    pub fn find(&self, query: &str) -> Vec<Hit> {
        let query: Vec<char> = query.chars().map(fold_case).collect();
        let mut hits = Vec::new();
        let Some(&first) = query.first() else { return hits };
        for (index, cells) in self.lines[..self.len].iter().enumerate() {
            let mut start = 0;
            while start < cells.len() {
                let columns = (fold_case(cells[start]) == first).then(|| matched(&cells[start..], &query)).flatten();
                hits.extend(columns.map(|columns| Hit { line: index + 1, column: start + 1, columns }));
                start += columns.unwrap_or(1);
            }
        }
        hits
    }

    fn line_mut(&mut self, line: usize) -> &mut Vec<char> {
        if line > self.lines.len() {
            self.lines.resize_with(line, Vec::new);
        }
        self.len = self.len.max(line);
        &mut self.lines[line - 1]
    }

    fn draw_rules(&mut self, page: &Page) {
        let mut arms = Arms::default();
        for graphic in &page.graphics {
            if let Figure::Rule(rule) = graphic.figure {
                arms.add(rule);
            }
        }
        for (line, row) in arms.0.iter().enumerate().skip(1) {
            let cells = self.line_mut(line);
            cells.resize(cells.len().max(row.len()), ' ');
            for (cell, &arms) in cells.iter_mut().zip(row).filter(|(cell, _)| **cell == ' ') {
                *cell = JUNCTIONS[usize::from(arms)];
            }
        }
    }
}

/// The arms that meet at the bottom left corner of each cell, by line (from 0) and column index.
#[derive(Default)]
struct Arms(Vec<Vec<u8>>);

impl Arms {
    fn add(&mut self, rule: GridRule) {
        let line = usize::from(rule.line.max(1));
        let index = usize::from(rule.column.max(1)) - 1;
        for step in 0..usize::from(rule.cells) {
            match rule.axis {
                Axis::Horizontal => {
                    self.set(line, index + step, RIGHT);
                    self.set(line, index + step + 1, LEFT);
                }
                Axis::Vertical => {
                    self.set(line + step - 1, index, DOWN);
                    self.set(line + step, index, UP);
                }
            }
        }
    }

    fn set(&mut self, line: usize, index: usize, arm: u8) {
        if line >= self.0.len() {
            self.0.resize_with(line + 1, Vec::new);
        }
        let row = &mut self.0[line];
        row.resize(row.len().max(index + 1), 0);
        row[index] |= arm;
    }
}

/// Prints text onto a line, from the cell at `start`.
fn strike(cells: &mut Vec<char>, start: usize, text: &str, double_byte: bool) {
    // Nearly all text is ASCII to the right of what the line has so far, and overprints nothing.
    if start >= cells.len() && !double_byte && text.is_ascii() {
        cells.resize(start, ' ');
        cells.extend(text.bytes().map(char::from));
        return;
    }
    let width = if double_byte { 2 } else { 1 };
    for (index, character) in (start..).step_by(width).zip(text.chars()) {
        cells.resize(cells.len().max(index + width), ' ');
        let is_taken = cells[index..index + width].iter().any(|&cell| cell != ' ');
        if character == ' ' || (is_taken && matches!(character, '_' | '\u{3000}')) {
            continue;
        }
        // A double-byte character that loses one half is gone altogether.
        if cells[index] == SECOND_HALF && index > 0 {
            cells[index - 1] = ' ';
        }
        if cells.get(index + width) == Some(&SECOND_HALF) {
            cells[index + width] = ' ';
        }
        cells[index] = character;
        cells[index + 1..index + width].fill(SECOND_HALF);
    }
}

/// The number of cells that `query` covers, if they begin with it.
fn matched(cells: &[char], query: &[char]) -> Option<usize> {
    let mut next = 0;
    for &wanted in query {
        if fold_case(*cells.get(next)?) != wanted {
            return None;
        }
        next += if cells.get(next + 1) == Some(&SECOND_HALF) { 2 } else { 1 };
    }
    Some(next)
}

fn fold_case(character: char) -> char {
    if character.is_ascii() {
        character.to_ascii_lowercase()
    } else {
        character.to_lowercase().next().unwrap_or(character)
    }
}
