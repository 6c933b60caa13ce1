//! Characters that an export or an editor leaves in a source, and that are no part of its DDS.
//!
//! An invisible mark, such as U+200E, was added after the member was exported, so it takes no column. A stand-in, such
//! as U+FFFD, is what became of a 5250 colour byte, so it takes the column of that byte and is read as a blank.

use std::char::REPLACEMENT_CHARACTER;

use greenbar_ccsid::Encoding;

use super::{PlacedLines, clean, margin};
use crate::reporter::SourceSpan;
use crate::statement::{self, columns};

/// What Windows' Western code page makes of the colour bytes. Its curly quotes are left out, because one of those is
/// far more likely to be a mistyped literal.
const WESTERN_COLOUR_BYTES: &str = "€‚ƒ„…†‡ˆ‰Š‹ŒŽ•–—˜™š›œžŸ";

/// Whether a character is a bidirectional mark, a character of no width or a byte order mark.
pub(crate) fn is_mark(character: char) -> bool {
    matches!(character,
        '\u{34F}' | '\u{61C}' | '\u{180E}' | '\u{200B}'..='\u{200F}' | '\u{202A}'..='\u{202E}'
        | '\u{2060}'..='\u{2064}' | '\u{2066}'..='\u{206F}' | '\u{FEFF}')
}

/// A line of CL in Windows' Western code page, with blanks for the colour bytes outside its literals.
pub(super) fn without_western_colour_bytes(line: &str) -> String {
    // With an odd number of quotes, a literal is continued and any character may be part of it.
    if line.matches('\'').count() % 2 == 1 {
        return line.to_owned();
    }
    let mut in_literal = false;
    let mut previous = ' ';
    let blanked = line.chars().map(|character| {
        in_literal ^= character == '\'';
        // One that follows a bracket is a value, as in CURSYM(€).
        let is_colour = !in_literal && previous != '(' && WESTERN_COLOUR_BYTES.contains(character);
        previous = character;
        if is_colour { ' ' } else { character }
    });
    blanked.collect()
}

/// Which of a line's stray characters take a column.
#[derive(Clone, Copy, PartialEq)]
enum ColumnTakers {
    /// The usual case.
    StandIns,
    /// U+FFFD was added to the line, and replaced nothing.
    Neither,
    /// A mark replaced one of the line's blanks.
    Both,
}

/// The likeliest comes first.
const COLUMN_TAKERS: [ColumnTakers; 3] = [ColumnTakers::StandIns, ColumnTakers::Neither, ColumnTakers::Both];

/// Takes the stray characters out of one source.
pub(super) struct StrayRemover {
    encoding: Encoding,
    in_literal: bool,
    open_brackets: usize,
    /// The first U+FFFD in a name or a literal, where it may have been a letter.
    pub lost_character: Option<SourceSpan>,
}

impl StrayRemover {
    pub fn new(encoding: Encoding) -> Self {
        Self { encoding, in_literal: false, open_brackets: 0, lost_character: None }
    }

    pub fn is_stray(&self, character: char) -> bool {
        character == REPLACEMENT_CHARACTER
            || is_mark(character)
            || (!character.is_ascii()
                && self.encoding == Encoding::WINDOWS_1252
                && WESTERN_COLOUR_BYTES.contains(character))
    }

    /// Finds the margin, and gives the lines as they would be without their stray characters.
    pub fn place(&mut self, lines: &[String]) -> PlacedLines {
        let read = |takers| PlacedLines::new(lines.iter().map(|line| self.narrowed(line, takers)).collect());
        let at_usual_margin = COLUMN_TAKERS.into_iter().map(read).find(|read| margin::USUAL.contains(&read.margin));
        let mut placed = at_usual_margin.unwrap_or_else(|| read(ColumnTakers::StandIns));
        for (index, line) in lines.iter().enumerate() {
            let mut characters = self.best_fit(line, placed.margin);
            self.blank_keyword_area(index as u32 + 1, &mut characters);
            placed.from_column_1[index] = String::from_iter(characters).trim_end_matches(' ').to_owned();
        }
        placed
    }

