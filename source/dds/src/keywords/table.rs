//! Where each of the 71 keywords may stand.

use crate::values::DeviceType::{self, Afpds, AfpdsLine, Ipds, Line, Scs, UserAscii};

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

/// What is allowed of one keyword.
#[derive(Debug)]
pub(crate) struct KeywordRules {
    pub name: &'static str,
    pub levels: &'static [KeywordLevel],
    pub takes_indicators: bool,
    /// It may appear more than once in one place.
    pub repeats: bool,
    /// The device types for which it acts.
    pub devices: &'static [DeviceType],
    /// Its parameters, for people.
    pub syntax: &'static str,
}

impl KeywordRules {
    pub fn all() -> &'static [Self] {
        TABLE
    }

    pub fn named(name: &str) -> Option<&'static Self> {
        TABLE.binary_search_by_key(&name, |rules| rules.name).ok().map(|index| &TABLE[index])
    }

    /// How to write it.
    pub fn usage(&self) -> String {
        match self.syntax {
            "" => format!("write {} with no parameters", self.name),
            syntax => format!("write {}({syntax})", self.name),
        }
    }

    const fn optioned(self) -> Self {
        Self { takes_indicators: true, ..self }
    }

    const fn repeating(self) -> Self {
        Self { repeats: true, ..self }
    }
}

const fn keyword(
    name: &'static str,
    levels: &'static [KeywordLevel],
    devices: &'static [DeviceType],
    syntax: &'static str,
) -> KeywordRules {
    KeywordRules { name, levels, takes_indicators: false, repeats: false, devices, syntax }
}

const FILE: &[KeywordLevel] = &[KeywordLevel::File];
const RECORD: &[KeywordLevel] = &[KeywordLevel::Record];
const FIELD: &[KeywordLevel] = &[KeywordLevel::Field];
const FILE_RECORD: &[KeywordLevel] = &[KeywordLevel::File, KeywordLevel::Record];
const RECORD_FIELD: &[KeywordLevel] = &[KeywordLevel::Record, KeywordLevel::Field];
const ANYWHERE: &[KeywordLevel] = &[KeywordLevel::File, KeywordLevel::Record, KeywordLevel::Field];

const ANY: &[DeviceType] = DeviceType::ALL;
const AFP: &[DeviceType] = &[Afpds];
const SCS: &[DeviceType] = &[Scs];
const IPDS_AFP: &[DeviceType] = &[Ipds, Afpds];
const SCS_AFP: &[DeviceType] = &[Scs, Afpds];

