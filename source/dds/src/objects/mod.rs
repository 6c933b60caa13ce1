//! The objects that a source refers to, each read once in a compilation.

mod edit_description;
mod message_file;

use std::collections::HashMap;
use std::rc::Rc;

use greenbar_edit::EditDescription;

use crate::database::{self, PartialDatabaseFile};
use crate::library::{Library, LibraryObject, ObjectKind, ObjectName, Reference};
use crate::limits::{MAX_REFERENCE_DEPTH, MAX_REFERENCED_BYTES, MAX_REFERENCED_FIELDS, MAX_REFERENCES};
use crate::reporter::{Failed, Reporter, SourceSpan};
use crate::source::{self, Source};

/// Finds and compiles what one source refers to, within the limits on how much that may be.
pub(crate) struct ReferencedObjects<'a> {
    library: &'a dyn Library,
    /// CURSYM.
    pub currency: char,
    /// Whether a database file has something that the other reading of sources would take differently.
    pub depends_on_reading: bool,
    /// All that was found.
    pub references: Vec<Reference>,
    /// What each search gave; the error says why the object cannot be read.
    found: HashMap<(ObjectName, ObjectKind), Result<Option<LibraryObject>, String>>,
    databases: HashMap<ObjectName, Rc<PartialDatabaseFile>>,
    messages: HashMap<ObjectName, HashMap<String, String>>,
    descriptions: HashMap<char, Result<EditDescription, String>>,
    /// The database files that are being compiled, outermost first.
    open: Vec<ObjectName>,
    /// The fields of the database files so far.
    fields: usize,
    /// The bytes of all that was found.
    bytes: usize,
}

impl<'a> ReferencedObjects<'a> {
    pub fn new(library: &'a dyn Library, currency: char) -> Self {
        Self {
            library,
            currency,
            depends_on_reading: false,
            references: Vec::new(),
            found: HashMap::new(),
            databases: HashMap::new(),
            messages: HashMap::new(),
            descriptions: HashMap::new(),
            open: Vec::new(),
            fields: 0,
            bytes: 0,
        }
    }

    /// Compiles a physical or logical file that is known by this name.
    pub fn compile_database(&mut self, name: ObjectName, reporter: &mut Reporter) -> PartialDatabaseFile {
        self.open.push(name);
        let partial = database::compile_partially(self, reporter);
        self.open.pop();
        self.depends_on_reading |= reporter.depends_on_reading;
        partial
    }

    /// Counts fields against the limit before they are defined, since one line with FORMAT can bring in thousands.
    pub fn count_fields(&mut self, count: usize, span: SourceSpan, reporter: &mut Reporter) -> Result<(), Failed> {
        self.fields += count;
        if self.fields > MAX_REFERENCED_FIELDS {
            let message = format!("the database files are past the limit of {MAX_REFERENCED_FIELDS} fields in all");
            return Err(reporter.error_once(&message, span, &message, "refer to fewer files"));
        }
        Ok(())
    }

    /// Whether this names the database file that is being compiled.
    pub fn is_current(&self, name: &ObjectName) -> bool {
        self.open
            .last()
            .is_some_and(|open| open.name == name.name && (name.library.is_none() || open.library == name.library))
    }

    /// A physical or logical file. Its own errors matter only to those who use a field that has one.
    pub fn database(
        &mut self,
        name: &ObjectName,
        span: SourceSpan,
        reporter: &mut Reporter,
    ) -> Result<Rc<PartialDatabaseFile>, Failed> {
        if let Some(partial) = self.databases.get(name) {
            return Ok(partial.clone());
        }
        if let Some(start) = self.open.iter().position(|open| open == name) {
            let ring: Vec<String> = self.open[start..].iter().chain([name]).map(ToString::to_string).collect();
            let message = format!("the reference is circular: {}", ring.join(" refers to "));
            return Err(reporter.error_once(
                &message,
                span,
                &message,
                "give one of these fields a length and type of its own",
            ));
        }
        if self.open.len() >= MAX_REFERENCE_DEPTH {
            let message = format!("the chain of references is past the limit of {MAX_REFERENCE_DEPTH} files");
            return Err(reporter.error_once(&message, span, &message, "refer to the file at its end"));
        }
        let object = self.require(name, ObjectKind::Database, span, reporter)?;
        let mut own_reporter = Source::new(&object.file_name, &object.bytes).open(reporter.reading);
        let partial = Rc::new(self.compile_database(name.clone(), &mut own_reporter));
        self.databases.insert(name.clone(), partial.clone());
        Ok(partial)
    }

