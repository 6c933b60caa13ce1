//! The keywords that act when a record is written.
//!
//! Those that only define a field (editing, references, date formats, ALIAS, TEXT) are resolved into the field itself.

use super::{
    Barcode, Ccsid, DdsColor, DdsDrawer, DdsDuplex, DdsFont, DdsGridRule, DdsPicture, DdsPoint, DdsPointSize,
    DdsRotation, DrawnLine, Frame, OutputBin, Parameter, ParameterValue, ResourceName, Uniscript,
};

/// What a keyword does.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum KeywordAction {
    /// SKIPB: go to this line first.
    SkipBefore(u8),
    /// SKIPA: go to this line afterwards.
    SkipAfter(u8),
    /// SPACEB: move this many lines first.
    SpaceBefore(u8),
    /// SPACEA: move this many lines afterwards.
    SpaceAfter(u8),
    /// ENDPAGE.
    EndPage,
    /// BLKFOLD.
    BlankFold,
    /// LPI: lines per inch, for this record.
    LinesPerInch(u8),
    /// RELPOS.
    RelativePosition,

    /// POSITION.
    Position(DdsPoint),
    /// BOX.
    Box(Frame),
    /// LINE.
    Line(DrawnLine),
    /// DFNLIN.
    GridRule(DdsGridRule),
    /// OVERLAY, PAGSEG or AFPRSC.
    Picture(DdsPicture),
    /// BARCODE.
    Barcode(Barcode),

    /// UNDERLINE.
    Underline,
    /// HIGHLIGHT.
    Highlight,
    /// COLOR. The first in effect wins.
    Color(DdsColor),
    /// CPI: 10 or 15 characters per inch.
    CharactersPerInch(u8),
    /// CHRSIZ.
    CharacterSize {
        /// The multiplier across, in tenths.
        width: u8,
        /// The multiplier down, in tenths.
        height: u8,
    },
    /// TXTRTT.
    TextRotation(DdsRotation),
    /// FONT, CDEFNT, FNTCHRSET or FONTNAME.
    Font(DdsFont),

    /// IGCCDEFNT.
    DoubleByteFont {
        /// The coded font.
        name: ResourceName,
        /// Its size, for an outline font.
        size: Option<DdsPointSize>,
    },
    /// IGCCHRRTT.
    RotateDoubleByte,
    /// IGCALTTYP: the field is of type `O` under `IGCDTA(*YES)`.
    AlternateType,
    /// IGCANKCNV.
    FullWidth,
    /// CCSID. The compiler hands the file's and the record's down, so it is found on graphic fields only.
    Ccsid(Ccsid),
    /// UNISCRIPT.
    Uniscript(Uniscript),
    /// CHRID.
    CharacterIdentifier,
    /// CVTDTA.
    ConvertData,
    /// TRNSPY.
    Transparent,
    /// DFNCHR.
    DefineCharacters(Vec<DotPattern>),

    /// DRAWER.
    Drawer(Parameter<DdsDrawer>),
    /// DUPLEX.
    Duplex(Parameter<DdsDuplex>),
    /// OUTBIN.
    OutputBin(Parameter<OutputBin>),
    /// PAGRTT.
    PageRotation(DdsRotation),
    /// STAPLE.
    Staple(Staple),
    /// ZFOLD. It also sets the size of the page.
    ZFold {
        /// `*A3`, and not `*LEDGER`.
        a3: bool,
    },
    /// FORCE.
    Force,
    /// PRTQLTY.
    PrintQuality(PrintQuality),
    /// STRPAGGRP, with the group's name.
    StartPageGroup(Parameter<String>),
    /// ENDPAGGRP.
    EndPageGroup,
    /// DOCIDXTAG.
    IndexTag {
        /// The attribute's name.
        name: Parameter<String>,
        /// Its value.
        value: Parameter<String>,
        /// What it describes.
        level: Parameter<IndexLevel>,
    },
    /// DTASTMCMD: a note in the data stream, which prints nothing.
    DataStreamCommand(Parameter<String>),

    /// GDF, INVDTAMAP or INVMMAP, which need IBM's own binary resources. The compiler has warned of it.
    Unsupported,
}

/// One character of DFNCHR.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct DotPattern {
    /// The EBCDIC code point that it redefines.
    pub code_point: u8,
    /// Nine columns from the left, the high bit being the top of eight rows.
    pub columns: [u8; 9],
}

/// STAPLE.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Staple {
    /// Staples the pages since the last staple.
    Now,
    /// `*ON`: resumes stapling.
    On,
    /// `*OFF`: staples, then suspends stapling.
    Off,
}

/// PRTQLTY.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum PrintQuality {
    /// `*STD`
    Standard,
    /// `*DRAFT`
    Draft,
    /// `*NLQ`
    NearLetter,
    /// `*FASTDRAFT`
    FastDraft,
}

/// What a DOCIDXTAG describes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum IndexLevel {
    /// The open page group.
    Group,
    /// The current page.
    Page,
}

impl ParameterValue for IndexLevel {
    const EXPECTED: &'static str = "GROUP or PAGE";

    fn parse(text: &str) -> Option<Self> {
        match text {
            "GROUP" => Some(Self::Group),
            "PAGE" => Some(Self::Page),
            _ => None,
        }
    }
}
