//! What a row of the table says of its keyword, and the functions with which rows are written.

use super::parameter_reader::{ParameterReader, Parsed};
use crate::values::{DeviceType, KeywordAction};

/// All that the compiler knows of one keyword.
#[derive(Debug, Clone, Copy)]
pub(crate) struct KeywordRules {
    pub role: KeywordRole,
    /// Where it may stand in a printer file.
    pub levels: &'static [KeywordLevel],
    /// The device types for which it acts.
    pub devices: &'static [DeviceType],
    /// Its parameters, as a hint shows them.
    pub syntax: &'static str,
    pub properties: &'static [Property],
    /// The kind of field that it needs in order to mean anything. On any other it is an error.
    pub needs: Option<FieldKind>,
    /// The kind of field that IBM's compiler insists on. On any other, Greenbar only warns.
    pub ibm_needs: Option<FieldKind>,
    /// None if physical and logical files cannot have it.
    pub database: Option<DatabaseSupport>,
}

/// Reads a keyword's parameters, and gives what the keyword does.
type ActionParser = fn(&mut ParameterReader<'_>) -> Parsed<KeywordAction>;

/// What a keyword is for in a printer file, and so which step reads its parameters.
#[derive(Debug, Clone, Copy)]
pub(crate) enum KeywordRole {
    /// It acts each time that its record format is written.
    Acts(ActionParser),
    /// It gives a constant its value.
    Constant(ConstantKind),
    /// It is part of the definition of a field or a file. What its parameters may be depends on the rest of that
    /// definition, so the step that builds the definition reads them.
    Defines,
    /// Printer files cannot have it.
    DatabaseOnly,
}

/// Where a constant's value comes from.
#[derive(Debug, Clone, Copy)]
pub(crate) enum ConstantKind {
    Literal,
    Message,
    Date,
    Time,
    PageNumber,
}

/// What a keyword is attached to.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum KeywordLevel {
    File,
    Record,
    Field,
}

impl KeywordLevel {
    pub fn name(self) -> &'static str {
        match self {
            Self::File => "file",
            Self::Record => "record",
            Self::Field => "field",
        }
    }
}

/// Something that is true of some keywords of printer files.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Property {
    /// It may have indicators of its own.
    TakesIndicators,
    /// It may appear more than once in one place.
    MayRepeat,
    /// IBM i allows it once, but a second use does no harm.
    MayRepeatWithWarning,
    /// It skips or spaces.
    MovesPaper,
    /// A record format that has it places its fields by POSITION.
    MakesAbsolute,
    /// It is one of the ways to name a font, which exclude one another.
    NamesFont,
    /// The columns that a field covers are not known under it.
    ChangesPitch,
}

/// A kind of field that a keyword may need.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum FieldKind {
    Constant,
    Named,
    /// It has R in column 29.
    Referring,
    Zoned,
    Date,
    Time,
    Float,
    /// Floating point, with 6 digits or more.
    LongFloat,
    /// Anything but floating point, a date, a time or a timestamp.
    Text,
    Character,
    NamedCharacter,
    /// A named character field of even length.
    EvenCharacter,
    Graphic,
    NotGraphic,
    /// Graphic, and meant to have CCSID.
    Unicode,
    /// Text or a whole number.
    BarcodeData,
}

/// What becomes of a keyword in a physical or logical file.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum DatabaseSupport {
    /// It is read, or makes no difference to reading records.
    Accepted,
    /// It changes order or data in a way that needs IBM's tables or a field's bytes, so it gets a warning.
    Ignored,
}

const fn row(role: KeywordRole, levels: &'static [KeywordLevel], syntax: &'static str) -> KeywordRules {
    KeywordRules {
        role,
        levels,
        devices: DeviceType::ALL,
        syntax,
        properties: &[],
        needs: None,
        ibm_needs: None,
        database: None,
    }
}

/// A keyword that acts each time that its record format is written.
pub(super) const fn acts(
    levels: &'static [KeywordLevel],
    devices: &'static [DeviceType],
    parser: ActionParser,
    syntax: &'static str,
) -> KeywordRules {
    KeywordRules { devices, ..row(KeywordRole::Acts(parser), levels, syntax) }
}

/// A keyword that gives a constant its value.
pub(super) const fn constant(kind: ConstantKind, syntax: &'static str) -> KeywordRules {
    row(KeywordRole::Constant(kind), &[KeywordLevel::Field], syntax).needs(FieldKind::Constant)
}

/// A keyword that has done its work once the file is compiled.
pub(super) const fn defines(levels: &'static [KeywordLevel], syntax: &'static str) -> KeywordRules {
    row(KeywordRole::Defines, levels, syntax)
}

/// A keyword that only physical and logical files have.
pub(super) const fn database(support: DatabaseSupport) -> KeywordRules {
    KeywordRules { database: Some(support), ..row(KeywordRole::DatabaseOnly, &[], "") }
}

impl KeywordRules {
    pub fn is_for_printer_files(&self) -> bool {
        !matches!(self.role, KeywordRole::DatabaseOnly)
    }

    pub(super) const fn with(self, properties: &'static [Property]) -> Self {
        Self { properties, ..self }
    }

    pub(super) const fn needs(self, kind: FieldKind) -> Self {
        Self { needs: Some(kind), ..self }
    }

    pub(super) const fn ibm_needs(self, kind: FieldKind) -> Self {
        Self { ibm_needs: Some(kind), ..self }
    }

    pub(super) const fn also_in_database_files(self) -> Self {
        Self { database: Some(DatabaseSupport::Accepted), ..self }
    }
}
