//! Bounds on what the compiler reads. Each is far above real use, and a refusal names the one that was passed.

/// The most bytes in the source of a printer, physical or logical file, or in a CL command.
pub const MAX_SOURCE_BYTES: usize = 4 << 20;

/// The most lines in the source of a printer, physical or logical file.
pub const MAX_SOURCE_LINES: usize = 200_000;

/// The most bytes in a referenced object, such as a picture or a font.
pub const MAX_OBJECT_BYTES: usize = 64 << 20;

/// The most files in a chain of references.
pub const MAX_REFERENCE_DEPTH: usize = 32;

/// The most objects that one compilation seeks. A name counts once for each library that it is qualified with.
pub const MAX_REFERENCES: usize = 1024;

/// The most fields, keys and rules in all the database files of one compilation.
pub const MAX_REFERENCED_FIELDS: usize = 250_000;

/// The most bytes in all the objects that one compilation reads: DDS, message files and edit descriptions.
pub const MAX_REFERENCED_BYTES: usize = 8 << 20;

/// The most keywords on one field, on one record format, or at file level.
pub const MAX_KEYWORDS: usize = 1000;

/// The most levels of brackets in a keyword or a CL parameter.
pub const MAX_NESTING: usize = 32;

/// The most diagnostics of each severity that one compilation reports.
pub const MAX_DIAGNOSTICS: usize = 500;

/// The most characters in an edit word, or in all the parts of an edit description. Each field that uses one has a copy.
pub const MAX_EDITING: usize = 255;

/// The most characters in a line of COLHDG, which fields inherit too. IBM allows 20.
pub const MAX_HEADING: usize = 50;

/// The most characters in a name that a keyword gives, with its library.
pub const MAX_NAME: usize = 128;

/// IBM's limit on the files that a logical file's record format is based on.
pub const MAX_BASES: usize = 256;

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
