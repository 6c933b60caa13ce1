//! `check` and `sample`.

use crate::harness::{Folder, example};

const FAULTY: &str = "     A          R ONE                       SPACAE(1)
     A            NAME          10       5
";

#[test]
fn every_error_of_every_file_is_shown_under_its_line() {
    let folder = Folder::new();
    folder.write("BAD.prtf", FAULTY);
    let ran = folder.run(["check", "NONE.prtf", "BAD.prtf", &example("receivables/AGING.prtf")]);
    ran.says(1, &["NONE.prtf", "BAD.prtf:1:45", "^^^^^^", "SPACEA", "BAD.prtf:2:", "2 errors", "AGING.prtf compiles"]);
}

#[test]
fn json_has_the_diagnostics_and_the_status_says_that_it_failed() {
    let folder = Folder::new();
    let ran = folder.write("BAD.prtf", FAULTY).run(["check", "--json", "BAD.prtf"]).says(1, &[]);
    let json: serde_json::Value = serde_json::from_str(&ran.out).unwrap();
    assert_eq!((&json["diagnostics"][0]["line"], &json["diagnostics"][0]["column"]), (&1.into(), &45.into()));
}

#[test]
fn a_listing_shows_what_references_gave() {
    let listing = Folder::new().run(["check", "--listing", &example("receivables/AGING.prtf")]).ok().out;
    assert!(listing.contains("REF(ARREF)") && listing.contains("EDTCDE(K)"), "{listing}");
}

#[test]
fn a_physical_file_is_checked_as_one() {
    Folder::new().run(["check", &example("receivables/ARREF.pf")]).says(0, &["compiles"]);
}
