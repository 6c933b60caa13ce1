//! Adding up the rows of a group.

use bigdecimal::{BigDecimal, Zero};

use super::{Aggregate, ComputedValue, NamedExpression};

/// One aggregate of one level. Like SQL and spreadsheets, it passes over missing values.
#[derive(Clone, Debug)]
pub(crate) struct Total {
    /// 0 for the whole report, and then 1 for the outermost break.
    pub level: usize,
    /// What is added up. `count()` has nothing.
    pub operand: Option<NamedExpression>,
    aggregate: Aggregate,
    count: u64,
    sum: BigDecimal,
    extreme: ComputedValue<'static>,
}

impl Total {
    pub fn new(level: usize, aggregate: Aggregate, operand: Option<NamedExpression>) -> Total {
        Total { level, operand, aggregate, count: 0, sum: BigDecimal::zero(), extreme: ComputedValue::BLANK }
    }

    pub fn reset(&mut self) {
        self.count = 0;
        self.sum = BigDecimal::zero();
        self.extreme = ComputedValue::BLANK;
    }

    /// Adds a row's value. A condition counts only where it holds.
    pub fn add(&mut self, value: ComputedValue<'_>) {
        if value.is_blank() || matches!(value, ComputedValue::Truth(false)) {
            return;
        }
        self.count += 1;
        match self.aggregate {
            Aggregate::Sum | Aggregate::Average => self.sum += value.into_number(),
            Aggregate::Min if self.count == 1 || value.compare(&self.extreme).is_lt() => {
                self.extreme = value.into_owned()
            }
            Aggregate::Max if self.count == 1 || value.compare(&self.extreme).is_gt() => {
                self.extreme = value.into_owned()
            }
            _ => {}
        }
    }

    /// The bytes of the text that it keeps as the least or the greatest.
    pub fn text_bytes(&self) -> usize {
        if let ComputedValue::Text(text) = &self.extreme { text.len() } else { 0 }
    }

    pub fn value(&self) -> ComputedValue<'static> {
        match self.aggregate {
            Aggregate::Sum => ComputedValue::Number(self.sum.clone()),
            Aggregate::Count => ComputedValue::Number(self.count.into()),
            Aggregate::Average if self.count > 0 => ComputedValue::Number(&self.sum / BigDecimal::from(self.count)),
            _ => self.extreme.clone(),
        }
    }
}
