//! Drawing the codes that are one row of bars and spaces.

use std::ops::Range;

use greenbar_dds::ReadableText;
use greenbar_page::{Length, Rect};
use rxing::oned::OneDimensionalCodeWriter;

use crate::limits::BARCODE_CHARACTERS;
use crate::{BarcodeField, Encoded, Symbol, caption, refusal, thousandths, whole_dots};

/// The value of a wide element in a code of two widths. A narrow one is 1, and `WIDE + 1` is as wide as both together.
pub(crate) const WIDE: u8 = 3;

/// A linear code, before it has a size.
#[derive(Default)]
pub(crate) struct Linear {
    /// The widths of its bars and spaces in turn, from a bar. They are modules, unless there is a `ratio`.
    pub elements: Vec<u8>,
    /// For a code of two widths: the usual ratio of wide to narrow, in hundredths.
    pub ratio: Option<u32>,
    /// The usual height of the bars.
    pub height: BarHeight,
    pub text: CaptionText,
    pub bearer: Bearer,
}

/// A height in thousandths of an inch.
#[derive(Clone, Copy)]
pub(crate) enum BarHeight {
    Fixed(u32),
    /// This, or 15% of the symbol's width if that is more.
    AtLeast(u32),
}

impl Default for BarHeight {
    fn default() -> Self {
        Self::AtLeast(250)
    }
}

/// The readable text.
pub(crate) enum CaptionText {
    Centred(String),
    /// UPC and EAN: each piece under its range of modules. The bars that have none under them reach down between.
    Grouped(Vec<(Range<i32>, String)>),
}

impl Default for CaptionText {
    fn default() -> Self {
        Self::Centred(String::new())
    }
}

/// The bars that ITF-14 lays around a symbol and its quiet zones, so that a skewed scan fails.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Bearer {
    #[default]
    None,
    TopAndBottom,
    Frame,
}

/// The widths of the bars and spaces that the encoding library makes of a text.
pub(crate) fn elements(writer: impl OneDimensionalCodeWriter, text: &str) -> Encoded<Vec<u8>> {
    if text.chars().count() > BARCODE_CHARACTERS {
        return Err(format!("it is past the symbology's limit of {BARCODE_CHARACTERS} characters"));
    }
    let hints = rxing::EncodeHints { Code128Compact: Some(true), ..Default::default() };
    let modules = writer.encode_oned_with_hints(text, &hints).map_err(refusal)?;
    let end = modules.iter().rposition(|&is_bar| is_bar).map_or(0, |last| last + 1);
    Ok(modules[..end].chunk_by(|a, b| a == b).map(|run| run.len() as u8).collect())
}

impl Linear {
    pub fn draw(&self, field: &BarcodeField<'_>) -> Encoded<Symbol> {
        let ratio = self.ratio.map(|default| f64::from(field.barcode.ratio.unwrap_or(default)) / 100.0);
        let width_of = |element: u8, module: Length| match ratio {
            Some(ratio) => {
                whole_dots(module.scaled(ratio)) * i32::from(element / WIDE) + module * i32::from(element % WIDE)
            }
            None => module * i32::from(element),
        };
        let total = |module| self.elements.iter().fold(Length::ZERO, |sum, &element| sum + width_of(element, module));
        let module = field.module(13, total)?;
        let width = total(module);
        let height = field.height().unwrap_or(match self.height {
            BarHeight::Fixed(height) => thousandths(height),
            BarHeight::AtLeast(height) => thousandths(height).max(width.scaled(0.15)),
        });

        let side = field.barcode.text;
        let mut symbol = Symbol::default();
        let mut x = Length::ZERO;
        for (index, &element) in self.elements.iter().enumerate() {
            let width = width_of(element, module);
            if index % 2 == 0 {
                let reach = if side == ReadableText::Below && self.is_guard(x.0 / module.0) { 5 } else { 0 };
                symbol.bars.push(Rect { x, y: Length::ZERO, width, height: height + module * reach });
            }
            x += width;
        }
        let border = self.add_bearer(&mut symbol.bars, module, width, height);
        let pieces = match &self.text {
            CaptionText::Centred(text) => vec![([Length::ZERO, width], text)],
            CaptionText::Grouped(groups) => {
                groups.iter().map(|(modules, text)| ([module * modules.start, module * modules.end], text)).collect()
            }
        };
        for (stretch, text) in pieces {
            symbol.captions.extend(caption::centred(text, stretch, height, side).map(|mut caption| {
                caption.at.y += if side == ReadableText::Above { -border } else { border };
                caption
            }));
        }
        Ok(symbol)
    }

    fn is_guard(&self, module: i32) -> bool {
        let CaptionText::Grouped(groups) = &self.text else { return false };
        !groups.iter().any(|(modules, _)| modules.contains(&module))
    }

    /// Adds the bearer bars, and gives their thickness.
    fn add_bearer(&self, bars: &mut Vec<Rect>, module: Length, width: Length, height: Length) -> Length {
        if self.bearer == Bearer::None {
            return Length::ZERO;
        }
        let quiet = module * 10;
        let thickness = module * 3;
        let margin = if self.bearer == Bearer::Frame { quiet + thickness } else { quiet };
        bars.extend([-thickness, height].map(|y| Rect { x: -margin, y, width: width + margin * 2, height: thickness }));
        if self.bearer == Bearer::Frame {
            bars.extend([-margin, width + quiet].map(|x| Rect { x, y: Length::ZERO, width: thickness, height }));
        }
        thickness
    }
}
