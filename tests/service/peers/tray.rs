//! A printer's raw port that takes whatever comes, on any number of connections.

use std::io::Read;
use std::sync::{Arc, Mutex};
use std::thread;

use super::listen;

pub struct Tray {
    port: u16,
    received: Arc<Mutex<Vec<String>>>,
}

impl Tray {
    pub fn new() -> Self {
        let (listener, port) = listen();
        let received = Arc::<Mutex<Vec<String>>>::default();
        let shared = received.clone();
        thread::spawn(move || {
            for mut stream in listener.incoming().flatten() {
                let received = shared.clone();
                // The document is noted before the connection closes, which is what tells a writer that it arrived.
                thread::spawn(move || {
                    let mut bytes = Vec::new();
                    stream.read_to_end(&mut bytes).ok();
                    received.lock().unwrap().push(String::from_utf8_lossy(&bytes).into_owned());
                });
            }
        });
        Self { port, received }
    }

    pub fn destination(&self) -> String {
        format!("socket://127.0.0.1:{}", self.port)
    }

    /// What came on each connection that has ended, whole or not.
    pub fn documents(&self) -> Vec<String> {
        self.received.lock().unwrap().iter().filter(|text| !text.is_empty()).cloned().collect()
    }
}
