//! A PostgreSQL primary and its standby changing places.

use std::io;
use std::net::{Shutdown, TcpListener, TcpStream};
use std::sync::Arc;
use std::sync::atomic::{AtomicU16, Ordering};
use std::thread;

use serde_json::json;

use crate::events::follow;
use crate::harness::{Postgres, Service, Setup, Store, greenbar, lines, refusal, run, wait_until};
use crate::writers::define;

/// An address that can be moved from one server to another, as a name in the DNS can. Connections that have been made
/// stay where they are.
struct MovableAddress {
    port: u16,
    server_port: Arc<AtomicU16>,
}

impl MovableAddress {
    fn of(server: &Postgres) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let port = listener.local_addr().unwrap().port();
        let server_port = Arc::new(AtomicU16::new(server.port()));
        let target = server_port.clone();
        thread::spawn(move || {
            for client in listener.incoming().flatten() {
                if let Ok(server) = TcpStream::connect(("127.0.0.1", target.load(Ordering::SeqCst))) {
                    relay(&client, &server);
                    relay(&server, &client);
                }
            }
        });
        Self { port, server_port }
    }

    fn move_to(&self, server: &Postgres) {
        self.server_port.store(server.port(), Ordering::SeqCst);
    }
}

fn relay(from: &TcpStream, to: &TcpStream) {
    let mut from = from.try_clone().unwrap();
    let mut to = to.try_clone().unwrap();
    to.set_nodelay(true).unwrap();
    thread::spawn(move || {
        io::copy(&mut from, &mut to).ok();
        to.shutdown(Shutdown::Both).ok();
    });
}

fn node(url: &str) -> Setup {
    Setup::on(&Store::sqlite()).args(["--database", url])
}

/// A node with a writer, which reaches this server by an address that can be moved.
fn node_behind_address(server: &Postgres) -> (MovableAddress, Service) {
    let address = MovableAddress::of(server);
    let service = node(&format!("postgres://postgres@127.0.0.1:{}/postgres", address.port)).start().with_list();
    define(&service.admin, "W", json!({"destination": "folder:"}));
    (address, service)
}

fn wait_for_readiness(service: &Service, status: u16) {
    let probe = || service.with_token(None).at_root("GET", "/readyz").status();
    wait_until(&format!("/readyz to give {status}"), || probe() == status);
}

/// Checks that the node stores a file, that its writer prints it, and that it hears what another node commits.
fn works(service: &Service, primary: &Postgres) {
    wait_for_readiness(service, 200);
    service.admin.wait_for_status(&service.admin.submit("", &lines(["a"])), "gone");
    let mut events = follow(&service.admin, None);
    let other = node(&primary.url()).args(["--no-writers"]).start();
    let id = other.admin.submit("", &lines(["b"]));
    assert!(events.any(|event| event["spooled_file"] == id && event["action"] == "printed"));
}

/// Promotes the standby, and starts the old primary again as a standby of it.
fn change_places(primary: &Postgres, standby: &Postgres) {
    primary.stop_cleanly();
    standby.promote();
    primary.start_as_standby_of(standby);
}

#[test]
#[ignore = "needs PostgreSQL"]
fn a_node_leaves_a_server_that_has_become_a_standby() {
    let old = Postgres::new();
    let new = old.standby();
    let (address, service) = node_behind_address(&old);
    let before = service.admin.submit("HOLD(*YES)", &lines(["before"]));

    change_places(&old, &new);
    wait_until("the node to meet the standby", || {
        service.admin.submission("").body(lines(["during"])).send().expect(503).text().contains("standby")
    });
    service.with_token(None).at_root("GET", "/readyz").send().expect(503);
    address.move_to(&new);
    works(&service, &new);
    assert_eq!(service.admin.text(&before), "before\n\x0C");
    assert_eq!(old.first_store().count("pg_stat_activity WHERE application_name = 'greenbar'"), 0);
}

#[test]
#[ignore = "needs PostgreSQL"]
fn connections_that_outlive_their_servers_right_to_write_are_dropped() {
    let old = Postgres::new();
    let new = old.standby();
    let (address, service) = node_behind_address(&old);

    // The old server stays up, so only error 25006 tells the node that anything has happened.
    old.first_store().execute("ALTER SYSTEM SET default_transaction_read_only = on");
    old.first_store().execute("SELECT pg_reload_conf()");
    wait_for_readiness(&service, 503);
    wait_until("the standby to catch up", || {
        old.first_store().count("pg_stat_replication WHERE flush_lsn = pg_current_wal_flush_lsn()") == 1
    });
    new.promote();
    address.move_to(&new);
    works(&service, &new);
    wait_until("the old connections to close", || {
        old.first_store().count("pg_stat_activity WHERE application_name = 'greenbar'") == 0
    });
}

#[test]
#[ignore = "needs PostgreSQL"]
fn of_several_hosts_the_primary_is_used_whichever_that_is() {
    let old = Postgres::new();
    let new = old.standby();
    let url = |target: &str| {
        let hosts = format!("127.0.0.1:{},127.0.0.1:{}", new.port(), old.port());
        format!("postgres://postgres:hush@{hosts}/postgres?target_session_attrs={target}")
    };
    assert!(refusal(node(&new.url()).command().args(["--database-wait", "0"])).contains("standby"));
    let service = node(&url("read-write")).start().with_list();
    define(&service.admin, "W", json!({"destination": "folder:"}));
    works(&service, &old);
    node(&url("any")).args(["--no-writers"]).start().admin.put("/queues/PAY").send().expect(201);

    change_places(&old, &new);
    works(&service, &new);
    assert!(!service.log().contains("hush"));

    // A backup only reads, so it may ask for the standby.
    let copy = Store::sqlite();
    run(greenbar().arg("backup").arg(copy.data().join("greenbar.db")).args(["--database", &url("standby")]));
    assert_eq!(copy.count("queues"), 2);
}
