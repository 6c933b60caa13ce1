//! What the two-dimensional codes share: the message that a field holds, and drawing a grid of modules.

use greenbar_dds::{DataType, Matrix, MatrixOptions};
use greenbar_page::{Length, Rect};
use rxing::common::CharacterSet;

use crate::{BarcodeField, Encoded, Symbol};

/// Rows of modules, from the top; true is dark.
pub(crate) type ModuleGrid = Vec<Vec<bool>>;

/// A stretch of a message.
pub(crate) enum MessagePiece {
    Text(String),
    /// A backslash and digits: an ECI in Data Matrix and QR Code, and a code word in PDF417.
    Escape(u32),
}

impl BarcodeField<'_> {
    fn options(&self) -> Option<&MatrixOptions> {
        self.barcode.matrix.as_ref()
    }

    /// The options that only one symbology has. DDS allows them to be those of another symbology than the field's.
    pub(crate) fn matrix(&self) -> Option<&Matrix> {
        self.options().map(|options| &options.matrix)
    }

    /// `*NOCONVERT`: each character stands for the byte of its own number.
    pub(crate) fn is_raw(&self) -> bool {
        self.options().is_some_and(|options| !options.convert)
    }

    /// The data with its trailing blanks unless `*TRIM` drops them. An escape has `digits` digits.
    pub(crate) fn message(&self, digits: usize) -> Encoded<Vec<MessagePiece>> {
        let mut text = self.data.to_owned();
        if !self.options().is_some_and(|options| options.trim) {
            let (blank, used) = match self.definition.data_type {
                _ if self.definition.is_unicode() => (' ', text.encode_utf16().count()),
                DataType::Graphic => ('\u{3000}', text.chars().count()),
                _ => (' ', greenbar_ccsid::shifted_length(&text)),
            };
            text.extend(std::iter::repeat_n(blank, self.definition.length.saturating_sub(used)));
        }
        if self.options().is_some_and(|options| options.escape) {
            unescape(&text, digits)
        } else {
            Ok(vec![MessagePiece::Text(text)])
        }
    }

    /// Draws a grid of square modules. `default` is their size in thousandths of an inch.
    pub(crate) fn squares(&self, grid: &ModuleGrid, default: u32) -> Encoded<Symbol> {
        let module = self.module(default, |module| module * grid[0].len() as i32)?;
        Ok(draw(grid, module, module))
    }
}

pub(crate) fn unescape(text: &str, digits: usize) -> Encoded<Vec<MessagePiece>> {
    let mut pieces = Vec::new();
    let mut plain = String::new();
    let mut rest = text;
    while let Some((before, after)) = rest.split_once('\\') {
        plain.push_str(before);
        if let Some(after) = after.strip_prefix('\\') {
            plain.push('\\');
            rest = after;
            continue;
        }
        let number = after.get(..digits).filter(|number| number.bytes().all(|digit| digit.is_ascii_digit()));
        let number = number.and_then(|number| number.parse().ok());
        let number = number.ok_or_else(|| format!("a backslash must be followed by another, or by {digits} digits"))?;
        pieces.extend([MessagePiece::Text(std::mem::take(&mut plain)), MessagePiece::Escape(number)]);
        rest = &after[digits..];
    }
    pieces.push(MessagePiece::Text(plain + rest));
    pieces.retain(|piece| !matches!(piece, MessagePiece::Text(text) if text.is_empty()));
    Ok(pieces)
}

/// A text in one of the single-byte code pages. `name` is how a refusal calls it.
pub(crate) fn bytes(text: &str, set: CharacterSet, name: &str) -> Encoded<Vec<u8>> {
    // The library would take a look-alike, such as an epsilon for a euro sign.
    let exactly = |text: &str| set.encode(text).ok().filter(|bytes| set.decode(bytes).is_ok_and(|back| back == text));
    exactly(text).ok_or_else(|| {
        let stranger = text.chars().find(|character| exactly(&character.to_string()).is_none()).unwrap_or_default();
        format!("it has {stranger:?}, which is not in {name}")
    })
}

pub(crate) fn latin1(text: &str) -> Encoded<Vec<u8>> {
    bytes(text, CharacterSet::ISO8859_1, "ISO 8859-1")
}

/// A rectangle for each run of dark modules in a row.
pub(crate) fn draw(grid: &ModuleGrid, module: Length, row_height: Length) -> Symbol {
    let mut bars = Vec::new();
    for (row, modules) in (0..).zip(grid) {
        let mut x = Length::ZERO;
        for run in modules.chunk_by(|a, b| a == b) {
            let width = module * run.len() as i32;
            bars.extend(run[0].then_some(Rect { x, y: row_height * row, width, height: row_height }));
            x += width;
        }
    }
    Symbol { bars, captions: Vec::new() }
}
