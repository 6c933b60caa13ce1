//! What the device type makes IBM i ignore.

use greenbar_dds::{Attributes, Folders, Source, compile};
use greenbar_layout_testing::{Case, case, case_with};

#[test]
fn fold_acts_only_under_scs() {
    let source = "R ONE \n @1 : 'abcdef'";
    for device in ["", "DEVTYPE(*SCS)"] {
        let printed = case_with(&format!("{device} PAGESIZE(66 4) FOLD(*YES)"), source).print("ONE");
        assert_eq!((printed.text().as_str(), printed.warnings.len()), ("abcd\nef", 0));
    }
    for device in ["*AFPDS", "*IPDS", "*LINE"] {
        let mut file = case_with("PAGESIZE(66 4) FOLD(*YES)", source);
        file.settings.attributes = format!("DEVTYPE({device})").parse().unwrap();
        let printed = file.print("ONE");
        assert_eq!(printed.warns(&format!("FOLD(*YES) is ignored under DEVTYPE({device})")).text(), "abcd");
        assert!(printed.warnings.iter().any(|warning| warning.ends_with("give a wider PAGESIZE")));
    }
}

#[test]
fn position_prints_under_the_device_type_that_rlu_saved() {
    let source = "     A*%%CP+999CRTPRTF
     A*%%CP+    DEVTYPE(*SCS)
     A*%%CP     PAGESIZE(*N 80 *N)
     A          R ONE
     A            V              5A         POSITION(1 2)";
    let compilation = compile(Source::new("RLU.prtf", source.as_bytes()), &Attributes::default(), &Folders::default());
    let printed = Case { file: compilation.file.unwrap(), ..case("R ONE") }.print(r#"ONE {"V": "Total"}"#);
    assert_eq!((printed.at("Total"), printed.warnings.len()), ((1000, 2000), 0));
}
