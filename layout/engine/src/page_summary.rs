//! The page that is in effect, as it is shown to people.

use std::fmt;

use greenbar_dds::{Attributes, LibraryObject, PrinterFile};
use greenbar_input::Warnings;
use greenbar_page::{Length, Setup};
use serde::Serialize;

use crate::{FileLayout, LayoutSettings, PreparedFile};

/// The size, overflow line and CCSID of a file's pages, once defaults and overrides have been applied.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct PageSummary {
    /// The lines on a page.
    pub lines: u16,
    /// The positions on a line.
    pub columns: u16,
    /// Lines per inch, to one decimal place.
    pub lpi: f64,
    /// Characters per inch, to one decimal place.
    pub cpi: f64,
    /// The line at which overflow is signalled.
    pub overflow_line: u16,
    /// The code page of CHRID or, for output that was already laid out, the one that it was read in. None if unknown.
    pub ccsid: Option<u16>,
}

impl PageSummary {
    /// The summary of a page that has this setup. An overflow line past its end becomes its last line.
    pub fn new(setup: &Setup, overflow_line: u16, ccsid: impl Into<Option<u16>>) -> PageSummary {
        let count = |length: Length, step: Length| (length.0 / step.0.max(1)).clamp(1, u16::MAX.into()) as u16;
        let per_inch = |step: Length| (f64::from(Length::INCH.0) * 10.0 / f64::from(step.0.max(1))).round() / 10.0;
        let lines = count(setup.size.height, setup.grid.line_height);
        PageSummary {
            lines,
            columns: count(setup.size.width, setup.grid.column_width),
            lpi: per_inch(setup.grid.line_height),
            cpi: per_inch(setup.grid.column_width),
            overflow_line: overflow_line.min(lines),
            ccsid: ccsid.into(),
        }
    }

    /// The page of a printer file with no overrides. It is longer than PAGESIZE if the DDS skips past that.
    pub fn of_file(file: &PrinterFile) -> Option<PageSummary> {
        // A font file does not change the page, so none is sought, and none may be insisted on.
        let settings = LayoutSettings { attributes: "FIDELITY(*CONTENT)".parse().ok()?, ..LayoutSettings::default() };
        let no_library = Vec::<LibraryObject>::new();
        let prepared = PreparedFile::new(file, &settings, &no_library, &mut Warnings::default()).ok()?;
        Some(prepared.layout.page_summary())
    }

    /// The page that attributes alone give.
    pub fn of_attributes(attributes: Attributes) -> PageSummary {
        FileLayout::new(attributes, &mut Warnings::default()).page_summary()
    }
}

impl fmt::Display for PageSummary {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let PageSummary { lines, columns, lpi, cpi, overflow_line, ccsid } = self;
        write!(
            formatter,
            "{lines} lines by {columns} columns at {lpi} LPI and {cpi} CPI, overflow at line {overflow_line}"
        )?;
        ccsid.map_or(Ok(()), |ccsid| write!(formatter, ", CCSID {ccsid}"))
    }
}
