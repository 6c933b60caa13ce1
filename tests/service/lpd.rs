//! The LPD receiver.

use std::fs;
use std::io::{Read, Write};
use std::net::{Shutdown, TcpStream};
use std::path::PathBuf;
use std::process::Command;

use serde_json::{Value, json};

use crate::harness::{PATIENCE, Service, Setup, greenbar, run};
use crate::peers::printer::Printer;
use crate::writers::{attach, define, documents, items};

fn start(arguments: &[&str]) -> Service {
    Setup::new().args(["--lpd", "127.0.0.1:0"]).args(arguments).start()
}

fn address(service: &Service) -> String {
    service.output().lines().find_map(|line| line.strip_prefix("LPD jobs are taken at ")).unwrap().to_owned()
}

fn rlpr(service: &Service) -> Command {
    let mut rlpr = Command::new("rlpr");
    let port = format!("--port={}", address(service).rsplit(':').next().unwrap());
    rlpr.args(["--no-bind", "--printhost=127.0.0.1", &port, "--queue=qprint"]);
    rlpr
}

/// The steps of a job with one data file.
fn job(queue: &str, control: &str, data: &[u8]) -> Vec<Vec<u8>> {
    let announce = format!("\x03{} dfA001host\n", data.len());
    let steps =
        [format!("\x02{queue}\n"), format!("\x02{} cfA001host\n", control.len()), format!("{control}\0"), announce];
    steps.map(String::into_bytes).into_iter().chain([[data, b"\0"].concat()]).collect()
}

/// Takes each step when the one before is acknowledged. Gives the connection, or the words of a refusal.
fn send(service: &Service, steps: &[Vec<u8>]) -> Result<TcpStream, String> {
    let mut stream = TcpStream::connect(address(service)).unwrap();
    stream.set_read_timeout(Some(PATIENCE)).unwrap();
    for step in steps {
        let mut reply = [0];
        stream.write_all(step).and_then(|()| stream.read_exact(&mut reply)).unwrap();
        if reply != [0] {
            let mut words = Vec::new();
            stream.read_to_end(&mut words).ok();
            return Err(String::from_utf8(words).unwrap());
        }
    }
    Ok(stream)
}

fn only_file(service: &Service) -> Value {
    let [file] = service.admin.list("/spooled-files").try_into().unwrap();
    file
}

const ONCE: &str = "Hhost\nPana\nldfA001host\n";

#[test]
#[ignore = "needs rlpr"]
fn rlpr_delivers_text_with_its_name_owner_and_copies() {
    let service = start(&["--lpd-attrs", "USRDTA(REMOTE)"]);
    let path = service.store().folder().join("payroll.txt");
    fs::write(&path, "Zoë #1\n\x0C#2\n").unwrap();
    for order in [&[][..], &["--send-data-first"]] {
        run(rlpr(&service).args(["--user=ana", "--copies=3"]).args(order).arg(&path));
        let file = only_file(&service);
        let facts = ["name", "owner", "user_data", "copies", "pages"].map(|member| file[member].clone());
        assert_eq!(facts, [json!("PAYROLL"), json!("ANA"), json!("REMOTE"), json!(3), json!(2)]);
        assert_eq!(service.admin.text(file["id"].as_str().unwrap()), "Zoë #1\n\x0C#2\n\x0C");
        service.admin.post("/queues/QPRINT/clear").send().expect(200);
    }
}

#[test]
fn a_data_file_that_is_named_three_times_prints_three_times() {
    let service = start(&[]);
    let printer = Printer::on();
    attach(&service.admin, &printer, json!({}));
    let control = format!("Hhost\nPana\n{}", "ldfA001host\n".repeat(3));
    send(&service, &job("QUSRSYS/QPRINT", &control, b"#a\n")).unwrap();
    assert_eq!(items(&[(); 3].map(|()| printer.print()).concat()), ["a"; 3]);
    service.admin.wait_for_status("1", "gone");
}

