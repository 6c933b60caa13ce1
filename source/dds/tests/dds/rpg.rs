//! RPG that is given in place of DDS.

use greenbar_ccsid::CodePage;
use greenbar_dds::{Attributes, Folders, Source, compile_database};

use crate::harness::{RECORD, assert_says, clean, compile_with, compiled};

const RPG_2: &str = "\
0001 H                                                                    BAYS
0002 FBAYS    IP  F  80  80            DISK
0003 FLISTING O   F 132 132     OF     PRINTER
0004 E                    NAME    1   3 10
0005 LLISTING  66FL 60OL
0006 IBAYS    NS  01
0007 I                                        1   50CRATES
0008 C   01      TOTAL     ADD  CRATES    TOTAL   70
0009 OLISTING D  1     01
0010 O                         CRATESZ   10
";

const RPG_3: &str = "      * Counts the crates
     FBAYS    IF  E           K        DISK
     E                    NAME    1   9 10
     C                     READ BAYR                     90
AB12 C           *IN90     DOWEQ*OFF
AB12 C                     ADD  CRATES    TOTAL   70
     C                     READ BAYR                     90
     C                     ENDDO
     C                     SETON                     LR
** NAME
NORTH
SOUTH
EAST
WEST
UPPER
LOWER
YARD
DOCK
     A          R TABLE
";

const RPG_4: &str = "     H DFTACTGRP(*NO)
     H OPTION(*SRCSTMT)
     FBAYS      IF   E           K DISK
     D          R      S              7P 0
     P Count           B
     c                   read      BAYR
     c                   eval      R = R + CRATES
     P Count           E
";

const MIXED: &str = "     FBAYS      IF   E           K DISK
      /free
        read BAYR;
        dow not %eof;
                R = R + CRATES;
                  total += CRATES;
          read BAYR;
        enddo;
      /end-free
";

const COLUMN_LIMITED: &str = "       // Counts the crates
       ctl-opt dftactgrp(*no);
       dcl-f BAYS keyed;
       read BAYR;
       *inlr = *on;
";

const FULLY_FREE: &str = "**free\nread BAYR;\nA = 1;\nR += CRATES;\nreturn;\n";

const MEMBERS: [&str; 6] = [RPG_2, RPG_3, RPG_4, MIXED, COLUMN_LIMITED, FULLY_FREE];

const MESSAGE: &str = "this looks like RPG source, and not DDS";

/// A member in each of the ways in which it can be exported.
fn exports(member: &str) -> Vec<Vec<u8>> {
    let each_line = |change: &dyn Fn(&str) -> String| member.lines().map(change).collect::<String>();
    let ebcdic = |text: String| {
        let mut bytes = Vec::new();
        CodePage::us().encode(&text, &mut bytes).unwrap();
        bytes
    };
    vec![
        member.into(),
        member.replace('\n', "\r\n").into(),
        each_line(&|line| format!("000100261221{line}\n")).into(),
        each_line(&|line| format!("000100{line}\n")).into(),
        each_line(&|line| format!("000100 261221 {line}\n")).into(),
        each_line(&|line| format!("0001.00 {line}\n")).into(),
        ebcdic(each_line(&|line| format!("000100261221{line:80}"))),
        ebcdic(each_line(&|line| format!("000100261221{line:100}"))),
    ]
}

#[test]
fn rpg_of_any_age_gets_one_error_that_says_what_it_is() {
    for bytes in MEMBERS.into_iter().flat_map(exports) {
        assert_says(&compiled(&bytes), &[MESSAGE]);
        let source = Source::new("BAYS.pf", &bytes);
        assert_says(&compile_database(source, &Attributes::default(), &Folders::default()), &[MESSAGE]);
    }
}

#[test]
fn rpg_in_place_of_a_referenced_file_gets_one_error_too() {
    let source = "
     A                                      REF(BAYS)
     A          R ROW
     A            BAY       R              1
     A            CRATES    R             +1";
    for member in MEMBERS {
        let compilation = compile_with(source, "", &[("BAYS.mbr", member)]);
        assert_says(&compilation, &[&format!("cannot be used: {MESSAGE} (BAYS.mbr)")]);
    }
}

#[test]
fn dds_is_not_taken_for_rpg_whatever_its_form_type_and_comments() {
    let source = format!("{RECORD}      *inlr is set by the caller\n     A            BAY           10         2\n");
    clean(compiled(&source));
    clean(compiled(source.replace("     A", "     O")));
}
