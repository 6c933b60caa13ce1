//! `greenbar report`.

use crate::harness::{Folder, example};

fn sales(more: &[&str]) -> Vec<String> {
    let files = ["SALES.prtf", "sales.csv"].map(|name| example(&format!("sales-report/{name}")));
    let mut arguments = vec!["report".to_owned(), "--now=2026-12-01T08:00".to_owned()];
    arguments.extend(files.into_iter().chain(more.iter().map(|&argument| argument.to_owned())));
    arguments
}

fn planned(more: &[&str]) -> Vec<String> {
    sales(&[&["--plan", &example("sales-report/sales.toml")], more].concat())
}

/// The example's sales in cents, of one region or of all, worked out from its CSV.
fn cents(region: Option<&str>) -> i64 {
    let csv = std::fs::read_to_string(example("sales-report/sales.csv")).unwrap();
    let rows = csv.lines().skip(1).filter(|row| region.is_none_or(|region| row.split(',').nth(2) == Some(region)));
    rows.map(|row| row.rsplit(',').take(2).map(|cell| cell.replace('.', "").parse::<i64>().unwrap()).product::<i64>())
        .sum()
}

/// The amount at the end of the line that has a label.
fn printed_cents(text: &str, label: &str) -> i64 {
    let line = text.lines().find(|line| line.contains(label)).unwrap_or_else(|| panic!("no {label} in {text}"));
    line.split_whitespace().last().unwrap().replace(['$', ',', '.'], "").parse().unwrap()
}

fn assert_totals(text: &str) {
    for region in ["Coast", "Lakes", "Mountain"] {
        assert_eq!(printed_cents(text, &format!("{region} region")), cents(Some(region)));
    }
    assert_eq!(printed_cents(text, "All 50 invoices"), cents(None));
}

#[test]
fn the_example_has_the_right_subtotals() {
    let text = Folder::new().run(planned(&[])).quiet().out;
    assert_totals(&text);
    assert_eq!(text.matches('\x0C').count(), 2);
}

#[test]
#[ignore = "needs pdftotext and qpdf"]
fn one_command_turns_the_example_into_a_pdf_with_subtotals() {
    let folder = Folder::new();
    folder.run(planned(&["-o", "sales.pdf"])).quiet();
    folder.tool("qpdf", ["--check", "sales.pdf"]).ok();
    assert_totals(&folder.tool("pdftotext", ["-layout", "sales.pdf", "-"]).ok().out);
}

#[test]
fn each_part_has_only_its_own_rows_and_totals() {
    let folder = Folder::new();
    folder.run(planned(&["--split-by", "region", "-o", "out/{REGION}.txt"])).quiet();
    assert_eq!(folder.list("out"), ["Coast.txt", "Lakes.txt", "Mountain.txt"]);
    let last = folder.text("out/Mountain.txt");
    assert!(!last.contains("Lakes") && last.contains("Page   1"), "{last}");
    assert_eq!(printed_cents(&last, "All "), cents(Some("Mountain")));
}

#[test]
fn a_report_splits_by_a_column_that_does_not_print() {
    let folder = Folder::new();
    folder.write(
        "F.prtf",
        "     A          R D                         SPACEA(1)\n     A            N              1  0      1",
    );
    let data = "n,Owner\n1,../a\n2,B\n3,../a\n4,b\n";
    folder.feed(["report", "F.prtf", "--split-by", "OWNER", "-o", "out/{OWNER}.txt"], data).quiet();
    let parts: Vec<String> = folder.list("out").iter().map(|name| folder.text(&format!("out/{name}"))).collect();
    assert_eq!(parts, ["2\n\x0C", "1\n3\n\x0C", "4\n\x0C"]);
}

#[test]
fn init_writes_a_plan_that_runs_and_replaces_none() {
    let folder = Folder::new();
    let shown = folder.run(sales(&["--init"])).quiet().out;
    folder.run(sales(&["--init", "--plan", "first.toml"])).quiet();
    assert_eq!(folder.text("first.toml"), shown);
    assert!(shown.contains("REP = \"Sales rep\"") && shown.contains("REGQTY = \"sum(QUANTITY)\""), "{shown}");
    let text = folder.run(sales(&["--plan", "first.toml"])).says(0, &["blank or zero for AMOUNT"]).out;
    assert!(text.contains("Tom Okafor"), "{text}");
    folder.run(sales(&["--init", "-o", "first.toml"])).says(1, &["first.toml is there already"]);
}

#[test]
fn a_physical_file_is_listed_alone_or_through_a_view() {
    let folder = Folder::new();
    folder.write("dds/PAY.pf", "     A          R PAYREC\n     A            NET            3P 0       COLHDG('Net')");
    folder.write("dds/BYNET.lf", "     A          R PAYREC                    PFILE(PAY)\n     A          K NET");
    folder.write("pay.bin", [0x12, 0x3F, 0x04, 0x5D]);
    assert!(
        folder.run(["report", "--layout", "dds/PAY.pf", "pay.bin"]).quiet().out.contains(" Net\n----\n123\n 45-\n")
    );
    // The listing's own folding must not be reported as ignored.
    folder.run(["report", "--layout", "dds/PAY.pf", "pay.bin", "--attrs", "DEVTYPE(*AFPDS)"]).quiet();
    let exported = folder.run(["report", "--view", "dds/BYNET.lf", "pay.bin", "--to", "csv", "--format", "DETAIL"]);
    assert_eq!(exported.quiet().out.split_whitespace().collect::<Vec<_>>(), ["NET", "-45", "123"]);
    folder.run(["report", "--layout", "dds/PAY.pf", "pay.bin", "--plan", "p.toml"]).says(2, &["printer file"]);
}

#[test]
fn a_refused_row_leaves_an_older_file_untouched() {
    let folder = Folder::new();
    folder.write("out.pdf", "older").write("bad.csv", "Invoice,Quantity\n1,2\n2,many\n");
    let arguments = ["report", &example("sales-report/SALES.prtf"), "bad.csv", "-o", "out.pdf"];
    folder.run(arguments).says(1, &["row 3, column Quantity", "many"]);
    assert_eq!((folder.text("out.pdf").as_str(), folder.list(".").len()), ("older", 2));
}

#[test]
fn print_reads_a_csv_by_its_extension() {
    let folder = Folder::new();
    folder
        .write("F.prtf", "     A          R D\n     A            N              5  1      1EDTCDE(3)")
        .write("r.csv", "N\n\"1,234\"");
    folder.run(["print", "F.prtf", "r.csv"]).says(1, &["--decimal-mark"]);
    assert_eq!(folder.run(["print", "F.prtf", "r.csv", "--decimal-mark", "point"]).quiet().out, "1234.0\n\x0C");
}
