//! A table's columns, and finding one by its name.

use greenbar_ccsid::CodePage;
use greenbar_dds::DatabaseField;

use super::survey::Survey;
use super::{DateOrder, DecimalMark, Type, loose};
use crate::Error;

/// One column.
#[derive(Debug, Default)]
pub(crate) struct Column {
    pub name: String,
    /// The database field that defines it, if there is one.
    pub field: Option<DatabaseField>,
    pub(super) survey: Survey,
}

impl Column {
    /// The type that it is defined with, or that all its cells have.
    pub fn natural_type(&self) -> Type {
        self.field.as_ref().map_or_else(|| self.survey.natural_type(), |field| Type::of(field.definition.data_type))
    }

    fn names(&self) -> impl Iterator<Item = &String> {
        [Some(&self.name), self.field.as_ref().and_then(|field| field.alias.as_ref())].into_iter().flatten()
    }
}

/// The columns of a table, and what is known of how its cells are written.
#[derive(Debug, Default)]
pub(crate) struct Columns {
    pub all: Vec<Column>,
    /// What messages call a row.
    pub unit: &'static str,
    /// The input was empty, so it may have had any column. One blank column stands for them all.
    pub are_unknown: bool,
    pub(super) has_semicolons: bool,
    pub(super) decimal_mark: Option<DecimalMark>,
    pub(super) date_order: Option<DateOrder>,
    /// That of fixed-length records in EBCDIC.
    pub(super) code_page: Option<&'static CodePage>,
}

impl Columns {
    /// The column with a name: in any letter case, and failing that with other blanks and punctuation.
    pub fn find(&self, name: &str) -> Result<Option<usize>, Error> {
        match self.find_exact(name)? {
            None if !loose(name).is_empty() => self.find_by(name, loose),
            found => Ok(found),
        }
    }

    /// The column with a name, in any letter case.
    pub fn find_exact(&self, name: &str) -> Result<Option<usize>, Error> {
        if self.are_unknown { Ok(Some(0)) } else { self.find_by(name, |name| name.trim().to_lowercase()) }
    }

    /// The column of the first of some names that has one.
    pub fn find_any(&self, names: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Option<usize>, Error> {
        names.into_iter().find_map(|name| self.find(name.as_ref()).transpose()).transpose()
    }

    fn find_by(&self, name: &str, fold: fn(&str) -> String) -> Result<Option<usize>, Error> {
        let wanted = fold(name);
        let mut found = (0..self.all.len()).filter(|&index| self.all[index].names().any(|own| fold(own) == wanted));
        match (found.next(), found.next()) {
            (Some(one), Some(other)) => {
                Err(Error::refused(format!("columns {} and {} are both named {name}: rename one", one + 1, other + 1)))
            }
            (one, _) => Ok(one),
        }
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
