//! Damaged content is detected, and reported for its own file alone. A writer's part is in `writers/failures.rs`.

use serde_json::json;

use super::back_up;
use crate::harness::{Service, Setup, Store, bulk, lines, pages};
use crate::open_files::{open, write};
use crate::writers::{define, reason_once_held};

const MIB: usize = 1 << 20;

/// Takes the last byte off each of a file's chunks.
pub fn cut_short(store: &Store, id: &str) {
    let own = format!("content = (SELECT content FROM spooled_files WHERE id = {id})");
    store.execute(&format!("UPDATE chunks SET data = substr(data, 1, length(data) - 1) WHERE {own}"));
}

/// Spools a page with the stored image LOGO, and then damages the image.
fn with_damaged_image(service: &Service) -> String {
    let admin = &service.admin;
    let mut logo = std::io::Cursor::new(Vec::new());
    image::GrayImage::new(8, 8).write_to(&mut logo, image::ImageFormat::Png).unwrap();
    admin.put("/resources/LOGO.png").body(logo.into_inner()).send().expect(201);
    let source = "     A          R TOP                       PAGSEG(LOGO 0 0)";
    admin.put("/printer-files/LETTER?attrs=DEVTYPE(*AFPDS)").body(source).send().expect(201);
    let id = admin.post("/spooled-files?printer_file=LETTER").body(r#"{"format": "TOP"}"#).send().expect(201).id();
    service.store().execute("UPDATE blobs SET data = substr(data, 2) WHERE digest IN (SELECT digest FROM resources)");
    id
}

#[test]
fn damaged_pages_are_reported_for_their_file_alone() {
    let service = Service::start();
    let admin = &service.admin;
    let [cut, lost, sound] = [(); 3].map(|()| admin.submit("", &pages(vec!["a"; 300])));
    let last_chunk = |id| format!("first_page > 1 AND content = (SELECT content FROM spooled_files WHERE id = {id})");
    service
        .store()
        .execute(&format!("UPDATE chunks SET data = substr(data, 1, length(data) - 1) WHERE {}", last_chunk(&cut)));
    service.store().execute(&format!("DELETE FROM chunks WHERE {}", last_chunk(&lost)));
    for id in [cut, lost] {
        let path = format!("/spooled-files/{id}");
        admin.get(&format!("{path}/content")).send().problem(500, &format!("damaged: spooled file {id}"));
        admin.get(&format!("{path}/search?q=b")).send().problem(500, "damaged");
        admin.get(&format!("{path}/content?pages=1-3")).send().expect(200);
        admin.delete(&path).send().expect(204);
    }
    assert_eq!(admin.text(&sound).matches('\x0C').count(), 300);
}

#[test]
fn content_that_goes_on_past_its_record_is_damaged_for_every_reader() {
    let service = Service::start();
    let admin = &service.admin;
    let with_pages = |count| admin.submit("", &pages(vec!["a"; count]));
    let pdf = |bytes| admin.post("/spooled-files").body(format!("%PDF-1.4{}", " ".repeat(bytes))).send().id();
    let end_of_first_chunk =
        "pages = (SELECT MIN(first_page) - 1 FROM chunks WHERE content = spooled_files.content AND first_page > 1)";
    let faults = [
        (with_pages(3), "pages = 2"),
        (with_pages(1), "pages = 0"),
        (with_pages(3), "pages = 2, pages_sent = 2, restart_page = 3"),
        (with_pages(300), end_of_first_chunk),
        (pdf(1), "bytes = 8"),
        (pdf(0), "bytes = 0"),
        // This is where its first part ends.
        (pdf(MIB / 4), "bytes = 262144"),
    ];
    for (id, fault) in &faults {
        service.store().execute(&format!("UPDATE spooled_files SET {fault} WHERE id = {id}"));
        let words = format!("spooled file {id}: its content goes on past");
        admin.get(&format!("/spooled-files/{id}/content")).send().problem(500, &words);
        admin.at_root("GET", &format!("/console/archive?ids={id}")).send().problem(500, &words);
        if fault.starts_with("pages") {
            admin.get(&format!("/spooled-files/{id}/search?q=b")).send().problem(500, &words);
        }
    }
    admin.get(&format!("/spooled-files/{}/content?pages=1-1", faults[0].0)).send().expect(200);

    let sound = [with_pages(300), admin.submit("", ""), pdf(MIB / 4 - 8)];
    define(admin, "W", json!({"destination": "folder:"}));
    sound.iter().for_each(|id| admin.wait_for_status(id, "gone"));
    for (id, fault) in &faults {
        assert!(reason_once_held(admin, id).contains("its content goes on past"), "{fault}");
    }
}

#[test]
fn damage_late_in_a_long_download_breaks_it_off() {
    let service = Service::start();
    let id = service.admin.submit("", &bulk(MIB / 2));
    service.store().execute("DELETE FROM chunks WHERE first_page = (SELECT MAX(first_page) FROM chunks)");
    assert!(service.admin.get(&format!("/spooled-files/{id}/content")).try_send().is_err());
}

#[test]
fn a_damaged_pdf_or_image_and_the_consoles_archive_name_the_file() {
    let service = Service::start();
    let admin = &service.admin;
    let pdf = admin.post("/spooled-files").body("%PDF-1.4").send().id();
    let sound = admin.submit("", &lines(["a"]));
    cut_short(service.store(), &pdf);
    for id in [pdf, with_damaged_image(&service)] {
        let words = format!("damaged: spooled file {id}");
        admin.get(&format!("/spooled-files/{id}/content")).send().problem(500, &words);
        admin.at_root("GET", &format!("/console/archive?ids={sound},{id}")).send().problem(500, &words);
    }
    admin.at_root("GET", &format!("/console/archive?ids={sound}")).send().expect(200);
}

#[test]
fn a_backup_names_what_is_damaged_and_saves_the_rest() {
    let service = Service::start();
    let admin = &service.admin;
    let store = service.store();
    let [cut, lost, sound] = [(); 3].map(|()| admin.submit("", &pages(vec!["a"; 300])));
    let [cut_pdf, _] = [(); 2].map(|()| admin.post("/spooled-files").body("%PDF-1.4").send().id());
    let _empty = admin.submit("", "");
    let unfinished = open(admin, "");
    write(admin, &unfinished, "", &pages(["a", "b"])).expect(200);
    [&cut, &cut_pdf].into_iter().for_each(|id| cut_short(store, id));
    store.execute(&format!("DELETE FROM chunks WHERE content = (SELECT content FROM spooled_files WHERE id = {lost})"));
    let files = [cut, lost, cut_pdf, with_damaged_image(&service)].map(|id| format!("spooled file {id}"));

    let restored = Store::sqlite();
    let expected = files.into_iter().chain(["resource QGPL/LOGO.PNG".to_owned()]);
    assert_eq!(back_up(store, &restored), expected.collect());
    assert_eq!(Setup::on(&restored).start().admin.text(&sound), admin.text(&sound));
}
