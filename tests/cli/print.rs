//! `print`: its options, exit statuses and files.

use std::io::{Read, Write};
use std::process::{Command, Stdio};

use crate::harness::Folder;

const SOURCE: &str = "
     A          R HEAD                      SKIPB(1) SPACEA(1)
     A            CUSTOMER      12         1
     A          R ROW                       SPACEA(1)
     A            AMOUNT         5  2      1EDTCDE(3)
";

fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("R.prtf", SOURCE);
    folder
}

/// A page for each customer, whose amount is the page's number.
fn pages(customers: &[&str]) -> String {
    let page = |(number, customer)| {
        let head = serde_json::json!({"format": "HEAD", "fields": {"CUSTOMER": customer}});
        format!("{head}\n{{\"format\": \"ROW\", \"fields\": {{\"AMOUNT\": {number}}}}}\n")
    };
    (1..).zip(customers).map(page).collect()
}

#[test]
fn text_goes_to_standard_output_and_a_paths_extension_picks_the_format() {
    let folder = folder();
    assert_eq!(folder.feed(["print", "R.prtf"], pages(&["A"])).quiet().out, "A\n  1.00\n\x0C");
    folder.feed(["print", "R.prtf", "-o", "out.PDF"], pages(&["A"])).quiet();
    assert!(folder.read("out.PDF").starts_with(b"%PDF-"));
    folder.feed(["print", "R.prtf", "-", "-o", "out.dat", "--to", "csv", "--format", "ROW"], pages(&["A"])).quiet();
    assert!(folder.text("out.dat").contains("1.00"));
}

#[test]
fn wrong_usage_is_status_2() {
    let folder = folder();
    folder.run(["print"]).says(2, &["<FILE>"]);
    folder.run(["print", "R.prtf", "-o", "out.doc"]).says(2, &[".doc", "--to"]);
    folder.run(["print", "R.prtf", "--pages", "5-3"]).says(2, &["5-3"]);
    folder.run(["print", "R.prtf", "--split-by", "CUSTOMER", "-o", "out.pdf"]).says(2, &["{CUSTOMER}"]);
    folder.run(["print", "R.prtf", "-o", "{CUSTOMER}.pdf"]).says(2, &["--split-by CUSTOMER"]);
}

#[test]
fn what_cannot_be_read_or_written_is_named() {
    let folder = folder();
    folder.run(["print", "NONE.prtf"]).says(1, &["NONE.prtf"]);
    folder.run(["print", "R.prtf", "none.jsonl"]).says(1, &["none.jsonl"]);
    folder.run(["print", "R.prtf", "--lib", "nowhere"]).says(1, &["nowhere"]);
    folder.run(["print", "R.prtf", "-o", "nowhere/out.pdf"]).says(1, &["no folder nowhere"]);
    folder.run(["print", "R.prtf", "--attrs", "PAGESIZ(66)"]).says(1, &["PAGESIZ", "PAGESIZE"]);
}

