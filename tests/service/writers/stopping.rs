//! Holding and ending a writer, or holding its file, in the middle of a document.

use serde_json::json;

use super::{attach, items, page_numbers, release, submit_bulky, tell, writer_once};
use crate::harness::{Service, lines, wait_until};
use crate::peers::printer::{PrintJob, Printer};

/// A service whose writer has sent the first page of a bulky file, to a printer that reads no more for now.
struct Scene {
    service: Service,
    printer: Printer,
    id: String,
}

impl Scene {
    fn new(attributes: &str) -> (Self, PrintJob) {
        let service = Service::start();
        let printer = Printer::on();
        let id = submit_bulky(&service.admin, attributes);
        attach(&service.admin, &printer, json!({}));
        let mut job = printer.accept();
        assert_eq!(page_numbers(&job.pages(1)), [1]);
        (Self { service, printer, id }, job)
    }

    /// Reads the rest of a document that is to end early, once the writer knows that. Gives its last page.
    fn last_page_once_stopping(&self, job: PrintJob) -> u64 {
        wait_until("the writer to hear that it is to stop", || self.service.log().contains("ending a document early"));
        let rest = job.rest();
        let last = page_numbers(&rest).pop().unwrap_or(1);
        assert!(last < 10 && rest.ends_with('\x0C'), "it stopped in page {last}");
        last
    }

    fn next_pages(&self) -> Vec<u64> {
        page_numbers(&self.printer.print())
    }
}

#[test]
fn a_writer_held_at_the_end_of_a_page_goes_on_with_the_next_even_after_a_restart() {
    let (mut scene, job) = Scene::new("FILESEP(0)");
    tell(&scene.service.admin, "hold", json!({"when": "pageend"}));
    let last = scene.last_page_once_stopping(job);
    assert_eq!(writer_once(&scene.service.admin, "held")["spooled_file"], *scene.id);
    assert_eq!(scene.service.admin.file(&scene.id)["pages_sent"], last);

    scene.service.terminate();
    scene.service.restart();
    writer_once(&scene.service.admin, "held");
    tell(&scene.service.admin, "release", json!({}));
    assert_eq!(scene.next_pages(), Vec::from_iter(last + 1..=10));
    scene.service.admin.wait_for_status(&scene.id, "gone");
}

#[test]
fn a_writer_held_at_once_leaves_a_jammed_printer_and_goes_on_where_it_is_told() {
    for (resume, first) in [(json!({"page": 9}), 9), (json!({"from": "begin"}), 1), (json!({"skip": -100}), 1)] {
        let (scene, _jammed) = Scene::new("");
        let admin = &scene.service.admin;
        tell(admin, "hold", json!({}));
        writer_once(admin, "held");
        admin.post("/writers/W/release").json(json!({"page": 11})).send().problem(422, "up to page 10");
        tell(admin, "release", resume);
        assert_eq!(scene.next_pages(), Vec::from_iter(first..=10));
    }
}

#[test]
fn bypassing_holds_the_file_and_takes_the_next() {
    let (scene, _jammed) = Scene::new("");
    let admin = &scene.service.admin;
    admin.submit("", &lines(["#next"]));
    tell(admin, "hold", json!({"when": "*IMMED"}));
    writer_once(admin, "held");
    tell(admin, "release", json!({"from": "bypass"}));
    assert_eq!(items(&scene.printer.print()), ["next"]);
    assert_eq!(admin.status(&scene.id), "held");
}

#[test]
fn a_writer_ends_after_the_copy_by_default_and_the_other_copies_wait() {
    let (scene, job) = Scene::new("COPIES(3)");
    let admin = &scene.service.admin;
    tell(admin, "end", json!({}));
    assert_eq!(page_numbers(&job.rest()), Vec::from_iter(2..=10));
    writer_once(admin, "ended");
    let file = admin.file(&scene.id);
    assert_eq!((&file["status"], &file["copies_left"]), (&json!("ready"), &json!(2)));
    admin.post("/writers/W/hold").send().problem(409, "start it first");
}

