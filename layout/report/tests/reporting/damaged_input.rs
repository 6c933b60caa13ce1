//! No bytes make a reader panic. Each case is a good input with some of it changed, so that it gets far.

use greenbar_layout_testing::{CELLS, case, check_pages, damaged, seeded};
use proptest::prelude::*;
use proptest::sample::select;

use crate::reports;

const TERMS: &[&str] = &[
    "Qty",
    "Due",
    "Name",
    "[Unit price]",
    "0",
    "7.5",
    "9999999999",
    "''",
    "'é'",
    "'2031-01-01'",
    "true",
    "today()",
    "count()",
];

fn expression() -> impl Strategy<Value = String> {
    const OPERATORS: &[&str] = &["+", "-", "*", "/", "||", "=", "<", " and ", " or ", " like "];
    const FUNCTIONS: &[&str] = &[
        "abs", "round", "trunc", "mod", "if", "substr", "year", "digits", "date", "number", "text", "sum", "min",
        "avg", "not ", "-",
    ];
    select(TERMS).prop_map(str::to_owned).prop_recursive(4, 16, 3, |inner| {
        let operation = (inner.clone(), select(OPERATORS), inner.clone())
            .prop_map(|(a, operator, b)| format!("({a}{operator}{b})"));
        let call = (select(FUNCTIONS), prop::collection::vec(inner, 1..4))
            .prop_map(|(name, operands)| format!("{name}({})", operands.join(",")));
        prop_oneof![operation, call]
    })
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn plans(plan in damaged(reports::PLAN.into(), CELLS)) {
        check_pages(case(reports::SALES).attempt_report(&String::from_utf8_lossy(&plan), "REGION,NAME,AMOUNT\nA,b,1\n"));
    }

    #[test]
    fn expressions(expression in expression(), field in select(&["T", "N", "D"][..]), rows in select(&["", "3,1.5,x,2031-02-28\n,,,\n0,-1,1,0001-01-01"][..])) {
        let plan = format!("final.write = 'F'\nfields.{field} = \"{expression}\"");
        let file = case("R F\nT 60A @1\nN 20S2 @62\nD L @90");
        check_pages(file.attempt_report(&plan, format!("Qty,Unit price,Name,Due\n{rows}")));
    }
}
