//! The console in headless Chromium. The tests themselves are in `tests/console`; each file gets a service of its own.

use std::process::Command;

use crate::damage::cut_short;
use crate::harness::{ADMIN_TOKEN, Service, Setup, lines};

fn browse(file: &str, service: &Service) {
    let output = service.output();
    let link = output.split_whitespace().find(|word| word.contains("/sign-in/")).unwrap_or_default();
    let run = Command::new("node")
        .args(["--test", "--test-reporter=spec", &format!("{file}.test.js")])
        .current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/console"))
        .envs([("GREENBAR_URL", &*service.url()), ("GREENBAR_TOKEN", ADMIN_TOKEN), ("GREENBAR_LINK", link)])
        .output()
        .expect("node is installed");
    assert!(run.status.success(), "{}{}", String::from_utf8_lossy(&run.stdout), String::from_utf8_lossy(&run.stderr));
}

#[test]
#[ignore = "needs chromium, and npm ci in tests/console"]
fn signing_in_access_and_markup() {
    browse("safety", &Setup::new().args(["--demo"]).start());
}

#[test]
#[ignore = "needs chromium, python3, and npm ci in tests/console"]
fn the_list() {
    browse("list", &Setup::new().start());
}

#[test]
#[ignore = "needs chromium, pdftotext, and npm ci in tests/console"]
fn the_viewer() {
    browse("viewer", &Setup::new().start());
}

#[test]
#[ignore = "needs chromium, and npm ci in tests/console"]
fn the_editor() {
    browse("editor", &Setup::new().start());
}

#[test]
#[ignore = "needs chromium, and npm ci in tests/console"]
fn queues_writers_tokens_and_the_reference() {
    browse("operating", &Setup::new().start());
}

#[test]
#[ignore = "needs chromium, and npm ci in tests/console"]
fn a_damaged_file() {
    let service = Service::start();
    let [damaged, _] = ["lost", "sound"].map(|item| service.admin.submit("", &lines([item])));
    cut_short(service.store(), &damaged);
    browse("damage", &service);
}
