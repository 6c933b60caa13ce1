//! PDF: its structure, fonts, text and bookmarks.

use greenbar_page::{Direction, Duplex, Family, Length, Mark, Page, Sink, Style, ValueKind};
use greenbar_render::{Document, Format, RenderOptions, Stationery};

use crate::pages::*;
use crate::readers::{assert_near, pdf, pixels};
use crate::specimen::{font, specimen};

/// Enough pages for many batches and two leaves of the page tree.
fn long_report() -> Vec<Page> {
    let filler = "The quick brown fox jumps over the lazy dog. ".repeat(2);
    let page = listing(&(2..20).map(|line| (line, 1, filler.as_str())).collect::<Vec<_>>());
    (1..=1100).map(|number| with(page.clone(), &[(1, 1, &format!("Page-{number}"))])).collect()
}

#[test]
fn the_bytes_do_not_depend_on_the_threads() {
    let pages = long_report();
    let [none, one, three] =
        [0, 1, 3].map(|count| render(Format::Pdf, &options(|options| options.threads = Some(count)), &pages));
    assert!(none == one && none == three);
}

#[test]
fn pages_are_written_before_the_last_has_come() {
    for format in [Format::Pdf, Format::Pcl, Format::Text] {
        let mut document = Document::new(format, &options(|options| options.threads = Some(1)), Vec::new()).unwrap();
        long_report().into_iter().for_each(|page| document.page(page).unwrap());
        let early = document.get_mut().len();
        assert!(early > document.finish().unwrap().out.len() / 3, "{format}");
    }
}

#[test]
#[ignore = "needs qpdf and Poppler"]
fn a_long_document_is_sound_and_in_order() {
    let document = plain(Format::Pdf, &long_report());
    pdf::check(&document);
    let text = pdf::tool(&document, "pdftotext", &["-raw", "-f", "1023", "-l", "1026", "in.pdf", "-"]);
    let numbers: Vec<&str> = text.split_whitespace().filter_map(|word| word.strip_prefix("Page-")).collect();
    assert_eq!(numbers, ["1023", "1024", "1025", "1026"]);
}

#[test]
#[ignore = "needs qpdf"]
fn no_pages_make_one_blank_page_and_a_warning() {
    let (document, warnings) = try_render(Format::Pdf, &RenderOptions::default(), &[]).unwrap();
    pdf::check(&document);
    assert_eq!(warnings, ["there are no pages, so the document has one blank page"]);
}

#[test]
#[ignore = "needs qpdf and Poppler"]
fn every_font_is_an_embedded_subset_whose_text_can_be_found() {
    let document = plain(Format::Pdf, &[specimen()]);
    pdf::check(&document);
    let mut fonts = pdf::listing(&document, "pdffonts", &["in.pdf"]);
    // A form is copied as it is.
    fonts.retain(|row| row[0] != "Helvetica");
    assert!(fonts.len() > 8 && document.len() < 150_000, "{} bytes", document.len());
    assert!(fonts.iter().all(|row| row[row.len() - 5..][..3] == ["yes"; 3]), "{fonts:?}");
    let text = pdf::text(&document);
    for wanted in [
        "Plain (text) \\ with éèà€ and Łódź, Ελλάδα, Москва ｶﾀｶﾅ",
        "Five an inch",
        "Helvetica, proportional: Illinois 1,234.50 €",
        "OCR-A 0123456789",
        "OCR-B 0123456789",
        "東京都千代田区のお客様",
        "太字の見出し",
        "销售报表한국어",
    ] {
        assert!(text.contains(wanted), "{wanted} in {text}");
    }
}

#[test]
#[ignore = "needs Poppler"]
fn double_byte_characters_take_two_columns() {
    let mut page = listing(&[(2, 12, "A")]);
    put(&mut page, 2, 5, "請求書", double_byte());
    let pages = pdf::pages(&plain(Format::Pdf, &[page]));
    let kanji = pages[0].word("請求書");
    let letter = pages[0].word("A");
    // A glyph is centred in its cell, so its box starts a little way in.
    assert_near([kanji.left, kanji.right - kanji.left, kanji.baseline], [4.0 * 7.2 + 1.5, 6.0 * 7.2, 24.0], 0.1);
    assert_near([letter.left, letter.baseline], [11.0 * 7.2, 24.0], 0.01);
}

