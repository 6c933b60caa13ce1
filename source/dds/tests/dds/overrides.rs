//! Which of a CL member's commands apply to a printer file.

use greenbar_dds::Attributes;

/// The attributes that a file gets, and the warning if there is one.
fn selected(text: &str, file: Option<&str>) -> (String, Option<String>) {
    let (attributes, warning) = Attributes::parse_for(text, file).unwrap();
    (attributes.to_string(), warning.map(|warning| warning.to_string()))
}

#[test]
fn only_the_files_own_commands_apply_however_they_name_it() {
    for own in [
        "OVRPRTF FILE(PAY)",
        "ovrprtf pay",
        "OVRPRTF FILE('pay') TOFILE(QSYSPRT)",
        "OVRPRTF FILE(QSYSPRT) TOFILE(*LIBL/PAY)",
        "OVRPRTF QPRINT WAGES/PAY",
        "QSYS/CRTPRTF WAGES/PAY WAGES/QDDSSRC",
        "CRTPRTF FILE(PAY.WAGES)",
        "CRTPRTF FILE(WAGES/PAYSLIP) SRCMBR(PAY)",
        "CHGPRTF FILE(*CURLIB/PAY)",
        "CHGPRTF *LIBL/PA*",
        "CHGPRTF (WAGES/PAY)",
    ] {
        for other in ["OVRPRTF FILE(PAYROLL)", "ovrprtf tax", "CRTPRTF PAY/TAX", "CHGPRTF FILE(*ALL/T*)"] {
            let text = format!("PGM\n{other} LPI(8)\n{own} CPI(15)\n{other} CPI(12) COPIES(&N)\nENDPGM");
            assert_eq!(selected(&text, Some("Pay")), ("CPI(15)".to_owned(), None), "{text}");
        }
    }
}

#[test]
fn what_names_no_one_file_applies_to_all() {
    for common in ["", "OVRPRTF FILE(*PRTF)", "ovrprtf *prtf", "CHGPRTF FILE(WAGES/*ALL)", "OVRPRTF FILE(&NAME)"] {
        let text = format!("{common} LPI(8)\nOVRPRTF PAY CPI(15)\nOVRPRTF TAX CPI(12)");
        assert_eq!(selected(&text, Some("PAY")), ("CPI(15) LPI(8)".to_owned(), None), "{text}");
    }
}

#[test]
fn tofile_and_srcmbr_give_way_to_a_command_that_has_the_name_as_its_file() {
    for text in
        ["OVRPRTF PAY CPI(15)\nOVRPRTF COPY TOFILE(PAY) LPI(8)", "CRTPRTF PAY CPI(15)\nCRTPRTF COPY SRCMBR(PAY) LPI(8)"]
    {
        assert_eq!(selected(text, Some("PAY")).0, "CPI(15)");
    }
    let warning = "the commands for COPY lead to PAY, but are not its own and do not apply";
    let text = "CRTPRTF PAY CPI(15)\nOVRPRTF COPY TOFILE(PAY) LPI(8)";
    assert_eq!(selected(text, Some("PAY")), ("CPI(15)".to_owned(), Some(warning.to_owned())));
}

#[test]
fn overrides_of_several_files_are_not_mixed_because_they_lead_to_the_same_one() {
    let text = "OVRPRTF TAX TOFILE(QSYSPRT) CPI(15)\nOVRPRTF DUES TOFILE(QSYSPRT) LPI(8)";
    for file in [Some("PAY"), None] {
        let (attributes, warning) = selected(text, file);
        assert_eq!(attributes, "");
        assert!(warning.unwrap().contains("DUES, TAX"));
    }
}

#[test]
fn commands_that_all_name_one_other_file_apply_with_a_warning() {
    let text = "PGM\nCRTPRTF WAGES/TAX CPI(15)\nOVRPRTF QSYSPRT TOFILE(tax) LPI(8)\nENDPGM";
    let warning = "the commands are for TAX, and not for PAY; they apply all the same";
    assert_eq!(selected(text, Some("PAY")), ("CPI(15) LPI(8)".to_owned(), Some(warning.to_owned())));
    assert_eq!(selected("OVRPRTF TAX CPI(15)", None), ("CPI(15)".to_owned(), None));
}

#[test]
fn a_file_that_no_command_names_is_told_which_were_passed_over() {
    let text = "OVRPRTF *PRTF LPI(8)\nOVRPRTF TAX CPI(15)";
    let warning = "no command names PAY, and those for TAX do not apply";
    assert_eq!(selected(text, Some("PAY")), ("LPI(8)".to_owned(), Some(warning.to_owned())));
    let (attributes, warning) = selected("OVRPRTF TAX CPI(15)\nOVRPRTF DUES CPI(12)", None);
    assert_eq!(attributes, "");
    assert!(warning.unwrap().contains("DUES, TAX"));
}

#[test]
fn output_with_no_name_takes_the_commands_for_qsysprt() {
    assert_eq!(selected("OVRPRTF QSYSPRT CPI(15)\nOVRPRTF TAX CPI(12)", None), ("CPI(15)".to_owned(), None));
}
