//! Crashes, broken uploads, full disks, expiry and backups.

use std::fs;

use serde_json::json;

use crate::harness::{Service, Setup, Store, Wire, bulk, greenbar, lines, pages, refusal, run, wait_until};
use crate::open_files::{close, open, write};

const MIB: usize = 1 << 20;

fn disk_use(store: &Store) -> usize {
    let files = fs::read_dir(store.data()).unwrap().flatten();
    files.filter_map(|file| file.metadata().ok()).map(|file| file.len() as usize).sum()
}

#[test]
fn an_acknowledged_file_is_whole_after_a_crash() {
    let mut service = Service::start();
    let admin = service.admin.clone();
    let ids = [admin.submit("HOLD(*YES)", &pages(["a", "b"])), admin.submit("", &lines(["c"]))];
    service.restart();
    assert_eq!(ids.each_ref().map(|id| admin.status(id)), ["held", "ready"]);
    assert_eq!((admin.text(&ids[0]).matches('\x0C').count(), admin.text(&ids[1]).as_str()), (2, "c\n\x0C"));
}

#[test]
fn an_upload_that_breaks_off_leaves_nothing() {
    let service = Service::start();
    let records = bulk(MIB);
    let mut upload = Wire::submission(&service, records.len() + 1);
    upload.send(&records);
    upload.break_off();
    let reply = upload.reply();
    assert!(reply.starts_with("HTTP/1.1 400") && reply.contains("broke off"), "{reply}");
    assert_eq!(service.store().count("chunks") + service.store().count("spooled_files"), 0);
}

#[test]
fn pages_that_are_being_stored_are_invisible_and_delay_nobody_and_are_swept_after_a_crash() {
    let mut service = Service::start();
    let store = service.store().clone();
    let admin = service.admin.clone();
    // The last record is refused, so the file is never published, however fast the machine is.
    let records = bulk(12 * MIB) + "{";
    let mut upload = Wire::submission(&service, records.len());
    upload.send(&records);
    wait_until("some pages to be stored", || store.count("chunks") > 0);
    let other = admin.submit("", &lines(["a"]));
    assert_eq!(admin.column("/spooled-files", "id"), [other.as_str()]);
    admin.delete(&format!("/spooled-files/{other}")).send().expect(204);
    service.restart();
    if store.url().is_some() {
        // Another node might still be making the upload, so it has an hour.
        store.execute("UPDATE loose_contents SET keep_until = keep_until - 3600000");
    }
    wait_until("the pages to be swept", || store.count("chunks") + store.count("loose_contents") == 0);
    assert_eq!(admin.list("/spooled-files").len(), 0);
}

#[test]
fn a_full_disk_refuses_clearly_and_the_service_goes_on() {
    // In blocks of 512 bytes: 3 MiB.
    let mut service = Setup::on(&Store::sqlite()).after("ulimit -f 6144").start().with_list();
    let admin = service.admin.clone();
    let earlier = admin.submit("", &lines(["earlier"]));
    admin.submission("").body(bulk(3 * MIB)).send().problem(507, "full");
    admin.put("/resources/FORM.pdf").body(vec![0; 4 * MIB]).send().problem(507, "full");
    assert_eq!(admin.column("/spooled-files", "id"), [earlier.as_str()]);
    admin.submit("", &lines(["later"]));
    wait_until("the pages to be swept", || service.store().count("chunks") == 2);
    service.restart();
    assert_eq!((admin.text(&earlier).as_str(), admin.list("/spooled-files").len()), ("earlier\n\x0C", 2));
}

#[test]
fn expiry_deletes_a_file_and_gives_its_space_back() {
    let service = Service::start();
    let admin = &service.admin;
    let store = service.store();
    let kept = admin.submit("EXPDATE(*DAYS) DAYS(1)", &lines(["a"]));
    let id = admin.submit("", &bulk(2 * MIB));
    assert!(admin.file(&kept)["expires_at"].is_string());
    assert!(store.url().is_some() || disk_use(store) > 2 * MIB);
    admin.patch(&format!("/spooled-files/{id}")).json(json!({"expires_at": "2001-01-01T00:00:00Z"})).send().expect(200);
    admin.wait_for_status(&id, "gone");
    wait_until("the space to be given back", || store.count("chunks") == 1 && disk_use(store) < MIB / 2);
    assert_eq!(admin.column(&format!("/spooled-files/{id}/history"), "detail").last().unwrap(), "it expired");
    assert_eq!(admin.text(&kept), "a\n\x0C");
}