    /// The text of a message.
    pub fn message(
        &mut self,
        file: &ObjectName,
        id: &str,
        span: SourceSpan,
        reporter: &mut Reporter,
    ) -> Result<&str, Failed> {
        let object = self.require(file, ObjectKind::Messages, span, reporter)?;
        let read = || message_file::parse(&source::plain_text(&object.bytes), &file.name);
        self.messages.entry(file.clone()).or_insert_with(read).get(id).map(String::as_str).ok_or_else(|| {
            let hint = format!("add ADDMSGD MSGID({id}) MSG('...') to {}", object.file_name);
            reporter.error(span, format!("message {id} is not in the message file {file}"), hint)
        })
    }

    /// The description of a user-defined edit code, if there is one.
    pub fn edit_description(
        &mut self,
        code: char,
        span: SourceSpan,
        reporter: &mut Reporter,
    ) -> Result<Option<EditDescription>, Failed> {
        let name = ObjectName::new(None, &format!("QEDIT{code}"));
        let Some(object) = self.find(&name, ObjectKind::EditDescription, span, reporter)? else { return Ok(None) };
        let read = || edit_description::parse(&source::plain_text(&object.bytes), code);
        self.descriptions.entry(code).or_insert_with(read).clone().map(Some).map_err(|reason| {
            let message = format!("the edit description {} cannot be read: {reason}", object.file_name);
            reporter.error_once(
                &message,
                span,
                &message,
                format!("it holds a command such as CRTEDTD EDTD({code}) INTMASK('   ,  0')"),
            )
        })
    }

    /// The hint for an object that is missing.
    pub fn advice(&self, file: &str) -> String {
        self.library.advice(file)
    }

    fn require(
        &mut self,
        name: &ObjectName,
        kind: ObjectKind,
        span: SourceSpan,
        reporter: &mut Reporter,
    ) -> Result<LibraryObject, Failed> {
        self.find(name, kind, span, reporter)?.ok_or_else(|| {
            let bare = &name.name;
            let (noun, files) = match kind {
                ObjectKind::Messages => ("message file", format!("{bare}.msgd")),
                _ => ("referenced file", format!("its DDS ({bare}.pf or {bare}.lf)")),
            };
            let message = format!("the {noun} {name} was not found");
            reporter.error_once(&message, span, &message, self.advice(&files))
        })
    }

    fn find(
        &mut self,
        name: &ObjectName,
        kind: ObjectKind,
        span: SourceSpan,
        reporter: &mut Reporter,
    ) -> Result<Option<LibraryObject>, Failed> {
        let key = (name.clone(), kind);
        let found = match self.found.get(&key) {
            Some(found) => found.clone(),
            None if self.found.len() >= MAX_REFERENCES => {
                Err(format!("the referenced objects are past the limit of {MAX_REFERENCES}"))
            }
            None => {
                let found = self.read(name, kind);
                self.found.insert(key, found.clone());
                found
            }
        };
        found.map_err(|message| reporter.error_once(&message, span, &message, ""))
    }

    fn read(&mut self, name: &ObjectName, kind: ObjectKind) -> Result<Option<LibraryObject>, String> {
        let within = |bytes: usize| match bytes {
            ..=MAX_REFERENCED_BYTES => Ok(()),
            _ => Err(format!("the referenced objects are past the limit of {} MiB in all", MAX_REFERENCED_BYTES >> 20)),
        };
        // The limit is checked before reading too, so that nothing more is read once it has been passed.
        within(self.bytes)?;
        let object = self.library.find(name, kind).map_err(|error| format!("{name} cannot be read: {error}"))?;
        self.bytes += object.as_ref().map_or(0, |object| object.bytes.len());
        within(self.bytes)?;
        self.references.extend(object.clone().map(|object| Reference { name: name.clone(), kind, object }));
        Ok(object)
    }
}
