//! Types, widths, locations and the record buffer.

use greenbar_dds::{FieldLocation, RecordStyle};

use crate::harness::{RECORD, assert_says, clean, compile_with, compiled, definitions, places, statement};

#[test]
fn each_type_has_its_bytes_and_its_printed_width() {
    for (entry, keywords, definition, bytes, width) in [
        ("   10   ", "", "10A", 10, 10),
        ("    7  2", "", "7S 2", 7, 7),
        ("   63S 0", "", "63S 0", 63, 63),
        ("    7S 2", "EDTCDE(J $)", "7S 2", 7, 11),
        ("    6S 0", "EDTWRD('  /  /  ')", "6S 0", 6, 8),
        ("    7F 2", "", "7F 2", 4, 14),
        ("   15F 2", "FLTPCN(*DOUBLE) FLTFIXDEC", "15F 2", 8, 17),
        ("     L  ", "", "10L", 10, 10),
        ("     L  ", "DATFMT(*JUL) DATSEP('-')", "6L", 6, 6),
        ("     T  ", "TIMFMT(*HMS) TIMSEP('.')", "8T", 8, 8),
        ("     Z  ", "", "26Z", 26, 26),
        ("   12O  ", "", "12O", 12, 12),
        ("    6G  ", "", "6G", 12, 12),
        ("    6G  ", "CCSID(1200 *CONVERT 4)", "6G", 12, 8),
        ("    6A  ", "CVTDTA TRNSPY", "6A", 6, 3),
        ("    5A  ", "CHRSIZ(1.5 2)", "5A", 5, 8),
        ("    5A  ", "IGCANKCNV", "5A", 5, 12),
    ] {
        let file =
            clean(compiled(RECORD.to_owned() + &statement(&format!("{:12}VALUE      {entry}      1", ""), keywords)));
        let found = (definitions(&file), file.formats[0].length, places(&file));
        assert_eq!(found, (vec![format!("VALUE {definition}")], bytes, vec![(1, width)]), "{entry}{keywords}");
    }
}

#[test]
fn date_time_and_page_number_are_as_wide_as_their_editing() {
    for (keywords, attributes, width) in [
        ("DATE", "", 6),
        ("DATE(*YY *SYS) EDTCDE(Y)", "", 10),
        ("DATE EDTCDE(Y)", "DATFMT(*JUL)", 6),
        ("TIME", "", 8),
        ("PAGNBR EDTCDE(1)", "", 5),
        ("X'C1C2' TRNSPY", "", 2),
        ("G'在庫'", "", 4),
    ] {
        let source = RECORD.to_owned() + &statement(&format!("{:>38}", 1), keywords);
        assert_eq!(places(&clean(compile_with(source, attributes, &[]))), [(1, width)], "{keywords}");
    }
}

#[test]
fn a_relative_position_counts_from_the_edited_end_and_wraps_at_the_page_width() {
    let source = "
     A          R LINE
     A            FIRST          6      3 20
     A  10        SECOND         5  2     +3EDTCDE(J)
     A            THIRD          4       + 0
     A            FOURTH         2       +10";
    assert_eq!(places(&clean(compiled(source))), [(20, 6), (29, 7), (36, 4), (50, 2)]);
    let narrow = compile_with(source, "PAGESIZE(66 45)", &[]);
    assert_says(&narrow, &["6 warning: field FOURTH would start past the page width of 45"]);
    assert!(matches!(
        narrow.file.unwrap().formats[0].fields[3].location,
        FieldLocation::Grid { line: Some(4), position: 5, .. }
    ));
}

#[test]
fn numbered_fields_print_in_page_order_and_lie_in_source_order_after_the_indicators() {
    let record = "
     A  05                                  SKIPA(1)
     A          R LINE
     A  20        LOW            3      9  1
     A                                  2 30'Title'
     A N10 20     HIGH           4  0   2  1FONT(&FACE)
     A            FACE          10A  P";
    let layout = |source: &str| {
        let format = clean(compiled(source)).formats.remove(0);
        assert_eq!((format.style, &format.print_order[..]), (RecordStyle::LineNumbers, &[2, 1, 0][..]));
        assert_eq!(format.indicators, [5, 20, 10]);
        ([0, 2, 3].map(|index| format.fields[index].offset), format.length)
    };
    assert_eq!(layout(record), ([3, 6, 10], 20));
    assert_eq!(layout(&(statement("", "INDARA") + record)), ([0, 3, 7], 17));
}

#[test]
fn overlap_is_a_warning_unless_the_fields_never_meet() {
    let source = "
     A          R LINE
     A  10                                 1'Credit'
     A N10                                 1'Debit' SPACEA(1)
     A                                     1'Total'
     A                                     5'due'";
    assert_says(&compiled(source), &["6 warning: the constant overlaps the constant of line 5"]);
}

#[test]
fn a_record_format_has_one_style_of_placement() {
    let source = "
     A          R NUMBERED                  SPACEA(1)
     A                                  2  1'A'
     A          R DRAWN                     BOX(1 1 2 2 *NARROW)
     A                                     1'B'
     A          R PLACED                    LINE(1 1 2 *HRZ .01) ENDPAGE
     A            *NONE                     'C' POSITION(1 1)
     A          R EMPTY                     ENDPAGGRP";
    assert_says(
        &compiled(source),
        &["2 error: record format NUMBERED has line numbers", "5 error: record format DRAWN has BOX"],
    );
}

#[test]
fn a_faulty_entry_gets_one_message_that_says_what_is_wrong() {
    for (line, message) in [
        ("     A            VALUE         64S 0      1", "must be from 1 to 63"),
        ("     A            VALUE          3S 4      1", "decimals of field VALUE"),
        ("     A            VALUE          3A 1      1", "has no decimals"),
        ("     A            VALUE          3P 0      1", "P is not a data type"),
        ("     A            VALUE          9L        1", "has its own length"),
        ("     A            VALUE         12F 0      1", "single precision"),
        ("     A            VALUE                    1", "has no length"),
        ("     A            VALUE          3", "has no position"),
        ("     A            VALUE          3       256", "from 1 to 255"),
        ("     A            VALUE          3   I     1", "error: column 38"),
        ("     A            VALUE          3   B     1", "warning: a printer file has no input"),
        ("     A            VALUE          3   P     1", "has no location"),
        ("     A             VALUE         3         1", "does not start in column 19"),
        ("     A            1VALUE         3         1", "not a valid name"),
        ("     A  00        VALUE          3         1", "not an indicator"),
        ("     A                                     1", "has no value"),
        ("     A                                     1'Open", "no closing quote"),
        ("     A          R LINE", "already a record format LINE"),
    ] {
        assert_says(&compiled(format!("{RECORD}{line}")), &[message]);
    }
}
