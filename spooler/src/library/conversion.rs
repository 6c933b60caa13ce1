//! A printer file's definition, and the users of a library's members, to and from their stored types.

use greenbar_dds::Diagnostic;

use super::compiled::{CompilerInputs, ReferencedObject};
use super::printer_file::PrinterFileDefinition;
use crate::stored::{
    StoredCompilerInputs, StoredDiagnostic, StoredPrinterFileDefinition, StoredReferencedObject, StoredUsers,
};
use crate::{Error, Name, Result};

impl From<PrinterFileDefinition> for StoredPrinterFileDefinition {
    fn from(working: PrinterFileDefinition) -> Self {
        let PrinterFileDefinition { inputs, formats, diagnostics } = working;
        Self {
            recipe: inputs.into(),
            formats,
            diagnostics: diagnostics.into_iter().map(StoredDiagnostic::from).collect(),
        }
    }
}

impl TryFrom<StoredPrinterFileDefinition> for PrinterFileDefinition {
    type Error = Error;

    fn try_from(stored: StoredPrinterFileDefinition) -> Result<Self> {
        let StoredPrinterFileDefinition { recipe, formats, diagnostics } = stored;
        Ok(Self {
            inputs: recipe.try_into()?,
            formats,
            diagnostics: diagnostics.into_iter().map(Diagnostic::from).collect(),
        })
    }
}

impl From<CompilerInputs> for StoredCompilerInputs {
    fn from(working: CompilerInputs) -> Self {
        let CompilerInputs { library, name, source, encoding, attributes, libraries, references } = working;
        Self {
            library: library.into(),
            name: name.into(),
            source,
            encoding,
            attributes: attributes.to_string(),
            libraries: libraries.into_iter().map(String::from).collect(),
            references: references.into_iter().map(StoredReferencedObject::from).collect(),
        }
    }
}

impl TryFrom<StoredCompilerInputs> for CompilerInputs {
    type Error = Error;

    fn try_from(stored: StoredCompilerInputs) -> Result<Self> {
        let StoredCompilerInputs { library, name, source, encoding, attributes, libraries, references } = stored;
        Ok(Self {
            library: Name::from_stored(library),
            name: Name::from_stored(name),
            source,
            encoding,
            attributes: attributes
                .parse()
                .map_err(|error| Error::Damaged(format!("a printer file's attributes: {error}")))?,
            libraries: libraries.into_iter().map(Name::from_stored).collect(),
            references: references.into_iter().map(ReferencedObject::from).collect(),
        })
    }
}

impl From<ReferencedObject> for StoredReferencedObject {
    fn from(working: ReferencedObject) -> Self {
        let ReferencedObject { name, kind, library, file_name, digest } = working;
        Self { name: name.into(), kind: kind.into(), library, file_name, digest }
    }
}

impl From<StoredReferencedObject> for ReferencedObject {
    fn from(stored: StoredReferencedObject) -> Self {
        let StoredReferencedObject { name, kind, library, file_name, digest } = stored;
        Self { name: name.into(), kind: kind.into(), library, file_name, digest }
    }
}

impl From<Option<Vec<Name>>> for StoredUsers {
    fn from(users: Option<Vec<Name>>) -> Self {
        Self(users.map(|users| users.into_iter().map(String::from).collect()))
    }
}

impl From<StoredUsers> for Option<Vec<Name>> {
    fn from(StoredUsers(users): StoredUsers) -> Self {
        users.map(|users| users.into_iter().map(Name::from_stored).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::stored::{from_json, released};

    #[test]
    fn a_released_definition_loses_nothing() {
        released::assert_round_trip("printer_files.definition", |stored: StoredPrinterFileDefinition| {
            PrinterFileDefinition::try_from(stored).unwrap().into()
        });
    }

    #[test]
    fn a_printer_file_has_the_version_that_the_release_gave_it() {
        let version = |json| {
            let stored: StoredPrinterFileDefinition = from_json(json).unwrap();
            PrinterFileDefinition::try_from(stored).unwrap().inputs.version()
        };
        let versions: Vec<String> = released::values("printer_files.definition").into_iter().map(version).collect();
        assert_eq!(versions, released::values("printer_files.version"));
    }

    #[test]
    fn released_users_lose_nothing() {
        for column in ["printer_files.users", "resources.users"] {
            released::assert_round_trip(column, |stored: StoredUsers| Option::<Vec<Name>>::from(stored).into());
        }
    }
}