#[test]
#[ignore = "needs Poppler"]
fn a_character_that_no_font_has_is_a_box_and_a_warning() {
    let pages = [listing(&[]), listing(&[(2, 2, "\u{E01}")])];
    let (document, warnings) = try_render(Format::Pdf, &RenderOptions::default(), &pages).unwrap();
    assert!(warnings[0].starts_with("no font has U+0E01, so a box prints instead, first on page 2"), "{warnings:?}");
    let [left, top, right, bottom] = pixels::ink(&pdf::picture(&document, 2, 100), 100, [0.0, 0.0, 99.0, 99.0]);
    assert_near([left, right, bottom - top], [7.2, 14.4, 7.0], 1.5);
    assert!(pdf::text(&document).contains('\u{E01}'));
}

#[test]
#[ignore = "needs Poppler and the DejaVu fonts"]
fn arabic_is_joined_and_ordered_in_the_users_font() {
    let face = file("DEJAVU.ttf", std::fs::read("/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf").unwrap());
    let document = |text, shaping| {
        let mut page = blank(6, 20, 10);
        let mut style = Style { shaping, ..font(2304, 24.0) };
        style.font.family = Family::User(page.add_resource(&face));
        put(&mut page, 3, 2, text, style);
        plain(Format::Pdf, &[page])
    };
    let shaped = document("\u{645}\u{631}\u{62D}\u{628}\u{627}", Some(Direction::RightToLeft));
    // The same word from left to right, in Unicode's presentation forms.
    let by_hand = document("\u{FE8E}\u{FE92}\u{FEA3}\u{FEAE}\u{FEE3}", None);
    pixels::assert_alike(&pdf::picture(&shaped, 1, 200), &pdf::picture(&by_hand, 1, 200));
    assert_eq!(pdf::listing(&shaped, "pdffonts", &["in.pdf"])[0][0][6..], *"+DejaVuSans");
    assert!(pdf::tool(&shaped, "pdftotext", &["in.pdf", "-"]).contains("\u{645}\u{631}\u{62D}\u{628}\u{627}"));
}

#[test]
fn a_damaged_font_is_replaced_with_a_warning() {
    let mut page = listing(&[]);
    let mut style = font(2304, 12.0);
    style.font.family = Family::User(page.add_resource(&file("MINE.ttf", vec![0, 1, 0, 0, 0, 9])));
    put(&mut page, 3, 2, "Text", style);
    let (_, warnings) = try_render(Format::Pdf, &RenderOptions::default(), &[page]).unwrap();
    assert!(warnings[0].starts_with("a bundled font stands in for MINE.ttf"), "{warnings:?}");
}

#[test]
#[ignore = "needs qpdf"]
fn groups_tags_and_a_field_become_bookmarks() {
    let page = |marks: Vec<Mark>, customer| {
        let mut page = Page { marks, ..with_fields(&[("HEAD", "CUSTOMER", ValueKind::Text)]) };
        put_field(&mut page, 1, 0, customer);
        page
    };
    let tag = Mark::Tag { name: "Region".into(), value: "北 (N)".into(), of_group: true };
    let pages = [
        page(vec![Mark::GroupStart("First".into()), tag], "Ann"),
        page(vec![], "Ann"),
        page(vec![Mark::GroupEnd], "Zoë"),
        page(vec![], "Cy"),
    ];
    let by = |field: &str| try_render(Format::Pdf, &options(|options| options.bookmark = Some(field.into())), &pages);
    assert_eq!(pdf::outline(&plain(Format::Pdf, &pages)), "First:1 [Region: 北 (N):1]");
    assert_eq!(pdf::outline(&by("customer").unwrap().0), "First:1 [Region: 北 (N):1, Ann:1, Zoë:3], Cy:4");
    assert!(by("CLIENT").unwrap_err().to_string().starts_with("cannot bookmark CLIENT"));
}

#[test]
#[ignore = "needs PDFBox and Poppler"]
fn an_archival_document_passes_preflight_and_looks_the_same() {
    let mut page = specimen();
    page.marks.push(Mark::GroupStart("Specimen".into()));
    let mut options = options(|options| options.stationery = Stationery::Greenbar);
    options.title = Some("R&D <été>".into());
    let usual = render(Format::Pdf, &options, &[page.clone()]);
    options.pdf_a = true;
    let (archival, _) = try_render(Format::Pdf, &options, &[page, listing(&[(1, 1, "\u{E01}")])]).unwrap();
    pdf::check_archival(&archival);
    pixels::assert_alike(&pdf::picture(&usual, 1, 100), &pdf::picture(&archival, 1, 100));
}

