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

#[test]
fn the_listing_and_the_json_show_the_page_that_is_in_effect() {
    let folder = Folder::new();
    folder.write("LOW.prtf", "     A          R ONE                       SKIPB(70)\n");
    let listing = |attributes| folder.run(["check", "--listing", "LOW.prtf", "--attrs", attributes]).ok().out;
    for (attributes, page) in [
        ("", "70 lines by 132 columns at 6 LPI and 10 CPI, overflow at line 60, CCSID 37"),
        (
            "PAGESIZE(88 198) LPI(8) FONT(222) OVRFLW(80) CHRID(697 273)",
            "88 lines by 198 columns at 8 LPI and 15 CPI, overflow at line 80, CCSID 273",
        ),
        (
            "PAGESIZE(12 9 *UOM) CPI(13.3)",
            "72 lines by 120 columns at 6 LPI and 13.3 CPI, overflow at line 60, CCSID 37",
        ),
    ] {
        assert!(listing(attributes).contains(&format!("  Page: {page}\n")), "{}", listing(attributes));
    }
    let ran =
        folder.run(["check", "--json", "LOW.prtf", "--attrs", "PAGESIZE(72)", "--source-encoding", "latin1"]).ok();
    let json: serde_json::Value = serde_json::from_str(&ran.out).unwrap();
    let page =
        serde_json::json!({"lines": 72, "columns": 132, "lpi": 6.0, "cpi": 10.0, "overflow_line": 60, "ccsid": 37});
    assert_eq!((&json["page_summary"], &json["source_ccsid"]), (&page, &1252.into()));
}
