//! Limits on what one side may cost to paint.
//!
//! They are needed because a few records can ask for huge type or pictures, or for one mark over and over.

use crate::Error;
use crate::limits::{SIDE_BYTES, SIDE_DOTS};

/// The output that waits in memory, and the dots that were drawn.
#[derive(Clone, Copy, Default)]
pub(crate) struct SideCost {
    pub bytes: usize,
    pub dots: u64,
}

impl SideCost {
    /// Refuses a page that has brought its side past a limit.
    pub fn check(self, page: u64) -> Result<(), Error> {
        let limit = match self {
            SideCost { dots, .. } if dots > SIDE_DOTS => format!("{SIDE_DOTS} dots drawn"),
            SideCost { bytes, .. } if bytes > SIDE_BYTES => format!("{} MiB of output", SIDE_BYTES >> 20),
            _ => return Ok(()),
        };
        Err(Error::TooLarge(format!(
            "page {page} is past the limit of {limit} for one side; put fewer or smaller marks and pictures on it"
        )))
    }
}
