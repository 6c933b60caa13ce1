//! A stable sort of more rows than fit in memory, and the keys that it compares as bytes.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use greenbar_input::Error;

use crate::scratch::{self, ScratchReader, ScratchWriter};
use crate::{Row, ValueType};

const RUN_BYTES: usize = 16 << 20;
/// The runs merged at once, each of which holds a file open.
const FAN_IN: usize = 32;

/// Appends a value to a sort key, so that keys compare as their values do.
pub fn push_key(key: &mut Vec<u8>, kind: ValueType, value: &[u8], descending: bool) {
    let start = key.len();
    if kind == ValueType::Number {
        push_number(key, value);
    } else {
        // A zero ends the text, so that a shorter text sorts first. No other byte of it may be zero.
        key.extend(value.iter().map(|&byte| byte.max(1)));
        key.push(0);
    }
    if descending {
        invert(&mut key[start..]);
    }
}

/// Appends a number as its sign, its magnitude and its significant digits, which is the order in which they count.
fn push_number(key: &mut Vec<u8>, plain: &[u8]) {
    let unsigned = plain.strip_prefix(b"-").unwrap_or(plain);
    let is_significant = |byte: &u8| matches!(byte, b'1'..=b'9');
    // Zero has no significant digit, and sorts between the negative numbers and the positive ones.
    let Some(first) = unsigned.iter().position(is_significant) else { return key.push(1) };
    let last = unsigned.iter().rposition(is_significant).unwrap_or(first);
    let negative = unsigned.len() < plain.len();
    key.push(if negative { 0 } else { 2 });
    let start = key.len();
    let point = unsigned.iter().position(|&byte| byte == b'.').unwrap_or(unsigned.len());
    key.extend((0x8000_0000 + point as u32 - first as u32).to_be_bytes());
    key.extend(unsigned[first..=last].iter().filter(|&&byte| byte != b'.'));
    key.push(0);
    if negative {
        invert(&mut key[start..]);
    }
}

fn invert(bytes: &mut [u8]) {
    bytes.iter_mut().for_each(|byte| *byte = !*byte);
}

/// Takes rows with their keys, and gives them back in order. Rows with equal keys keep theirs.
pub struct RowSorter {
    run_bytes: usize,
    /// Each key followed by its row, for all the rows that are in memory.
    arena: Vec<u8>,
    /// Each key, and where the row that follows it ends.
    entries: Vec<(Range<usize>, usize)>,
    /// Sorted runs, the earliest first, each with how many merges made it.
    runs: Vec<(u32, ScratchReader)>,
}

impl Default for RowSorter {
    fn default() -> RowSorter {
        RowSorter { run_bytes: RUN_BYTES, arena: Vec::new(), entries: Vec::new(), runs: Vec::new() }
    }
}

impl RowSorter {
    /// Takes a row with its key, which [`push_key`] has made.
    pub fn push(&mut self, key: &[u8], row: &Row) -> Result<(), Error> {
        let place = self.arena.len()..self.arena.len() + key.len();
        self.arena.extend_from_slice(key);
        scratch::encode(row, &mut self.arena)?;
        self.entries.push((place, self.arena.len()));
        if self.arena.len() + size_of_val(self.entries.as_slice()) >= self.run_bytes { self.spill() } else { Ok(()) }
    }

    /// Hands over the rows in the order of their keys.
    pub fn finish(mut self, mut take: impl FnMut(Row) -> Result<(), Error>) -> Result<(), Error> {
        let take = |_: &[u8], row: &[u8]| take(scratch::decode(row)?);
        if self.runs.is_empty() {
            return self.drain(take);
        }
        self.spill()?;
        merge(self.runs, take)
    }

    fn drain(&mut self, mut take: impl FnMut(&[u8], &[u8]) -> Result<(), Error>) -> Result<(), Error> {
        self.entries.sort_by_key(|(key, _)| &self.arena[key.clone()]);
        for (key, end) in self.entries.drain(..) {
            take(&self.arena[key.clone()], &self.arena[key.end..end])?;
        }
        self.arena.clear();
        Ok(())
    }

    fn spill(&mut self) -> Result<(), Error> {
        let mut run = ScratchWriter::new();
        self.drain(|key, row| run.push(key).and_then(|()| run.push(row)))?;
        self.runs.push((0, run.replay()?));
        // Runs of equal size are merged as soon as there are enough of them, which keeps few files open.
        while let Some(first) = self.runs.len().checked_sub(FAN_IN) {
            let level = self.runs[first].0;
            if self.runs[first..].iter().any(|(other, _)| *other != level) {
                break;
            }
            let mut merged = ScratchWriter::new();
            merge(self.runs.split_off(first), |key, row| merged.push(key).and_then(|()| merged.push(row)))?;
            self.runs.push((level + 1, merged.replay()?));
        }
        Ok(())
    }
}

fn merge(
    mut runs: Vec<(u32, ScratchReader)>,
    mut take: impl FnMut(&[u8], &[u8]) -> Result<(), Error>,
) -> Result<(), Error> {
    // Equal keys are ordered by the index of their run, which keeps the sort stable.
    let mut heads = BinaryHeap::new();
    for (index, (_, run)) in runs.iter_mut().enumerate() {
        let mut key = Vec::new();
        if run.next(&mut key)? {
            heads.push(Reverse((key, index)));
        }
    }
    let mut row = Vec::new();
    while let Some(Reverse((mut key, index))) = heads.pop() {
        let run = &mut runs[index].1;
        run.next(&mut row)?;
        take(&key, &row)?;
        if run.next(&mut key)? {
            heads.push(Reverse((key, index)));
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn key(kind: ValueType, value: &str, descending: bool) -> Vec<u8> {
        let mut key = Vec::new();
        push_key(&mut key, kind, value.as_bytes(), descending);
        key
    }

    #[test]
    fn keys_are_in_the_order_of_their_values() {
        let numbers = ["-100", "-99.95", "-99.9", "-1", "-0.05", "0", "0.009", "0.05", "0.5", "1", "9", "10", "10.01"];
        for (kind, values) in [(ValueType::Number, &numbers[..]), (ValueType::Text, &["", "A", "A B", "AB", "B"])] {
            assert!(values.is_sorted_by(|a, b| key(kind, a, false) < key(kind, b, false)));
            assert!(values.is_sorted_by(|a, b| key(kind, a, true) > key(kind, b, true)));
        }
        assert_eq!(key(ValueType::Number, "1.50", false), key(ValueType::Number, "1.5", false));
        assert_eq!(key(ValueType::Number, "", false), key(ValueType::Number, "0.00", false));
    }

    #[test]
    fn thousands_of_runs_merge_and_equal_keys_keep_their_order() {
        let mut sorter = RowSorter { run_bytes: 100, ..RowSorter::default() };
        let key_of = |number: u64| (number * 7919 % 101) as u8;
        let mut row = Row::default();
        for number in 0..6000 {
            row.start(number);
            sorter.push(&[key_of(number)], &row).unwrap();
        }
        assert!(sorter.runs.len() < 3 * FAN_IN && sorter.runs[0].0 == 2);
        let mut sorted = Vec::new();
        let take = |row: Row| {
            sorted.push(row.number);
            Ok(())
        };
        sorter.finish(take).unwrap();
        let mut expected: Vec<u64> = (0..6000).collect();
        expected.sort_by_key(|&number| key_of(number));
        assert_eq!(sorted, expected);
    }
}
