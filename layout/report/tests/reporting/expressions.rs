//! The expressions of a plan.

use greenbar_layout_testing::case;

const FILE: &str = "R D\nOUT 60A @1";
const DATA: &str = "Qty,Unit price,Name,Due,Zip,Note\n3,19.99,o'Neil,2031-02-28,01234,\n";

fn plan(expression: &str) -> String {
    format!("detail = 'D'\nfields.OUT = '''{expression} '''")
}

#[test]
fn each_gives_its_value() {
    for (expression, expected) in [
        ("qty * [Unit price] - 1", "58.97"),
        ("0.1 + 0.2 = 0.3", "1"),
        ("-(1 + 2) * 2 + 10 / 4", "-3.5"),
        (
            "round(2 / 3, 2) || ' ' || round(-2.5) || ' ' || trunc(-2.59, 1) || ' ' || mod(7, 4) || abs(-1)",
            "0.67 -3 -2.5 31",
        ),
        ("99999999999999999999999999999999999999999 + 1", "100000000000000000000000000000000000000000"),
        ("upper(Name) || length(Name) || substr(Zip, 1, 2) || lower('X') || trim('  y')", "O'NEIL601xy"),
        ("if(Name = 'o''Neil' and not Qty > 5, 'yes', 'no')", "yes"),
        ("Qty in (1, 3) and Qty between 3 and 4 and Name like 'o_N%l' and Note is blank", "1"),
        ("Qty not in (3) or Name not like '%' or Zip is null", "0"),
        ("Zip > 999", "1"),
        ("Due + 1", "2031-03-01"),
        ("today() - Due", "7"),
        ("Due < '2031-03-01'", "1"),
        ("year(Due) || '/' || month(Due) || '/' || day(Due) || ' ' || digits(Due, 'CYYMMDD')", "2031/2/28 1310228"),
        ("Zip", "01234"),
        ("number(Zip)", "1234"),
    ] {
        assert_eq!(case(FILE).report(&plan(expression), DATA).text(), expected, "{expression}");
    }
}

#[test]
fn a_division_by_zero_is_blank_and_is_reported() {
    assert_eq!(case(FILE).report(&plan("1 / (Qty - 3)"), DATA).warns("field OUT of D: a division by zero").text(), "");
}

#[test]
fn faults_say_what_to_do() {
    for (expression, piece) in [
        ("Name * 2", "row 2, column Name: \"o'Neil\" is not a number"),
        ("Due > 2031-01-01", "a date needs quotes"),
        ("rond(Qty)", "the nearest is round"),
        ("round()", "takes 1 or 2"),
        ("Unit price * 2", "[brackets]"),
        ("Name = ’x’", "curly"),
        ("Due < '01/02/2031'", "not a date such as"),
    ] {
        case(FILE).refuses(&plan(expression), DATA, &[piece]);
    }
}

#[test]
fn a_fault_in_a_definition_names_it_and_not_only_its_user() {
    for (plan, start) in [
        ("where = 'Nope > 1'", "the plan, where: there is no column Nope"),
        ("where = 'A > 1 and Nope > 1'\nfields.A = 'Qty'", "the plan, where: there is no column Nope"),
        ("where = 'A > 1'\nfields.A = 'Nope'", "the plan, A in [fields] (for where): there is no column Nope"),
        ("sort = 'A'\nfields = { A = 'B + 1', B = 'Nope *' }", "the plan, B in [fields] (for sort by A): "),
        ("final.totals.OUT = 'sum(Nope)'", "the plan, OUT in the totals of [final] (for field OUT of D): there is no"),
    ] {
        case(FILE).refuses(&format!("detail = 'D'\n{plan}"), DATA, &[start]);
    }
}

#[test]
fn a_fault_in_a_row_names_the_setting() {
    for (setting, message) in [
        ("fields.OUT = 'substr(Name, 1.5)'", "field OUT of D: \"1.5\" is not a whole number for the start of substr()"),
        ("where = 'round(1, Qty / 2) = 1'", "the plan, where: \"1.5\" is not a whole number for the places of round()"),
        ("sort = 'Due + 9999999999'", "sort by Due + 9999999999: \"9999999999\" is too large for the days to add"),
        ("fields.OUT = 'max(Due + 3000000)'", "field OUT of D: adding days gives a date outside the years 1 to 9999"),
    ] {
        let source = if setting.starts_with("fields") { "" } else { "fields.OUT = 'Name'" };
        case(FILE).refuses(&format!("detail = 'D'\n{source}\n{setting}"), DATA, &["row 2: ", message]);
    }
}

#[test]
fn limits_are_named() {
    let nested = |depth: usize| format!("{}1{}", "(".repeat(depth), ")".repeat(depth));
    assert_eq!(case(FILE).report(&plan(&nested(31)), DATA).text(), "1");
    assert_eq!(case(FILE).report(&plan(&["1"; 100].join("+")), DATA).text(), "100");
    case(FILE).refuses(&plan(&nested(100_000)), DATA, &["limit of 32 levels"]);
    case(FILE).refuses(&plan(&["1"; 100_000].join("+")), DATA, &["limit of 1000 parts"]);
    case(FILE).refuses(&plan(&["9".repeat(90).as_str(); 30].join("*")), DATA, &["limit of 2000 digits"]);
    let doubling: String = (0..30).map(|n| format!("\nfields.F{n} = 'F{0} || F{0}'", n + 1)).collect();
    case(FILE).refuses(&format!("{}{doubling}\nfields.F30 = 'Name'", plan("F0")), DATA, &["100000 parts"]);
    case(FILE).refuses(&" ".repeat(2 << 20), DATA, &["limit of 1048576 bytes"]);
}
