//! Dates and times as IBM i keeps them: as numbers, with two-digit years, and at hour 24.

use greenbar_input::InputForm;
use greenbar_layout_testing::{Case, case, case_with, ebcdic};
use greenbar_rows::DateOrder::{self, Dmy, Mdy, Ymd};
use rust_xlsxwriter::Workbook;

use crate::exports::with_layout;

fn field(size: &str, keywords: &str) -> Case {
    case(&format!("R D : SPACEA(1)\nDUE {size} @1 : {keywords}"))
}

fn date_field(order: Option<DateOrder>) -> Case {
    let mut file = field("L", "");
    file.settings.table.date_order = order;
    file
}

/// A physical file whose one field has these columns 30 to 80.
fn layout(entries: &str) -> String {
    format!("     A          R REC\n     A            DUE        {entries}")
}

fn write(value: &str) -> String {
    format!("{{\"format\": \"D\", \"fields\": {{\"DUE\": {value}}}}}")
}

#[test]
fn a_date_can_be_kept_as_a_number() {
    for (number, order, date) in [
        (4_102_008, Mdy, "2008-04-10"),
        (41_008, Mdy, "2008-04-10"),
        (12_312_008, Mdy, "2008-12-31"),
        (123_199, Mdy, "1999-12-31"),
        (1_042_008, Dmy, "2008-04-01"),
        (10_408, Dmy, "2008-04-01"),
        (80_410, Ymd, "2008-04-10"),
        (410, Ymd, "2000-04-10"),
        (20_080_410, Mdy, "2008-04-10"),
        (1_080_410, Dmy, "2008-04-10"),
        (0, Mdy, ""),
    ] {
        let file = || date_field(Some(order));
        let mut workbook = Workbook::new();
        workbook.add_worksheet().write(0, 0, "DUE").unwrap().write(1, 0, number).unwrap();
        let packed = (0..5).map(|pair| u8::from_str_radix(&format!("{number:09}F")[2 * pair..][..2], 16).unwrap());
        let computed = "detail = 'D'\nfields.DUE = 'date(N + 0)'";
        for (index, printed) in [
            file().report("", format!("DUE\n{number}\n")),
            file().report("", format!("DUE\n{number}.0\n")),
            file().report("", format!("[{{\"DUE\": {number}}}]")),
            file().report("", workbook.save_to_buffer().unwrap()),
            file().report(computed, format!("N\n{number}\n")),
            with_layout(file(), &layout("    8S 0")).report("", ebcdic(37, &format!("{number:08}"))),
            with_layout(file(), &layout("    8P 0")).report("", packed.collect::<Vec<u8>>()),
            file().attempt(write(&number.to_string())).unwrap(),
        ]
        .into_iter()
        .enumerate()
        {
            assert_eq!((printed.outline().as_str(), &printed.warnings[..]), (date, &[][..]), "{number}, form {index}");
        }
    }
    assert_eq!(date_field(Some(Mdy)).report("", "DUE\n00041008\n04102008\n").outline(), "2008-04-10|2008-04-10");
}

#[test]
fn with_no_order_a_number_is_a_date_only_if_its_column_shows_how() {
    let file = date_field(None);
    assert_eq!(file.report("", "DUE\n4102008\n12312008\n").outline(), "2008-04-10|2008-12-31");
    assert_eq!(file.report("", "DUE\n41008\n123199\n").outline(), "2008-04-10|1999-12-31");
    file.refuses("", "DUE\n4102008\n", &["`date_order`"]);
    file.refuses("", "DUE\n41008\n", &["count of days", "`date_order`"]);
    assert!(file.refusal(write("4102008")).contains("`date_order`"));
    date_field(Some(Mdy)).refuses("", "DUE\n13102008\n", &["row 2", "not a date in the order"]);
}

#[test]
fn only_the_lowest_date_is_in_the_year_1() {
    assert_eq!(date_field(Some(Mdy)).report("", "DUE\n00041008\n00010508\n").outline(), "2008-04-10|2008-01-05");
    assert_eq!(date_field(Some(Mdy)).report("", "DUE\n12312008\n10101\n").outline(), "2008-12-31|2001-01-01");
    for order in [None, Some(Ymd), Some(Mdy)] {
        let printed = with_layout(date_field(order), &layout("    8S 0")).report("", ebcdic(37, "2008041000010101"));
        assert_eq!(printed.outline(), "2008-04-10|0001-01-01");
    }
    date_field(None).refuses("", "DUE\n20080410\n412\n", &["row 3", "`date_order`"]);
}

#[test]
fn a_century_digit_of_zero_may_be_lost() {
    for order in [None, Some(Ymd), Some(Mdy)] {
        let printed = date_field(order).report("", "DUE\n1080410\n991231\n350102\n0\n");
        assert_eq!(printed.outline(), "2008-04-10|1999-12-31|1935-01-02");
    }
}

