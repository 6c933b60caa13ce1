//! Which attributes a file gets, and how its page is shown.

use serde_json::{Value, json};

use crate::harness::{LIST, Service, lines};

const MEMBER: &str =
    "OVRPRTF FILE(WAGES/LIST) PAGESIZE(88 198) OVRFLW(80)\nOVRPRTF FILE(TAX) PAGESIZE(20 80) COPIES(3)";

/// The lines, columns, overflow line and CCSID of a spooled file or a printer file.
pub fn page(file: &Value) -> Value {
    ["lines", "columns", "overflow_line", "ccsid"].map(|member| file["page_summary"][member].clone()).into()
}

#[test]
fn only_the_commands_for_the_printer_file_apply() {
    let Service { admin, .. } = &Service::start();
    let stored = admin.put("/printer-files/TAX").query("attrs", MEMBER).body(LIST).send().expect(201).json();
    assert_eq!((&stored["attributes"], &stored["diagnostics"]), (&json!("COPIES(3) PAGESIZE(20 80)"), &json!([])));
    let renamed = admin.put("/printer-files/DUES").query("attrs", "CRTPRTF TAX CPI(15)").body(LIST).send().json();
    assert_eq!(renamed["attributes"], "CPI(15)");
    assert!(renamed["diagnostics"][0]["message"].as_str().unwrap().contains("are for TAX"), "{renamed}");

    for open in ["false", "true"] {
        let submit = |member| admin.submission(member).query("open", open).body(lines(["a"])).send().expect(201).json();
        let file = submit(MEMBER);
        assert_eq!((&file["attributes"], &file["warnings"]), (&json!("OVRFLW(80) PAGESIZE(88 198)"), &json!([])));
        let file = submit("OVRPRTF TAX COPIES(3)");
        assert_eq!(file["copies"], 3);
        assert!(file["warnings"][0].as_str().unwrap().contains("are for TAX"), "{file}");
    }
}

#[test]
fn a_file_shows_the_page_that_is_in_effect() {
    let Service { admin, .. } = &Service::start();
    let stored = admin.put("/printer-files/WIDE").query("attrs", "PAGESIZE(*N 198) CHRID(697 273)").body(LIST).send();
    assert_eq!(page(&stored.json()), json!([66, 198, 60, 273]));
    assert_eq!(page(&admin.get("/printer-files/LIST").send().json()), json!([66, 132, 60, 37]));

    for open in ["false", "true"] {
        let receipt = admin.submission("PAGESIZE(40) LPI(7.5)").query("open", open).body(lines(["a"])).send();
        assert_eq!(page(&receipt.json()), json!([40, 132, 40, 37]));
        assert_eq!(admin.file(&receipt.id())["page_summary"]["lpi"], 7.5);
    }
    // SCS that sets 80 columns, 30 lines and code page 273 for itself.
    let scs = b"\x2B\xC1\x02\x50\x2B\xC2\x02\x1E\x2B\xD1\x06\x01\x02\xB9\x01\x11\xC1\x15\x0C".to_vec();
    admin.post("/spooled-files?from=scs").body(scs).send().expect(201);
    admin.post("/spooled-files").body("x".repeat(150) + "é\n").send().expect(201);
    admin.post("/spooled-files").body("%PDF-1.7\n").send().expect(201);
    let pages: Vec<Value> = admin.list("/spooled-files?name=QSYSPRT&sort=created").iter().map(page).collect();
    assert_eq!(pages, [json!([30, 80, 30, 273]), json!([66, 151, 60, 1208]), json!([null, null, null, null])]);
}

#[test]
fn a_form_type_may_start_with_an_asterisk() {
    let Service { admin, .. } = &Service::start();
    assert_eq!(admin.file(&admin.submit("FORMTYPE(*PLGLD)", &lines(["a"])))["form_type"], "*PLGLD");
}

#[test]
fn a_printer_file_that_an_older_compiler_warned_of_is_described_as_it_compiles_now() {
    let service = Service::start();
    let source = "     A*%%CP+999CRTPRTF
     A*%%CP     DEVTYPE(*SCS) PAGESIZE(*N 80)
     A          R DETAIL
     A            ITEM          40A         POSITION(1 1)";
    service.admin.put("/printer-files/FORM").body(source).send().expect(201);
    let stale = json!([{
        "severity": "warning", "message": "POSITION is ignored under DEVTYPE(*SCS)", "hint": null,
        "file": "FORM.prtf", "line": 4, "column": 45, "end_column": 57, "source": "",
    }]);
    service.store().execute(&format!(
        r#"UPDATE printer_files SET definition = REPLACE(definition, '"diagnostics":[]', '"diagnostics":{stale}')"#
    ));
    let described = || service.admin.get("/printer-files/FORM").send().json();
    assert_eq!(described()["diagnostics"], stale);
    service.store().execute("UPDATE printer_files SET page_summary = 'null'");
    assert_eq!((page(&described()), described()["diagnostics"].take()), (json!([66, 80, 60, 37]), json!([])));
}
