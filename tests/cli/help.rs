//! The commands' help, as a snapshot; and what is made from the same definitions.

use std::process::Command;

use crate::harness::Folder;
use crate::snapshot::assert_snapshot;

/// The help of a command, and then that of each command under it.
fn help(path: &[&str]) -> String {
    let mut command = Command::new(env!("CARGO_BIN_EXE_greenbar"));
    let output = command.args(path).arg("-h").env_clear().env("COLUMNS", "110").output().unwrap();
    let own = String::from_utf8(output.stdout).unwrap();
    let listed = own.lines().skip_while(|line| *line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let names = listed.filter(|line| !line.starts_with("   ")).filter_map(|line| line.split_whitespace().next());
    let below: String = names.filter(|name| *name != "help").map(|name| help(&[path, &[name]].concat())).collect();
    format!("$ {} -h\n{own}\n{below}", [&["greenbar"], path].concat().join(" "))
}

#[test]
fn the_help_is_as_it_was_reviewed() {
    assert_snapshot("tests/cli/help.txt", &help(&[]));
}

#[test]
fn completions_and_man_pages_know_the_options() {
    let folder = Folder::new();
    let script = folder.run(["completions", "bash"]).quiet().out;
    assert!(script.contains("--on-overflow") && script.contains("text fcfc pdf pcl"));
    assert!(folder.run(["man"]).quiet().out.contains(".TH greenbar 1"));
    folder.run(["man", "pages"]).quiet();
    assert!(folder.text("pages/greenbar-print.1").contains(r"\-\-on\-overflow"));
}
