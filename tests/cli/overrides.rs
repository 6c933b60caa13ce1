//! A CL member that has commands for several printer files, in each front on this machine.

use greenbar::{PrinterFile, Run};

use crate::harness::Folder;

const SOURCE: &str = "     A          R LINE\n     A                                     1DATE EDTCDE(Y)\n";
const RECORD: &str = r#"{"format": "LINE"}"#;
const NOW: &str = "2031-03-07T09:00:00";
const MEMBER: &str = "OVRPRTF FILE(*PRTF) DATSEP('-')
OVRPRTF FILE(PAY) DATFMT(*YMD) PAGESIZE(2 40)
OVRPRTF FILE(TAX) DATFMT(*DMY) PAGESIZE(3 50)
";

fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("pay.prtf", SOURCE).write("TAX.prtf", SOURCE).write("one.jsonl", RECORD);
    folder.write("all.clp", MEMBER).write("tax.clp", "OVRPRTF FILE(TAX) DATFMT(*DMY)");
    folder
}

#[test]
fn print_takes_only_its_own_files_commands() {
    let print = |member| folder().run(["print", "pay.prtf", "one.jsonl", "--now", NOW, "--attrs", member]);
    assert_eq!(print("@all.clp").quiet().out, "31-03-07\n\x0C");
    let warned = print("@tax.clp").says(0, &["warning: the commands are for TAX, and not for PAY"]);
    assert_eq!((warned.out.as_str(), warned.err.lines().count()), (" 7/03/31\n\x0C", 1));
}

#[test]
fn each_file_of_a_check_or_a_batch_takes_its_own() {
    let folder = folder();
    let checked = folder.run(["check", "--json", "pay.prtf", "TAX.prtf", "--attrs", "@all.clp"]).quiet().out;
    let columns = |line| serde_json::from_str::<serde_json::Value>(line).unwrap()["page_summary"]["columns"].take();
    assert_eq!(checked.lines().map(columns).collect::<Vec<_>>(), [40, 50]);
    folder.run(["check", "pay.prtf", "--attrs", "@tax.clp"]).says(0, &["are for TAX", "with 1 warning"]);

    let entry = |name| format!("[[print]]\nfile = '{name}.prtf'\nrecords = 'one.jsonl'\noutput = '{name}.txt'\n");
    let manifest = format!("[defaults]\nnow = {NOW}\nattrs = '@all.clp'\n{}{}", entry("pay"), entry("TAX"));
    folder.write("all.toml", manifest).run(["batch", "all.toml"]).quiet();
    assert_eq!([folder.text("pay.txt"), folder.text("TAX.txt")], ["31-03-07\n\x0C", " 7-03-31\n\x0C"]);
}

#[test]
fn convert_goes_by_the_name_of_its_input() {
    let converted = folder().write("PAY.txt", "a\nb\nc\n").run(["convert", "PAY.txt", "--attrs", "@all.clp"]).quiet();
    assert_eq!(converted.out, "a\nb\n\x0Cc\n\x0C");
    folder().feed(["convert", "--attrs", "@all.clp"], "a\n").says(0, &["those for PAY, TAX do not apply"]);
}

#[test]
fn the_library_chooses_when_it_compiles_and_when_it_prints() {
    let print = |own: &str, overrides: &str| {
        let file = PrinterFile::compile("PAY.prtf", SOURCE.as_bytes(), own).unwrap();
        let mut out = Vec::new();
        let run = Run::default().option("now", NOW).option("attrs", overrides);
        let printed = file.print(RECORD.as_bytes(), &run, &mut out).unwrap();
        (String::from_utf8(out).unwrap(), file.warnings().len(), printed.warnings.len())
    };
    assert_eq!(print(MEMBER, ""), ("31-03-07\n\x0C".to_owned(), 0, 0));
    assert_eq!(print("", MEMBER), ("31-03-07\n\x0C".to_owned(), 0, 0));
    assert_eq!(print("CRTPRTF TAX DATFMT(*DMY)", "OVRPRTF TAX DATSEP('.')"), (" 7.03.31\n\x0C".to_owned(), 1, 1));
}