#[test]
fn a_failed_run_leaves_no_file_and_an_older_one_untouched() {
    let folder = folder();
    folder.write("old.pdf", "older");
    let records = pages(&["A"; 900]) + r#"{"format": "ROW", "fields": {"AMOUNT": 1000}}"#;
    for output in [&["old.pdf"][..], &["new.pdf"], &["{CUSTOMER}.pdf", "--split-by", "CUSTOMER"]] {
        let arguments = [&["print", "R.prtf", "-o"], output].concat();
        folder.feed(arguments, records.clone()).says(1, &["record 1801, field AMOUNT", "too many whole digits"]);
    }
    assert_eq!((folder.list("."), folder.text("old.pdf")), (vec!["R.prtf".into(), "old.pdf".into()], "older".into()));
    assert_eq!(folder.feed(["print", "R.prtf"], records).out, "");
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_a_failure() {
    folder().feed(["print", "R.prtf", "-o", "/dev/full", "--to", "pdf"], pages(&["A"])).says(1, &["No space left"]);
}

#[test]
fn a_closed_pipe_is_a_quiet_success() {
    let folder = folder();
    let mut command = Command::new(env!("CARGO_BIN_EXE_greenbar"));
    command.arg("print").arg(folder.path("R.prtf"));
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    drop(child.stdout.take());
    child.stdin.take().unwrap().write_all(pages(&["A"]).as_bytes()).unwrap();
    let mut messages = String::new();
    child.stderr.take().unwrap().read_to_string(&mut messages).unwrap();
    assert_eq!((child.wait().unwrap().code(), messages.as_str()), (Some(0), ""));
}

#[test]
fn pages_and_pagerange_pick_a_part() {
    let folder = folder();
    let records = pages(&["A", "B", "C"]);
    let part = |option: &str, value: &str| folder.feed(["print", "R.prtf", option, value], records.clone());
    assert_eq!(part("--pages", "2").quiet().out, "B\n  2.00\n\x0C");
    assert_eq!(part("--attrs", "PAGERANGE(2 *END)").quiet().out, part("--pages", "2-").out);
    part("--pages", "4-5").says(1, &["the last page is 3"]);
}

#[test]
fn later_attributes_win_and_those_for_a_queue_are_named() {
    let folder = folder();
    folder.write("override.cl", "OVRPRTF FILE(R) +\n DECFMT(*J) PAGESIZE(*N 3)\n");
    let arguments = ["print", "R.prtf", "--attrs", "@override.cl", "--attrs", "PAGESIZE(*N 20) HOLD(*YES)"];
    assert_eq!(folder.feed(arguments, pages(&["A"])).says(0, &["HOLD"]).out, "A\n  1,00\n\x0C");
}

#[test]
fn split_by_gives_each_value_one_safe_file_of_its_own() {
    let folder = folder();
    let records = pages(&["Alder", "../up", "ALDER", "Alder", "CON", "a/b", "a\\b"]);
    folder.feed(["print", "R.prtf", "--split-by", "customer", "-o", "out/{CUSTOMER}.txt"], records).quiet();
    assert_eq!(folder.list("out"), ["ALDER~2.txt", "Alder.txt", "_CON.txt", "___up.txt", "a_b.txt", "a_b~2.txt"]);
    assert_eq!(folder.text("out/Alder.txt"), "Alder\n  1.00\n\x0CAlder\n  4.00\n\x0C");
}

#[test]
fn split_by_can_use_a_field_that_is_not_in_the_dds() {
    let folder = folder();
    let records = pages(&["A"]).replace("\"CUSTOMER\"", "\"KEY\": 7, \"CUSTOMER\"");
    folder.feed(["print", "R.prtf", "--split-by", "KEY", "-o", "{KEY}.txt"], records).quiet();
    assert_eq!(folder.text("7.txt"), "A\n  1.00\n\x0C");
    folder.feed(["print", "R.prtf", "--split-by", "KYE", "-o", "{KYE}.txt"], pages(&["A"])).says(1, &["KYE"]);
}

#[test]
fn split_by_refuses_rather_than_give_a_customer_anothers_lines() {
    let folder = folder();
    let split = |field, records| folder.feed(["print", "R.prtf", "--split-by", field, "-o", "{FIELD}.txt"], records);
    split("CUSTOMER", pages(&["A", "", "B"])).says(1, &["blank on page 2"]);
    folder.write("R.prtf", SOURCE.replace("SKIPB(1) ", ""));
    split("AMOUNT", pages(&["A", "B"])).says(1, &["share page 1", "HEAD"]);
    split("CUSTOMER", pages(&["A", "B"])).quiet();
    assert_eq!(folder.text("B.txt"), "\n\nB\n  2.00\n\x0C");
}

#[test]
#[cfg(unix)]
fn dev_stdout_adds_to_a_redirected_file() {
    let folder = folder();
    folder.write("log", "older\n").write("records", pages(&["A"]));
    let line = format!("'{}' print R.prtf records -o /dev/stdout >> log", env!("CARGO_BIN_EXE_greenbar"));
    folder.tool("sh", ["-c", &line]).quiet();
    assert_eq!(folder.text("log"), "older\nA\n  1.00\n\x0C");
}

#[test]
fn an_option_that_means_nothing_to_the_input_is_named() {
    let arguments = ["print", "R.prtf", "--sheet", "One", "--record-length", "80"];
    folder().feed(arguments, pages(&["A"])).says(0, &["--sheet has no effect", "--record-length has no effect"]);
}

#[test]
fn each_page_can_have_a_file() {
    let folder = folder();
    folder.feed(["print", "R.prtf", "-o", "out/{page}.svg"], pages(&["A", "B"])).quiet();
    assert_eq!(folder.list("out"), ["1.svg", "2.svg"]);
}

#[test]
fn a_message_cannot_command_the_terminal() {
    let ran = folder().run(["print", "\x1b[2J.prtf"]).says(1, &["[2J.prtf"]);
    assert!(!ran.err.contains('\x1b'));
}

#[test]
fn a_keyword_that_the_device_type_ignores_is_named_once() {
    let folder = Folder::new();
    folder.write("R.prtf", SOURCE.replace("EDTCDE(3)", "FONT(11)"));
    let ran = folder.feed(["print", "R.prtf", "--attrs", "DEVTYPE(*SCS)"], pages(&["A"])).ok();
    assert_eq!(ran.err.matches("FONT is ignored").count(), 1, "{}", ran.err);
}

#[test]
fn an_output_does_not_replace_an_input() {
    let folder = folder();
    let records = pages(&["A"]);
    folder.write("A.txt", &records).write("rows.csv", "AMOUNT\n1\n");
    for words in [
        "print R.prtf A.txt -o ./A.txt",
        "print R.prtf A.txt --to text -o R.prtf",
        "print R.prtf A.txt --split-by CUSTOMER -o {CUSTOMER}.txt",
        "convert A.txt -o A.txt",
        "report R.prtf rows.csv -o rows.csv",
    ] {
        folder.run(words.split(' ')).says(2, &["is an input of this run"]);
    }
    let redirected = format!("{} convert -o A.txt <A.txt", env!("CARGO_BIN_EXE_greenbar"));
    folder.tool("sh", ["-c", &redirected]).says(2, &["A.txt is an input of this run"]);
    assert_eq!(["A.txt", "R.prtf", "rows.csv"].map(|name| folder.text(name)), [&records, SOURCE, "AMOUNT\n1\n"]);
}

#[test]
fn a_file_in_the_wrong_place_is_shown_the_right_one() {
    let folder = folder();
    folder
        .write("R.cl", "CPI(15)")
        .write("ITEMS.pf", "     A          R ITEMR\n     A            ITEM          10A         COLHDG('Item')\n");
    folder.run(["print", "R.prtf", "--attrs", "R.cl"]).says(2, &["--attrs @R.cl"]);
    folder.run(["report", "ITEMS.pf", "items.bin"]).says(1, &["ITEMS.pf is a database file", "--layout"]);
}
