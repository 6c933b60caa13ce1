//! The values that an attribute can take, and how typed ones are checked and made canonical.

use greenbar_ccsid::CodePage;

use crate::library::ObjectName;
use crate::syntax::{self, Term, TermValue};
use crate::values::scaled;

/// One place in an attribute's list of values.
#[derive(Debug)]
pub(super) struct ValueElement {
    /// What it is, where the attribute has several.
    pub label: &'static str,
    pub shape: ValueShape,
    /// The words that it takes besides, with blanks between them.
    pub words: &'static str,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum ValueShape {
    /// Nothing but the element's words.
    Words,
    /// A whole number in a range.
    Whole(u32, u32),
    /// A number with up to three decimals, in a range.
    Decimal(f64, f64),
    /// A name, with or without a library.
    Name,
    /// Text of up to so many characters.
    Text(usize),
    /// One of these characters; any one if there are none.
    Character(&'static str),
    /// A date.
    Date,
    /// All the values: pairs of a channel and a line.
    Channels,
    /// All the values, unchecked, of an attribute that has no effect.
    Any,
}

impl ValueElement {
    /// What it takes, for people.
    pub fn describe(&self) -> String {
        let shape = match self.shape {
            ValueShape::Words => None,
            ValueShape::Whole(low, high) => Some(format!("{low}-{high}")),
            ValueShape::Decimal(low, high) => Some(format!("{low}-{high}")),
            ValueShape::Name => Some("a name".to_owned()),
            ValueShape::Text(length) => Some(format!("up to {length} characters")),
            ValueShape::Character("") => Some("one character".to_owned()),
            ValueShape::Character(allowed) => {
                Some(allowed.chars().map(|character| format!("'{character}'")).collect::<Vec<_>>().join(", "))
            }
            ValueShape::Date => Some("a date".to_owned()),
            ValueShape::Channels => Some("pairs of a channel (1-12) and a line (1-255)".to_owned()),
            ValueShape::Any => Some("any value".to_owned()),
        };
        let choices: Vec<String> = shape.into_iter().chain(self.words.split_whitespace().map(str::to_owned)).collect();
        match self.label {
            "" => choices.join(", "),
            label => format!("{label}: {}", choices.join(", ")),
        }
    }

    /// The canonical spelling of a value, if this element takes it.
    pub fn accept(&self, term: &Term) -> Option<String> {
        let text = match &term.value {
            TermValue::Bytes(bytes) => bytes.iter().map(|&byte| CodePage::us().character(byte)).collect(),
            _ => term.characters()?.to_owned(),
        };
        let number = scaled(&text, 3).map(|thousandths| f64::from(thousandths) / 1000.0);
        let spelling = number.map_or_else(|| text.to_ascii_uppercase(), |number| number.to_string());
        if self.words.split_whitespace().any(|word| word == spelling) {
            return Some(spelling);
        }
        // A CL variable must not pass for ordinary text. Text may start with an asterisk, as in FORMTYPE(*PLGLD).
        let is_variable = term.word().is_some_and(|word| word.len() > 1 && word.starts_with('&'));
        let is_plain = !is_variable && !text.contains(char::is_control);
        match self.shape {
            ValueShape::Whole(low, high) => {
                text.parse().ok().filter(|n| (low..=high).contains(n)).map(|n| n.to_string())
            }
            ValueShape::Decimal(low, high) => number.filter(|number| (low..=high).contains(number)).map(|_| spelling),
            ValueShape::Name => is_name(&text).then(|| text.to_ascii_uppercase()),
            ValueShape::Text(length) => {
                (is_plain && text.trim_end().chars().count() <= length).then(|| syntax::quote(&text))
            }
            ValueShape::Character(allowed) => {
                let is_valid = is_plain && text.chars().count() == 1 && (allowed.is_empty() || allowed.contains(&text));
                is_valid.then(|| syntax::quote(&text))
            }
            ValueShape::Date => {
                let is_valid = text.chars().all(|character| character.is_ascii_digit() || "/-., ".contains(character));
                (is_valid && (5..=10).contains(&text.len())).then(|| syntax::quote(&text))
            }
            ValueShape::Words | ValueShape::Channels | ValueShape::Any => None,
        }
    }
}

fn is_name(text: &str) -> bool {
    let is_part = |part: &str| {
        let allowed = |character: char| character.is_alphanumeric() || "$#@_.£§¥".contains(character);
        (1..=10).contains(&part.chars().count()) && part.chars().all(allowed)
    };
    let name = ObjectName::parse(text);
    let is_word = !text.contains([' ', '\'', '(', ')']) && !text.contains(char::is_control);
    is_word && is_part(&name.name) && name.library.as_deref().is_none_or(is_part)
}

/// The pairs of CHLVAL, however they are bracketed.
pub(super) fn channels(text: &str) -> Option<Vec<(u8, u8)>> {
    let numbers: Vec<u8> =
        text.replace(['(', ')'], " ").split_whitespace().map(str::parse).collect::<Result<_, _>>().ok()?;
    let pair = |pair: &[u8]| match *pair {
        [channel @ 1..=12, line @ 1..=255] => Some((channel, line)),
        _ => None,
    };
    numbers.chunks(2).map(pair).collect()
}
