//! Events, histories and metrics.

use std::io::{BufRead, BufReader};

use serde_json::{Value, json};

use crate::harness::{Client, Service, lines, pages};

/// The events that a client may see, from now on or after one.
pub fn follow(client: &Client, after: Option<&str>) -> impl Iterator<Item = Value> + use<> {
    let request = after.into_iter().fold(client.get("/events"), |request, id| request.header("last-event-id", id));
    let lines = BufReader::new(request.stream()).lines().map(Result::unwrap);
    lines.filter_map(|line| Some(serde_json::from_str(line.strip_prefix("data: ")?).unwrap()))
}

#[test]
fn a_history_says_who_did_what_and_outlives_its_file() {
    let service = Service::start();
    let ana = service.client("ANA", "user");
    let olga = service.client("OLGA", "operator");
    let path = format!("/spooled-files/{}", ana.submit("", &lines(["a"])));
    olga.post(&format!("{path}/hold")).send().expect(200);
    ana.patch(&path).json(json!({"copies": 2})).send().expect(200);
    olga.delete(&path).send().expect(204);
    let entry = |event: &Value| format!("{} {} {}", event["user"], event["action"], event["detail"]).replace('"', "");
    let history: Vec<String> = ana.list(&format!("{path}/history?limit=3")).iter().map(entry).collect();
    let expected = [
        "ANA created waiting for a writer",
        "OLGA held held by OLGA",
        "ANA changed copies from 1 to 2",
        "OLGA deleted deleted by OLGA",
    ];
    assert_eq!(history, expected);
}

#[test]
fn a_stream_shows_only_what_its_user_may_see_and_resumes_after_a_crash() {
    let mut service = Service::start();
    let ana = service.client("ANA", "user");
    let ben = service.client("BEN", "user");
    let mut events = follow(&ana, None);
    ben.submit("", &lines(["his"]));
    service.client("CY", "user");
    let first = ana.submit("", &lines(["hers"]));
    let event = events.next().unwrap();
    assert_eq!((&event["spooled_file"], &event["status"]), (&json!(first), &json!("ready")));
    let second = ana.submit("", &lines(["hers"]));
    service.restart();
    assert_eq!(follow(&ana, event["id"].as_str()).next().unwrap()["spooled_file"], second);
}

#[test]
fn a_stream_ends_with_its_token() {
    let service = Service::start();
    let mut events = follow(&service.client("OLGA", "operator"), None);
    let token = service.admin.column("/tokens", "id").pop().unwrap();
    service.admin.delete(&format!("/tokens/{token}")).send().expect(204);
    service.admin.submit("", &lines(["a"]));
    assert_eq!(events.next(), None);
}

#[test]
fn metrics_count_what_the_caller_may_see() {
    let service = Service::start();
    service.admin.submit("", &pages(["a", "b"]));
    let metrics = |client: &Client| client.at_root("GET", "/metrics").send().expect(200).text();
    let all = metrics(&service.admin);
    for sample in [
        r#"greenbar_spooled_files{queue="QPRINT",status="ready"} 1"#,
        r#"greenbar_spooled_pages{queue="QPRINT",status="ready"} 2"#,
        r#"greenbar_http_requests_total{method="POST",route="/api/v1/spooled-files",status="201"} 1"#,
        "greenbar_pages_spooled_total 2",
    ] {
        assert!(all.lines().any(|line| line == sample), "no {sample} in {all}");
    }
    let own = metrics(&service.client("ANA", "user"));
    assert!(
        own.contains(r#"greenbar_spooled_files{queue="QPRINT",status="ready"} 0"#) && !own.contains("_total"),
        "{own}"
    );
}
