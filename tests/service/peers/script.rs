//! A server in Python, which prints its port and then a line of JSON for each thing that it is sent.

use std::io::{BufRead, BufReader};
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::thread;

use serde::de::DeserializeOwned;
use tempfile::TempDir;

use super::{Running, make_certificate};
use crate::harness::PATIENCE;

pub struct Script {
    _server: Running,
    folder: TempDir,
    lines: Receiver<String>,
    pub port: String,
    /// That of its certificate.
    pub fingerprint: String,
}

impl Script {
    /// Runs it in a folder that has `localhost.crt` and `localhost.key`.
    pub fn start(source: &str, arguments: impl IntoIterator<Item = String>) -> Self {
        let folder = TempDir::new().unwrap();
        let fingerprint = make_certificate(folder.path());
        let mut python = Command::new("/usr/bin/python3");
        python.args(["-c", source]).args(arguments).current_dir(folder.path());
        let mut server = python.stdout(Stdio::piped()).spawn().unwrap();
        let output = BufReader::new(server.stdout.take().unwrap());
        let (sender, lines) = channel();
        thread::spawn(move || output.lines().map_while(Result::ok).try_for_each(|line| sender.send(line)));
        let port = lines.recv().expect("the server starts");
        Self { _server: Running(server), folder, lines, port, fingerprint }
    }

    pub fn certificate(&self) -> PathBuf {
        self.folder.path().join("localhost.crt")
    }

    pub fn next<T: DeserializeOwned>(&self) -> T {
        serde_json::from_str(&self.lines.recv_timeout(PATIENCE).expect("something is sent")).unwrap()
    }
}
