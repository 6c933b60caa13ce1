//! CSV, TSV and their like, as spreadsheets and IBM i's exports write them.
//!
//! A [`Dialect`] is recognised from the first rows. Each row is then read by its rules in [`strict`], and a row that
//! breaks them, as one with quotes that are not doubled does, is worked out in [`loose`].

mod dialect;
mod loose;
mod reader;
mod strict;

use std::io::Read;
use std::ops::Range;

use greenbar_input::Error;

use crate::header::HeaderFinder;
use crate::{Row, TableBuilder};
pub(crate) use dialect::{Dialect, DialectSample};
use reader::DelimitedRows;

/// Where a cell's text lies in its row, without any quotes around it.
#[derive(Clone, Debug)]
struct CellSpan {
    text: Range<usize>,
    is_quoted: bool,
}

/// A character as the bytes that it has in UTF-8.
#[derive(Clone, Copy)]
struct EncodedCharacter {
    bytes: [u8; 4],
    length: usize,
}

impl EncodedCharacter {
    fn of(character: char) -> EncodedCharacter {
        let mut bytes = [0; 4];
        let length = character.encode_utf8(&mut bytes).len();
        EncodedCharacter { bytes, length }
    }

    #[inline]
    fn bytes(&self) -> &[u8] {
        &self.bytes[..self.length]
    }
}

/// Whether a byte can pad a cell after its closing quote. DOS's end-of-file mark can follow the last.
#[inline]
fn is_padding(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | 0x1A | 0)
}

/// Reads UTF-8 text that starts with `head` and goes on in `rest`.
pub(crate) fn read(
    head: &[u8],
    rest: impl Read,
    dialect: Dialect,
    builder: &mut TableBuilder<'_>,
) -> Result<(), Error> {
    builder.columns.has_semicolons = dialect.delimiter == ';';
    builder.warnings.extend(dialect.doubt(builder.request.options));
    let mut rows = DelimitedRows::new(without_declaration(head).1, rest, dialect, builder.request.options);
    let mut sheet = HeaderFinder::new(builder, true);
    let mut row = Row::default();
    while rows.next(&mut row)? {
        sheet.push(&row)?;
    }
    sheet.finish()?;
    builder.warnings.extend(rows.doubts());
    Ok(())
}

/// The delimiter that a first line such as `sep=;` names, as Excel allows, and the text after it. The line end stays,
/// so that rows keep their numbers.
fn without_declaration(head: &[u8]) -> (Option<char>, &[u8]) {
    match head {
        [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', delimiter, b'\r' | b'\n', ..] => {
            (Some(char::from(*delimiter)), &head[5..])
        }
        _ => (None, head),
    }
}
