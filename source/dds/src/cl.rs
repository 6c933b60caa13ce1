//! CL commands: continuation lines, comments, labels and parameters.

use std::char::REPLACEMENT_CHARACTER;

use crate::source::is_mark;
use crate::syntax::{self, Language, SyntaxFault, Term, TermValue};

/// One command, or one line of parameters with no command name.
#[derive(Debug, Default)]
pub(crate) struct ClCommand {
    /// Without its library.
    pub name: Option<String>,
    /// The values given by position.
    pub positional: Vec<Term>,
    /// The values given by keyword.
    pub parameters: Vec<(String, Vec<Term>)>,
    /// What stopped the rest of the command from being read.
    pub fault: Option<SyntaxFault>,
}

impl ClCommand {
    /// The first value of a parameter, which may also stand at `position`.
    pub fn value(&self, keyword: &str, position: Option<usize>) -> Option<&Term> {
        let named = self.parameters.iter().find(|(name, _)| name == keyword).and_then(|(_, values)| values.first());
        named.or_else(|| self.positional.get(position?))
    }
}

/// The commands of a text.
pub(crate) fn commands(text: &str) -> impl Iterator<Item = ClCommand> {
    let mut joiner = LineJoiner::default();
    // The end of the text completes a command that is left open.
    let lines = text.lines().map(Some).chain([None]);
    let joined = lines.filter_map(move |line| match line {
        Some(line) => joiner.push(line),
        None => Some(std::mem::take(&mut joiner.joined)),
    });
    joined
        .map(|characters| command(&characters))
        .filter(|command| command.name.is_some() || !command.parameters.is_empty() || command.fault.is_some())
}

/// Joins continued lines, and drops comments and invisible marks.
#[derive(Default)]
struct LineJoiner {
    joined: Vec<char>,
    in_literal: bool,
    in_comment: bool,
    /// The last line ended in `+`.
    skip_blanks: bool,
}

impl LineJoiner {
    /// Takes a line, and gives the command that it completes.
    fn push(&mut self, line: &str) -> Option<Vec<char>> {
        let start = self.joined.len();
        let line = line.replace(is_mark, "");
        let line = line.trim_end_matches(is_blank);
        self.append(if self.skip_blanks { line.trim_start_matches(is_blank) } else { line });
        // A comment may follow the continuation mark, and it has left a blank there.
        while self.joined.len() > start && self.joined.last().is_some_and(|last| last.is_whitespace()) {
            self.joined.pop();
        }
        let mark = self.joined[start..].last().copied().filter(|last| matches!(last, '+' | '-'));
        self.skip_blanks = mark == Some('+');
        if mark.is_some() {
            self.joined.pop();
        }
        if mark.is_some() || self.in_comment {
            return None;
        }
        // A literal that is left open ends with its command.
        self.in_literal = false;
        Some(std::mem::take(&mut self.joined))
    }

    fn append(&mut self, line: &str) {
        let mut rest = line;
        while let Some(character) = rest.chars().next() {
            let mut width = character.len_utf8();
            if self.in_comment {
                self.in_comment = !rest.starts_with("*/");
                width += usize::from(!self.in_comment);
            } else if !self.in_literal && self.opens_comment(rest) {
                self.in_comment = true;
                self.joined.push(' ');
                width = 2;
            } else {
                self.in_literal ^= character == '\'';
                self.joined.push(if !self.in_literal && is_blank(character) { ' ' } else { character });
            }
            rest = &rest[width..];
        }
    }

    /// Whether a comment starts here. The `/*` in a name such as `LIBRARY/*ALL` does not start one.
    fn opens_comment(&self, rest: &str) -> bool {
        let apart = self.joined.last().is_none_or(|last| last.is_whitespace() || *last == ')');
        rest.strip_prefix("/*").is_some_and(|after| apart || !after.starts_with(char::is_alphabetic))
    }
}

/// Whether a character is a blank, a colour byte, or the U+FFFD that an export made of a colour byte.
fn is_blank(character: char) -> bool {
    character.is_whitespace() || character.is_control() || character == REPLACEMENT_CHARACTER
}

fn command(characters: &[char]) -> ClCommand {
    let (terms, fault) = syntax::parse(characters, Language::Cl);
    let mut command = ClCommand { fault, ..ClCommand::default() };
    let mut terms = terms.into_iter().peekable();
    // A label such as `START:` is dropped.
    terms.next_if(|label| label.word().is_some_and(|word| word.ends_with(':')));
    while let Some(term) = terms.next() {
        let is_first = command.name.is_none() && command.parameters.is_empty();
        // Brackets are a parameter's values only if no blank comes before them.
        let values = terms.next_if(|next| next.range.start == term.range.end && next.list().is_some());
        match (term.word().map(without_prompt), values.map(|values| values.value)) {
            (Some(keyword), Some(TermValue::List(values))) => command.parameters.push((keyword.to_owned(), values)),
            (Some(""), None) => {}
            (Some(name), None) if is_first => command.name = name.rsplit('/').next().map(str::to_owned),
            _ if is_first => command.name = Some(term.to_string()),
            _ => command.positional.push(term),
        }
    }
    command
}

/// Drops the characters that ask for a prompt, as in `??OUTQ`.
fn without_prompt(word: &str) -> &str {
    word.strip_prefix('?').map_or(word, |rest| rest.trim_start_matches(['?', '*', '<', '-', '/', '&', '%']))
}