#[test]
fn a_writer_ended_at_a_page_leaves_the_rest_for_the_next() {
    let (scene, job) = Scene::new("");
    tell(&scene.service.admin, "end", json!({"when": "pageend"}));
    let last = scene.last_page_once_stopping(job);
    writer_once(&scene.service.admin, "ended");
    tell(&scene.service.admin, "start", json!({}));
    assert_eq!(scene.next_pages(), Vec::from_iter(last + 1..=10));
}

#[test]
fn a_writer_ended_at_once_leaves_the_whole_file() {
    let (scene, _jammed) = Scene::new("");
    tell(&scene.service.admin, "end", json!({"when": "immed"}));
    writer_once(&scene.service.admin, "ended");
    assert_eq!(scene.service.admin.status(&scene.id), "ready");
    tell(&scene.service.admin, "start", json!({}));
    assert_eq!(scene.next_pages(), Vec::from_iter(1..=10));
}

#[test]
fn a_file_held_while_it_prints_gives_way_and_later_starts_its_copy_again() {
    let (scene, _jammed) = Scene::new("");
    let admin = &scene.service.admin;
    admin.submit("", &lines(["#next"]));
    let path = format!("/spooled-files/{}", scene.id);
    admin.patch(&path).json(json!({"priority": 1})).send().problem(409, "is printing");
    admin.post(&format!("{path}/hold")).send().expect(200);
    assert_eq!(items(&scene.printer.print()), ["next"]);
    release(admin, &scene.id);
    assert_eq!(scene.next_pages(), Vec::from_iter(1..=10));
}

#[test]
fn a_restart_page_moves_a_file_that_is_printing_and_applies_to_one_copy() {
    let (scene, job) = Scene::new("COPIES(2)");
    let change = scene.service.admin.patch(&format!("/spooled-files/{}", scene.id));
    change.json(json!({"restart_page": 9})).send().expect(200);
    scene.last_page_once_stopping(job);
    assert_eq!([scene.next_pages(), scene.next_pages()], [vec![9, 10], Vec::from_iter(1..=10)]);
}

#[test]
fn a_service_that_is_stopped_finishes_the_document_first() {
    let (mut scene, job) = Scene::new("");
    scene.service.signal("TERM");
    let mut printed = page_numbers(&job.rest());
    assert!(scene.service.wait().success());
    scene.service.restart();
    // A machine that is slow enough reaches the point at which the document ends with its current page.
    if printed.last() != Some(&10) {
        printed.extend(scene.next_pages());
    }
    assert_eq!(printed, Vec::from_iter(2..=10));
    scene.service.admin.wait_for_status(&scene.id, "gone");
}

#[test]
fn a_file_that_was_on_page_3_at_a_crash_says_so_and_can_go_on_from_there() {
    let (mut scene, mut job) = Scene::new("");
    let admin = scene.service.admin.clone();
    assert_eq!(page_numbers(&job.pages(2)), [2, 3]);
    wait_until("the progress to be stored", || admin.file(&scene.id)["pages_sent"].as_u64() >= Some(3));
    scene.service.restart();
    let whole_pages = 3 + job.rest().matches('\x0C').count() as u64;

    let reason = super::reason_once_held(&admin, &scene.id);
    let sent = admin.file(&scene.id)["pages_sent"].as_u64().unwrap();
    assert!((3..=whole_pages).contains(&sent) && sent < 10, "{sent} were noted, and {whole_pages} arrived");
    assert!(reason.contains(&format!("after page {sent} of 10, so it is unknown what printed")), "{reason}");
    admin.patch(&format!("/spooled-files/{}", scene.id)).json(json!({"restart_page": sent + 1})).send().expect(200);
    release(&admin, &scene.id);
    assert_eq!(scene.next_pages(), Vec::from_iter(sent + 1..=10));
}
