//! Open, write and close.

use serde_json::json;

use crate::harness::{Client, LIST, Reply, Service, Setup, lines, pages};
use crate::writers::define;

pub fn open(client: &Client, attributes: &str) -> String {
    client.submission(attributes).query("open", "true").send().expect(201).id()
}

pub fn write(client: &Client, id: &str, query: &str, records: &str) -> Reply {
    client.post(&format!("/spooled-files/{id}/writes?{query}")).body(records.to_owned()).send()
}

pub fn close(client: &Client, id: &str) -> Reply {
    client.post(&format!("/spooled-files/{id}/close")).send()
}

#[test]
fn a_program_sees_overflow_on_write_59_and_gets_the_pages_of_one_submission() {
    let Service { admin, .. } = &Service::start();
    let id = open(admin, "");
    assert_eq!(admin.status(&id), "open");
    let items: Vec<String> = (1..=70).map(|number| number.to_string()).collect();
    let answers: Vec<_> = items.iter().map(|item| write(admin, &id, "", &lines([item])).expect(200).json()).collect();
    assert_eq!(answers.iter().position(|answer| answer["overflow"] == true), Some(58));
    let place = |write: usize| (answers[write - 1]["page"].clone(), answers[write - 1]["line"].clone());
    assert_eq!([place(1), place(65), place(70)], [(json!(1), json!(2)), (json!(1), json!(66)), (json!(2), json!(5))]);
    let closed = close(admin, &id).expect(200).json();
    assert_eq!((&closed["status"], &closed["open"], &closed["pages"]), (&json!("ready"), &json!(false), &json!(2)));
    assert_eq!(admin.text(&id), admin.text(&admin.submit("", &lines(&items))));
    admin.check_totals();
    close(admin, &id).expect(200);
    write(admin, &id, "", &lines(["late"])).problem(409, "not open");
}

#[test]
fn an_open_file_outlives_a_crash_and_its_printer_file() {
    let mut service = Service::start();
    let admin = service.admin.clone();
    let id = open(&admin, "");
    let whole = admin.submit("", &(pages(["a", "b"]) + &lines(["c"])));
    write(&admin, &id, "", &pages(["a", "b"])).expect(200);
    admin.put("/printer-files/LIST").body(LIST.replace("SPACEA(1)", "SPACEB(3)")).send().expect(200);
    service.restart();
    write(&admin, &id, "", &lines(["c"])).expect(200);
    close(&admin, &id).expect(200);
    assert_eq!(admin.text(&id), admin.text(&whole));
}

#[test]
fn a_repeated_or_refused_call_writes_nothing() {
    let Service { admin, .. } = &Service::start();
    let id = open(admin, "");
    assert_eq!(write(admin, &id, "sequence=1", &lines(["a"])).expect(200).json()["line"], 2);
    write(admin, &id, "sequence=5", &lines(["b", &"x".repeat(41)])).problem(422, "ITEM");
    assert_eq!(write(admin, &id, "sequence=5", &lines(["c"])).expect(200).json()["line"], 3);
    assert_eq!(write(admin, &id, "sequence=1", &lines(["a"])).expect(200).json()["line"], 2);
    write(admin, &id, "sequence=5", &lines(["d"])).problem(422, "another call");
    write(admin, &id, "sequence=3", &lines(["e"])).problem(409, "too late");
    close(admin, &id).expect(200);
    assert_eq!(admin.text(&id), "a\nc\n\x0C");
}

#[test]
fn concurrent_writes_each_land_once() {
    let Service { admin, .. } = &Service::start();
    let id = open(admin, "");
    let items = ["a", "b", "c", "d", "e", "f", "g", "h"];
    std::thread::scope(|scope| {
        for item in &items {
            scope.spawn(|| write(admin, &id, "", &lines([*item])).expect(200));
        }
    });
    close(admin, &id).expect(200);
    let text = admin.text(&id);
    let mut written: Vec<&str> = text.split_whitespace().collect();
    written.sort_unstable();
    assert_eq!(written, items);
}

#[test]
fn a_held_file_is_still_written_and_stays_held_when_it_closes() {
    let Service { admin, .. } = &Service::start();
    let id = open(admin, "");
    let act = |action: &str| admin.post(&format!("/spooled-files/{id}/{action}")).send().expect(200).field("status");
    assert_eq!([act("hold"), act("release"), act("hold")], ["held", "open", "held"]);
    assert_eq!(write(admin, &id, "", &lines(["a"])).expect(200).json()["open"], true);
    assert_eq!([act("close"), act("release")], ["held", "ready"]);
}

#[test]
fn a_file_left_open_is_closed_and_held_with_what_it_has() {
    let Service { admin, .. } = &Setup::new().args(["--open-file-timeout", "1"]).start().with_list();
    let id = admin.submission("").query("open", "true").body(lines(["a"])).send().expect(201).id();
    admin.wait_for_status(&id, "held");
    let file = admin.file(&id);
    assert!(file["open"] == false && file["reason"].as_str().unwrap().contains("left open"), "{file}");
    assert_eq!(admin.text(&id), "a\n\x0C");
    write(admin, &id, "", &lines(["late"])).problem(409, "left open");
}

#[test]
fn a_numbered_close_gets_the_same_answer_once_its_file_has_gone() {
    let service = Service::start();
    let ana = service.client("ANA", "user");
    let ben = service.client("BEN", "user");
    define(&service.admin, "W", json!({"destination": "folder:out"}));
    let id = open(&ana, "");
    let close = |client: &Client, sequence: u8, item: &str| {
        client.post(&format!("/spooled-files/{id}/close?sequence={sequence}")).body(lines([item])).send()
    };
    let first = close(&ana, 9, "a").expect(200).json();
    ana.wait_for_status(&id, "gone");
    assert_eq!(close(&ana, 9, "a").expect(200).json(), first);
    close(&ana, 9, "b").problem(422, "another call");
    close(&ana, 10, "a").expect(404);
    close(&ben, 9, "a").expect(404);
}

#[test]
fn a_key_on_a_write_or_a_close_is_refused_for_a_sequence() {
    let Service { admin, .. } = &Service::start();
    let id = open(admin, "");
    for action in ["writes", "close"] {
        let request = admin.post(&format!("/spooled-files/{id}/{action}")).header("idempotency-key", "k");
        request.body(lines(["a"])).send().problem(422, "sequence");
    }
    assert_eq!(admin.status(&id), "open");
}

#[test]
fn an_open_file_of_a_newer_greenbar_is_refused_and_not_closed_without_its_last_page() {
    let service = Service::start();
    let admin = &service.admin;
    let id =
        admin.post("/spooled-files?printer_file=LIST&open=true&job=NIGHT").body(lines(["a"])).send().expect(201).id();
    let set_version = |from: u8, to: u8| {
        service.store().execute(&format!(
            r#"UPDATE open_files SET setting = replace(setting, '"version":{from}', '"version":{to}')"#
        ))
    };
    set_version(2, 9);
    admin.post(&format!("/spooled-files/{id}/close")).send().problem(500, "run a newer Greenbar");
    admin.post("/jobs/NIGHT/end").send().problem(500, "run a newer Greenbar");
    set_version(9, 2);
    admin.post(&format!("/spooled-files/{id}/close")).send().expect(200);
    assert_eq!(admin.text(&id), "a\n\x0C");
}
