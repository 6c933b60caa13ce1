//! The one table of keywords: those of printer files, and those of physical and logical files.
//!
//! A new keyword is a row here and a parser in `parsers/`, which gives a variant of [`KeywordAction`].

use std::fmt;

use super::parsers::{barcode, characters, color, fonts, graphics, marks, pictures, sheets, spacing, unicode};
use super::rules::DatabaseSupport::{Accepted, Ignored};
use super::rules::Property::{
    ChangesPitch, MakesAbsolute, MayRepeat, MayRepeatWithWarning, MovesPaper, NamesFont, TakesIndicators,
};
use super::rules::{ConstantKind, FieldKind, KeywordLevel, KeywordRules, Property, acts, constant, database, defines};
use crate::values::DeviceType::{self, Afpds, AfpdsLine, Ipds, Line, Scs, UserAscii};
use crate::values::KeywordAction;

/// Declares [`KeywordName`] together with the rules of each variant, so that no keyword can lack them.
macro_rules! keywords {
    ($($name:ident: $rules:expr,)+) => {
        /// The name of a DDS keyword. Each variant is spelled as DDS spells it, and displays so.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        pub enum KeywordName {
            $(#[doc = concat!("The keyword ", stringify!($name), ".")] $name,)+
        }

        impl KeywordName {
            pub(crate) const ALL_NAMES: &[Self] = &[$(Self::$name),+];

            /// Its spelling in DDS, such as `SKIPB`.
            pub fn as_str(self) -> &'static str {
                match self {
                    $(Self::$name => stringify!($name),)+
                }
            }

            /// The keyword that has this spelling, in upper case.
            pub(crate) fn spelled(spelling: &str) -> Option<Self> {
                match spelling {
                    $(stringify!($name) => Some(Self::$name),)+
                    _ => None,
                }
            }

            pub(crate) fn rules(self) -> &'static KeywordRules {
                match self {
                    $(Self::$name => &const { $rules },)+
                }
            }
        }
    };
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

