//! A PostgreSQL server of a test's own, on loopback, which the test may stop and start.

use std::fs::{self, Permissions};
use std::net::TcpListener;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;

use super::{Store, run};

pub struct Postgres {
    folder: TempDir,
    port: u16,
}

impl Postgres {
    /// Makes a cluster and starts it.
    pub fn new() -> Self {
        Self::with(|_| {})
    }

    /// As [`Postgres::new`], once `prepare` has changed the cluster's folder.
    pub fn with(prepare: impl FnOnce(&Path)) -> Self {
        let server = Self::empty();
        run(server.program("initdb").args(["--no-sync", "--auth=trust", "--username=postgres", "--encoding=UTF8"]));
        prepare(server.folder.path());
        server.hand_over();
        server.start();
        server
    }

    /// Makes a standby that follows it, and starts that.
    pub fn standby(&self) -> Self {
        let standby = Self::empty();
        let mut copy = standby.program("pg_basebackup");
        run(copy.args(["--pgdata=.", "--no-sync", "--checkpoint=fast", "--dbname", &self.url()]));
        standby.start_as_standby_of(self);
        standby
    }

    fn empty() -> Self {
        let port = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
        let server = Self { folder: TempDir::new().unwrap(), port };
        fs::set_permissions(server.folder.path(), Permissions::from_mode(0o700)).unwrap();
        server.hand_over();
        server
    }

    pub fn start_as_standby_of(&self, primary: &Self) {
        let settings = format!("primary_conninfo = '{}'\n", primary.url());
        fs::write(self.folder.path().join("postgresql.auto.conf"), settings).unwrap();
        fs::write(self.folder.path().join("standby.signal"), "").unwrap();
        self.hand_over();
        self.start();
    }

    /// Returns once the standby takes writes.
    pub fn promote(&self) {
        run(self.program("pg_ctl").args(["promote", "--wait", "--timeout=120"]));
    }

    /// Stops it once its standbys have all that it has committed.
    pub fn stop_cleanly(&self) {
        run(self.program("pg_ctl").args(["stop", "--wait", "--mode=fast"]));
    }

    pub fn port(&self) -> u16 {
        self.port
    }

    /// Its first database, as a store.
    pub fn first_store(&self) -> Store {
        Store::at(self.url())
    }

    /// The URL of its first database.
    pub fn url(&self) -> String {
        format!("postgres://postgres@127.0.0.1:{}/postgres", self.port)
    }

    /// A new store on it.
    pub fn store(&self) -> Store {
        Store::postgres(&self.url())
    }

    /// Returns once it takes connections.
    pub fn start(&self) {
        let options = format!("-p {} -c listen_addresses=127.0.0.1 -c unix_socket_directories=", self.port);
        run(self.program("pg_ctl").args(["start", "--wait", "--timeout=120", "--log=log", "-o", &options]));
    }

    /// Stops it as a crash would.
    pub fn stop(&self) {
        run(&mut self.stopping());
    }

    fn stopping(&self) -> Command {
        let mut command = self.program("pg_ctl");
        command.args(["stop", "--wait", "--mode=immediate"]);
        command
    }

    fn hand_over(&self) {
        if is_root() {
            run(Command::new("chown").args(["-R", "postgres"]).arg(self.folder.path()));
        }
    }

    /// PostgreSQL refuses to run as root.
    fn program(&self, name: &str) -> Command {
        let mut command = Command::new(if is_root() { "runuser".into() } else { installed(name) });
        if is_root() {
            command.args(["-u", "postgres", "--"]).arg(installed(name));
        }
        command.current_dir(self.folder.path()).env("PGDATA", self.folder.path()).env("LC_ALL", "C");
        command
    }
}

impl Drop for Postgres {
    fn drop(&mut self) {
        self.stopping().output().ok();
    }
}

fn is_root() -> bool {
    run(Command::new("id").arg("-u")).trim() == "0"
}

/// Debian keeps the server's programs off the path.
fn installed(name: &str) -> PathBuf {
    let versions = fs::read_dir("/usr/lib/postgresql").into_iter().flatten().flatten();
    let programs = versions.map(|version| version.path().join("bin").join(name));
    programs.filter(|program| program.exists()).max().unwrap_or_else(|| name.into())
}