#[test]
fn a_backup_of_a_busy_service_restores_to_a_working_one() {
    let service = Service::start();
    let restored = Store::sqlite();
    let admin = &service.admin;
    let ana = service.client("ANA", "user");
    let held = ana.submit("HOLD(*YES)", &pages(vec!["a"; 300]));
    let unfinished = open(&ana, "");
    write(&ana, &unfinished, "", &lines(["before"])).expect(200);
    let mut backup = greenbar();
    backup.arg("backup").arg(restored.data().join("greenbar.db")).arg("--data").arg(service.store().data());
    backup.env("GREENBAR_DATABASE", "postgres://a variable counts for less than an option");
    backup.args(service.store().url().into_iter().flat_map(|url| ["--database", url]));
    std::thread::scope(|scope| {
        let copying = scope.spawn(|| run(&mut backup));
        while !copying.is_finished() {
            admin.submit("", &lines(["busy"]));
        }
    });
    assert!(refusal(&mut backup).contains("exists"), "a backup replaces nothing");

    let copy = Setup::on(&restored).start();
    let ana_there = copy.with_token(ana.token.as_deref());
    assert_eq!((ana_there.file(&held), ana_there.text(&held)), (ana.file(&held), ana.text(&held)));
    copy.admin
        .column("/spooled-files?owner=ADMIN", "id")
        .iter()
        .for_each(|id| assert_eq!(copy.admin.text(id), "busy\n\x0C"));
    write(&ana_there, &unfinished, "", &lines(["after"])).expect(200);
    close(&ana_there, &unfinished).expect(200);
    assert_eq!(ana_there.text(&unfinished), "before\nafter\n\x0C");
    ana_there.submit("", &lines(["new"]));
}

#[test]
fn no_id_is_given_out_twice_after_a_restore() {
    let service = Service::start();
    let backup = Store::sqlite();
    let file = backup.data().join("greenbar.db");
    let mut command = greenbar();
    command.arg("backup").arg(&file).arg("--data").arg(service.store().data());
    run(command.args(service.store().url().into_iter().flat_map(|url| ["--database", url])));
    // The ids of a new file, its job, its first event and a new token.
    let next_ids = |service: &Service| {
        let admin = &service.admin;
        let file = admin.submission("").query("job", "PAY").body(lines(["a"])).send().expect(201);
        let event = admin.column(&format!("/spooled-files/{}/history", file.id()), "id").remove(0);
        let token = admin.post("/tokens").json(json!({"user": "ANA"})).send().id();
        [file.id(), file.field("job_id"), event, token].map(|id| id.parse::<u64>().unwrap())
    };
    let copied = Store::sqlite();
    fs::create_dir(copied.data()).and_then(|()| fs::copy(&file, copied.data().join("greenbar.db"))).unwrap();
    let original = next_ids(&service);
    let mut restored = Setup::on(&copied).start();
    let first = next_ids(&restored);
    restored.restart();
    assert_eq!(next_ids(&restored)[0], first[0] + 1, "ids are skipped only once");
    let moved = Store::new();
    run(&mut migration(&backup, &moved));
    let second = next_ids(&Setup::on(&moved).start());
    for kind in 0..4 {
        assert!(original[kind] < first[kind] && first[kind] + 5 < second[kind], "{original:?} {first:?} {second:?}");
    }
}

#[test]
fn a_backup_of_nothing_is_refused() {
    let store = Store::sqlite();
    let message = refusal(greenbar().args(["backup", "copy.db", "--data", "misspelt"]).current_dir(store.folder()));
    assert!(message.contains("there is no store"), "{message}");
    assert_eq!(fs::read_dir(store.folder()).unwrap().count(), 0);
}

/// The names in a store's data folder, with the bytes of its database.
fn footprint(store: &Store) -> (Vec<std::ffi::OsString>, Vec<u8>) {
    let mut names: Vec<_> = fs::read_dir(store.data()).unwrap().map(|entry| entry.unwrap().file_name()).collect();
    names.sort();
    (names, fs::read(store.data().join("greenbar.db")).unwrap())
}

fn migration(from: &Store, to: &Store) -> std::process::Command {
    let mut command = greenbar();
    command.args(["migrate", "--from", &from.location(), "--to", &to.location()]);
    command
}

#[test]
fn a_migration_leaves_its_source_as_it_was() {
    let store = Store::sqlite();
    let backup = Store::sqlite();
    let mut service = Setup::on(&store).start().with_list();
    let id = service.admin.submit("", &lines(["a"]));
    assert!(refusal(&mut migration(&store, &Store::sqlite())).contains("in use"));
    let file = backup.data().join("greenbar.db");
    run(greenbar().arg("backup").arg(&file).arg("--data").arg(store.data()));
    let mut permissions = fs::metadata(&file).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(&file, permissions).unwrap();
    let check = |source: &Store| {
        let before = footprint(source);
        let target = Store::sqlite();
        run(&mut migration(source, &target));
        assert!(footprint(source) == before, "the source has changed");
        assert_eq!(Setup::on(&target).start().admin.text(&id), "a\n\x0C");
    };
    check(&backup);
    // After a crash the file is only in the write-ahead log, and after a stop there is no log.
    service.kill();
    check(&store);
    Setup::on(&store).start().terminate();
    check(&store);
}

#[test]
fn an_empty_or_foreign_database_is_no_source_for_a_backup_or_a_migration() {
    let store = Store::sqlite();
    let target = Store::sqlite();
    fs::create_dir(store.data()).and_then(|()| fs::write(store.data().join("greenbar.db"), "")).unwrap();
    for statement in ["SELECT 1", "CREATE TABLE recipes (name)", "CREATE TABLE schema_versions (version)"] {
        store.execute(statement);
        let before = footprint(&store);
        let mut backup = greenbar();
        backup.arg("backup").arg(target.folder().join("copy.db")).arg("--data").arg(store.data());
        for message in [refusal(&mut backup), refusal(&mut migration(&store, &target))] {
            assert!(message.contains("there is no store"), "{message}");
        }
        assert!(footprint(&store) == before, "the source has changed");
        assert_eq!(fs::read_dir(target.folder()).unwrap().count(), 0);
    }
}
