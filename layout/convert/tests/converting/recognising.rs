//! Input that looks like one thing and is another.

use greenbar_convert::contradicts_encoding;
use greenbar_layout_testing::ebcdic;

use crate::lines::{converted, refusal};
use crate::scs::stream;

/// Presentation text: a move down, a move across, and a word.
const PRESENTATION_TEXT: &str = "2B D3 04 D2 00 F0 2B D3 04 C6 00 90 'INVOICE'";

/// Each command behind its length, which counts itself.
fn chain(commands: &[&str]) -> Vec<u8> {
    let counted = |command: Vec<u8>| [&(command.len() as u16 + 2).to_be_bytes()[..], &command].concat();
    commands.iter().map(|command| stream(command)).flat_map(counted).collect()
}

fn ipds() -> Vec<u8> {
    chain(&["D6 97 00", "D6 AF 00 00 00 00 01", &format!("D6 2D 00 {PRESENTATION_TEXT}"), "D6 BF 00"])
}

fn afp() -> Vec<u8> {
    chain(&["D3 A8 A8 00 00 00 'DOC00001'", "D3 A8 AF 00 00 00", &format!("D3 EE 9B 00 00 00 {PRESENTATION_TEXT}")])
}

#[test]
fn ipds_and_afp_without_its_prefix_are_refused_by_name_whatever_form_is_given() {
    for options in ["", "encoding=37", "from=scs", "from=text", "CTLCHAR(*FCFC)"] {
        for padding in [0, 1, 6] {
            let padded = |input: Vec<u8>| [vec![0; padding], input].concat();
            assert!(refusal(options, padded(ipds())).contains("is IPDS,"));
            assert!(refusal(options, padded(afp())).contains("is AFP,"));
        }
    }
    let long_first_command = format!("D6 2D 40 00 01 {PRESENTATION_TEXT} '{}'", "x".repeat(300));
    assert!(refusal("", chain(&[&long_first_command])).contains("is IPDS,"));
}

#[test]
fn ipds_and_afp_are_refused_inside_other_records_too() {
    assert!(refusal("", [stream("00 15 00 00 5A"), afp()].concat()).contains("is AFP,"));
    assert!(refusal("", [stream("00 00 00 40 00 00 00 0E"), ipds()].concat()).contains("is IPDS or AFP,"));
    assert!(refusal("", stream(PRESENTATION_TEXT)).contains("is IPDS or AFP,"));
}

#[test]
fn text_and_scs_that_begin_as_those_do_are_still_read() {
    for text in ["  OK \n", "COOL\n", "  Lyy\n"] {
        let input = ebcdic(37, &text.repeat(20_000));
        assert!(converted("encoding=37", input).text().starts_with(text.trim_end()));
    }
    assert_eq!(converted("", stream("00 0D 'OK ' 2B D3 06 F6 00 00 FF FF 0C")).text(), "OK");
}

#[test]
fn other_printers_languages_and_binary_files_are_refused() {
    let zeros = [0; 300];
    for (start, name) in [
        (&b"\x04%!PS-Adobe-3.0\n"[..], "PostScript"),
        (b"%!\n/a 1 def", "PostScript"),
        (b") HP-PCL XL;2;0\n", "PCL XL"),
        (b"RaS2PwgRaster", "raster"),
        (b"UNIRAST\0", "raster"),
        (b"\x1B@\x1BEInvoice\r\n", "ESC/P"),
        (b"MM\0*", "an image"),
        (b"GIF89a", "an image"),
        (b"BM\x36\x10\0\0\0\0\0\0\x36\0\0\0\x28\0\0\0", "an image"),
        (b"\xD0\xCF\x11\xE0", "Office"),
        (b"\0\0\x0E\x80\0\0\x0E\x80\xE2\xD7\xD3\xC1\xF0\xF2\xF0\xF0\x34\xC4\x01", "with its attributes"),
    ] {
        let refusal = refusal("", [start, &zeros].concat());
        assert!(refusal.contains(name), "{refusal}");
    }
    // A table of small numbers is mostly zeros. A first byte that is a control does not make it a printout.
    let numbers: Vec<u8> = [1_u128, 2, 7]
        .repeat(50)
        .into_iter()
        .flat_map(|number| (number << 8).to_be_bytes())
        .flat_map(|byte| [0, byte])
        .collect();
    let like_a_machine_code = [stream("01"), numbers.clone()].concat();
    for input in [numbers.clone(), like_a_machine_code, [stream("34 C0 01"), numbers].concat()] {
        assert!(refusal("", input).contains("`from`"));
    }
    assert_eq!(converted("", [&b"padded\n"[..], &zeros].concat()).text(), "padded");
}

