//! Words, literals and brackets: the syntax that DDS keywords and CL parameters share.

use std::fmt;
use std::ops::Range;

use crate::limits::MAX_NESTING;

/// One item of a keyword area or a command.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Term {
    pub value: TermValue,
    /// Where it is, in characters of the joined text.
    pub range: Range<usize>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum TermValue {
    /// A name, a number, a `*SPECIAL` value or a `&FIELD`, folded to upper case.
    Word(String),
    /// `'text'`, with its quotes undoubled.
    Text(String),
    /// `G'text'`.
    Graphic(String),
    /// `X'C1C2'`.
    Bytes(Vec<u8>),
    /// `(a b)`.
    List(Vec<Term>),
}

impl Term {
    pub fn word(&self) -> Option<&str> {
        match &self.value {
            TermValue::Word(word) => Some(word),
            _ => None,
        }
    }

    /// The characters of a word or a literal.
    pub fn characters(&self) -> Option<&str> {
        match &self.value {
            TermValue::Word(text) | TermValue::Text(text) | TermValue::Graphic(text) => Some(text),
            _ => None,
        }
    }

    pub fn list(&self) -> Option<&[Term]> {
        match &self.value {
            TermValue::List(terms) => Some(terms),
            _ => None,
        }
    }
}

/// As it would be typed.
impl fmt::Display for Term {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.value {
            TermValue::Word(word) => formatter.write_str(word),
            TermValue::Text(text) => formatter.write_str(&quote(text)),
            TermValue::Graphic(text) => write!(formatter, "G{}", quote(text)),
            TermValue::Bytes(bytes) => {
                formatter.write_str("X'")?;
                bytes.iter().try_for_each(|byte| write!(formatter, "{byte:02X}"))?;
                formatter.write_str("'")
            }
            TermValue::List(terms) => write!(formatter, "({})", spell(terms)),
        }
    }
}

/// Terms as they would be typed, with a blank between them.
pub(crate) fn spell(terms: &[Term]) -> String {
    (0..).zip(terms).map(|(index, term)| format!("{}{term}", if index == 0 { "" } else { " " })).collect()
}

/// A text as a literal.
pub(crate) fn quote(text: &str) -> String {
    format!("'{}'", text.replace('\'', "''"))
}

/// Something wrong at a place in the joined text.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct SyntaxFault {
    pub message: String,
    pub hint: Option<String>,
    pub range: Range<usize>,
}

impl SyntaxFault {
    pub fn new(range: Range<usize>, message: impl Into<String>) -> Self {
        Self { message: message.into(), hint: None, range }
    }

    pub fn hint(mut self, hint: impl Into<String>) -> Self {
        self.hint = Some(hint.into());
        self
    }
}

/// What a text is written in. CL also has generic names such as `*LIBL/PAY*`, and the empty literal `X''`.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Language {
    Dds,
    Cl,
}

/// The terms of a text, as far as its first fault.
pub(crate) fn parse(characters: &[char], language: Language) -> (Vec<Term>, Option<SyntaxFault>) {
    let mut scanner = TermScanner { characters, language, next: 0 };
    let mut terms = Vec::new();
    while scanner.skip_blanks().is_some() {
        match scanner.term(0) {
            Ok(term) => terms.push(term),
            Err(fault) => {
                // If the fault is in a list of parameters, the name before the list is dropped too.
                terms.pop_if(|term| term.range.end <= fault.range.start && characters[term.range.end] == '(');
                return (terms, Some(fault));
            }
        }
    }
    (terms, None)
}

struct TermScanner<'a> {
    characters: &'a [char],
    language: Language,
    next: usize,
}

impl TermScanner<'_> {
    fn peek(&self) -> Option<char> {
        self.characters.get(self.next).copied()
    }

    fn skip_blanks(&mut self) -> Option<char> {
        while self.peek().is_some_and(is_blank) {
            self.next += 1;
        }
        self.peek()
    }

    fn term(&mut self, depth: usize) -> Result<Term, SyntaxFault> {
        let start = self.next;
        let value = match self.peek() {
            Some('(') => TermValue::List(self.list(depth + 1)?),
            Some(')') => {
                return Err(SyntaxFault::new(start..start + 1, "this bracket closes nothing").hint("remove it"));
            }
            Some('\'') => TermValue::Text(self.literal()?),
            _ => match (self.word(), self.peek()) {
                (prefix, Some('\'')) if prefix == "X" => TermValue::Bytes(self.hexadecimal()?),
                (prefix, Some('\'')) if prefix == "G" => TermValue::Graphic(self.literal()?),
                (word, _) => TermValue::Word(word),
            },
        };
        Ok(Term { value, range: start..self.next })
    }

    fn list(&mut self, depth: usize) -> Result<Vec<Term>, SyntaxFault> {
        let bracket = self.next..self.next + 1;
        if depth > MAX_NESTING {
            return Err(SyntaxFault::new(
                bracket,
                format!("brackets are nested past the limit of {MAX_NESTING} levels"),
            ));
        }
        self.next += 1;
        let mut terms = Vec::new();
        loop {
            match self.skip_blanks() {
                Some(')') => break,
                Some(_) => terms.push(self.term(depth)?),
                None => {
                    return Err(SyntaxFault::new(bracket, "this bracket is never closed")
                        .hint("add `)`, or end the line with `+` to go on in the next"));
                }
            }
        }
        self.next += 1;
        Ok(terms)
    }

    fn word(&mut self) -> String {
        let mut word = String::new();
        while let Some(character) = self.peek() {
            // A continuation may join two special values with no blank between them.
            let is_qualified = || word.ends_with('/') || (self.language == Language::Cl && word.contains('/'));
            let next_special = character == '*' && word.starts_with('*') && !is_qualified();
            if next_special || is_blank(character) || matches!(character, '(' | ')' | '\'') {
                break;
            }
            word.push(character.to_ascii_uppercase());
            self.next += 1;
        }
        word
    }

    fn literal(&mut self) -> Result<String, SyntaxFault> {
        let start = self.next;
        let mut text = String::new();
        self.next += 1;
        while let Some(character) = self.peek() {
            self.next += 1;
            if character == '\'' {
                if self.peek() != Some('\'') {
                    return Ok(text);
                }
                self.next += 1;
            }
            text.push(character);
        }
        Err(SyntaxFault::new(start..self.next, "this literal has no closing quote")
            .hint("close it by column 80, or end the line with `-` or `+` to go on in the next"))
    }

    fn hexadecimal(&mut self) -> Result<Vec<u8>, SyntaxFault> {
        let start = self.next - 1;
        let digits: Option<Vec<u32>> = self.literal()?.chars().map(|digit| digit.to_digit(16)).collect();
        match digits.filter(|digits| (self.language == Language::Cl || !digits.is_empty()) && digits.len() % 2 == 0) {
            Some(digits) => Ok(digits.chunks(2).map(|pair| (pair[0] * 16 + pair[1]) as u8).collect()),
            None => {
                Err(SyntaxFault::new(start..self.next, "a hexadecimal literal needs pairs of the digits 0-9 and A-F"))
            }
        }
    }
}

/// Outside literals, a colour byte or a shift is as good as a blank.
fn is_blank(character: char) -> bool {
    character.is_whitespace() || character.is_control()
}
