//! The report cycle.

use std::collections::BTreeMap;

use greenbar_layout_testing::{Case, case, case_with, seeded};
use greenbar_report::draft_plan;
use proptest::prelude::*;

pub const SALES: &str = "
    R TITLE : SKIPB(1) SPACEA(1)
    @1 : 'Sales'
    @7 : PAGNBR EDTCDE(Z)
    R REGHEAD : SPACEA(1)
    REGION 5A @1
    R DETAIL : SPACEA(1)
    NAME 8A @3
    AMOUNT 17S2 @12 : EDTCDE(P)
    ?30 @32 : 'CR'
    R REGTOTAL : SPACEA(1)
    @1 : '*'
    REGION 5A @3
    REGAMT 17S2 @12 : EDTCDE(P)
    R GRAND : SPACEA(1)
    @1 : '**'
    TOTCNT 3S0 @4 : EDTCDE(3)
    TOTAMT 17S2 @12 : EDTCDE(P)
    R FOOT : SKIPB(10)
    @1 : 'Last'
    NAME 8A @6";

pub const PLAN: &str = r#"
    heading = "TITLE"
    detail = "DETAIL"
    sort = ["REGION", "-AMOUNT"]
    indicators.30 = "AMOUNT < 0"
    break = [{ on = "REGION", before = "REGHEAD", after = "REGTOTAL", totals.REGAMT = "sum(AMOUNT)" }]
    final = { write = "GRAND", totals = { TOTAMT = "sum(AMOUNT)", TOTCNT = "count()" } }"#;

const ROWS: &str = "REGION,NAME,AMOUNT\nWest,Ann,5\nEast,Bob,-1.5\nEast,Cy,10\n";

fn short_pages() -> Case {
    case_with("PAGESIZE(10 40) OVRFLW(7)", SALES)
}

fn rows(regions: &str) -> String {
    let rows = regions.chars().enumerate().map(|(index, region)| format!("{region},n{index},1\n"));
    rows.fold("REGION,NAME,AMOUNT\n".to_owned(), |all, row| all + &row)
}

#[test]
fn rows_are_sorted_grouped_and_added_up() {
    let printed = case(SALES).report(PLAN, ROWS);
    let expected = "Sales 1|East|Cy 10.00|Bob -1.50 CR|* East 8.50|West|Ann 5.00|* West 5.00|** 3 13.50";
    assert_eq!((printed.outline().as_str(), printed.warnings.len()), (expected, 0));
}

#[test]
fn a_heading_sees_the_next_row_and_a_footing_the_last() {
    let plan = "heading = ['TITLE', 'REGHEAD']\ndetail = 'DETAIL'\nfooting = 'FOOT'";
    let expected = "Sales 1|A|n0 1.00|n1 1.00|n2 1.00|n3 1.00|Last n3 // Sales 2|B|n4 1.00|Last n4";
    assert_eq!(short_pages().report(plan, rows("AAAAB")).outline(), expected);
}

#[test]
fn a_footing_carries_forward_the_rows_above_it() {
    let source = "R H : SKIPB(1) SPACEA(1)\nSOFAR 3S0 @1\nR D : SPACEA(1)\nN 1S0 @1\nR F : SKIPB(5)\nSOFAR 3S0 @1";
    let plan = "heading = 'H'\ndetail = 'D'\nfooting = 'F'\nfields.SOFAR = 'sum(N)'";
    let printed = case_with("PAGESIZE(5 20) OVRFLW(4)", source).report(plan, "N\n1\n2\n4\n");
    assert_eq!(printed.outline(), "000|1|2|003 // 003|4|007");
}

#[test]
fn a_group_heading_is_not_left_alone_at_the_foot_of_a_page() {
    let outline = short_pages().report(PLAN, rows("AAB")).outline();
    assert_eq!(outline, "Sales 1|A|n0 1.00|n1 1.00|* A 2.00 // Sales 2|B|n2 1.00|* B 1.00|** 3 3.00");
}

