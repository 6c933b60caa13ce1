//! Mail, against what the standards ask of a client.

use serde_json::{Value, json};

use super::{define, reason_once_held, writer_once};
use crate::harness::{Client, Service, Setup, bulk, lines};
use crate::peers::mail::MailServer;

/// A writer that mails text to the addresses in a file's user-defined data.
fn mailing(smtp: &str) -> Value {
    json!({
        "queue": "QPRINT", "destination": "mailto:{user_defined_data}", "smtp": smtp, "from": "print@example.com",
        "domains": ["example.com", "bücher.example"], "to": "text",
    })
}

fn service_for(server: &MailServer) -> Service {
    let service = Service::start();
    define(&service.admin, "W", mailing(&server.url));
    service
}

/// Spools a line for these users of example.com.
fn submit(client: &Client, users: &[&str]) -> String {
    client.submit(&format!("USRDFNDTA('{}')", addresses(users).join(",")), &lines(["#a"]))
}

fn addresses(users: &[&str]) -> Vec<String> {
    users.iter().map(|user| format!("{user}@example.com")).collect()
}

#[track_caller]
fn assert_held(client: &Client, id: &str, causes: &[&str]) {
    let reason = reason_once_held(client, id);
    assert!(causes.iter().all(|cause| reason.contains(cause)), "{reason}");
}

#[test]
#[ignore = "needs aiosmtpd and openssl"]
fn a_pdf_is_mailed_over_tls_with_a_password_and_only_to_a_server_that_is_trusted() {
    for scheme in ["smtp+starttls", "smtps"] {
        let server = MailServer::speaking(scheme);
        let settings = |password: &str| {
            let smtp = server.url.replace("://", &format!("://greenbar:{password}@"));
            json!({"queue": "QPRINT", "destination": "mailto:zoë@example.com", "from": "a@example.com", "smtp": smtp})
        };
        let trouble = |service: &Service, password: &str| {
            service.admin.submit("SAVE(*YES)", &lines(["#a"]));
            define(&service.admin, "W", settings(password));
            writer_once(&service.admin, "retrying")["reason"].to_string()
        };
        let distrust = trouble(&Service::start(), "s%40cret");
        assert!(distrust.contains("certificate"), "{distrust}");

        let service = Setup::new().env("SSL_CERT_FILE", server.certificate().to_str().unwrap()).start().with_list();
        let refusal = trouble(&service, "wrong");
        assert!(refusal.contains("535"), "{refusal}");
        service.admin.put("/writers/W").json(settings("s%40cret")).send().expect(200);
        let mail = server.next();
        assert_eq!((&*mail.subject, &*mail.name, &*mail.media_type), ("LIST", "LIST-1.pdf", "application/pdf"));
        assert!(mail.to == ["zoë@example.com"] && mail.options.contains(&"SMTPUTF8".to_owned()), "{mail:?}");
        assert_eq!(mail.attachment(), service.admin.get("/spooled-files/1/content?to=pdf").send().expect(200).bytes);
    }
}

/// The server refuses a line of more than 1,000 characters.
#[test]
#[ignore = "needs aiosmtpd and openssl"]
fn a_hundred_recipients_and_an_odd_subject_arrive_as_they_are() {
    let Service { admin, .. } = &Service::start();
    let server = MailServer::start();
    let recipients: Vec<String> = (0..100).map(|number| format!("customer{number}@example.com")).collect();
    let mut settings = mailing(&server.url);
    settings["destination"] = json!(format!("mailto:{}", recipients.join(",")));
    settings["subject"] = json!("{user_defined_data}".repeat(5));
    settings["body"] = json!("x".repeat(2000));
    settings["file_name"] = json!("請求書".repeat(20));
    define(admin, "W", settings);
    for data in ["x".repeat(250), "=?utf-8?q?other?=".to_owned()] {
        admin.submit(&format!("USRDFNDTA('{data}')"), &lines(["#a"]));
        let mail = server.next();
        assert_eq!((&mail.to, &mail.listed, mail.subject), (&recipients, &recipients, data.repeat(5)));
        assert_eq!(mail.name, "請求書".repeat(20) + ".txt");
        assert!(mail.has_id_and_date && mail.greeting.contains('.'), "{}", mail.greeting);
    }
}

#[test]
#[ignore = "needs aiosmtpd and openssl"]
fn a_server_without_smtputf8_gets_a_foreign_domain_in_ascii() {
    let server = MailServer::start();
    let Service { admin, .. } = &service_for(&server);
    assert_held(admin, &submit(admin, &["zoë"]), &["only mail addresses that are ASCII"]);
    admin.submit("USRDFNDTA('ana@bücher.example')", &lines(["#a"]));
    assert_eq!(server.next().to, ["ana@xn--bcher-kva.example"]);
}

