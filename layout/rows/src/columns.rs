//! A table's columns, and finding one by its name.

use std::collections::HashMap;

use greenbar_ccsid::CodePage;
use greenbar_dds::DatabaseField;
use greenbar_input::{Error, InputUnit};
use greenbar_message::Code;
use unicode_normalization::UnicodeNormalization;

use crate::survey::ColumnSurvey;
use crate::{DateOrder, DecimalMark, ValueType};

/// One column.
#[derive(Debug, Default)]
pub struct Column {
    /// Its name as the data has it, which may be empty.
    pub name: String,
    /// The database field that defines it, if there is one.
    pub field: Option<DatabaseField>,
    /// Whether its text was read from EBCDIC, if its field has a CCSID of its own that decided that.
    pub is_ebcdic: Option<bool>,
    pub(crate) survey: ColumnSurvey,
}

impl Column {
    /// The type that it is defined with, or that all its cells have.
    pub fn natural_type(&self) -> ValueType {
        self.field
            .as_ref()
            .map_or_else(|| self.survey.natural_type(), |field| ValueType::of(field.definition.data_type))
    }
}

/// The columns of a table, and what is known of how its cells are written.
#[derive(Debug, Default)]
pub struct Columns {
    /// The columns, in order.
    pub all: Vec<Column>,
    /// What messages call a row.
    pub unit: InputUnit,
    /// The input was empty, so it may have had any column. One blank column stands for them all.
    pub are_unknown: bool,
    /// The rows are the records of the physical file that the options name, so the columns are its fields.
    pub(crate) are_from_layout: bool,
    /// The columns are the fields of a physical file in order, with no header, as a database exports them.
    pub(crate) are_exported_fields: bool,
    /// Semicolons divide the cells, as they do where the decimal mark is a comma.
    pub(crate) has_semicolons: bool,
    pub(crate) decimal_mark: Option<DecimalMark>,
    /// The order of dates, if the user has given it.
    pub date_order: Option<DateOrder>,
    /// The code page of the rows, if they were fixed-length records in EBCDIC.
    pub(crate) code_page: Option<&'static CodePage>,
    /// The columns by their names and aliases in lower case, and by their [`loose_name`] ones.
    pub(crate) exactly: HashMap<String, Vec<usize>>,
    pub(crate) loosely: HashMap<String, Vec<usize>>,
}

/// A name without its letter case, blanks and punctuation.
pub fn loose_name(name: &str) -> String {
    let kept = name.nfkc().filter(|&character| character.is_alphanumeric() || "#@$%".contains(character));
    kept.flat_map(char::to_lowercase).collect()
}

fn lower(name: &str) -> String {
    name.trim().to_lowercase()
}

impl Columns {
    /// Adds a column, and gives its index.
    pub(crate) fn add(&mut self, name: String, field: Option<&DatabaseField>) -> usize {
        let index = self.all.len();
        for name in [&name].into_iter().chain(field.and_then(|field| field.alias.as_ref())) {
            for columns in [self.exactly.entry(lower(name)), self.loosely.entry(loose_name(name))] {
                let columns = columns.or_default();
                columns.extend((columns.last() != Some(&index)).then_some(index));
            }
        }
        self.all.push(Column { name, field: field.cloned(), ..Column::default() });
        index
    }

    /// The column with a name: in any letter case, and failing that with other blanks and punctuation.
    pub fn find(&self, name: &str) -> Result<Option<usize>, Error> {
        match self.find_exact(name)? {
            None if !loose_name(name).is_empty() => only(name, self.loosely.get(&loose_name(name))),
            found => Ok(found),
        }
    }

    /// The column with a name, in any letter case.
    pub fn find_exact(&self, name: &str) -> Result<Option<usize>, Error> {
        if self.are_unknown { Ok(Some(0)) } else { only(name, self.exactly.get(&lower(name))) }
    }

    /// The column of the first of some names that has one.
    pub fn find_any(&self, names: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Option<usize>, Error> {
        names.into_iter().find_map(|name| self.find(name.as_ref()).transpose()).transpose()
    }

    /// The names, for a message.
    pub fn listed(&self) -> String {
        const MOST: usize = 20;
        let shorten = |name: &str| name.chars().take(40).flat_map(char::escape_debug).collect::<String>();
        let named = self.all.iter().filter(|column| !column.name.is_empty());
        let names: Vec<String> = named.take(MOST).map(|column| shorten(&column.name)).collect();
        names.join(", ") + if self.all.len() > MOST { ", ..." } else { "" }
    }
}

fn only(name: &str, found: Option<&Vec<usize>>) -> Result<Option<usize>, Error> {
    match found.map_or(&[][..], Vec::as_slice) {
        [one, other, ..] => Err(Error::refused(
            Code::Ambiguous,
            format!("columns {} and {} are both named {name}: rename one", one + 1, other + 1),
        )),
        found => Ok(found.first().copied()),
    }
}
