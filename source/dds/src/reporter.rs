//! Collecting the diagnostics of one source.

use std::collections::{HashMap, HashSet};
use std::ops::RangeInclusive;
use std::rc::Rc;

use crate::diagnostic::{Diagnostic, MOST_COLUMNS, Severity};
use crate::limits::MAX_DIAGNOSTICS;
use crate::source::SourceReading;

/// Columns of one line, all counted from 1.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct SourceSpan {
    pub line: u32,
    pub column: usize,
    pub end_column: usize,
}

impl SourceSpan {
    /// The source as a whole.
    pub const FILE: Self = Self { line: 0, column: 0, end_column: 0 };

    pub fn new(line: u32, columns: RangeInclusive<usize>) -> Self {
        Self { line, column: *columns.start(), end_column: *columns.end() }
    }
}

/// Proof that an error has been reported. It holds the first cause, for files that refer to what failed.
#[derive(Debug, Clone)]
pub(crate) struct Failed(pub Rc<Diagnostic>);

/// Collects the errors and warnings of one source. It holds the source's lines, which each diagnostic quotes.
#[derive(Debug)]
pub(crate) struct Reporter {
    path: String,
    lines: Rc<[String]>,
    /// The CCSID that the lines were decoded from, if their encoding has one.
    pub ccsid: Option<u16>,
    pub reading: SourceReading,
    /// The source has something that the other reading would take differently.
    pub depends_on_reading: bool,
    errors: Vec<Failed>,
    warnings: Vec<Diagnostic>,
    /// The errors that are shown once, by their causes.
    causes: HashMap<String, Failed>,
    /// The warnings that are shown once.
    warned_once: HashSet<String>,
}

impl Reporter {
    pub fn new(path: &str, lines: Vec<String>) -> Self {
        Self {
            path: path.to_owned(),
            lines: lines.into(),
            ccsid: None,
            reading: SourceReading::Usual,
            depends_on_reading: false,
            errors: Vec::new(),
            warnings: Vec::new(),
            causes: HashMap::new(),
            warned_once: HashSet::new(),
        }
    }

    pub fn path(&self) -> &str {
        &self.path
    }

    pub fn source_lines(&self) -> &Rc<[String]> {
        &self.lines
    }

    pub fn first_error(&self) -> Option<Failed> {
        self.errors.first().cloned()
    }

    /// Whether a further error would be shown, and so is worth a search for its hint.
    pub fn has_room(&self) -> bool {
        self.errors.len() < MAX_DIAGNOSTICS
    }

    /// Reports an error, with no hint if `hint` is empty. Past the limit on errors, it gives the error that says so.
    pub fn error(&mut self, span: SourceSpan, message: impl Into<String>, hint: impl Into<String>) -> Failed {
        let within_limit = self.within_limit(Severity::Error, self.errors.len(), span, message.into(), hint.into());
        self.errors.extend(within_limit.map(|error| Failed(Rc::new(error))));
        self.errors[self.errors.len() - 1].clone()
    }

    pub fn warning(&mut self, span: SourceSpan, message: impl Into<String>, hint: impl Into<String>) {
        let within_limit = self.within_limit(Severity::Warning, self.warnings.len(), span, message.into(), hint.into());
        self.warnings.extend(within_limit);
    }

    /// An error that many lines may share, such as a missing file. Only the first of one `cause` is shown.
    pub fn error_once(
        &mut self,
        cause: &str,
        span: SourceSpan,
        message: impl Into<String>,
        hint: impl Into<String>,
    ) -> Failed {
        if let Some(first) = self.causes.get(cause) {
            return first.clone();
        }
        let failed = self.error(span, message, hint);
        self.causes.insert(cause.to_owned(), failed.clone());
        failed
    }

    /// A warning that is shown only where it first arises.
    pub fn warning_once(&mut self, span: SourceSpan, message: impl Into<String>, hint: impl Into<String>) {
        let message = message.into();
        if self.warned_once.insert(message.clone()) {
            self.warning(span, message, hint);
        }
    }

    /// All diagnostics, in the order of the source.
    pub fn finish(self) -> Vec<Diagnostic> {
        let mut all: Vec<Diagnostic> =
            self.errors.into_iter().map(|Failed(error)| Rc::unwrap_or_clone(error)).collect();
        all.extend(self.warnings);
        all.sort_by_key(|diagnostic| (diagnostic.line, diagnostic.column));
        all
    }

    /// The diagnostic to show after `count` others of its severity. At the limit that is a notice of the limit, and
    /// past it there is none.
    fn within_limit(
        &self,
        severity: Severity,
        count: usize,
        span: SourceSpan,
        message: String,
        hint: String,
    ) -> Option<Diagnostic> {
        match count {
            ..MAX_DIAGNOSTICS => Some(self.diagnostic(severity, span, message, hint)),
            MAX_DIAGNOSTICS => {
                let noun = if severity == Severity::Error { "errors" } else { "warnings" };
                let message = format!("there are more {noun} than the limit of {MAX_DIAGNOSTICS} that are shown");
                Some(self.diagnostic(severity, SourceSpan::FILE, message, String::new()))
            }
            _ => None,
        }
    }

    fn diagnostic(&self, severity: Severity, span: SourceSpan, message: String, hint: String) -> Diagnostic {
        let line = (span.line as usize).checked_sub(1).and_then(|index| self.lines.get(index));
        // A control character would garble the terminal that shows the diagnostic.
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
