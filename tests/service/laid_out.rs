//! Submissions with no printer file.

use crate::harness::{Service, lines};

#[test]
fn text_carriage_control_and_scs_become_pages() {
    let Service { admin, .. } = &Service::start();
    let inputs: [(&str, &[u8]); 3] = [
        ("", b"AB\r\n\r\nC\x0CD\r\n"),
        ("from=fcfc", b"1AB\n0C\n1D\n"),
        ("from=scs&encoding=37", b"\xC1\xC2\x15\x15\xC3\x0C\xC4\x15"),
    ];
    for (query, input) in inputs {
        let file = admin.post(&format!("/spooled-files?{query}")).body(input).send().expect(201);
        assert_eq!((file.field("name"), admin.text(&file.id())), ("QSYSPRT".into(), "AB\n\nC\n\x0CD\n\x0C".into()));
    }
}

#[test]
fn a_pdf_or_pcl_is_kept_as_it_came() {
    let Service { admin, .. } = &Service::start();
    for format in ["pdf", "pcl"] {
        let mut document =
            admin.post(&format!("/render?printer_file=LIST&to={format}")).body(lines(["a"])).send().bytes;
        document.resize(600_000, b'\n');
        let file = admin.post("/spooled-files").body(document.clone()).send().expect(201);
        assert_eq!(file.field("data_stream"), format);
        assert_eq!(file.json()["warnings"].to_string().contains("raw printer commands"), format == "pcl");
        let content = format!("/spooled-files/{}/content", file.id());
        assert!(admin.get(&content).send().expect(200).bytes == document);
        admin.get(&content).query("to", "text").send().problem(422, "kept as it came");
    }
}

#[test]
fn records_with_no_printer_file_get_one_warning() {
    let Service { admin, .. } = &Service::start();
    for records in [lines(["a"]), r#"{"format": "DETAIL"}"#.to_owned()] {
        let warnings = &admin.post("/spooled-files").body(records).send().expect(201).json()["warnings"];
        assert!(warnings[0].as_str().unwrap().contains("no printer file") && warnings[1].is_null(), "{warnings}");
    }
}

#[test]
fn messages_name_parameters_and_only_the_command_is_told_of_options() {
    let Service { admin, .. } = &Service::start();
    for (agent, record_length, keep) in
        [("curl/8", "`record_length`", "`keep`"), ("greenbar/1", "--record-length", "--keep")]
    {
        let post = |path: &str, body: String| admin.post(path).header("user-agent", agent).body(body).send();
        post("/spooled-files", "x".repeat(2 << 20)).problem(413, &format!("give {record_length}"));
        let id = post("/spooled-files?keep=A", "a".to_owned()).id();
        let warning = format!("{keep} has no effect");
        let file = admin.get(&format!("/spooled-files/{id}")).header("user-agent", agent).send().json();
        assert!(file["warnings"][0].as_str().unwrap().starts_with(&warning), "{file}");
        let document = post("/render?keep=A&to=json", "give --keep".to_owned());
        assert!(document.header("greenbar-warning").starts_with(&warning) && document.text().contains("give --keep"));
    }
}

#[test]
fn a_font_among_the_resources_prints_when_the_attributes_name_it() {
    let Service { admin, .. } = &Service::start();
    let font = include_bytes!("../../fonts/faces/LiberationSerif-Regular.ttf");
    admin.put("/resources/MYFACE.ttf").body(font.to_vec()).send().expect(201);
    let file =
        admin.post("/spooled-files").query("attrs", "FNTCHRSET(MYFACE T1V10420)").body("Total").send().expect(201);
    let pdf = admin.get(&format!("/spooled-files/{}/content?to=pdf", file.id())).send().expect(200).bytes;
    assert!(String::from_utf8_lossy(&pdf).contains("LiberationSerif"));
}
