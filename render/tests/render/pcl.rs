//! PCL and PJL.

use greenbar_page::{Color, Drawer, Duplex, Figure, Mark, Page, PageRotation, Quality, Rect, Rotation, Sheet, Style};
use greenbar_render::{Format, RenderOptions};

use crate::pages::*;
use crate::readers::pcl::{Settings, print};
use crate::readers::{assert_near, pixels};
use crate::specimen::{font, specimen};

fn handled(sheet: Sheet) -> Page {
    let mut page = listing(&[(1, 1, "A")]);
    page.setup.sheet = sheet;
    page
}

#[test]
fn accents_and_the_euro_use_the_printers_own_font() {
    let printed = print(&plain(Format::Pcl, &[listing(&[(1, 1, "éèà€")])]));
    assert_eq!((printed.sides[0].words()[0].0.as_str(), printed.glyphs), ("éèà€", 0));
}

#[test]
fn each_glyph_is_downloaded_once() {
    let mut page = listing(&[]);
    put(&mut page, 1, 1, "請求書の請求", double_byte());
    let printed = print(&plain(Format::Pcl, &[page.clone(), page]));
    assert_eq!((printed.glyphs, printed.sides[1].characters.len()), (4, 6));
}

#[test]
fn more_glyphs_than_one_font_holds_keep_their_places() {
    let mut page = blank(66, 85, 10);
    let characters: Vec<char> = ('\u{AC00}'..).take(600).collect();
    for (line, some) in (5..).zip(characters.chunks(30)) {
        put(&mut page, line, 6, &String::from_iter(some), double_byte());
    }
    let printed = print(&plain(Format::Pcl, &[page]));
    assert_eq!(printed.glyphs, 600);
    assert_near(printed.sides[0].characters[599].at, [36.0 + 29.0 * 14.4 + 1.5, 24.0 * 12.0], 0.2);
}

#[test]
fn downloaded_glyphs_lie_where_they_are_drawn() {
    let turned = |rotation| Style { rotation, ..font(2309, 30.0) };
    let styles = [font(2304, 9.0), font(2308, 200.0), turned(Rotation::Quarter), turned(Rotation::Half)];
    for (text, style) in styles.map(|style| ("Qj", style)).into_iter().chain([("書", double_byte())]) {
        let mut page = blank(66, 85, 10);
        put(&mut page, 18, 10, text, style);
        let pages = [page];
        let bitmaps =
            print(&plain(Format::Pcl, &pages)).sides.remove(0).characters.into_iter().map(|one| one.bitmap.unwrap());
        let bounds = bitmaps.reduce(|a, b| [a[0].min(b[0]), a[1].min(b[1]), a[2].max(b[2]), a[3].max(b[3])]).unwrap();
        let drawn = pixels::ink(&as_png(&on("letter"), 100, &pages), 100, [0.0, 0.0, 320.0, 320.0]);
        assert_near(bounds, drawn, 1.5);
    }
}

#[test]
fn rules_and_pictures_are_in_place_and_a_picture_is_sent_once() {
    let printed = print(&plain(Format::Pcl, &[specimen(), specimen()]));
    let side = &printed.sides[1];
    assert_near(side.rectangles[0], [35.7, 407.7, 180.3, 408.3], 0.01);
    assert_near(side.rectangles[4], [220.0, 408.0, 280.0, 444.0], 0.01);
    assert_eq!((printed.macros, side.pictures.len(), side.pictures[1]), (8, 8, [144.0, 468.0]));
}

#[test]
fn white_text_needs_no_colour_printer() {
    let mut page = listing(&[]);
    put(&mut page, 1, 1, "A", Style { color: Color::rgb(255, 255, 255), ..pica() });
    put(&mut page, 1, 2, "B", pica());
    let side = print(&plain(Format::Pcl, &[page])).sides.remove(0);
    assert_eq!(side.characters.iter().map(|one| one.is_white).collect::<Vec<_>>(), [true, false]);
}

#[test]
fn a_pale_area_is_a_pattern_and_a_pale_rule_is_solid() {
    for (height, is_pattern) in [(20.0, true), (0.6, false)] {
        let mut page = listing(&[]);
        let rect = Rect::between(points(50.0, 50.0), points(200.0, 50.0 + height));
        draw(&mut page, Figure::Fill { rects: vec![rect], color: Color::rgb(200, 200, 200) });
        assert_eq!(String::from_utf8_lossy(&plain(Format::Pcl, &[page])).contains("v2P"), is_pattern);
    }
}

