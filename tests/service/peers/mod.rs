//! What writers deliver to in these tests, and a proxy. Each peer listens on loopback alone and ends with its test.

pub mod cups;
pub mod mail;
pub mod nginx;
pub mod printer;
pub mod script;
pub mod tray;

use std::net::TcpListener;
use std::path::Path;
use std::process::{Child, Command};

use crate::harness::run;

/// A program that is killed when the test is over.
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        self.0.kill().ok();
        self.0.wait().ok();
    }
}

fn listen() -> (TcpListener, u16) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = listener.local_addr().unwrap().port();
    (listener, port)
}

/// Makes `localhost.crt` and `localhost.key` for 127.0.0.1 in a folder. Gives the fingerprint, as `openssl` prints it.
pub fn make_certificate(folder: &Path) -> String {
    let openssl = |arguments: &str| run(Command::new("openssl").args(arguments.split(' ')).current_dir(folder));
    openssl(
        "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=localhost -days 2 \
         -addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=critical,CA:FALSE \
         -keyout localhost.key -out localhost.crt",
    );
    let line = openssl("x509 -in localhost.crt -noout -fingerprint -sha256");
    line.split_once('=').unwrap().1.trim().to_owned()
}