#[test]
fn julian_dates_and_times_have_any_separator() {
    assert_eq!(
        date_field(None).report("", "DUE;X\n08.101;\n08,101;\n08 101;\n").outline(),
        ["2008-04-10"; 3].join("|")
    );
    assert_eq!(field("T", "").report("", "DUE\n09 30 00\n173000\n500\n").outline(), "09.30.00|17.30.00|00.05.00");
}

#[test]
fn a_date_that_two_digits_cannot_hold_is_named_and_does_not_print_as_another() {
    for (format, last) in
        [("*MDY", "12/31/39"), ("*DMY", "31/12/39"), ("*YMD", "39/12/31"), ("*JUL", "39/365"), ("*JOB", "12/31/39")]
    {
        let file = field("L", &format!("DATFMT({format})"));
        assert_eq!(file.report("", "DUE\n2039-12-31\n").outline(), last);
        assert_eq!(file.report("", "DUE\n1940-01-01\n").warnings, [""; 0]);
        for date in ["9999-12-31", "2040-01-01", "1939-12-31", "0001-01-01"] {
            let computed = format!("detail = 'D'\nfields.DUE = \"date('{date}') + N\"");
            let of_write = file.attempt(write(&format!("\"{date}\""))).unwrap();
            for printed in [file.report("", format!("DUE\n{date}\n")), file.report(&computed, "N\n0\n"), of_write] {
                assert_eq!(printed.warns(&format!("field DUE: {date} is outside")).outline(), "+".repeat(last.len()));
            }
        }
    }
    assert_eq!(field("L", "DATFMT(*USA)").report("", "DUE\n9999-12-31\n").outline(), "12/31/9999");
}

#[test]
fn digits_that_lose_the_century_are_warned_of() {
    let data = "DUE\n9999-12-31\n";
    case_with("DATFMT(*MDY)", "R D : SPACEA(1)\nDUE 6S0 @1 : EDTCDE(Y)")
        .report("", data)
        .warns("9999-12-31 is outside");
    let plan = |pattern: &str| format!("detail = 'D'\nfields.DUE = \"digits(date(DAY), '{pattern}')\"");
    let data = data.replace("DUE", "DAY");
    field("8S0", "").report(&plan("YYDDD"), &data).warns("9999-12-31 is outside");
    assert_eq!(field("8S0", "").report(&plan("YYYYMMDD"), &data).warnings, [""; 0]);
    field("8S0", "").refuses(&plan("CYYMMDD"), &data, &["9999-12-31 is outside the years 1900 to 2899"]);
}

#[test]
fn hour_24_prints() {
    let end = "9999-12-31-24.00.00.000000";
    for (size, keywords, given, expected) in [
        ("T", "", "24.00.00", "24.00.00"),
        ("T", "TIMFMT(*EUR)", "24.00.00", "24.00.00"),
        ("T", "TIMFMT(*JIS)", "24:00:00", "24:00:00"),
        ("T", "TIMFMT(*HMS) TIMSEP(' ')", "24 00 00", "24 00 00"),
        ("T", "TIMFMT(*USA)", "24.00.00", "12:00 AM"),
        ("Z", "", end, end),
    ] {
        let file = || field(size, keywords);
        let mut buffers = file();
        buffers.settings.from = Some(InputForm::Buffers);
        for printed in [
            file().report("", format!("DUE\n{given}\n")),
            file().report("detail = 'D'\nfields.DUE = 'max(DUE)'", format!("DUE\n{given}\n")),
            file().attempt(write(&format!("\"{given}\""))).unwrap(),
            with_layout(file(), &layout(&format!("     {size}"))).report("", ebcdic(37, given)),
            buffers.attempt(ebcdic(37, &format!("D         {given}"))).unwrap(),
        ] {
            assert_eq!((printed.outline().as_str(), &printed.warnings[..]), (expected, &[][..]), "{given}");
        }
    }
    assert_eq!(field("L", "").report("", format!("DUE\n{end}\n")).warns("times of day").outline(), "9999-12-31");
    field("T", "").refuses("", "DUE\n24.00.01\n", &["is not a time"]);
}

#[test]
fn a_timestamp_has_any_precision() {
    let printed = |stamp: &str| field("Z", "").report("", format!("DUE\n2031-01-02-09.30.00{stamp}\n"));
    assert_eq!(printed("").outline(), "2031-01-02-09.30.00.000000");
    assert_eq!(printed(".25").outline(), "2031-01-02-09.30.00.250000");
    assert_eq!(printed(".123456000000").warnings, [""; 0]);
    assert_eq!(printed(".123456789012").warns("more detail").outline(), "2031-01-02-09.30.00.123456");
}