#[test]
fn paper_handling_is_sent_when_it_changes() {
    let both = Sheet { duplex: Duplex::Yes, drawer: Some(Drawer::Tray(2)), bin: Some(3), ..Sheet::default() };
    let tumbled = Sheet { duplex: Duplex::Tumble, drawer: Some(Drawer::Envelope), ..Sheet::default() };
    let job = plain(Format::Pcl, &[both, both, Sheet { new_sheet: true, ..both }, tumbled].map(handled));
    let sides = print(&job).sides;
    assert_eq!(sides[1].settings, Settings { orientation: 1, duplex: 1, source: 4, bin: 3 });
    assert_eq!(sides[3].settings, Settings { orientation: 1, duplex: 2, source: 6, bin: 0 });
    assert_eq!(sides.iter().map(|side| side.is_forced_front).collect::<Vec<_>>(), [false, false, true, false]);
    // Each of these would feed a new sheet, and leave the back of the first one blank.
    let text = String::from_utf8_lossy(&job);
    assert_eq!(["&l1S", "&l4H", "&l3G", "&l2A", "&l1O"].map(|command| text.matches(command).count()), [1; 5]);
}

#[test]
fn each_stapled_set_is_a_job_with_its_own_fonts() {
    let pages = [Some(1), Some(1), Some(2), None].map(|staple_set| {
        let mut page = handled(Sheet { staple_set, ..Sheet::default() });
        put(&mut page, 2, 1, "書", double_byte());
        page
    });
    let printed = print(&plain(Format::Pcl, &pages));
    let count = |start| printed.pjl.iter().filter(|line| line.starts_with(start)).count();
    assert_eq!([count("JOB"), count("EOJ"), count("SET FINISH=STAPLE"), printed.glyphs], [3, 3, 2, 3]);
}

#[test]
fn a_change_of_quality_does_not_divide_a_stapled_set() {
    let pages =
        |staple_set| [None, Some(Quality::Draft)].map(|quality| Sheet { staple_set, quality, ..Sheet::default() });
    let settings = |job: &[u8]| print(job).pjl.into_iter().filter(|line| line.starts_with("SET ")).collect::<Vec<_>>();
    let (job, warnings) = try_render(Format::Pcl, &RenderOptions::default(), &pages(Some(1)).map(handled)).unwrap();
    assert_eq!(settings(&job), ["SET RESOLUTION=600", "SET FINISH=STAPLE"]);
    assert!(warnings[0].starts_with("PRTQLTY has no effect on page 2"), "{warnings:?}");
    let loose = settings(&plain(Format::Pcl, &pages(None).map(handled)));
    assert_eq!(loose, ["SET RESOLUTION=600", "SET RESOLUTION=600", "SET ECONOMODE=ON"]);
}

#[test]
fn text_beside_the_logical_page_is_in_place_on_both_sides_of_a_sheet() {
    for duplex in [Duplex::Yes, Duplex::Tumble] {
        for turn in [Rotation::None, Rotation::Quarter, Rotation::Half, Rotation::ThreeQuarters] {
            let mut page = if turn.is_sideways() { blank(51, 110, 10) } else { blank(66, 85, 10) };
            page.setup.rotation = PageRotation::Fixed(turn);
            page.setup.sheet.duplex = duplex;
            let mut pages = vec![with(page, &[(9, 1, "Edge")]); 7];
            pages[3].setup.sheet.new_sheet = true;
            pages[6].setup.sheet.bin = Some(2);
            let (job, _) = try_render(Format::Pcl, &RenderOptions::default(), &pages).unwrap();
            print(&job).sides.iter().for_each(|side| assert_near(side.word("Edge"), [0.0, 108.0], 0.01));
        }
    }
}

#[test]
fn a_drawer_or_a_bin_that_pcl_cannot_name_is_left_to_the_printer_with_a_warning() {
    let sheet = |tray, bin| handled(Sheet { drawer: Some(Drawer::Tray(tray)), bin: Some(bin), ..Sheet::default() });
    let (job, warnings) =
        try_render(Format::Pcl, &RenderOptions::default(), &[sheet(54, 11), sheet(55, 40_000)]).unwrap();
    let chosen: Vec<_> = print(&job).sides.iter().map(|side| (side.settings.source, side.settings.bin)).collect();
    assert_eq!(chosen, [(69, 11), (7, 0)]);
    assert!(warnings[0].starts_with("DRAWER(55)") && warnings[1].starts_with("OUTBIN(40000)"), "{warnings:?}");
}

#[test]
fn a_title_cannot_add_commands() {
    let mut options = options(|options| options.title = Some("a\"\r\n@PJL X\x1BE".into()));
    options.copies = Some(3);
    let printed = print(&render(Format::Pcl, &options, &[listing(&[])]));
    assert_eq!(printed.pjl[..3], ["JOB NAME=\"a___@PJL X_E\"", "SET RESOLUTION=600", "SET QTY=3"]);
}

#[test]
fn a_senders_own_commands_go_out_only_when_allowed() {
    let pages = [Page { marks: vec![Mark::PrinterData(b"\x1B&l9X".to_vec())], ..listing(&[]) }];
    let has_them = |job: &[u8]| job.windows(4).any(|window| window == b"&l9X");
    let (job, warnings) = try_render(Format::Pcl, &RenderOptions::default(), &pages).unwrap();
    assert!(!has_them(&job) && warnings[0].contains("left out"));
    assert!(has_them(&render(Format::Pcl, &options(|options| options.printer_data = true), &pages)));
}

#[test]
fn no_pages_print_nothing() {
    assert_eq!(plain(Format::Pcl, &[]), b"");
}
