//! Writing as a program does, a record at a time.

use greenbar_engine::Printer;
use greenbar_layout_testing::{case, case_with, stream};

#[test]
fn the_first_overflow_signal_is_on_write_59_and_nothing_ejects_before_line_66_is_passed() {
    let file = case("R ONE : SPACEA(1) \n @1 : 'a'");
    let (mut printer, mut pages) = (Printer::open(&file.file, &file.settings, &file.library).unwrap(), Vec::new());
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
    let resumed = greenbar_layout_testing::Printed::new(pages, summary);
    assert_eq!((resumed.pages.len(), resumed.warnings, resumed.pages), (3, at_once.warnings, at_once.pages));
}

#[test]
fn a_newer_or_damaged_state_is_refused() {
    let file = case("R ONE \n @1 : 'a'");
    let state = Printer::open(&file.file, &file.settings, &file.library).unwrap().suspend().unwrap();
    let refusal =
        |state: &[u8]| Printer::resume(&file.file, &file.settings, &file.library, state).err().unwrap().to_string();
    assert!(refusal(&[&state[..4], &[2, 0], &state[6..]].concat()).contains("upgrade"));
    assert!(refusal(&state[..state.len() / 2]).contains("damaged"));
}
