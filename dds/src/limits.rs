//! Bounds on what the compiler reads. Each is far above real use, and a refusal names the one that was passed.

/// The most bytes in the source of a printer, physical or logical file, or in a CL command.
pub const MAX_SOURCE_BYTES: usize = 4 << 20;

/// The most bytes in a referenced object: a picture, a font or a message file.
pub const MAX_OBJECT_BYTES: usize = 64 << 20;

/// The most files in a chain of references.
pub const MAX_REFERENCE_DEPTH: usize = 32;

/// The most objects that one compilation seeks. A name counts once for each library that it is qualified with.
pub const MAX_REFERENCES: usize = 1024;

/// The most fields in all the database files that one compilation refers to.
pub const MAX_REFERENCED_FIELDS: usize = 250_000;

/// The most bytes in all the objects that one compilation reads.
pub const MAX_REFERENCED_BYTES: usize = 64 << 20;

/// The most keywords on one field, on one record format, or at file level.
pub const MAX_KEYWORDS: usize = 1000;

/// The most levels of brackets in a keyword or a CL parameter.
pub const MAX_NESTING: usize = 32;

/// The most diagnostics of each severity that one compilation reports.
pub const MAX_DIAGNOSTICS: usize = 500;

/// IBM's limit on the record formats of a file.
pub const MAX_FORMATS: usize = 1024;

/// IBM's limit on the fields of a record format, and on the bytes of its record.
pub const MAX_RECORD: usize = 32_767;

/// IBM's limit on the characters of a statement, with all its continuation lines.
pub const MAX_STATEMENT: usize = 5000;

/// IBM's limit on the record formats of a logical file.
pub const MAX_DATABASE_FORMATS: usize = 32;

/// IBM's limit on the fields of a database file's record format. Its keys and rules may be as many again.
pub const MAX_DATABASE_FIELDS: usize = 8000;
