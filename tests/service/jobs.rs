//! Jobs.

use serde_json::json;

use crate::harness::{Client, Service, lines};

fn spool(client: &Client, job: &str, attributes: &str) -> String {
    client.submission(attributes).query("job", job).body(lines(["a"])).send().expect(201).id()
}

#[test]
fn a_hold_on_a_job_covers_later_files_and_its_release_spares_their_own_holds() {
    let Service { admin, .. } = &Service::start();
    let plain = spool(admin, "PAY", "");
    let held = spool(admin, "PAY", "HOLD(*YES)");
    let other = spool(admin, "BILL", "");
    assert_eq!(admin.post("/jobs/pay/hold").send().expect(200).field("status"), "held");
    let later = spool(admin, "PAY", "");
    let statuses = || [&plain, &held, &later, &other].map(|id| admin.status(id));
    admin.post(&format!("/spooled-files/{plain}/release")).send().expect(200);
    assert_eq!(statuses(), ["held", "held", "held", "ready"]);
    assert_eq!((&admin.file(&later)["reason"], &admin.file(&later)["number"]), (&json!("its job is held"), &json!(3)));
    admin.post("/jobs/PAY/release").send().expect(200);
    assert_eq!(statuses(), ["ready", "held", "ready", "ready"]);
}

#[test]
fn ending_a_job_closes_its_files_and_readies_those_that_waited() {
    let Service { admin, .. } = &Service::start();
    let job = admin.post("/jobs").json(json!({"name": "PAY"})).send().expect(201).id();
    let waiting = spool(admin, &job, "SCHEDULE(*JOBEND)");
    let open = admin.submission("").query("job", "PAY").query("open", "true").body(lines(["a"])).send().id();
    assert_eq!([&waiting, &open].map(|id| admin.status(id)), ["closed", "open"]);
    assert_eq!(admin.post(&format!("/jobs/{job}/end")).send().expect(200).field("status"), "ended");
    assert_eq!([&waiting, &open].map(|id| admin.status(id)), ["ready", "ready"]);
    assert_eq!(admin.text(&open), "a\n\x0C");
    admin.submission("").query("job", &job).body(lines(["a"])).send().problem(409, "has ended");
    assert_ne!(admin.file(&spool(admin, "PAY", ""))["job_id"], job, "the name begins a new job");
}

#[test]
fn two_users_jobs_of_one_name_are_apart() {
    let service = Service::start();
    let ana = service.client("ANA", "user");
    let ben = service.client("BEN", "user");
    let hers = spool(&ana, "PAY", "");
    let his = spool(&ben, "PAY", "");
    let job = ana.post("/jobs/PAY/hold").send().expect(200).id();
    assert_eq!([ana.status(&hers), ben.status(&his)], ["held", "ready"]);
    assert_eq!(ben.column("/jobs", "owner"), ["BEN"]);
    ben.submission("").query("job", &job).body(lines(["a"])).send().problem(422, "has no job");
}
