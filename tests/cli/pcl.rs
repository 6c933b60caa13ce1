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
