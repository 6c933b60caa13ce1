//! Arabic letters in the forms that they take beside their neighbours.
//!
//! An ordinary field prints each character by itself in its own column, as IBM's printers do. The font is never asked
//! to join them, so each letter is replaced by the character that Unicode has for its joined form.

use std::collections::HashMap;
use std::sync::LazyLock;

use unicode_normalization::UnicodeNormalization;

use super::is_vowel_mark;

const LAM: char = '\u{644}';
/// The stroke that lengthens a join, and the invisible character that asks for one.
const JOINERS: [char; 2] = ['\u{640}', '\u{200D}'];

/// A letter, or the two letters of a ligature.
type Letters = (char, Option<char>);

/// The forms of each letter, and of lam before each alef, in this order: isolated, final, initial and medial. A letter
/// that never joins the next has only the first two.
static FORMS: LazyLock<HashMap<Letters, Vec<char>>> = LazyLock::new(|| {
    let mut forms: HashMap<_, Vec<char>> = HashMap::new();
    // Unicode lists a letter's forms in that order, and normalising a form gives back the letter. The second block has
    // the letters that Persian and Urdu add.
    for form in ('\u{FE80}'..='\u{FEFC}').chain('\u{FB50}'..='\u{FBE9}').chain('\u{FBFC}'..='\u{FBFF}') {
        let mut letters = form.nfkc();
        if let Some(first) = letters.next().filter(|&first| first != form) {
            forms.entry((first, letters.next())).or_default().push(form);
        }
    }
    forms
});

fn forms_of(letter: char) -> &'static [char] {
    FORMS.get(&(letter, None)).map_or(&[], Vec::as_slice)
}

/// A text in the order in which it is read, with each Arabic letter in its joined form.
pub(super) fn joined(text: &str) -> String {
    let mut result = String::with_capacity(text.len());
    let mut rest = text.chars();
    let mut previous_joins = false;
    while let Some(letter) = rest.next() {
        if is_vowel_mark(letter) {
            result.push(letter);
            continue;
        }
        let next = rest.clone().find(|&character| !is_vowel_mark(character));
        let ligature = next.filter(|_| letter == LAM).and_then(|alef| FORMS.get(&(LAM, Some(alef))));
        let forms = ligature.map_or_else(|| forms_of(letter), Vec::as_slice);
        let can_join_next = forms.len() == 4;
        let joins_previous = previous_joins && forms.len() > 1;
        let joins_next = can_join_next && next.is_some_and(|next| JOINERS.contains(&next) || forms_of(next).len() > 1);
        result.push(*forms.get(usize::from(joins_previous) + 2 * usize::from(joins_next)).unwrap_or(&letter));
        if ligature.is_some() {
            // This also passes the alef, which the ligature has taken in.
            result.extend(rest.by_ref().take_while(|&character| is_vowel_mark(character)));
        }
        previous_joins = can_join_next || JOINERS.contains(&letter);
    }
    result
}
