//! The client commands, as an operator types them.

use std::fs;
use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use serde_json::{Value, json};

use crate::harness::{ADMIN_TOKEN, Certificates, LIST, Service, Setup, greenbar, lines, pages, refusal, run};
use crate::peers::printer::Printer;
use crate::writers::{items, writer_once};

/// A terminal in the test's folder. A command's words have blanks between them, and `~` for a blank within one.
struct Terminal(Service);

impl Terminal {
    fn new() -> Self {
        let terminal = Self(Service::start());
        terminal.write("three.jsonl", &pages(["#1", "#2", "#3"]));
        terminal
    }

    fn write(&self, name: &str, text: &str) {
        fs::write(self.0.store().folder().join(name), text).unwrap();
    }

    fn command(&self, words: &str) -> Command {
        let mut command = greenbar();
        command.args(words.split(' ').map(|word| word.replace('~', " "))).current_dir(self.0.store().folder());
        command.env("GREENBAR_URL", self.0.url()).env("GREENBAR_TOKEN", ADMIN_TOKEN).stdin(Stdio::null());
        command
    }

    #[track_caller]
    fn run(&self, words: &str) -> String {
        run(&mut self.command(words))
    }

    #[track_caller]
    fn json(&self, words: &str) -> Value {
        serde_json::from_str(&self.run(&format!("{words} --json"))).unwrap()
    }

    #[track_caller]
    fn refuses(&self, words: &str, cause: &str) {
        let message = refusal(&mut self.command(words));
        assert!(message.contains(cause), "{words}: {message}");
    }
}

fn first_words(table: &str) -> Vec<&str> {
    table.lines().filter_map(|line| line.split_whitespace().next()).collect()
}

#[test]
fn files_are_submitted_listed_read_changed_and_deleted() {
    let terminal = Terminal::new();
    assert_eq!(terminal.run("submit -p list three.jsonl"), "spooled file 1: LIST, ready on QPRINT, 3 pages\n");
    let second = terminal.json("submit three.jsonl -p LIST --hold --copies 2 --attrs USRDTA('請求~書')");
    assert_eq!((&second["status"], &second["copies"]), (&json!("held"), &json!(2)));
    assert_eq!(terminal.json("files show 2"), terminal.0.admin.file("2"));
    assert_eq!(terminal.json("files list")["items"], json!(terminal.0.admin.list("/spooled-files")));

    let table = terminal.run("files");
    let start = |line: usize| table.lines().nth(line).unwrap().split_once(" *STD").unwrap().0;
    assert_eq!(start(1), "1   LIST  ADMIN  QPRINT             ready       3       1 ");
    assert_eq!(start(2), "2   LIST  ADMIN  QPRINT  請求 書    held        3       2 ");
    assert_eq!(first_words(&terminal.run("files --status held,saved")), ["ID", "2"]);
    assert_eq!(first_words(&terminal.run("files list --sort -created --limit 1")), ["ID", "2"]);
    assert_eq!(terminal.json("files count --status held")["items"][0]["pages"], 3);

    assert_eq!(items(&terminal.run("files get 1 --pages 2-")), ["2", "3"]);
    assert_eq!(first_words(&terminal.run("files search 1 #3")), ["PAGE", "3"]);
    terminal.run("files get 1 -o out.pdf");
    let pdf = || fs::read(terminal.0.store().folder().join("out.pdf")).unwrap();
    assert!(pdf().starts_with(b"%PDF-"));
    terminal.refuses("files get 1 --pages 9 -o out.pdf", "the last page is 3");
    assert!(pdf().starts_with(b"%PDF-"));

    assert_eq!(terminal.run("files release 2 --restart-page 2"), "spooled file 2: ready (released by ADMIN)\n");
    let changed = terminal.json("files change 2 --front --save yes --pages 2-3 --expires 2099-01-01T00:00:00Z");
    let facts =
        ["priority", "save", "first_page", "last_page", "restart_page", "expires_at"].map(|name| &changed[name]);
    assert_eq!(json!(facts), json!([1, true, 2, 3, 2, "2099-01-01T00:00:00Z"]));
    assert_eq!(first_words(&terminal.run("files -q qprint")), ["ID", "2", "1"]);

    terminal.refuses("files delete 7 1", "spooled file 7 does not exist");
    assert_eq!(terminal.0.admin.status("1"), "gone");
    assert!(terminal.run("files history 1").contains("deleted by ADMIN"));
    terminal.refuses("files show 1", "greenbar files history 1");
    terminal.refuses("files show 7", "spooled file 7 does not exist");
}

