//! A page's size, its character grid, and what it asks of the printer.

use crate::{Length, Point, Rotation, Size};

/// Everything about a page but its content.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Setup {
    /// The logical page, as the reader sees it.
    pub size: Size,
    /// The file's character cells.
    pub grid: Grid,
    /// How the page goes onto cut paper.
    pub rotation: PageRotation,
    /// Logical pages on one side of a sheet, 1 to 4.
    pub multi_up: u8,
    /// Whether several pages on a side are shrunk to fit, rather than only placed side by side.
    pub reduce: bool,
    /// Paper handling.
    pub sheet: Sheet,
}

impl Setup {
    /// A page of so many cells, with default paper handling.
    pub fn new(lines: u16, columns: u16, grid: Grid) -> Setup {
        Setup {
            size: Size { width: grid.column_width * i32::from(columns), height: grid.line_height * i32::from(lines) },
            grid,
            rotation: PageRotation::Auto,
            multi_up: 1,
            reduce: true,
            sheet: Sheet::default(),
        }
    }
}

impl Default for Setup {
    /// IBM's default printer file: 66 lines of 132 columns, at 6 lines and 10 characters an inch.
    fn default() -> Setup {
        Setup::new(66, 132, Grid { column_width: Length::INCH / 10, line_height: Length::INCH / 6 })
    }
}

/// The size of a character cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Grid {
    /// 1/CPI inch.
    pub column_width: Length,
    /// 1/LPI inch.
    pub line_height: Length,
}

impl Grid {
    /// The start of the baseline of a cell: line *n* lies *n* line heights down the page.
    pub fn baseline(self, line: u16, column: u16) -> Point {
        Point { x: self.column_width * (i32::from(column) - 1), y: self.line_height * i32::from(line) }
    }
}

/// The PAGRTT of a page.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PageRotation {
    /// `*AUTO` and `*DEVD`: landscape when wider than long, and reduced if it does not fit.
    Auto,
    /// `*COR`: landscape and reduced.
    Reduced,
    /// Turned as asked.
    Fixed(Rotation),
}

/// Paper handling for one page. `None` leaves a choice to the printer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Sheet {
    /// One- or two-sided printing.
    pub duplex: Duplex,
    /// The paper source.
    pub drawer: Option<Drawer>,
    /// The output bin, from 1.
    pub bin: Option<u16>,
    /// The page must be on the front of a new sheet.
    pub new_sheet: bool,
    /// The stapled set that the page belongs to. Neighbouring pages with the same number are stapled together.
    pub staple_set: Option<u32>,
    /// The sheet is Z-folded.
    pub z_fold: bool,
    /// The print quality.
    pub quality: Option<Quality>,
}

/// One- or two-sided printing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Duplex {
    /// One side.
    #[default]
    No,
    /// Both sides, bound at the side.
    Yes,
    /// Both sides, bound at the top.
    Tumble,
}

/// A paper source.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Drawer {
    /// A tray, from 1.
    Tray(u8),
    /// The envelope feeder.
    Envelope,
}

/// A print quality other than the printer's standard one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quality {
    /// `*DRAFT` and `*FASTDRAFT`.
    Draft,
    /// `*NLQ`.
    Letter,
}
