//! PCL, through the tests' own printer.

use crate::harness::{Folder, example};
use crate::readers::pcl::{self, Settings};
use crate::readers::{assert_near, pdf, pixels};

#[test]
fn keywords_for_the_paper_become_pcl_and_pjl() {
    let source = "     A          R FIRST                     SKIPB(3) DRAWER(2) OUTBIN(2)
     A                                     9'éèà€'
     A          R FORCED                    SKIPB(2) FORCE DRAWER(2) OUTBIN(2)
     A                                     9'Forced'
     A          R TUMBLED                   SKIPB(1) DUPLEX(*TUMBLE) STAPLE
     A                                     9'Tumbled'
";
    let records = r#"[{"format": "FIRST"}, {"format": "FORCED"}, {"format": "TUMBLED"}]"#;
    let arguments = ["print", "P.prtf", "--to", "pcl", "--attrs", "DUPLEX(*YES) CORNERSTPL(*TOPLEFT) COPIES(2)"];
    let printed = pcl::print(&Folder::new().write("P.prtf", source).feed(arguments, records).quiet().bytes);
    let [first, forced, tumbled] = &printed.sides[..] else { panic!("{:?}", printed.sides) };
    assert_eq!(first.words()[0].0, "éèà€");
    assert_eq!(first.settings, Settings { orientation: 1, duplex: 1, source: 4, bin: 2 });
    assert!(forced.is_forced_front && forced.settings == first.settings);
    assert_eq!((tumbled.settings.duplex, tumbled.settings.bin), (2, 0));
    for line in ["SET FINISH=STAPLE", "SET QTY=2"] {
        assert_eq!(printed.pjl.iter().filter(|sent| *sent == line).count(), 2, "{:?}", printed.pjl);
    }
}

#[test]
#[ignore = "needs Poppler"]
fn the_examples_have_their_words_and_rules_where_the_pdf_has_them() {
    for file in [
        "receivables/AGING",
        "statement/STATEMENT",
        "pick-list/PICKLIST",
        "invoice/INVOICE",
        "label/SHIPLABEL",
        "japanese/URIAGE",
    ] {
        let records = example(&format!("{}/records.jsonl", file.split_once('/').unwrap().0));
        let arguments = ["print", &example(&format!("{file}.prtf")), &records, "--paper", "letter", "--to"];
        let [document, job] = ["pdf", "pcl"].map(|to| Folder::new().run([&arguments[..], &[to]].concat()).ok().bytes);
        let pages = pdf::pages(&document);
        let sides = pcl::print(&job).sides;
        assert_eq!(pages.len(), sides.len(), "{file}");
        for (page, side) in pages.iter().zip(&sides) {
            assert_near(page.size, side.size, 0.01);
            for word in &page.words {
                let starts_it = |one: &pcl::Character| (one.at[0] - word.left).hypot(one.at[1] - word.baseline) < 0.3;
                assert!(side.characters.iter().any(starts_it), "{file}: {word:?}");
            }
        }
        let picture = pdf::picture(&document, 1, 150);
        for &[left, top, right, bottom] in &sides[0].rectangles {
            let drawn = pixels::ink(&picture, 150, [left - 0.5, top - 0.5, right + 0.5, bottom + 0.5]);
            assert_near(drawn, [left, top, right, bottom], 1.0);
        }
    }
}

/// SCS that has `before`, the word OVERDUE between the commands for bold and for normal weight, and `after`.
fn overdue(before: &[u8], after: &[u8]) -> Vec<u8> {
    [before, b"\x03\x05\x1B(s3B\xD6\xE5\xC5\xD9\xC4\xE4\xC5\x03\x05\x1B(s0B", after].concat()
}

fn converted_with_printer_data(scs: Vec<u8>) -> String {
    let job = Folder::new().feed(["convert", "--to", "pcl", "--printer-data"], scs).ok().bytes;
    job.escape_ascii().to_string()
}

#[test]
fn printer_commands_surround_the_text_that_they_stood_around() {
    for (before, after) in [(&b""[..], &b""[..]), (b"\xC1\x15\xC2\x40", b"\x40\xC3"), (b"\xC1\x0C", b"\x0D\x6D\x6D")] {
        let job = converted_with_printer_data(overdue(before, after));
        let (_, from_bold) = job.split_once(r"\x1b(s3B").unwrap();
        let (between, _) = from_bold.split_once(r"\x1b(s0B").unwrap();
        assert!(between.contains("OV") && between.ends_with("ERDUE") && !between.contains("(s"), "{job}");
    }
    assert!(converted_with_printer_data(overdue(b"", b"")).contains(r"\x1b(s3BOVERDUE\x1b(s0B"));
}

#[test]
fn a_senders_choice_of_tray_goes_out_before_anything_is_drawn() {
    // The ruled line would be painted before the text, and so before commands that stand in the text.
    let job = converted_with_printer_data(overdue(b"\x03\x05\x1B&l4H\x2B\xFD\x08\0\0\x80\0\x90\x02\xD0\x15", b""));
    let places = ["&l4H", "*c", "(s3BOVERDUE"].map(|piece| job.find(piece).unwrap());
    assert!(places.is_sorted(), "{job}");
}

#[test]
fn printer_data_has_no_effect_on_another_format() {
    for format in ["pdf", "text"] {
        let arguments = ["convert", "--to", format, "--printer-data"];
        Folder::new().feed(arguments, "A").says(0, &[&format!("--printer-data has no effect on {format} output")]);
    }
}
