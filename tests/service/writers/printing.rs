//! Which files a writer takes, and what it sends of each.

use jiff::{Timestamp, ToSpan};
use serde_json::json;

use super::{attach, define, documents, items, release, tell, writer_once};
use crate::harness::{Service, Setup, lines, pages, wait_until};
use crate::open_files::{close, open, write};
use crate::peers::printer::Printer;

#[test]
fn files_print_by_priority_and_then_in_order_and_are_gone_or_saved() {
    let service = Service::start();
    let printer = Printer::on();
    let admin = &service.admin;
    let held = admin.submit("HOLD(*YES)", &lines(["#held"]));
    let [first, saved, _] = [("", "#a"), ("SAVE(*YES)", "#b"), ("OUTPTY(2)", "#urgent")]
        .map(|(attributes, item)| admin.submit(attributes, &lines([item])));
    let text = admin.text(&saved);
    attach(admin, &printer, json!({}));

    assert_eq!(items(&(printer.print() + &printer.print())), ["urgent", "a"]);
    assert_eq!(printer.print(), text);
    admin.wait_for_status(&saved, "saved");
    assert_eq!([admin.status(&first), admin.status(&held)], ["gone", "held"]);
    assert_eq!(admin.column(&format!("/spooled-files/{first}/history"), "action"), ["created", "taken", "printed"]);

    writer_once(admin, "idle");
    release(admin, &saved);
    assert_eq!(printer.print(), text);
}

#[test]
fn each_copy_has_its_separators_and_its_page_range() {
    let service = Service::start();
    let printer = Printer::on();
    attach(&service.admin, &printer, json!({}));
    let attributes = "COPIES(2) PAGERANGE(2 3) FILESEP(1) USRDTA(MARCH)";
    let id = service.admin.submit(attributes, &pages(["#1", "#2", "#3", "#4"]));
    for copy in ["1 of 2", "2 of 2"] {
        let text = printer.print();
        let (separator, rest) = text.split_once('\x0C').unwrap();
        assert!(
            ["FILE SEPARATOR", "LIST", "ADMIN", "MARCH", copy].iter().all(|fact| separator.contains(fact)),
            "{separator}"
        );
        assert_eq!((items(rest), rest.matches('\x0C').count()), (vec!["2", "3"], 2));
    }
    service.admin.wait_for_status(&id, "gone");
}

#[test]
fn a_job_gets_its_separators_once() {
    let service = Service::start();
    let printer = Printer::on();
    service.admin.put("/queues/QPRINT").json(json!({"job_separators": 2})).send().expect(200);
    for job in ["NIGHTLY", "NIGHTLY", "PAYROLL"] {
        service.admin.submission("").query("job", job).body(lines(["#a"])).send().expect(201);
    }
    attach(&service.admin, &printer, json!({}));
    let printed = [(); 3].map(|()| printer.print());
    assert_eq!(printed.each_ref().map(|text| text.matches("JOB SEPARATOR").count()), [2, 0, 2]);
    assert!(printed[2].contains("PAYROLL"));
}

#[test]
fn a_socket_gets_pcl_unless_told_otherwise() {
    let service = Service::start();
    let printer = Printer::on();
    let id = service.admin.submit("SAVE(*YES)", &lines(["#a"]));
    define(&service.admin, "W", json!({"destination": printer.destination()}));
    let expected = service.admin.get(&format!("/spooled-files/{id}/content?to=pcl")).send().expect(200);
    assert_eq!(printer.print(), expected.text());
}

#[test]
fn a_folder_and_its_files_are_named_from_attributes_and_fields() {
    let service = Service::start();
    let settings = json!({"destination": "folder:out/{owner}", "file_name": "{user_data}-{ITEM}"});
    define(&service.admin, "W", settings);
    let id = service.admin.submit("USRDTA(MARCH) COPIES(2)", &lines(["../up"]));
    service.admin.wait_for_status(&id, "gone");
    let files = documents(&service.output_root().join("out/ADMIN"));
    assert_eq!(files.iter().map(|(name, _)| name).collect::<Vec<_>>(), ["MARCH-.._up-2.pdf", "MARCH-.._up.pdf"]);
    assert!(files.iter().all(|(_, pdf)| pdf.starts_with("%PDF-") && pdf.trim_end().ends_with("%%EOF")));
}

#[test]
fn no_file_goes_to_two_of_a_queues_writers() {
    let service = Service::start();
    for name in ["A", "B", "C"] {
        define(&service.admin, name, json!({"destination": "folder:out", "to": "text", "file_name": "{id}-{writer}"}));
    }
    let mut submitted: Vec<String> = (0..60).map(|number| number.to_string()).collect();
    for item in &submitted {
        service.admin.submit("", &lines([format!("#{item}")]));
    }
    wait_until("the queue to empty", || service.admin.list("/spooled-files").is_empty());
    let files = documents(&service.output_root().join("out"));
    let mut printed: Vec<&str> = files.iter().flat_map(|(_, text)| items(text)).collect();
    printed.sort_unstable();
    submitted.sort_unstable();
    assert_eq!(printed, submitted);
}

