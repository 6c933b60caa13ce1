//! The keywords that a physical or logical file may have.

use crate::keywords::{Arguments, Parsed};
use crate::report::{Failed, Report};
use crate::statement::Use;
use crate::syntax;

/// The keywords of physical and logical files.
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

/// Reports unknown keywords, and gives the first.
pub(super) fn admit(keywords: &[Use], report: &mut Report) -> Option<Failed> {
    let mut first = None;
    for keyword in keywords {
        let name = keyword.name.as_str();
        if IDLE.contains(&name) {
            report.warning(keyword.span(), format!("{name} has no effect in Greenbar"), "");
        } else if !KEYWORDS.contains(&name) {
            let nearest = syntax::nearest(name, KEYWORDS.iter().copied());
            let hint = nearest.map(|nearest| format!("did you mean {nearest}?")).unwrap_or_default();
            let failed =
                report.error(keyword.span(), format!("{name} is not a keyword of physical and logical files"), hint);
            first.get_or_insert(failed);
        }
    }
    first
}

/// What follows the number says how the field is displayed and normalised, which does not change its bytes.
pub(super) fn ccsid(arguments: &mut Arguments<'_>) -> Parsed<u16> {
    let ccsid = arguments.whole("CCSID", 0..=65_535)?;
    while arguments.optional(Some).is_some() {}
    Ok(ccsid)
}
