//! Message files, edit descriptions, and finding objects in folders.

use std::fs;

use greenbar_dds::{Attributes, Compilation, FieldContent, Folders, Library, ObjectKind, ObjectName, Source, compile};

use crate::harness::{RECORD, assert_says, clean, compile_with, places, statement};

fn message(keyword: &str, file: &str) -> Compilation {
    compile_with(RECORD.to_owned() + &statement(&format!("{:>38}", 1), keyword), "", &[("texts.msgd", file)])
}

fn text(compilation: Compilation) -> FieldContent {
    compilation.file.unwrap().formats[0].fields[0].content.clone()
}

#[test]
fn msgcon_reads_commands_and_both_listings() {
    let commands = "/* Headings */
        ADDMSGD    MSGID(STK000A) MSGF(OTHER) MSG('Wrong file')
        ADDMSGD    STK000A STOCK/TEXTS 'Bin''s +
                     contents'";
    let basic = " MSGID     Severity   Message text\n STK000A      00      Bin's\n                      contents\n";
    let full = " Message ID . . . . :   STK000A\n Message  . . . . . :   Bin's contents\n Severity . . . . . :   00\n";
    for file in [commands, basic, full] {
        assert_eq!(
            text(message("MSGCON(16 STK000A *LIBL/TEXTS)", file)),
            FieldContent::Text("Bin's contents  ".into())
        );
    }
    let cut = message("MSGCON(3 STK000A TEXTS)", commands);
    assert_says(&cut, &["warning: message STK000A is cut to 3"]);
    assert_eq!(text(cut), FieldContent::Text("Bin".into()));
    assert_says(&message("MSGCON(9 STK000B TEXTS)", commands), &["message STK000B is not in the message file TEXTS"]);
    assert_says(&message("MSGCON(9 STK000A GONE)", commands), &["the message file GONE was not found"]);
}

#[test]
fn a_user_defined_edit_code_takes_its_description_or_warns() {
    let source = RECORD.to_owned() + &statement("            AMOUNT         6  2      1", "EDTCDE(5)");
    let with = |command| compile_with(&source, "", &[("QEDIT5.edtd", command)]);
    let described = with("CRTEDTD EDTD(5) INTMASK('   .  0') DECPNT(',') +\n FRACMASK('    ') NEGSTS(' due')");
    assert_eq!(places(&clean(described)), [(1, "1.234,56 due".len())]);
    assert_says(&with("CRTEDTD EDTD(5) ZEROBAL(*MAYBE)"), &["QEDIT5.edtd cannot be read: ZEROBAL(*MAYBE)"]);
    assert_says(&compile_with(&source, "", &[]), &["warning: the edit description QEDIT5 was not found"]);
}

#[test]
fn the_hint_for_a_missing_object_suits_where_it_was_sought() {
    let source = RECORD.to_owned()
        + &statement("            PART      R              1", "REFFLD(PART PARTS)")
        + &statement("            AMOUNT         6  2     40", "EDTCDE(5)");
    let hints = |library: Folders| -> Vec<String> {
        let compilation = compile(Source::new("TEST.prtf", source.as_bytes()), &Attributes::default(), &library);
        compilation.diagnostics.into_iter().filter_map(|each| each.hint).collect()
    };
    let empty = tempfile::tempdir().unwrap();
    let folders = Folders::new([empty.path()]);
    assert_eq!(
        hints(folders.clone().added_by("--lib")),
        [
            "put its DDS (PARTS.pf or PARTS.lf) beside the source or in a --lib folder",
            "put your site's CRTEDTD command (QEDIT5.edtd) beside the source or in a --lib folder"
        ]
    );
    assert!(hints(folders)[0].ends_with("in a library folder"));
    assert!(hints(Folders::default())[0].starts_with("open the source from a folder"));
}

#[test]
fn folders_are_searched_in_order_in_any_case_and_never_outside() {
    let root = tempfile::tempdir().unwrap();
    for path in ["SECRET.pf", "own/parts-Spare_parts.PF", "own/stock/Parts.lf", "more/PARTS.pf", "more/BINS.txt"] {
        fs::create_dir_all(root.path().join(path).parent().unwrap()).unwrap();
        fs::write(root.path().join(path), path).unwrap();
    }
    let folders = Folders::beside(&root.path().join("own/LIST.prtf"), [root.path().join("more")]);
    let find = |library, name| {
        let object = folders.find(&ObjectName::new(library, name), ObjectKind::Database).unwrap();
        object.map(|object| String::from_utf8(object.bytes.to_vec()).unwrap()).unwrap_or_default()
    };
    assert_eq!(find(None, "PARTS"), "own/parts-Spare_parts.PF");
    assert_eq!(find(Some("STOCK"), "PARTS"), "own/stock/Parts.lf");
    assert_eq!(find(Some("UNKNOWN"), "BINS"), "more/BINS.txt");
    assert_eq!([find(Some(".."), "SECRET"), find(None, "../SECRET")], ["", ""]);
}
