//! The totals of a running report, and the values of expressions that can see them.

use std::borrow::Cow;
use std::cell::{Cell, OnceCell, RefCell};
use std::collections::BTreeMap;

use greenbar_input::{Error, InputUnit, Warnings};
use greenbar_message::Code;
use greenbar_rows::Row;
use greenbar_rows::date::SHORT_YEARS;
use jiff::civil::Date;

use crate::expression::{ComputedValue, Evaluator, NamedExpression, Total};

/// Every total of every level.
pub(crate) struct RunningTotals {
    totals: Vec<Total>,
    /// The totals of this level and of those within it belong to groups that have ended. They are kept for the
    /// footing of the page on which they ended.
    pub ended_from: Option<usize>,
    /// The first row for which something was divided by zero, and the setting that did so.
    divided_by_zero: OnceCell<(u64, String)>,
    /// For each setting that turned a date into digits without its century, the first such row and date.
    lost_centuries: RefCell<BTreeMap<String, (u64, Date)>>,
    work: Cell<usize>,
    /// What messages call a row.
    unit: InputUnit,
}

impl RunningTotals {
    pub fn new(totals: Vec<Total>, unit: InputUnit) -> RunningTotals {
        RunningTotals {
            totals,
            ended_from: None,
            divided_by_zero: OnceCell::new(),
            lost_centuries: RefCell::default(),
            work: Cell::new(0),
            unit,
        }
    }

    /// Gives the next row its own allowance of work.
    pub fn start_row(&self) {
        self.work.set(0);
    }

    pub fn value<'a>(&'a self, setting: &'a NamedExpression, row: &'a Row) -> Result<ComputedValue<'a>, Error> {
        self.evaluate(setting, row, |evaluator| evaluator.value(&setting.expression))
    }

    /// A value in its plain spelling.
    pub fn plain<'a>(&'a self, setting: &'a NamedExpression, row: &'a Row) -> Result<Cow<'a, str>, Error> {
        self.evaluate(setting, row, |evaluator| evaluator.plain(&setting.expression))
    }

    #[inline]
    fn evaluate<'a, T>(
        &'a self,
        setting: &NamedExpression,
        row: &'a Row,
        evaluate: impl FnOnce(&Evaluator<'a>) -> Result<T, String>,
    ) -> Result<T, Error> {
        let evaluator = Evaluator {
            row,
            totals: &self.totals,
            divided_by_zero: Cell::new(false),
            lost_century: Cell::new(None),
            work: &self.work,
        };
        let result = evaluate(&evaluator);
        // Row 0 is the blank row of a report with no data, for which a division by zero is not worth a warning.
        if evaluator.divided_by_zero.get() && row.number > 0 {
            self.divided_by_zero.get_or_init(|| (row.number, setting.name.clone()));
        }
        if let Some(day) = evaluator.lost_century.get() {
            self.lost_centuries.borrow_mut().entry(setting.name.clone()).or_insert((row.number, day));
        }
        result.map_err(|cause| {
            let words = format!("{} {}: {}: {cause}", self.unit, row.number, setting.name);
            Error::refused(Code::InvalidInput, words).at(row.number, None)
        })
    }

    /// Starts the totals of the groups that have ended from zero again.
    pub fn reset_ended(&mut self) {
        if let Some(level) = self.ended_from.take() {
            self.totals.iter_mut().filter(|total| total.level >= level).for_each(Total::reset);
        }
    }

    /// Adds a row to every total.
    pub fn add(&mut self, row: &Row) -> Result<(), Error> {
        for index in 0..self.totals.len() {
            let total = &self.totals[index];
            let value = match &total.operand {
                Some(operand) => {
                    // The text that a min or max keeps counts as work too, which limits the memory that totals can
                    // hold.
                    self.evaluate(operand, row, |evaluator| evaluator.spend(total.text_bytes()))?;
                    self.value(operand, row)?.into_owned()
                }
                None => ComputedValue::Truth(true),
            };
            self.totals[index].add(value);
        }
        Ok(())
    }

    pub fn finish(&self, warnings: &mut Warnings) {
        for (name, (number, day)) in self.lost_centuries.borrow().iter() {
            let years = format!("the years {} to {} that two digits stand for", SHORT_YEARS.start(), SHORT_YEARS.end());
            let words =
                format!("{} {number}: {name}: {day} is outside {years}, so its digits lose its century", self.unit);
            warnings.warn(Code::Changed, words);
        }
        if let Some((number, name)) = self.divided_by_zero.get() {
            warnings.warn(
                Code::Changed,
                format!("{name}: a division by zero gave a blank or zero, first at {} {number}", self.unit),
            );
        }
    }
}
