//! Finding fields that print over one another.

use super::placement::changes_pitch;
use crate::model::{Field, FieldLocation, RecordFormat};
use crate::reporter::Reporter;
use crate::statement::SourceEntry;
use crate::statement::columns::POSITION;
use crate::values::KeywordAction;

/// How many earlier fields of a line are compared, which bounds the work for a record of thousands.
const REACH: usize = 64;

/// Warns of overlap, except between fields whose indicators never select both. `entries` has one for each field.
pub(super) fn check(format: &RecordFormat, record: &SourceEntry, entries: &[SourceEntry], reporter: &mut Reporter) {
    if changes_pitch(record) {
        return;
    }
    // The index and the first position of each field so far on the current line.
    let mut on_line: Vec<(usize, usize)> = Vec::new();
    let mut current = None;
    for &index in &format.print_order {
        let field = &format.fields[index];
        let FieldLocation::Grid { line, position, .. } = field.location else { continue };
        let moves = |test: fn(&KeywordAction) -> bool| field.keywords.iter().any(|keyword| test(&keyword.action));
        if line != current
            || moves(|action| matches!(action, KeywordAction::SkipBefore(_) | KeywordAction::SpaceBefore(1..)))
        {
            on_line.clear();
            current = line;
        }
        if !changes_pitch(&entries[index]) {
            let start = usize::from(position);
            let overlaps = |&&(other, other_start): &&(usize, usize)| {
                let other: &Field = &format.fields[other];
                start < other_start + other.width
                    && other_start < start + field.width
                    && field.condition.can_hold_with(&other.condition)
            };
            if let Some(&(other, other_start)) = on_line.iter().rev().take(REACH).find(overlaps) {
                let earlier = &entries[other];
                let last = other_start + format.fields[other].width - 1;
                let message =
                    format!("{} overlaps {} of line {}", entries[index].title(), earlier.title(), earlier.source_line);
                reporter.warning(
                    entries[index].span(POSITION),
                    message,
                    format!("that covers positions {other_start} to {last}; both will print"),
                );
            }
            on_line.push((index, start));
        }
        if moves(|action| matches!(action, KeywordAction::SkipAfter(_) | KeywordAction::SpaceAfter(1..))) {
            on_line.clear();
        }
    }
}
