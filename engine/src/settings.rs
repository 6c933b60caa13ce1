//! TOML as people's editors save it.

use std::io::Read;

use greenbar_ccsid::Reader;
use serde::de::DeserializeOwned;
use toml_parser::lexer::TokenKind::{Dot, LeftCurlyBracket, LeftSquareBracket};

use crate::limits::TOML_TABLES;

/// Reads TOML in any encoding and with any line ends.
///
/// # Errors
/// What is wrong, with the number and the text of its line.
pub fn read_toml<T: DeserializeOwned>(bytes: &[u8]) -> Result<T, String> {
    let mut text = String::new();
    let read = Reader::new(bytes, None).and_then(|mut reader| reader.read_to_string(&mut text));
    read.map_err(|_| "it is not text: save it as UTF-8")?;
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    let tokens = toml_parser::Source::new(&text).lex();
    let mut openings = tokens.filter(|token| matches!(token.kind(), Dot | LeftCurlyBracket | LeftSquareBracket));
    if openings.nth(TOML_TABLES).is_some() {
        return Err(format!("it has more than the limit of {TOML_TABLES} opening brackets and dots outside quotes"));
    }
    toml::from_str(text.trim_end_matches('\u{1A}')).map_err(|error| {
        let before = error.span().and_then(|span| text.get(..span.start)).unwrap_or_default();
        let number = before.matches('\n').count();
        let line: String = text.lines().nth(number).unwrap_or_default().chars().take(100).collect();
        let hint = match () {
            () if line.contains(['“', '”', '‘', '’']) => "; use straight quotes, not curly ones",
            () if line.contains('\u{A0}') => "; the line has a no-break space",
            () if line.contains('\\') => "; a backslash needs 'single quotes' around its text",
            () => "",
        };
        format!("line {} ({}): {}{hint}", number + 1, line.trim(), error.message().trim_end())
    })
}
