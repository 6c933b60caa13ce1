//! Physical and logical files, compiled for their own sake.

use greenbar_dds::{
    Attributes, Comparison, Compilation, DatabaseFile, DatabaseKind, FieldOrigin, KeyField, Operand, Relation, Source,
    compile_database,
};

use crate::harness::{assert_says, clean, library};

const ORDERS: &str = "
     A          R ORDERR                    TEXT('Orders')
     A            REGION         2          COLHDG('Sales' 'region')
     A            NUMBER         5S 0
     A            AMOUNT         9  2       EDTCDE(J)
     A            LINES          4B 0
     A            NOTE          30          VARLEN CCSID(273)
     A          K NUMBER";

const REGIONS: &str = "
     A          R REGIONR
     A            REGION         2
     A            NAME          15";

fn compiled(source: &str) -> Compilation<DatabaseFile> {
    let files = library(&[("ORDERS.pf", ORDERS), ("REGIONS.pf", REGIONS)]);
    compile_database(Source::new("TEST.lf", source.as_bytes()), &Attributes::default(), &files)
}

fn layout(file: &DatabaseFile) -> Vec<String> {
    file.formats[0]
        .fields
        .iter()
        .map(|field| format!("{} {} at {}", field.name, field.definition, field.offset))
        .collect()
}

#[test]
fn a_physical_files_numbers_are_packed_unless_it_says_otherwise() {
    let file = clean(compiled(ORDERS));
    assert_eq!(
        layout(&file),
        ["REGION 2A at 0", "NUMBER 5S 0 at 2", "AMOUNT 9P 2 at 7", "LINES 4B 0 at 12", "NOTE 30A at 14"]
    );
    let format = &file.formats[0];
    assert_eq!((file.kind, format.length, format.fields[4].definition.ccsid), (DatabaseKind::Physical, 46, Some(273)));
    assert_eq!(format.fields[0].headings, ["Sales", "region"]);
    assert_eq!(format.fields[2].editing.as_ref().unwrap().width(), 13);
}

#[test]
fn pfile_and_format_share_a_whole_record_format() {
    for keyword in ["PFILE", "FORMAT"] {
        let file = clean(compiled(&format!("     A          R ORDERR                    {keyword}(ORDERS)")));
        assert_eq!(layout(&file), layout(&clean(compiled(ORDERS))));
    }
}

#[test]
fn a_logical_file_maps_fields_and_has_keys_and_rules() {
    let file = clean(compiled(
        "
     A          R VIEWR                     PFILE(ORDERS)
     A            TOTAL                     RENAME(AMOUNT)
     A            ID                        CONCAT(REGION NUMBER)
     A            AREA               I      SST(REGION 2 1)
     A          K TOTAL                     DESCEND ABSVAL
     A          O AREA                      VALUES('X' 'Y')
     A          S TOTAL                     COMP(NL -1,5)
     A            LINES                     RANGE(1 9)
     A          O                           ALL",
    ));
    assert_eq!(layout(&file), ["TOTAL 9P 2 at 0", "ID 7A at 5", "AREA 1A at 12"]);
    let format = &file.formats[0];
    assert_eq!(
        format.fields.iter().map(|field| field.origin.clone()).collect::<Vec<_>>(),
        [
            FieldOrigin::Field("AMOUNT".into()),
            FieldOrigin::Concatenation(["REGION".into(), "NUMBER".into()].into()),
            FieldOrigin::Substring { field: "REGION".into(), start: 1 },
        ]
    );
    assert_eq!(format.keys, [KeyField { field: 0, descending: true, absolute: true }]);
    let rules: Vec<_> = format.rules.iter().map(|rule| (rule.select, rule.tests.len())).collect();
    assert_eq!(rules, [(false, 1), (true, 2), (false, 0)]);
    let at_least = Comparison::Compare(Relation::AtLeast, Operand::Number("-1.5".into()));
    assert_eq!(format.rules[1].tests[0].comparison, at_least);
}

#[test]
fn a_join_takes_its_fields_from_several_files() {
    let file = clean(compiled(
        "
     A          R JOINR                     JFILE(ORDERS REGIONS)
     A          J                           JOIN(1 2) JFLD(REGION REGION)
     A            REGION             N      JREF(REGIONS)
     A            NAME
     A            AMOUNT",
    ));
    assert_eq!(
        (file.kind, layout(&file)),
        (DatabaseKind::Join, vec!["NAME 15A at 0".into(), "AMOUNT 9P 2 at 15".into()])
    );
}

#[test]
fn faults_of_a_logical_file_are_named() {
    for (line, message) in [
        ("     A            PRICE", "ORDERS has no field PRICE"),
        ("     A          K PRICE", "key field PRICE is not in record format VIEWR"),
        ("     A            PART               I      SST(REGION 2 2)", "runs past the end of field REGION"),
        ("     A            BOTH                      CONCAT(REGION AMOUNT)", "AMOUNT cannot be concatenated"),
        ("     A          S REGION", "has no test"),
        ("     A            REGION                    COLHEAD('R')", "COLHEAD is not a keyword"),
    ] {
        assert_says(
            &compiled(&format!("     A          R VIEWR                     PFILE(ORDERS)\n{line}")),
            &[message],
        );
    }
}
