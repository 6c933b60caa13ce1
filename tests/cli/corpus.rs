//! Other people's printer files, from the reference folder.

use std::fs;

use crate::harness::{Folder, reference};

/// A row of the corpus's index.
struct Entry {
    file: String,
    /// The referenced objects that the corpus lacks.
    needs: Vec<String>,
    notes: String,
    /// The source, its CRTPRTF options and its repository's folder, as arguments.
    arguments: Vec<String>,
}

impl Entry {
    fn command<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a str> {
        std::iter::once(name).chain(self.arguments.iter().map(String::as_str))
    }

    fn is_invalid(&self) -> bool {
        self.notes.starts_with("INVALID")
    }

    /// A missing file is an error only when a field needs it.
    fn lacks_a_reference(&self) -> bool {
        !self.needs.is_empty() && !self.notes.contains("no field uses")
    }
}

fn corpus() -> Vec<Entry> {
    let entry = |row: &str| {
        let cells: Vec<&str> = row.split('\t').map(|cell| if cell == "-" { "" } else { cell }).collect();
        let file = cells[0];
        let repository = cells[0].split('/').next().unwrap();
        let [source, library] = [file, repository].map(|path| reference(&format!("corpus/{path}")));
        Entry {
            file: file.to_owned(),
            needs: cells[5].split_terminator(',').map(str::to_owned).collect(),
            notes: cells[7].to_owned(),
            arguments: vec![source, "--lib".into(), library, "--attrs".into(), cells[6].into()],
        }
    };
    fs::read_to_string(reference("corpus/INDEX.tsv")).unwrap().lines().skip(1).map(entry).collect()
}

fn errors(report: &str) -> Vec<&str> {
    report.lines().filter_map(|line| line.strip_prefix("error: ")).collect()
}

#[test]
#[ignore = "needs the reference folder and qpdf"]
fn every_valid_file_prints_its_sample_as_a_sound_pdf_with_no_keyword_left_out() {
    let folder = Folder::new();
    let mut printed = 0;
    for entry in corpus().iter().filter(|entry| !entry.is_invalid() && !entry.lacks_a_reference()) {
        eprintln!("{}", entry.file);
        let records = folder.run(entry.command("sample")).ok().out;
        let warnings = folder.feed(entry.command("print").chain(["-o", "out.pdf"]), records).ok().err;
        // One file names a folder of its IBM i, for which the referenced objects stand in.
        let warnings = warnings.replace("AFPRSC's *PATH has no effect", "");
        for shortfall in ["not supported", "has no effect", "no font has"] {
            assert!(!warnings.contains(shortfall), "{warnings}");
        }
        folder.tool("qpdf", ["--check", "out.pdf"]).ok();
        printed += 1;
    }
    assert!(printed >= 55, "only {printed} files");
}

#[test]
#[ignore = "needs the reference folder"]
fn a_file_that_lacks_a_reference_names_it_and_has_no_other_error() {
    let lacking: Vec<Entry> =
        corpus().into_iter().filter(|entry| !entry.is_invalid() && entry.lacks_a_reference()).collect();
    assert!(lacking.len() >= 7);
    for entry in lacking {
        let report = Folder::new().run(entry.command("check")).says(1, &[]).err;
        let is_about = |error: &str, needed: &String| error.contains(needed.as_str());
        let errors = errors(&report);
        assert!(entry.needs.iter().all(|needed| errors.iter().any(|error| is_about(error, needed))), "{report}");
        assert!(errors.iter().all(|error| entry.needs.iter().any(|needed| is_about(error, needed))), "{report}");
    }
}

#[test]
#[ignore = "needs the reference folder"]
fn the_invalid_files_are_refused_for_their_own_faults() {
    let invalid: Vec<Entry> = corpus().into_iter().filter(Entry::is_invalid).collect();
    assert_eq!(invalid.len(), 5);
    for entry in invalid {
        let causes: &[&str] = match entry.file.rsplit('/').next().unwrap() {
            "KEYWORDS.prtf" => &["ALIAS is not allowed at file level", "LPI is not allowed at file level"],
            "ORDERS.prtf" => &["PRTHDR has line numbers, so it cannot have SKIPB", "P is not a data type"],
            "BOOK.prtf" => &["RFFLD is not a printer-file keyword", "REFLLD is not", "did you mean REFFLD?"],
            "BPL010P.prtf" => &["a file-level SKIPB must have an indicator", "SPACEA appears more than once"],
            "VIDEOPRT1B.prtf" => &["ENTETE has line numbers, so it cannot have SPACEA"],
            other => panic!("no cause is known for {other}"),
        };
        Folder::new().run(entry.command("check")).says(1, causes);
    }
}
