//! Small inputs that ask for much memory or work.

use greenbar_dds::LibraryObject;
use greenbar_layout_testing::{MIB, THREE_FIELDS, case, case_with, nested, stream};

#[test]
fn json_is_refused_past_32_levels() {
    let record =
        |levels: usize| case(THREE_FIELDS).refusal(stream(&format!(r#"D {{"NAME": {}}}"#, nested(levels - 2))));
    assert!(record(32).contains("not a string or a number"));
    assert_eq!(record(33), "record 1 is nested past the limit of 32 levels");
}

#[test]
fn the_dots_on_one_page_are_bounded() {
    let file = case("R D : DFNCHR(X'C1' X'FF00FF00FF00FF00FF')\nTEXT 100A @1");
    let write = format!("D {{\"TEXT\": \"{}\"}}\n", "A".repeat(100));
    assert!(file.refusal(stream(&write.repeat(600))).contains("limit of 2000000 bars and dots"));
}

#[test]
fn the_text_on_one_page_is_bounded() {
    let mut file = case("R D\n@1 : 'a'");
    file.settings.keep = vec!["NOTE".to_owned()];
    let write = format!("D {{\"NOTE\": \"{}\"}}\n", "x".repeat(32_000));
    assert!(file.refusal(stream(&write.repeat(530))).contains("16 MiB of text on one page"));
}

#[test]
fn the_index_tags_on_one_page_are_bounded() {
    let file =
        case(&format!("R D : {}\nTAG 250A P\n@1 : 'a'\nR NEXT : SPACEA(66)", "DOCIDXTAG(&TAG &TAG PAGE) ".repeat(100)));
    let writes = |count: usize| format!("D {{\"TAG\": \"{}\"}}\n", "x".repeat(250)).repeat(count);
    assert_eq!(file.print(&(writes(200) + "NEXT\n" + &writes(200))).pages.len(), 2);
    assert!(file.refusal(stream(&writes(400))).contains("limit of 16 MiB of index tags"));
}

#[test]
fn the_images_on_one_page_are_bounded() {
    let mut file = case("R D : PAGSEG(&NAME 1 1)\nNAME 8A P");
    for number in 0..5 {
        let bytes = [&b"%PDF-1.4\n"[..], &vec![number; 52 * MIB]].concat().into();
        file.library.push(LibraryObject { library: None, file_name: format!("F{number}.pdf"), bytes });
    }
    let writes: String = (0..5).map(|number| format!("D {{\"NAME\": \"F{number}\"}}\n")).collect();
    assert!(file.refusal(stream(&writes)).contains("limit of 256 MiB of images and fonts"));
}

#[test]
fn the_pages_of_a_file_are_bounded() {
    let file = case_with("PAGESIZE(1 10) OVRFLW(1)", "R FEED : SPACEA(255)\nR D\n@1 : 'a'");
    assert!(file.refusal(stream(&("FEED\n".repeat(20_000) + "D"))).contains("limit of 5000000 pages"));
}

#[test]
fn at_most_64_fields_are_kept() {
    let mut file = case("R D\n@1 : 'a'");
    file.settings.keep = (0..64).map(|number| format!("K{number}")).collect();
    assert_eq!(file.print("D").text(), "a");
    file.settings.keep.push("MORE".to_owned());
    assert!(file.refusal(stream("D")).contains("limit of 64"));
}
