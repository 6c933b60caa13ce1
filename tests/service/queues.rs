//! Output queues, and the order and selection of their files.

use serde_json::{Value, json};

use crate::harness::{Client, Reply, Service, lines, pages};
use crate::open_files::open;

fn spool(client: &Client, name: &str, attributes: &str) -> String {
    client.submit(&format!("SPLFNAME({name}) {attributes}"), &lines([name]))
}

fn names(client: &Client, query: &str) -> String {
    client.column(&format!("/spooled-files?limit=2&{query}"), "name").join(" ")
}

fn change(client: &Client, id: &str, change: Value) -> Reply {
    client.patch(&format!("/spooled-files/{id}")).json(change).send()
}

fn act(client: &Client, id: &str, action: &str) -> String {
    client.post(&format!("/spooled-files/{id}/{action}")).send().expect(200).field("status")
}

#[test]
fn a_queue_is_in_order_of_status_priority_and_readiness() {
    let Service { admin, .. } = &Service::start();
    let order = || names(admin, "queue=QPRINT");
    let [a, _, _, d, e] = [("A", ""), ("B", ""), ("C", "OUTPTY(2)"), ("D", "OUTPTY(1) HOLD(*YES)"), ("E", "")]
        .map(|(name, attributes)| spool(admin, name, attributes));
    assert_eq!(order(), "C A B E D");
    assert_eq!(
        ["hold", "hold", "release", "release"].map(|action| act(admin, &a, action)),
        ["held", "held", "ready", "ready"]
    );
    assert_eq!(order(), "C B E A D");
    act(admin, &d, "release");
    assert_eq!(order(), "D C B E A");
    change(admin, &e, json!({"front": true})).expect(200);
    change(admin, &a, json!({"priority": 3})).expect(200);
    assert_eq!(order(), "E D C A B");
}

#[test]
fn in_job_order_a_file_follows_its_job_and_keeps_its_place() {
    let Service { admin, .. } = &Service::start();
    admin.put("/queues/JOBS").json(json!({"sequence": "*JOBNBR"})).send().expect(201);
    let spool = |job: &str, name: &str| {
        let submission = admin.submission(&format!("OUTQ(JOBS) SPLFNAME({name})")).query("job", job);
        submission.body(lines([name])).send().expect(201).id()
    };
    let [first, ..] = [spool("EARLY", "A"), spool("LATE", "B"), spool("EARLY", "C")];
    act(admin, &first, "hold");
    act(admin, &first, "release");
    assert_eq!(names(admin, "queue=JOBS"), "A C B");
    admin.put("/queues/JOBS").json(json!({"sequence": "fifo"})).send().problem(409, "only while it is empty");
}

#[test]
fn a_moved_file_joins_the_end_and_a_change_is_all_or_nothing() {
    let Service { admin, .. } = &Service::start();
    admin.put("/queues/other").json(json!({})).send().expect(201);
    let id = spool(admin, "A", "");
    spool(admin, "B", "OUTQ(OTHER)");
    let before = admin.file(&id);
    for (wrong, words) in [("queue", "NOWHERE"), ("priority", "priority"), ("colour", "colour")] {
        let mut body = json!({"copies": 2});
        body[wrong] = if wrong == "queue" { json!("NOWHERE") } else { json!(10) };
        change(admin, &id, body).problem(422, words);
    }
    assert_eq!(admin.file(&id), before);
    let file = change(admin, &id, json!({"queue": "other", "copies": 2, "form_type": "wide", "save": true})).json();
    assert_eq!((&file["copies"], &file["form_type"], &file["save"]), (&json!(2), &json!("WIDE"), &json!(true)));
    assert_eq!(names(admin, "queue=OTHER"), "B A");
    admin.check_totals();
}

#[test]
fn a_held_queue_takes_files_and_clearing_spares_open_ones() {
    let service = Service::start();
    let admin = &service.admin;
    admin.put("/queues/NIGHT").send().expect(201);
    assert_eq!(admin.post("/queues/NIGHT/hold").send().expect(200).json()["held"], true);
    let ready = spool(admin, "A", "OUTQ(NIGHT)");
    let open = open(admin, "OUTQ(NIGHT)");
    let elsewhere = spool(admin, "B", "");
    assert_eq!(admin.status(&ready), "ready");
    assert_eq!(admin.post("/queues/NIGHT/clear").send().expect(200).json()["deleted"], 1);
    assert_eq!([&ready, &open, &elsewhere].map(|id| admin.status(id)), ["gone", "open", "ready"]);
    admin.delete("/queues/NIGHT").send().problem(409, "still has files");
    admin.delete(&format!("/spooled-files/{open}")).send().expect(204);
    admin.delete("/queues/NIGHT").send().expect(204);
    admin.delete("/queues/QPRINT").send().problem(409, "default queue");
    assert_eq!((admin.column("/queues", "name"), service.store().count("chunks")), (vec!["QPRINT".to_owned()], 1));
}

#[test]
fn files_are_selected_sorted_and_counted() {
    let service = Service::start();
    let admin = &service.admin;
    let ana = service.client("ANA", "user");
    spool(admin, "PAY1", "USRDTA(WEEK1)");
    spool(&ana, "PAY2", "USRDTA('Week 2') HOLD(*YES)");
    ana.submission("SPLFNAME(BILL)").query("job", "MONTHEND").body(pages(["a", "b"])).send().expect(201);
    let cases = [
        ("", "PAY1 PAY2 BILL"),
        ("status=held", "PAY2"),
        ("status=held,ready&queue=qprint", "PAY1 BILL PAY2"),
        ("status=ready&queue=qprint", "PAY1 BILL"),
        ("owner=ana", "PAY2 BILL"),
        ("name=pay*", "PAY1 PAY2"),
        ("name=PAY_", ""),
        ("job=monthend", "BILL"),
        ("user_data=week1", "PAY1"),
        ("user_data=Week 2", "PAY2"),
        ("since=2001-01-01&until=2999-01-01T00:00:00Z", "PAY1 PAY2 BILL"),
        ("until=2001-01-01", ""),
        ("sort=name", "BILL PAY1 PAY2"),
        ("sort=-pages", "BILL PAY2 PAY1"),
    ];
    for (query, expected) in cases {
        assert_eq!(names(admin, query), expected, "{query}");
    }
    let count = |status, files, pages| json!({"queue": "QPRINT", "status": status, "files": files, "pages": pages});
    assert_eq!(admin.list("/spooled-files/counts"), [count("held", 1, 1), count("ready", 2, 3)]);
    assert_eq!(admin.list("/spooled-files/counts?owner=ANA&status=ready"), [count("ready", 1, 2)]);
    admin.get("/spooled-files?status=lost").send().problem(422, "ready");
    admin.get("/spooled-files?after=nonsense").send().problem(422, "cursor");
}
