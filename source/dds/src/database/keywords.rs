//! The keywords that a physical or logical file may have.

use crate::keywords::{DatabaseSupport, KeywordName, KeywordUse, ParameterReader, Parsed, WrittenKeyword};
use crate::phrases;
use crate::reporter::{Failed, Reporter};

/// Refuses a keyword that database files do not have, and warns of one that Greenbar ignores.
pub(super) fn recognise(written: WrittenKeyword, reporter: &mut Reporter) -> Result<KeywordUse, Failed> {
    let is_for_databases = |name: &KeywordName| name.rules().database.is_some();
    let Some(name) = KeywordName::spelled(&written.name).filter(is_for_databases) else {
        let known = KeywordName::ALL_NAMES.iter().copied().filter(is_for_databases).map(KeywordName::as_str);
        let nearest = reporter.has_room().then(|| phrases::nearest_name(&written.name, known)).flatten();
        let hint = nearest.map(|nearest| format!("did you mean {nearest}?")).unwrap_or_default();
        let message = format!("{} is not a keyword of physical and logical files", written.name);
        return Err(reporter.error(written.span(), message, hint));
    };
    if name.rules().database == Some(DatabaseSupport::Ignored) {
        reporter.warning(written.span(), format!("{name} has no effect in Greenbar"), "");
    }
    Ok(written.recognised_as(name))
}

/// What follows the number says how the field is displayed and normalised, which does not change its bytes.
pub(super) fn ccsid(parameters: &mut ParameterReader<'_>) -> Parsed<u16> {
    let ccsid = parameters.whole("CCSID", 0..=65_535)?;
    while parameters.optional(Some).is_some() {}
    Ok(ccsid)
}