#[test]
fn each_page_of_a_download_can_have_a_file() {
    let terminal = Terminal::new();
    terminal.run("submit -p LIST three.jsonl");
    terminal.run("files get 1 --pages 2- -o pages/{page}.txt");
    let read = |page: u8| fs::read_to_string(terminal.0.store().folder().join(format!("pages/{page}.txt"))).ok();
    assert_eq!(
        [1, 2, 3, 4].map(|page| read(page).map(|text| text.contains(&format!("#{page}")))),
        [None, Some(true), Some(true), None]
    );
    terminal.refuses("files get 1 --pages 4 -o pages/{page}.txt", "page");
}

#[test]
fn a_repeated_submission_spools_once_and_a_long_list_comes_whole() {
    let terminal = Terminal::new();
    let submit = || terminal.json("submit -p LIST three.jsonl --idempotency-key march")["id"].clone();
    assert_eq!([submit(), submit()], ["1", "1"]);
    terminal.write("many.jsonl", &lines(vec!["bolt"; 1_200]));
    terminal.run("submit -p LIST many.jsonl");
    assert_eq!(terminal.run("files search 2 bolt").lines().count(), 1_201);
}

#[test]
fn a_file_is_opened_written_and_closed_within_a_job() {
    let terminal = Terminal::new();
    terminal.run("submit -p LIST --open --job nightly --attrs SCHEDULE(*JOBEND)");
    terminal.write("full.jsonl", &lines(vec!["bolt"; 59]));
    let position = "spooled file 1: LIST, open on QPRINT, at page 1, line 60, overflow\n";
    assert_eq!([(); 2].map(|()| terminal.run("files write 1 full.jsonl --sequence 1")), [position; 2]);
    assert_eq!(terminal.run("files close 1 --sequence 2"), "spooled file 1: LIST, closed on QPRINT, 1 page\n");
    for (action, job, file) in [("hold", "held", "held"), ("release", "active", "closed"), ("end", "ended", "ready")] {
        assert_eq!(terminal.run(&format!("jobs {action} nightly")), format!("job 1: NIGHTLY, {job}\n"));
        assert_eq!(terminal.0.admin.status("1"), file);
    }
    assert!(terminal.run("jobs").contains("NIGHTLY"));
    terminal.run("files delete 1");
    terminal.run("files close 1 --sequence 2");
    terminal.refuses("files close 1", "does not exist");
}

#[test]
fn a_change_to_a_queue_keeps_its_other_settings() {
    let terminal = Terminal::new();
    terminal.run("queues create pay#1 --users ana,bo --operator-control no --max-pages 40@08:00-17:30");
    terminal.refuses("queues create PAY#1", "exists");
    let queue = terminal.json("queues change PAY#1 --description Payroll --unset max-pages");
    let settings = ["users", "operator_control", "description", "max_pages"].map(|name| &queue[name]);
    assert_eq!(json!(settings), json!([["ANA", "BO"], false, "Payroll", []]));

    terminal.run("submit -p LIST -q PAY#1 three.jsonl");
    terminal.run("queues hold PAY#1");
    assert!(terminal.run("queues").contains("PAY#1   yes       1  fifo"), "{}", terminal.run("queues"));
    terminal.refuses("queues delete PAY#1", "still has files");
    assert_eq!(terminal.json("queues clear PAY#1"), json!({"deleted": 1}));
    terminal.run("queues delete PAY#1");
    terminal.refuses("queues show ..", "is not a name");
}

