//! The place of the next character while a field is printed.

use greenbar_page::{Length, Point, Rotation, Span, limits};

/// Where the next character of a field goes.
pub(super) struct TextCursor {
    pub start: Point,
    pub rotation: Rotation,
    /// How far along the baseline from `start`.
    pub along: Length,
    pub line: u16,
    pub column: u16,
    /// The field's value in a page's text, with that page's number.
    pub value: Option<(u64, Span)>,
}

impl TextCursor {
    pub fn new(start: Point, rotation: Rotation, line: u16, column: u16) -> TextCursor {
        TextCursor { start, rotation, along: Length::ZERO, line, column, value: None }
    }

    pub fn point(&self) -> Point {
        self.start + self.rotation.turn(Point { x: self.along, y: Length::ZERO })
    }

    pub fn advance(&mut self, distance: Length, columns: usize) {
        self.along += distance;
        self.column = (usize::from(self.column) + columns).min(limits::GRID_CELLS.into()) as u16;
    }
}
