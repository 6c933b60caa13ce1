//! Hebrew and Arabic, which are read from right to left and printed from left to right.
//!
//! EBCDIC holds such text in the order in which it prints. Unicode usually holds it in the order in which it is read,
//! but a transfer from EBCDIC may not have turned it round, so only the user can say which order it is in.

mod arabic;

use std::str::FromStr;

use greenbar_message::{Code, Message, OptionName};
use greenbar_page::Direction;
use unicode_bidi::{BidiClass, Level, ParagraphBidiInfo, bidi_class};

/// The order in which an input has the letters of right-to-left text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TextOrder {
    /// As they are read. They must be ordered before they print.
    Logical,
    /// As they print, from left to right.
    Visual,
}

impl FromStr for TextOrder {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match text.trim().to_ascii_lowercase().as_str() {
            "logical" => Ok(Self::Logical),
            "visual" => Ok(Self::Visual),
            _ => Err(format!("the text order is logical or visual, not {text:?}")),
        }
    }
}

/// Whether a text has a letter of a script that is read from right to left.
#[inline]
pub fn has_right_to_left(text: &str) -> bool {
    let is_right_to_left = |character: char| matches!(bidi_class(character), BidiClass::R | BidiClass::AL);
    text.chars().any(|character| character >= '\u{590}' && character.is_alphabetic() && is_right_to_left(character))
}

/// The warning for right-to-left text whose order the user has not given. `subject` says which text it is.
pub fn unknown_order_warning(subject: &str) -> Message {
    let words = format!("{subject}: right-to-left text printed from left to right, as it came; give ");
    Message::new(Code::Guessed, words)
        .then_option(OptionName::TEXT_ORDER)
        .then(" logical if it reads backwards, or visual if it is right")
}

/// The direction of a text's first letter, which decides how words of both directions follow one another.
pub fn base_direction(text: &str) -> Direction {
    match unicode_bidi::get_base_direction(text) {
        unicode_bidi::Direction::Rtl => Direction::RightToLeft,
        _ => Direction::LeftToRight,
    }
}

/// One line of text in the order in which it prints, with its Arabic letters in their joined forms.
///
/// It covers the same columns as before: the blanks at its ends stay there, and blanks make up for what is dropped.
pub fn in_visual_order(line: &str, direction: Direction) -> String {
    let words = line.trim_matches(' ');
    if words.is_empty() {
        return line.to_owned();
    }
    let mut ordered = " ".repeat(line.len() - line.trim_start_matches(' ').len());
    let joined = arabic::joined(words);
    let level = if direction == Direction::RightToLeft { Level::rtl() } else { Level::ltr() };
    let (levels, runs) = ParagraphBidiInfo::new(&joined, Some(level)).visual_runs(0..joined.len());
    for run in runs {
        if levels[run.start].is_rtl() {
            push_reversed(&joined[run], &mut ordered);
        } else {
            ordered.push_str(&joined[run]);
        }
    }
    ordered.retain(|character| !is_direction_mark(character));
    let blanks = line.chars().count().saturating_sub(ordered.chars().count());
    ordered + &" ".repeat(blanks)
}

/// Appends a run backwards. A bracket becomes its mirror image, and a vowel mark still follows its letter.
fn push_reversed(run: &str, ordered: &mut String) {
    let mut end = run.len();
    for (start, character) in run.char_indices().rev() {
        if start > 0 && is_vowel_mark(character) {
            continue;
        }
        ordered.push(unicode_bidi_mirroring::get_mirrored(character).unwrap_or(character));
        ordered.push_str(&run[start + character.len_utf8()..end]);
        end = start;
    }
}

fn is_vowel_mark(character: char) -> bool {
    bidi_class(character) == BidiClass::NSM
}

/// Whether the character only steers ordering or joining, and so has done its work once the text is ordered.
fn is_direction_mark(character: char) -> bool {
    matches!(character, '\u{61C}' | '\u{200C}'..='\u{200F}' | '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}
