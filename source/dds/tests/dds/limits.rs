//! Input that is damaged, or too large.

use greenbar_dds::limits::*;
use greenbar_dds::{Attributes, Compilation, DatabaseFile, Folders, Source, compile, compile_database};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use crate::harness::{RECORD, assert_says, clean, compile_with, compiled, library, read_attributes, statement};
use crate::keywords;

fn referring(keywords: &str) -> String {
    RECORD.to_owned() + &statement("            A         R              1", keywords)
}

fn chain(length: usize) -> Compilation {
    let file = |number: usize| {
        let field = match number == length {
            true => statement("            A              3", ""),
            false => statement("            A         R", &format!("REFFLD(A F{})", number + 1)),
        };
        (format!("F{number}.pf"), RECORD.to_owned() + &field)
    };
    let files: Vec<_> = (1..=length).map(file).collect();
    compile_with(
        referring("REFFLD(A F1)"),
        "",
        &files.iter().map(|(name, text)| (&name[..], &text[..])).collect::<Vec<_>>(),
    )
}

fn repeated(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(line).collect()
}

#[test]
fn a_chain_of_references_may_be_as_long_as_the_limit() {
    clean(chain(MAX_REFERENCE_DEPTH));
    assert_says(&chain(MAX_REFERENCE_DEPTH + 1), &["past the limit of 32 files"]);
}

fn database(source: &str, files: &[(&str, &str)]) -> Compilation<DatabaseFile> {
    compile_database(Source::new("TEST.lf", source.as_bytes()), &Attributes::default(), &library(files))
}

/// A physical file whose fields are F0, F1 and so on.
fn physical(fields: usize) -> String {
    RECORD.to_owned() + &repeated(fields, |number| format!("{:18}F{number:<14}1\n", "     A"))
}

/// Fields that each refer to the file F under another library's name.
fn through_libraries(count: usize, file: &str) -> Compilation {
    let field = |number| {
        statement(&format!("            A{number:<9}R{:>15}", 1), &format!("REFFLD(F0 L{number}/F) SPACEA(1)"))
    };
    compile_with(RECORD.to_owned() + &repeated(count, field), "", &[("F.pf", file)])
}

#[test]
fn each_limit_of_a_printer_file_is_named_when_it_is_passed() {
    let formats = repeated(MAX_FORMATS + 1, |number| format!("     A          R R{number}\n"));
    let with = |entry: &str, keywords: String| RECORD.to_owned() + &statement(entry, &keywords);
    let long = with("            A          32767A        1", "FONT(11)".into());
    let constant = statement(&format!("{:>38}", 1), "'x' FONT(11)");
    for (source, message) in [
        (" ".repeat(MAX_SOURCE_BYTES + 1), "limit of 4 MiB"),
        ("\n".repeat(MAX_SOURCE_LINES) + RECORD, "limit of 200000 lines"),
        (formats, "limit of 1024 record formats"),
        (long + &statement("            B              1A        1", "FONT(11)"), "limit of 32767 bytes or fields"),
        (RECORD.to_owned() + &constant.repeat(MAX_RECORD + 1), "limit of 32767 bytes or fields"),
        (RECORD.to_owned() + &statement("", "BOX(1 1 2 2 .1)").repeat(MAX_KEYWORDS + 1), "limit of 1000 keywords"),
        (with("", format!("TEXT('{}')", "x".repeat(MAX_STATEMENT))), "limit of 5000 characters"),
        (with("", format!("BOX{}", "(".repeat(MAX_NESTING + 1))), "limit of 32 levels"),
        (
            with("            A              1S 0      1", format!("EDTWRD(' {}')", "x".repeat(MAX_EDITING))),
            "limit of 255",
        ),
        (referring(&format!("REFFLD(A {})", "F".repeat(MAX_NAME + 1))), "limit of 128 characters"),
    ] {
        assert_says(&compiled(source), &[message]);
    }
}

