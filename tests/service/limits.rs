//! Each limit refuses by name, and the service goes on serving.

use std::io::Cursor;

use reqwest::blocking::Body;

use crate::harness::{Service, Setup, Wire, bulk, lines, pages, wait_until};
use crate::open_files::{close, open, write};

fn limited(flag: &str, value: &str) -> Service {
    Setup::new().args([flag, value]).start().with_list()
}

#[test]
fn a_body_past_the_limit_is_refused_whether_or_not_it_says_its_length() {
    let Service { admin, .. } = &limited("--max-upload-bytes", "2000");
    let records = lines(vec!["a"; 100]);
    admin.submission("").body(records.clone()).send().problem(413, "limit of 2000 bytes");
    admin.submission("").body(Body::new(Cursor::new(records))).send().problem(413, "limit of 2000 bytes");
    admin.submit("", &lines(["a"]));
    assert_eq!(admin.list("/spooled-files").len(), 1);
}

#[test]
fn what_is_held_in_memory_is_refused_before_it_is_sent() {
    let service = Service::start();
    for (route, mib) in [("printer-files/BIG", 4), ("resources/BIG.png", 64), ("queues/BIG", 1)] {
        let reply = Wire::begin(&service, &format!("PUT /api/v1/{route}"), (mib << 20) + 1).reply();
        assert!(reply.starts_with("HTTP/1.1 413") && reply.contains(&format!("limit of {mib} MiB")), "{reply}");
    }
}

#[test]
fn pages_are_limited_however_they_are_made() {
    let Service { admin, .. } = &limited("--max-pages", "3");
    let three = pages(["a"; 3]);
    let four = pages(["a"; 4]);
    admin.submit("", &three);
    admin.submission("").body(four.clone()).send().problem(413, "limit of 3 pages");
    admin.post("/render?printer_file=LIST").body(four.clone()).send().problem(413, "limit of 3 pages");
    let id = open(admin, "");
    write(admin, &id, "", &three).expect(200);
    write(admin, &id, "", &four).problem(413, "limit of 3 pages");
    assert_eq!(close(admin, &id).expect(200).json()["pages"], 3);
}

#[test]
fn maxrcds_applies_only_when_it_is_given() {
    let Service { admin, .. } = &Service::start();
    admin.submission("MAXRCDS(2)").body(lines(["a"; 3])).send().problem(413, "MAXRCDS(2)");
    // IBM's default is 100,000.
    admin.submit("", &"{\"format\":\"DETAIL\"}\n".repeat(100_001));
}

#[test]
fn a_huge_picture_is_refused() {
    let Service { admin, .. } = &Service::start();
    let id = admin.submit("", &lines(["a"]));
    let reply = admin.get(&format!("/spooled-files/{id}/content?to=png&resolution=1200")).send();
    reply.problem(413, "limit");
}

#[test]
fn open_files_are_limited_for_each_user() {
    let service = limited("--max-open-files", "2");
    let [first, _] = [(); 2].map(|()| open(&service.admin, ""));
    service.admin.submission("").query("open", "true").send().problem(413, "limit of 2 open files");
    open(&service.client("ANA", "user"), "");
    close(&service.admin, &first).expect(200);
    open(&service.admin, "");
}

#[test]
fn a_connection_past_the_limit_is_told_so() {
    let service = Setup::new().args(["--max-connections", "2"]).start();
    let idle = [(); 2].map(|()| Wire::connect(&service));
    service.admin.get("/me").send().problem(503, "limit of 2 connections");
    drop(idle);
    wait_until("a connection to be free", || service.admin.get("/me").status() == 200);
}

#[test]
fn a_silent_client_is_cut_off() {
    let service = Setup::new().args(["--idle-timeout", "2"]).start().with_list();
    let silent = Wire::connect(&service);
    let mut stalled = Wire::submission(&service, 1000);
    stalled.send(&lines(["a"]));
    let reply = stalled.reply();
    assert!(reply.starts_with("HTTP/1.1 408") && reply.contains("limit of 2 seconds"), "{reply}");
    assert_eq!(silent.reply(), "");
    assert_eq!(service.store().count("spooled_files"), 0);
}

#[test]
fn readers_that_stall_delay_nobody() {
    let Service { admin, .. } = &Service::start();
    let id = admin.submit("", &bulk(1 << 20));
    // More than there are connections to the store.
    let stalled = [(); 20].map(|()| admin.get(&format!("/spooled-files/{id}/content?to=json")).stream());
    assert_eq!(admin.text(&admin.submit("", &lines(["a"]))), "a\n\x0C");
    admin.delete(&format!("/spooled-files/{id}")).send().expect(204);
    drop(stalled);
}

#[test]
#[cfg(target_os = "linux")]
fn under_a_gibibyte_cap_a_crowd_of_slow_senders_leaves_room_for_the_largest_resource() {
    let service = Setup::new().after("ulimit -v 1048576").start().with_list();
    let admin = &service.admin;
    let records = bulk(100 << 10);
    let silent: Vec<Wire> = (0..300).map(|_| Wire::submission(&service, 1000)).collect();
    let mut slow: Vec<Wire> = (0..24).map(|_| Wire::submission(&service, records.len() + 1)).collect();
    slow.iter_mut().for_each(|sender| sender.send(&records));
    admin.put("/resources/FORM.pdf").body(vec![0; 64 << 20]).send().expect(201);
    admin.submit("", &lines(["a"]));
    drop((silent, slow));
}

#[test]
fn a_stranger_cannot_have_a_long_form_kept_in_memory() {
    let service = Service::start();
    let request = service.with_token(None).at_root("POST", "/sign-in").header("sec-fetch-site", "same-origin");
    assert!(request.body("a".repeat(20_000)).send().expect(413).text().contains("limit of 16 KiB"));
}

#[test]
fn only_an_administrator_brings_a_pdf_form_to_the_editor() {
    let service = Service::start();
    // The file is "%PDF-1", whatever its name says.
    let draft =
        r#"{"name": "F", "library": "QGPL", "source": "     A          R R", "files": [["FORM.png", "JVBERi0x"]]}"#;
    let user = service.client("ANA", "operator");
    let preview = user.at_root("POST", "/console/draft/preview").body(draft).send().text();
    assert!(preview.contains("only an administrator may bring a PDF form such as FORM.png"), "{preview}");
    user.at_root("POST", "/console/draft/submit").body(draft).send().problem(403, "PDF form");
    let preview = service.admin.at_root("POST", "/console/draft/preview").body(draft).send().expect(200).text();
    assert!(!preview.contains("administrator"), "{preview}");
}

#[test]
fn the_history_of_a_file_that_has_gone_is_kept_for_its_days() {
    let mut service = limited("--history-days", "2");
    let admin = service.admin.clone();
    let day = 86_400_000;
    let [old, recent, kept] = [(); 3].map(|()| admin.submit("", &lines(["a"])));
    for id in [&old, &recent] {
        admin.delete(&format!("/spooled-files/{id}")).send().expect(204);
    }
    for (id, days) in [(&old, 3), (&recent, 1), (&kept, 3)] {
        service.store().execute(&format!("UPDATE events SET at = at - {} WHERE spooled_file = {id}", days * day));
    }
    service.restart();
    let history = |id: &str| admin.get(&format!("/spooled-files/{id}/history")).status();
    wait_until("the old history to be forgotten", || history(&old) == 404);
    assert_eq!([history(&recent), history(&kept)], [200, 200]);
}
