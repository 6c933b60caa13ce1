//! The indicators of columns 7 to 16, which add up over lines.

use super::columns::SourceLine;
use crate::conditioning::Conditioning;
use crate::reporter::{Reporter, SourceSpan};
use crate::values::{Condition, Indicators};

/// IBM's limit on the indicators of a condition, and on the conditions that are ORed.
const MOST: usize = 9;

/// Indicators that have not yet met what they condition.
#[derive(Default)]
pub(super) struct PendingIndicators {
    /// Each indicator, and whether it must be on.
    alternatives: Vec<Vec<(u8, bool)>>,
    span: Option<SourceSpan>,
}

impl PendingIndicators {
    /// Takes a line's indicators. False if the line is so far out of its columns that the rest is not worth reading.
    pub fn read(&mut self, line: &SourceLine, reporter: &mut Reporter) -> bool {
        if !matches!(line.at(7), ' ' | 'A' | 'O') {
            let message = format!("column 7 must hold *, A, O or a blank, and has `{}`", line.at(7));
            reporter.error(line.span(7..=7), message, "a comment has its asterisk in column 7");
            return false;
        }
        let mut found = Vec::new();
        for start in [8, 11, 14].into_iter().filter(|&start| !line.is_blank(start..=start + 2)) {
            let Some(indicator) = indicator(line, start) else {
                let message = format!("`{}` is not an indicator", line.text(start..=start + 2).trim());
                let hint = "an indicator is 01-99 in columns 9-10, 12-13 or 15-16, after N or a blank; \
                            R goes in column 17, and a comment's asterisk in column 7";
                reporter.error(line.span(start..=start + 2), message, hint);
                // A misplaced asterisk or R means that the whole line is out of its columns.
                return !line.text(8..=16).contains('*') && line.is_blank(17..=18);
            };
            found.push(indicator);
        }
        if !found.is_empty() {
            self.add(line, found, reporter);
        }
        true
    }

    fn add(&mut self, line: &SourceLine, found: Vec<(u8, bool)>, reporter: &mut Reporter) {
        let span = line.span(8..=7 + line.text(8..=16).trim_end().len());
        self.span = Some(span);
        match (line.at(7), self.alternatives.last_mut()) {
            ('O', None) => {
                reporter.warning(
                    line.span(7..=7),
                    "there is no condition before this O, so it is ignored",
                    "remove the O",
                );
                self.alternatives.push(found);
            }
            ('O', _) | (_, None) => self.alternatives.push(found),
            (_, Some(last)) => last.extend(found),
        }
        if self.alternatives.len() > MOST || self.alternatives.last().is_some_and(|last| last.len() > MOST) {
            let message = format!("the limit is {MOST} conditions, of {MOST} indicators each");
            reporter.error(span, message, "have the program combine some of them in one indicator");
            self.alternatives.clear();
        }
    }

    pub fn take(&mut self) -> Conditioning {
        let Self { alternatives, span } = std::mem::take(self);
        let those = |tests: &[(u8, bool)], on: bool| -> Indicators {
            tests.iter().filter(|test| test.1 == on).map(|test| test.0).collect()
        };
        Conditioning {
            condition: Condition::any_of(
                alternatives.iter().map(|tests| (those(tests, true), those(tests, false))).collect(),
            ),
            indicators: alternatives.iter().flatten().map(|test| test.0).collect(),
            span,
        }
    }
}

fn indicator(line: &SourceLine, start: usize) -> Option<(u8, bool)> {
    let tens = if line.at(start + 1) == ' ' { 0 } else { line.at(start + 1).to_digit(10)? };
    let number = (tens * 10 + line.at(start + 2).to_digit(10)?) as u8;
    (number > 0 && matches!(line.at(start), ' ' | 'N')).then_some((number, line.at(start) == ' '))
}
