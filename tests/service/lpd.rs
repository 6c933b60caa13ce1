//! The LPD receiver.

use std::fs;
use std::io::{Read, Write};
use std::net::{Shutdown, TcpStream};
use std::path::PathBuf;
use std::process::Command;

use serde_json::{Value, json};

use crate::harness::{PATIENCE, Service, Setup, greenbar, run, wait_for};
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
fn ipds_and_afp_are_refused_so_that_the_sender_keeps_them() {
    let service = start(&["--lpd-encoding", "37"]);
    let ipds = b"\0\x09\xD6\xAF\0\0\0\0\x01\0\x0D\xD6\x2D\0\x2B\xD3\x04\xD2\0\xF0\xC8\xC9\0\x05\xD6\xBF\0";
    let afp = b"\0\x08\xD3\xA8\xA8\0\0\0\0\x10\xD3\xEE\x9B\0\0\0\x2B\xD3\x04\xD2\0\xF0\xC8\xC9";
    for (data, name) in [(&ipds[..], "is IPDS"), (afp, "is AFP")] {
        assert!(send(&service, &job("QPRINT", ONCE, data)).unwrap_err().contains(name));
        service.admin.post("/spooled-files").body(data).send().problem(422, name);
    }
    assert_eq!(service.admin.list("/spooled-files").len(), 0);
}

#[test]
fn the_encoding_is_only_for_jobs_of_its_own_kind() {
    // X'C0' is é in CCSID 1147 and { in 37, and X'82' is é in code page 850.
    let scs = b"\x34\xC0\x01\x83\x81\x86\xC0\x15";
    let ebcdic_text = b"\x83\x81\x86\xC0\x40\xF1\xF2\x25";
    for (encoding, jobs) in [
        ("37", vec![(&b"Total due 12\n"[..], "Total due 12"), ("Zoë\r\n".as_bytes(), "Zoë")]),
        ("1147", vec![(scs, "café"), (ebcdic_text, "café 12"), (b"1one\n0two\n", "one\n\ntwo")]),
        ("850", vec![(b"caf\x82 12\n", "café 12"), (scs, "caf{"), (ebcdic_text, "caf{ 12")]),
    ] {
        let service = start(&["--lpd-encoding", encoding]);
        for (id, (data, text)) in (1..).zip(jobs) {
            send(&service, &job("QPRINT", ONCE, data)).unwrap();
            assert_eq!(service.admin.text(&format!("{id}")), format!("{text}\n\x0C"), "{encoding}");
        }
    }
}

#[test]
fn a_job_with_no_length_from_windows_or_an_ibm_i_runs_to_the_end_of_the_connection() {
    let service = start(&[]);
    let of_ibm = "Hhost\nPana\nXAS/400\nxdfA001host\n";
    let jobs = [('\x02', ONCE, "\x03125899906843000 dfA001host\n"), ('\x04', of_ibm, "\x05dfA001host\n")];
    for (id, (step, control, announcement)) in ["1", "2"].into_iter().zip(jobs) {
        let steps =
            ["\x02QPRINT\n", &format!("{step}{} cfA001host\n", control.len()), &format!("{control}\0"), announcement];
        let mut stream = send(&service, &steps.map(Vec::from)).unwrap();
        stream.write_all(b"\0\0\x34\xC0\x01\xC1\x15\x0C").and_then(|()| stream.shutdown(Shutdown::Write)).unwrap();
        let mut reply = Vec::new();
        stream.read_to_end(&mut reply).unwrap();
        assert_eq!((reply, service.admin.text(id)), (vec![0], "A\n\x0C".to_owned()));
    }

    // A sender that dies before its first byte leaves no blank page.
    let control = format!("\x02{} cfA001host\n", ONCE.len());
    let steps = ["\x02QPRINT\n", &control, &format!("{ONCE}\0"), "\x03125899906843000 dfA001host\n"];
    let mut stream = send(&service, &steps.map(Vec::from)).unwrap();
    stream.shutdown(Shutdown::Write).unwrap();
    stream.read_to_end(&mut Vec::new()).unwrap();
    assert_eq!(service.admin.list("/spooled-files").len(), 2);
}

#[test]
#[ignore = "needs CUPS"]
fn a_job_that_cups_streams_arrives_whole() {
    let service = start(&[]);
    let path = service.store().folder().join("list.txt");
    fs::write(&path, "#line\n".repeat(66 * 100)).unwrap();
    // CUPS marks the backend as root's, for the sake of reserved ports. The test needs none, so a copy serves any user.
    let program = service.store().folder().join("lpd");
    run(Command::new("cp").arg("/usr/lib/cups/backend/lpd").arg(&program));
    // With no file among its arguments, the backend passes on its standard input without measuring it.
    // It expects its two channels to the scheduler to be open, and after a failure it would try again for ever.
    let mut backend = Command::new("sh");
    backend.args(["-c", r#"exec timeout -s KILL 60 "$0" "$@" 3>/dev/null 4</dev/null"#]).arg(program);
    backend.env("DEVICE_URI", format!("lpd://{}/QPRINT?mode=stream&reserve=none&snmp=false", address(&service)));
    run(backend.args(["1", "ana", "list", "1", ""]).stdin(fs::File::open(&path).unwrap()));
    let file = wait_for("the job to be stored", || service.admin.list("/spooled-files").pop());
    assert_eq!(file["pages"], 100);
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
