//! Bar codes: a field's data to bars and readable text.

#![allow(dead_code)]

use greenbar_dds::{Barcode, Definition};
use greenbar_page::{Length, Point, Rect, Style};

use crate::layout::Layout;

/// A field that is to be a bar code, in one write.
pub(crate) struct Request<'r> {
    pub barcode: &'r Barcode,
    /// The field's text with no trailing blanks: all the digits of a number. It can hold control characters.
    pub data: &'r str,
    pub definition: &'r Definition,
    /// The record's line density, for a height in lines.
    pub line_height: Length,
    pub layout: &'r Layout,
    /// The value of another field of the record, by its index.
    pub text_of: &'r dyn Fn(usize) -> String,
}

/// A bar code that reads from left to right, with the top left corner of its bars at the origin.
pub(crate) struct Symbol {
    pub bars: Vec<Rect>,
    pub captions: Vec<Caption>,
}

/// A piece of readable text.
pub(crate) struct Caption {
    /// The left end of its baseline.
    pub at: Point,
    /// It holds no control characters.
    pub text: String,
    pub style: Style,
}

/// The symbol, or `None` for a symbology that is not supported. An error says why the data does not suit.
pub(crate) fn symbol(_request: &Request<'_>) -> Result<Option<Symbol>, String> {
    Ok(None)
}
