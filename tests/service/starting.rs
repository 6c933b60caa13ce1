//! Starting and stopping the service.

use std::fs;
use std::net::TcpListener;
use std::os::unix::fs::PermissionsExt;

use crate::harness::{Certificates, Client, Service, Setup, Store, Wire, greenbar, lines, refusal, wait_until};

/// The word of the output that starts with `start`, without that.
fn word_after(output: &str, start: &str) -> String {
    let found = output.split_whitespace().find_map(|word| word.strip_prefix(start));
    found.unwrap_or_else(|| panic!("no {start} in {output}")).to_owned()
}

#[test]
fn the_demo_spools_the_examples_and_prints_a_token_and_a_link() {
    let mut service = Setup::new().args(["--demo"]).without_env("GREENBAR_ADMIN_TOKEN").start();
    let client = service.with_token(Some(&word_after(&service.output(), "GREENBAR_TOKEN=")));
    let files = client.list("/spooled-files");
    assert!(!files.is_empty());
    for file in &files {
        assert!(service.output().contains(file["name"].as_str().unwrap()));
        assert_eq!(file["warnings"], serde_json::json!([]), "{}", file["name"]);
        let pdf = client.get(&format!("/spooled-files/{}/content?to=pdf", file["id"].as_str().unwrap())).send();
        assert!(pdf.expect(200).bytes.starts_with(b"%PDF-"));
    }
    let code = word_after(&service.output(), &format!("{}/sign-in/", service.url()));
    service.with_token(None).at_root("GET", &format!("/sign-in/{code}")).send().expect(303);

    service.restart();
    assert_eq!(client.list("/spooled-files"), files, "a second demo spools nothing more");
}

#[test]
fn the_first_token_goes_to_a_private_file_and_not_to_the_output() {
    let mut service = Setup::new().without_env("GREENBAR_ADMIN_TOKEN").start();
    let path = service.store().data().join("admin-token");
    let token = fs::read_to_string(&path).unwrap().trim().to_owned();
    assert_eq!(fs::metadata(&path).unwrap().permissions().mode() & 0o077, 0);
    assert!(service.output().contains(path.to_str().unwrap()));
    assert!(!service.output().contains(&token) && !service.log().contains(&token));
    service.restart();
    assert_eq!(service.with_token(Some(&token)).list("/tokens").len(), 1);
}

#[test]
fn a_new_token_in_the_environment_replaces_the_old_one() {
    let store = Store::new();
    Setup::on(&store).start().terminate();
    let service = Setup::on(&store).env("GREENBAR_ADMIN_TOKEN", "another-token-of-some-length\n").start();
    service.admin.get("/me").send().expect(401);
    service.with_token(Some("another-token-of-some-length")).get("/me").send().expect(200);
}

#[test]
fn a_second_service_on_one_folder_is_refused() {
    let service = Setup::on(&Store::sqlite()).start();
    assert!(refusal(&mut Setup::on(service.store()).command()).contains("in use by another Greenbar service"));
    service.admin.get("/queues/QPRINT").send().expect(200);
}

#[test]
fn an_address_in_use_is_named() {
    let taken = TcpListener::bind("127.0.0.1:0").unwrap();
    let store = Store::sqlite();
    let address = taken.local_addr().unwrap().to_string();
    let message = refusal(greenbar().args(["serve", "--listen", &address, "--data"]).arg(store.data()));
    assert!(message.contains(&format!("cannot listen on {address}")), "{message}");
}

#[test]
fn a_store_of_a_newer_version_is_refused_and_left_alone() {
    let store = Store::new();
    Setup::on(&store).start().terminate();
    store.execute("INSERT INTO schema_versions (version) SELECT MAX(version) + 1 FROM schema_versions");
    assert!(refusal(&mut Setup::on(&store).command()).contains("run a newer Greenbar"));
    assert_eq!(store.count("tokens"), 1);
}