#[test]
fn each_limit_of_a_database_file_is_named_when_it_is_passed() {
    let format = |number: usize| statement(&format!("          R R{number}"), "PFILE(F)");
    let field =
        |length: usize, keywords: &str| physical(1) + &statement(&format!("            A{length:>15}"), keywords);
    for (source, message) in [
        (" ".repeat(MAX_SOURCE_BYTES + 1), "limit of 4 MiB"),
        (repeated(MAX_DATABASE_FORMATS + 9, format), "limit of 32 record formats"),
        (physical(MAX_DATABASE_FIELDS + 1), "limit of 8000 fields"),
        (field(MAX_RECORD, ""), "limit of 32767 bytes"),
        (field(1, &format!("COLHDG('{}')", "x".repeat(MAX_HEADING + 1))), "limit of 50 characters"),
        (statement("          R R", &format!("JFILE({})", "F ".repeat(MAX_BASES + 1))), "limit of 256 files"),
    ] {
        assert_says(&database(&source, &[("F.pf", &physical(1))]), &[message]);
    }
}

#[test]
fn a_few_lines_cannot_share_fields_without_end() {
    let formats = repeated(MAX_DATABASE_FORMATS, |number| statement(&format!("          R R{number}"), "PFILE(F)"));
    assert_says(&database(&formats, &[("F.pf", &physical(MAX_DATABASE_FIELDS))]), &["limit of 250000 fields in all"]);
}

#[test]
fn one_file_under_many_library_names_is_not_read_without_end() {
    assert_says(&through_libraries(MAX_REFERENCES + 9, &physical(1)), &["past the limit of 1024"]);
    let padded = physical(1) + "     A*" + &"-".repeat(MAX_REFERENCED_BYTES / 64);
    assert_says(&through_libraries(64, &padded), &["past the limit of 8 MiB in all"]);
}

#[test]
fn a_referenced_object_that_is_too_large_is_not_read() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::File::create(folder.path().join("F.pf")).unwrap().set_len(MAX_OBJECT_BYTES as u64 + 1).unwrap();
    let source = referring("REFFLD(A F)");
    let folders = Folders::new([folder.path()]);
    let compilation = compile(Source::new("TEST.prtf", source.as_bytes()), &Attributes::default(), &folders);
    assert_says(&compilation, &["past the limit of 64 MiB"]);
}

#[test]
fn an_edit_description_is_no_longer_than_an_edit_word() {
    let source = RECORD.to_owned() + &statement("            A              1S 0      1", "EDTCDE(5)");
    let command = format!("CRTEDTD 5 INTMASK(' ') RGTCNS('{}')\n", "x".repeat(MAX_EDITING));
    assert_says(&compile_with(source, "", &[("QEDIT5.edtd", &command)]), &["limit of 255 characters"]);
}

#[test]
fn attributes_name_their_limits_and_repeat_only_the_start_of_a_long_value() {
    let refusal = |text: String| read_attributes(text.as_bytes()).unwrap_err().to_string();
    assert!(refusal(" ".repeat(MAX_SOURCE_BYTES + 1)).contains("limit of 4 MiB"));
    assert!(refusal(format!("TEXT{}", "(".repeat(MAX_NESTING + 1))).contains("limit of 32 levels"));
    assert!(refusal(format!("CPI({})", "9 ".repeat(9999))).len() < 400);
}

#[test]
fn endless_errors_and_warnings_are_cut_short() {
    for (keyword, message) in [("WRONG", "more errors than the limit"), ("HIGHLIGHT", "more warnings than the limit")] {
        let source = RECORD.to_owned() + &statement("", keyword).repeat(MAX_DIAGNOSTICS + 99);
        let diagnostics = compiled(source).diagnostics;
        assert_eq!(diagnostics.len(), MAX_DIAGNOSTICS + 1);
        assert!(diagnostics[0].message.contains(message));
    }
}

