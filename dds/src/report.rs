//! Collecting the diagnostics of one source.

use std::collections::HashSet;
use std::ops::RangeInclusive;
use std::rc::Rc;

use crate::diagnostic::{Diagnostic, MOST_COLUMNS, Severity};
use crate::limits::MAX_DIAGNOSTICS;

/// Columns of one line, all counted from 1.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Span {
    pub line: u32,
    pub column: usize,
    pub end_column: usize,
}

impl Span {
    /// The source as a whole.
    pub const FILE: Self = Self { line: 0, column: 0, end_column: 0 };

    pub fn new(line: u32, columns: RangeInclusive<usize>) -> Self {
        Self { line, column: *columns.start(), end_column: *columns.end() }
    }
}

/// Proof that an error has been reported. It holds the first cause, for files that refer to what failed.
#[derive(Debug, Clone)]
pub(crate) struct Failed(pub Rc<Diagnostic>);

/// A source's lines and what has been said about them.
#[derive(Debug)]
pub(crate) struct Report {
    path: String,
    lines: Rc<[String]>,
    errors: Vec<Diagnostic>,
    warnings: Vec<Diagnostic>,
    said: HashSet<String>,
}

impl Report {
    pub fn new(path: &str, lines: Vec<String>) -> Self {
        Self {
            path: path.to_owned(),
            lines: lines.into(),
            errors: Vec::new(),
            warnings: Vec::new(),
            said: HashSet::new(),
        }
    }

    pub fn path(&self) -> &str {
        &self.path
    }

    pub fn lines(&self) -> &Rc<[String]> {
        &self.lines
    }

    pub fn first_error(&self) -> Option<Failed> {
        self.errors.first().map(|error| Failed(Rc::new(error.clone())))
    }

    /// Whether a further error is among the first few, whose hints are worth a search through all known names.
    pub fn has_few_errors(&self) -> bool {
        self.errors.len() < 20
    }

    /// An empty hint is none.
    pub fn error(&mut self, span: Span, message: impl Into<String>, hint: impl Into<String>) -> Failed {
        let diagnostic = self.diagnostic(Severity::Error, span, message.into(), hint.into());
        self.push(diagnostic.clone());
        Failed(Rc::new(diagnostic))
    }

    pub fn warning(&mut self, span: Span, message: impl Into<String>, hint: impl Into<String>) {
        self.push(self.diagnostic(Severity::Warning, span, message.into(), hint.into()));
    }

    /// An error that many lines may share, such as a missing file. Only the first of one `cause` is shown.
    pub fn error_once(
        &mut self,
        cause: &str,
        span: Span,
        message: impl Into<String>,
        hint: impl Into<String>,
    ) -> Failed {
        if self.said.insert(cause.to_owned()) {
            return self.error(span, message, hint);
        }
        Failed(Rc::new(self.diagnostic(Severity::Error, span, message.into(), hint.into())))
    }

    /// A warning that is shown only where it first arises.
    pub fn warning_once(&mut self, span: Span, message: impl Into<String>, hint: impl Into<String>) {
        let message = message.into();
        if self.said.insert(message.clone()) {
            self.warning(span, message, hint);
        }
    }

    /// All diagnostics, in the order of the source.
    pub fn finish(self) -> Vec<Diagnostic> {
        let mut all = self.errors;
        all.extend(self.warnings);
        all.sort_by_key(|diagnostic| (diagnostic.line, diagnostic.column));
        all
    }

    fn push(&mut self, diagnostic: Diagnostic) {
        let (severity, noun) = (diagnostic.severity, if diagnostic.is_error() { "errors" } else { "warnings" });
        let count = if diagnostic.is_error() { self.errors.len() } else { self.warnings.len() };
        let diagnostic = match count {
            ..MAX_DIAGNOSTICS => diagnostic,
            MAX_DIAGNOSTICS => {
                let message = format!("there are more {noun} than the limit of {MAX_DIAGNOSTICS} that are shown");
                self.diagnostic(severity, Span::FILE, message, String::new())
            }
            _ => return,
        };
        if diagnostic.is_error() { &mut self.errors } else { &mut self.warnings }.push(diagnostic);
    }

    fn diagnostic(&self, severity: Severity, span: Span, message: String, hint: String) -> Diagnostic {
        let line = (span.line as usize).checked_sub(1).and_then(|index| self.lines.get(index));
        let visible = |character: char| if character.is_control() { ' ' } else { character };
        Diagnostic {
            severity,
            message: message.chars().map(visible).collect(),
            hint: Some(hint).filter(|hint| !hint.is_empty()),
            file: self.path.clone(),
            line: span.line,
            column: span.column,
            end_column: span.end_column,
            source: line.map(|line| line.chars().take(MOST_COLUMNS).map(visible).collect()).unwrap_or_default(),
        }
    }
}
