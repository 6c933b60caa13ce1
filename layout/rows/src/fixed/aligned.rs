//! Columns that are lined up under their names, with blanks between them.

use std::ops::{Range, RangeInclusive};

use crate::{Row, TableOptions};

/// Columns whose places a header shows.
pub(super) struct AlignedColumns {
    pub names: Vec<String>,
    /// For each two neighbours, the positions between them that were blank in every sampled line.
    gaps: Vec<RangeInclusive<usize>>,
}

impl AlignedColumns {
    /// The columns under a header. `rule` is the line of dashes below it, if it has one.
    pub fn of(header: &str, rule: Option<&str>, lines: &[&str]) -> AlignedColumns {
        let header: Vec<char> = header.chars().collect();
        let marks: Vec<char> = rule.map_or_else(|| header.clone(), |rule| rule.chars().collect());
        let mut is_used: Vec<bool> = marks.iter().map(|&mark| mark != ' ').collect();
        let spaces = blank_runs(&is_used);
        for line in lines.iter().filter(|_| rule.is_none()) {
            is_used.iter_mut().zip(line.chars()).for_each(|(is_used, character)| *is_used |= character != ' ');
        }
        let precedes_data = |space: &Range<usize>| lines.is_empty() || has_data(lines, space.end, &marks);
        let mut gaps = Vec::new();
        for space in spaces.into_iter().filter(|space| space.start > 0 && space.end < marks.len()) {
            // One blank before a word with nothing under it is inside a heading of several words.
            if space.len() == 1 && rule.is_none() && !precedes_data(&space) {
                continue;
            }
            // Text has blanks of its own, so the last that all lines share is the one before the next column.
            let Some(last) = space.clone().rfind(|&at| !is_used[at]) else { continue };
            let first = (space.start..=last).rfind(|&at| is_used[at]).map_or(space.start, |used| used + 1);
            gaps.push(first..=last);
        }
        let ends = gaps.iter().map(|gap| *gap.end()).chain([header.len()]);
        let starts = [0].into_iter().chain(gaps.iter().map(|gap| *gap.end()));
        let name =
            |(start, end): (usize, usize)| header.iter().take(end).skip(start).collect::<String>().trim().to_owned();
        AlignedColumns { names: starts.zip(ends).map(name).collect(), gaps }
    }

    /// Adds the cells of a line to a row, or says why it does not fit.
    pub fn cut(&self, line: &str, options: &TableOptions, row: &mut Row) -> Result<(), String> {
        let characters: Vec<(usize, char)> = line.char_indices().collect();
        let is_blank = |at: usize| characters.get(at).is_none_or(|&(_, character)| character == ' ');
        let mut start = 0;
        for (gap, name) in self.gaps.iter().zip(&self.names) {
            if start >= line.len() {
                return Ok(());
            }
            let blank = gap.clone().rfind(|&at| is_blank(at)).ok_or_else(|| format!("{name} runs into the next"))?;
            let end = characters.get(blank + 1).map_or(line.len(), |&(end, _)| end);
            options.push_text(&line[start..end], row);
            start = end;
        }
        options.push_text(&line[start..], row);
        Ok(())
    }
}

/// The runs of positions that are not used.
fn blank_runs(is_used: &[bool]) -> Vec<Range<usize>> {
    let mut runs = Vec::new();
    let mut start = 0;
    for run in is_used.chunk_by(|one, other| one == other) {
        runs.extend((!run[0]).then_some(start..start + run.len()));
        start += run.len();
    }
    runs
}

/// Whether some line has anything under the word of the header that starts at a position.
fn has_data(lines: &[&str], start: usize, header: &[char]) -> bool {
    let length = header[start..].iter().take_while(|&&character| character != ' ').count();
    lines.iter().any(|line| line.chars().skip(start).take(length).any(|character| character != ' '))
}
