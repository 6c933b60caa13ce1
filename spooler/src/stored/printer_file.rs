//! A printer file's definition, and the conversions of the DDS compiler's types that are part of it.

use greenbar_dds::{Diagnostic, ObjectKind, ObjectName, Severity};
use serde::{Deserialize, Serialize};

use super::StoredJson;
use super::sealed::Sealed;

/// What a printer file was compiled from, and what the compiler said of it.
#[derive(Serialize, Deserialize)]
pub(crate) struct StoredPrinterFileDefinition {
    pub recipe: StoredCompilerInputs,
    pub formats: Vec<String>,
    pub diagnostics: Vec<StoredDiagnostic>,
}

impl Sealed for StoredPrinterFileDefinition {}

impl StoredJson for StoredPrinterFileDefinition {
    const VERSION: u32 = 1;
}

/// All that a printer file was compiled from. The source is a blob's digest, and the attributes are in CL syntax.
///
/// The column `printer_files.version` is the digest of this JSON, so even the order of the fields is fixed.
#[derive(Serialize, Deserialize)]
pub(crate) struct StoredCompilerInputs {
    pub library: String,
    pub name: String,
    pub source: String,
    pub encoding: Option<String>,
    pub attributes: String,
    pub libraries: Vec<String>,
    pub references: Vec<StoredReferencedObject>,
}

/// A referenced object, as it was when the file was compiled.
#[derive(Serialize, Deserialize)]
pub(crate) struct StoredReferencedObject {
    pub name: StoredObjectName,
    pub kind: StoredObjectKind,
    pub library: Option<String>,
    pub file_name: String,
    pub digest: String,
}

/// The name by which the DDS refers to an object.
#[derive(Serialize, Deserialize)]
pub(crate) struct StoredObjectName {
    pub library: Option<String>,
    pub name: String,
}

/// What a referenced object is for.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum StoredObjectKind {
    Database,
    Messages,
    EditDescription,
    Picture,
    Font,
}

/// An error or a warning of the compiler's.
#[derive(Serialize, Deserialize)]
pub(crate) struct StoredDiagnostic {
    pub severity: StoredSeverity,
    pub message: String,
    pub hint: Option<String>,
    pub file: String,
    pub line: u32,
    pub column: usize,
    pub end_column: usize,
    pub source: String,
}

/// Whether a diagnostic is an error.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum StoredSeverity {
    Warning,
    Error,
}

impl From<ObjectName> for StoredObjectName {
    fn from(working: ObjectName) -> Self {
        let ObjectName { library, name } = working;
        Self { library, name }
    }
}

impl From<StoredObjectName> for ObjectName {
    fn from(stored: StoredObjectName) -> Self {
        let StoredObjectName { library, name } = stored;
        Self { library, name }
    }
}

impl From<ObjectKind> for StoredObjectKind {
    fn from(working: ObjectKind) -> Self {
        match working {
            ObjectKind::Database => Self::Database,
            ObjectKind::Messages => Self::Messages,
            ObjectKind::EditDescription => Self::EditDescription,
            ObjectKind::Picture => Self::Picture,
            ObjectKind::Font => Self::Font,
        }
    }
}

impl From<StoredObjectKind> for ObjectKind {
    fn from(stored: StoredObjectKind) -> Self {
        match stored {
            StoredObjectKind::Database => Self::Database,
            StoredObjectKind::Messages => Self::Messages,
            StoredObjectKind::EditDescription => Self::EditDescription,
            StoredObjectKind::Picture => Self::Picture,
            StoredObjectKind::Font => Self::Font,
        }
    }
}

impl From<Diagnostic> for StoredDiagnostic {
    fn from(working: Diagnostic) -> Self {
        let Diagnostic { severity, message, hint, file, line, column, end_column, source } = working;
        Self { severity: severity.into(), message, hint, file, line, column, end_column, source }
    }
}

impl From<StoredDiagnostic> for Diagnostic {
    fn from(stored: StoredDiagnostic) -> Self {
        let StoredDiagnostic { severity, message, hint, file, line, column, end_column, source } = stored;
        Self { severity: severity.into(), message, hint, file, line, column, end_column, source }
    }
}

impl From<Severity> for StoredSeverity {
    fn from(working: Severity) -> Self {
        match working {
            Severity::Warning => Self::Warning,
            Severity::Error => Self::Error,
        }
    }
}

impl From<StoredSeverity> for Severity {
    fn from(stored: StoredSeverity) -> Self {
        match stored {
            StoredSeverity::Warning => Self::Warning,
            StoredSeverity::Error => Self::Error,
        }
    }
}
