//! What a real IBM i printed, character for character.

use crate::harness::{Folder, reference};

fn matches_the_machine(name: &str, now: &str) {
    let path = |file: &str| reference(&format!("golden/{name}/{file}"));
    let expected = std::fs::read_to_string(path("expected.txt")).unwrap();
    // Line 62 is the job's print text, which the DDS does not hold.
    let first_page = expected.split('\x0C').next().unwrap();
    let print_text = first_page.lines().nth(61).map_or("*BLANK".to_owned(), |line| format!("'{}'", line.trim()));
    let source = path("report.prtf");
    let records = path("records.jsonl");
    let attributes = format!("PRTTXT({print_text})");
    let printed = Folder::new().run(["print", &source, &records, "--now", now, "--attrs", &attributes]).ok();
    assert_eq!(printed.out, expected + "\x0C");
}

#[test]
#[ignore = "needs the reference folder"]
fn payroll_of_all_shifts() {
    matches_the_machine("payroll-all-shifts", "2023-04-21T11:39:15");
}

#[test]
#[ignore = "needs the reference folder"]
fn payroll_with_overflow() {
    matches_the_machine("payroll-overflow", "2020-06-24T04:55:03");
}

#[test]
#[ignore = "needs the reference folder"]
fn sales_update() {
    matches_the_machine("sales-update", "2023-04-21T00:00:00");
}
