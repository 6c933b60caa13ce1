//! What a writer must not let out: raw commands, secrets, and files outside the output root.

use std::io::{BufRead, Write};

use serde_json::json;

use super::{attach, define, items, reason_once_held, release, writer_once};
use crate::harness::{Service, lines};
use crate::peers::printer::Printer;

const PCL: &str = "\x1BE\x1B&l1O#raw\r\n\x0C\x1BE";

#[test]
fn a_senders_pcl_reaches_a_printer_only_on_a_queue_that_allows_it() {
    let service = Service::start();
    let printer = Printer::on();
    let admin = &service.admin;
    let raw = admin.post("/spooled-files").body(PCL).send().expect(201).id();
    admin.submit("", &lines(["#next"]));
    attach(admin, &printer, json!({}));
    assert_eq!(items(&printer.print()), ["next"]);
    assert!(reason_once_held(admin, &raw).contains("allow_raw"));

    admin.put("/queues/QPRINT").json(json!({"allow_raw": true})).send().expect(200);
    release(admin, &raw);
    assert_eq!(printer.print(), PCL);
}

#[test]
fn commands_in_scs_reach_a_printer_only_on_a_queue_that_allows_them() {
    const IN_PLACE: &str = "\x1B(s3BB\x1B(s0B";
    let service = Service::start();
    let printer = Printer::on();
    define(&service.admin, "W", json!({"destination": printer.destination()}));
    // A, then B between two commands in ASCII transparency, and a form feed.
    let scs = b"\xC1\x03\x05\x1B(s3B\xC2\x03\x05\x1B(s0B\x0C".to_vec();
    for allow_raw in [false, true] {
        service.admin.put("/queues/QPRINT").json(json!({"allow_raw": allow_raw})).send().expect(200);
        service.admin.post("/spooled-files?from=scs").body(scs.clone()).send().expect(201);
        let printed = printer.print();
        assert_eq!([printed.contains("(s3B"), printed.contains(IN_PLACE)], [allow_raw; 2]);
    }
}

#[test]
fn a_pdf_that_would_leave_the_printers_language_is_held() {
    let service = Service::start();
    let printer = Printer::on();
    define(&service.admin, "W", json!({"destination": printer.destination(), "to": "pdf"}));
    let submit = |pdf: &'static str| service.admin.post("/spooled-files").body(pdf).send().expect(201).id();
    let leaving = submit("%PDF-1.4\n\x1B%-12345X@PJL INFO ID\n%%EOF\n");
    submit("%PDF-1.4\n%%EOF\n");
    assert_eq!(printer.print(), "%PDF-1.4\n%%EOF\n");
    assert!(reason_once_held(&service.admin, &leaving).contains("allow_raw"));
}

#[test]
fn a_post_has_the_document_its_attributes_and_a_secret_that_is_never_shown() {
    let service = Service::start();
    let server = Printer::on();
    let admin = &service.admin;
    let destination = format!("http://{}/in?key=hunter2", server.address());
    define(admin, "W", json!({"destination": destination, "to": "text", "authorization": "Bearer hunter3"}));

    // What is shown can be stored again with a change, and keeps its secrets.
    let shown = writer_once(admin, "idle");
    let mut again = json!({"queue": "QPRINT", "to": "text", "file_name": "{user_data}"});
    again["destination"] = shown["destination"].clone();
    again["authorization"] = shown["authorization"].clone();
    admin.put("/writers/W").json(again.clone()).send().expect(200);
    again["destination"] = json!(format!("http://{}/elsewhere", server.address()));
    admin.put("/writers/W").json(again).send().problem(422, "give it again");

    let id = admin.submit("USRDTA('Zoë 1')", &lines(["#a"]));
    for status in ["503 Service Unavailable", "204 No Content"] {
        let mut connection = server.accept().into_inner();
        let mut request = Vec::new();
        connection.read_until(b'\x0C', &mut request).unwrap();
        let request = String::from_utf8(request).unwrap();
        let expected =
            ["POST /in?key=hunter2 ", "authorization: Bearer hunter3", "filename*=UTF-8''Zo%C3%AB%201.txt", "#a"];
        assert!(expected.iter().all(|words| request.contains(words)), "{request}");
        write!(connection.get_mut(), "HTTP/1.1 {status}\r\nContent-Length: 0\r\n\r\n").unwrap();
    }
    admin.wait_for_status(&id, "gone");
    let history = admin.get(&format!("/spooled-files/{id}/history")).send().text();
    assert!(history.contains("503"), "{history}");
    assert!([shown.to_string(), history, service.log()].iter().all(|text| !text.contains("hunter")));
}

#[test]
fn a_definition_that_cannot_work_is_refused_with_its_cause() {
    let service = Service::start();
    let mail = json!({"destination": "mailto:{EMAIL}", "from": "a@example.com", "smtp": "smtp://127.0.0.1:1"});
    for (mut settings, cause) in [
        (json!({"destination": "folder:../out"}), "stays under the output root"),
        (json!({"destination": "folder:out", "queue": "NOWHERE"}), "NOWHERE does not exist"),
        (json!({"destination": "folder:out", "to": "png"}), "only one page"),
        (json!({"destination": "folder:out", "copies": 2}), "copies"),
        (json!({"destination": "ftp://127.0.0.1"}), "starts with socket://"),
        (mail, "`domains`"),
    ] {
        settings.as_object_mut().unwrap().entry("queue").or_insert("QPRINT".into());
        service.admin.put("/writers/W").json(settings).send().problem(422, cause);
    }
    assert!(service.admin.list("/writers").is_empty());
}

#[test]
fn a_writer_exists_only_for_those_who_control_its_queue() {
    let service = Service::start();
    let pay = json!({"operator_control": false, "owner": "ANA"});
    service.admin.put("/queues/PAY").json(pay).send().expect(201);
    define(&service.admin, "GENERAL", json!({"destination": "folder:out"}));
    define(&service.admin, "PAYROLL", json!({"destination": "folder:out", "queue": "PAY"}));
    for (client, own, other) in [
        (service.client("OP", "operator"), "GENERAL", "PAYROLL"),
        (service.client("ANA", "user"), "PAYROLL", "GENERAL"),
    ] {
        assert_eq!(client.column("/writers", "name"), [own]);
        client.post(&format!("/writers/{own}/hold")).send().expect(200);
        client.post(&format!("/writers/{other}/hold")).send().expect(404);
        client.delete(&format!("/writers/{own}")).send().expect(403);
    }
    service.admin.delete("/queues/PAY").send().problem(409, "still has a writer");
}
