//! Characters that an export or an editor leaves in a source, and that are no part of its DDS.
//!
//! An invisible mark, such as U+200E, was added after the member was exported, so it takes no column. A stand-in, such
//! as U+FFFD, is what became of a 5250 colour byte, so it takes the column of that byte and is read as a blank.

use std::char::REPLACEMENT_CHARACTER;

use greenbar_ccsid::Encoding;

use super::{PlacedLines, clean, margin};
use crate::reporter::SourceSpan;
use crate::statement::{self, columns};

/// Those of [`WESTERN_COLOUR_BYTES`] that can be a floating currency symbol, as in `EDTCDE(1 €)`.
const CURRENCY_SYMBOLS: [char; 2] = ['€', 'ƒ'];

/// What Windows' Western code page makes of the colour bytes. Its curly quotes are left out, because one of those is
/// far more likely to be a mistyped literal.
const WESTERN_COLOUR_BYTES: &str = "€‚ƒ„…†‡ˆ‰Š‹ŒŽ•–—˜™š›œžŸ";

/// Whether a character is a bidirectional mark, a character of no width or a byte order mark.
pub(crate) fn is_mark(character: char) -> bool {
    matches!(character,
        '\u{34F}' | '\u{61C}' | '\u{180E}' | '\u{200B}'..='\u{200F}' | '\u{202A}'..='\u{202E}'
        | '\u{2060}'..='\u{2064}' | '\u{2066}'..='\u{206F}' | '\u{FE0E}' | '\u{FE0F}' | '\u{FEFF}')
}

/// Whether the mark at an index is part of a literal's spelling: a joiner or a selector after a letter that is not ASCII,
/// as in Persian.
fn is_spelling(line: &str, index: usize) -> bool {
    let (before, rest) = line.split_at(index);
    rest.starts_with(['\u{200C}', '\u{200D}', '\u{FE0E}', '\u{FE0F}'])
        && before.ends_with(|letter: char| !letter.is_ascii() && !is_mark(letter) && letter != REPLACEMENT_CHARACTER)
}

/// A line without the marks that are no part of its spelling.
pub(super) fn without_marks(line: &str) -> String {
    let kept = line.char_indices().filter(|&(index, character)| !is_mark(character) || is_spelling(line, index));
    kept.map(|(_, character)| character).collect()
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
            let (mut characters, lost) = self.best_fit(line, placed.margin);
            self.blank_keyword_area(index as u32 + 1, &mut characters, lost);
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
            _ if is_mark(character) && !is_spelling(line, index) => {
                (takers == ColumnTakers::Both && index < first_quote).then_some(' ')
            }
            _ => Some(character),
        });
        clean(&kept.collect::<String>())
    }

    /// The line from column 1, in the reading that puts its entries in their columns, and the place of a letter that it
    /// may have lost.
    fn best_fit(&self, line: &str, margin: isize) -> (Vec<char>, Option<usize>) {
        let read = |takers| {
            let mut characters: Vec<char> = margin::remove(&self.narrowed(line, takers), margin).chars().collect();
            let lost = self.blank_entry_columns(&mut characters);
            (characters, lost)
        };
        if !line.contains(|character| self.is_stray(character)) {
            return read(ColumnTakers::StandIns);
        }
        let fit = |(characters, _): &(Vec<char>, _)| {
            let has_form_type = matches!(characters.get(5), Some('A' | 'a'));
            (statement::fits_columns(&String::from_iter(characters)), has_form_type)
        };
        // Of equals, `max_by_key` gives the last.
        COLUMN_TAKERS.into_iter().rev().map(read).max_by_key(fit).unwrap_or_default()
    }

    /// Blanks the stand-ins of columns 1 to 44, and all those of a comment. Gives the place of a U+FFFD that ended a
    /// name, and so may have been its last letter.
    fn blank_entry_columns(&self, line: &mut [char]) -> Option<usize> {
        let is_comment = line.get(6) == Some(&'*');
        // One within a name is part of it: it was a national character such as £, which another code page lost.
        let name_start = columns::NAME.start() - 1;
        let name = || line.iter().take(*columns::NAME.end()).skip(name_start).take_while(|&&each| each != ' ');
        let last_of_name = name().enumerate().filter(|&(_, &character)| !self.is_stray(character)).last();
        let name = name_start..name_start + last_of_name.filter(|_| !is_comment).map_or(0, |(index, _)| index + 1);
        let ends_name = !name.is_empty() && line.get(name.end) == Some(&REPLACEMENT_CHARACTER);
        let end = if is_comment { line.len() } else { columns::KEYWORDS.start() - 1 };
        for (index, character) in line.iter_mut().enumerate().take(end) {
            if self.is_stray(*character) && !name.contains(&index) {
                *character = ' ';
            }
        }
        ends_name.then_some(name.end)
    }

    /// Blanks the stand-ins among the keywords, and notes where a character may have been lost.
    fn blank_keyword_area(&mut self, number: u32, line: &mut [char], lost: Option<usize>) {
        if line.get(6) == Some(&'*') {
            return;
        }
        let first = columns::KEYWORDS.start() - 1;
        if line.iter().take(first).skip(6).any(|&character| character != ' ') {
            self.in_literal = false;
            self.open_brackets = 0;
        }
        let mut lost = line.iter().take(first).position(|&character| character == REPLACEMENT_CHARACTER).or(lost);
        let last_written = line.iter().rposition(|&character| character != ' ' && !self.is_stray(character));
        let is_continued = last_written.is_some_and(|last| matches!(line[last], '+' | '-'));
        for index in first..line.len().min(*columns::KEYWORDS.end()) {
            match line[index] {
                '\'' => self.in_literal ^= true,
                '(' if !self.in_literal => self.open_brackets += 1,
                ')' if !self.in_literal => self.open_brackets = self.open_brackets.saturating_sub(1),
                character if !self.is_stray(character) => {}
                // This one would hide a continuation mark.
                _ if is_continued && Some(index) > last_written => line[index] = ' ',
                REPLACEMENT_CHARACTER if Some(index) > last_written => line[index] = ' ',
                REPLACEMENT_CHARACTER if self.in_literal => {
                    lost = lost.or(Some(index));
                    line[index] = ' ';
                }
                _ if self.in_literal || (self.open_brackets > 0 && is_in_parameter(&line[first..], index - first)) => {}
                _ => line[index] = ' ',
            }
        }
        self.lost_character = self.lost_character.or(lost.map(|index| SourceSpan::new(number, index + 1..=index + 1)));
    }
}

/// Whether the stand-in at an index among a keyword's parameters is a currency symbol, or begins or lies within a name.
fn is_in_parameter(parameters: &[char], index: usize) -> bool {
    let before = &parameters[..index];
    let after = &parameters[index + 1..];
    if CURRENCY_SYMBOLS.contains(&parameters[index]) && before.last() == Some(&' ') {
        return after.iter().find(|&&character| character != ' ') == Some(&')');
    }
    let is_in_word = |character: &&char| !" ()'".contains(**character);
    let goes_on = after.iter().take_while(is_in_word).any(|&character| character != REPLACEMENT_CHARACTER);
    let first = before.iter().rev().take_while(is_in_word).last().or(after.first());
    let is_name = |&first: &char| first.is_alphabetic() || "&$#@".contains(first) || first == REPLACEMENT_CHARACTER;
    goes_on && first.is_some_and(is_name)
}
