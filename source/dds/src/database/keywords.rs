//! The keywords that a physical or logical file may have.

use crate::keywords::{ParameterReader, Parsed};
use crate::phrases;
use crate::reporter::{Failed, Reporter};
use crate::statement::KeywordUse;

/// In alphabetical order.
#[rustfmt::skip]
const KEYWORDS: &[&str] = &[
    "ABSVAL", "ALIAS", "ALL", "ALTSEQ", "ALWNULL", "CCSID", "CHECK", "CHKMSGID", "CMP", "COLHDG", "COMP", "CONCAT",
    "DATFMT", "DATSEP", "DESCEND", "DFT", "DIGIT", "DLTCHK", "DLTEDT", "DYNSLT", "EDTCDE", "EDTWRD", "FCFO", "FIFO",
    "FLTPCN", "FORMAT", "JDFTVAL", "JDUPSEQ", "JFILE", "JFLD", "JOIN", "JREF", "LIFO", "NOALTSEQ", "PFILE", "RANGE",
    "REF", "REFACCPTH", "REFFLD", "REFSHIFT", "RENAME", "SIGNED", "SST", "TEXT", "TIMFMT", "TIMSEP", "TRNTBL",
    "UNIQUE", "UNSIGNED", "VALUES", "VARLEN", "ZONE",
];

/// Those that change order or data in ways that need IBM's tables or a field's bytes.
const IDLE: &[&str] = &["ALTSEQ", "DIGIT", "LIFO", "TRNTBL", "UNSIGNED", "ZONE"];

/// Drops, with an error, each keyword that is unknown. Gives the first such error.
pub(super) fn admit(keywords: &mut Vec<KeywordUse>, reporter: &mut Reporter) -> Option<Failed> {
    let mut first = None;
    keywords.retain(|keyword| {
        let name = keyword.name.as_str();
        let is_known = KEYWORDS.binary_search(&name).is_ok();
        if !is_known {
            let nearest = reporter.has_room().then(|| phrases::nearest_name(name, KEYWORDS.iter().copied())).flatten();
            let hint = nearest.map(|nearest| format!("did you mean {nearest}?")).unwrap_or_default();
            let message = format!("{name} is not a keyword of physical and logical files");
            first.get_or_insert(reporter.error(keyword.span(), message, hint));
        } else if IDLE.contains(&name) {
            reporter.warning(keyword.span(), format!("{name} has no effect in Greenbar"), "");
        }
        is_known
    });
    keywords.shrink_to_fit();
    first
}

/// What follows the number says how the field is displayed and normalised, which does not change its bytes.
pub(super) fn ccsid(parameters: &mut ParameterReader<'_>) -> Parsed<u16> {
    let ccsid = parameters.whole("CCSID", 0..=65_535)?;
    while parameters.optional(Some).is_some() {}
    Ok(ccsid)
}
