//! What goes wrong on paper in other converters: pages cut off, reduced without need, or followed by blank sheets.

use crate::harness::{Folder, Ran};
use crate::readers::{assert_near, pcl, pdf, pixels};

/// Prints a page for each list of texts at lines and columns.
fn print(pages: &[&[(u16, u16, &str)]], arguments: &[&str]) -> Ran {
    let mut source = String::new();
    let mut records = String::new();
    for (number, texts) in pages.iter().enumerate() {
        source += &format!("     A          R PAGE{number}\n");
        for (line, column, text) in *texts {
            source += &format!("     A{:32}{line:3}{column:3}'{text}'\n", "");
        }
        records += &format!("{{\"format\": \"PAGE{number}\"}}\n");
    }
    Folder::new().write("MARKS.prtf", source).feed([&["print", "MARKS.prtf"], arguments].concat(), records).quiet()
}

fn sides(pages: &[&[(u16, u16, &str)]], arguments: &[&str]) -> Vec<pcl::Side> {
    pcl::print(&print(pages, &[arguments, &["--to", "pcl"]].concat()).bytes).sides
}

/// Whether a character that starts at this point is where a laser printer can mark the sheet.
fn is_printable(side: &pcl::Side, [x, y]: [f64; 2]) -> bool {
    x >= 12.0 && x + side.characters[0].advance <= side.size[0] - 12.0 && y >= 18.0 && y <= side.size[1] - 12.0
}

#[test]
#[ignore = "needs Poppler"]
fn the_corners_of_the_default_page_agree_in_pdf_pcl_and_the_viewer() {
    let corners: &[&[_]] = &[&[(1, 1, "H"), (66, 132, "Z")]];
    for paper in ["letter", "a4"] {
        let side = sides(corners, &["--paper", paper]).remove(0);
        let document = print(corners, &["--paper", paper, "--to", "pdf"]).bytes;
        let page = pdf::pages(&document).remove(0);
        let picture = pdf::picture(&document, 1, 144);
        let svg = print(corners, &["--paper", paper, "--to", "svg"]).out;
        let numbers = |text: &str| text.split(' ').map(|number| number.parse().unwrap()).collect::<Vec<f64>>();
        let between = |text: &str, start, end| numbers(text.split_once(start).unwrap().1.split_once(end).unwrap().0);
        let matrix = between(&svg, "<g transform=\"matrix(", ')');
        assert_near(page.size, side.size, 0.01);
        for mark in ["H", "Z"] {
            let at @ [x, y] = side.word(mark);
            assert!(is_printable(&side, at), "{mark} at {at:?}");
            assert_near([page.word(mark).left, page.word(mark).baseline], at, 0.1);
            let [left, _, _, foot] = pixels::ink(&picture, 144, [x - 9.0, y - 12.0, x + 14.0, y + 9.0]);
            assert_near([left, foot], at, 1.2);
            let line = svg.lines().find(|line| line.contains(&format!(">{mark}<"))).unwrap();
            let own = &line[line.rfind("<tspan").unwrap()..];
            let [own_x, own_y] = [between(own, " x=\"", '"')[0], between(line, " y=\"", '"')[0]];
            assert_near([own_x * matrix[0] + matrix[4], own_y * matrix[3] + matrix[5]], at, 0.1);
        }
    }
}

#[test]
#[ignore = "needs Poppler"]
fn without_paper_a_pdf_page_is_the_logical_page() {
    let document = print(&[&[(1, 1, "H"), (66, 132, "y")]], &["--to", "pdf"]).bytes;
    assert_near(pdf::pages(&document)[0].size, [950.4, 792.0], 0.01);
    let [_, top, _, foot] = pixels::ink(&pdf::picture(&document, 1, 144), 144, [900.0, 700.0, 951.0, 792.0]);
    assert!(foot - top > 8.0, "the descender on the last line is cut off");
}

#[test]
fn a_wide_report_is_reduced_onto_one_landscape_sheet() {
    let sides = sides(&[&[(1, 1, "A"), (60, 198, "X")]], &["--attrs", "PAGESIZE(66 198) CPI(15)", "--paper", "letter"]);
    assert_eq!((sides.len(), sides[0].size), (1, [792.0, 612.0]));
    assert_near([sides[0].word("X")[0]], [36.0 + 197.0 * 72.0 / 20.0], 0.1);
    assert!(is_printable(&sides[0], sides[0].word("X")));
}

#[test]
fn a_report_that_fits_its_paper_keeps_ten_characters_an_inch() {
    let side = sides(&[&[(1, 1, "A"), (1, 132, "Z")]], &["--paper", "14.875x11"]).remove(0);
    assert_near([side.word("Z")[0] - side.word("A")[0], side.characters[0].advance], [131.0 * 7.2, 7.2], 0.01);
}

#[test]
fn a_full_page_of_seventy_lines_takes_one_sheet_of_a4() {
    let page: &[_] = &[(1, 1, "First"), (70, 1, "Last")];
    for size in ["PAGESIZE(70 76) OVRFLW(70)", "PAGESIZE(70 132) OVRFLW(70)"] {
        let sides = sides(&[page, page], &["--attrs", size, "--paper", "a4"]);
        assert_eq!(sides.len(), 2);
        assert!(sides.iter().all(|side| ["First", "Last"].iter().all(|word| is_printable(side, side.word(word)))));
    }
}

#[test]
fn fields_near_the_edge_move_together_and_every_page_moves_alike() {
    // Line 4 follows line 5 on a new page.
    let pages: &[&[_]] = &[&[(1, 1, "AB"), (1, 3, "CD"), (5, 5, "Same")], &[(4, 9, "Next"), (5, 5, "Same")]];
    for size in ["PAGESIZE(66 80)", "PAGESIZE(66 132)"] {
        let sides = sides(pages, &["--attrs", size]);
        assert!(is_printable(&sides[0], sides[0].word("ABCD")));
        assert_eq!(sides[0].word("Same"), sides[1].word("Same"));
    }
}

#[test]
#[ignore = "needs Poppler"]
fn multiup_puts_two_pages_on_a_side_in_every_drawn_format() {
    let pages: &[&[_]] = &[&[(9, 1, "One")], &[(8, 1, "Two")]];
    let to = |format| print(pages, &["--attrs", "MULTIUP(2)", "--paper", "a4", "--to", format]);
    let drawn = pdf::pages(&to("pdf").bytes);
    let printed = pcl::print(&to("pcl").bytes).sides;
    assert_eq!((drawn.len(), printed.len()), (1, 1));
    assert_near([drawn[0].word("Two").left, drawn[0].word("Two").baseline], printed[0].word("Two"), 0.1);
    assert_eq!(to("svg").out.matches("data-page=").count(), 2);
    let png = image::load_from_memory(&to("png").bytes).unwrap().into_rgb8();
    pixels::assert_alike(&png, &pdf::picture(&to("pdf").bytes, 1, 144));
}
