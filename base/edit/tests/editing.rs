//! Editing, against the rules and worked examples of IBM's manuals.

use greenbar_edit::*;
use proptest::prelude::*;

fn number(text: &str, length: u8, decimals: u8) -> Decimal {
    let mut value = Decimal::zero(length, decimals);
    value.read(text).unwrap();
    value
}

fn edited_as(editing: &Editing, value: Decimal, decimal_format: DecimalFormat) -> String {
    let mut out = String::new();
    editing.write(&value, Punctuation { decimal_format, ..Punctuation::default() }, &mut out);
    assert_eq!(out.chars().count(), editing.width(), "{out:?}");
    out
}

/// Compiles a keyword as it is typed in DDS.
fn keyword(text: &str, length: u8, decimals: u8) -> Result<Editing, EditError> {
    if let Some(word) = text.strip_prefix("EDTWRD('") {
        return Editing::word(length, &word.strip_suffix("')").unwrap().replace("''", "'"), '$');
    }
    let Some(parameters) = text.strip_prefix("EDTCDE(") else { return Ok(Editing::unedited(length)) };
    let protection = match parameters.chars().nth(2) {
        Some('*') => Protection::Asterisks,
        Some(symbol) => Protection::Currency(symbol),
        None => Protection::None,
    };
    Editing::code(length, decimals, parameters.chars().next().unwrap(), protection)
}

#[track_caller]
fn check(text: &str, (length, decimals): (u8, u8), cases: &[(&str, &str)]) {
    let editing = keyword(text, length, decimals).unwrap();
    for (value, expected) in cases {
        assert_eq!(edited_as(&editing, number(value, length, decimals), DecimalFormat::Blank), *expected, "{value}");
    }
}

#[test]
fn unedited_negative_numbers_are_overpunched() {
    check("", (5, 2), &[("3.21", "00321"), ("-3.21", "0032J"), ("-3.2", "0032}"), ("-0", "00000")]);
    check("EDTCDE(X)", (3, 0), &[("-19", "01R")]);
}

#[test]
fn codes_place_groups_signs_and_protection() {
    check("EDTCDE(1)", (7, 2), &[("43210.98", "43,210.98"), ("-5", "     5.00"), ("0", "      .00")]);
    check("EDTCDE(4)", (5, 0), &[("12345", "12345"), ("0", "     ")]);
    check("EDTCDE(B *)", (5, 2), &[("-2.5", "**2.50CR"), ("0", "******  ")]);
    check("EDTCDE(J $)", (4, 0), &[("-1000", "$1,000-"), ("0", "    $0 ")]);
    check("EDTCDE(O €)", (4, 1), &[("-999.9", "-€999.9"), ("0.1", "    €.1"), ("0", "       ")]);
    check("EDTCDE(Z)", (5, 2), &[("-0.09", "    9"), ("0", "     ")]);
}

#[test]
fn decimal_formats_exchange_the_punctuation() {
    let editing = keyword("EDTCDE(1)", 6, 2).unwrap();
    assert_eq!(edited_as(&editing, number("4321.5", 6, 2), DecimalFormat::I), "4.321,50");
    assert_eq!(edited_as(&editing, number("0.5", 6, 2), DecimalFormat::I), "     ,50");
    assert_eq!(edited_as(&editing, number("0.5", 6, 2), DecimalFormat::J), "    0,50");
    assert_eq!(edited_as(&keyword("EDTCDE(1)", 2, 2).unwrap(), number(".5", 2, 2), DecimalFormat::J), ",50");
}

#[test]
fn date_codes_keep_the_digit_before_the_first_separator() {
    check("EDTCDE(Y)", (6, 0), &[("10226", " 1/02/26"), ("0", " 0/00/00")]);
    check("EDTCDE(Y)", (7, 0), &[("1261221", "126/12/21"), ("0", "  0/00/00")]);
    check("EDTCDE(W)", (8, 0), &[("20261221", "2026/12/21"), ("0", "   0/00/00")]);
    assert!(matches!(keyword("EDTCDE(Y)", 9, 0), Err(EditError::DateLength { .. })));
}

#[test]
fn edit_words_suppress_float_and_sign() {
    check("EDTWRD('  0.  -')", (5, 2), &[("-1.5", "  1.50-"), ("0", "   .00 ")]);
    check("EDTWRD('   .  ')", (5, 2), &[("0.03", "     3"), ("0", "      ")]);
    check("EDTWRD('  ,  $0.  ')", (7, 2), &[("99999.99", "$9,9999.99"), ("0.4", "      $.40")]);
    check("EDTWRD('$  *.  &CR&NET')", (5, 2), &[("-4", "$**4.00 CR NET"), ("4", "$**4.00    NET")]);
    check("EDTWRD('   CR*')", (3, 0), &[("-7", "  7CR*"), ("7", "  7  *")]);
}

#[test]
fn an_extra_leading_position_takes_no_column() {
    check("EDTWRD('0   ')", (4, 0), &[("5", " 005")]);
    check("EDTWRD('0    ')", (4, 0), &[("5", "0005")]);
    check("EDTWRD('0(   )&    ')", (7, 0), &[("120034", "(012) 0034")]);
    assert_eq!(keyword("EDTWRD(' 0   ')", 4, 0), Err(EditError::DigitCount { positions: 5, length: 4 }));
}