#[test]
fn a_group_can_start_a_page_and_repeat_its_heading() {
    let plan = PLAN.replace("before =", "new_page = true, repeat = true, before =");
    let outline = short_pages().report(&plan, rows("ABBBBB")).outline();
    let expected = "Sales 1|A|n0 1.00|* A 1.00 // Sales 2|B|n1 1.00|n2 1.00|n3 1.00|n4 1.00 // \
                    Sales 3|B|n5 1.00|* B 5.00|** 6 6.00";
    assert_eq!(outline, expected);
}

#[test]
fn a_format_that_starts_its_own_page_leaves_no_page_with_only_a_heading() {
    let source = SALES.replace("R REGHEAD :", "R REGHEAD : SKIPB(1)");
    let plan = format!("footing = 'FOOT'\n{PLAN}");
    let outline = case_with("PAGESIZE(10 40) OVRFLW(6)", &source).report(&plan, rows("ABBBBB")).outline();
    let expected = "A|n0 1.00|* A 1.00|Last n0 // B|n1 1.00|n2 1.00|n3 1.00|n4 1.00|Last n4 // \
                    Sales 3|n5 1.00|* B 5.00|** 6 6.00|Last n5";
    assert_eq!(outline, expected);
}

#[test]
fn a_format_in_both_the_heading_and_a_break_is_written_once() {
    let plan = "heading = ['TITLE', 'REGHEAD']\ndetail = 'DETAIL'\nbreak = [{on = 'REGION', before = 'REGHEAD'}]";
    assert_eq!(case(SALES).report(plan, rows("AB")).outline(), "Sales 1|A|n0 1.00|B|n1 1.00");
}

#[test]
fn with_nothing_to_write_on_overflow_the_whole_page_is_used() {
    assert!(short_pages().report("detail = 'DETAIL'", rows("AAAAAAAAAAA")).outline().ends_with("n9 1.00 // n10 1.00"));
}

#[test]
fn rows_that_print_over_one_another_are_pointed_out() {
    case("R D\nN 1S0 @1").report("", "N\n1\n2\n").warns("D does not move the paper");
}

#[test]
fn a_summary_has_no_details() {
    let plan = PLAN.replace("detail = \"DETAIL\"", "").replace("indicators.30", "where");
    assert_eq!(case(SALES).report(&plan, ROWS).outline(), "Sales 1|East|* East -1.50|** 1 -1.50");
}

#[test]
fn no_rows_still_gives_a_page_with_the_headings() {
    for data in ["", "REGION,NAME,AMOUNT\n", "[]"] {
        assert_eq!(case(SALES).report(PLAN, data).warns("no rows").outline(), "Sales 1|** 0 .00");
    }
    let none = case(SALES).report(&format!("where = 'AMOUNT > 99'\n{PLAN}"), ROWS);
    assert_eq!(none.warns("selects none").outline(), "Sales 1|** 0 .00");
}

#[test]
fn a_row_that_is_left_out_is_not_read() {
    let printed =
        case(SALES).report(&format!("where = \"REGION <> 'x'\"\n{PLAN}"), "REGION,NAME,AMOUNT\nx,y,junk\nA,b,1\n");
    assert!(printed.outline().ends_with("** 1 1.00"));
}

#[test]
fn a_split_report_is_whole_for_each_value() {
    let mut sales = case(SALES);
    sales.settings.split_by = Some("REGION".to_owned());
    let expected =
        "Sales 1|East|Cy 10.00|Bob -1.50 CR|* East 8.50|** 2 8.50 // Sales 1|West|Ann 5.00|* West 5.00|** 1 5.00";
    assert_eq!(sales.report(PLAN, ROWS).outline(), expected);
    assert!(sales.report(PLAN, "").warns("no document").pages.is_empty());
}

#[test]
fn groups_that_were_meant_to_be_one_are_pointed_out() {
    let unsorted = PLAN.replace("sort =", "# sort =");
    case(SALES).report(&unsorted, rows("ABAB")).warns("row 4: REGION returns to an earlier group");
    case(SALES).report(PLAN, rows("Aa")).warns("only in letter case");
    let accents = case(SALES).report(PLAN, "REGION,NAME,AMOUNT\nNé,a,1\nNe\u{301},b,1\n");
    assert!(accents.outline().contains("* Né 2.00") && accents.warnings.is_empty());
}