#[test]
fn a_writer_is_started_answered_changed_held_and_ended() {
    let terminal = Terminal::new();
    let printer = Printer::on();
    let admin = &terminal.0.admin;
    terminal.write("destination", &format!("\u{FEFF}{}\r\n", printer.destination()));
    terminal.run("writers start w -q QPRINT -d @destination --to text");
    terminal.run("submit -p LIST three.jsonl --attrs FORMTYPE(CHEQUE)");
    writer_once(admin, "message");
    assert!(terminal.run("writers").contains("Load form CHEQUE"));
    terminal.run("writers reply W g");
    assert_eq!(items(&printer.print()), ["1", "2", "3"]);
    writer_once(admin, "idle");

    assert_eq!(terminal.run("writers hold W --when pageend"), "writer W: held (held by ADMIN)\n");
    let writer = terminal.json("writers change W --file-separators 1 --hold-interrupted yes");
    assert_eq!(json!(["status", "to", "file_separators"].map(|name| &writer[name])), json!(["held", "text", 1]));
    terminal.refuses("writers release W --skip -2", "has not stopped in a file");
    terminal.run("writers release W");
    assert_eq!(terminal.run("writers end W"), "writer W: ended (ended by ADMIN)\n");
    terminal.refuses("writers change W --paper a4", "has ended");
    terminal.run("writers start W");
    writer_once(admin, "idle");
    terminal.run("writers delete W");
    assert_eq!(terminal.json("writers"), json!({"items": [], "next": null}));
}

#[test]
fn printer_files_and_resources_are_stored_with_the_compilers_messages() {
    let terminal = Terminal::new();
    let source = "     A                                      REF(ITEMS)\n     A          R LINE                      SPACEA(1)\n     A            ITEM      R              1\n";
    terminal.write("STOCK-Stock list.prtf", source);
    terminal.write("items.pf", "     A          R ITEMR\n     A            ITEM          10A\n");
    terminal.refuses("printer-files put STOCK-Stock~list.prtf", "ITEM      R");
    terminal.refuses("printer-files put STOCK-Stock~list.prtf", "ITEMS.lf) as a resource in library QGPL, with");
    assert_eq!(terminal.run("resources put items.pf --library stores"), "resource STORES/ITEMS.PF is stored\n");
    let stored =
        terminal.json("printer-files put STOCK-Stock~list.prtf --libraries stores --attrs CPI(15) --users ana");
    assert_eq!(json!(["name", "attributes", "users"].map(|name| &stored[name])), json!(["STOCK", "CPI(15)", ["ANA"]]));
    assert_eq!(terminal.run("printer-files get list"), LIST);
    assert!(terminal.run("printer-files sample STOCK").contains("\"LINE\""));
    assert!(terminal.run("resources get items.pf --library stores").contains("ITEMR"));
    terminal.run("resources delete items.pf --library stores");
    assert!(
        terminal
            .run("printer-files show STOCK")
            .lines()
            .any(|line| line.starts_with("out of date") && line.ends_with("yes"))
    );
    terminal.run("printer-files delete STOCK");
    assert_eq!(first_words(&terminal.run("printer-files")), ["LIBRARY", "QGPL"]);
}

#[test]
fn a_token_is_made_used_and_revoked() {
    let terminal = Terminal::new();
    let secret = terminal.run("tokens create ana --role operator --expires 90d");
    assert_eq!(run(terminal.command("tokens whoami").env("GREENBAR_TOKEN", &secret)), "ANA (operator)\n");
    assert!(terminal.run("tokens link").starts_with(&terminal.0.url()));
    let listed = terminal.json("tokens")["items"][1].clone();
    assert!(listed["expires_at"].is_string());
    terminal.run(&format!("tokens revoke {}", listed["id"].as_str().unwrap()));
    assert!(refusal(terminal.command("files").env("GREENBAR_TOKEN", &secret)).contains("GREENBAR_TOKEN"));
}

