//! A compiled file: what is needed to print through it or to read it, with every name and position resolved.

mod database;
mod field;
mod keyword;

pub use database::{
    Comparison, DatabaseField, DatabaseFile, DatabaseFormat, DatabaseKind, FieldOrigin, FieldTest, KeyField, Operand,
    Relation, SelectOmitRule,
};
pub use field::{Field, FieldContent, FieldLocation};
pub use keyword::Keyword;

use crate::attributes::Attributes;
use crate::values::{DeviceType, fold_name};

/// A printer file that compiled without errors.
#[derive(Debug, Clone)]
pub struct PrinterFile {
    /// The source's file name, in upper case and without its extension.
    pub name: String,
    /// What RLU saved in the source, overlaid by the attributes given to the compiler.
    pub attributes: Attributes,
    /// INDARA: indicators travel in their own 99 bytes, and not in the record buffer.
    pub indicator_area: bool,
    /// The file-level keywords: skips, fonts, DFNCHR and RELPOS.
    pub keywords: Vec<Keyword>,
    /// What INDTXT says of each indicator that it describes, at any level.
    pub indicator_texts: Vec<(u8, String)>,
    /// The record formats, in source order. There is at least one.
    pub formats: Vec<RecordFormat>,
}

impl PrinterFile {
    /// The record format of this name, in any letter case.
    pub fn format(&self, name: &str) -> Option<&RecordFormat> {
        let name = fold_name(name);
        self.formats.iter().find(|format| format.name == name)
    }

    /// Every keyword of the file, its record formats and their fields.
    pub fn all_keywords(&self) -> impl Iterator<Item = &Keyword> {
        let of_formats = self
            .formats
            .iter()
            .flat_map(|format| format.keywords.iter().chain(format.fields.iter().flat_map(|field| &field.keywords)));
        self.keywords.iter().chain(of_formats)
    }

    /// The first use of each keyword that IBM i ignores for a device type.
    pub fn ignored_keywords(&self, device: Option<DeviceType>) -> Vec<&Keyword> {
        let mut ignored: Vec<&Keyword> = Vec::new();
        for keyword in self.all_keywords().filter(|keyword| !keyword.acts_on(device)) {
            if ignored.iter().all(|earlier| earlier.name != keyword.name) {
                ignored.push(keyword);
            }
        }
        ignored
    }
}

/// A record format: what one write prints.
#[derive(Debug, Clone)]
pub struct RecordFormat {
    /// Its name, in upper case.
    pub name: String,
    /// Its TEXT.
    pub text: Option<String>,
    /// The line of the source, from 1, that names it.
    pub source_line: u32,
    /// How its fields are placed.
    pub style: RecordStyle,
    /// The record-level keywords, in source order.
    pub keywords: Vec<Keyword>,
    /// Named fields and constants, in source order, which is also the order of the record buffer.
    pub fields: Vec<Field>,
    /// Indexes into `fields` of all that print, in the order in which they are processed.
    pub print_order: Vec<usize>,
    /// The indicators that the format uses, the file's first, in the order in which they appear. Without INDARA
    /// each takes one byte at the start of the record buffer.
    pub indicators: Vec<u8>,
    /// The bytes in the record buffer, with the indicators unless the file has INDARA.
    pub length: usize,
}

impl RecordFormat {
    /// The index of the field with this name or ALIAS, in any letter case.
    pub fn field_index(&self, name: &str) -> Option<usize> {
        let name = Some(fold_name(name));
        self.fields.iter().position(|field| field.name == name || field.alias == name)
    }
}

/// How a record format places its fields.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum RecordStyle {
    /// By position alone; SKIP and SPACE keywords move the paper.
    Flow,
    /// By line and position.
    LineNumbers,
    /// By POSITION, among graphics; the paper does not move.
    Absolute,
}