#[test]
fn a_job_that_was_acknowledged_outlives_a_crash_and_one_that_was_not_leaves_nothing() {
    let mut service = start(&[]);
    let mut unfinished = send(&service, &job("QPRINT", ONCE, b"#lost\n")[..4]).unwrap();
    unfinished.write_all(b"#lo").and_then(|()| unfinished.shutdown(Shutdown::Write)).unwrap();
    unfinished.read_to_end(&mut Vec::new()).unwrap();
    let _open = send(&service, &job("QPRINT", ONCE, b"#kept\n")).unwrap();
    service.restart();
    assert_eq!(service.admin.text(only_file(&service)["id"].as_str().unwrap()), "#kept\n\x0C");
}

#[test]
fn scs_and_fortran_carriage_control_are_laid_out() {
    let service = start(&["--lpd-encoding", "1147"]);
    send(&service, &job("QPRINT", ONCE, b"\x2B\xC1\x02\x84\xC0\xD0\x7C\x9F\x15\x0C")).unwrap();
    assert_eq!(service.admin.text("1"), "éèà€\n\x0C");

    let service = start(&[]);
    send(&service, &job("QPRINT", "Hhost\nPana\nrdfA001host\n", b"1one\n0two\n")).unwrap();
    assert_eq!(service.admin.text("1"), "one\n\ntwo\n\x0C");
}

#[test]
#[ignore = "needs rlpr and the reference folder"]
fn captured_scs_sent_by_rlpr_reads_as_it_converts() {
    let folder = PathBuf::from(std::env::var_os("GREENBAR_REFERENCE").expect("GREENBAR_REFERENCE is set")).join("scs");
    let captures = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let captures: Vec<PathBuf> = captures.filter(|path| path.extension().is_some_and(|end| end == "scs")).collect();
    assert_eq!(captures.len(), 2);
    for path in captures {
        let ccsid = if path.file_name().unwrap().to_str().unwrap().contains("dbcs") { "1399" } else { "37" };
        let service = start(&["--lpd-encoding", ccsid]);
        run(rlpr(&service).arg("-l").arg(&path));
        let converted = run(greenbar().args(["convert", "--from", "scs", "--encoding", ccsid]).arg(&path));
        assert!(converted.contains(char::is_alphabetic));
        assert_eq!(service.admin.text("1"), converted);
    }
}

#[test]
fn pcl_and_pdf_are_passed_on_unchanged() {
    let service = start(&[]);
    let sent = ["\x1B%-12345X@PJL\r\n\x1BEtext\0\r\n\x0C\x1BE", "%PDF-1.4\n\0\r\n%%EOF"];
    for document in sent {
        send(&service, &job("QPRINT", ONCE, document.as_bytes())).unwrap();
    }
    define(&service.admin, "W", json!({"destination": "folder:", "file_name": "{id}"}));
    service.admin.wait_for_status("2", "gone");
    let expected = [("1.pcl", sent[0]), ("2.pdf", sent[1])].map(|(name, text)| (name.to_owned(), text.to_owned()));
    assert_eq!(documents(&service.output_root()), expected);
}

#[test]
fn an_empty_data_file_is_acknowledged() {
    let service = start(&[]);
    send(&service, &job("QPRINT", ONCE, b"")).unwrap();
    assert!(only_file(&service)["warnings"].to_string().contains("empty"));
}

#[test]
fn a_sender_reaches_only_the_queues_of_the_user_lpd_whatever_name_it_gives() {
    let service = start(&[]);
    service.admin.put("/queues/CHEQUES").json(json!({"users": ["ANA"]})).send().expect(201);
    for (queue, cause) in [("CHEQUES", "LPD may not put files"), ("NOWHERE", "does not exist")] {
        assert!(send(&service, &job(queue, ONCE, b"text\n")).unwrap_err().contains(cause));
    }
    service.admin.put("/queues/CHEQUES").json(json!({"users": ["LPD"]})).send().expect(200);
    send(&service, &job("CHEQUES", ONCE, b"text\n")).unwrap();
    assert_eq!(only_file(&service)["owner"], "ANA");
}

#[test]
fn a_sender_that_is_not_listed_is_refused() {
    let service = start(&["--lpd-allow", "192.0.2.0/24"]);
    let mut refusal = String::new();
    TcpStream::connect(address(&service)).unwrap().read_to_string(&mut refusal).unwrap();
    assert!(refusal.starts_with('\x01') && refusal.contains("--lpd-allow"), "{refusal:?}");
}
