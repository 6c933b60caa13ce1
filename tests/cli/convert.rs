//! `greenbar convert`.

use crate::harness::{Folder, example, reference};

#[test]
fn text_and_fcfc_that_greenbar_wrote_read_back_as_the_same_text() {
    let folder = Folder::new();
    for (name, file) in
        [("receivables", "AGING"), ("statement", "STATEMENT"), ("pick-list", "PICKLIST"), ("japanese", "URIAGE")]
    {
        let source = example(&format!("{name}/{file}.prtf"));
        let records = example(&format!("{name}/records.jsonl"));
        let print = |to| folder.run(["print", &source, &records, "--now=2026-12-01T08:00", "--to", to]).ok().out;
        let text = print("text");
        for written in [print("fcfc"), text.clone()] {
            assert_eq!(folder.feed(["convert"], written).ok().out, text, "{name}");
        }
    }
}

#[test]
fn fcfc_keeps_its_blank_pages_long_gaps_and_emphasis() {
    let fcfc = "1\n1first\n+first\n+_____\n-\n-\n later\n1\n1last\n";
    assert_eq!(Folder::new().feed(["convert", "--from", "fcfc", "--to", "fcfc"], fcfc).quiet().out, fcfc);
}

#[test]
fn laid_out_output_has_no_field_to_split_by() {
    Folder::new().feed(["convert", "--split-by", "X", "-o", "{X}.txt"], "a").says(2, &["need fields"]);
}

#[test]
#[ignore = "needs pdftotext"]
fn accents_and_overprinted_words_are_in_the_pdf_once() {
    let folder = Folder::new();
    let word = [0xC0, 0xD0, 0x7C, 0x9F];
    let stream = [&word[..], &[0x34, 0xC0, 0x01], &word, &[0x0D, 0x6D, 0x6D, 0x6D, 0x6D]].concat();
    folder.feed(["convert", "--encoding", "1147", "-o", "a.pdf"], stream).quiet();
    assert_eq!(folder.tool("pdftotext", ["a.pdf", "-"]).ok().out.trim(), "éèà€");
}

/// The places are those of the captures' own position controls.
#[test]
#[ignore = "needs the reference folder"]
fn both_captures_of_a_library_list_convert() {
    let folder = Folder::new();
    for (name, ccsid, current) in
        [("sbcs", "37", "MARO (*CURLIB your current library)"), ("dbcs", "1399", " 日本語テスト")]
    {
        let capture = reference(&format!("scs/{name}.scs"));
        let text = folder.run(["convert", &capture, "--encoding", ccsid]).quiet().out;
        let lines: Vec<&str> = text.strip_suffix("\n\x0C").unwrap().split('\n').collect();
        assert_eq!(lines.len(), 62);
        for (line, column, expected) in [
            (1, 2, "5770SS1 V7R5M0"),
            (1, 44, "Library List"),
            (1, 122, "Page    1"),
            (3, 27, "ASP"),
            (4, 39, "Text Description"),
            (6, 39, "$ PUB400.COM global programs"),
            (11, 39, current),
            (16, 27, "* * * * *  E N D"),
            (62, 52, "-=* http://pub400.com *=-"),
        ] {
            assert!(lines[line - 1][column - 1..].starts_with(expected), "{name}, line {line}: {}", lines[line - 1]);
        }
        assert_eq!(folder.run(["convert", &capture]).says(0, &[&format!("CCSID {ccsid}")]).out, text);
        folder.run(["convert", &capture, "--encoding", ccsid, "-o", "a.pdf"]).quiet();
        assert!(folder.tool("pdfinfo", ["a.pdf"]).ok().out.contains("950.4 x 792"));
    }
}

#[test]
fn a_fold_that_the_device_type_ignores_is_as_if_it_were_not_given() {
    let line = "x".repeat(140) + "\n";
    let ran = Folder::new().feed(["convert", "--attrs", "DEVTYPE(*IPDS) FOLD(*YES)"], line.as_str());
    assert_eq!(ran.says(0, &["FOLD(*YES) is ignored under DEVTYPE(*IPDS)"]).out, line + "\x0C");
}

#[test]
fn a_font_file_beside_the_input_prints_when_the_attributes_name_it() {
    let folder = Folder::new();
    folder
        .write("MYFACE.ttf", include_bytes!("../../fonts/faces/LiberationSerif-Regular.ttf"))
        .write("list.txt", "Total");
    let pdf = folder.run(["convert", "list.txt", "--to", "pdf", "--attrs", "CDEFNT(MYFACE)"]).quiet().out;
    assert!(pdf.contains("LiberationSerif") && !pdf.contains("LiberationMono"));
}
