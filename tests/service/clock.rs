//! Setting the clock forward or back.

use std::fs;
use std::path::PathBuf;

use jiff::Timestamp;

use crate::harness::{Postgres, Service, Setup, Store, Wire, bulk, lines, wait_until};
use crate::open_files::{open, write};

const MIB: usize = 1 << 20;

/// A service on SQLite whose time of day can be set while it runs. Its steady clock is left alone, as a real one is.
struct ServiceWithClock {
    service: Service,
    offset_file: PathBuf,
}

impl ServiceWithClock {
    fn start(arguments: &[&str]) -> Self {
        let store = Store::sqlite();
        let offset_file = store.folder().join("clock");
        fs::write(&offset_file, "+0").unwrap();
        let folders = fs::read_dir("/usr/lib").unwrap().flatten();
        let mut libraries = folders.map(|folder| folder.path().join("faketime/libfaketimeMT.so.1"));
        let library = libraries.find(|library| library.exists()).expect("faketime is not installed");
        let setup = Setup::on(&store).args(arguments).env("LD_PRELOAD", library.to_str().unwrap());
        let setup = setup.env("FAKETIME_TIMESTAMP_FILE", offset_file.to_str().unwrap()).env("FAKETIME_NO_CACHE", "1");
        Self { service: setup.env("FAKETIME_DONT_FAKE_MONOTONIC", "1").start().with_list(), offset_file }
    }

    /// Returns once the service has noticed.
    fn jump(&self, offset: &str, direction: &str) {
        let next = self.offset_file.with_extension("new");
        fs::write(&next, offset).and_then(|()| fs::rename(&next, &self.offset_file)).unwrap();
        wait_until("the jump to be noticed", || self.service.log().contains(&format!("clock has jumped {direction}")));
    }
}

/// Returns once a whole round of housekeeping has begun and ended.
fn wait_for_housekeeping(store: &Store) {
    for _ in 0..2 {
        store.execute("INSERT INTO loose_contents VALUES ('marker', 0)");
        wait_until("a sweep", || store.count("loose_contents WHERE content = 'marker'") == 0);
    }
}

#[test]
#[ignore = "needs faketime"]
fn two_hours_forward_ends_neither_an_upload_nor_an_open_file() {
    let clock = ServiceWithClock::start(&[]);
    let service = &clock.service;
    let unfinished = open(&service.admin, "");
    let records = bulk(3 * MIB / 2);
    let mut upload = Wire::submission(service, records.len() + 1);
    upload.send(&records);
    // This stands for another upload, which has just stored its first pages.
    let keep_until = Timestamp::now().as_millisecond() + 3_600_000;
    service.store().execute(&format!("INSERT INTO loose_contents VALUES ('other', {keep_until})"));

    clock.jump("+2h", "forward");
    wait_for_housekeeping(service.store());
    upload.send("\n");
    assert!(upload.reply().starts_with("HTTP/1.1 201"));
    write(&service.admin, &unfinished, "", &lines(["a"])).expect(200);
    assert_eq!(service.store().count("loose_contents WHERE content = 'other'"), 1);
}

#[test]
#[ignore = "needs faketime"]
fn two_hours_back_neither_reorders_a_queue_nor_keeps_a_forgotten_file_open() {
    let clock = ServiceWithClock::start(&["--open-file-timeout", "8"]);
    let admin = &clock.service.admin;
    let released = admin.submit("HOLD(*YES)", &lines(["a"]));
    let before = admin.submit("", &lines(["a"]));
    let forgotten = open(admin, "");
    clock.jump("-2h", "back");
    let after = admin.submit("", &lines(["a"]));
    admin.post(&format!("/spooled-files/{released}/release")).send().expect(200);
    assert_eq!(admin.column("/spooled-files?queue=QPRINT&status=ready", "id"), [before, after, released]);
    admin.wait_for_status(&forgotten, "held");
}

#[test]
fn an_upload_that_is_swept_is_told_to_try_again() {
    let service = Setup::on(&Store::sqlite()).start().with_list();
    // This does what a node does that has started since the clock jumped, and so takes the upload for a dead one.
    service.store().execute(
        "CREATE TRIGGER sweep AFTER INSERT ON loose_contents BEGIN UPDATE loose_contents SET keep_until = 0; END",
    );
    let refused = service.admin.submission("").body(bulk(3 * MIB / 2)).send();
    assert_eq!(refused.header("retry-after"), "2");
    refused.problem(503, "send it again");
}

#[test]
#[ignore = "needs PostgreSQL"]
fn a_lease_does_not_go_by_the_databases_clock() {
    let server = Postgres::new();
    let store = server.store();
    let [mut dead, live, _watcher] = [(); 3].map(|()| Setup::on(&store).start());
    wait_until("the nodes to join", || store.count("nodes") == 3);
    dead.kill();
    // The dead node's lease looks as it would if the clock had gone back, and the others' as if it had gone forward.
    let is_dead = format!("id LIKE '{}-%'", dead.process_id());
    store.execute(&format!(
        "UPDATE nodes SET lease_until = lease_until + 7200000 WHERE {is_dead};
         CREATE FUNCTION age() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
             NEW.lease_until = NEW.lease_until - 7200000; RETURN NEW;
         END $$;
         CREATE TRIGGER age BEFORE UPDATE ON nodes FOR EACH ROW EXECUTE FUNCTION age()"
    ));
    wait_until("the dead node to be removed", || store.count(&format!("nodes WHERE {is_dead}")) == 0);
    assert!(store.count("nodes") == 2 && !live.log().contains("lost its writers"));
}
