//! PDF from DDS, measured with Poppler against the geometry that the keywords promise.

use crate::harness::{Folder, example};
use crate::readers::{assert_near, pdf, pixels, words};

const RESOLUTION: u32 = 300;

/// A little more than a dot.
const DOT: f64 = 0.26;

/// Writes the record format `R` once.
fn print(source: &str, fields: &str, arguments: &[&str]) -> Vec<u8> {
    let record = format!(r#"{{"format": "R", "fields": {{{fields}}}}}"#);
    let arguments = [&["print", "P.prtf", "--to", "pdf"], arguments].concat();
    Folder::new().write("P.prtf", source).feed(arguments, record).quiet().bytes
}

#[test]
#[ignore = "needs Poppler"]
fn each_word_is_at_the_column_and_line_of_the_text_output() {
    for (name, file) in [("receivables", "AGING"), ("statement", "STATEMENT")] {
        let source = example(&format!("{name}/{file}.prtf"));
        let records = example(&format!("{name}/records.jsonl"));
        let to =
            |format| Folder::new().run(["print", &source, &records, "--now", "2026-12-21T09:30:00", "--to", format]);
        let text = to("text").quiet().out;
        let pages = pdf::pages(&to("pdf").quiet().bytes);
        assert_eq!(pages.len(), text.matches('\x0C').count());
        for (page, text) in pages.iter().zip(text.split('\x0C')) {
            // Poppler joins the letters of a heading that is spaced out, so single characters are left aside.
            for (line, column, word) in words(text).into_iter().filter(|(.., word)| word.len() > 1) {
                let is_it = |drawn: &pdf::Word| {
                    drawn.text == word
                        && (drawn.left / 7.2 + 1.0 - column as f64).abs() < 0.01
                        && (drawn.baseline / 12.0).round() as usize == line
                };
                assert!(page.words.iter().any(is_it), "{file}: {word} at {line}/{column}");
            }
        }
    }
}

#[test]
#[ignore = "needs Poppler"]
fn a_box_lies_inside_its_corners_and_a_line_on_one_side_of_its_point() {
    let source = "     A          R R                         BOX(1 1 2 3 0.1)
     A                                      LINE(3 1 2 *HRZ 0.05)
     A                                      LINE(4 1 2 *HRZ 0.05 *TOP)
     A                                      LINE(1 4 1 *VRT *WIDE)
     A                                      LINE(1 5 1 *VRT *WIDE *LEFT)
";
    let picture = pdf::picture(&print(source, "", &["--attrs", "PAGESIZE(30 60) OVRFLW(30)"]), 1, RESOLUTION);
    for (within, wanted) in [
        ([0.0, 0.0, 250.0, 200.0], [72.0, 72.0, 216.0, 144.0]),
        // The inner edges of the box's top and left sides.
        ([100.0, 0.0, 101.0, 120.0], [100.0, 72.0, 101.0, 79.2]),
        ([0.0, 100.0, 150.0, 101.0], [72.0, 100.0, 79.2, 101.0]),
        ([0.0, 200.0, 432.0, 250.0], [72.0, 216.0, 216.0, 219.6]),
        ([0.0, 250.0, 432.0, 360.0], [72.0, 284.4, 216.0, 288.0]),
        ([250.0, 0.0, 320.0, 200.0], [288.0, 72.0, 289.8, 144.0]),
        ([320.0, 0.0, 432.0, 200.0], [358.2, 72.0, 360.0, 144.0]),
    ] {
        assert_near(pixels::ink(&picture, RESOLUTION, within), wanted, DOT);
    }
}

#[test]
#[ignore = "needs Poppler"]
fn ruled_lines_run_along_the_cells_and_meet_at_the_corners() {
    let source = "     A          R R                         DFNLIN(*HRZ 6 5 40)
     A                                      DFNLIN(*HRZ 9 5 40)
     A                                      DFNLIN(*VRT 7 5 3)
     A                                      DFNLIN(*VRT 7 45 3)
     A                                  6 10'TEXT'
";
    let picture = pdf::picture(&print(source, "", &["--attrs", "PAGESIZE(12 50) OVRFLW(12)"]), 1, RESOLUTION);
    let ink = |within| pixels::ink(&picture, RESOLUTION, within);
    let left = 4.0 * 7.2;
    let top = 6.0 * 12.0;
    let right = 44.0 * 7.2;
    let bottom = 9.0 * 12.0;
    assert_near(ink([0.0, top - 2.0, 360.0, 144.0]), [left, top, right, bottom], 0.3 + DOT);
    for (x, y) in [(left, top), (right, top), (left, bottom), (right, bottom)] {
        // The very corner has ink.
        ink([x - DOT, y - DOT, x + DOT, y + DOT]);
    }
    let [.., baseline] = ink([0.0, 0.0, 360.0, top - 0.6]);
    assert!((top - 4.0..top - 2.0).contains(&baseline), "the rule would cross descenders");
}

#[test]
#[ignore = "needs Poppler"]
fn positioned_text_starts_at_its_point_and_turns_about_it() {
    let source = "     A          R R
     A            FLAT           4A         POSITION(1 1)
     A                                      FONT(2304 (*POINTSIZE 36))
     A            UP             4A         POSITION(4 1) TXTRTT(270)
     A                                      FONT(2304 (*POINTSIZE 36))
";
    let document = print(source, r#""FLAT": "TT", "UP": "TT""#, &["--attrs", "PAGESIZE(30 40) OVRFLW(30)"]);
    let picture = pdf::picture(&document, 1, RESOLUTION);
    // A sans-serif T is 0.611 em wide and 0.69 high, and its bar reaches nearly to its edges.
    let long = 2.0 * 0.611 * 36.0;
    let high = 0.69 * 36.0;
    assert_near(
        pixels::ink(&picture, RESOLUTION, [0.0, 0.0, 288.0, 150.0]),
        [72.0, 72.0 - high, 72.0 + long, 72.0],
        1.2,
    );
    assert_near(
        pixels::ink(&picture, RESOLUTION, [0.0, 150.0, 288.0, 360.0]),
        [72.0 - high, 288.0 - long, 72.0, 288.0],
        1.2,
    );
}

#[test]
#[ignore = "needs Poppler"]
fn shift_characters_take_the_same_columns_as_in_text() {
    let source = "     A          R R\n     A            MIXED          9O     2  1\n";
    for (shifts, kana, letter) in [("*YES", 2, 5), ("*NO", 1, 3), ("*RIGHT", 1, 5)] {
        let document = print(source, r#""MIXED": "あA""#, &["--attrs", &format!("IGCSOSI({shifts})")]);
        let words = pdf::pages(&document).remove(0).words;
        let first = words.first().unwrap();
        let last = words.last().unwrap();
        assert!(first.text.starts_with('あ') && last.text.ends_with('A'), "{words:?}");
        assert_eq!([(first.left / 7.2) as u16 + 1, (last.right / 7.2).round() as u16], [kana, letter], "{shifts}");
    }
}

#[test]
#[ignore = "needs PDFBox and qpdf"]
fn the_invoices_are_archival_and_bookmarked_on_request() {
    let source = example("invoice/INVOICE.prtf");
    let records = example("invoice/records.jsonl");
    let arguments = ["print", &source, &records, "--to", "pdf", "--pdf-a", "--bookmark", "INVOICE"];
    let document = Folder::new().run(arguments).quiet().bytes;
    pdf::check_archival(&document);
    let outline = pdf::outline(&document);
    assert!(outline.contains("INV-24817:1") && outline.contains("INV-24818:2"), "{outline}");
}
