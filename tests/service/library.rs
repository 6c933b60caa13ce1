//! Printer files and resources.

use std::io::Cursor;

use serde_json::json;

use crate::harness::{Client, LIST, Service, lines};

const LABEL: &str = "
     A                                      REF(ITEMS)
     A          R DETAIL                    SPACEA(1)
     A            ITEM      R              1
     A                                    +0'|'";

pub const CHEQUE: &str = "
     A          R DETAIL                    PAGSEG(SIGNATURE 1 1)
     A            ITEM          40A         POSITION(1 3)";

fn items(length: u8) -> String {
    format!("     A          R ITEMR\n     A            ITEM          {length:>2}A\n")
}

pub fn picture(shade: u8) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    image::GrayImage::from_pixel(8, 8, image::Luma([shade])).write_to(&mut bytes, image::ImageFormat::Png).unwrap();
    bytes.into_inner()
}

fn render(client: &Client, query: &str) -> String {
    client.post(&format!("/render?{query}")).body(lines(["A"])).send().expect(200).text()
}

#[test]
fn a_printer_file_is_stored_replaced_and_deleted_by_a_name_in_any_case() {
    let Service { admin, .. } = &Service::start();
    let stored = admin.put("/printer-files/ab%23pr3p").query("attrs", "cpi(15)").body(LIST).send().expect(201).json();
    assert_eq!((&stored["name"], &stored["library"]), (&json!("AB#PR3P"), &json!("QGPL")));
    assert_eq!((&stored["formats"], &stored["attributes"]), (&json!(["HEADING", "DETAIL"]), &json!("CPI(15)")));
    admin.put("/printer-files/AB%23PR3P").body(LIST).send().expect(200);
    assert_eq!(admin.get("/printer-files/AB%23PR3P/source").send().text(), LIST);
    assert_eq!(admin.column("/printer-files?limit=1", "name"), ["AB#PR3P", "LIST"]);

    let sample = admin.get("/printer-files/AB%23PR3P/sample").send().expect(200).text();
    let id = admin.post("/spooled-files?printer_file=Ab%23pr3p").body(sample).send().expect(201).id();
    admin.delete("/printer-files/AB%23PR3P").send().expect(204);
    admin.get("/printer-files/AB%23PR3P").send().problem(404, "AB#PR3P");
    assert!(admin.text(&id).starts_with("Items"));
}

#[test]
fn a_compile_error_gives_the_diagnostics_and_keeps_the_old_file() {
    let Service { admin, .. } = &Service::start();
    let broken = LIST.replace("SPACEA(1)", "SPACEX(1)");
    let problem = admin.put("/printer-files/LIST").body(broken).send().problem(422, "SPACEX");
    assert_eq!((&problem["diagnostics"][0]["line"], &problem["diagnostics"][0]["column"]), (&json!(4), &json!(45)));
    assert_eq!(render(admin, "printer_file=LIST"), "A\n\x0C");
}

#[test]
fn replacing_a_physical_file_recompiles_nothing_even_after_a_restart() {
    let mut service = Service::start();
    let admin = service.admin.clone();
    admin.put("/printer-files/LABEL").body(LABEL).send().problem(422, "ITEMS");
    admin.put("/resources/items.pf").body(items(3)).send().expect(201);
    assert_eq!(admin.put("/printer-files/LABEL").body(LABEL).send().expect(201).json()["out_of_date"], false);
    admin.put("/resources/ITEMS.PF").body(items(5)).send().expect(200);
    service.restart();
    assert_eq!(admin.get("/printer-files/LABEL").send().json()["out_of_date"], true);
    assert_eq!(render(&admin, "printer_file=LABEL"), "A  |\n\x0C");
    assert_eq!(admin.put("/printer-files/LABEL").body(LABEL).send().expect(200).json()["out_of_date"], false);
    assert_eq!(render(&admin, "printer_file=LABEL"), "A    |\n\x0C");
}

#[test]
fn libraries_are_searched_in_the_order_given_and_then_qgpl() {
    let Service { admin, .. } = &Service::start();
    for (library, length) in [("QGPL", 1), ("TEST", 2), ("LIVE", 3)] {
        admin.put(&format!("/resources/ITEMS.pf?library={library}")).body(items(length)).send().expect(201);
        admin.put(&format!("/printer-files/LABEL?library={library}")).body(LABEL).send().expect(201);
    }
    assert_eq!(render(admin, "printer_file=LABEL&libraries=EMPTY"), "A|\n\x0C");
    assert_eq!(render(admin, "printer_file=LABEL&libraries=test,live"), "A |\n\x0C");
    assert_eq!(render(admin, "printer_file=LIVE/LABEL&libraries=TEST"), "A  |\n\x0C");
    admin.put("/printer-files/LABEL?libraries=LIVE").body(LABEL).send().expect(200);
    assert_eq!(render(admin, "printer_file=LABEL"), "A  |\n\x0C");
}

#[test]
fn a_spooled_file_keeps_the_picture_that_it_was_made_with() {
    let mut service = Service::start();
    let admin = service.admin.clone();
    admin.put("/printer-files/CHEQUE").body(CHEQUE).send().expect(201);
    let spool = || admin.post("/spooled-files?printer_file=CHEQUE").body(lines(["Pay"])).send().expect(201).id();
    let drawn =
        |id: &str| admin.get(&format!("/spooled-files/{id}/content?to=png&resolution=36")).send().expect(200).bytes;
    admin.put("/resources/SIGNATURE.png").body(picture(0)).send().expect(201);
    let old = spool();
    let before = drawn(&old);
    admin.put("/resources/SIGNATURE.png").body(picture(128)).send().expect(200);
    assert_eq!(admin.get("/resources/signature.png").send().bytes, picture(128));
    assert_ne!(drawn(&spool()), before);
    admin.delete("/resources/SIGNATURE.png").send().expect(204);
    service.restart();
    assert_eq!(drawn(&old), before);
}

#[test]
fn no_attribute_or_name_reaches_a_path_on_the_server() {
    let service = Service::start();
    let admin = &service.admin;
    let path = service.store().folder().join("attributes.cl");
    std::fs::write(&path, "CRTPRTF FILE(LIST) CPI(15)").unwrap();
    for attributes in [format!("@{}", path.display()), format!("CPI(15) TOSTMF('{}')", path.display())] {
        admin.put("/printer-files/LIST").query("attrs", &attributes).body(LIST).send().problem(422, "on the server");
        admin.submission(&attributes).body(lines(["A"])).send().problem(422, "on the server");
    }
    admin.put("/resources/..%2FLOGO.png").body(picture(0)).send().problem(422, "not a file name");
}

#[test]
fn a_resource_that_can_be_of_no_use_is_stored_with_a_warning() {
    let Service { admin, .. } = &Service::start();
    for (name, words) in [("LOGO.png", "is not a PNG"), ("LOGO.bmp", "nothing can refer to")] {
        let stored = admin.put(&format!("/resources/{name}")).body("BM").send().expect(201).json();
        assert!(stored["warnings"][0].as_str().unwrap().contains(words), "{stored}");
    }
}
