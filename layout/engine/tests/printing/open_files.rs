//! Writing as a program does, a record at a time.

use greenbar_dds::LibraryObject;
use greenbar_engine::Printer;
use greenbar_layout_testing::{Case, CaseOutput, case, case_with, stream};
use greenbar_message::{Code, Message, OptionName, Place};

#[test]
fn the_first_overflow_signal_is_on_write_59_and_nothing_ejects_before_line_66_is_passed() {
    let file = case("R ONE : SPACEA(1) \n @1 : 'a'");
    let mut printer = Printer::open(&file.file, &file.settings, &file.library).unwrap();
    let mut pages = Vec::new();
    for write in 1..=70 {
        printer.feed(stream("ONE").as_bytes(), &mut pages).unwrap();
        let position = printer.position();
        assert_eq!((position.page, position.line), if write < 66 { (1, write + 1) } else { (2, write - 65) });
        assert_eq!(position.overflow, (59..=66).contains(&write), "write {write}");
    }
}

#[test]
fn suspending_between_any_two_writes_changes_nothing() {
    let source = "R HEAD : SKIPB(1) SPACEA(1) DFNLIN(*VRT 2 20 3)
        DAY L @1 : DATFMT(*EUR)
        @12 : PAGNBR
        R ROW : SPACEA(1)
        N 3S1 @1 : EDTCDE(J)";
    let file = case_with("PAGESIZE(8 30) OVRFLW(5)", source).on_overflow("HEAD");
    let writes = format!("HEAD {{\"DAY\": \"2031-03-07\"}}\n{}", "ROW {\"N\": -1.25}\n".repeat(9));
    let mut pages = Vec::new();
    let mut state = Printer::open(&file.file, &file.settings, &file.library).unwrap().suspend().unwrap();
    for write in stream(&writes).lines() {
        let mut printer = Printer::resume(&file.file, &file.settings, &file.library, &state).unwrap();
        printer.feed(write.as_bytes(), &mut pages).unwrap();
        state = printer.suspend().unwrap();
    }
    let summary =
        Printer::resume(&file.file, &file.settings, &file.library, &state).unwrap().close(&mut pages).unwrap();
    let at_once = file.print(&writes);
    let resumed = CaseOutput::new(pages, summary);
    assert_eq!((resumed.pages.len(), resumed.warnings, resumed.pages), (3, at_once.warnings, at_once.pages));
}

#[test]
fn a_newer_unknown_or_damaged_state_is_refused() {
    let file = case("R ONE \n @1 : 'a'");
    let state = Printer::open(&file.file, &file.settings, &file.library).unwrap().suspend().unwrap();
    let refusal =
        |state: &[u8]| Printer::resume(&file.file, &file.settings, &file.library, state).err().unwrap().to_string();
    let as_version = |version: u16| refusal(&[&state[..4], &version.to_le_bytes(), &state[6..]].concat());
    assert!(as_version(3).ends_with("has version 3, and this Greenbar reads up to 2: upgrade it"));
    assert!(as_version(0).contains("damaged (no Greenbar has written version 0)"));
    assert!(refusal(&state[..state.len() / 2]).contains("damaged"));
}

/// A file that leaves something in nearly every part of a state: a picture, a mark that waits for its page, a
/// remembered heading, a kept field that no record gives, the back of a sheet, and warnings.
fn file_with_much_state() -> Case {
    let source = "R HEAD : SKIPB(1) SPACEA(1)
        ?30 DAY L @1 : DATFMT(*EUR)
        @12 : PAGNBR
        R ROW : SPACEA(1)
        N 3S1 @1 : EDTCDE(J)
        R LOGO : PAGSEG(LOGO 0 0)
        R GROUP : STRPAGGRP('Second')";
    let mut file =
        case_with("PAGESIZE(8 30) OVRFLW(5) DEVTYPE(*AFPDS) DUPLEX(*YES) BACKMGN(0.1 0.1)", source).on_overflow("HEAD");
    file.settings.keep = vec!["NOTE".to_owned()];
    file.settings.table.keep_blanks = true;
    file.library.push(LibraryObject {
        library: None,
        file_name: "LOGO.pdf".to_owned(),
        bytes: b"%PDF-1.4\n".as_slice().into(),
    });
    file
}

/// Greenbar 0.1.0 wrote this state, after `first_writes`.
#[test]
fn a_state_of_version_1_goes_on_as_if_it_had_never_been_suspended() {
    let file = file_with_much_state();
    let first_writes =
        format!("HEAD 30 {{\"DAY\": \"2031-03-07\"}}\n{}LOGO\nGROUP\n", "ROW {\"N\": -1.25}\n".repeat(5));
    let later_writes = "ROW {\"N\": 2.75}\n".repeat(9);
    let resume = |state: &[u8]| Printer::resume(&file.file, &file.settings, &file.library, state).unwrap();
    let version_1 = include_bytes!("version-1.gbof");
    let version_2 = resume(version_1).suspend().unwrap();
    assert_eq!([&version_1[4..6], &version_2[4..6]], [[1, 0], [2, 0]]);

    let at_once = file.print(&(first_writes + &later_writes));
    for state in [version_1.as_slice(), &version_2] {
        let mut printer = resume(state);
        assert_eq!(printer.warnings()[0].options().collect::<Vec<_>>(), [&OptionName::KEEP_BLANKS]);
        let mut pages = Vec::new();
        printer.feed(stream(&later_writes).as_bytes(), &mut pages).unwrap();
        let summary = printer.close(&mut pages).unwrap();
        // The first page had been handed over before the file was suspended.
        assert_eq!(pages, at_once.pages[1..]);
        assert_eq!(summary.warnings.iter().map(Message::to_string).collect::<Vec<_>>(), at_once.warnings);
    }
}

#[test]
fn warnings_keep_their_codes_options_and_places_in_a_state() {
    let file = file_with_much_state();
    let mut printer = Printer::open(&file.file, &file.settings, &file.library).unwrap();
    printer.feed(stream("ROW {\"N\": 1.25}").as_bytes(), &mut Vec::new()).unwrap();
    let resumed = Printer::resume(&file.file, &file.settings, &file.library, &printer.suspend().unwrap()).unwrap();
    assert_eq!(resumed.warnings(), printer.warnings());
    let rounded = &resumed.warnings()[1];
    assert_eq!(rounded.code(), Code::Changed);
    assert_eq!(rounded.place(), Some(&Place { record: 1, field: Some("N".to_owned()) }));
}
