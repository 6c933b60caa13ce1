//! Changes of form, and the operator's replies.

use serde_json::json;

use super::{attach, items, reason_once_held, tell, writer_once};
use crate::harness::{Client, Service, lines};
use crate::peers::printer::Printer;

fn reply_when_asked(admin: &Client, about: &str, reply: &str) {
    admin.wait_for_status(about, "message");
    tell(admin, "reply", json!({"reply": reply}));
}

#[test]
fn a_writer_asks_for_each_change_of_form_and_obeys_the_reply() {
    let service = Service::start();
    let printer = Printer::on();
    let admin = &service.admin;
    let submit = |form: &str, item: &str| admin.submit(&format!("FORMTYPE({form})"), &lines([item]));
    attach(admin, &printer, json!({}));
    admin.post("/writers/W/reply").json(json!({"reply": "G"})).send().problem(409, "not waiting");

    let [cheque, _] = ["#a", "#b"].map(|item| submit("CHEQUE", item));
    let question = writer_once(admin, "message")["reason"].to_string();
    assert!(question.contains("Load form CHEQUE in place of *STD"), "{question}");
    assert!(printer.waiting().is_none());
    reply_when_asked(admin, &cheque, "G");
    assert_eq!(items(&(printer.print() + &printer.print())), ["a", "b"]);

    reply_when_asked(admin, &submit("LABEL", "#c"), "i");
    assert_eq!(items(&printer.print()), ["c"]);
    assert_eq!(writer_once(admin, "idle")["loaded_form"], "CHEQUE");

    let unwanted = submit("LABEL", "#d");
    reply_when_asked(admin, &unwanted, "H");
    assert!(reason_once_held(admin, &unwanted).contains("ADMIN replied H"));

    let plain = submit("*STD", "#e");
    admin.wait_for_status(&plain, "message");
    admin.submit("FORMTYPE(CHEQUE) OUTPTY(1)", &lines(["#f"]));
    reply_when_asked(admin, &plain, "R");
    assert_eq!(items(&printer.print()), ["f"]);

    reply_when_asked(admin, &plain, "C");
    writer_once(admin, "ended");
    assert_eq!(admin.status(&plain), "ready");
    tell(admin, "start", json!({}));
    assert_eq!(items(&printer.print()), ["e"], "a writer starts with *STD loaded");
}

#[test]
fn a_question_and_the_loaded_form_outlast_a_restart() {
    let mut service = Service::start();
    let printer = Printer::on();
    let admin = service.admin.clone();
    attach(&admin, &printer, json!({}));
    let id = admin.submit("FORMTYPE(CHEQUE)", &lines(["#a"]));
    admin.wait_for_status(&id, "message");
    service.terminate();
    service.restart();
    reply_when_asked(&admin, &id, "G");
    assert_eq!(items(&printer.print()), ["a"]);
    admin.wait_for_status(&id, "gone");

    service.terminate();
    service.restart();
    admin.submit("FORMTYPE(CHEQUE)", &lines(["#b"]));
    assert_eq!(items(&printer.print()), ["b"]);
}

#[test]
fn a_writer_can_take_one_form_or_finish_each_form_first() {
    for (form_type, expected) in [("*FORMS", &["b", "a", "c"][..]), ("label", &["a", "c"])] {
        let service = Service::start();
        let printer = Printer::on();
        for (form, item) in [("LABEL", "#a"), ("*STD", "#b"), ("LABEL", "#c")] {
            service.admin.submit(&format!("FORMTYPE({form})"), &lines([item]));
        }
        attach(&service.admin, &printer, json!({"form_type": form_type, "form_message": "nomsg"}));
        assert_eq!(items(&expected.iter().map(|_| printer.print()).collect::<String>()), expected);
    }
}
