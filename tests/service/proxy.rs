//! The service behind a proxy.

use std::io::{BufRead, BufReader, Read};

use reqwest::blocking::Client;

use crate::harness::{ADMIN_TOKEN, Service, Setup, Wire, bulk, lines};
use crate::peers::nginx::Nginx;

const MIB: usize = 1 << 20;

fn behind(nginx: &mut Nginx) -> (Service, Client) {
    let service = Setup::new().args(["--public-url", &nginx.url()]).start().past_its_proxy().with_list();
    nginx.start(&service);
    (service, nginx.http())
}

fn lose_the_last_chunk(service: &Service) {
    service.store().execute("DELETE FROM chunks WHERE first_page = (SELECT MAX(first_page) FROM chunks)");
}

#[test]
fn a_client_of_http_1_0_gets_a_length_or_a_problem() {
    let service = Service::start();
    let id = service.admin.submit("", &bulk(MIB / 2));
    let get = |path: &str| {
        let mut wire = Wire::connect(&service);
        wire.send(&format!("GET {path} HTTP/1.0\r\nAuthorization: Bearer {ADMIN_TOKEN}\r\n\r\n"));
        wire.reply()
    };
    let download = format!("/api/v1/spooled-files/{id}/content");
    let text = service.admin.text(&id);
    let reply = get(&download);
    assert!(reply.contains(&format!("content-length: {}\r\n", text.len())) && reply.ends_with(&text));

    lose_the_last_chunk(&service);
    for path in [download, format!("/console/archive?ids={id}&to=json")] {
        let reply = get(&path);
        assert!(reply.starts_with("HTTP/1.0 500") && reply.contains("damaged"), "{path}");
    }
}

#[test]
#[ignore = "needs nginx and openssl"]
fn behind_nginx_a_download_is_whole_or_the_client_can_tell() {
    for mut nginx in [Nginx::with_defaults(), Nginx::as_deployed()] {
        let (service, http) = behind(&mut nginx);
        let admin = &service.admin;
        let download = |id: &str| {
            let url = format!("{}/api/v1/spooled-files/{id}/content?to=json", nginx.url());
            http.get(url).bearer_auth(ADMIN_TOKEN).send().and_then(|reply| reply.error_for_status())
        };

        let deleted = admin.submit("", &bulk(2 * MIB));
        let whole = admin.get(&format!("/spooled-files/{deleted}/content?to=json")).send().bytes;
        let mut reply = download(&deleted).unwrap();
        admin.delete(&format!("/spooled-files/{deleted}")).send().expect(204);
        let mut bytes = Vec::new();
        assert!(reply.read_to_end(&mut bytes).is_err() || bytes == whole, "a cut download looks whole");

        // Unlike the deletion, this is certain to fail the download after its first bytes are made.
        let damaged = admin.submit("", &bulk(3 * MIB));
        lose_the_last_chunk(&service);
        assert!(download(&damaged).and_then(|reply| reply.bytes()).is_err(), "a cut download looks whole");
    }
}

#[test]
#[ignore = "needs nginx and openssl"]
fn behind_nginx_a_browser_signs_in_and_acts_and_another_site_does_not() {
    for mut nginx in [Nginx::with_defaults(), Nginx::as_deployed()] {
        let (_service, http) = behind(&mut nginx);
        let url = nginx.url();
        // To a plain address that is not local, a browser sends `Origin` and no `Sec-Fetch-Site`.
        let post = |path: &str, origin: &str| http.post(format!("{url}{path}")).header("origin", origin);
        let sign_in = |origin: &str| post("/sign-in", origin).body(format!("token={ADMIN_TOKEN}")).send().unwrap();
        assert_eq!(sign_in("http://elsewhere.example").status(), 403);
        let signed_in = sign_in(&url);
        assert_eq!(signed_in.status(), 303);

        let cookie = signed_in.headers()["set-cookie"].to_str().unwrap().split(';').next().unwrap();
        let hold = |origin: &str| post("/api/v1/queues/QPRINT/hold", origin).header("cookie", cookie).send().unwrap();
        assert_eq!(hold("http://elsewhere.example").status(), 403);
        assert_eq!(hold(&url).status(), 200);
    }
}

#[test]
#[ignore = "needs nginx and openssl"]
fn the_deployed_nginx_passes_large_bodies_and_events() {
    let mut nginx = Nginx::as_deployed();
    let (_service, http) = behind(&mut nginx);
    let url = nginx.url();
    let events = http.get(format!("{url}/api/v1/events")).bearer_auth(ADMIN_TOKEN).send().unwrap();
    // nginx's own limit would be 1 MiB.
    let records = lines(vec!["a"; 50_000]);
    assert!(records.len() > 2 * MIB);
    let submission = http.post(format!("{url}/api/v1/spooled-files?printer_file=LIST")).bearer_auth(ADMIN_TOKEN);
    assert_eq!(submission.body(records).send().unwrap().status(), 201);
    assert!(BufReader::new(events).lines().any(|line| line.unwrap().contains("\"created\"")));
}
