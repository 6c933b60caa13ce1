//! Every code of every code page, against the C library's `iconv`. The tables come from ICU, so it is independent.

use std::collections::BTreeMap;
use std::io::Write;
use std::process::{Command, Stdio};
use std::thread;

use greenbar_ccsid::{CodePage, SHIFT_IN, SHIFT_OUT};

/// The list of differences, to which the manual refers.
const KNOWN: &str = "tests/iconv-differences.tsv";
/// A line feed in every EBCDIC code page.
const SEPARATOR: u8 = 0x25;

/// `iconv` knows three CCSIDs only by the name of a near twin.
fn iconv_name(ccsid: u16) -> String {
    match ccsid {
        838 => "IBM9030".to_owned(),
        5026 => "IBM930".to_owned(),
        5035 => "IBM939".to_owned(),
        _ => format!("IBM{ccsid:03}"),
    }
}

/// The text of each code. One that `iconv` lacks is empty.
fn iconv(name: &str, codes: &[Vec<u8>]) -> Vec<String> {
    let mut command = Command::new("iconv");
    command.args(["-c", "-f", name, "-t", "UTF-8"]).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut child = command.spawn().expect("this test needs iconv");
    let mut input = child.stdin.take().unwrap();
    let bytes = codes.join(&SEPARATOR);
    let writer = thread::spawn(move || input.write_all(&bytes));
    let text = String::from_utf8(child.wait_with_output().unwrap().stdout).unwrap();
    writer.join().unwrap().unwrap();
    let texts: Vec<String> = text.split('\n').map(str::to_owned).collect();
    assert_eq!(texts.len(), codes.len(), "iconv lost its place in {name}");
    texts
}

fn code_points(text: &str) -> String {
    let points: Vec<String> = text.chars().map(|character| format!("U+{:04X}", u32::from(character))).collect();
    if points.is_empty() { "none".to_owned() } else { points.join(" ") }
}

/// A line for each code that differs. Codes that only one side assigns are counted.
fn differences(page: &CodePage) -> Vec<String> {
    let mut codes: Vec<Vec<u8>> = (0x40..=0xFE).map(|byte| vec![byte]).collect();
    let doubles = (0x41..=0xFE).flat_map(|first| (0x41..=0xFE).map(move |second| [first, second])).chain([[0x40; 2]]);
    codes.extend(doubles.filter(|_| page.is_mixed()).map(|[first, second]| vec![SHIFT_OUT, first, second, SHIFT_IN]));
    let mut lines = Vec::new();
    let mut one_sided = BTreeMap::new();
    for (code, theirs) in codes.iter().zip(iconv(&iconv_name(page.ccsid()), &codes)) {
        let mut ours = String::new();
        page.decode(code, &mut ours);
        let [ours, theirs] = [ours, theirs].map(|text| text.replace(['\u{FFFD}', '\u{1A}'], ""));
        if ours != theirs && code.len() > 1 && (ours.is_empty() || theirs.is_empty()) {
            *one_sided.entry(if ours.is_empty() { "none\tassigned" } else { "assigned\tnone" }).or_insert(0) += 1;
        } else if ours != theirs {
            let bytes: String = code.iter().filter(|&&byte| byte >= 0x40).map(|byte| format!("{byte:02X}")).collect();
            lines.push(format!("{}\t{bytes}\t{}\t{}", page.ccsid(), code_points(&ours), code_points(&theirs)));
        }
    }
    lines
        .extend(one_sided.iter().map(|(sides, count)| format!("{}\t{count} double-byte codes\t{sides}", page.ccsid())));
    lines
}

#[test]
#[ignore = "needs the GNU C library's iconv"]
fn code_pages_differ_from_iconv_only_as_listed() {
    // `iconv` has no 5123, which is the single-byte half of 1399.
    let found: Vec<String> = CodePage::all().iter().filter(|page| page.ccsid() != 5123).flat_map(differences).collect();
    let known = std::fs::read_to_string(KNOWN).unwrap();
    let known: Vec<&str> = known.lines().filter(|line| !line.starts_with('#')).collect();
    assert!(found == known, "the differences are now:\n{}", found.join("\n"));
}

#[test]
fn every_promised_ccsid_is_there() {
    let single = [37, 273, 277, 278, 280, 284, 285, 290, 297, 420, 424, 500, 870, 875, 1025, 1026, 1047];
    let mixed = [930, 933, 935, 937, 939, 1388, 1390, 1399, 5026, 5035];
    for ccsid in single.into_iter().chain(1140..=1149).chain(mixed) {
        let page = CodePage::from_ccsid(ccsid).unwrap();
        assert_eq!(
            (u32::from(page.ccsid()), page.is_mixed(), page.character(0xF7)),
            (ccsid, mixed.contains(&ccsid), '7')
        );
    }
}