#[test]
fn events_are_followed_as_they_come() {
    let terminal = Terminal::new();
    terminal.run("submit -p LIST three.jsonl");
    let created = terminal.0.admin.column("/spooled-files/1/history", "id").remove(0);
    let mut events =
        terminal.command(&format!("events --after {created} --count 2")).stdout(Stdio::piped()).spawn().unwrap();
    let mut output = BufReader::new(events.stdout.take().unwrap()).lines();
    for (action, words) in [("hold", "ADMIN  spooled file 1 (LIST) held"), ("release", "released")] {
        terminal.run(&format!("files {action} 1"));
        assert!(output.next().unwrap().unwrap().contains(words));
    }
    assert!(events.wait().unwrap().success());
}

#[test]
fn what_goes_wrong_is_said_with_its_cause() {
    let terminal = Terminal::new();
    assert!(refusal(terminal.command("files").env_remove("GREENBAR_TOKEN")).contains("set GREENBAR_TOKEN"));
    let off = Printer::off();
    terminal.refuses(&format!("files --url http://{}", off.address()), "Is `greenbar serve` running");
    terminal.refuses("submit -p LIST missing.jsonl", "cannot read missing.jsonl");
    terminal.refuses("submit -p LIST three.jsonl -q NOWHERE", "NOWHERE does not exist");
    terminal.refuses("files -q NOWHERE", "NOWHERE does not exist");
    terminal.write("ITEMS.pf", "");
    terminal.refuses("printer-files put ITEMS.pf", "greenbar resources put");
    terminal.write("LIST.prtf", LIST);
    let by_path = terminal.command("submit -p LIST.prtf three.jsonl").output().unwrap();
    assert!(String::from_utf8_lossy(&by_path.stderr).contains("greenbar printer-files put LIST.prtf"));
    // The refusal comes while most of the input has yet to be sent.
    terminal.write("bad.jsonl", &format!("{{\"format\": \"DETALE\"}}\n{}", lines(["bolt"]).repeat(400_000)));
    terminal.refuses("submit -p LIST bad.jsonl", "DETALE");
    for usage in ["files change 1", "files -q PAY hold 1", "writers start W --to pdf", "files --url localhost:8400"] {
        assert_eq!(terminal.command(usage).output().unwrap().status.code(), Some(2), "{usage}");
    }
}

#[test]
#[ignore = "needs openssl"]
fn a_service_with_its_own_certificate_is_trusted_only_when_that_is_given() {
    let folder = tempfile::TempDir::new().unwrap();
    crate::peers::make_certificate(folder.path());
    let [certificate, key] =
        ["localhost.crt", "localhost.key"].map(|name| folder.path().join(name).display().to_string());
    let terminal = Terminal(Setup::new().args(["--tls-cert", &certificate, "--tls-key", &key]).start());
    terminal.refuses("queues", "--ca-file");
    assert!(run(terminal.command("queues").env("GREENBAR_CA_FILE", &certificate)).contains("QPRINT"));
}

#[test]
#[ignore = "needs openssl"]
fn an_authoritys_certificate_on_the_service_is_refused_with_its_cure() {
    let folder = tempfile::TempDir::new().unwrap();
    let certificate = Certificates::new(folder.path()).authority.display().to_string();
    let key = folder.path().join("authority.key").display().to_string();
    let terminal = Terminal(Setup::new().args(["--tls-cert", &certificate, "--tls-key", &key]).start());
    terminal.refuses(&format!("queues --ca-file {certificate}"), "CA:FALSE");
}

#[test]
fn a_cl_member_is_sent_for_one_file_and_show_gives_the_page() {
    let terminal = Terminal::new();
    terminal.write("TAX.prtf", LIST);
    terminal.write("all.clp", "OVRPRTF LIST PAGESIZE(88 198) OVRFLW(80)\nCRTPRTF WAGES/TAX PAGESIZE(20 80)");
    terminal.run("printer-files put TAX.prtf --attrs @all.clp");
    assert_eq!(terminal.0.admin.get("/printer-files/TAX").send().field("attributes"), "PAGESIZE(20 80)");
    terminal.run("submit three.jsonl -p qgpl/list --attrs @all.clp");
    let shown = terminal.run("files show 1");
    for member in ["lines=88", "columns=198", "overflow_line=80", "ccsid=37"] {
        assert!(shown.contains(member), "{shown}");
    }
}