#[test]
fn a_held_queue_lets_the_copies_of_the_current_file_finish_and_gives_no_more() {
    let service = Service::start();
    let printer = Printer::on();
    let admin = &service.admin;
    let [current, next] =
        [("COPIES(2)", "#a"), ("", "#b")].map(|(attributes, item)| admin.submit(attributes, &lines([item])));
    attach(admin, &printer, json!({}));
    let first_copy = printer.accept();
    admin.post("/queues/QPRINT/hold").send().expect(200);
    assert_eq!(items(&(first_copy.rest() + &printer.print())), ["a", "a"]);
    admin.wait_for_status(&current, "gone");
    assert_eq!(admin.status(&next), "ready");
    admin.post("/queues/QPRINT/release").send().expect(200);
    assert_eq!(items(&printer.print()), ["b"]);
    let history = admin.list(&format!("/spooled-files/{next}/history"));
    let taken: u64 = history[1]["id"].as_str().unwrap().parse().unwrap();
    let before = format!("events WHERE topic = 'queue' AND action = 'released' AND id < {taken}");
    assert_eq!(service.store().count(&before), 1);
}

#[test]
fn a_large_file_is_deferred_while_the_period_lasts_and_a_writer_is_started() {
    let service = Setup::new().args(["--time-zone", "UTC"]).start().with_list();
    let printer = Printer::on();
    let admin = &service.admin;
    let [from, to] = [-1, 1].map(|hours| (Timestamp::now() + hours.hours()).strftime("%H:%M").to_string());
    admin.put("/queues/QPRINT").json(json!({"max_pages": [{"pages": 2, "from": from, "to": to}]})).send().expect(200);
    let large = admin.submit("", &pages(["#1", "#2", "#3"]));
    admin.submit("", &pages(["#a", "#b"]));
    attach(admin, &printer, json!({}));
    assert_eq!(items(&printer.print()), ["a", "b"]);
    assert_eq!(admin.status(&large), "deferred");
    assert!(admin.file(&large)["reason"].as_str().unwrap().contains("more than 2 pages"));

    tell(admin, "end", json!({}));
    assert_eq!(admin.status(&large), "ready");
    tell(admin, "start", json!({}));
    admin.wait_for_status(&large, "deferred");
    admin.put("/queues/QPRINT").send().expect(200);
    assert_eq!(items(&printer.print()), ["1", "2", "3"]);
}

#[test]
fn an_immediate_file_prints_while_it_is_still_being_written() {
    let service = Service::start();
    let printer = Printer::on();
    let admin = &service.admin;
    attach(admin, &printer, json!({}));
    let id =
        admin.submission("SCHEDULE(*IMMED)").query("open", "true").body(pages(["#1", "#2"])).send().expect(201).id();
    assert_eq!(items(&printer.print()), ["1"]);
    for (written, finished) in [("#3", "2"), ("#4", "3"), ("#5", "4")] {
        write(admin, &id, "", &pages([written])).expect(200);
        assert_eq!(items(&printer.print()), [finished]);
    }
    admin.post(&format!("/spooled-files/{id}/close")).body(pages(["#6"])).send().expect(200);
    assert_eq!(items(&printer.print()), ["5", "6"]);
    admin.wait_for_status(&id, "gone");
}

#[test]
fn an_immediate_file_prints_whole_while_others_keep_the_store_busy() {
    let service = Service::start();
    let printer = Printer::on();
    let admin = &service.admin;
    attach(admin, &printer, json!({}));
    let id = open(admin, "SCHEDULE(*IMMED)");
    let written: Vec<String> = (1..=100).map(|number| number.to_string()).collect();
    let mut printed = String::new();
    std::thread::scope(|scope| {
        for _ in 0..4 {
            scope.spawn(|| written.iter().for_each(|_| drop(admin.submit("HOLD(*YES)", &lines(["busy"])))));
        }
        scope.spawn(|| {
            for item in &written {
                write(admin, &id, "", &pages([format!("#{item}")])).expect(200);
            }
            close(admin, &id).expect(200);
        });
        while items(&printed).len() < written.len() {
            printed += &printer.print();
        }
    });
    assert_eq!(items(&printed), written);
    admin.wait_for_status(&id, "gone");
}

#[test]
fn a_deferred_file_is_ready_once_it_is_moved() {
    let service = Setup::new().args(["--time-zone", "UTC"]).start().with_list();
    let printer = Printer::on();
    let admin = &service.admin;
    let [from, to] = [-1, 1].map(|hours| (Timestamp::now() + hours.hours()).strftime("%H:%M").to_string());
    admin.put("/queues/QPRINT").json(json!({"max_pages": [{"pages": 1, "from": from, "to": to}]})).send().expect(200);
    admin.put("/queues/FREE").send().expect(201);
    attach(admin, &printer, json!({}));
    let id = admin.submit("", &pages(["#1", "#2"]));
    admin.wait_for_status(&id, "deferred");
    let move_to = |queue| admin.patch(&format!("/spooled-files/{id}")).json(json!({"queue": queue})).send().expect(200);
    assert_eq!([move_to("FREE").field("status"), admin.status(&id)], ["ready", "ready"]);
    move_to("QPRINT");
    admin.wait_for_status(&id, "deferred");
    admin.check_totals();
}

#[test]
fn a_writer_can_end_by_itself() {
    let service = Service::start();
    let printer = Printer::on();
    let admin = &service.admin;
    let [_, second, _] = ["#a", "#b", "#c"].map(|item| admin.submit("", &lines([item])));
    attach(admin, &printer, json!({"auto_end": "fileend"}));
    assert_eq!(items(&printer.print()), ["a"]);
    writer_once(admin, "ended");
    assert_eq!(admin.status(&second), "ready");

    let settings = json!({"queue": "QPRINT", "destination": printer.destination(), "to": "text", "auto_end": "nordyf"});
    admin.put("/writers/W").json(settings).send().expect(200);
    assert_eq!(items(&(printer.print() + &printer.print())), ["b", "c"]);
    writer_once(admin, "ended");
}
