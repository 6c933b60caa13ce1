//! The store with many files, clients that hang up, and a disk that fills.

use std::io::Read;
use std::net::TcpListener;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;

use serde_json::json;

use crate::harness::{Service, Setup, Store, Wire, lines, wait_until};
use crate::open_files::open;
use crate::writers::{define, writer_once};

/// Submits one file, and stores copies of its row until there are this many.
fn fill_queue(service: &Service, files: u32) {
    let id = service.admin.submit("", &lines(["a"]));
    let columns = "name, owner, queue, status, reason, open, band, priority, place, own_hold, job_held, job_running, \
        number, data_stream, pages, bytes, copies, copies_left, first_page, pages_sent, form_type, file_separators, \
        schedule, save, user_data, user_defined_data, attributes, warnings, created_at, changed_at";
    service.store().execute(&format!(
        "WITH RECURSIVE counter (n) AS (SELECT 2 UNION ALL SELECT n + 1 FROM counter WHERE n < {files})
         INSERT INTO spooled_files (content, {columns})
         SELECT 'none', {columns} FROM spooled_files, counter WHERE id = {id};
         UPDATE tallies SET files = {files}, pages = {files}"
    ));
}

#[test]
fn the_log_stays_small_while_long_queries_overlap() {
    const MIB: u64 = 1 << 20;
    let mut service = Setup::on(&Store::sqlite()).start().with_list();
    fill_queue(&service, 200_000);
    service.terminate();
    service.restart();
    let admin = &service.admin;
    let log = service.store().data().join("greenbar.db-wal");
    let is_done = AtomicBool::new(false);
    let largest = thread::scope(|scope| {
        for _ in 0..3 {
            scope.spawn(|| {
                while !is_done.load(Ordering::Relaxed) {
                    admin.get("/spooled-files/counts?name=L*").send().expect(200);
                }
            });
        }
        // A PDF is kept as it came, so these put 100 MiB through the log.
        let document = format!("%PDF-1.4{}", " ".repeat(MIB as usize / 2));
        let sizes = (0..200).map_while(|_| {
            let reply = admin.post("/spooled-files").body(document.clone()).try_send().ok()?;
            (reply.status == 201).then_some(log.metadata().ok()?.len())
        });
        let sizes: Vec<u64> = sizes.collect();
        is_done.store(true, Ordering::Relaxed);
        assert_eq!(sizes.len(), 200);
        sizes.into_iter().max().unwrap()
    });
    assert!(largest < 40 * MIB, "the log reached {} MiB", largest / MIB);
}

/// Sends a request with no body, and hangs up once it has begun to take effect.
fn hang_up_on(service: &Service, method_and_path: &str, has_begun: impl FnMut() -> bool) {
    let request = Wire::begin(service, method_and_path, 0);
    wait_until("the request to begin", has_begun);
    drop(request);
}

#[test]
fn a_clear_finishes_when_its_client_hangs_up() {
    const FILES: u32 = 5_000;
    let service = Service::start();
    let store = service.store();
    fill_queue(&service, FILES);
    hang_up_on(&service, "POST /api/v1/queues/QPRINT/clear", || store.count("spooled_files") < FILES.into());
    wait_until("the clear to finish", || store.count("events WHERE action = 'cleared'") == 1);
    assert_eq!(store.count("spooled_files"), 0);
}

#[test]
fn the_end_of_a_job_closes_all_its_files_when_its_client_hangs_up() {
    let service = Service::start();
    let store = service.store();
    for _ in 0..100 {
        service.admin.submission("").query("job", "PAY").query("open", "true").send().expect(201);
    }
    let other = open(&service.admin, "");
    hang_up_on(&service, "POST /api/v1/jobs/PAY/end", || store.count("jobs WHERE ended_at IS NULL") == 0);
    wait_until("its files to be closed", || {
        service.admin.column("/spooled-files?status=open", "id") == [other.as_str()]
    });
}

/// Defines the writer W, and gives it a file. Its printer has read all of that, and has not yet hung up.
fn writer_awaiting_its_printer(service: &Service) -> (String, std::net::TcpStream) {
    let printer = TcpListener::bind("127.0.0.1:0").unwrap();
    define(&service.admin, "W", json!({"destination": format!("socket://{}", printer.local_addr().unwrap())}));
    let id = service.admin.submit("", &lines(["a"]));
    let (mut connection, _) = printer.accept().unwrap();
    connection.read_to_end(&mut Vec::new()).unwrap();
    (id, connection)
}

#[test]
fn a_writer_is_deleted_when_the_client_hangs_up() {
    let service = Service::start();
    let store = service.store();
    let _printing = writer_awaiting_its_printer(&service);
    hang_up_on(&service, "DELETE /api/v1/writers/W", || store.count("events WHERE action = 'ended'") == 1);
    wait_until("the writer to be deleted", || store.count("writers") == 0);
}

#[test]
#[cfg(target_os = "linux")]
fn on_a_full_disk_the_writer_says_why_it_waits_and_the_service_is_not_ready() {
    let service = Setup::on(&Store::sqlite()).start().with_list();
    let admin = &service.admin;
    // A limit on the size of its files makes every write of the service fail, as a full disk does.
    let limit_files = |bytes| {
        let limits = Some((bytes, rlimit::INFINITY));
        rlimit::prlimit(service.process_id().cast_signed(), rlimit::Resource::FSIZE, limits, None).unwrap();
    };
    let (id, connection) = writer_awaiting_its_printer(&service);
    limit_files(1024);
    admin.at_root("GET", "/readyz").send().problem(503, "full");
    drop(connection);
    assert!(writer_once(admin, "retrying")["reason"].as_str().unwrap().contains("disk is full"));
    assert_eq!(admin.column("/writers", "status"), ["retrying"]);
    admin.at_root("GET", "/healthz").send().expect(200);

    limit_files(rlimit::INFINITY);
    admin.wait_for_status(&id, "gone");
    writer_once(admin, "idle");
    wait_until("the service to be ready", || admin.at_root("GET", "/readyz").status() == 200);
}

#[test]
#[ignore = "needs PostgreSQL"]
fn a_database_whose_disk_is_full_makes_a_node_not_ready() {
    let server = crate::harness::Postgres::new();
    let service = Setup::on(&server.store()).start().with_list();
    let admin = &service.admin;
    define(admin, "W", json!({"destination": "folder:"}));
    service.store().execute(
        "CREATE FUNCTION fail() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RAISE disk_full; END $$;
         CREATE TRIGGER fail BEFORE INSERT ON chunks EXECUTE FUNCTION fail()",
    );
    admin.submission("").body(lines(["a"])).send().problem(507, "full");
    admin.at_root("GET", "/readyz").send().expect(503);
    assert!(writer_once(admin, "retrying")["reason"].as_str().unwrap().contains("disk is full"));
    service.store().execute("DROP TRIGGER fail ON chunks");
    wait_until("the node to be ready", || admin.at_root("GET", "/readyz").status() == 200);
}
