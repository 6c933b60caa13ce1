//! The compiler's entry points, and what they give.

use crate::library::ObjectName;
use crate::objects::ReferencedObjects;
use crate::reporter::Reporter;
use crate::source::SourceReading;
use crate::{Attributes, DatabaseFile, Diagnostic, Library, PrinterFile, Reference, Severity, Source, printer};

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
    /// The CCSID that the source was read in, if its encoding has one.
    pub(crate) source_ccsid: Option<u16>,
    /// The source, or a file that it refers to, has something that the two readings take differently.
    depends_on_reading: bool,
    /// The source, from column 1.
    pub(crate) lines: Vec<String>,
}

impl<T> Compilation<T> {
    fn new(file: T, reporter: Reporter, objects: ReferencedObjects<'_>) -> Self {
        Self {
            file: reporter.first_error().is_none().then_some(file),
            path: reporter.path().to_owned(),
            source_ccsid: reporter.ccsid,
            depends_on_reading: reporter.depends_on_reading || objects.depends_on_reading,
            lines: reporter.source_lines().to_vec(),
            diagnostics: reporter.finish(),
            references: objects.references,
        }
    }

    /// Compiles in the usual reading, or in the verbatim one if only that succeeds.
    fn in_either_reading(compile: impl Fn(SourceReading) -> Self) -> Self {
        let usual = compile(SourceReading::Usual);
        if usual.file.is_some() || !usual.depends_on_reading {
            return usual;
        }
        let mut verbatim = compile(SourceReading::Verbatim);
        if verbatim.file.is_none() {
            return usual;
        }
        verbatim.warn(
            "the source compiles only if its invisible marks, U+FFFD and the blanks of its open literals are taken as \
             they stand, so it was read that way"
                .to_owned(),
        );
        verbatim
    }

    /// Adds a warning about the source as a whole, or about the attributes that it was compiled with.
    pub fn warn(&mut self, message: String) {
        let warning = Diagnostic {
            severity: Severity::Warning,
            message,
            hint: None,
            file: self.path.clone(),
            line: 0,
            column: 0,
            end_column: 0,
            source: String::new(),
        };
        self.diagnostics.insert(0, warning);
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
    Compilation::in_either_reading(|reading| {
        let mut reporter = source.open(reading);
        let attributes = printer::attributes(attributes, &mut reporter);
        let mut objects = ReferencedObjects::new(library, attributes.currency_symbol());
        let file = printer::compile(source.name(), attributes, &mut objects, &mut reporter);
        Compilation::new(file, reporter, objects)
    })
}

/// Compiles a physical or logical file. Of `attributes`, only CURSYM is read.
pub fn compile_database(
    source: Source<'_>,
    attributes: &Attributes,
    library: &dyn Library,
) -> Compilation<DatabaseFile> {
    Compilation::in_either_reading(|reading| {
        let mut reporter = source.open(reading);
        let mut objects = ReferencedObjects::new(library, attributes.currency_symbol());
        let partial = objects.compile_database(ObjectName::new(None, &source.name()), &mut reporter);
        Compilation::new(
            DatabaseFile { name: source.name(), kind: partial.kind, formats: partial.formats },
            reporter,
            objects,
        )
    })
}
