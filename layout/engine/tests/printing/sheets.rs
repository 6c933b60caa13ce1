//! Paper handling, page groups and tags.

use greenbar_layout_testing::{case, case_with, mils};
use greenbar_page::{Drawer, Duplex, Mark, PageRotation, Rotation};

#[test]
fn controls_hold_for_the_page_that_their_record_starts() {
    let file = case(
        "R LETTER : SKIPB(1) SPACEA(1) DRAWER(2) DUPLEX(*TUMBLE) OUTBIN(3)
         @1 : 'a'
         R PLAIN : SKIPB(1) SPACEA(1)
         @1 : 'b'",
    );
    let printed = file.print("PLAIN \n LETTER \n PLAIN");
    let [before, own, after] = [0, 1, 2].map(|page| printed.pages[page].setup.sheet);
    assert_eq!((own.drawer, own.duplex, own.bin), (Some(Drawer::Tray(2)), Duplex::Tumble, Some(3)));
    assert!(before == after && before.duplex == Duplex::No);
}

#[test]
fn a_control_off_a_page_boundary_is_ignored_with_a_warning() {
    let printed = case("R ONE : SPACEA(1) \n ?10 : DRAWER(2) \n @1 : 'a'").print("ONE \n ONE 10");
    assert_ne!(printed.warns("DRAWER").pages[0].setup.sheet.drawer, Some(Drawer::Tray(2)));
}

#[test]
fn under_scs_drawer_holds_only_for_the_first_page_of_its_record() {
    let source = "R ONE : DRAWER(2) \n @1 : 'a' \n @1 : 'b' SPACEB(5) \n @1 : 'c' SKIPB(1)";
    for (device, later) in [("DEVTYPE(*SCS)", 3), ("DEVTYPE(*IPDS)", 2), ("DEVTYPE(*AFPDS)", 2), ("", 2)] {
        let printed = case_with(&format!("{device} DRAWER(3) PAGESIZE(4 20)"), source).print("ONE");
        let drawers: Vec<_> = printed.pages.iter().map(|page| page.setup.sheet.drawer).collect();
        assert_eq!(drawers, [2, later, later].map(|tray| Some(Drawer::Tray(tray))), "{device}");
    }
}

#[test]
fn pagrtt_exchanges_length_and_width() {
    let setup = case_with("PAGESIZE(66 85)", "R ONE : PAGRTT(90) \n @1 : 'a'").print("ONE").pages[0].setup;
    assert_eq!((setup.rotation, mils(setup.size.width)), (PageRotation::Fixed(Rotation::Quarter), 11_000));
}

#[test]
fn force_starts_a_sheet_only_in_duplex() {
    let source = "R ONE : SPACEA(1) \n ?10 : FORCE \n @1 : 'a'";
    let printed = case_with("DUPLEX(*YES)", source).print("ONE \n ONE 10");
    assert!(printed.pages[1].setup.sheet.new_sheet);
    assert_eq!(case(source).print("ONE \n ONE 10").warns("FORCE").pages.len(), 1);
}

#[test]
fn staple_ends_a_set_if_the_file_staples() {
    let source = "R ONE : SKIPB(1) SPACEA(1) \n ?10 : STAPLE \n @1 : 'a'";
    let printed = case_with("CORNERSTPL(*TOPLEFT)", source).print("ONE \n ONE \n ONE 10 \n ONE");
    let sets = [0, 1, 2, 3].map(|page| printed.pages[page].setup.sheet.staple_set.unwrap());
    assert!(sets[0] == sets[1] && sets[1] != sets[2] && sets[2] == sets[3]);
    case(source).print("ONE 10").warns("STAPLE");
}

#[test]
fn a_group_opened_before_the_skip_starts_on_the_new_page() {
    let file = case(
        "R OPEN : STRPAGGRP(&NAME) DOCIDXTAG('Customer' &NAME GROUP)
         NAME 5A P
         R PAGE : SKIPB(1) SPACEA(1)
         @1 : 'a'
         R CLOSE : ENDPAGGRP",
    );
    let printed = file.print("PAGE \n OPEN {\"NAME\": \"Alder\"} \n PAGE \n CLOSE");
    let tag = Mark::Tag { name: "Customer".into(), value: "Alder".into(), of_group: true };
    assert_eq!(printed.pages[0].marks, []);
    assert_eq!(printed.pages[1].marks, [Mark::GroupStart("Alder".into()), tag, Mark::GroupEnd]);
}
