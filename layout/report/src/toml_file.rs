//! TOML as people's editors save it.

use std::io::Read;

use greenbar_ccsid::DecodingReader;
use serde::de::DeserializeOwned;
use toml_parser::lexer::TokenKind;

use crate::limits::{TOML_DEPTH, TOML_TABLES, TOML_TOKENS};

/// Reads TOML in any encoding and with any line ends.
///
/// # Errors
/// What is wrong, with the number and the text of its line.
pub fn read_toml<T: DeserializeOwned>(bytes: &[u8]) -> Result<T, String> {
    let mut text = String::new();
    let read = DecodingReader::new(bytes, None).and_then(|mut reader| reader.read_to_string(&mut text));
    read.map_err(|_| "it is not text: save it as UTF-8")?;
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    check_size(&text)?;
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

/// Refuses TOML that would take too much memory. The parser holds every token at once, and much more for each table.
fn check_size(text: &str) -> Result<(), String> {
    let mut tables = 0;
    let mut depth = 0_usize;
    for (index, token) in toml_parser::Source::new(text).lex().enumerate() {
        match token.kind() {
            TokenKind::LeftCurlyBracket | TokenKind::LeftSquareBracket => {
                tables += 1;
                depth += 1;
            }
            TokenKind::RightCurlyBracket | TokenKind::RightSquareBracket => depth = depth.saturating_sub(1),
            TokenKind::Dot => tables += 1,
            _ => {}
        }
        let limit = match () {
            () if index > TOML_TOKENS => format!("{TOML_TOKENS} words, signs, spaces and line ends"),
            () if tables > TOML_TABLES => format!("{TOML_TABLES} opening brackets and dots outside quotes"),
            () if depth > TOML_DEPTH => format!("{TOML_DEPTH} levels of open brackets"),
            () => continue,
        };
        let line = text[..token.span().start()].matches('\n').count() + 1;
        return Err(format!("line {line}: it passes the limit of {limit}"));
    }
    Ok(())
}