    /// A cleaned line without the stray characters that take no column.
    fn narrowed(&self, line: &str, takers: ColumnTakers) -> String {
        // In EBCDIC every character is one of the member's own bytes.
        if self.encoding.code_page().is_some() {
            return clean(line);
        }
        let first_quote = line.find('\'').unwrap_or(line.len());
        let kept = line.char_indices().filter_map(|(index, character)| match character {
            REPLACEMENT_CHARACTER if takers == ColumnTakers::Neither => None,
            _ if is_mark(character) => (takers == ColumnTakers::Both && index < first_quote).then_some(' '),
            _ => Some(character),
        });
        clean(&kept.collect::<String>())
    }

    /// The line from column 1, in the reading that puts its entries in their columns.
    fn best_fit(&self, line: &str, margin: isize) -> Vec<char> {
        let read = |takers| {
            let mut characters: Vec<char> = margin::remove(&self.narrowed(line, takers), margin).chars().collect();
            self.blank_entry_columns(&mut characters);
            characters
        };
        if !line.contains(|character| self.is_stray(character)) {
            return read(ColumnTakers::StandIns);
        }
        let fit = |characters: &Vec<char>| {
            let has_form_type = matches!(characters.get(5), Some('A' | 'a'));
            (statement::fits_columns(&String::from_iter(characters)), has_form_type)
        };
        // Of equals, `max_by_key` gives the last.
        COLUMN_TAKERS.into_iter().rev().map(read).max_by_key(fit).unwrap_or_default()
    }

    /// Blanks the stand-ins of columns 1 to 44, and all those of a comment.
    fn blank_entry_columns(&self, line: &mut [char]) {
        let is_comment = line.get(6) == Some(&'*');
        // One that touches a name is part of it: it was a national character such as £, which another code page lost.
        let name_start = columns::NAME.start() - 1;
        let name = || line.iter().take(*columns::NAME.end()).skip(name_start).take_while(|&&each| each != ' ');
        let has_name = !is_comment && name().any(|&character| !self.is_stray(character));
        let name = name_start..name_start + if has_name { name().count() } else { 0 };
        let end = if is_comment { line.len() } else { columns::KEYWORDS.start() - 1 };
        for (index, character) in line.iter_mut().enumerate().take(end) {
            if self.is_stray(*character) && !name.contains(&index) {
                *character = ' ';
            }
        }
    }

    /// Blanks the stand-ins among the keywords, and notes where a character may have been lost.
    fn blank_keyword_area(&mut self, number: u32, line: &mut [char]) {
        if line.get(6) == Some(&'*') {
            return;
        }
        let first = columns::KEYWORDS.start() - 1;
        if line.iter().take(first).skip(6).any(|&character| character != ' ') {
            self.in_literal = false;
            self.open_brackets = 0;
        }
        let mut lost = line.iter().take(first).position(|&character| character == REPLACEMENT_CHARACTER);
        let last_written = line.iter().rposition(|&character| character != ' ' && !self.is_stray(character));
        for index in first..line.len().min(*columns::KEYWORDS.end()) {
            match line[index] {
                '\'' => self.in_literal ^= true,
                '(' if !self.in_literal => self.open_brackets += 1,
                ')' if !self.in_literal => self.open_brackets = self.open_brackets.saturating_sub(1),
                character if !self.is_stray(character) => {}
                // This one would hide a continuation mark.
                _ if Some(index) > last_written => line[index] = ' ',
                REPLACEMENT_CHARACTER if self.in_literal => {
                    lost = lost.or(Some(index));
                    line[index] = ' ';
                }
                _ if self.in_literal || (self.open_brackets > 0 && touches_name(&line[first..], index - first)) => {}
                _ => line[index] = ' ',
            }
        }
        self.lost_character = self.lost_character.or(lost.map(|index| SourceSpan::new(number, index + 1..=index + 1)));
    }
}

/// Whether the character at an index continues or begins a name among a keyword's parameters.
fn touches_name(parameters: &[char], index: usize) -> bool {
    let word_before = parameters[..index].iter().rev().take_while(|character| !" ()'".contains(**character));
    let first = word_before.last().or(parameters.get(index + 1));
    first.is_some_and(|&first| first.is_alphabetic() || "&$#@".contains(first) || first == REPLACEMENT_CHARACTER)
}
