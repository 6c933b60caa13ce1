//! DFNCHR: characters that the file draws itself, dot by dot.

use greenbar_dds::DotPattern;
use greenbar_input::Error;
use greenbar_page::{Figure, Length, Rect, Shown, Style};

use super::CurrentWrite;
use super::cursor::TextCursor;
use super::text::FieldPlacement;
use crate::segments::segments;

/// The distance between rows of dots, and the size of a dot.
const DOT: Length = Length::POINT;
/// The rows above the baseline. The eighth is below it.
const ROWS_ABOVE: i32 = 7;

impl CurrentWrite<'_, '_, '_> {
    /// Adds text in which some characters may be redefined. Text output still shows those as they were.
    pub(super) fn add_defined_characters(
        &mut self,
        placement: &FieldPlacement<'_, '_>,
        text: &str,
        style: Style,
        cursor: &mut TextCursor,
    ) -> Result<(), Error> {
        let code_page = self.prepared.layout.code_page;
        let pattern_of = |character: char| {
            placement.appearance.patterns.iter().find(|pattern| code_page.character(pattern.code_point) == character)
        };
        let cell = style.advance.unwrap_or(self.prepared.layout.grid().column_width);
        for (piece, is_defined) in segments(text, |character| pattern_of(character).is_some()) {
            if !is_defined {
                self.add_run(placement, piece, style, cursor);
                continue;
            }
            let patterns = (0..).zip(piece.chars().filter_map(pattern_of));
            let dots = patterns.flat_map(|(index, pattern)| dots(*pattern, cell * index, cell));
            let rects = dots.map(|dot| dot.placed(style.rotation, cursor.point())).collect();
            self.add_figure(Figure::Fill { rects, color: style.color })?;
            self.add_run(placement, piece, Style { shown: Shown::AsText, advance: Some(cell), ..style }, cursor);
        }
        Ok(())
    }
}

/// The dots of a character whose cell starts `left` along the baseline.
fn dots(pattern: DotPattern, left: Length, cell: Length) -> impl Iterator<Item = Rect> {
    (0..).zip(pattern.columns).flat_map(move |(column, bits)| {
        let rows = (0..8).filter(move |row| bits & (0x80 >> row) != 0);
        rows.map(move |row| Rect {
            x: left + cell * column / 9,
            y: DOT * (row - ROWS_ABOVE),
            width: DOT.max(cell / 9),
            height: DOT,
        })
    })
}
