//! The readable text of a bar code.

use greenbar_dds::ReadableText;
use greenbar_page::{Family, Font, Length, Point, Style};

use crate::Caption;

/// The pitch of readable text that has room: 10 characters an inch.
const WIDEST: Length = Length(720);
/// Below 20 characters an inch nobody could read it, so it overhangs the bars instead.
const NARROWEST: Length = Length(360);

/// Text in the middle of a stretch of the symbol, above or below bars of this height.
pub(crate) fn centred(text: &str, [left, right]: [Length; 2], height: Length, side: ReadableText) -> Option<Caption> {
    let text = text.replace(char::is_control, " ");
    let count = text.chars().count() as i32;
    let advance = ((right - left) / count.max(1)).clamp(NARROWEST, WIDEST);
    // An OCR-B glyph is 0.72 of the em wide, and its digits are about as high.
    let em = advance.scaled(1.0 / 0.72);
    let gap = advance / 4;
    let y = match side {
        ReadableText::Below => height + gap + em.scaled(0.77),
        ReadableText::Above => -gap,
        ReadableText::None => return None,
    };
    let font = Font { family: Family::OcrB, bold: false, italic: false, height: em, width: em };
    let at = Point { x: (left + right - advance * count) / 2, y };
    Some(Caption { at, text, style: Style { font, ..Style::fixed(advance) } })
}
