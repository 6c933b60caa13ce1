//! No bytes make a reader panic. Each case is a good input with some of it changed, so that it gets far.

use greenbar_input::InputForm;
use greenbar_layout_testing::{CELLS, LINES, THREE_FIELDS, THREE_FIELDS_CSV, case, check_pages, damaged, seeded};
use greenbar_report::{ReportPlan, draft_plan};
use proptest::prelude::*;

use crate::{database, exports, tables, workbooks};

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

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn rows(input in prop_oneof![
        damaged(THREE_FIELDS_CSV.into(), CELLS),
        damaged("NAME;AMOUNT;DUE\na;1.234,5-;1/2/31 9:30".into(), CELLS),
        damaged(r#"[{"NAME":"a","AMOUNT":1e2,"DUE":"2031-01-02"}]"#.into(), CELLS),
    ]) {
        let mut file = case(THREE_FIELDS);
        file.settings.from = Some(InputForm::Csv);
        check_pages(file.attempt(&input));
        let file = case(THREE_FIELDS);
        check_pages(file.attempt_report("", &input));
        if let Ok(draft) = draft_plan(&file.file, &file.settings, &file.library, input.as_slice()) {
            prop_assert!(ReportPlan::parse(draft.text.as_bytes()).is_ok(), "{}", draft.text);
        }
    }

    #[test]
    fn workbooks((workbook, sheet) in workbook_and_damaged_sheet()) {
        check_pages(case(THREE_FIELDS).attempt_report("", tables::repacked(&workbook, "sheet2.xml", |_| sheet.clone())));
    }

    #[test]
    fn exported_rows(input in prop_oneof![
        damaged("\"A\",\"3/4\", é\",1\n\"B\",\"a\\\"\nb\",2\n".into(), CELLS),
        damaged("'A'§'O'Neil'§1    'B'§'x'§2         ".into(), CELLS),
        damaged(format!("A100N{:20}N12.00  N\n", "Zoë").into(), CELLS),
        damaged("ITEM NAME  QTY\n---- ----- ---\nA100 Zoë     1\n".into(), CELLS),
    ]) {
        check_pages(exports::stock().attempt_report("", &input));
    }

    #[test]
    fn old_workbooks(changes in proptest::collection::vec((0..workbooks::XLS.len(), any::<u8>()), 1..60)) {
        let mut data = workbooks::XLS.to_vec();
        changes.into_iter().for_each(|(at, byte)| data[at] = byte);
        check_pages(workbooks::items().attempt_report("", data));
    }

    #[test]
    fn open_documents(content in damaged(part(workbooks::ODS, "content.xml"), XML)) {
        let data = tables::repacked(workbooks::ODS, "content.xml", |_| content.clone());
        check_pages(workbooks::items().attempt_report("", data));
    }

    #[test]
    fn fixed_records(records in damaged(database::records(), LINES)) {
        check_pages(database::listing_of_items(&records));
    }
}

/// The damage is to the cells, after the sheet's preamble.
fn workbook_and_damaged_sheet() -> impl Strategy<Value = (Vec<u8>, Vec<u8>)> {
    let workbook = tables::workbook(|sheet| _ = sheet.merge_range(5, 1, 6, 1, "Both", &Default::default()).unwrap());
    let mut preamble = String::from_utf8(part(&workbook, "xl/worksheets/sheet2.xml")).unwrap();
    let cells = preamble.split_off(preamble.find("<sheetData>").unwrap());
    (Just(workbook), damaged(cells.into(), XML).prop_map(move |cells| [preamble.as_bytes(), &cells].concat()))
}

fn part(workbook: &[u8], name: &str) -> Vec<u8> {
    let mut archive = zip::ZipArchive::new(std::io::Cursor::new(workbook)).unwrap();
    std::io::read_to_string(archive.by_name(name).unwrap()).unwrap().into()
}