/// What means something to one of the readers.
const PIECES: &[&str] = &[
    " ",
    "\n",
    "'",
    "(",
    ")",
    "+",
    "-",
    "*",
    "&",
    "/",
    ".",
    "0",
    "9",
    "99999",
    "R",
    "P",
    "K",
    "S",
    "X'",
    "G'",
    "\t",
    "\u{E}",
    "\u{F}",
    "漢",
    "é",
    "*N",
    "/*",
    "+\n",
    "     A*%%CP",
];

const OTHERS: &[&str] = &[
    "     A          R PARTR                     PFILE(PARTS)
     A            PRICE          9  2       RENAME(NAME)
     A            BOTH                      CONCAT(NAME NAME)
     A            PART           2   I      SST(NAME 1)
     A          K PRICE
     A          S PART                      COMP(EQ 'A')\n",
    "     A          R PARTR\n     A            PRICE     R   +1 -1       REFFLD(PRICE PARTS)\n",
    "     A  10N11\n     AO 12        A              5  2   3 +1EDTCDE(5)\n     A                                   +99'漢'\n",
    "OVRPRTF A PAGESIZE(11 8.5 *UOM) CHLVAL((1 2)) FONT(11 9) EXPDATE('12/31/26') CURSYM(X'5B') FRONTMGN(1 1)\n",
    "ADDMSGD STK0001 STOCKMSG MSG('Stock')\n STK0001  00  Stock\n Message ID . . :  STK0001\n",
    "CRTEDTD 5 INTMASK(' , 0') FRACMASK('  ') CURSYM('€') FILLCHAR('*')\n",
];

/// Sound sources, joined and then damaged in a few places.
fn damaged() -> impl Strategy<Value = String> {
    let sound: Vec<String> = keywords::sources().chain(OTHERS.repeat(6).into_iter().map(str::to_owned)).collect();
    let edits = prop::collection::vec((any::<Index>(), 0..3_usize, select(PIECES)), 0..5);
    (prop::collection::vec(select(sound), 1..3), edits).prop_map(|(sources, edits)| {
        let mut text: Vec<char> = sources.concat().chars().collect();
        for (place, removed, piece) in edits {
            let start = place.index(text.len());
            text.splice(start..(start + removed).min(text.len()), piece.chars());
        }
        text.into_iter().collect()
    })
}

/// Compiles bytes as every kind of source. Each must give a file or an error, and be able to show it.
fn read_as_everything(bytes: &[u8], other: &str) {
    let parts = "     A          R PARTR\n     A            NAME           4\n     A            PRICE          7  2";
    let files = [
        ("PARTS.pf", if other.contains("PARTR") { other } else { parts }),
        ("STOCKMSG.msgd", other),
        ("QEDIT5.edtd", other),
    ];
    let attributes = read_attributes(other.as_bytes()).unwrap_or_default();
    assert_eq!(attributes.to_string().parse().as_ref(), Ok(&attributes));
    let printer = compile_with(bytes, &attributes.to_string(), &files);
    let database = compile_database(Source::new("TEST.pf", bytes), &attributes, &library(&files));
    for (compiles, diagnostics, listing) in [
        (printer.file.is_some(), &printer.diagnostics, printer.listing(None)),
        (database.file.is_some(), &database.diagnostics, database.listing()),
    ] {
        assert_eq!(compiles, diagnostics.iter().all(|each| !each.is_error()));
        assert!(
            diagnostics.iter().all(|each| listing.contains(each.message.trim_end()) && !each.render(true).is_empty())
        );
    }
    assert_eq!(printer.to_json()["compiles"], printer.file.is_some());
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn damaged_sources_give_a_file_or_an_error(pairs in prop::collection::vec((damaged(), damaged()), 4)) {
        for (source, other) in pairs {
            read_as_everything(source.as_bytes(), &other);
        }
    }

    #[test]
    fn any_bytes_give_a_file_or_an_error(bytes in prop::collection::vec(prop_oneof![any::<u8>(), Just(0x40), Just(0x20)], 0..400)) {
        read_as_everything(&bytes, &String::from_utf8_lossy(&bytes));
    }
}