#[test]
fn a_date_goes_into_a_number_that_is_edited_as_one() {
    let source = "R D\nSHORT 6S0 @1 : EDTCDE(Y)\nLONG 8S0 @12 : EDTCDE(Y)";
    let data = "SHORT,LONG\n2031-12-25,2031-12-25\n";
    assert_eq!(case(source).report("", data).outline(), "12/25/31 12/25/2031");
    assert_eq!(case_with("DATFMT(*DMY)", source).report("", data).outline(), "25/12/31 25/12/2031");
}

#[test]
fn faults_in_a_plan_say_where_they_are() {
    let sales = case(SALES);
    sales.refuses("detail = 'DETIAL'", ROWS, &["DETIAL", "nearest is DETAIL"]);
    sales.refuses("detail = 'DETAIL'\nsrot = []", ROWS, &["line 2", "srot", "sort"]);
    sales.refuses("detail = 'DETAIL'\nwhere = 'AMOUNT <'", ROWS, &["line 2", "a value is missing"]);
    sales.refuses("detail = 'DETAIL'\nsort = 'CITY'", ROWS, &["sort by CITY", "REGION, NAME, AMOUNT"]);
    sales.refuses("detail = 'DETAIL'\nwhere = 'sum(AMOUNT) > 1'", ROWS, &["where", "single row"]);
    sales.refuses("detail = 'DETAIL'\nfields = {NAME = 'X', X = 'Y', Y = 'X'}", ROWS, &["by way of itself"]);
    sales.refuses(&PLAN.replace("TOTAMT", "TOTAMNT"), ROWS, &["TOTAMNT", "nearest is TOTAMT"]);
    sales.refuses("detail = 'DETAIL'", "a,b\n1,2\n", &["no field of DETAIL", "(a, b)"]);
    sales.report("detail = 'DETAIL'\nindicators.31 = 'true'", "NAME\nx\n").warns("indicator 31").warns("for AMOUNT");
}

#[test]
fn a_total_that_does_not_fit_is_refused() {
    let data = "REGION,NAME,AMOUNT\nA,a,999999999999999\nA,b,1\n";
    case(SALES).refuses(PLAN, data, &["row 3, field REGAMT", "too many whole digits"]);
}

#[test]
fn one_obvious_detail_needs_no_plan() {
    let printed = case(SALES).report("", ROWS);
    assert_eq!(printed.warns("REGHEAD, REGTOTAL, GRAND").outline(), "Sales 1|Ann 5.00|Bob -1.50|Cy 10.00");
    case("R ONE\nA 1A @1\nR TWO\nA 1A @1").refuses("", "A\nx\n", &["ONE or TWO", "--init"]);
}

#[test]
fn a_drafted_plan_runs_and_finds_the_groups_and_totals() {
    let sales = case(SALES.split("R FOOT").next().unwrap());
    let data = ROWS.replace("AMOUNT", "\"Net \"\"amount\"\"\"");
    let draft = draft_plan(&sales.file, &sales.settings, &sales.library, data.as_bytes()).unwrap();
    let expected = "Sales 1|East|Bob -1.50|Cy 10.00|* East 8.50|West|Ann 5.00|* West 5.00|** 3 13.50";
    assert_eq!(sales.report(&draft.text, &data).outline(), expected, "{}", draft.text);
}

#[test]
fn a_draft_does_not_add_up_a_key_that_the_total_repeats() {
    let file = case("R D : SPACEA(1)\nCUST 3S0 @1\nQTY 3S0 @5\nR SUB : SPACEA(1)\nCUST 3S0 @1\nQTY 4S0 @5");
    let data = "CUST,QTY\n7,1\n7,2\n";
    let draft = draft_plan(&file.file, &file.settings, &file.library, data.as_bytes()).unwrap();
    assert_eq!(file.report(&draft.text, data).outline(), "007 001|007 002|007 0003", "{}", draft.text);
}

