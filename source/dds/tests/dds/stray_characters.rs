//! Invisible marks, and what exports make of colour bytes.

use greenbar_dds::{Attributes, Folders, Source, compile_database};
use serde_json::Value;

use crate::harness::{
    RECORD, assert_says, clean, compile_with, compiled, definitions, read_attributes, statement, texts,
};

const MARKS: [char; 20] = [
    '\u{200E}', '\u{200F}', '\u{61C}', '\u{202A}', '\u{202B}', '\u{202C}', '\u{202D}', '\u{202E}', '\u{2066}',
    '\u{2067}', '\u{2068}', '\u{2069}', '\u{200B}', '\u{200C}', '\u{200D}', '\u{2060}', '\u{2063}', '\u{180E}',
    '\u{34F}', '\u{FEFF}',
];

const MEMBER: &str = "     A* Crates by bay
     A          R ROW                       SPACEA(1)
     A N30        CRATES         7  2      2EDTCDE(J) UNDERLINE
     A                                    +1'in bay-
     A                                       seven'
     A                                      COLOR(*RGB 10 20 30)
";

#[track_caller]
fn formats(source: impl AsRef<[u8]>) -> Value {
    let compilation = compiled(&source);
    assert_eq!(compilation.diagnostics, [], "{}", String::from_utf8_lossy(source.as_ref()));
    compilation.to_json()["formats"].take()
}

fn numbered(member: &str) -> String {
    member.lines().map(|line| format!("000100261221{line}\n")).collect()
}

fn inserted(text: &str, index: usize, stray: char) -> String {
    format!("{}{stray}{}", &text[..index], &text[index..])
}

fn replaced(text: &str, index: usize, stray: char) -> String {
    format!("{}{stray}{}", &text[..index], &text[index + 1..])
}

/// The blanks of the member that touch no name and lie in no literal.
fn places_for_colour_bytes() -> impl Iterator<Item = usize> {
    let is_free = |index: &usize| {
        let before = &MEMBER[..*index];
        before.matches('\'').count().is_multiple_of(2) && !before.ends_with("ROW") && !before.ends_with("CRATES")
    };
    let after_open_literal = MEMBER.find("-\n").unwrap() + 2;
    MEMBER.match_indices(' ').map(|(index, _)| index).filter(is_free).chain(after_open_literal..after_open_literal + 5)
}

