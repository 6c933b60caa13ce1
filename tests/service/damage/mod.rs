//! Damage is detected, and stays where it is.

mod content;
mod file_rows;
mod lost_store;
mod malformed_rows;
mod other_rows;

use std::collections::BTreeSet;
use std::process::Command;

pub use self::content::cut_short;
use crate::harness::{Client, Service, Setup, Store, greenbar};
use crate::tokens::sign_in;

/// Text that is not UTF-8, as one flipped bit makes of `PAY`.
const NOT_UTF8: &str = "CAST(X'50C159' AS TEXT)";

/// A service on SQLite, which unlike PostgreSQL lets any column hold any value.
fn on_sqlite() -> Service {
    Setup::on(&Store::sqlite()).start().with_list()
}

/// Runs a command that must succeed, and gives what it warns is damaged.
#[track_caller]
fn named_as_damaged(command: &mut Command) -> BTreeSet<String> {
    let output = command.output().unwrap();
    let said = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{said}");
    said.lines().filter_map(|line| Some(line.strip_prefix("warning: ")?.split_once(" is damaged")?.0.into())).collect()
}

/// Backs a store up into another, and gives what is named as damaged.
#[track_caller]
fn back_up(store: &Store, into: &Store) -> BTreeSet<String> {
    let mut backup = greenbar();
    backup.arg("backup").arg(into.data().join("greenbar.db")).arg("--data").arg(store.data());
    named_as_damaged(backup.args(store.url().into_iter().flat_map(|url| ["--database", url])))
}

/// Moves a store into another, and gives what is named as damaged.
#[track_caller]
fn migrate(store: &Store, into: &Store) -> BTreeSet<String> {
    named_as_damaged(greenbar().args(["migrate", "--from", &store.location(), "--to", &into.location()]))
}

/// Checks that these screens of the console can be shown to a client's user.
#[track_caller]
fn show_screens(service: &Service, client: &Client, paths: &[&str]) {
    let browser = service.with_token(None);
    let (_, cookie) = sign_in(client, &browser);
    for path in paths {
        browser.at_root("GET", path).header("cookie", &cookie).send().expect(200);
    }
}