#[test]
#[ignore = "needs aiosmtpd and openssl"]
fn a_sender_that_is_refused_in_answer_to_a_recipient_makes_the_writer_wait() {
    let server = MailServer::start();
    let Service { admin, .. } = &Service::start();
    let ids = ["ana", "bo"].map(|user| submit(admin, &[user]));
    let mut settings = mailing(&server.url);
    settings["from"] = json!("stranger@example.com");
    define(admin, "W", settings);
    let reason = writer_once(admin, "retrying")["reason"].to_string();
    assert!(reason.contains("550 5.1.0 Sender address rejected"), "{reason}");

    // No file was held, so both go as soon as the sender is corrected.
    admin.put("/writers/W").json(mailing(&server.url)).send().expect(200);
    ids.iter().for_each(|id| admin.wait_for_status(id, "gone"));
    assert_eq!([server.next().to, server.next().to].concat(), addresses(&["ana", "bo"]));
}

#[test]
#[ignore = "needs aiosmtpd and openssl"]
fn a_message_that_is_too_large_is_held_before_it_is_sent() {
    let server = MailServer::limited(5000, 100, 452);
    let Service { admin, .. } = &service_for(&server);
    assert_held(admin, &admin.submit("USRDFNDTA('ana@example.com')", &bulk(5000)), &["a message of", "552"]);
    submit(admin, &["bo"]);
    let mail = server.next();
    assert_eq!(mail.options, [format!("SIZE={}", mail.bytes)]);
}

#[test]
#[ignore = "needs aiosmtpd and openssl"]
fn a_server_that_takes_few_recipients_at_once_gets_all_of_them_or_none() {
    for reply in [452, 552] {
        let server = MailServer::limited(1 << 20, 2, reply);
        let Service { admin, .. } = &service_for(&server);
        assert_held(admin, &submit(admin, &["x", "nobody"]), &["nobody@example.com: 550"]);
        assert_held(admin, &submit(admin, &["x", "y", "z", "full"]), &["full@example.com: 552"]);
        admin.wait_for_status(&submit(admin, &["a", "b", "c", "d", "e"]), "gone");
        for users in [&["a", "b"][..], &["c", "d"], &["e"]] {
            assert_eq!(server.next().to, addresses(users));
        }
        assert_held(admin, &submit(admin, &["a", "b", "spam"]), &["the first 2 of its 3 recipients", "554"]);
    }
}

#[test]
#[ignore = "needs aiosmtpd and openssl"]
fn only_trouble_after_the_final_dot_leaves_a_message_in_doubt() {
    let Service { admin, .. } = &Service::start();
    let server = MailServer::start();
    let mut settings = mailing(&server.url);
    settings["destination"] = json!("mailto:cut@example.com");
    define(admin, "W", settings);
    // More than a connection holds, so that the break comes before the end is sent.
    let id = admin.post("/spooled-files").body(format!("%PDF-{}", "x".repeat(8 << 20))).send().expect(201).id();
    assert_eq!(server.next().to, addresses(&["cut"]));
    admin.wait_for_status(&id, "gone");

    let mut settings = mailing(&server.url);
    admin.put("/writers/W").json(settings.clone()).send().expect(200);
    assert_held(admin, &submit(admin, &["spam"]), &["cannot send it", "554"]);
    assert_held(admin, &submit(admin, &["lost"]), &["did not acknowledge", "unknown what printed"]);
    settings["timeout"] = json!(1);
    admin.put("/writers/W").json(settings).send().expect(200);
    assert_held(admin, &submit(admin, &["mute"]), &["timed out after 1 s", "unknown what printed"]);
}

#[test]
#[cfg(target_os = "linux")]
#[ignore = "needs aiosmtpd and openssl"]
fn too_many_recipients_and_too_large_an_attachment_are_refused_by_name_and_the_next_file_goes() {
    let service = Setup::new().after("ulimit -v 1048576").start().with_list();
    let server = MailServer::start();
    let admin = &service.admin;
    let mut settings = mailing(&server.url);
    define(admin, "W", settings.clone());
    settings["destination"] = json!(format!("mailto:{}", addresses(&["ana"; 101]).join(",")));
    admin.put("/writers/W").json(settings).send().problem(422, "limit of 100");
    let request = admin.post("/spooled-files").query("attrs", "USRDFNDTA('ana@example.com')");
    let id = request.body(format!("%PDF-{}", "x".repeat(25 << 20))).send().expect(201).id();
    assert_held(admin, &id, &["limit of 25 MiB"]);
    submit(admin, &["bo"]);
    assert_eq!(server.next().to, addresses(&["bo"]));
}