/// In alphabetical order.
#[rustfmt::skip]
static TABLE: &[KeywordRules] = &[
    keyword("AFPRSC", RECORD, AFP, "'file' type down across [(*SIZE width height)] [(*ROTATION degrees)] [(*MAPOPT option)] [(*PATH path)]").optioned().repeating(),
    keyword("ALIAS", FIELD, ANY, "name"),
    keyword("BARCODE", FIELD, IPDS_AFP, "symbology [height] [*HRZ|*VRT] [*HRI|*HRITOP|*NOHRI] [*AST|*NOAST] [X'nn'] [(*WIDTH inches)] [(*RATIO ratio)] [(*SWIDTH inches)] [(two-dimensional options)]"),
    keyword("BLKFOLD", FIELD, SCS, ""),
    keyword("BOX", RECORD, AFP, "down across down across thickness [(*COLOR colour)] [(*SHADE coverage)]").optioned().repeating(),
    keyword("CCSID", ANYWHERE, &[Scs, Afpds, Line, AfpdsLine, UserAscii], "1200|13488|*REFC [*CONVERT|*NOCONVERT] [length]"),
    keyword("CDEFNT", RECORD_FIELD, AFP, "[library/]font [(*POINTSIZE height [width])]").optioned(),
    keyword("CHRID", FIELD, ANY, ""),
    keyword("CHRSIZ", RECORD_FIELD, IPDS_AFP, "width [height]"),
    keyword("COLOR", FIELD, IPDS_AFP, "BLK|BLU|BRN|GRN|PNK|RED|TRQ|YLW|*RGB r g b|*CMYK c m y k|*CIELAB l a b|*HIGHLIGHT number coverage").optioned().repeating(),
    keyword("CPI", RECORD_FIELD, SCS, "10|15").optioned(),
    keyword("CVTDTA", FIELD, ANY, ""),
    keyword("DATE", FIELD, ANY, "[*JOB|*SYS] [*Y|*YY]"),
    keyword("DATFMT", FIELD, ANY, "*ISO|*USA|*EUR|*JIS|*MDY|*DMY|*YMD|*JUL|*JOB"),
    keyword("DATSEP", FIELD, ANY, "*JOB|'separator'"),
    keyword("DFNCHR", FILE_RECORD, SCS, "X'code point' X'nine columns of dots' ...").optioned().repeating(),
    keyword("DFNLIN", RECORD, SCS, "*HRZ|*VRT line position length").optioned().repeating(),
    keyword("DFT", FIELD, ANY, "'text'"),
    keyword("DLTEDT", FIELD, ANY, ""),
    keyword("DOCIDXTAG", RECORD, AFP, "'name' 'value' GROUP|PAGE").optioned().repeating(),
    keyword("DRAWER", RECORD, ANY, "1-255|*E1").optioned(),
    keyword("DTASTMCMD", RECORD_FIELD, AFP, "'text'").optioned(),
    keyword("DUPLEX", RECORD, AFP, "*NO|*YES|*TUMBLE").optioned(),
    keyword("EDTCDE", FIELD, ANY, "code [*|currency symbol]"),
    keyword("EDTWRD", FIELD, ANY, "'word'"),
    keyword("ENDPAGE", RECORD, AFP, "").optioned(),
    keyword("ENDPAGGRP", RECORD, AFP, "").optioned(),
    keyword("FLTFIXDEC", FIELD, ANY, ""),
    keyword("FLTPCN", FIELD, ANY, "*SINGLE|*DOUBLE"),
    keyword("FNTCHRSET", ANYWHERE, AFP, "[library/]character-set [library/]code-page [(*POINTSIZE height [width])]").optioned(),
    keyword("FONT", RECORD_FIELD, IPDS_AFP, "number [(*POINTSIZE height [width])]").optioned(),
    keyword("FONTNAME", ANYWHERE, AFP, "'font' (*POINTSIZE height [width]) [(*ROTATION degrees)] [(*CODEPAGE name)] [(*IGCCODEPAGE name)]").optioned().repeating(),
    keyword("FORCE", RECORD, AFP, "").optioned(),
    keyword("GDF", RECORD, AFP, "[library/]file member down across depth width degrees").optioned().repeating(),
    keyword("HIGHLIGHT", RECORD_FIELD, ANY, "").optioned(),
    keyword("IGCALTTYP", FIELD, &[Scs, Ipds, Line, AfpdsLine, UserAscii], ""),
    keyword("IGCANKCNV", FIELD, SCS_AFP, ""),
    keyword("IGCCDEFNT", RECORD_FIELD, AFP, "[library/]font [(*POINTSIZE height [width])]").optioned(),
    keyword("IGCCHRRTT", RECORD_FIELD, SCS_AFP, ""),
    keyword("INDARA", FILE, ANY, ""),
    keyword("INDTXT", ANYWHERE, ANY, "indicator 'text'").repeating(),
    keyword("INVDTAMAP", RECORD, &[Line, AfpdsLine], "name").optioned(),
    keyword("INVMMAP", RECORD, AFP, "name").optioned(),
    keyword("LINE", RECORD, AFP, "down across length *HRZ|*VRT thickness [*TOP|*BOT|*LEFT|*RIGHT] [(*COLOR colour)]").optioned().repeating(),
    keyword("LPI", RECORD, IPDS_AFP, "4|6|8|9|12"),
    keyword("MSGCON", FIELD, ANY, "length message [library/]message-file"),
    keyword("OUTBIN", RECORD, AFP, "1-65535|*DEVD").optioned(),
    keyword("OVERLAY", RECORD, AFP, "[library/]name down across [(*ROTATION degrees)]").optioned().repeating(),
    keyword("PAGNBR", FIELD, ANY, "").optioned(),
    keyword("PAGRTT", RECORD, ANY, "0|90|180|270").optioned(),
    keyword("PAGSEG", RECORD, AFP, "[library/]name down across [(*SIZE height width)] [(*ROTATION degrees)]").optioned().repeating(),
    keyword("POSITION", FIELD, AFP, "down across").optioned().repeating(),
    keyword("PRTQLTY", RECORD_FIELD, IPDS_AFP, "*STD|*DRAFT|*NLQ|*FASTDRAFT").optioned(),
    keyword("REF", FILE, ANY, "[library/]file [format]"),
    keyword("REFFLD", FIELD, ANY, "[format/]field [*SRC|[library/]file]"),
    keyword("RELPOS", FILE, AFP, ""),
    keyword("SKIPA", ANYWHERE, ANY, "1-255").optioned(),
    keyword("SKIPB", ANYWHERE, ANY, "1-255").optioned(),
    keyword("SPACEA", RECORD_FIELD, ANY, "0-255").optioned(),
    keyword("SPACEB", RECORD_FIELD, ANY, "0-255").optioned(),
    keyword("STAPLE", RECORD, AFP, "[*ON|*OFF]").optioned(),
    keyword("STRPAGGRP", RECORD, AFP, "'name'").optioned(),
    keyword("TEXT", RECORD_FIELD, ANY, "'text'"),
    keyword("TIME", FIELD, ANY, ""),
    keyword("TIMFMT", FIELD, ANY, "*ISO|*USA|*EUR|*JIS|*HMS"),
    keyword("TIMSEP", FIELD, ANY, "*JOB|'separator'"),
    keyword("TRNSPY", FIELD, SCS, ""),
    keyword("TXTRTT", FIELD, AFP, "0|90|180|270").optioned(),
    keyword("UNDERLINE", FIELD, ANY, "").optioned(),
    keyword("UNISCRIPT", FIELD, AFP, "[*PRECHK] [*NORMALIZE] [(*ICULOC 'locale')] [(*PARDIR direction)] [(*ALTIPOS across)]").optioned(),
    keyword("ZFOLD", RECORD, AFP, "*BOT|*RIGHT|*TOP|*LEFT|*DEVD *LEDGER|*A3").optioned(),
];