#[test]
fn copies_are_suggested_only_where_readers_take_them() {
    for (copies, pdf_a, is_suggested) in [(5, false, true), (6, false, false), (2, true, false)] {
        let options = options(|options| (options.copies, options.pdf_a) = (Some(copies), pdf_a));
        let (document, warnings) = try_render(Format::Pdf, &options, &[listing(&[])]).unwrap();
        assert_eq!(String::from_utf8_lossy(&document).contains(&format!("/NumCopies {copies}")), is_suggested);
        assert_eq!(warnings.concat().starts_with(&format!("COPIES({copies}) has no effect")), !is_suggested);
    }
}

#[test]
fn a_forced_page_that_would_fall_on_a_back_gets_a_warning() {
    let warnings = |duplex, forced: usize| {
        let mut pages = vec![listing(&[]); 4];
        pages.iter_mut().for_each(|page| page.setup.sheet.duplex = duplex);
        pages[forced - 1].setup.sheet.new_sheet = true;
        try_render(Format::Pdf, &RenderOptions::default(), &pages).unwrap().1.concat()
    };
    assert!(warnings(Duplex::Yes, 4).starts_with("page 4 should start a new sheet"));
    assert_eq!([warnings(Duplex::Yes, 3), warnings(Duplex::No, 4)], ["", ""]);
}

#[test]
fn a_page_of_more_than_200_inches_is_refused() {
    plain(Format::Pdf, &[blank(66, 200, 1)]);
    let refusal = try_render(Format::Pdf, &RenderOptions::default(), &[blank(66, 201, 1)]).unwrap_err();
    assert!(refusal.to_string().contains("limit of 200 inches"), "{refusal}");
}

#[test]
#[ignore = "needs qpdf"]
fn very_long_runs_stay_within_the_limits_on_strings_and_arrays() {
    let mut page = listing(&[]);
    let tiny = Style::fixed(Length(3));
    put(&mut page, 1, 1, &"x".repeat(40_000), tiny);
    for column in [1, 51, 101] {
        put(&mut page, 2, column, &"y".repeat(12_000), tiny);
    }
    // These outlines keep their own widths, so in a wider cell each glyph needs a correction.
    let mut spaced = Style { advance: Some(Length(1000)), ..pica() };
    spaced.font.family = Family::OcrB;
    put(&mut page, 3, 1, &"1".repeat(9_000), spaced);
    let arguments = ["--qdf", "--normalize-content=n", "in.pdf", "-"];
    let unpacked = pdf::tool(&plain(Format::Pdf, &[page]), "qpdf", &arguments);
    let shown: Vec<&str> = unpacked.lines().filter(|line| line.ends_with("]TJ") || line.contains("yyy")).collect();
    assert_eq!(['x', 'y'].map(|letter| shown.concat().matches(letter).count()), [40_000, 36_000]);
    for line in shown {
        assert!(line.split(['(', ')']).all(|string| string.len() <= 32_767));
        assert!(2 * line.matches('(').count() <= 8_191);
    }
}

#[test]
#[ignore = "needs Poppler"]
fn text_that_runs_far_off_the_page_does_not_move_what_follows() {
    let mut page = listing(&[]);
    put(&mut page, 2, 1, &"Wж".repeat(3_000), font(2304, 12.0));
    put(&mut page, 6, 11, "Here", pica());
    let pages = pdf::pages(&plain(Format::Pdf, &[page]));
    assert_near([pages[0].word("Here").left, pages[0].word("Here").baseline], [72.0, 72.0], 0.01);
}

#[test]
fn more_fonts_than_an_archival_document_may_list_are_refused() {
    let mut page = listing(&[]);
    for cell in 1001..=5096 {
        put(&mut page, 1, 1, "1", Style { advance: Some(Length(cell)), ..font(2304, 10.0) });
    }
    let refusal = try_render(Format::Pdf, &options(|options| options.pdf_a = true), &[page]).unwrap_err();
    assert!(refusal.to_string().contains("limit of 4095 fonts"), "{refusal}");
}
