//! Small inputs that ask for much memory or work.

use greenbar_layout_testing::{MIB, THREE_FIELDS, case, nested};
use greenbar_report::read_toml;
use serde::de::IgnoredAny;

#[test]
fn each_limit_of_a_plan_is_named() {
    let chain: String = (0..40).map(|number| format!("fields.F{number} = 'F{}'\n", number + 1)).collect();
    for (plan, piece) in [
        ("[[break]]\non = 'NAME'\n".repeat(33), "limit of 32 breaks"),
        (format!("sort = {:?}", ["NAME"; 65]), "limit of 64 names"),
        (format!("sort = 'F0'\n{chain}"), "limit of 32 definitions"),
        (format!("sort = '{}'", ["1"; 300].join("+")), "limit of 250 operators"),
        (format!("where = \"NAME like '{}'\"", "%".repeat(257)), "limit of 256 characters"),
    ] {
        case(THREE_FIELDS).refuses(&format!("detail = 'D'\n{plan}"), "NAME,AMOUNT\na,1\n", &[piece]);
    }
}

#[test]
fn a_plan_cannot_multiply_a_long_cell() {
    let data = format!("NAME,Long\na,{}\n", "x".repeat(MIB / 8));
    let sum = ["length(Long)"; 150].join(" + ");
    let plan = format!("detail = 'D'\nfields.Sum = '{sum}'\nfields.AMOUNT = 'Sum - Sum'");
    case(THREE_FIELDS).refuses(&plan, &data, &["row 2: field AMOUNT of D", "limit of 32 MiB of text for one row"]);
    let plan = format!("detail = 'D'\nsort = {:?}", ["Long"; 9]);
    case(THREE_FIELDS).refuses(&plan, &data, &["limit of 1048576 bytes in its keys", "sort by Long"]);
}

#[test]
fn each_field_that_a_plan_writes_is_one_of_its_parts() {
    let fields: String = (0..100).map(|number| format!("F{number} 1A @{}\n", number + 1)).collect();
    let level = format!("[[break]]\non = 'F0'\nafter = {:?}\n", ["D"; 64]);
    case(&format!("R D\n{fields}")).refuses(&level.repeat(16), "F0,F1\n", &["limit of 100000 parts"]);
}

#[test]
fn costly_toml_is_refused_before_it_is_read() {
    let plan = format!("key{} = 1\n", ".a".repeat(50)).repeat(2001);
    case(THREE_FIELDS).refuses(&plan, "", &["line 2001", "limit of 100000 opening brackets and dots"]);
    case(THREE_FIELDS).refuses(&format!("sort = {}", nested(33)), "", &["line 1", "limit of 32 levels"]);
    let values = format!("key = [{}]", "1,".repeat(1_000_000));
    assert!(read_toml::<IgnoredAny>(values.as_bytes()).unwrap_err().contains("limit of 2000000 words"));
}
