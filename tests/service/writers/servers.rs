//! Delivery to CUPS, by IPP, IPPS and LPD, and to a web server by HTTPS.

use serde_json::{Value, json};

use super::{define, writer_once};
use crate::harness::{Client, Service, Setup, bulk, lines};
use crate::peers::cups::Cups;
use crate::peers::script::Script;

fn rendered(client: &Client, id: &str, format: &str) -> Vec<u8> {
    client.get(&format!("/spooled-files/{id}/content?to={format}")).send().expect(200).bytes
}

#[test]
#[ignore = "needs CUPS and openssl"]
fn ipp_makes_a_job_for_each_copy_once_the_printer_accepts_jobs() {
    let service = Service::start();
    let cups = Cups::start();
    let admin = &service.admin;
    let id = service.client("ANA", "user").submit("COPIES(2) SAVE(*YES) DUPLEX(*YES)", &lines(["#a"]));
    let printer = |name: &str| json!({"queue": "QPRINT", "destination": format!("ipp://127.0.0.1:{}/printers/{name}", cups.port)});
    define(admin, "W", printer("closed"));
    let reason = writer_once(admin, "retrying")["reason"].to_string();
    assert!(reason.contains("not accepting jobs"), "{reason}");

    admin.put("/writers/W").json(printer("laser")).send().expect(200);
    admin.wait_for_status(&id, "saved");
    assert_eq!(cups.documents(2), vec![rendered(admin, &id, "pdf"); 2]);
    let jobs = cups.jobs();
    assert!(jobs.contains("ANA") && jobs.contains(&format!("LIST-{id}")), "{jobs}");
    assert!(cups.attributes(1).contains("two-sided-long-edge"));
}

#[test]
#[ignore = "needs CUPS and openssl"]
fn ipp_sends_a_format_that_cups_does_not_list_without_naming_it() {
    let service = Service::start();
    let cups = Cups::start();
    let admin = &service.admin;
    let destination = format!("ipp://127.0.0.1:{}/printers/laser", cups.port);
    let mut expected = Vec::new();
    for format in ["pcl", "json", "csv"] {
        define(admin, "W", json!({"destination": destination, "to": format}));
        // The second is more than a connection holds, so that CUPS can answer before all of it is sent.
        for records in [lines(["#a"]), bulk(20_000)] {
            let id = admin.submit("SAVE(*YES)", &records);
            admin.wait_for_status(&id, "saved");
            expected.push(rendered(admin, &id, format));
        }
        admin.delete("/writers/W").send().expect(204);
    }
    assert!(cups.documents(expected.len()) == expected);
}

#[test]
#[ignore = "needs CUPS and openssl"]
fn ipps_prints_only_to_the_certificate_that_is_named() {
    let service = Service::start();
    let cups = Cups::start();
    let admin = &service.admin;
    let id = admin.submit("SAVE(*YES)", &lines(["#a"]));
    let destination = format!("ipps://127.0.0.1:{}/printers/laser", cups.port);
    for (fingerprint, cause) in [(None, "certificate"), (Some("00".repeat(32)), "not the writer's")] {
        define(admin, "W", json!({"destination": destination, "fingerprint": fingerprint}));
        let reason = writer_once(admin, "retrying")["reason"].to_string();
        assert!(reason.contains(cause), "{reason}");
        admin.delete("/writers/W").send().expect(204);
    }
    define(admin, "W", json!({"destination": destination, "fingerprint": cups.fingerprint}));
    admin.wait_for_status(&id, "saved");
    assert_eq!(cups.documents(1), [rendered(admin, &id, "pdf")]);
}

#[test]
#[ignore = "needs CUPS and openssl"]
fn three_copies_by_lpd_are_three_jobs() {
    let service = Service::start();
    let cups = Cups::start();
    let admin = &service.admin;
    let id = service.client("ZOË", "user").submit("COPIES(3) SAVE(*YES)", &lines(["#a"]));
    let port = cups.serve_lpd();
    let queue = |name: &str| json!({"queue": "QPRINT", "destination": format!("lpd://127.0.0.1:{port}/{name}")});
    define(admin, "W", queue("missing"));
    assert!(writer_once(admin, "retrying")["reason"].to_string().contains("refused a job for its queue missing"));

    admin.put("/writers/W").json(queue("laser")).send().expect(200);
    admin.wait_for_status(&id, "saved");
    assert_eq!(cups.documents(3), vec![rendered(admin, &id, "pcl"); 3]);
    assert!(cups.jobs().contains("ZO_"), "{}", cups.jobs());
}

#[test]
#[ignore = "needs Python and openssl"]
fn https_posts_only_to_a_server_that_an_authority_or_a_fingerprint_vouches_for() {
    let server = Script::start(include_str!("../peers/web.py"), []);
    let settings = |fingerprint: Option<&str>| {
        let destination = format!("https://127.0.0.1:{}/in?key=1", server.port);
        json!({"destination": destination, "to": "text", "authorization": "Bearer 2", "fingerprint": fingerprint})
    };
    let delivers = |admin: &Client, id: &str, fingerprint| {
        define(admin, "W", settings(fingerprint));
        let request: Value = server.next();
        let found = ["path", "body", "authorization", "greenbar-spooled-file"].map(|name| &request[name]);
        assert_eq!(found, ["/in?key=1", "#a\n\x0C", "Bearer 2", id]);
        admin.wait_for_status(id, "gone");
    };
    let Service { admin, .. } = &Service::start();
    let id = admin.submit("", &lines(["#a"]));
    for (fingerprint, cause) in [(None, "certificate"), (Some(&*"00".repeat(32)), "not the writer's")] {
        define(admin, "W", settings(fingerprint));
        let reason = writer_once(admin, "retrying")["reason"].to_string();
        assert!(reason.contains(cause), "{reason}");
        admin.delete("/writers/W").send().expect(204);
    }
    delivers(admin, &id, Some(&server.fingerprint));

    let trusting = Setup::new().env("SSL_CERT_FILE", server.certificate().to_str().unwrap()).start().with_list();
    delivers(&trusting.admin, &trusting.admin.submit("", &lines(["#a"])), None);
}
