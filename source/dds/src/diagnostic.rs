//! What the compiler has to say about a source, and how that is shown.

use std::fmt;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use serde::{Deserialize, Serialize};

/// How much of a source line is kept and shown.
pub(crate) const MOST_COLUMNS: usize = 132;

/// Whether a diagnostic stops the file from being created.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Severity {
    /// The file is created all the same.
    Warning,
    /// The file is not created.
    Error,
}

/// An error or a warning, with all that is needed to show it.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Diagnostic {
    /// Whether it stops the file from being created.
    pub severity: Severity,
    /// What is wrong.
    pub message: String,
    /// What to do about it.
    pub hint: Option<String>,
    /// The source, or the referenced file that is at fault.
    pub file: String,
    /// The line of that file, from 1; 0 if it concerns the whole file.
    pub line: u32,
    /// The first DDS column at fault, from 1. A sequence and date prefix is not counted.
    pub column: usize,
    /// The last column at fault.
    pub end_column: usize,
    /// The line itself, from column 1.
    pub source: String,
}

impl Diagnostic {
    /// Whether it stops the file from being created.
    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    /// The message, the source line with carets under the columns, and the hint. It has no final line end.
    pub fn render(&self, colour: bool) -> String {
        let level = if self.is_error() { Level::ERROR } else { Level::WARNING };
        let mut group = Group::with_title(level.primary_title(&self.message));
        let (before, marked) = self.marked();
        let line = format!("{:1$}", self.source, self.end_column.min(MOST_COLUMNS));
        if self.line == 0 {
            group = group.element(Origin::path(&self.file));
        } else {
            let carets = AnnotationKind::Primary.span(before.len()..before.len() + marked.len());
            let snippet = Snippet::source(&line).path(&self.file).line_start(self.line as usize);
            group = group.element(snippet.annotation(carets));
        }
        if let Some(hint) = &self.hint {
            group = group.element(Level::HELP.message(hint));
        }
        let renderer = if colour { Renderer::styled() } else { Renderer::plain() };
        renderer.render(&[group])
    }

    /// The source before the columns at fault, and the source in them, with blanks where the line is too short.
    pub(crate) fn marked(&self) -> (String, String) {
        let mut padded = self.source.chars().chain(std::iter::repeat(' ')).take(self.end_column.min(MOST_COLUMNS));
        (padded.by_ref().take(self.column.saturating_sub(1)).collect(), padded.collect())
    }
}

/// On one line, as in `PAY.prtf:12:45: error: ...`.
impl fmt::Display for Diagnostic {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}:", self.file)?;
        if self.line > 0 {
            write!(formatter, "{}:{}:", self.line, self.column)?;
        }
        write!(formatter, " {}: {}", if self.is_error() { "error" } else { "warning" }, self.message)
    }
}