#[test]
fn carriage_control_among_lines_of_another_kind_gets_a_warning_that_names_its_form() {
    let pages = "1STOCK LIST\n Bolt\n0Total\n1STOCK LIST\n Nut\n";
    let jcl = "//REPORT JOB (1),CLASS=A\n".repeat(30);
    for text in [
        format!("Monthly report\n{pages}"),
        format!(" Monthly report\n\n{pages}"),
        format!("{jcl}{pages}/*\n"),
        format!("{pages}END OF JOB\n"),
        "Heading\n1TOP\n one\n".to_owned(),
        "Heading\n112/01/26 TOP\n0one\n".to_owned(),
    ] {
        let fixed: String = text.lines().map(|line| format!("{line:133}")).collect();
        for input in [ebcdic(37, &text), text.replace('\n', "\r\n").into(), ebcdic(37, &fixed), text.into()] {
            converted("", input).warns("`from` fcfc");
        }
    }
    converted("", "Monthly report\n001 HEADING\n   2FIRST\n").warns("`from` prtctl");
}

#[test]
fn plain_text_with_numbers_in_its_first_column_gets_no_such_warning() {
    for text in [
        "Accounts\n1000 Cash\n   in hand\n   at bank\n",
        "Steps\n1. Open\n   the box\n- gently\n",
        "Items\nQty Name\n1 Bolt\n  long\n2 Nuts\n3 Washers\nTotal\n",
    ] {
        assert_eq!(converted("", text).warnings, [""; 0], "{text}");
    }
}

#[test]
fn ascii_contradicts_ebcdic_and_the_reverse() {
    let contradicts = |input: &[u8], name: &str| contradicts_encoding(input, name.parse().unwrap());
    let ascii: [&[u8]; 6] =
        [b"hello", b"a@b.c 100%\n", "Zoë\r\n".as_bytes(), b"Zo\xEB 12\n", b"\xFF\xFEa\0\n\0", b"1TOP\n0two\n"];
    for input in ascii {
        assert!(contradicts(input, "37") && !contradicts(input, "1252"), "{input:?}");
    }
    let scs = stream("34 C0 20 03 05 1B 20 20 20 0A 'A'");
    for input in [ebcdic(37, "TOTAL 12\n"), ebcdic(1399, "合計 120 円です\n"), scs] {
        assert!(contradicts(&input, "utf-8") && contradicts(&input, "1252") && !contradicts(&input, "37"), "{input:?}");
    }
    for input in [Vec::new(), ebcdic(37, "  ***\n"), ebcdic(37, "No."), stream("C1 33 C2"), stream("0E 45 41 0F")] {
        assert!(!contradicts(&input, "1399"), "{input:?}");
    }
}

#[test]
fn an_encoding_that_the_input_contradicts_is_named() {
    converted("encoding=37", "hello\n").warns("looks like ASCII");
    assert!(refusal("encoding=37", "1 2 3 4 5 6 7 8 9\n").contains("looks like ASCII"));
    converted("encoding=1252", ebcdic(37, "TOTAL DUE\n")).warns("looks like EBCDIC");
}
