//! The keyword area, columns 45 to 80: joining its continuations, and splitting it into keywords.

use std::rc::Rc;

use greenbar_ccsid::is_double_byte;

use super::columns::{KEYWORDS, SourceLine};
use crate::conditioning::Conditioning;
use crate::keywords::{CharacterPlaces, KeywordName, WrittenKeyword};
use crate::limits::MAX_STATEMENT;
use crate::reporter::{Failed, Reporter, SourceSpan};
use crate::source::{SHIFT_IN, SHIFT_OUT, SourceReading};
use crate::syntax::{self, Language, Term, TermValue};

const FIRST: usize = *KEYWORDS.start();
const LAST: usize = *KEYWORDS.end();

/// The keyword areas of the lines of one statement.
#[derive(Default)]
pub(super) struct KeywordArea {
    characters: Vec<char>,
    places: Vec<(u32, usize)>,
    /// The `+` or `-` that ended the last line.
    mark: Option<char>,
    in_literal: bool,
    open_brackets: usize,
    /// The last line goes on past column 80.
    was_cut: bool,
}

impl KeywordArea {
    /// Whether the next line belongs to it, if that has nothing but keywords.
    pub fn goes_on(&self) -> bool {
        self.mark.is_some() || self.in_literal || self.open_brackets > 0
    }

    pub fn push(&mut self, line: &SourceLine, reporter: &mut Reporter) {
        // After + the text goes on at the first character that is not blank, and after - in column 45.
        let mut skips_blanks = self.mark == Some('+');
        if let Some(&(number, column)) = self.places.last().filter(|_| self.mark.is_none()) {
            if self.in_literal {
                let message = "the literal is still open at the end of this line, so it goes on in the next";
                reporter.warning(
                    SourceSpan::new(number, column..=column),
                    message,
                    "close it, or end the line with - or +",
                );
                reporter.depends_on_reading = true;
            }
            if self.in_literal && reporter.reading == SourceReading::Usual && column < LAST {
                // IBM i joins the parts of an open literal with one blank, however many lie between them. A literal
                // that fills its line has none, and goes straight on.
                self.add(' ', (number, column));
                skips_blanks = true;
            } else {
                (column + 1..=LAST).for_each(|column| self.add(' ', (number, column)));
            }
        }
        let end = self.end(line);
        let area = line.characters.get(FIRST - 1..end).unwrap_or_default();
        let length = area.iter().rposition(|character| !character.is_whitespace()).map_or(0, |last| last + 1);
        let skipped = if skips_blanks { area.iter().take_while(|&&blank| blank == ' ').count() } else { 0 };
        self.mark = area[..length].last().copied().filter(|last| matches!(last, '+' | '-'));
        for (column, &character) in (FIRST..).zip(&area[..length - usize::from(self.mark.is_some())]).skip(skipped) {
            self.add(character, (line.number, column));
        }
        let beyond = line.characters.get(end..).unwrap_or_default();
        self.was_cut = beyond.iter().any(|character| !character.is_whitespace());
        if let Some(name) = leading_keyword(beyond) {
            let message = format!("{name} is past column {LAST}, so it is ignored");
            reporter.warning(
                line.span(end + 1..=line.characters.len()),
                message,
                "move it to a line of its own, from column 45",
            );
        }
    }

    fn add(&mut self, character: char, place: (u32, usize)) {
        match character {
            SHIFT_OUT | SHIFT_IN => return,
            '\'' => self.in_literal ^= true,
            '(' if !self.in_literal => self.open_brackets += 1,
            ')' if !self.in_literal => self.open_brackets = self.open_brackets.saturating_sub(1),
            _ => {}
        }
        self.characters.push(character);
        self.places.push(place);
    }

