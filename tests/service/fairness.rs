//! Slow clients hold nothing that others need, and work stops when its client has gone.

use serde_json::json;

use crate::harness::{Service, Setup, Wire, bulk, lines, pages, wait_until};
use crate::peers::printer::Printer;
use crate::pictures::{store_letterhead, submit_letter};
use crate::writers::{define, submit_bulky};

const MIB: usize = 1 << 20;

/// Only one request at a time may hold memory, so one that held it while it waited for its client would stop the rest.
fn with_one_large_request(setup: Setup) -> Service {
    let service = setup.args(["--max-large-requests", "1"]).start().with_list();
    store_letterhead(&service.admin, 1_200);
    service
}

fn wait_until_idle(service: &Service) {
    let is_idle = || ["working_requests", "memory_granted_bytes"].iter().all(|name| service.metric(name) == 0);
    wait_until("all threads and memory to be given back", is_idle);
}

/// Another user's small and large work.
fn check_that_a_neighbour_is_served(service: &Service) {
    let ana = service.client("ANA", "user");
    assert_eq!(ana.text(&ana.submit("", &lines(["a"]))), "a\n\x0C");
    let letter = submit_letter(&ana, "");
    ana.get(&format!("/spooled-files/{letter}/content?to=png&resolution=200")).send().expect(200);
    ana.post("/spooled-files?from=text").body("x".repeat(500_000)).send().expect(201);
}

fn check_slow_senders(setup: Setup) {
    let service = with_one_large_request(setup);
    let rows = format!("ITEM\n{}", "washer\n".repeat(60_000));
    let routes = [
        "POST /api/v1/spooled-files?printer_file=LIST&from=csv",
        "POST /api/v1/render?printer_file=LIST&from=csv&to=png",
        "PUT /api/v1/resources/FORM.pdf",
        "PUT /api/v1/queues/QPRINT",
        "POST /console/draft/preview",
    ];
    let mut senders: Vec<Wire> = routes.repeat(20).iter().map(|route| Wire::begin(&service, route, MIB)).collect();
    senders.iter_mut().for_each(|sender| sender.send(&rows));
    check_that_a_neighbour_is_served(&service);
    wait_until_idle(&service);
}

#[test]
fn slow_senders_hold_no_thread_and_no_memory() {
    check_slow_senders(Setup::new());
}

#[test]
#[cfg(target_os = "linux")]
fn more_slow_senders_than_a_capped_service_has_threads_delay_nobody() {
    check_slow_senders(Setup::new().after("ulimit -v 1048576"));
}

#[test]
fn slow_readers_hold_no_thread_and_no_memory_and_get_everything() {
    let service = with_one_large_request(Setup::new());
    let admin = &service.admin;
    let long = admin.submit("", &bulk(MIB));
    let letter = submit_letter(admin, "");
    admin.put("/resources/FORM.pdf").body(vec![7; 20 * MIB]).send().expect(201);
    let paths = [
        format!("/spooled-files/{long}/content?to=json"),
        format!("/spooled-files/{letter}/content?to=svg"),
        "/resources/FORM.pdf".to_owned(),
    ];
    let wholes = paths.each_ref().map(|path| admin.get(path).send().expect(200).bytes);
    let readers: Vec<_> = paths.iter().cycle().take(6).map(|path| admin.get(path).stream()).collect();
    wait_until_idle(&service);
    check_that_a_neighbour_is_served(&service);

    // The documents are made by now, so they outlive their file.
    admin.delete(&format!("/spooled-files/{long}")).send().expect(204);
    for (reader, whole) in readers.into_iter().zip(wholes.iter().cycle()) {
        assert!(reader.bytes().unwrap() == whole);
    }
}