/// An amount in cents as edit code P shows it.
fn edited(cents: i128) -> String {
    let whole = Some(cents.abs() / 100).filter(|&whole| whole > 0).map(|whole| whole.to_string()).unwrap_or_default();
    format!("{}{whole}.{:02}", if cents < 0 { "-" } else { "" }, cents.abs() % 100)
}

const NESTED: &str = "
    R H : SKIPB(1) SPACEA(1)
    @1 : 'H'
    R B1 : SPACEB(1) SPACEA(1)
    @1 : 'B'
    R B2 : SPACEA(1)
    @1 : 'B'
    R D : SPACEA(1)
    @1 : 'D'
    AMOUNT 20S2 @3 : EDTCDE(P)
    R T : SPACEA(1)
    @1 : 'T'
    SUM 22S2 @3 : EDTCDE(P)
    N 3S0 @30 : EDTCDE(3)
    LOW 20S2 @35 : EDTCDE(P)
    HIGH 20S2 @60 : EDTCDE(P)
    MEAN 20S2 @85 : EDTCDE(P)
    R F : SPACEB(1)
    @1 : 'F'";

/// The line of totals, worked out in whole cents.
fn totals(amounts: &[i128]) -> String {
    let sum = amounts.iter().sum::<i128>();
    let count = amounts.len() as i128;
    let mean = (2 * sum.abs() + count) / (2 * count) * sum.signum();
    let [low, high] = [amounts.iter().min(), amounts.iter().max()].map(|extreme| edited(*extreme.unwrap()));
    format!("T {} {count} {low} {high} {}", edited(sum), edited(mean))
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn totals_equal_an_independent_sum_on_pages_of_any_length(
        rows in prop::collection::vec((0..4u8, 8..12u8, prop_oneof![-999..999i128, -(10i128.pow(19))..10i128.pow(19)]), 1..60),
        overflow in 7..14u8,
        spare in 0..4u8,
    ) {
        let data: String = rows.iter().map(|(outer, inner, cents)| format!("{outer},{inner},{}\n", edited(*cents))).collect();
        let sums = "{SUM = 'sum(AMOUNT)', N = 'count()', LOW = 'min(AMOUNT)', HIGH = 'max(AMOUNT)', MEAN = 'avg(AMOUNT)'}";
        let plan = format!(
            "heading = 'H'\ndetail = 'D'\nfooting = 'F'\nsort = ['OUTER', 'INNER']\nfinal = {{write = 'T', totals = {sums}}}\n\
             break = [{{on = 'OUTER', before = 'B1', after = 'T', totals = {sums}}},\n\
                      {{on = 'INNER', before = 'B2', after = 'T', totals = {sums}}}]"
        );
        let paper = format!("PAGESIZE({} 132) OVRFLW({overflow})", overflow + spare);
        let printed = case_with(&paper, NESTED).report(&plan, format!("OUTER,INNER,AMOUNT\n{data}"));

        let mut groups: BTreeMap<u8, BTreeMap<u8, Vec<i128>>> = BTreeMap::new();
        rows.iter().for_each(|(outer, inner, cents)| groups.entry(*outer).or_default().entry(*inner).or_default().push(*cents));
        let mut expected = Vec::new();
        for inner in groups.values() {
            for amounts in inner.values() {
                expected.extend(amounts.iter().map(|cents| format!("D {}", edited(*cents))).chain([totals(amounts)]));
            }
            expected.push(totals(&inner.values().flatten().copied().collect::<Vec<_>>()));
        }
        expected.push(totals(&rows.iter().map(|row| row.2).collect::<Vec<_>>()));

        let outline = printed.outline();
        for page in outline.split(" // ") {
            prop_assert!(page.starts_with("H|") && page.ends_with("|F") && !page.ends_with("B|F") && page != "H|F", "{outline}");
        }
        let lines: Vec<&str> = outline.split(" // ").flat_map(|page| page.split('|')).filter(|line| line.len() > 1).collect();
        prop_assert_eq!(lines, expected);
        prop_assert!(printed.warnings.is_empty(), "{:?}", printed.warnings);
    }
}