#[test]
fn a_file_that_is_no_store_is_refused_and_left_alone() {
    let store = Store::sqlite();
    let path = store.data().join("greenbar.db");
    let text = "not a database\n".repeat(500);
    fs::create_dir(store.data()).and_then(|()| fs::write(&path, &text)).unwrap();
    assert!(refusal(&mut Setup::on(&store).command()).contains("greenbar.db"));
    assert_eq!(fs::read_to_string(path).unwrap(), text);
}

#[test]
fn sigterm_lets_an_upload_finish_and_ends_event_streams() {
    let mut service = Service::start();
    let records = lines(["first", "last"]);
    let events = service.admin.get("/events").stream();
    let mut upload = Wire::submission(&service, records.len());
    upload.send(&records[..20]);
    service.signal("TERM");
    wait_until("the service to begin to stop", || service.log().contains("stopping"));
    upload.send(&records[20..]);
    assert!(upload.reply().starts_with("HTTP/1.1 201"));
    assert!(events.text().is_ok());
    assert!(service.wait().success());
    service.restart();
    assert_eq!(service.admin.text(&service.admin.column("/spooled-files", "id")[0]), "first\nlast\n\x0C");
}

#[test]
fn with_no_writers_nothing_prints_until_a_service_starts_that_has_them() {
    let mut service = Setup::new().args(["--no-writers"]).start().with_list();
    let definition = serde_json::json!({"queue": "QPRINT", "destination": "folder:out"});
    service.admin.put("/writers/OUT").json(definition).send().expect(201);
    let id = service.admin.submit("", &lines(["a"]));
    service.terminate();
    assert_eq!(service.store().count("events WHERE action = 'taken'"), 0);
    Setup::on(service.store()).start().admin.wait_for_status(&id, "gone");
}

#[test]
fn the_time_zone_is_that_of_the_jobs_clock() {
    let service = Setup::new().args(["--time-zone", "Asia/Tokyo"]).start();
    let source = "     A          R CLOCK\n     A                                     1TIME EDTWRD('  :  :  ')\n";
    service.admin.put("/printer-files/CLOCK").body(source).send().expect(201);
    let render = service.admin.post("/render?printer_file=CLOCK&now=2026-12-21T09:30:00Z");
    assert_eq!(render.body(r#"{"format": "CLOCK"}"#).send().expect(200).text(), "18:30:00\n\x0C");
}

#[test]
fn the_log_can_be_json() {
    let service = Setup::new().args(["--log-format", "json"]).start().with_list();
    let id = service.admin.submit("", &lines(["one"]));
    let log = service.log();
    let mut entries = log.lines().map(|line| serde_json::from_str::<serde_json::Value>(line).unwrap());
    let created = entries.find(|entry| entry["message"] == "spooled_file created").unwrap();
    assert_eq!((created["id"].to_string(), created["user"].as_str()), (id, Some("ADMIN")));
}

#[test]
#[ignore = "needs openssl"]
fn with_a_certificate_it_speaks_only_https() {
    let store = Store::new();
    let Certificates { authority, certificate, key } = Certificates::new(store.folder());
    let with = |key: &std::path::Path| {
        Setup::on(&store).args(["--tls-cert"]).args([&certificate]).args(["--tls-key"]).args([key])
    };
    assert!(refusal(&mut with(&store.folder().join("authority.key")).command()).contains("authority.key"));

    let service = with(&key).start();
    let authority = reqwest::Certificate::from_pem(&fs::read(authority).unwrap()).unwrap();
    let https = Client::builder().tls_certs_only([authority]).build().unwrap();
    let url = format!("{}/api/v1/sign-in-links", service.url());
    let link: serde_json::Value =
        https.post(&url).bearer_auth(service.admin.token.as_ref().unwrap()).send().unwrap().json().unwrap();
    let signed_in = https.get(link["url"].as_str().unwrap()).send().unwrap();
    assert_eq!(signed_in.url().scheme(), "https");
    assert!(signed_in.headers()["set-cookie"].to_str().unwrap().contains("; Secure"));
    assert!(https.get(url.replace("https:", "http:")).send().is_err());
}
