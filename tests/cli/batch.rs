//! `greenbar batch`.

use crate::harness::Folder;

const FILE: &str = "
     A          R D                         SPACEA(1)
     A            N              3  0      1EDTCDE(3)
     A                                     5DATE";

const MANIFEST: &str = r#"
[defaults]
file = "F.prtf"
now = 2031-03-07T09:00:00
attrs = "DATFMT(*DMY)"

[[report]]
name = "Broken"
data = "bad.csv"
output = "out/bad.txt"

[[report]]
data = "good.csv"
split_by = "N"
output = "out/part-{N}.txt"

[[report]]
data = "good.csv"
output = "out/typo.txt"
plann = "p.toml"

[[print]]
records = "good.csv"
attrs = ["@ymd.cl"]
output = "out/deep/print.txt"

[[convert]]
input = "good.csv"
output = "out/listing.pdf"
"#;

fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("jobs/F.prtf", FILE).write("jobs/good.csv", "N\n1\n2\n").write("jobs/bad.csv", "N\nx\n");
    folder.write("jobs/ymd.cl", "OVRPRTF FILE(F) DATFMT(*YMD)");
    folder
}

#[test]
fn a_batch_goes_on_past_failures_and_sums_up() {
    for jobs in ["1", "4"] {
        let folder = folder();
        let ran = folder.write("jobs/m.toml", MANIFEST).run(["batch", "jobs/m.toml", "--jobs", jobs]);
        let ran = ran.says(1, &["report 1 (Broken): row 2", "report 3 (out/typo.txt): ", "--plann"]);
        let summary = "3 succeeded, 2 failed: 4 pages in 4 files, 0 warnings\n\
                       failed: report 1 (Broken)\nfailed: report 3 (out/typo.txt)\n";
        assert_eq!((ran.out.as_str(), ran.err.lines().count()), (summary, 2), "{}", ran.err);
        assert_eq!(folder.list("jobs/out"), ["deep", "listing.pdf", "part-1.txt", "part-2.txt"]);
        assert_eq!(folder.text("jobs/out/part-2.txt"), "  2 070331\n\x0C");
        assert_eq!(folder.text("jobs/out/deep/print.txt"), "  1 310307\n  2 310307\n\x0C");
    }
}

#[test]
fn a_batch_that_succeeds_is_quiet_in_a_pipe() {
    let manifest = "\u{FEFF}[[convert]]\r\ninput = 'good.csv'\r\noutput = 'a.txt'\r\n";
    let ran = folder().write("jobs/m.toml", manifest).run(["batch", "jobs/m.toml"]).quiet();
    assert_eq!(ran.out, "1 succeeded, 0 failed: 1 page in 1 file, 0 warnings\n");
}

#[test]
fn a_faulty_manifest_runs_nothing() {
    let entry = "[[convert]]\ninput = 'good.csv'\noutput = 'a.txt'\n";
    for (manifest, piece) in [
        (format!("{entry}{}", entry.replace("a.txt", "./a.txt")), "both write"),
        (format!("{entry}[[reports]]"), "reports is not one of"),
        (format!("{entry}[defaults]\npapr = 'a4'"), "papr"),
        (format!("{entry}plan = \"C:\\plans\""), "single quotes"),
        (entry.replace("[[convert]]", "[convert]"), "double brackets"),
        (entry.replace("output = 'a.txt'", ""), "it needs output"),
        (format!("{entry}{}", "#".repeat(16 << 20)), "limit of 16 MiB"),
    ] {
        let folder = folder();
        folder.write("jobs/m.toml", manifest).run(["batch", "jobs/m.toml"]).says(1, &[piece]);
        assert!(!folder.path("jobs/a.txt").exists());
    }
}
