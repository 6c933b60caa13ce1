//! CL attributes, and their page of the manual.

use greenbar_dds::{Attribute, Attributes, Effect};
use greenbar_message::{Code, Message};

use crate::harness::read_attributes;

fn parsed(text: &str) -> Attributes {
    text.parse().unwrap()
}

#[test]
fn ibms_defaults_stand_for_what_is_not_given() {
    let none = Attributes::default();
    let page = none.page_size();
    assert_eq!((page.lines, page.columns, none.overflow_line()), (66, 132, 60));
    assert_eq!((none.line_height(), none.column_width()), (7200 / 6, 7200 / 10));
    assert_eq!((none.date_separator(), none.currency_symbol(), none.fold(), none.copies()), ('/', '$', false, 1));
}

#[test]
fn every_default_is_a_value_that_its_attribute_takes_without_a_warning() {
    for attribute in Attribute::all().iter().filter(|attribute| !attribute.default.is_empty()) {
        assert_eq!(parsed(&format!("{}({})", attribute.name, attribute.default)).warnings(), []);
    }
}

#[test]
fn a_whole_command_is_read_with_its_continuations_comments_and_sequence_numbers() {
    let member = "\
000100261221 /* Wide listing */
000200261221 START: qsys/ovrprtf LIST *FILE PRT01 pagesize(88 +
000300261221          198) cpi(16,7) prttxt('It''s -
000400261221 ours') ??HOLD(*YES)
";
    let attributes = read_attributes(member.as_bytes()).unwrap();
    assert_eq!(attributes.to_string(), "CPI(16.7) DEV(PRT01) HOLD(*YES) PAGESIZE(88 198) PRTTXT('It''s  ours')");
    assert_eq!(parsed(&attributes.to_string()), attributes);
}

#[test]
fn the_later_value_wins_and_n_keeps_the_earlier() {
    let layered =
        parsed("PAGESIZE(88 198) LPI(8) DECFMT(*J)").with(&parsed("PAGESIZE(*N 80) LPI(6) LPI(9) DECFMT(*JOB)"));
    assert_eq!(layered.to_string(), "DECFMT(*J) LPI(9) PAGESIZE(88 80)");
}

#[test]
fn a_measured_page_has_as_many_lines_and_columns_as_fit() {
    let page = parsed("PAGESIZE(25.4 12.7 *UOM) UOM(*CM) LPI(8)").page_size();
    assert_eq!((page.lines, page.columns, page.measured), (80, 50, Some((72_000, 36_000))));
}

#[test]
fn a_fault_is_named_with_what_would_do() {
    for (text, message) in [
        ("PAGSIZE(66 132)", "did you mean PAGESIZE?"),
        ("LPI(7)", "LPI(7) is not valid: it takes 3, 4, 6, 7.5, 8, 9, 12"),
        ("PAGESIZE(11.5 8)", "add *UOM"),
        ("PAGERANGE(5 3)", "the first page is after the last"),
        ("COPIES(&COUNT)", "COPIES(&COUNT) is not valid"),
        ("CPI (15)", "no blank before them"),
        ("PRTTXT('open)", "no closing quote"),
        ("DLTF FILE(LIST)", "DLTF is not CRTPRTF"),
    ] {
        let error = text.parse::<Attributes>().unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn what_the_real_command_takes_is_accepted() {
    assert_eq!(parsed("MAXRCDS(99999999)").max_records(), Some(99_999_999));
    assert_eq!(parsed("FORMTYPE(*PLGLD)").form_type(), "*PLGLD");
    assert_eq!(parsed("USRDTA(*WEEKLY)").user_data().as_deref(), Some("*WEEKLY"));
    assert_eq!(parsed("PRTTXT('Draft')").with(&parsed("PRTTXT(X'')")).print_text(), None);
    for (fourth, option) in [("*NOSRC", "*NOSRC"), ("(*NOSRC *NOLIST)", "*NOSRC *NOLIST")] {
        let command = format!("CRTPRTF WAGES/PAY WAGES/QDDSSRC *FILE {fourth} CPI(15)");
        assert_eq!(parsed(&command).to_string(), format!("CPI(15) OPTION({option})"));
    }
    assert_eq!(Attribute::named("CHRID").unwrap().default, "*DEVD");
}

#[test]
fn an_attribute_with_no_effect_is_kept_and_named() {
    let attributes = parsed("FORMDF(F1A10110) OVRFLW(70)");
    assert_eq!(attributes.get("formdf").as_deref(), Some("F1A10110"));
    assert_eq!(
        attributes.warnings(),
        ["FORMDF(F1A10110) has no effect in Greenbar", "OVRFLW(70) is past the page, so overflow comes at line 66"]
            .map(|text| Message::new(Code::NoEffect, text))
    );
}

#[test]
fn the_manual_has_a_row_for_each_attribute_and_no_other() {
    let code = |text: &str| if text.is_empty() { String::new() } else { format!("`{text}`") };
    let row = |attribute: &Attribute| {
        let name = attribute.name;
        let default = code(attribute.default);
        let help = attribute.help.replace('*', r"\*");
        match attribute.effect {
            Effect::Acts => format!("| `{name}` | {} | {default} | {help} |", attribute.values().replace('*', r"\*")),
            Effect::Subject => format!("| `{name}` | {help} |"),
            Effect::None => format!("| `{name}` | {default} | {help} |"),
        }
    };
    let expected: Vec<String> = Attribute::all().iter().map(row).collect();
    let manual = std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/attributes.md")).unwrap();
    let rows: Vec<&str> = manual.lines().filter(|line| line.starts_with("| `")).collect();
    assert!(rows == expected, "the rows of docs/attributes.md should be:\n{}", expected.join("\n"));
}
