//! Reports from plain rows.

use crate::harness::{Client, Service};

const PLAN: &str = r#"
heading = ["HEADING"]
detail = "DETAIL"
sort = ["-AMOUNT"]
"#;

const STOCK: &str = "
     A          R STOCKR
     A            ITEM           4A         COLHDG('Article')
     A            AMOUNT         3S 0";

const LARGE: &str = "
     A          R STOCKR                    PFILE(STOCK)
     A          K ITEM
     A          S AMOUNT                    COMP(GT 5)";

/// The words that a submission prints.
fn words(client: &Client, query: &str, rows: impl Into<Vec<u8>>) -> String {
    let id = client.post(&format!("/spooled-files?{query}")).body(rows.into()).send().expect(201).id();
    client.text(&id).split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
fn a_stored_plan_makes_a_report_of_rows() {
    let Service { admin, .. } = &Service::start();
    admin.put("/resources/ranking.toml").body(PLAN).send().expect(201);
    let rows = "Item;Amount\nNut;1,500\nBolt;2,250\n";
    for plan in ["RANKING", "qgpl/ranking.toml"] {
        let query = format!("printer_file=LIST&plan={plan}&decimal_mark=comma");
        assert_eq!(words(admin, &query, rows), "Items 1 Bolt 2.25 Nut 1.50");
    }
    assert_eq!(
        words(admin, "printer_file=LIST&plan=RANKING&decimal_mark=point", rows),
        "Items 1 Bolt 2,250.00 Nut 1,500.00"
    );
    admin.put("/resources/ranking.toml").body("details = 1").send().expect(200);
    admin.post("/render?printer_file=LIST&plan=RANKING").body(rows).send().problem(422, "RANKING.TOML");
}

#[test]
fn stored_physical_and_logical_files_lay_out_and_select_records() {
    let service = Service::start();
    let admin = &service.admin;
    admin.put("/resources/STOCK.pf?users=ANA").body(STOCK).send().expect(201);
    admin.put("/resources/LARGE.lf").body(LARGE).send().expect(201);
    // NUT 012, PIN 003 and BOLT 007, in CCSID 37.
    let records = b"\xD5\xE4\xE3\x40\xF0\xF1\xF2\xD7\xC9\xD5\x40\xF0\xF0\xF3\xC2\xD6\xD3\xE3\xF0\xF0\xF7";
    let report = words(admin, "printer_file=LIST&view=LARGE&encoding=37", records);
    assert_eq!(report, "Items 1 BOLT 7.00 NUT 12.00");
    let listing = words(admin, "layout=STOCK.pf&encoding=37", records);
    assert!(listing.contains("Article") && listing.contains("PIN"), "{listing}");
    service.client("BEN", "user").post("/render?view=LARGE").body(&records[..]).send().problem(403, "STOCK");
}

#[test]
fn an_export_with_no_header_takes_its_columns_from_a_stored_layout() {
    let Service { admin, .. } = &Service::start();
    admin.put("/resources/STOCK.pf").body(STOCK).send().expect(201);
    let rows = "\"3/4\"\",12\r\n\"PIN\",3\r\n";
    assert_eq!(words(admin, "printer_file=LIST&layout=STOCK.pf", rows), "Items 1 3/4\" 12.00 PIN 3.00");
}