#[test]
fn a_document_of_up_to_256_kib_comes_with_its_length_and_its_warnings() {
    let Service { admin, .. } = &Service::start();
    let id = admin.post("/spooled-files?from=text").body(format!("{}\n", "x".repeat(99)).repeat(2_500)).send().id();
    let reply = admin.get(&format!("/spooled-files/{id}/content?resolution=96")).send().expect(200);
    assert!((240 << 10..256 << 10).contains(&reply.bytes.len()));
    assert_eq!(reply.header("content-length"), reply.bytes.len().to_string());
    assert!(reply.header("greenbar-warning").contains("no effect"));
}

#[test]
#[cfg(target_os = "linux")]
fn more_stalled_printers_than_the_service_has_threads_delay_nobody() {
    // Under this limit there are 40 threads.
    let service = Setup::new().after("ulimit -d 655360").start().with_list();
    let admin = &service.admin;
    let printer = Printer::on();
    let mut jobs = Vec::new();
    for number in 0..42 {
        let queue = format!("Q{number}");
        admin.put(&format!("/queues/{queue}")).send().expect(201);
        submit_bulky(admin, &format!("OUTQ({queue})"));
        define(admin, &queue, json!({"queue": queue, "destination": printer.destination(), "to": "text"}));
        jobs.push(printer.accept());
    }
    assert_eq!(admin.text(&admin.submit("", &lines(["a"]))), "a\n\x0C");
}

#[test]
fn a_long_request_that_is_wrong_in_any_case_is_refused_before_it_is_all_sent() {
    let service = Service::start();
    for (route, status) in [
        ("spooled-files?printer_file=NOPE", 404),
        ("spooled-files?printer_file=LIST&attrs=OUTQ(NOPE)", 422),
        ("spooled-files/999/writes", 404),
        ("render?printer_file=LIST&attrs=NOPE(1)", 422),
    ] {
        let mut sender = Wire::begin(&service, &format!("POST /api/v1/{route}"), 100 * MIB);
        sender.send(&lines(vec!["a"; 2_000]));
        let reply = sender.reply();
        assert!(reply.contains(&format!("HTTP/1.1 {status}")), "{route}: {reply}");
    }
}

#[test]
fn abandoned_searches_and_downloads_stop() {
    const PAGES: u64 = 30_000;
    let service = Service::start();
    let id = service.admin.submit("", &pages(vec!["a"; PAGES as usize]));
    for request in ["search?q=absent", "content?to=xlsx"] {
        let before = service.metric("pages_read_total");
        let route = format!("GET /api/v1/spooled-files/{id}/{request}");
        let clients = [(); 12].map(|()| Wire::begin(&service, &route, 0));
        wait_until("the work to begin", || service.metric("pages_read_total") > before);
        drop(clients);
        wait_until_idle(&service);
        // At least four begin at once, and those alone would read more than this if they went on.
        let read = service.metric("pages_read_total") - before;
        assert!(read < 3 * PAGES, "{request} read {read} pages");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn abandoned_pngs_are_not_drawn() {
    // Under this limit a user has eight threads for short work, however many processors there are.
    let service = with_one_large_request(Setup::new().after("ulimit -v 1048576"));
    let id = service.admin.submit("", &lines(["a"]));
    let route = format!("GET /api/v1/spooled-files/{id}/content?to=png&resolution=300");
    let clients = [(); 40].map(|()| Wire::begin(&service, &route, 0));
    wait_until("some to wait", || service.metric("waiting_for_memory") > 0);
    drop(clients);
    wait_until_idle(&service);
    assert!(service.metric("pages_read_total") < 30);
}

#[test]
fn an_abandoned_submission_stops_and_leaves_nothing() {
    let service = Service::start();
    let store = service.store();
    let records = bulk(12 * MIB);
    let mut sender = Wire::submission(&service, records.len());
    sender.send(&records);
    wait_until("the layout to begin", || service.metric("working_requests") > 0 && store.count("chunks") > 0);
    drop(sender);
    wait_until_idle(&service);
    wait_until("the pages to be swept", || store.count("chunks") + store.count("loose_contents") == 0);
    assert_eq!(store.count("spooled_files"), 0);
}
