//! No bytes make a reader panic. Each case is a good input with some of it changed, so that it gets far.

use greenbar_engine::{Form, Plan, draft_plan};
use proptest::prelude::*;
use proptest::sample::{Index, select};

use crate::case::case;
use crate::{converting, database, reports, seeded, streams, tables};

/// Changes, inserts and removes bytes. The new ones are mostly pieces that mean something to the reader.
fn damaged(good: Vec<u8>, pieces: &'static [&'static str]) -> impl Strategy<Value = Vec<u8>> {
    let piece = prop_oneof![3 => select(pieces).prop_map(Vec::from), 1 => prop::collection::vec(any::<u8>(), 0..3)];
    prop::collection::vec((any::<Index>(), 0..4usize, piece), 1..5).prop_map(move |changes| {
        changes.into_iter().fold(good.clone(), |mut bytes, (place, removed, piece)| {
            let start = place.index(bytes.len() + 1);
            bytes.splice(start..bytes.len().min(start + removed), piece);
            bytes
        })
    })
}

const CELLS: &[&str] = &[
    ",", ";", "\"", "\n", "\r", " ", "-", ".", "/", ":", "e9", "(", ")", "$", "€", "0", "99", "年", "T24:00", " PM",
    "Jan", "\u{301}", "{", "}", "[", "]", "null", "+", "é", "CR",
];
const LINES: &[&str] =
    &["\x0C", "\r", "\n", "\x08", "\t", "\x0E", "\x0F", "_", "+", "1", "255", "あ", "\u{301}", "\u{85}", "\0"];
const XML: &[&str] = &[
    "0",
    "99999",
    "4294967296",
    "-1",
    "1e308",
    "A",
    "XFE",
    ":",
    "\"",
    "<c/>",
    "<row>",
    " t=\"e\"",
    " t=\"d\"",
    " s=\"1\"",
];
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

fn scs() -> impl Strategy<Value = Vec<u8>> {
    const FUNCTIONS: &[u8] = &[0, 1, 2, 3, 5, 9, 0x11, 0x15, 0x29, 0x40, 0x48, 0xF6, 0xFF];
    let counted = (
        select(&[0xC1, 0xC2, 0xC6, 0xC8, 0xD1, 0xD2, 0xD3, 0xFD][..]),
        select(FUNCTIONS),
        prop::collection::vec(prop_oneof![any::<u8>(), 0..3u8], 0..8),
    )
        .prop_map(|(class, function, rest)| [vec![0x2B, class, rest.len() as u8 + 2, function], rest].concat());
    let position = (select(&[0xC0, 0xC4, 0xC8, 0x4C][..]), any::<u8>())
        .prop_map(|(function, operand)| vec![0x34, function, operand]);
    prop::collection::vec(prop_oneof![counted, position, prop::collection::vec(any::<u8>(), 1..9)], 0..30)
        .prop_map(|tokens| tokens.concat())
}

/// What the renderers rely on.
fn check_pages(outcome: Result<crate::case::Printed, greenbar_engine::Error>) {
    let Ok(printed) = outcome else { return };
    for page in &printed.pages {
        assert!(
            page.runs
                .iter()
                .all(|run| run.line > 0 && run.column > 0 && !page.str(run.text).contains(char::is_control))
        );
    }
    printed.text();
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn laid_out_text(
        input in damaged("001 TOP\n1   one_\n+   two\n".into(), LINES),
        form in select(&["", "from=text", "from=fcfc", "from=prtctl", "from=machine"][..]),
        more in select(&["", "length=5", "encoding=1399", "encoding=utf-16", "PAGESIZE(2 1) FOLD(*YES)"][..]),
    ) {
        check_pages(converting::attempt(&format!("{form} {more}"), input));
    }

    #[test]
    fn scs_streams(input in scs(), settings in select(&["", "from=scs", "from=scs encoding=1399"][..])) {
        check_pages(converting::attempt(settings, input));
    }

    #[test]
    fn rows(input in prop_oneof![
        damaged(tables::CLEAN.into(), CELLS),
        damaged("NAME;AMOUNT;DUE\na;1.234,5-;1/2/31 9:30".into(), CELLS),
        damaged(r#"[{"NAME":"a","AMOUNT":1e2,"DUE":"2031-01-02"}]"#.into(), CELLS),
    ]) {
        let file = streams::reading(Form::Csv, tables::FILE);
        check_pages(file.attempt(&input));
        let file = case(tables::FILE);
        check_pages(file.attempt_report("", &input));
        if let Ok(draft) = draft_plan(&file.file, &file.job, &file.library, input.as_slice()) {
            prop_assert!(Plan::parse(draft.text.as_bytes()).is_ok(), "{}", draft.text);
        }
    }

    #[test]
    fn workbooks((workbook, sheet) in workbook_and_damaged_sheet()) {
        check_pages(case(tables::FILE).attempt_report("", tables::repacked(&workbook, "sheet2.xml", |_| sheet.clone())));
    }

    #[test]
    fn fixed_records_and_buffers(records in damaged(database::records(), LINES), buffers in damaged(streams::buffers(), LINES)) {
        check_pages(database::listing_of_items(&records));
        check_pages(streams::reading(Form::Buffers, streams::FILE).attempt(buffers));
    }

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

/// The damage is to the cells, after the sheet's preamble.
fn workbook_and_damaged_sheet() -> impl Strategy<Value = (Vec<u8>, Vec<u8>)> {
    let workbook = tables::workbook(|sheet| _ = sheet.merge_range(5, 1, 6, 1, "Both", &Default::default()).unwrap());
    let sheet = std::cell::RefCell::new(String::new());
    tables::repacked(&workbook, "sheet2.xml", |xml| {
        sheet.replace(String::from_utf8(xml.clone()).unwrap());
        xml
    });
    let mut preamble = sheet.into_inner();
    let cells = preamble.split_off(preamble.find("<sheetData>").unwrap());
    (Just(workbook), damaged(cells.into(), XML).prop_map(move |cells| [preamble.as_bytes(), &cells].concat()))
}
