//! aiosmtpd, which also takes each message apart with Python's own mail parser.

use std::io::{BufRead, BufReader};
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::thread;

use base64::prelude::{BASE64_STANDARD, Engine};
use serde::Deserialize;
use tempfile::TempDir;

use super::{Running, make_certificate};
use crate::harness::PATIENCE;

pub struct MailServer {
    _server: Running,
    folder: TempDir,
    lines: Receiver<String>,
    pub url: String,
}

#[derive(Debug, Deserialize)]
pub struct Mail {
    /// The envelope's recipients.
    pub to: Vec<String>,
    pub subject: String,
    /// The attachment's name.
    pub name: String,
    #[serde(rename = "type")]
    pub media_type: String,
    content: String,
}

impl MailServer {
    pub fn start() -> Self {
        Self::in_folder(TempDir::new().unwrap())
    }

    /// A server that insists on STARTTLS, and on the user `greenbar` with the password `s@cret`.
    pub fn with_tls() -> Self {
        let folder = TempDir::new().unwrap();
        make_certificate(folder.path());
        Self::in_folder(folder)
    }

    pub fn certificate(&self) -> PathBuf {
        self.folder.path().join("localhost.crt")
    }

    fn in_folder(folder: TempDir) -> Self {
        let mut python = Command::new("/usr/bin/python3");
        python.args(["-c", include_str!("mail.py")]).current_dir(folder.path());
        let mut server = python.stdout(Stdio::piped()).spawn().unwrap();
        let output = BufReader::new(server.stdout.take().unwrap());
        let (sender, lines) = channel();
        thread::spawn(move || output.lines().map_while(Result::ok).try_for_each(|line| sender.send(line)));
        let url = format!("smtp://127.0.0.1:{}", lines.recv().expect("aiosmtpd is installed"));
        Self { _server: Running(server), folder, lines, url }
    }

    pub fn next(&self) -> Mail {
        serde_json::from_str(&self.lines.recv_timeout(PATIENCE).expect("a message")).unwrap()
    }
}

impl Mail {
    pub fn attachment(&self) -> Vec<u8> {
        BASE64_STANDARD.decode(&self.content).unwrap()
    }
}
