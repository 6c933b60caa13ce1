//! Stores that released versions wrote, which every later version must open whole.
//!
//! `stores/N.db` is a backup of a store of version N, and `stores/N.json` has what the service then answered. They never
//! change. For a new version, add its number to [`VERSIONS`] and run with `UPDATE_SNAPSHOTS=1`.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::{Map, Value, json};

use crate::attributes::page;
use crate::harness::{Client, Reply, Service, Setup, Store, greenbar, lines, pages, run};
use crate::open_files::{close, write};
use crate::writers::reason_once_held;

const VERSIONS: &[u32] = &[1];

/// A PDF that is kept as it came, which is never read.
const KEPT: &str = "%PDF-1.4\n%%EOF\n";

/// 2200-01-01, in milliseconds: a time that keeps what would soon expire.
const FAR_OFF: i64 = 7_258_118_400_000;

#[test]
fn every_store_that_was_ever_written_opens_whole_and_goes_on_working() {
    for version in VERSIONS {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/service/stores/{version}.db"));
        if !path.exists() && std::env::var_os("UPDATE_SNAPSHOTS").is_some() {
            make(&path);
        }
        let service = Setup::on(&restored(&path)).start();
        let answers: Map<String, Value> =
            serde_json::from_slice(&fs::read(path.with_extension("json")).unwrap()).unwrap();
        for (request, then) in &answers {
            assert_holds(&answer(&service.admin, request), then, &format!("version {version}, {request}"));
        }
        go_on(&service);
    }
}

#[test]
fn files_of_the_first_store_show_their_pages() {
    let Service { admin, .. } = &Setup::on(&restored(&first_store())).start();
    assert_eq!(page(&admin.get("/printer-files/SHIPLABEL").send().json()), json!([36, 40, 36, 37]));
    assert_eq!(page(&admin.list("/spooled-files?name=SHIPLABEL")[0]), json!([36, 40, 36, 37]));
    // This one was converted, and the encoding that it was read in was not kept.
    assert_eq!(page(&admin.file("9")), json!([66, 132, 60, null]));
    assert_eq!(admin.file("8")["page_summary"], Value::Null);
}

/// A warning as version 1 stored it.
const PLAIN_WARNING: &str = "--keep-blanks has no effect on json input";

