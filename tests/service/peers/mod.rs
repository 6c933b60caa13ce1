//! What writers deliver to in these tests. Each peer listens on loopback alone and ends with its test.

pub mod cups;
pub mod mail;
pub mod printer;

use std::net::TcpListener;
use std::process::Child;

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
