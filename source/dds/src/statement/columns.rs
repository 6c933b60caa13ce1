//! The columns of DDS, and reading one line by them.

use std::ops::RangeInclusive;

use crate::reporter::{Failed, Reporter, SourceSpan};
use crate::values::fold_name;

pub(crate) type ColumnRange = RangeInclusive<usize>;

pub(crate) const NAME_TYPE: ColumnRange = 17..=17;
pub(crate) const NAME: ColumnRange = 19..=28;
pub(crate) const REFERENCE: ColumnRange = 29..=29;
pub(crate) const LENGTH: ColumnRange = 30..=34;
pub(crate) const DATA_TYPE: ColumnRange = 35..=35;
pub(crate) const DECIMALS: ColumnRange = 36..=37;
pub(crate) const USAGE: ColumnRange = 38..=38;
pub(crate) const LINE: ColumnRange = 39..=41;
pub(crate) const POSITION: ColumnRange = 42..=44;
pub(crate) const LOCATION: ColumnRange = 39..=44;
pub(crate) const KEYWORDS: ColumnRange = 45..=80;

/// One line of source.
pub(super) struct SourceLine {
    pub number: u32,
    pub characters: Vec<char>,
}

impl SourceLine {
    pub fn new(number: u32, text: &str) -> Self {
        Self { number, characters: text.chars().collect() }
    }

    /// The character in a column, in upper case.
    pub fn at(&self, column: usize) -> char {
        self.characters
            .get(column - 1)
            .filter(|character| !character.is_control())
            .map_or(' ', char::to_ascii_uppercase)
    }

    pub fn text(&self, columns: ColumnRange) -> String {
        columns.map(|column| self.at(column)).collect()
    }

    pub fn is_blank(&self, mut columns: ColumnRange) -> bool {
        columns.all(|column| self.at(column).is_whitespace())
    }

    pub fn span(&self, columns: ColumnRange) -> SourceSpan {
        SourceSpan::new(self.number, columns)
    }

    pub fn is_comment(&self) -> bool {
        self.at(7) == '*' || self.is_blank(7..=80)
    }

    pub fn has_entry(&self) -> bool {
        !self.is_blank(17..=44)
    }

    pub fn has_keywords(&self) -> bool {
        !self.is_blank(KEYWORDS)
    }

    pub fn has_only_keywords(&self) -> bool {
        self.is_blank(7..=44)
    }

    pub fn letter(&self, columns: ColumnRange) -> Option<char> {
        Some(self.at(*columns.start())).filter(|letter| *letter != ' ')
    }

    pub fn name(&self, reporter: &mut Reporter) -> Result<Option<String>, Failed> {
        let text = self.text(NAME);
        let name = text.trim();
        if !self.is_blank(18..=18) {
            return Err(reporter.error(
                self.span(18..=18),
                "column 18 must be blank",
                "R goes in column 17, and a name starts in 19",
            ));
        }
        if name.is_empty() {
            return Ok(None);
        }
        if text.starts_with(' ') {
            let hint = "start a name in column 19, and a keyword in column 45";
            return Err(reporter.error(self.span(NAME), format!("{name} does not start in column 19"), hint));
        }
        if name != "*NONE" && !is_name(name) {
            let hint = "a name has up to 10 letters, digits and _ $ # @, and starts with no digit";
            return Err(reporter.error(self.span(NAME), format!("{name} is not a valid name"), hint));
        }
        Ok(Some(fold_name(name)))
    }

    pub fn amount(&self, columns: ColumnRange, what: &str, reporter: &mut Reporter) -> Result<Option<Amount>, Failed> {
        let text = self.text(columns.clone());
        let first = *columns.start();
        let last = *columns.end();
        let entry = text.trim();
        let (sign, digits) = entry.split_at(usize::from(entry.starts_with(['+', '-'])));
        let number = digits.trim_start().parse().ok().filter(|_| !digits.contains('+'));
        let (message, hint) = match (sign, number) {
            _ if entry.is_empty() => return Ok(None),
            (_, Some(_)) if text.ends_with(' ') => (
                format!("the {what} {entry} is not right-aligned in columns {first}-{last}"),
                format!("right-align it, so that its last digit is in column {last}"),
            ),
            ("+", Some(number)) => return Ok(Some(Amount::More(number))),
            ("-", Some(number)) => return Ok(Some(Amount::Less(number))),
            (_, Some(number)) => return Ok(Some(Amount::Exactly(number))),
            (_, None) => (
                format!("columns {first}-{last} are for the {what}, and `{entry}` is not a number"),
                format!("right-align the {what} so that it ends in column {last}; keywords start in column 45"),
            ),
        };
        Err(reporter.error(self.span(columns), message, hint))
    }
}

/// Whether a word can be a name. Brackets and characters outside ASCII are allowed, since `$`, `#` and `@` arrive as
/// those from other code pages.
fn is_name(name: &str) -> bool {
    let is_allowed = |character: char| match character {
        '$' | '#' | '@' | '_' | '\\' | '[' | ']' => true,
        _ => character.is_ascii_alphanumeric() || !(character.is_ascii() || character.is_whitespace()),
    };
    name.chars().all(is_allowed) && !name.starts_with(|first: char| first.is_ascii_digit())
}

/// A number, which a sign makes relative.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Amount {
    Exactly(usize),
    More(usize),
    Less(usize),
}