keywords! {
    ABSVAL: database(Accepted),
    AFPRSC: acts(RECORD, AFP, pictures::stream_file, "'file' type down across [(*SIZE width height)] [(*ROTATION degrees)] [(*MAPOPT option)] [(*PATH path)]")
        .with(&[TakesIndicators, MayRepeat, MakesAbsolute]),
    ALIAS: defines(FIELD, "name").needs(FieldKind::Named).also_in_database_files(),
    ALL: database(Accepted),
    ALTSEQ: database(Ignored),
    ALWNULL: database(Accepted),
    BARCODE: acts(FIELD, IPDS_AFP, barcode::barcode, "symbology [height] [*HRZ|*VRT] [*HRI|*HRITOP|*NOHRI] [*AST|*NOAST] [X'nn'] [(*WIDTH inches)] [(*RATIO ratio)] [(*SWIDTH inches)] [(two-dimensional options)]")
        .with(&[ChangesPitch]).needs(FieldKind::BarcodeData),
    BLKFOLD: acts(FIELD, SCS, |_| Ok(KeywordAction::BlankFold), "").ibm_needs(FieldKind::Text),
    BOX: acts(RECORD, AFP, graphics::frame, "down across down across thickness [(*COLOR colour)] [(*SHADE coverage)]")
        .with(&[TakesIndicators, MayRepeat, MakesAbsolute]),
    CCSID: acts(ANYWHERE, &[Scs, Afpds, Line, AfpdsLine, UserAscii], unicode::ccsid, "1200|13488|*REFC [*CONVERT|*NOCONVERT] [length]")
        .ibm_needs(FieldKind::Graphic).also_in_database_files(),
    CDEFNT: acts(RECORD_FIELD, AFP, fonts::coded, "[library/]font [(*POINTSIZE height [width])]")
        .with(&[TakesIndicators, NamesFont, ChangesPitch]),
    CHECK: database(Accepted),
    CHKMSGID: database(Accepted),
    CHRID: acts(FIELD, ANY, |_| Ok(KeywordAction::CharacterIdentifier), "").ibm_needs(FieldKind::Character),
    CHRSIZ: acts(RECORD_FIELD, IPDS_AFP, characters::size, "width [height]"),
    CMP: database(Accepted),
    COLHDG: database(Accepted),
    COLOR: acts(FIELD, IPDS_AFP, color::text_color, "BLK|BLU|BRN|GRN|PNK|RED|TRQ|YLW|*RGB r g b|*CMYK c m y k|*CIELAB l a b|*HIGHLIGHT number coverage")
        .with(&[TakesIndicators, MayRepeat]),
    COMP: database(Accepted),
    CONCAT: database(Accepted),
    CPI: acts(RECORD_FIELD, SCS, characters::per_inch, "10|15").with(&[TakesIndicators, ChangesPitch]),
    CVTDTA: acts(FIELD, ANY, |_| Ok(KeywordAction::ConvertData), "").needs(FieldKind::EvenCharacter),
    DATE: constant(ConstantKind::Date, "[*JOB|*SYS] [*Y|*YY]"),
    DATFMT: defines(FIELD, "*ISO|*USA|*EUR|*JIS|*MDY|*DMY|*YMD|*JUL|*JOB")
        .needs(FieldKind::Date).also_in_database_files(),
    DATSEP: defines(FIELD, "*JOB|'separator'").needs(FieldKind::Date).also_in_database_files(),
    DESCEND: database(Accepted),
    DFNCHR: acts(FILE_RECORD, SCS, characters::dot_patterns, "X'code point' X'nine columns of dots' ...")
        .with(&[TakesIndicators, MayRepeat]),
    DFNLIN: acts(RECORD, SCS, graphics::grid_rule, "*HRZ|*VRT line position length")
        .with(&[TakesIndicators, MayRepeat]),
    DFT: constant(ConstantKind::Literal, "'text'").also_in_database_files(),
    DIGIT: database(Ignored),
    DLTCHK: database(Accepted),
    DLTEDT: defines(FIELD, "").needs(FieldKind::Named).ibm_needs(FieldKind::Referring).also_in_database_files(),
    DOCIDXTAG: acts(RECORD, AFP, marks::index_tag, "'name' 'value' GROUP|PAGE").with(&[TakesIndicators, MayRepeat]),
    DRAWER: acts(RECORD, ANY, sheets::drawer, "1-255|*E1").with(&[TakesIndicators]),
    DTASTMCMD: acts(RECORD_FIELD, AFP, marks::data_stream_command, "'text'").with(&[TakesIndicators]),
    DUPLEX: acts(RECORD, AFP, sheets::duplex, "*NO|*YES|*TUMBLE").with(&[TakesIndicators]),
    DYNSLT: database(Accepted),
    EDTCDE: defines(FIELD, "code [*|currency symbol]").needs(FieldKind::Zoned).also_in_database_files(),
    EDTWRD: defines(FIELD, "'word'").needs(FieldKind::Zoned).also_in_database_files(),
    ENDPAGE: acts(RECORD, AFP, |_| Ok(KeywordAction::EndPage), "").with(&[TakesIndicators]),
    ENDPAGGRP: acts(RECORD, AFP, |_| Ok(KeywordAction::EndPageGroup), "").with(&[TakesIndicators]),
    FCFO: database(Accepted),
    FIFO: database(Accepted),
    FLTFIXDEC: defines(FIELD, "").needs(FieldKind::LongFloat),
    FLTPCN: defines(FIELD, "*SINGLE|*DOUBLE").needs(FieldKind::Float).also_in_database_files(),
    FNTCHRSET: acts(ANYWHERE, AFP, fonts::by_character_set, "[library/]character-set [library/]code-page [(*POINTSIZE height [width])]")
        .with(&[TakesIndicators, NamesFont, ChangesPitch]),
    FONT: acts(RECORD_FIELD, IPDS_AFP, fonts::by_identifier, "number [(*POINTSIZE height [width])]")
        .with(&[TakesIndicators, NamesFont, ChangesPitch]),
    FONTNAME: acts(ANYWHERE, AFP, fonts::by_name, "'font' (*POINTSIZE height [width]) [(*ROTATION degrees)] [(*CODEPAGE name)] [(*IGCCODEPAGE name)]")
        .with(&[TakesIndicators, MayRepeat, NamesFont, ChangesPitch]),
    FORCE: acts(RECORD, AFP, |_| Ok(KeywordAction::Force), "").with(&[TakesIndicators]),
    FORMAT: database(Accepted),
    GDF: acts(RECORD, AFP, pictures::chart, "[library/]file member down across depth width degrees")
        .with(&[TakesIndicators, MayRepeat, MakesAbsolute]),
    HIGHLIGHT: acts(RECORD_FIELD, ANY, |_| Ok(KeywordAction::Highlight), "").with(&[TakesIndicators, MayRepeatWithWarning]),
    IGCALTTYP: acts(FIELD, &[Scs, Ipds, Line, AfpdsLine, UserAscii], |_| Ok(KeywordAction::AlternateType), "")
        .needs(FieldKind::NamedCharacter),
    IGCANKCNV: acts(FIELD, SCS_AFP, |_| Ok(KeywordAction::FullWidth), "").needs(FieldKind::NotGraphic),
    IGCCDEFNT: acts(RECORD_FIELD, AFP, fonts::double_byte, "[library/]font [(*POINTSIZE height [width])]")
        .with(&[TakesIndicators]),
    IGCCHRRTT: acts(RECORD_FIELD, SCS_AFP, |_| Ok(KeywordAction::RotateDoubleByte), ""),
    INDARA: defines(FILE, "").with(&[MayRepeatWithWarning]),
    INDTXT: defines(ANYWHERE, "indicator 'text'").with(&[MayRepeat]),
    INVDTAMAP: acts(RECORD, &[Line, AfpdsLine], sheets::invoke_map, "name").with(&[TakesIndicators]),
    INVMMAP: acts(RECORD, AFP, sheets::invoke_map, "name").with(&[TakesIndicators]),
    JDFTVAL: database(Accepted),
    JDUPSEQ: database(Accepted),
    JFILE: database(Accepted),
    JFLD: database(Accepted),
    JOIN: database(Accepted),
    JREF: database(Accepted),
    LIFO: database(Ignored),
    LINE: acts(RECORD, AFP, graphics::line, "down across length *HRZ|*VRT thickness [*TOP|*BOT|*LEFT|*RIGHT] [(*COLOR colour)]")
        .with(&[TakesIndicators, MayRepeat, MakesAbsolute]),
    LPI: acts(RECORD, IPDS_AFP, spacing::lines_per_inch, "4|6|8|9|12"),
    MSGCON: constant(ConstantKind::Message, "length message [library/]message-file"),
    NOALTSEQ: database(Accepted),
    OUTBIN: acts(RECORD, AFP, sheets::output_bin, "1-65535|*DEVD").with(&[TakesIndicators]),
    OVERLAY: acts(RECORD, AFP, pictures::overlay, "[library/]name down across [(*ROTATION degrees)]")
        .with(&[TakesIndicators, MayRepeat, MakesAbsolute]),
    PAGNBR: constant(ConstantKind::PageNumber, "").with(&[TakesIndicators]),
    PAGRTT: acts(RECORD, ANY, sheets::page_rotation, "0|90|180|270").with(&[TakesIndicators]),
    PAGSEG: acts(RECORD, AFP, pictures::page_segment, "[library/]name down across [(*SIZE height width)] [(*ROTATION degrees)]")
        .with(&[TakesIndicators, MayRepeat, MakesAbsolute]),
    PFILE: database(Accepted),
    POSITION: acts(FIELD, AFP, graphics::position, "down across").with(&[TakesIndicators, MayRepeat, MakesAbsolute]),
    PRTQLTY: acts(RECORD_FIELD, IPDS_AFP, sheets::print_quality, "*STD|*DRAFT|*NLQ|*FASTDRAFT")
        .with(&[TakesIndicators]),
    RANGE: database(Accepted),
    REF: defines(FILE, "[library/]file [format]").also_in_database_files(),
    REFACCPTH: database(Accepted),
    REFFLD: defines(FIELD, "[format/]field [*SRC|[library/]file]").needs(FieldKind::Named).also_in_database_files(),
    REFSHIFT: database(Accepted),
    RELPOS: acts(FILE, AFP, |_| Ok(KeywordAction::RelativePosition), ""),
    RENAME: database(Accepted),
    SIGNED: database(Accepted),
    SKIPA: acts(ANYWHERE, ANY, spacing::skip_after, "1-255").with(&[TakesIndicators, MovesPaper]),
    SKIPB: acts(ANYWHERE, ANY, spacing::skip_before, "1-255").with(&[TakesIndicators, MovesPaper]),
    SPACEA: acts(RECORD_FIELD, ANY, spacing::space_after, "0-255").with(&[TakesIndicators, MovesPaper]),
    SPACEB: acts(RECORD_FIELD, ANY, spacing::space_before, "0-255").with(&[TakesIndicators, MovesPaper]),
    SST: database(Accepted),
    STAPLE: acts(RECORD, AFP, sheets::staple, "[*ON|*OFF]").with(&[TakesIndicators]),
    STRPAGGRP: acts(RECORD, AFP, marks::start_page_group, "'name'").with(&[TakesIndicators]),
    TEXT: defines(RECORD_FIELD, "'text'").with(&[MayRepeatWithWarning]).also_in_database_files(),
    TIME: constant(ConstantKind::Time, ""),
    TIMFMT: defines(FIELD, "*ISO|*USA|*EUR|*JIS|*HMS").needs(FieldKind::Time).also_in_database_files(),
    TIMSEP: defines(FIELD, "*JOB|'separator'").needs(FieldKind::Time).also_in_database_files(),
    TRNSPY: acts(FIELD, SCS, |_| Ok(KeywordAction::Transparent), "").ibm_needs(FieldKind::Character),
    TRNTBL: database(Ignored),
    TXTRTT: acts(FIELD, AFP, characters::rotation, "0|90|180|270").with(&[TakesIndicators, ChangesPitch]),
    UNDERLINE: acts(FIELD, ANY, |_| Ok(KeywordAction::Underline), "").with(&[TakesIndicators, MayRepeatWithWarning]),
    UNIQUE: database(Accepted),
    UNISCRIPT: acts(FIELD, AFP, unicode::uniscript, "[*PRECHK] [*NORMALIZE] [(*ICULOC 'locale')] [(*PARDIR direction)] [(*ALTIPOS across)]")
        .with(&[TakesIndicators]).needs(FieldKind::Unicode),
    UNSIGNED: database(Ignored),
    VALUES: database(Accepted),
    VARLEN: database(Accepted),
    ZFOLD: acts(RECORD, AFP, sheets::z_fold, "*BOT|*RIGHT|*TOP|*LEFT|*DEVD *LEDGER|*A3").with(&[TakesIndicators]),
    ZONE: database(Ignored),
}

impl KeywordName {
    pub(crate) fn has(self, property: Property) -> bool {
        self.rules().properties.contains(&property)
    }

    /// The hint that says how to write it. Only the keywords of printer files have one.
    pub(super) fn usage(self) -> String {
        match self.rules().syntax {
            _ if !self.rules().is_for_printer_files() => String::new(),
            "" => format!("write {self} with no parameters"),
            syntax => format!("write {self}({syntax})"),
        }
    }
}

impl fmt::Display for KeywordName {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.as_str())
    }
}