#[test]
fn a_mark_takes_no_column_wherever_it_stands() {
    let expected = formats(MEMBER);
    for member in [MEMBER.to_owned(), numbered(MEMBER)] {
        for (index, mark) in (0..member.len()).zip(MARKS.into_iter().cycle()) {
            assert_eq!(formats(inserted(&member, index, mark)), expected, "{mark:?} at {index}");
        }
        for mark in MARKS {
            let everywhere: String = member.chars().flat_map(|character| [mark, character]).collect();
            assert_eq!(formats(&everywhere), expected, "{mark:?}");
        }
    }
    let utf16: Vec<u8> =
        MEMBER.replace('\n', "\u{200E}\r\n\u{FEFF}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(formats(utf16), expected);
    let no_line_ends: String = MEMBER.lines().map(|line| format!("\u{200F}{line:80}")).collect();
    assert_eq!(formats(no_line_ends), expected);
}

#[test]
fn what_an_export_made_of_a_colour_byte_is_a_blank() {
    let expected = formats(MEMBER);
    for index in places_for_colour_bytes() {
        for stand_in in ['\u{FFFD}', '\u{82}', '\u{17}'] {
            assert_eq!(formats(replaced(MEMBER, index, stand_in)), expected, "{stand_in:?} at {index}");
        }
        let mut latin = MEMBER.as_bytes().to_vec();
        latin[index] = 0x82;
        assert_eq!(formats(latin), expected, "a byte at {index}");
    }
    assert_eq!(formats(MEMBER.replace('\n', "\u{FFFD}\n")), expected);
}

#[test]
fn the_columns_show_whether_a_stray_character_replaced_a_blank() {
    let expected = formats(MEMBER);
    let line_starts = MEMBER.match_indices("     A").map(|(index, _)| index);
    for index in line_starts {
        assert_eq!(formats(inserted(MEMBER, index, '\u{FFFD}')), expected, "U+FFFD added at {index}");
        assert_eq!(formats(replaced(MEMBER, index + 4, '\u{200E}')), expected, "a mark in place of blank {index}");
    }
    assert_eq!(formats(MEMBER.replace("     A", "\u{FFFD}     A")), expected);
    assert_eq!(formats(MEMBER.replace("     A", "\u{200E}    A")), expected);
}

#[test]
fn a_character_that_may_have_been_lost_is_pointed_out() {
    let in_literal = compiled(RECORD.to_owned() + &statement(&format!("{:>38}", 1), "'Net\u{FFFD}due'"));
    assert_says(&in_literal, &["2 warning: U+FFFD stands here"]);
    assert_eq!(texts(&in_literal.file.unwrap()), ["Net due"]);

    let in_name = compiled(format!("{RECORD}     A            BAY\u{FFFD}           3         1"));
    assert_says(&in_name, &["2 warning: U+FFFD stands here"]);
    assert_eq!(definitions(&in_name.file.unwrap()), ["BAY 3A"]);

    // Two names that differ in nothing else show that it was a letter.
    let field = |name: &str, column: u8| format!("     A            {name:10}     3       {column:3}\n");
    let both = compiled(format!("{RECORD}{}{}", field("BAY\u{FFFD}", 1), field("BAY", 11)));
    assert_eq!(definitions(&both.file.unwrap()), ["BAY\u{FFFD} 3A", "BAY 3A"]);
    let within = compiled(format!("{RECORD}{}", field("B\u{FFFD}Y", 1)));
    assert_eq!(definitions(&within.file.unwrap()), ["B\u{FFFD}Y 3A"]);
}

#[test]
fn what_only_looks_like_a_stray_character_is_kept() {
    let persian = "\u{645}\u{6CC}\u{200C}\u{62E}\u{648}\u{627}\u{647}\u{645}";
    let literal = compiled(RECORD.to_owned() + &statement(&format!("{:>38}", 1), &format!("'{persian}'")));
    assert_eq!(texts(&literal.file.unwrap()), [persian]);

    let source = "     A          R ROW
     A            AMOUNT         7  2      1EDTCDE(1 €)
     A                                    20'Total €
     A                                      due'";
    let western: Vec<u8> =
        source.chars().map(|character| if character == '€' { 0x80 } else { character as u8 }).collect();
    let read = |bytes: &[u8]| compile_with(bytes, "CURSYM(€)", &[]).to_json()["formats"].take();
    assert_eq!(read(&western), read(source.as_bytes()));
    assert!(read(&western).to_string().contains("Total € due"));
}

#[test]
fn a_source_whose_marks_were_bytes_of_the_member_still_compiles() {
    // Without the marks, the remark that starts in column 81 would move into the keywords.
    let line = format!("     A{:>38}{:36}SEE Q4", 1, "'\u{200F}\u{200F}\u{200F}Due'");
    assert_says(&compiled(format!("{RECORD}{line}")), &["0 warning: the source compiles only if"]);
}

#[test]
fn referenced_files_are_read_in_the_same_way() {
    let fields =
        "\u{FEFF}     A          R BAYR\n\u{200E}     A\u{FFFD}           CRA\u{200B}TES         7P 2\u{200F}\n";
    let messages = "\u{202A}ADDMSGD MSGID(BAY0001)\u{FFFD}MSGF(BAYS) MSG('Ba\u{200E}y') +\u{202C}\n SEV(0)";
    let source = "
     A                                      REF(BAYS)
     A          R ROW
     A            CRATES    R              1
     A                                    +1MSGCON(3 BAY0001 BAYS)";
    let file = clean(compile_with(source, "", &[("BAYS.pf", fields), ("BAYS.msgd", messages)]));
    assert_eq!(definitions(&file), ["CRATES 7S 2"]);
    assert_eq!(texts(&file), ["Bay"]);
    clean(compile_database(Source::new("BAYS.pf", fields.as_bytes()), &Attributes::default(), &Folders::default()));
}

#[test]
fn cl_is_read_in_the_same_way() {
    let command = "OVRPRTF FILE(BAYS) PAGESIZE(88 198) +\n  PRTTXT('Bay') /* wide */ CPI(15)\n";
    let expected: Attributes = "PAGESIZE(88 198) PRTTXT('Bay') CPI(15)".parse().unwrap();
    let member = numbered(command);
    for (index, mark) in (0..member.len()).zip(MARKS.into_iter().cycle()) {
        assert_eq!(read_attributes(inserted(&member, index, mark).as_bytes()).as_ref(), Ok(&expected), "{index}");
    }
    for (index, mark) in (0..command.len()).zip(MARKS.into_iter().cycle()) {
        assert_eq!(inserted(command, index, mark).parse().as_ref(), Ok(&expected), "{index}");
    }
    let coloured = command.replace(' ', "\u{FFFD}").replace('\n', "\u{FFFD}\n");
    assert_eq!(coloured.parse(), Ok(expected));
    let latin = read_attributes(b"\x82OVRPRTF FILE(BAYS)\x80CPI(15) CURSYM(\x80) PRTTXT('5 \x80')\n");
    assert_eq!(latin.unwrap().to_string(), "CPI(15) CURSYM('€') PRTTXT('5 €')");
}
