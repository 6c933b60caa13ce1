//! Merged cells.

use std::collections::BTreeMap;

use calamine::Dimensions;
use greenbar_input::Error;

use crate::{CellKind, GapCounter, Row, ValueType};

/// Cells merged over several rows, whose label belongs to each of those rows.
pub(super) struct MergedCells {
    /// The regions not reached yet, in reverse order so that the next can be popped.
    ahead: Vec<Dimensions>,
    /// By column: the last row of the region, and a row that has its value as its only cell.
    open: BTreeMap<usize, (u64, Row)>,
    filled: Row,
    /// The first row that has a merged number. Such a number is not repeated, since that would change a total.
    pub number_left_alone: Option<u64>,
}

impl MergedCells {
    pub fn new(mut ahead: Vec<Dimensions>) -> MergedCells {
        ahead.retain(|region| region.end.0 > region.start.0);
        ahead.sort_by_key(|region| std::cmp::Reverse(region.start));
        MergedCells { ahead, open: BTreeMap::new(), filled: Row::default(), number_left_alone: None }
    }

    /// The row with the value of each merged region that covers it.
    pub fn fill<'a>(&'a mut self, row: &'a Row, gaps: &mut GapCounter) -> Result<&'a Row, Error> {
        self.open.retain(|_, (last, ..)| *last >= row.number);
        while let Some(region) = self.ahead.pop_if(|region| u64::from(region.start.0) < row.number) {
            let column = region.start.1 as usize;
            if row.kind(column) == CellKind::Value(ValueType::Number) {
                self.number_left_alone.get_or_insert(row.number);
            } else if u64::from(region.start.0) + 1 == row.number && column < row.len() {
                let mut value = Row::default();
                value.push_copy(row, column);
                self.open.insert(column, (u64::from(region.end.0) + 1, value));
            }
        }
        let Some((&last, _)) = self.open.last_key_value() else { return Ok(row) };
        gaps.count((last + 1).saturating_sub(row.len()), row.number)?;
        self.filled.start(row.number);
        for column in 0..row.len().max(last + 1) {
            match self.open.get(&column) {
                Some((_, value)) => self.filled.push_copy(value, 0),
                None => self.filled.push_copy(row, column),
            }
        }
        self.filled.check().map(|()| &self.filled)
    }
}
