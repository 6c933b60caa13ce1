//! Records in, and documents out.

use std::process::Command;

use greenbar::Format;
use serde_json::{Value, json};

use crate::harness::{Service, lines, pages, run};

#[test]
fn a_submission_answers_with_the_file_that_its_attributes_describe() {
    let service = Service::start();
    service.admin.put("/queues/PAY").send().expect(201);
    let ana = service.client("ana", "user");
    let attributes = "OUTQ(PAY) HOLD(*YES) COPIES(3) OUTPTY(2) SAVE(*YES) FORMTYPE(CHEQUE) USRDTA('Week 51') \
        SPLFNAME(WAGES) FILESEP(1) PAGERANGE(2 *END)";
    let reply = ana.submission(attributes).body(pages(["a", "b"])).send().expect(201);
    let expected = json!({
        "name": "WAGES", "queue": "PAY", "owner": "ANA", "status": "held", "reason": "submitted with HOLD(*YES)",
        "open": false, "pages": 2, "copies": 3, "priority": 2, "save": true, "form_type": "CHEQUE", "warnings": [],
        "user_data": "Week 51", "file_separators": 1, "first_page": 2, "last_page": null, "printer_file": "QGPL/LIST",
    });
    for (member, value) in expected.as_object().unwrap() {
        assert_eq!(&reply.json()[member], value, "{member}");
    }
    assert_eq!(ana.at_root("GET", reply.header("location")).send().json(), reply.json());
}

#[test]
fn stored_pages_give_the_same_document_as_a_direct_render_in_every_format() {
    let Service { admin, .. } = &Service::start();
    let records = pages(["Crème €", "<b>&amp;", "=1+1"]);
    let id = admin.submit("", &records);
    let formats = [
        ("text", "text/plain", "Items"),
        ("fcfc", "text/plain", "1Items"),
        ("json", "application/json", "{"),
        ("csv", "text/csv", ""),
        ("pdf", "application/pdf", "%PDF-"),
        ("pcl", "application/vnd.hp-pcl", "\x1b%-12345X"),
        ("svg", "image/svg+xml", "<"),
        ("png", "image/png", "\u{FFFD}PNG"),
        ("xlsx", "application/vnd.openxmlformats", "PK"),
    ];
    let other_id = admin.submit("", &pages(["Other", "<b>&amp;", "=1+1"]));
    for format in Format::ALL {
        let expected = formats.iter().find(|(name, ..)| *name == format.name());
        let (_, media_type, start) = expected.unwrap_or_else(|| panic!("say how {format} begins"));
        let stored = admin.get(&format!("/spooled-files/{id}/content?to={format}")).send().expect(200);
        let direct = admin.post(&format!("/render?printer_file=LIST&to={format}")).body(records.clone()).send();
        assert!(stored.header("content-type").starts_with(media_type) && stored.text().starts_with(start), "{format}");
        assert!(direct.expect(200).bytes == stored.bytes, "{format}");
        // Two documents that both lacked the values would be the same too.
        let other = admin.get(&format!("/spooled-files/{other_id}/content?to={format}")).send().expect(200);
        assert!(other.bytes != stored.bytes, "{format}");
    }
    assert_eq!(admin.list("/spooled-files").len(), 2, "a render spools nothing");
}

#[test]
#[ignore = "needs qpdf and pdftotext"]
fn a_long_file_streams_as_a_sound_pdf() {
    let service = Service::start();
    let id = service.admin.submit("", &pages((1..=3000).map(|page| format!("Crème {page}"))));
    let pdf = service.admin.get(&format!("/spooled-files/{id}/content?to=pdf")).send().expect(200);
    assert_eq!(pdf.header("transfer-encoding"), "chunked");
    let path = service.store().folder().join("list.pdf");
    std::fs::write(&path, pdf.bytes).unwrap();
    run(Command::new("qpdf").arg("--check").arg(&path));
    assert!(run(Command::new("pdftotext").args(["-f", "3000"]).arg(&path).arg("-")).contains("Crème 3000"));
}

