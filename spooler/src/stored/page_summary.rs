//! The page of a spooled file or a printer file, and the conversions of the engine's type for it.

use greenbar_engine::PageSummary;
use serde::{Deserialize, Serialize};

use super::StoredJson;
use super::sealed::Sealed;

/// The page, or none if the file has no pages or was stored before pages were summarised.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct StoredPageSummary(Option<StoredPageMeasures>);

#[derive(Serialize, Deserialize)]
struct StoredPageMeasures {
    lines: u16,
    columns: u16,
    lpi: f64,
    cpi: f64,
    overflow_line: u16,
    ccsid: Option<u16>,
}

impl Sealed for StoredPageSummary {}

impl StoredJson for StoredPageSummary {
    const VERSION: u32 = 1;
}

impl From<Option<PageSummary>> for StoredPageSummary {
    fn from(working: Option<PageSummary>) -> Self {
        Self(working.map(|PageSummary { lines, columns, lpi, cpi, overflow_line, ccsid }| StoredPageMeasures {
            lines,
            columns,
            lpi,
            cpi,
            overflow_line,
            ccsid,
        }))
    }
}

impl From<StoredPageSummary> for Option<PageSummary> {
    fn from(stored: StoredPageSummary) -> Self {
        stored.0.map(|StoredPageMeasures { lines, columns, lpi, cpi, overflow_line, ccsid }| PageSummary {
            lines,
            columns,
            lpi,
            cpi,
            overflow_line,
            ccsid,
        })
    }
}
