//! The fields that a file's runs can come from.

/// An index into a [`Catalog`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FieldId(pub u32);

/// Every printed or kept field and constant of a printer file, in source order. All pages of a file share one.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Catalog {
    /// The fields, which [`FieldId`] indexes. Empty for output that came already laid out.
    pub fields: Vec<FieldInfo>,
}

impl Catalog {
    /// The description of a field.
    pub fn get(&self, id: FieldId) -> Option<&FieldInfo> {
        self.fields.get(id.0 as usize)
    }

    /// The fields of all record formats that have this name or alias, in any letter case.
    pub fn named(&self, name: &str) -> Vec<FieldId> {
        let name = name.to_uppercase();
        let is_named = |field: &FieldInfo| [&field.name, &field.alias].iter().any(|own| own.as_ref() == Some(&name));
        (0..).zip(&self.fields).filter(|(_, field)| is_named(field)).map(|(index, _)| FieldId(index)).collect()
    }
}

/// A field or constant of a record format.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FieldInfo {
    /// The record format's name.
    pub format: String,
    /// The field's name in upper case. Constants, DATE, TIME and PAGNBR have none.
    pub name: Option<String>,
    /// The field's ALIAS.
    pub alias: Option<String>,
    /// How to read the values of its runs.
    pub kind: ValueKind,
    /// The line of the DDS source that defines it, from 1; 0 for a kept field that is not in the DDS.
    pub source_line: u32,
}

/// The form of a run's unedited value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ValueKind {
    /// Characters, without trailing blanks.
    Text,
    /// A plain decimal such as `-1234.50`, with exactly this many decimals.
    Number {
        /// Digits after the point.
        decimals: u8,
    },
    /// A floating-point number, as Rust's `f64` parses it.
    Float,
    /// `2026-12-21`, or empty.
    Date,
    /// `09:30:00`, or empty.
    Time,
    /// `2026-12-21T09:30:00.000000`, or empty.
    Timestamp,
}
