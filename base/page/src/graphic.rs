//! What a page holds besides text.

use crate::{Color, Grid, Length, Point, Rect, ResourceId, Rotation, Size};

/// A figure and the write that made it. Graphics are painted in order, before the page's text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Graphic {
    /// The number of the write, from 1; 0 for a figure that belongs to the page, such as a front overlay.
    pub write: u64,
    /// What is drawn.
    pub figure: Figure,
}

/// Something drawn.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Figure {
    /// Filled rectangles of one colour: a line, the sides of a box, the bars of a bar code.
    Fill {
        /// The rectangles, in page coordinates.
        rects: Vec<Rect>,
        /// The ink.
        color: Color,
    },
    /// A ruled line on the character grid, which text output shows too.
    Rule(GridRule),
    /// An image or a form.
    Picture(Picture),
}

/// Across or down.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Axis {
    /// Left to right.
    Horizontal,
    /// Top to bottom.
    Vertical,
}

/// A rule along the bottom of a row of cells, or down the left edge of a column of cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct GridRule {
    /// Which way it runs.
    pub axis: Axis,
    /// The line of its first cell, from 1.
    pub line: u16,
    /// The column of its first cell, from 1.
    pub column: u16,
    /// The number of cells.
    pub cells: u16,
}

impl GridRule {
    /// The weight of every grid rule.
    const THICKNESS: Length = Length(60);

    /// The black rectangle to fill. It is centred on the cell edges and overhangs its ends, so that corners close.
    pub fn rect(self, grid: Grid) -> Rect {
        let line = i32::from(self.line);
        let cells = i32::from(self.cells);
        let x = grid.column_width * (i32::from(self.column) - 1);
        let (y, width, height) = match self.axis {
            Axis::Horizontal => (grid.line_height * line, grid.column_width * cells, Length::ZERO),
            Axis::Vertical => (grid.line_height * (line - 1), Length::ZERO, grid.line_height * cells),
        };
        let half = Self::THICKNESS / 2;
        Rect { x: x - half, y: y - half, width: width + Self::THICKNESS, height: height + Self::THICKNESS }
    }
}

/// A placed image, or the first page of a PDF.
///
/// The picture is turned by `turn`, fitted into an area whose top left corner is `at`, and the area is then turned
/// about `at` by `rotation`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Picture {
    /// The file.
    pub resource: ResourceId,
    /// The top left corner of the area.
    pub at: Point,
    /// The size of the area. `None` is the picture's own size.
    pub size: Option<Size>,
    /// How the picture goes into the area.
    pub fit: Fit,
    /// Turns the picture in place: on a rotated page, pictures keep the sheet's orientation.
    pub turn: Rotation,
    /// Turns the area about `at`.
    pub rotation: Rotation,
}

/// How a picture goes into an area of another size.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fit {
    /// At its own size, from the top left corner, clipped.
    TopLeft,
    /// At its own size, centred, clipped.
    Centre,
    /// Scaled evenly to fit, centred.
    Contain,
    /// Stretched to fill.
    Stretch,
}
