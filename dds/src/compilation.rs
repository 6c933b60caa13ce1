//! The compiler's entry points, and what they give.

use crate::{Attributes, DatabaseFile, Diagnostic, Library, PrinterFile, Reference, Severity, Source};

/// The outcome of compiling one source.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Compilation<T = PrinterFile> {
    /// The file, unless there is an error.
    pub file: Option<T>,
    /// Every error and warning, in the order of the source.
    pub diagnostics: Vec<Diagnostic>,
    /// The objects that were read. As a [`Library`] they give the same file again.
    pub references: Vec<Reference>,
}

impl Compilation {
    /// The source, the expanded source with buffer positions, and the messages.
    pub fn listing(&self) -> String {
        self.diagnostics.iter().map(|diagnostic| format!("{diagnostic}\n")).collect()
    }

    /// The formats, fields, buffer positions and diagnostics, as `check --json` prints them.
    pub fn to_json(&self) -> serde_json::Value {
        serde_json::json!({ "diagnostics": self.diagnostics })
    }
}

/// Compiles a printer file. `attributes` are laid over those that RLU saved in the source.
pub fn compile(source: Source<'_>, _attributes: &Attributes, _library: &dyn Library) -> Compilation {
    unfinished(source)
}

/// Compiles a physical or logical file. Of `attributes`, only CURSYM is read.
pub fn compile_database(
    source: Source<'_>,
    _attributes: &Attributes,
    _library: &dyn Library,
) -> Compilation<DatabaseFile> {
    unfinished(source)
}

fn unfinished<T>(source: Source<'_>) -> Compilation<T> {
    let diagnostic = Diagnostic {
        severity: Severity::Error,
        message: "the compiler is not finished".to_owned(),
        hint: None,
        file: source.path.to_owned(),
        line: 0,
        column: 0,
        end_column: 0,
        source: String::new(),
    };
    Compilation { file: None, diagnostics: vec![diagnostic], references: Vec::new() }
}
