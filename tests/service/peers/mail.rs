//! aiosmtpd, which also takes each message apart with Python's own mail parser.

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::thread;
use std::time::Duration;

use base64::prelude::{BASE64_STANDARD, Engine};
use serde::Deserialize;

use super::Running;

pub struct MailServer {
    _server: Running,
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
        let mut python = Command::new("/usr/bin/python3");
        let mut server = python.args(["-c", include_str!("mail.py")]).stdout(Stdio::piped()).spawn().unwrap();
        let output = BufReader::new(server.stdout.take().unwrap());
        let (sender, lines) = channel();
        thread::spawn(move || output.lines().map_while(Result::ok).try_for_each(|line| sender.send(line)));
        let url = format!("smtp://127.0.0.1:{}", lines.recv().expect("aiosmtpd is installed"));
        Self { _server: Running(server), lines, url }
    }

    pub fn next(&self) -> Mail {
        serde_json::from_str(&self.lines.recv_timeout(Duration::from_secs(120)).expect("a message")).unwrap()
    }
}

impl Mail {
    pub fn attachment(&self) -> Vec<u8> {
        BASE64_STANDARD.decode(&self.content).unwrap()
    }
}
