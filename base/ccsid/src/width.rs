//! IBM's column arithmetic for text that has been turned to Unicode.

use unicode_width::UnicodeWidthChar;

/// Whether IBM i holds the character as a double-byte one, which covers two columns.
///
/// That is so for East Asian wide characters, and for the symbols that only the East Asian code pages have, such as
/// `※`, `①` and `■`. Half-width katakana are single. So are the characters that Western text uses too: accented
/// letters, Greek, Cyrillic, quotation marks and box drawing.
#[inline]
pub fn is_double_byte(character: char) -> bool {
    character >= '\u{1100}' && (character.width() == Some(2) || is_east_asian_symbol(character))
}

fn is_east_asian_symbol(character: char) -> bool {
    matches!(character,
        '‥' | '※' | '℃' | '℡' | '\u{212B}' | 'Ⅰ'..='Ⅻ' | 'ⅰ'..='ⅹ' | '←'..='↓' | '⇒' | '⇔' | '∴' | '∵' | '≒' | '≦' | '≧'
        | '①'..='⓿' | '■' | '□' | '▲' | '△' | '▼' | '▽' | '◆' | '◇' | '○' | '◎' | '●' | '◯' | '★' | '☆' | '♀' | '♂'
        | '♪' | '♭' | '♯')
}

/// The print positions that a text covers, shifts aside: two for a double-byte character and one for any other.
pub fn columns(text: &str) -> usize {
    if text.is_ascii() {
        return text.len();
    }
    text.chars().map(|character| 1 + usize::from(is_double_byte(character))).sum()
}

/// The bytes that a text takes in a field of type `O`: its [`columns`], and two shifts for each double-byte run.
pub fn shifted_length(text: &str) -> usize {
    let mut shifted = false;
    let lengths = text.chars().map(|character| {
        let was_shifted = std::mem::replace(&mut shifted, is_double_byte(character));
        match (was_shifted, shifted) {
            (_, false) => 1,
            (true, true) => 2,
            // The first character of a run also pays for the run's two shifts.
            (false, true) => 4,
        }
    });
    lengths.sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_east_asian_characters_are_double() {
        assert!("あ漢한Ａ\u{3000}￥※①■\u{2000B}".chars().all(is_double_byte));
        assert!(!"Aéｱﾞ€ЖΩ─“…".chars().any(is_double_byte));
    }

    #[test]
    fn each_run_has_two_shifts() {
        assert_eq!((columns("A合計B円"), shifted_length("A合計B円")), (8, 12));
    }
}
