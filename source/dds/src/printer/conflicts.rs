//! Keywords that cannot be used together.

use crate::keywords::KeywordName::{
    self, BARCODE, BLKFOLD, CHRID, CHRSIZ, COLOR, CPI, CVTDTA, DFNCHR, DFNLIN, DRAWER, EDTCDE, EDTWRD, FONT, FONTNAME,
    HIGHLIGHT, IGCALTTYP, IGCANKCNV, LPI, PRTQLTY, TRNSPY, TXTRTT, UNDERLINE,
};
use crate::keywords::{KeywordUse, Property};
use crate::reporter::Reporter;
use crate::statement::SourceEntry;

/// No keyword of one list may be used together with a keyword of the other.
struct Conflict {
    these: &'static [KeywordName],
    those: &'static [KeywordName],
    /// False where Greenbar can honour both, and only warns.
    is_error: bool,
}

const IPDS: &[KeywordName] = &[BARCODE, COLOR, LPI, PRTQLTY];

const IN_RECORD: &[Conflict] = &[
    Conflict { these: &[BLKFOLD, CPI, DFNCHR], those: IPDS, is_error: true },
    Conflict { these: &[DFNLIN], those: IPDS, is_error: true },
    Conflict { these: &[IGCANKCNV], those: &[BARCODE, COLOR, LPI], is_error: false },
    Conflict { these: &[DRAWER], those: &[CPI, DFNCHR], is_error: false },
    Conflict { these: &[DFNCHR], those: &[CHRID], is_error: false },
];

const ON_FIELD: &[Conflict] = &[
    Conflict { these: &[BARCODE], those: &[CVTDTA, EDTCDE, EDTWRD], is_error: true },
    Conflict { these: &[BARCODE], those: &[CHRID, CHRSIZ, FONT, HIGHLIGHT, UNDERLINE], is_error: false },
    Conflict { these: &[IGCALTTYP], those: &[BLKFOLD, CPI, CVTDTA, IGCANKCNV, TRNSPY], is_error: false },
    Conflict { these: &[CHRSIZ], those: &[TXTRTT], is_error: false },
];

pub(super) fn in_record(record: &SourceEntry, fields: &[SourceEntry], reporter: &mut Reporter) {
    let all = std::iter::once(record).chain(fields).flat_map(|entry| &entry.keywords);
    check(IN_RECORD, all, "in one record format", reporter);
    among_fonts(&record.keywords, reporter);
}

pub(super) fn on_field(field: &SourceEntry, reporter: &mut Reporter) {
    check(ON_FIELD, field.keywords.iter(), "on one field", reporter);
    among_fonts(&field.keywords, reporter);
}

fn check<'a>(
    conflicts: &[Conflict],
    keywords: impl Iterator<Item = &'a KeywordUse> + Clone,
    place: &str,
    reporter: &mut Reporter,
) {
    for conflict in conflicts {
        let first = |names: &[KeywordName]| keywords.clone().find(|keyword| names.contains(&keyword.name));
        let Some((this, that)) = first(conflict.these).zip(first(conflict.those)) else { continue };
        let (earlier, later) = if this.span().line <= that.span().line { (this, that) } else { (that, this) };
        let hint = format!("{} is on line {}; remove one of them", earlier.name, earlier.span().line);
        if conflict.is_error {
            reporter.error(later.span(), format!("{} cannot be used with {} {place}", later.name, earlier.name), hint);
        } else {
            reporter.warning(
                later.span(),
                format!("IBM i does not allow {} with {} {place}", later.name, earlier.name),
                hint,
            );
        }
    }
}

/// The four ways to name a font exclude one another at one level.
pub(super) fn among_fonts(keywords: &[KeywordUse], reporter: &mut Reporter) {
    // A FONTNAME that serves only double-byte text leaves the single-byte font to another keyword.
    let is_double_byte_only = |keyword: &KeywordUse| {
        let spelling = keyword.spelling();
        keyword.name == FONTNAME && spelling.contains("(*IGCCODEPAGE") && !spelling.contains("(*CODEPAGE")
    };
    let is_font = |keyword: &&KeywordUse| keyword.name.has(Property::NamesFont) && !is_double_byte_only(keyword);
    let mut fonts = keywords.iter().filter(is_font);
    let Some(first) = fonts.next() else { return };
    let rival = fonts.find(|other| {
        other.name != first.name && other.conditioning.condition.can_hold_with(&first.conditioning.condition)
    });
    if let Some(other) = rival {
        reporter.error(
            other.span(),
            format!("{} cannot be used with {} at the same level", other.name, first.name),
            "keep one of them",
        );
    }
}
