//! Printers that are off, slow or break the connection, and files that cannot be sent.

use std::io::Read;

use serde_json::json;

use super::{attach, items, page_numbers, reason_once_held, release, submit_bulky, writer_once};
use crate::harness::{Service, lines, wait_until};
use crate::peers::printer::Printer;

#[test]
fn a_printer_that_is_off_loses_nothing_and_the_order_is_kept() {
    let service = Service::start();
    let printer = Printer::off();
    let admin = &service.admin;
    let [first, _] = ["#a", "#b"].map(|item| admin.submit("", &lines([item])));
    attach(admin, &printer, json!({}));
    let cause = format!("cannot connect to {}", printer.address());
    assert!(writer_once(admin, "retrying")["reason"].as_str().unwrap().contains(&cause));
    assert!(admin.file(&first)["reason"].as_str().unwrap().contains(&cause));

    printer.switch_on();
    assert_eq!(items(&(printer.print() + &printer.print())), ["a", "b"]);
    admin.wait_for_status(&first, "gone");
    let history = admin.column(&format!("/spooled-files/{first}/history"), "action");
    assert_eq!(history, ["created", "taken", "put_back", "taken", "printed"]);
}

#[test]
fn a_copy_whose_connection_breaks_is_sent_again_whole() {
    let service = Service::start();
    let printer = Printer::on();
    let id = submit_bulky(&service.admin, "");
    service.admin.submit("", &lines(["#next"]));
    attach(&service.admin, &printer, json!({}));
    printer.accept().pages(2);
    assert_eq!(page_numbers(&printer.print()), Vec::from_iter(1..=10));
    assert_eq!(items(&printer.print()), ["next"]);
    assert_eq!(service.admin.status(&id), "gone");
}

#[test]
fn a_writer_for_cheques_holds_a_file_whose_connection_breaks() {
    let service = Service::start();
    let printer = Printer::on();
    let id = submit_bulky(&service.admin, "");
    attach(&service.admin, &printer, json!({"hold_interrupted": true}));
    printer.accept().pages(2);
    assert!(reason_once_held(&service.admin, &id).contains("unknown what printed"));
    assert!(printer.waiting().is_none());
}

#[test]
fn a_printer_that_takes_nothing_is_reported_and_waited_for() {
    let service = Service::start();
    let printer = Printer::on();
    let id = submit_bulky(&service.admin, "");
    attach(&service.admin, &printer, json!({}));
    let out_of_paper = printer.accept();
    wait_until("the stall to show", || service.admin.file(&id)["reason"].as_str().unwrap().contains("takes no data"));
    assert_eq!(page_numbers(&out_of_paper.rest()), Vec::from_iter(1..=10));
    service.admin.wait_for_status(&id, "gone");
}

#[test]
fn a_printer_that_stays_silent_is_given_up_and_tried_again() {
    let service = Service::start();
    let printer = Printer::on();
    let id = submit_bulky(&service.admin, "");
    attach(&service.admin, &printer, json!({"timeout": 1}));
    let _silent = printer.accept();
    let mut second = printer.accept();
    assert_eq!(page_numbers(&second.pages(1)), [1]);
    let details = service.admin.column(&format!("/spooled-files/{id}/history"), "detail");
    assert!(details.iter().any(|detail| detail.contains("timed out after 1 s")), "{details:?}");
}

#[test]
fn a_printer_that_has_everything_and_never_closes_does_not_get_it_twice() {
    let service = Service::start();
    let printer = Printer::on();
    let id = service.admin.submit("", &lines(["#a"]));
    attach(&service.admin, &printer, json!({"timeout": 1}));
    let mut connection = printer.accept().into_inner();
    connection.read_to_end(&mut Vec::new()).unwrap();
    assert!(reason_once_held(&service.admin, &id).contains("`wait_for_close`"));

    service.admin.delete("/writers/W").send().expect(204);
    attach(&service.admin, &printer, json!({"wait_for_close": false}));
    release(&service.admin, &id);
    let _open = printer.accept();
    service.admin.wait_for_status(&id, "gone");
}

#[test]
fn a_damaged_file_is_held_and_the_next_one_prints() {
    let service = Service::start();
    let printer = Printer::on();
    let damaged = service.admin.submit("", &lines(["#damaged"]));
    service.store().execute("UPDATE chunks SET data = substr(data, 1, 20)");
    let beyond = service.admin.submit("PAGERANGE(5 6)", &lines(["#short"]));
    service.admin.submit("", &lines(["#good"]));
    attach(&service.admin, &printer, json!({}));
    assert_eq!(items(&printer.print()), ["good"]);
    assert!(reason_once_held(&service.admin, &damaged).contains("damaged"));
    assert!(reason_once_held(&service.admin, &beyond).contains("start at page 5"));
}