#[test]
fn any_range_of_pages_can_be_had() {
    let Service { admin, .. } = &Service::start();
    let id = admin.submit("", &pages((1..=600).map(|page| format!("item{page}"))));
    let content = |range: &str| admin.get(&format!("/spooled-files/{id}/content?pages={range}")).send();
    for (range, first, last) in [("1", 1, 1), ("250-520", 250, 520), ("599-", 599, 600), ("600-9999", 600, 600)] {
        let text = content(range).expect(200).text();
        let items: Vec<&str> = text.lines().filter(|line| line.starts_with("item")).collect();
        assert_eq!(items, (first..=last).map(|page| format!("item{page}")).collect::<Vec<_>>());
    }
    content("601").problem(422, "the last page is 600");
    content("5-3").problem(422, "not a page or a rising range");
}

#[test]
fn a_search_gives_each_place_once_across_its_pages() {
    let Service { admin, .. } = &Service::start();
    let id = admin.submit("", &pages(["a Bolt, a bolt", "nut", "Écrou BOLT"]));
    let place = |found: &Value| ["page", "line", "column"].map(|member| found[member].as_u64().unwrap());
    let places: Vec<_> = admin.list(&format!("/spooled-files/{id}/search?q=bolt&limit=1")).iter().map(place).collect();
    assert_eq!(places, [[1, 3, 3], [1, 3, 11], [3, 3, 7]]);
}

#[test]
fn a_bad_last_record_is_named_and_leaves_nothing() {
    let Service { admin, .. } = &Service::start();
    let records = pages(vec!["good"; 500]) + r#"{"format": "DETAIL", "fields": {"AMONT": 1}}"#;
    for route in ["/spooled-files", "/render"] {
        let problem =
            admin.post(route).query("printer_file", "LIST").body(records.clone()).send().problem(422, "AMOUNT");
        assert_eq!(problem["record"], 1001);
    }
    assert_eq!(admin.list("/spooled-files").len(), 0);
}

#[test]
fn what_cannot_be_done_as_asked_is_refused_by_name() {
    let Service { admin, .. } = &Service::start();
    let cases = [
        ("printer_file=LIST&attrs=OUTQ(PAYROL)", 422, "PAYROL"),
        ("printer_file=LIST&attrs=COPYS(2)", 422, "COPYS"),
        ("printer_file=LIST&on_overflow=TITLE", 422, "TITLE"),
        ("printer_file=LIST&now=yesterday", 422, "now"),
        ("printer_file=LIST&encoding=klingon", 422, "klingon"),
        ("printer_file=LIST&queue=PAY", 422, "queue"),
        ("printer_file=LIST&printer_file=LIST", 422, "twice"),
        ("printer_file=LIST&plan=TOTALS", 422, "TOTALS"),
        ("printer_file=LOST", 404, "LOST"),
    ];
    for (query, status, words) in cases {
        admin.post(&format!("/spooled-files?{query}")).body(lines(["a"])).send().problem(status, words);
    }
    admin.submission("").header("content-type", "multipart/form-data; boundary=x").send().problem(422, "--data-binary");
    assert_eq!(admin.list("/spooled-files").len(), 0);
}

#[test]
fn overflow_formats_later_attributes_and_warnings_reach_the_engine_and_back() {
    let Service { admin, .. } = &Service::start();
    let query = "printer_file=LIST&on_overflow=HEADING&attrs=PAGESIZE(9 80) OVRFLW(9)&attrs=OVRFLW(4)&truncate=true";
    let records = pages(["a"]) + &lines(["b", &"c".repeat(41)]);
    let file = admin.post(&format!("/spooled-files?{query}")).body(records.clone()).send().expect(201);
    assert_eq!(admin.text(&file.id()).matches("Items").count(), 3);
    assert!(file.json()["warnings"][0].as_str().unwrap().contains("ITEM"));
    assert!(admin.post(&format!("/render?{query}")).body(records).send().header("greenbar-warning").contains("ITEM"));
}
