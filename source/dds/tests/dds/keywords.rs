//! Every keyword: its levels, its parameters and the keywords that it cannot meet.

use std::collections::BTreeSet;

use greenbar_dds::{Compilation, DdsColor, DdsSize, Distance, KeywordAction, Parameter};

use crate::harness::{RECORD, assert_says, clean, compile_with, compiled, messages, statement};

/// Where a keyword goes, and on a field, what kind that is.
#[derive(Clone, Copy, Debug, PartialEq)]
enum On {
    File,
    Record,
    /// Columns 19 to 44.
    Field(&'static str),
}

use On::{Field, File, Record};

const TEXT: On = Field("VALUE          8A        1");
const NUMBER: On = Field("VALUE          7S 0      1");
const FLOAT: On = Field("VALUE          7F 2      1");
const DATE: On = Field("VALUE           L        1");
const TIME: On = Field("VALUE           T        1");
const GRAPHIC: On = Field("VALUE          8G        1");
const REFERENCE: On = Field("VALUE     R              1");
const CONSTANT: On = Field("                         1");
const PLACED: On = Field("VALUE          8A");

/// For each keyword: a use that is right, and one whose parameters are wrong.
#[rustfmt::skip]
const USES: &[(On, &str, &str)] = &[
    (Record, "AFPRSC('logo.jpg' *JFIF 1 .5 (*SIZE 2 1) (*ROTATION 90) (*PATH *NONE) (*MAPOPT *ST))", "AFPRSC('logo.jpg' *BMP 1 1)"),
    (TEXT, "ALIAS(CUSTOMER_NAME)", "ALIAS(1ST)"),
    (TEXT, "BARCODE(CODE3OF9 (0.5 *UOM) *VRT*HRITOP *AST X'02' (*WIDTH .02) (*RATIO 2.5))", "BARCODE(*CODE3OF9)"),
    (TEXT, "BLKFOLD", "BLKFOLD(1)"),
    (Record, "BOX(1 1.5 2 3 *WIDE (*COLOR *RGB 10 20 30) (*SHADE 20))", "BOX(1 1 2 2)"),
    (GRAPHIC, "CCSID(13488 *NOCONVERT)", "CCSID(37)"),
    (Record, "CDEFNT(QFNTCPL/X0GT10 (*POINTSIZE 9.5))", "CDEFNT(X0GT10 (*SIZE 9))"),
    (TEXT, "CHRID", "CHRID(697 37)"),
    (TEXT, "CHRSIZ(2 1.5)", "CHRSIZ(21 1)"),
    (TEXT, "COLOR(*CIELAB 50.25 -20 20)", "COLOR(WHT)"),
    (Record, "CPI(15)", "CPI(12)"),
    (TEXT, "CVTDTA", "CVTDTA(X)"),
    (CONSTANT, "DATE(*SYS *YY)", "DATE(*YYYY)"),
    (DATE, "DATFMT(*EUR)", "DATFMT(*HMS)"),
    (DATE, "DATSEP('.') DATFMT(*DMY)", "DATSEP(':') DATFMT(*DMY)"),
    (File, "DFNCHR(X'7C' X'007E813C423C817E00')", "DFNCHR(X'7C' X'007E')"),
    (Record, "DFNLIN(*VRT 4 10 6)", "DFNLIN(*HRZ 4 379 1)"),
    (CONSTANT, "DFT('Total')", "DFT(TOTAL)"),
    (REFERENCE, "DLTEDT REFFLD(PRICE PARTS)", "DLTEDT(1) REFFLD(PRICE PARTS)"),
    (Record, "DOCIDXTAG('Account' '17' GROUP)", "DOCIDXTAG('Account' '17' *GROUP)"),
    (Record, "DRAWER(*E1)", "DRAWER(256)"),
    (Record, "DTASTMCMD('note')", "DTASTMCMD"),
    (Record, "DUPLEX(*TUMBLE)", "DUPLEX(*BOTH)"),
    (NUMBER, "EDTCDE(A *)", "EDTCDE(E)"),
    (NUMBER, "EDTWRD('0   -    ')", "EDTWRD('  -  ')"),
    (Record, "ENDPAGE", "ENDPAGE(1)"),
    (Record, "ENDPAGGRP", "ENDPAGGRP('A')"),
    (FLOAT, "FLTFIXDEC", "FLTFIXDEC(2)"),
    (FLOAT, "FLTPCN(*DOUBLE)", "FLTPCN(*HALF)"),
    (File, "FNTCHRSET(*LIBL/CZH200 T1V10037 (*POINTSIZE 12 10))", "FNTCHRSET(CZH200)"),
    (TEXT, "FONT(02304 (*POINTSIZE 9))", "FONT(2304 (*POINTSIZE 1000))"),
    (File, "FONTNAME('Some Face' (*POINTSIZE 9) (*ROTATION 270) (*CODEPAGE T1V10037))", "FONTNAME('Some Face')"),
    (Record, "FORCE", "FORCE(1)"),
    (Record, "GDF(CHARTS/SALES Q4 1 1 3 4 0)", "GDF(SALES Q4 1 1 3 4)"),
    (Record, "HIGHLIGHT", "HIGHLIGHT(1)"),
    (TEXT, "IGCALTTYP", "IGCALTTYP(O)"),
    (TEXT, "IGCANKCNV", "IGCANKCNV(1)"),
    (GRAPHIC, "IGCCDEFNT(X0G16F (*POINTSIZE 8))", "IGCCDEFNT"),
    (GRAPHIC, "IGCCHRRTT", "IGCCHRRTT(90)"),
    (File, "INDARA", "INDARA(1)"),
    (File, "INDTXT(30 'Overdue')", "INDTXT(100 'Overdue')"),
    (Record, "INVDTAMAP(MAP1)", "INVDTAMAP(TOOLONGNAME)"),
    (Record, "INVMMAP(MAP1)", "INVMMAP"),
    (Record, "LINE(1 1 5 *VRT .02 *LEFT (*COLOR RED))", "LINE(1 1 5 *VRT .02 *TOP)"),
    (Record, "LPI(8)", "LPI(7)"),
    (CONSTANT, "MSGCON(10 STK0001 STOCKMSG)", "MSGCON(133 STK0001 STOCKMSG)"),
    (Record, "OUTBIN(*DEVD)", "OUTBIN(65536)"),
    (Record, "OVERLAY(FORMS/INVOICE 0 0 (*ROTATION 180))", "OVERLAY(INVOICE 0 0 (*SIZE 1 1))"),
    (CONSTANT, "PAGNBR", "PAGNBR(1)"),
    (Record, "PAGRTT(270)", "PAGRTT(45)"),
    (Record, "PAGSEG(LOGO 1 2 (*SIZE 1 3))", "PAGSEG(LOGO 1)"),
    (PLACED, "POSITION(1,25 .5)", "POSITION(58 1)"),
    (Record, "PRTQLTY(*NLQ)", "PRTQLTY(*BEST)"),
    (File, "REF(STOCK/PARTS PARTR)", "REF"),
    (REFERENCE, "REFFLD(PARTR/PRICE *LIBL/PARTS)", "REFFLD(PRICE PARTS MORE)"),
    (File, "RELPOS", "RELPOS(1)"),
    (Record, "SKIPA(60)", "SKIPA(0)"),
    (TEXT, "SKIPB(001)", "SKIPB(256)"),
    (Record, "SPACEA(0)", "SPACEA(-1)"),
    (TEXT, "SPACEB(255)", "SPACEB(1 2)"),
    (Record, "STAPLE(*OFF)", "STAPLE(*YES)"),
    (Record, "STRPAGGRP('Account 17')", "STRPAGGRP"),
    (Record, "TEXT('One part')", "TEXT(PART)"),
    (CONSTANT, "TIME", "TIME(*SYS)"),
    (TIME, "TIMFMT(*USA)", "TIMFMT(*MDY)"),
    (TIME, "TIMSEP(*JOB) TIMFMT(*HMS)", "TIMSEP(':') TIMFMT(*ISO)"),
    (TEXT, "TRNSPY", "TRNSPY(1)"),
    (TEXT, "TXTRTT(90)", "TXTRTT(360)"),
    (TEXT, "UNDERLINE", "UNDERLINE(2)"),
    (GRAPHIC, "UNISCRIPT(*PRECHK (*ICULOC 'he_IL') (*PARDIR *RL) (*ALTIPOS 7) *NORMALIZE)", "UNISCRIPT((*PARDIR *UP))"),
    (Record, "ZFOLD(*TOP *A3)", "ZFOLD(*TOP)"),
];

const FILES: &[(&str, &str)] = &[
    ("PARTS.pf", "     A          R PARTR\n     A            PRICE          7P 2       EDTCDE(J)"),
    ("STOCKMSG.msgd", "ADDMSGD MSGID(STK0001) MSGF(STOCKMSG) MSG('Stock')"),
];

fn source(on: On, keywords: &str) -> String {
    match on {
        File => statement("", keywords) + RECORD,
        Record => statement("          R LINE", keywords),
        Field(entry) => RECORD.to_owned() + &statement(&format!("{:12}{entry}", ""), keywords),
    }
}

fn used(on: On, keywords: &str) -> Compilation {
    compile_with(source(on, keywords), "", FILES)
}

fn name(keywords: &str) -> &str {
    keywords.split([' ', '(']).next().unwrap()
}

/// A source for each keyword, for other tests to damage.
pub fn sources() -> impl Iterator<Item = String> {
    USES.iter().map(|&(on, right, _)| source(on, right))
}

#[test]
fn all_71_keywords_compile_and_only_those_that_need_ibms_resources_warn() {
    assert_eq!(USES.iter().map(|each| name(each.1)).collect::<BTreeSet<_>>().len(), 71);
    for &(on, right, _) in USES {
        let is_unsupported = ["GDF", "INVDTAMAP", "INVMMAP"].contains(&name(right));
        let warning = format!("warning: {} is not supported", name(right));
        assert_says(&used(on, right), is_unsupported.then_some(&warning[..]).as_slice());
    }
}

#[test]
fn each_option_of_afprsc_that_has_no_effect_is_named() {
    let options = "(*PATH '/logos') (*MAPOPT *P) (*COLORPRF *CMYKEURO) (*SECRSC 'extra' *PDFRO X'C1' '/resources')";
    assert_says(
        &used(Record, &format!("AFPRSC('logo.jpg' *JFIF 1 .5 {options})")),
        &["*PATH has no effect", "*MAPOPT *P acts as *PT", "*COLORPRF has no effect", "*SECRSC has no effect"],
    );
}

#[test]
fn wrong_parameters_get_one_error_with_a_hint() {
    for &(on, _, wrong) in USES {
        let compilation = used(on, wrong);
        assert!(compilation.file.is_none(), "{wrong}");
        assert_says(&compilation, &["error"]);
        let error = &compilation.diagnostics[0];
        let names_it = error.render(false).matches(name(wrong)).count() > 1;
        assert!(error.hint.is_some() && (names_it || name(wrong) == "EDTWRD"), "{}", error.render(false));
    }
}

#[test]
fn parameters_keep_their_meaning() {
    let action = |on, keywords| clean(used(on, keywords)).all_keywords().next().unwrap().action.clone();
    let size = |keywords| match action(Record, keywords) {
        KeywordAction::Picture(picture) => picture.size,
        other => panic!("{other:?}"),
    };
    let [width, height] = [3000, 1250].map(|thousandths| Parameter::Constant(Distance(thousandths)));
    assert_eq!(size("PAGSEG(LOGO 0 0 (*SIZE 1.25 3))"), Some(DdsSize { width, height }));
    assert_eq!(size("AFPRSC('a.jpg' 23 0 0 (*SIZE 3 1.25))"), size("PAGSEG(LOGO 0 0 (*SIZE 1.25 3))"));
    assert_eq!(action(TEXT, "COLOR(*CMYK 1 2 3 100)"), KeywordAction::Color(DdsColor::Cmyk([1, 2, 3, 100])));
    assert_eq!(action(TEXT, "CHRSIZ(2)"), KeywordAction::CharacterSize { width: 20, height: 10 });
}

#[test]
fn a_parameters_field_must_be_program_to_system_and_of_the_right_type() {
    let with = |field: &str| compiled(statement("          R LINE", "PAGSEG(&LIB/&NAME &DOWN 1)") + field);
    let names = "     A            LIB           10A  P\n     A            NAME           8A  P\n";
    clean(with(&format!("{names}     A            DOWN           5S 3P")));
    assert_says(
        &with(&format!("{names}     A            DOWN           5S 2P")),
        &["is 5S 2, and this parameter of PAGSEG needs 5S 3"],
    );
    assert_says(&with(names), &["has no field DOWN"]);
    assert_says(&compiled(format!("{RECORD}{names}")), &["warning: no keyword uses", "warning: no keyword uses"]);
    assert_says(&used(TEXT, "FONT(&VALUE)"), &["VALUE is not a program-to-system field"]);
}

#[test]
fn a_keyword_out_of_place_or_in_bad_company_is_refused() {
    for (on, keywords, message) in [
        (File, "LPI(8)", "LPI is not allowed at file level"),
        (Record, "UNDERLINE", "UNDERLINE is not allowed at record level"),
        (TEXT, "ENDPAGE", "ENDPAGE is not allowed at field level"),
        (File, "SKIPB(1)", "a file-level SKIPB must have an indicator"),
        (Record, "SPACEA(1) SPACEA(2)", "SPACEA appears more than once"),
        (Record, "CPI(10) LPI(8)", "LPI cannot be used with CPI"),
        (Record, "FONT(11) CDEFNT(X0GT10)", "CDEFNT cannot be used with FONT"),
        (TEXT, "EDTCDE(1)", "EDTCDE is not allowed on field VALUE"),
        (TEXT, "DATE", "DATE is not allowed on field VALUE"),
        (NUMBER, "EDTCDE(1) EDTWRD('       ')", "both EDTCDE and EDTWRD"),
        (NUMBER, "BARCODE(EAN13)", "needs 12 digits"),
        (NUMBER, "BARCODE(EAN8) EDTCDE(Z)", "cannot be used with BARCODE"),
        (TEXT, "DSPATR(HI)", "DSPATR is not a printer-file keyword"),
    ] {
        assert_says(&used(on, keywords), &[message]);
    }
    assert_says(&compiled(RECORD.to_owned() + &statement("  10", "LPI(8)")), &["LPI cannot have indicators"]);
}

#[test]
fn a_device_type_ignores_the_keywords_of_others_with_a_warning() {
    let source = source(Record, "DFNLIN(*HRZ 1 1 9)") + &statement("          R DRAWN", "BOX(1 1 2 2 .1) FONT(11)");
    let ignored = |attributes| messages(&compile_with(&source, attributes, &[]));
    assert_eq!(ignored(""), [""; 0]);
    assert_eq!(ignored("DEVTYPE(*AFPDS)"), ["1 warning: DFNLIN is ignored under DEVTYPE(*AFPDS)"]);
    assert_eq!(
        ignored("DEVTYPE(*SCS)"),
        ["2 warning: BOX is ignored under DEVTYPE(*SCS)", "2 warning: FONT is ignored under DEVTYPE(*SCS)"]
    );
}