#[test]
fn edit_descriptions_are_cut_to_the_field() {
    let description = EditDescription {
        integer_mask: "   '   ' 0 ".into(),
        fraction_mask: "   ".into(),
        currency: "Fr.".into(),
        negative_status: " DR".into(),
        right_constant: "|".into(),
        ..EditDescription::default()
    };
    let edit = |description: &EditDescription, value, length, decimals| {
        let editing = Editing::described(length, decimals, description).unwrap();
        edited_as(&editing, number(value, length, decimals), DecimalFormat::Blank)
    };
    assert_eq!(edit(&description, "-4321.5", 6, 2), "Fr.4'321.50 DR|");
    assert_eq!(edit(&description, "0.5", 6, 2), "    Fr.0.50   |");
    assert_eq!(edit(&description, "0", 1, 0), "Fr.0   |");
    let blank_zero = EditDescription { zero_balance: false, fill: '*', ..description.clone() };
    assert_eq!(edit(&blank_zero, "0", 4, 1), "********   |");
    assert!(matches!(Editing::described(12, 2, &description), Err(EditError::ShortMask { mask: "INTMASK", .. })));
}

#[test]
fn floats_print_in_standard_or_fixed_form() {
    let edit = |length, decimals, fixed, value| {
        let mut out = String::new();
        FloatEditing::new(length, decimals, fixed).write(value, DecimalFormat::Blank, &mut out);
        out
    };
    assert_eq!(edit(5, 4, false, -0.015625), "-1.5625E-002");
    assert_eq!(edit(4, 1, false, 99996.0), " 100.0E+003");
    assert_eq!(edit(4, 1, false, -0.0), "  -0.0E+000");
    assert_eq!(edit(8, 2, true, 0.125), "      0.13");
    assert_eq!(edit(8, 2, true, -0.0051), "     -0.01");
    assert_eq!(edit(8, 2, true, -0.0), "      0.00");
    assert_eq!(edit(8, 2, true, 999999.999), " 1.00E+006");
    assert_eq!(edit(8, 2, true, 0.004), " 4.00E-003");
}

#[test]
fn numbers_are_read_exactly_and_rounded_half_away_from_zero() {
    let read = |text: &str, length, decimals| {
        let mut value = Decimal::zero(length, decimals);
        value.read(text).map(|rounded| (value.to_string(), rounded))
    };
    assert_eq!(read("-1.005", 5, 2), Ok(("-1.01".into(), true)));
    assert_eq!(read("1.00499", 5, 2), Ok(("1.00".into(), true)));
    assert_eq!(read("-0.004", 5, 2), Ok(("0.00".into(), true)));
    assert_eq!(read("00012.500", 3, 1), Ok(("12.5".into(), false)));
    assert_eq!(read("1.25E2", 3, 0), Ok(("125".into(), false)));
    assert_eq!(read("5e-1", 1, 0), Ok(("1".into(), true)));
    assert_eq!(read(&"9".repeat(63), 63, 0), Ok(("9".repeat(63), false)));
    for too_large in ["1000", "999.995", "1e2000000000"] {
        assert_eq!(read(too_large, 5, 2), Err(DecimalError::TooLarge));
    }
    for not_a_number in ["", "-", ".", "1,5", "1e", "0x10", "1 2", "١"] {
        assert_eq!(read(not_a_number, 5, 2), Err(DecimalError::NotANumber));
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), ..ProptestConfig::default() })]

    #[test]
    fn codes_keep_their_width_and_digits(
        digits in "0{0,20}[0-9]{1,43}", decimals in 0..63usize, minus in "-?", code in "[1-4A-DJ-Q]( [*$])?", format in 0..3usize,
    ) {
let length = digits.len() as u8;
let decimals = decimals.min(digits.len()) as u8;
        let value = number(&format!("{minus}{digits}e-{decimals}"), length, decimals);
        let editing = keyword(&format!("EDTCDE({code})"), length, decimals).unwrap();
        let text = edited_as(&editing, value, [DecimalFormat::Blank, DecimalFormat::I, DecimalFormat::J][format]);
        let printed: String = text.chars().filter(char::is_ascii_digit).collect();
        prop_assert_eq!(printed.trim_start_matches('0'), digits.trim_start_matches('0'));
    }

    #[test]
    fn any_edit_word_keeps_its_width_and_digits(word in "[ 0*$&,.CR-]{0,12}", digits in "[1-9]{0,8}", extra in 0..2usize) {
        let positions = word.matches(' ').count() + extra;
        let digits = &digits[..digits.len().min(positions)];
        if let Ok(editing) = Editing::word(positions as u8, &word, '$') {
            let text = edited_as(&editing, number(&format!("-0{digits}"), positions as u8, 0), DecimalFormat::Blank);
            prop_assert_eq!(text.replace(|c| !('1'..='9').contains(&c), ""), digits);
        }
    }
}

#[test]
#[ignore = "needs the reference folder in GREENBAR_REFERENCE"]
fn all_published_results_match() {
    let folder = std::env::var("GREENBAR_REFERENCE").expect("GREENBAR_REFERENCE");
    let vectors = std::fs::read_to_string(format!("{folder}/spec/edit-vectors.tsv")).unwrap();
    let rows: Vec<Vec<&str>> = vectors.lines().skip(1).map(|row| row.split('\t').collect()).collect();
    assert_eq!(rows.len(), 183);
    for row in rows {
        let length = row[0].parse().unwrap();
        let decimals = row[1].parse().unwrap();
        let format = match row[4] {
            "I" => DecimalFormat::I,
            "J" => DecimalFormat::J,
            _ => DecimalFormat::Blank,
        };
        let text = edited_as(&keyword(row[3], length, decimals).unwrap(), number(row[2], length, decimals), format);
        let expected = &row[5][1..row[5].len() - 1];
        let (text, expected) = if row[7] == "yes" { (&*text, expected) } else { (text.trim(), expected.trim()) };
        assert_eq!(text, expected, "{row:?}");
    }
}
