//! A compiled physical or logical file.

use std::sync::Arc;

use greenbar_edit::Editing;

use crate::values::{FieldDefinition, fold_name};

/// A physical or logical file that compiled without errors.
#[derive(Debug, Clone)]
pub struct DatabaseFile {
    /// The source's file name, in upper case and without its extension.
    pub name: String,
    /// What kind of file it is.
    pub kind: DatabaseKind,
    /// Its record formats. There is at least one, and only a logical file has more.
    pub formats: Vec<DatabaseFormat>,
}

/// What kind of database file it is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum DatabaseKind {
    /// It holds records.
    Physical,
    /// It is a view of physical files, named by PFILE.
    Logical,
    /// It joins physical files, named by JFILE.
    Join,
}

/// A record format of a database file.
#[derive(Debug, Clone)]
pub struct DatabaseFormat {
    /// Its name.
    pub name: String,
    /// Its TEXT.
    pub text: Option<String>,
    /// The physical files that PFILE or JFILE names, without their libraries.
    pub based_on: Vec<String>,
    /// Its fields, in the order of the record.
    pub fields: Vec<DatabaseField>,
    /// The bytes in a record.
    pub length: usize,
    /// Its key fields, the most significant first.
    pub keys: Vec<KeyField>,
    /// Its select and omit rules. The first that matches decides; if none does, the opposite of the last holds.
    pub rules: Arc<[SelectOmitRule]>,
}

impl DatabaseFormat {
    /// The index of the field with this name or ALIAS, in any letter case.
    pub fn field_index(&self, name: &str) -> Option<usize> {
        let name = fold_name(name);
        self.fields.iter().position(|field| field.name == name || field.alias.as_ref() == Some(&name))
    }
}

/// A field of a database file.
#[derive(Debug, Clone)]
pub struct DatabaseField {
    /// Its name.
    pub name: String,
    /// Its ALIAS.
    pub alias: Option<String>,
    /// Its TEXT.
    pub text: Option<String>,
    /// Its COLHDG: up to three lines.
    pub headings: Vec<String>,
    /// Its type and size.
    pub definition: FieldDefinition,
    /// VARLEN: the data follows a two-byte count of its characters, and is padded to the full length.
    pub varying: bool,
    /// Where it starts in the record, from 0.
    pub offset: usize,
    /// Its EDTCDE or EDTWRD.
    pub editing: Option<Editing>,
    /// Where its value comes from.
    pub origin: FieldOrigin,
}

impl DatabaseField {
    /// The bytes that it takes in the record.
    pub fn bytes(&self) -> usize {
        self.definition.bytes() + if self.varying { 2 } else { 0 }
    }
}

/// Where the value of a database field comes from.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum FieldOrigin {
    /// The physical file's field of this name, which RENAME makes differ from its own.
    Field(String),
    /// CONCAT: these fields of the physical file, end to end.
    Concatenation(Arc<[String]>),
    /// SST: part of a field of the physical file, as long as this field is.
    Substring {
        /// The physical file's field.
        field: String,
        /// Its first character, from 0.
        start: usize,
    },
}

/// A key field.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct KeyField {
    /// The index of the field in its record format.
    pub field: usize,
    /// DESCEND.
    pub descending: bool,
    /// ABSVAL: the sign is ignored.
    pub absolute: bool,
}

/// A select or omit rule.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct SelectOmitRule {
    /// `S`, and not `O`.
    pub select: bool,
    /// All of these must hold. There are none for ALL.
    pub tests: Vec<FieldTest>,
}

/// One line of a select or omit rule.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct FieldTest {
    /// The field's name, in the record format or else in the physical file.
    pub field: String,
    /// What its value must be.
    pub comparison: Comparison,
}

/// COMP, RANGE or VALUES.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Comparison {
    /// COMP or CMP.
    Compare(Relation, Operand),
    /// RANGE, with both ends included.
    Range(Operand, Operand),
    /// VALUES.
    Values(Vec<Operand>),
}

/// The operator of COMP.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Relation {
    /// `EQ`
    Equal,
    /// `NE`
    NotEqual,
    /// `LT`
    Less,
    /// `LE` and `NG`
    AtMost,
    /// `GT`
    Greater,
    /// `GE` and `NL`
    AtLeast,
}

/// What a field is compared with.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Operand {
    /// A literal; a date or time is in the field's own format.
    Text(String),
    /// A hexadecimal literal.
    Bytes(Vec<u8>),
    /// A number, as in `-12.5`.
    Number(String),
    /// Another field, by name.
    Field(String),
    /// `*NULL`.
    Null,
}
