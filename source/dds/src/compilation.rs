//! The compiler's entry points, and what they give.

use crate::library::ObjectName;
use crate::objects::ReferencedObjects;
use crate::reporter::Reporter;
use crate::{Attributes, DatabaseFile, Diagnostic, Library, PrinterFile, Reference, Source, printer};

/// The outcome of compiling one source.
#[derive(Debug, Clone)]
pub struct Compilation<T = PrinterFile> {
    /// The file, unless there is an error.
    pub file: Option<T>,
    /// Every error and warning, in the order of the source.
    pub diagnostics: Vec<Diagnostic>,
    /// The objects that were read. As a [`Library`] they give the same file again.
    pub references: Vec<Reference>,
    pub(crate) path: String,
    /// The source, from column 1.
    pub(crate) lines: Vec<String>,
}

impl<T> Compilation<T> {
    fn new(file: T, reporter: Reporter, objects: ReferencedObjects<'_>) -> Self {
        Self {
            file: reporter.first_error().is_none().then_some(file),
            path: reporter.path().to_owned(),
            lines: reporter.source_lines().to_vec(),
            diagnostics: reporter.finish(),
            references: objects.references,
        }
    }
}

/// Compiles a printer file. `attributes` are laid over those that RLU saved in the source.
///
/// ```
/// use greenbar_dds::{Attributes, Folders, Source, compile};
///
/// let source = "
///      A          R DETAIL                    SPACEA(1)
///      A            AMOUNT         9S 2     10EDTCDE(J)";
/// let compilation = compile(Source::new("PAY.prtf", source.as_bytes()), &Attributes::default(), &Folders::default());
/// let file = compilation.file.expect("the source has no errors");
/// assert_eq!(file.formats[0].fields[0].width, 13);
/// ```
pub fn compile(source: Source<'_>, attributes: &Attributes, library: &dyn Library) -> Compilation {
    let mut reporter = source.open();
    let attributes = printer::attributes(attributes, &mut reporter);
    let mut objects = ReferencedObjects::new(library, attributes.currency_symbol());
    let file = printer::compile(source.name(), attributes, &mut objects, &mut reporter);
    Compilation::new(file, reporter, objects)
}

/// Compiles a physical or logical file. Of `attributes`, only CURSYM is read.
pub fn compile_database(
    source: Source<'_>,
    attributes: &Attributes,
    library: &dyn Library,
) -> Compilation<DatabaseFile> {
    let mut reporter = source.open();
    let mut objects = ReferencedObjects::new(library, attributes.currency_symbol());
    let partial = objects.compile_database(ObjectName::new(None, &source.name()), &mut reporter);
    Compilation::new(
        DatabaseFile { name: source.name(), kind: partial.kind, formats: partial.formats },
        reporter,
        objects,
    )
}
