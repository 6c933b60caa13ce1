//! A document for each value of a field, into a folder or by mail.

use serde_json::json;

use super::{define, documents, items, reason_once_held, release};
use crate::harness::{Client, Service};
use crate::peers::mail::MailServer;

/// Spools a page for each customer, address and item. The first two do not print.
fn submit(client: &Client, attributes: &str, pages: &[(&str, &str, &str)]) -> String {
    let page = |(customer, address, item): &(&str, &str, &str)| {
        let detail = json!({"format": "DETAIL", "fields": {"CUSTOMER": customer, "EMAIL": address, "ITEM": item}});
        format!("{}\n{detail}\n", json!({"format": "HEADING"}))
    };
    let request = client.submission(attributes).query("keep", "CUSTOMER,EMAIL");
    request.body(pages.iter().map(page).collect::<String>()).send().expect(201).id()
}

fn mailing(server: &MailServer) -> serde_json::Value {
    json!({
        "destination": "mailto:{EMAIL}", "smtp": server.url, "from": "Accounts <accounts@example.com>",
        "domains": ["example.com"], "split_by": "CUSTOMER", "to": "text", "subject": "Statement for {CUSTOMER}",
    })
}

#[test]
fn each_value_gets_one_file_with_all_of_its_pages_and_no_others() {
    let service = Service::start();
    define(&service.admin, "W", json!({"destination": "folder:", "to": "text", "split_by": "customer"}));
    let id = submit(&service.admin, "", &[("A/B", "", "#1"), ("C", "", "#2"), ("A/B", "", "#3"), ("A:B", "", "#4")]);
    service.admin.wait_for_status(&id, "gone");
    let files = documents(&service.output_root());
    let found: Vec<_> =
        files.iter().map(|(name, text)| (name.replace(&format!("LIST-{id}-"), ""), items(text))).collect();
    let expected = [("A_B-2.txt", vec!["4"]), ("A_B.txt", vec!["1", "3"]), ("C.txt", vec!["2"])];
    assert_eq!(found, expected.map(|(name, items)| (name.to_owned(), items)));
}

#[test]
fn a_file_that_lacks_the_field_is_held_and_not_sent_whole() {
    let service = Service::start();
    define(&service.admin, "W", json!({"destination": "folder:", "split_by": "REGION"}));
    let id = submit(&service.admin, "", &[("A", "", "#1")]);
    assert!(reason_once_held(&service.admin, &id).contains("REGION"));
    assert_eq!(documents(&service.output_root()), []);
}

#[test]
#[ignore = "needs aiosmtpd and openssl"]
fn each_part_is_mailed_once_and_only_within_the_writers_domains() {
    let service = Service::start();
    let server = MailServer::start();
    let admin = &service.admin;
    define(admin, "W", mailing(&server));
    let pages = [
        ("Zoë", "zoe@example.com", "#1"),
        ("OUTSIDE", "out@example.org", "#2"),
        ("BUSY", "busy@example.com", "#3"),
        ("GONE", "nobody@example.com", "#4"),
        ("Zoë", "zoe@example.com", "#5"),
    ];
    let id = submit(admin, "COPIES(2)", &pages);
    let expect = |address: &str, customer: &str, expected: &[&str]| {
        let mail = server.next();
        assert_eq!((&mail.to, &mail.subject), (&vec![address.to_owned()], &format!("Statement for {customer}")));
        assert_eq!(mail.name, format!("LIST-{id}-{customer}.txt"));
        assert_eq!(items(&String::from_utf8(mail.attachment()).unwrap()), expected);
    };
    expect("zoe@example.com", "Zoë", &["1", "5"]);
    expect("busy@example.com", "BUSY", &["3"]);
    let reason = reason_once_held(admin, &id);
    let causes = ["2 of its 4 documents", "out@example.org is not in one of the writer's domains", "550"];
    assert!(causes.iter().all(|cause| reason.contains(cause)), "{reason}");

    let mut wider = mailing(&server);
    wider["queue"] = json!("QPRINT");
    wider["domains"] = json!(["example.com", "example.org"]);
    admin.put("/writers/W").json(wider).send().expect(200);
    release(admin, &id);
    expect("out@example.org", "OUTSIDE", &["2"]);
    assert!(reason_once_held(admin, &id).contains("1 of its 4 documents"));
}

#[test]
#[ignore = "needs aiosmtpd and openssl"]
fn everyones_pages_do_not_go_to_the_first_address_of_a_file_that_is_not_split() {
    let service = Service::start();
    let server = MailServer::start();
    let mut settings = mailing(&server);
    settings["split_by"].take();
    define(&service.admin, "W", settings);
    let id = submit(&service.admin, "", &[("A", "a@example.com", "#1"), ("B", "b@example.com", "#2")]);
    assert!(reason_once_held(&service.admin, &id).contains("split_by"));
}
