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

#[test]
fn a_name_means_the_running_job_or_is_refused_with_the_choices() {
    let service = Service::start();
    let olga = service.client("OLGA", "operator");
    let [ana, ben] = ["ANA", "BEN"].map(|user| service.client(user, "user"));
    let start = |client: &Client| client.post("/jobs").json(json!({"name": "PAYROLL"})).send().expect(201).id();
    let act = |client: &Client, action: &str| client.post(&format!("/jobs/PAYROLL/{action}")).send();
    let refuses_all = |words: &str| {
        olga.get("/jobs/PAYROLL").send().problem(409, words);
        for action in ["hold", "release", "end"] {
            act(&olga, action).problem(409, words);
        }
    };
    let hers = start(&ana);
    let his = start(&ben);
    refuses_all(&format!("{his} of BEN (active), {hers} of ANA (active)"));

    act(&ben, "end").expect(200);
    assert_eq!(olga.get("/jobs/PAYROLL").send().id(), hers);
    assert_eq!(["hold", "release"].map(|action| act(&olga, action).id()), [hers.as_str(); 2]);

    // Her own job comes first while it runs, and repeating its end does not end another.
    let own = start(&olga);
    assert_eq!(act(&olga, "end").id(), own);
    act(&olga, "end").problem(409, "ANA (active)");
    assert_eq!(act(&olga, "hold").id(), hers);

    act(&ana, "end").expect(200);
    act(&olga, "release").problem(409, "ANA (ended)");
    assert_eq!([act(&olga, "end").id(), act(&ana, "release").id()], [own, hers]);
}