#[test]
fn an_upgrade_rewrites_plain_warnings_and_passes_over_those_that_it_cannot_read() {
    let store = restored(&first_store());
    // More files than the upgrade reads at once.
    store.execute(
        "CREATE TABLE copies AS SELECT * FROM spooled_files WHERE id = 1;
         UPDATE copies SET id = 100",
    );
    store.execute(&"UPDATE copies SET id = id + 1; INSERT INTO spooled_files SELECT * FROM copies;".repeat(450));
    store.execute(&format!(
        "DROP TABLE copies; UPDATE spooled_files SET warnings = '{}' WHERE id > 1;
         UPDATE spooled_files SET warnings = '[\"cut off' WHERE id = 2",
        json!([PLAIN_WARNING])
    ));
    let service = Setup::on(&store).start();
    assert_eq!(store.count("schema_versions WHERE version = 2"), 1);
    assert_eq!(store.count(r#"spooled_files WHERE warnings LIKE '%{"option":"keep_blanks"}%'"#), 458);
    assert_eq!(store.count("spooled_files WHERE warnings = '[\"cut off'"), 1);
    assert!(reason_once_held(&service.admin, "2").contains("damaged: warnings"));

    // Plain text that is met later reads the same as what was rewritten.
    store.execute(&format!("UPDATE spooled_files SET warnings = '{}' WHERE id = 2", json!([PLAIN_WARNING])));
    for id in ["2", "3", "550"] {
        assert_eq!(
            service.admin.file(id)["warnings"],
            json!([PLAIN_WARNING.replace("--keep-blanks", "`keep_blanks`")])
        );
    }
}

#[test]
fn a_value_that_a_newer_version_stored_is_refused() {
    let service = Service::start();
    service.admin.put("/queues/PAY").send().expect(201);
    service.store().execute(r#"UPDATE queues SET definition = '{"version":99}' WHERE name = 'PAY'"#);
    service.admin.get("/queues/PAY").send().problem(500, "run a newer Greenbar");
}

#[test]
fn a_backup_or_a_migration_of_an_old_store_keeps_its_version_and_does_not_upgrade_the_source() {
    let source = restored(&first_store());
    let backup = Store::sqlite();
    let moved = Store::new();
    let mut command = greenbar();
    command.arg("backup").arg(backup.data().join("greenbar.db")).arg("--data").arg(source.data());
    run(command.args(source.url().into_iter().flat_map(|url| ["--database", url])));
    // The target has the latest tables, and has never been used.
    Setup::on(&moved).start().terminate();
    moved.execute("DELETE FROM events; DELETE FROM sessions; DELETE FROM tokens");
    run(greenbar().args(["migrate", "--from", &source.location(), "--to", &moved.location()]));
    for store in [source, backup, moved] {
        assert_eq!(store.count("schema_versions"), 1);
        go_on(&Setup::on(&store).start());
    }
}

pub fn first_store() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/service/stores/1.db")
}

/// A store of the kind that is being tested, with the content of a backup.
fn restored(backup: &Path) -> Store {
    let copy = Store::sqlite();
    let store = Store::new();
    fs::create_dir(copy.data()).and_then(|()| fs::copy(backup, copy.data().join("greenbar.db"))).unwrap();
    if store.url().is_none() {
        return copy;
    }
    run(greenbar().args(["migrate", "--from", &copy.location(), "--to", &store.location()]));
    store
}

fn answer(client: &Client, request: &str) -> Value {
    let reply = client.get(request).send().expect(200);
    serde_json::from_slice(&reply.bytes).unwrap_or_else(|_| reply.text().into())
}

/// Later versions may add members.
fn assert_holds(now: &Value, then: &Value, place: &str) {
    match (now, then) {
        (Value::Object(_), Value::Object(then)) => {
            then.iter().for_each(|(name, then)| assert_holds(&now[name], then, &format!("{place}: {name}")));
        }
        (Value::Array(now), Value::Array(then)) if now.len() == then.len() => {
            now.iter().zip(then).for_each(|(now, then)| assert_holds(now, then, place));
        }
        _ => assert_eq!(now, then, "{place}"),
    }
}

fn keyed_submission(admin: &Client) -> Reply {
    let submission = admin.submission("OUTQ(PAY) SPLFNAME(KEYED) SAVE(*YES) COPIES(2)");
    submission.query("job", "WAGES").header("idempotency-key", "week-51").body(pages(["Crème", "€"])).send().expect(201)
}

/// Uses what [`make`] left unfinished.
fn go_on(service: &Service) {
    let admin = &service.admin;
    let named = |name: &str| admin.column(&format!("/spooled-files?name={name}"), "id").remove(0);
    let drawn = admin.get(&format!("/spooled-files/{}/content?to=svg", named("INVOICE"))).send().expect(200).text();
    assert!(drawn.contains("data:image/png"), "the logo is lost");
    assert_eq!(keyed_submission(admin).id(), named("KEYED"));

    let open = named("OPEN");
    write(admin, &open, "sequence=1", &lines(["before"])).expect(200);
    write(admin, &open, "sequence=2", &lines(["after"])).expect(200);
    close(admin, &open).expect(200);
    assert_eq!(admin.text(&open), "before\nafter\n\x0C");

    admin.post("/jobs/WAGES/release").send().expect(200);
    admin.post("/writers/ARCHIVE/release").send().expect(200);
    admin.wait_for_status(&named("KEYED"), "saved");
    admin.post("/spooled-files?printer_file=AGING").body(example("receivables/records.jsonl")).send().expect(201);
    admin.check_totals();
}

fn example(name: &str) -> Vec<u8> {
    fs::read(PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("examples").join(name)).unwrap()
}

fn make(path: &Path) {
    let mut service = Setup::on(&Store::sqlite()).args(["--demo"]).start().with_list();
    let admin = &service.admin.clone();
    let period = json!({"pages": 100, "from": "08:00", "to": "17:30"});
    let queue = json!({"sequence": "jobnbr", "display_data": "owner", "users": ["ANA"], "max_pages": [period]});
    admin.put("/queues/PAY").json(queue).send().expect(201);
    admin.put("/writers/ARCHIVE").json(json!({"queue": "PAY", "destination": "folder:archive"})).send().expect(201);
    admin.post("/writers/ARCHIVE/hold").send().expect(200);
    keyed_submission(admin);
    admin.post("/jobs/WAGES/hold").send().expect(200);
    admin.post("/spooled-files").body(KEPT).send().expect(201);
    service.client("ANA", "user").post("/spooled-files?from=fcfc").body("1Total\n+_____\n").send().expect(201);
    let open = crate::open_files::open(admin, "SPLFNAME(OPEN)");
    write(admin, &open, "sequence=1", &lines(["before"])).expect(200);

    let lists = ["spooled-files", "spooled-files/counts", "queues", "jobs", "tokens", "printer-files", "resources"];
    let mut requests: Vec<String> = lists.map(|list| format!("/{list}")).into();
    for id in admin.column("/spooled-files", "id") {
        requests.extend(["content", "history"].map(|part| format!("/spooled-files/{id}/{part}")));
    }
    requests.extend(["/spooled-files/1/content?to=csv&pages=1", "/printer-files/LIST/source"].map(str::to_owned));
    let answers: Map<String, Value> =
        requests.into_iter().map(|request| (request.clone(), answer(admin, &request))).collect();
    service.terminate();
    let store = service.store();
    store.execute(&format!(
        "UPDATE open_files SET written_at = {FAR_OFF}; UPDATE idempotency_keys SET expires_at = {FAR_OFF}"
    ));
    store.execute("DELETE FROM sessions");
    run(greenbar().arg("backup").arg(path).arg("--data").arg(store.data()));
    fs::write(path.with_extension("json"), format!("{:#}\n", Value::Object(answers))).unwrap();
}
