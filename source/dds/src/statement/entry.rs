//! What columns 17 to 44 of a statement define.

use super::columns::{
    Amount, ColumnRange, DATA_TYPE, DECIMALS, LENGTH, LINE, LOCATION, NAME_TYPE, POSITION, REFERENCE, SourceLine, USAGE,
};
use crate::conditioning::Conditioning;
use crate::keywords::{KeywordName, KeywordUse};
use crate::reporter::{Failed, Reporter, SourceSpan};

/// A record format, a field, a constant, or a key, join, select or omit specification.
#[derive(Debug)]
pub(crate) struct SourceEntry {
    pub source_line: u32,
    pub conditioning: Conditioning,
    pub name_type: Option<char>,
    pub name: Option<String>,
    pub is_reference: bool,
    pub length: Option<Amount>,
    pub data_type: Option<char>,
    pub decimals: Option<Amount>,
    pub usage: Option<char>,
    pub line: Option<Amount>,
    pub position: Option<Amount>,
    pub keywords: Vec<KeywordUse>,
    /// Part of it could not be read, so what seems to be missing may not be.
    pub failed: Option<Failed>,
}

impl SourceEntry {
    pub(super) fn read(line: &SourceLine, conditioning: Conditioning, reporter: &mut Reporter) -> Self {
        let mut entry = Self {
            source_line: line.number,
            conditioning,
            name_type: line.letter(NAME_TYPE),
            name: None,
            is_reference: line.letter(REFERENCE).is_some(),
            length: None,
            data_type: line.letter(DATA_TYPE),
            decimals: None,
            usage: line.letter(USAGE),
            line: None,
            position: None,
            keywords: Vec::new(),
            failed: None,
        };
        entry.failed = entry.fill(line, reporter).err();
        entry
    }

    /// Reads the name and the numbers. It stops at the first fault, since one misplaced entry usually spoils its
    /// neighbours too.
    fn fill(&mut self, line: &SourceLine, reporter: &mut Reporter) -> Result<(), Failed> {
        // A record format that is one column out still starts a record, so that its fields are not blamed.
        if line.text(17..=19).trim() == "R" && line.at(18) == 'R' {
            self.name_type = Some('R');
        }
        // A misplaced name is kept all the same, so that what refers to it is not blamed too.
        self.name = line
            .name(reporter)
            .inspect_err(|_| self.name = line.text(18..=28).split_whitespace().last().map(str::to_owned))?;
        if line.letter(REFERENCE).is_some_and(|letter| letter != 'R') {
            let hint = "a name has at most 10 characters, and a length is right-aligned to end in column 34";
            return Err(reporter.error(line.span(REFERENCE), "column 29 must hold R or a blank", hint));
        }
        self.length = line.amount(LENGTH, "length", reporter)?;
        self.decimals = line.amount(DECIMALS, "number of decimals", reporter)?;
        self.line = line.amount(LINE, "line", reporter)?;
        self.position = line.amount(POSITION, "position", reporter)?;
        if self.position.is_some() && line.at(45).is_ascii_digit() {
            let hint = "right-align it, so that its last digit is in column 44";
            return Err(reporter.error(line.span(42..=45), "the position runs past columns 42-44", hint));
        }
        Ok(())
    }

    pub fn span(&self, columns: ColumnRange) -> SourceSpan {
        SourceSpan::new(self.source_line, columns)
    }

    /// Its name, or the location of a constant.
    pub fn own_span(&self) -> SourceSpan {
        match &self.name {
            Some(name) => self.span(19..=18 + name.chars().count()),
            None => self.span(LOCATION),
        }
    }

    pub fn is_record(&self) -> bool {
        self.name_type == Some('R')
    }

    /// The name of a field; none for a constant.
    pub fn field_name(&self) -> Option<&str> {
        self.name.as_deref().filter(|name| *name != "*NONE")
    }

    /// How a message refers to it: `field NAME`, or `the constant`.
    pub fn title(&self) -> String {
        self.field_name().map_or_else(|| "the constant".to_owned(), |name| format!("field {name}"))
    }

    pub fn keyword(&self, name: KeywordName) -> Option<&KeywordUse> {
        self.keywords.iter().find(|keyword| keyword.name == name)
    }

    /// Whether it gives a length, a data type or decimals.
    pub fn has_size(&self) -> bool {
        self.length.is_some() || self.data_type.is_some() || self.decimals.is_some()
    }

    pub fn has_location(&self) -> bool {
        self.line.is_some() || self.position.is_some()
    }
}
