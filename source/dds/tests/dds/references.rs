//! REF and REFFLD: where a field is sought, and what it hands down.

use greenbar_dds::{Attributes, Source, compile};

use crate::harness::{RECORD, assert_says, clean, compile_with, compiled, definitions, places, statement};

const FILES: &[(&str, &str)] = &[
    (
        "fields-Field_reference.PF",
        "
     A          R FIELDSR
     A            MONEY          9P 2       EDTCDE(J) TEXT('An amount')
     A            NAME          20          COLHDG('Part' 'name')
     A                                      ALIAS(PART_NAME) VALUES('A' 'B')
     A            COUNT          4B 0
     A            DAY             L         DATFMT(*DMY) DATSEP('.')
     A            KANJI         10J
     A            NO#            3S 0",
    ),
    (
        "PARTS.pf",
        "
     A                                      UNIQUE REF(FIELDS)
     A          R PARTR
     A            NAME      R
     A            PRICE     R               REFFLD(MONEY)
     A            LOST      R               REFFLD(LOST ELSEWHERE)
     A          K NAME",
    ),
    ("BYPRICE.lf", "     A          R PARTR                     PFILE(PARTS)\n     A          K PRICE"),
];

const REF: &str = "     A                                      REF(*LIBL/FIELDS)\n";

#[test]
fn types_become_those_of_a_printer_file_and_keywords_come_along() {
    let record = "
     A          R LINE
     A            MONEY     R              1
     A            NAME      R             +1
     A            COUNT     R             +1
     A            DAY       R             +1
     A            KANJI     R             +1";
    let file = clean(compile_with(format!("{REF}{record}"), "", FILES));
    assert_eq!(definitions(&file), ["MONEY 9S 2", "NAME 20A", "COUNT 4S 0", "DAY 8L", "KANJI 10O"]);
    assert_eq!(places(&file)[0], (1, 13));
    let format = &file.formats[0];
    assert_eq!((format.fields[0].text.as_deref(), format.field_index("part_name")), (Some("An amount"), Some(1)));
}

#[test]
fn editing_is_inherited_unless_the_field_has_a_size_its_own_editing_or_dltedt() {
    for (size, keywords, definition, width) in [
        ("        ", "", "9S 2", 13),
        ("        ", "DLTEDT", "9S 2", 9),
        ("        ", "EDTCDE(3)", "9S 2", 10),
        ("   +2   ", "", "11S 2", 11),
        ("   -1 +1", "", "8S 3", 8),
        ("    5   ", "", "5S 2", 5),
        ("     A  ", "", "9A", 9),
    ] {
        let field = statement(&format!("            MONEY     R{size}      1"), keywords);
        let file = clean(compile_with(format!("{REF}{RECORD}{field}"), "", FILES));
        assert_eq!((definitions(&file), places(&file)), (vec![format!("MONEY {definition}")], vec![(1, width)]));
    }
}

#[test]
fn reffld_goes_to_its_own_file_to_the_ref_file_or_to_this_source() {
    let record = "
     A          R LINE
     A            NAME           5         1
     A            A         R             +1REFFLD(NAME)
     A            B         R             +1REFFLD(LINE/NAME *SRC)
     A            C         R             +1REFFLD(PARTR/PRICE STOCK/BYPRICE)
     A            D         R             +1REFFLD(PRICE PARTS.STOCK)";
    let found = |source: String| definitions(&clean(compile_with(source, "", FILES)))[1..].to_vec();
    assert_eq!(found(record.to_owned()), ["A 5A", "B 5A", "C 9S 2", "D 9S 2"]);
    assert_eq!(found(format!("{REF}{record}")), ["A 20A", "B 5A", "C 9S 2", "D 9S 2"]);
}

#[test]
fn a_name_is_found_although_its_member_was_exported_from_another_code_page() {
    let file = clean(compile_with(format!("{REF}{RECORD}     A            NO£       R              1"), "", FILES));
    assert_eq!(definitions(&file), ["NO£ 3S 0"]);
}

#[test]
fn what_is_missing_is_named_once_and_only_if_a_field_needs_it() {
    clean(compiled(format!("{REF}{RECORD}     A            OWN            1         1")));
    let two = "     A            A         R              1\n     A            B         R             +1";
    assert_says(&compiled(format!("{REF}{RECORD}{two}")), &["3 error: the referenced file FIELDS was not found"]);
    for (keywords, message) in [
        ("REFFLD(PRISE PARTS)", "the referenced file PARTS has no field PRISE"),
        ("REFFLD(OTHER/PRICE PARTS)", "record format OTHER of PARTS has no field PRICE"),
        ("REFFLD(LOST BYPRICE)", "the referenced file ELSEWHERE was not found (PARTS.pf, line 6)"),
        ("REFFLD(LATER *SRC)", "field LATER is not defined earlier"),
        ("", "circular"),
    ] {
        let source = RECORD.to_owned() + &statement("            A         R              1", keywords);
        assert_says(&compile_with(source, "", FILES), &[message]);
    }
}

#[test]
fn a_circular_reference_is_an_error_that_names_the_ring() {
    let refers_to =
        |file: &str| RECORD.to_owned() + &statement("            A         R", &format!("REFFLD(A {file})"));
    let source = RECORD.to_owned() + &statement("            A         R              1", "REFFLD(A ONE)");
    let compilation = compile_with(source, "", &[("ONE.pf", &refers_to("TWO")), ("TWO.pf", &refers_to("ONE"))]);
    assert_says(&compilation, &["the reference is circular: ONE refers to TWO refers to ONE"]);
}

#[test]
fn the_references_of_a_compilation_are_enough_to_repeat_it() {
    let source = RECORD.to_owned() + &statement("            A         R              1", "REFFLD(PRICE BYPRICE)");
    let first = compile_with(&source, "", FILES);
    let again = compile(Source::new("TEST.prtf", source.as_bytes()), &Attributes::default(), &first.references);
    assert_eq!((first.references.len(), again.to_json()), (3, first.to_json()));
}