    /// How many of a line's characters are DDS.
    ///
    /// IBM's columns are bytes. Double-byte text that was typed in a Unicode editor may be longer than a member could
    /// hold, so it is cut by bytes only where that leaves the keywords whole.
    fn end(&self, line: &SourceLine) -> usize {
        let by_characters = line.characters.len().min(LAST);
        let (inside, beyond) = line.characters.split_at(characters_within(&line.characters, LAST));
        let area = inside.get(FIRST - 1..).unwrap_or_default();
        let is_marked =
            area.iter().rfind(|character| !character.is_whitespace()).is_some_and(|last| matches!(last, '+' | '-'));
        // The cut by bytes is safe if the line is continued there, or if it splits no literal or word and drops no
        // keyword.
        let is_closed = self.in_literal == (area.iter().filter(|&&character| character == '\'').count() % 2 == 1);
        let splits_word = area.last().zip(beyond.first()).is_some_and(|(last, next)| *last != ' ' && *next != ' ');
        let is_whole = is_marked || (is_closed && !splits_word && leading_keyword(beyond).is_none());
        if is_whole { inside.len() } else { by_characters }
    }

    /// The keywords, as far as they can be read.
    pub fn keywords(
        self,
        conditioning: &Rc<Conditioning>,
        reporter: &mut Reporter,
    ) -> (Vec<WrittenKeyword>, Option<Failed>) {
        let places = CharacterPlaces(self.places.into());
        if self.characters.len() > MAX_STATEMENT {
            let message = format!("the statement is past the limit of {MAX_STATEMENT} characters");
            return (
                Vec::new(),
                Some(reporter.error(places.span(&(0..LAST)), message, "look for a missing quote or bracket")),
            );
        }
        let (terms, fault) = syntax::parse(&self.characters, Language::Dds);
        let mut failed = fault.map(|fault| {
            let cut = self
                .was_cut
                .then(|| format!("text past column {LAST} is not DDS: end the line with - or + and go on in the next"));
            reporter.error(places.span(&fault.range), fault.message, cut.or(fault.hint).unwrap_or_default())
        });
        let mut keywords = Vec::new();
        let mut terms = terms.into_iter().peekable();
        while let Some(term) = terms.next() {
            let mut range = term.range.clone();
            let (name, parameters) = match term.value {
                TermValue::Word(name) => {
                    let list = terms.next_if(|next| next.list().is_some());
                    if list.as_ref().is_some_and(|list| list.range.start > range.end) {
                        let message = format!("there is a blank between {name} and its bracket");
                        reporter.warning(places.span(&range), message, "remove it: IBM i does not allow one");
                    }
                    range.end = list.as_ref().map_or(range.end, |list| list.range.end);
                    (name, list.as_ref().and_then(Term::list).unwrap_or_default().to_vec())
                }
                TermValue::List(_) => {
                    let hint = "put the keyword's name directly before them";
                    failed = Some(reporter.error(places.span(&range), "these parameters belong to no keyword", hint));
                    continue;
                }
                _ => (KeywordName::DFT.to_string(), vec![term]),
            };
            keywords.push(WrittenKeyword {
                name,
                parameters,
                conditioning: conditioning.clone(),
                range,
                places: places.clone(),
            });
        }
        (keywords, failed)
    }
}

/// How many characters lie within so many bytes of the member, whether or not the export kept its shifts.
fn characters_within(line: &[char], bytes: usize) -> usize {
    let has_shifts = line.contains(&SHIFT_OUT);
    let mut used = 0;
    let mut shifted = false;
    let fits = |&&character: &&char| {
        used += match character {
            SHIFT_OUT | SHIFT_IN => {
                shifted = character == SHIFT_OUT;
                1
            }
            _ if has_shifts => 1 + usize::from(shifted),
            _ => {
                let was_shifted = std::mem::replace(&mut shifted, is_double_byte(character));
                // The first character of a run also pays for the two shifts that the export dropped.
                if shifted { if was_shifted { 2 } else { 4 } } else { 1 }
            }
        };
        used <= bytes
    };
    line.iter().take_while(fits).count()
}

/// The keyword that a text starts with. A keyword that takes parameters must have its bracket, so that a remark which
/// starts with a word such as TEXT or LINE is not taken for one.
fn leading_keyword(text: &[char]) -> Option<KeywordName> {
    let text: String = text.iter().take(LAST).collect();
    let (name, _) = text.split_once('(').unwrap_or((&text, ""));
    let name = KeywordName::spelled(&name.trim().to_ascii_uppercase())?;
    let rules = name.rules();
    (rules.is_for_printer_files() && (text.contains('(') || rules.syntax.is_empty())).then_some(name)
}
