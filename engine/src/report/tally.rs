//! The totals of a running report, and the values of expressions that can see them.

use std::borrow::Cow;
use std::cell::Cell;

use super::expression::{Expression, Scene, Total, Value};
use crate::table::Row;
use crate::{Error, Warnings};

/// Every total of every level.
pub(super) struct Tally {
    totals: Vec<Total>,
    /// The totals of this level and of those within it belong to groups that have ended. They are kept for the
    /// footing of the page on which they ended.
    pub ended_from: Option<usize>,
    divided_by_zero: Cell<Option<u64>>,
    /// What messages call a row.
    unit: &'static str,
}

impl Tally {
    pub fn new(totals: Vec<Total>, unit: &'static str) -> Tally {
        Tally { totals, ended_from: None, divided_by_zero: Cell::new(None), unit }
    }

    pub fn value<'a>(&'a self, expression: &'a Expression, row: &'a Row) -> Result<Value<'a>, Error> {
        self.scene(row).value(expression).map_err(|cause| self.fault(row, cause))
    }

    /// A value in its plain spelling.
    pub fn plain<'a>(&'a self, expression: &'a Expression, row: &'a Row) -> Result<Cow<'a, str>, Error> {
        self.scene(row).plain(expression).map_err(|cause| self.fault(row, cause))
    }

    fn scene<'a>(&'a self, row: &'a Row) -> Scene<'a> {
        Scene { row, totals: &self.totals, divided_by_zero: &self.divided_by_zero }
    }

    fn fault(&self, row: &Row, cause: String) -> Error {
        Error::record(row.number, cause).in_table(self.unit)
    }

    pub fn reset_ended(&mut self) {
        if let Some(level) = self.ended_from.take() {
            self.totals.iter_mut().filter(|total| total.level >= level).for_each(Total::reset);
        }
    }

    /// Adds a row to every total.
    pub fn add(&mut self, row: &Row) -> Result<(), Error> {
        for index in 0..self.totals.len() {
            let value = match &self.totals[index].operand {
                Some(operand) => self.value(operand, row)?.into_owned(),
                None => Value::Truth(true),
            };
            self.totals[index].add(value);
        }
        Ok(())
    }

    pub fn finish(&self, warnings: &mut Warnings) {
        if let Some(number) = self.divided_by_zero.get().filter(|&number| number > 0) {
            warnings.add(format!("a division by zero gave a blank or zero, first at {} {number}", self.unit));
        }
    }
}
