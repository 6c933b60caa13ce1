//! A spooled file whose row is damaged is held and named, and can be deleted. The others are not affected.

use std::collections::BTreeSet;
use std::fs;

use serde_json::json;

use super::{NOT_UTF8, back_up, migrate, on_sqlite, show_screens};
use crate::harness::{Client, Service, Setup, Store, lines, pages, wait_until};
use crate::open_files::{open, write};
use crate::peers::tray::Tray;
use crate::writers::{define, items, reason_once_held, release};

/// Columns, each with a value that it cannot have. A row's id is the only column that SQLite itself protects.
fn faults() -> Vec<(&'static str, &'static str)> {
    let texts = "user_data name owner queue status reason job content data_stream writer form_type schedule \
        user_defined_data printer_file attributes page_summary warnings";
    let numbers = "open band priority place own_hold job_held job_running job_id number pages bytes copies copies_left \
        first_page last_page restart_page pages_sent file_separators save created_at changed_at expires_at";
    let mut faults: Vec<_> = texts.split(' ').map(|column| (column, NOT_UTF8)).collect();
    faults.extend(numbers.split(' ').map(|column| (column, "'many'")));
    faults.extend([
        ("user_data", "X'504159'"),
        ("user_data", "CAST(X'500059' AS TEXT)"),
        ("status", "'reedy'"),
        ("status", "'saved'"),
        ("band", "-1"),
        ("priority", "0"),
        ("pages", "-1"),
        ("pages", "1.5"),
        ("last_page", "0"),
        ("copies", "257"),
        ("open", "2"),
        ("warnings", "'[\"cut off'"),
        ("warnings", "'{\"version\":3,\"messages\":[]}'"),
        ("created_at", "9000000000000000000"),
        ("expires_at", "-9000000000000000000"),
    ]);
    faults
}

fn spool_in_job(admin: &Client, item: &str) -> String {
    admin.submission("").query("job", "PAY").body(lines([item])).send().expect(201).id()
}

fn damage(store: &Store, id: &str, column: &str, value: &str) {
    store.execute(&format!("PRAGMA foreign_keys = OFF; UPDATE spooled_files SET {column} = {value} WHERE id = {id}"));
}

/// Spools a file for each fault, and then a sound one. Gives the ids of the damaged ones.
fn spool_with_each_fault(service: &Service) -> Vec<String> {
    let ids: Vec<String> = faults().iter().map(|_| spool_in_job(&service.admin, "#damaged")).collect();
    spool_in_job(&service.admin, "#sound");
    ids.iter().zip(faults()).for_each(|(id, (column, value))| damage(service.store(), id, column, value));
    ids
}

fn subjects(ids: &[String]) -> BTreeSet<String> {
    ids.iter().map(|id| format!("spooled file {id}")).collect()
}

/// Starts a writer, and checks that it prints the sound file and no other.
#[track_caller]
pub fn only_the_sound_file_prints(admin: &Client) {
    let tray = Tray::new();
    define(admin, "W", json!({"destination": tray.destination(), "to": "text"}));
    wait_until("the sound file to print", || !tray.documents().is_empty());
    assert_eq!(items(&tray.documents().concat()), ["sound"]);
}

/// Changes the first byte of a marker wherever `is_wanted` holds for what follows it, in the file of a stopped service.
fn flip_bit(store: &Store, marker: &[u8], bit: u8, is_wanted: impl Fn(&[u8]) -> bool) {
    let path = store.data().join("greenbar.db");
    let mut bytes = fs::read(&path).unwrap();
    let found = (0..bytes.len()).filter(|at| bytes[*at..].strip_prefix(marker).is_some_and(&is_wanted));
    let found: Vec<usize> = found.collect();
    assert!(!found.is_empty());
    found.into_iter().for_each(|at| bytes[at] ^= bit);
    fs::write(path, bytes).unwrap();
}

#[test]
fn a_flipped_bit_in_user_data_holds_that_file_alone() {
    let mut service = on_sqlite();
    let admin = service.admin.clone();
    let id = admin.submit("USRDTA(QUARTERLY)", &lines(["#damaged"]));
    let sound = admin.submit("SAVE(*YES)", &lines(["#sound"]));
    service.terminate();
    flip_bit(service.store(), b"QUARTERLY", 0x80, |_| true);
    service.restart();

    only_the_sound_file_prints(&admin);
    admin.wait_for_status(&sound, "saved");
    assert_eq!(admin.column("/spooled-files", "status"), ["held", "saved"]);
    assert!(reason_once_held(&admin, &id).contains("damaged: user_data"));
    assert_eq!(back_up(service.store(), &Store::sqlite()), subjects(std::slice::from_ref(&id)));
    admin.post(&format!("/spooled-files/{id}/release")).send().problem(409, "damaged");
    admin.patch(&format!("/spooled-files/{id}")).json(json!({"copies": 2})).send().problem(409, "damaged");
    assert_eq!(admin.text(&id), "#damaged\n\x0C");
    admin.delete(&format!("/spooled-files/{id}")).send().expect(204);
    admin.check_totals();
}

#[test]
fn a_flipped_bit_that_leaves_an_index_out_of_step_stops_nothing() {
    let mut service = on_sqlite();
    let admin = service.admin.clone();
    let id = service.client("ZEBEDEE", "user").submit("", &lines(["#first"]));
    let second = admin.submit("", &lines(["#second"]));
    service.terminate();
    // Only in the file's own row is its owner followed by its queue, status and reason.
    flip_bit(service.store(), b"ZEBEDEE", 0x02, |rest| rest.starts_with(b"QPRINTreadywaiting for a writer\x05"));
    let named = back_up(service.store(), &Store::sqlite());
    assert!(named.contains("a value in the index spooled_files_by_owner"), "{named:?}");
    service.restart();
    define(&admin, "W", json!({"destination": "folder:"}));
    [id, second].iter().for_each(|id| admin.wait_for_status(id, "gone"));
    admin.check_totals();
}

#[test]
fn a_file_whose_queue_does_not_exist_is_held_until_it_is_moved() {
    for is_index_in_step in [true, false] {
        let mut service = on_sqlite();
        let admin = service.admin.clone();
        let id = spool_in_job(&admin, "#damaged");
        if is_index_in_step {
            damage(service.store(), &id, "queue", "'SPRINT'");
        }
        service.terminate();
        if !is_index_in_step {
            flip_bit(service.store(), b"QPRINT", 0x02, |rest| rest.starts_with(b"readywaiting for a writer\x05"));
        }
        service.restart();

        assert!(reason_once_held(&admin, &id).contains("queue SPRINT, which does not exist"));
        admin.check_totals();
        admin.post(&format!("/spooled-files/{id}/release")).send().problem(409, "does not exist");
        for action in ["hold", "release", "end"] {
            admin.post(&format!("/jobs/PAY/{action}")).send().expect(200);
        }
        assert_eq!(admin.file(&id)["status"], "held");
        admin.patch(&format!("/spooled-files/{id}")).json(json!({"queue": "QPRINT"})).send().expect(200);
        release(&admin, &id);
        define(&admin, "W", json!({"destination": "folder:"}));
        admin.wait_for_status(&id, "gone");
        admin.check_totals();
    }
}

#[test]
fn a_queue_name_that_is_damaged_while_the_service_runs_is_found_when_the_indexes_are_rebuilt() {
    let service = on_sqlite();
    let admin = &service.admin;
    let id = admin.submit("", &lines(["#damaged"]));
    // While the schema says that an index has no rows, SQLite does not keep it up.
    let schema = |sql: &str| {
        service.store().execute(&format!(
            "PRAGMA writable_schema = ON; UPDATE sqlite_schema SET sql = {sql} WHERE name = 'spooled_files_by_queue'"
        ));
    };
    schema("sql || ' WHERE 0'");
    damage(service.store(), &id, "queue", "'SPRINT'");
    schema("replace(sql, ' WHERE 0', '')");
    admin.delete(&format!("/spooled-files/{id}")).send().problem(503, "index");
    assert!(reason_once_held(admin, &id).contains("queue SPRINT, which does not exist"));
}

#[test]
fn damage_to_any_column_is_named_and_the_file_can_be_deleted() {
    let mut service = on_sqlite();
    let admin = service.admin.clone();
    let ids = spool_with_each_fault(&service);
    assert_eq!(back_up(service.store(), &Store::sqlite()), subjects(&ids));
    service.restart();
    only_the_sound_file_prints(&admin);
    for (id, (column, value)) in ids.iter().zip(faults()) {
        // A status that is another status shows only in that the band disagrees.
        let column = if value == "'saved'" { "band" } else { column };
        let reason = reason_once_held(&admin, id);
        assert!(reason.contains("damaged") && reason.contains(column), "{column} = {value}: {reason}");
        show_screens(&service, &admin, &[&format!("/spooled-files/{id}")]);
        if ["content", "data_stream", "pages", "bytes"].contains(&column) {
            admin.get(&format!("/spooled-files/{id}/content")).send().problem(500, &format!("spooled file {id}"));
        }
    }
    assert_eq!(admin.column("/spooled-files?status=held", "id"), ids);
    assert_eq!(back_up(service.store(), &Store::sqlite()), subjects(&ids));
    ids.iter().for_each(|id| _ = admin.delete(&format!("/spooled-files/{id}")).send().expect(204));
    wait_until("nothing to be left", || service.store().count("chunks") == 0);
    assert_eq!(admin.list("/spooled-files/counts").len(), 0);
}

#[test]
fn lists_in_every_order_have_each_file_once_and_counts_agree() {
    let service = on_sqlite();
    let admin = &service.admin;
    let files = spool_with_each_fault(&service).len() + 1;
    let counted = |path| admin.list(path).iter().map(|count| count["files"].as_u64().unwrap()).sum::<u64>();
    assert_eq!(counted("/spooled-files/counts?since=2001-01-01T00:00:00Z"), files as u64);
    show_screens(&service, admin, &["/", "/queues"]);
    for key in ["created", "printing", "name", "owner", "queue", "status", "user_data", "pages", "priority"] {
        for sort in [key.to_owned(), format!("-{key}")] {
            let ids = admin.column(&format!("/spooled-files?sort={sort}&limit=1"), "id");
            assert_eq!((ids.len(), BTreeSet::from_iter(&ids).len()), (files, files), "{sort}");
        }
    }
    assert_eq!(counted("/spooled-files/counts?status=held"), files as u64 - 1);
    assert_eq!(admin.list("/spooled-files/counts"), admin.list("/spooled-files/counts?since=2001-01-01T00:00:00Z"));
}

#[test]
fn a_job_is_held_released_and_ended_and_a_queue_cleared_around_damaged_files() {
    for acts_on_job in [true, false] {
        let service = on_sqlite();
        let admin = &service.admin;
        let damaged = spool_with_each_fault(&service).len();
        if acts_on_job {
            for action in ["hold", "release", "end"] {
                admin.post(&format!("/jobs/PAY/{action}")).send().expect(200);
            }
            only_the_sound_file_prints(admin);
            wait_until("the sound file to go", || admin.list("/spooled-files").len() == damaged);
        }
        admin.post("/queues/QPRINT/clear").send().expect(200);
        // The one that is left no longer says that it is on this queue.
        assert_eq!(admin.column("/spooled-files", "queue"), ["P\u{FFFD}Y"]);
    }
}

#[test]
fn a_damaged_file_expires_with_the_others_and_an_open_one_is_closed() {
    let service = Setup::new().args(["--open-file-timeout", "3"]).start().with_list();
    let admin = &service.admin;
    let [damaged, sound] = [(); 2].map(|()| admin.submit("", &lines(["a"])));
    let unfinished = open(admin, "");
    service.store().execute(&format!(
        "UPDATE spooled_files SET schedule = 'never' WHERE id <> {sound};
         UPDATE spooled_files SET expires_at = 1 WHERE id <> {unfinished}"
    ));
    write(admin, &unfinished, "", &pages(["a", "b"])).problem(500, &format!("spooled file {unfinished}"));
    [damaged, sound].iter().for_each(|id| admin.wait_for_status(id, "gone"));
    wait_until("the open file to be closed", || admin.file(&unfinished)["open"] == false);
    assert!(reason_once_held(admin, &unfinished).contains("schedule"));
    admin.check_totals();
}

#[test]
fn a_file_whose_status_is_no_known_word_can_be_released_once_it_is_held() {
    let service = Service::start();
    let admin = &service.admin;
    let id = admin.submit("", &lines(["#damaged"]));
    admin.submit("", &lines(["#sound"]));
    service.store().execute(&format!("UPDATE spooled_files SET status = 'reedy' WHERE id = {id}"));
    only_the_sound_file_prints(admin);
    assert!(reason_once_held(admin, &id).contains("damaged: status"));
    admin.check_totals();
    release(admin, &id);
    admin.wait_for_status(&id, "gone");
}

#[test]
fn a_split_file_whose_progress_is_damaged_is_held() {
    let service = Service::start();
    let admin = &service.admin;
    let [damaged, sound] = [(); 2].map(|()| admin.submit("", &lines(["a"])));
    service.store().execute(&format!("INSERT INTO split_progress VALUES ({damaged}, '[')"));
    define(admin, "W", json!({"destination": "folder:", "split_by": "ITEM"}));
    admin.wait_for_status(&sound, "gone");
    assert!(reason_once_held(admin, &damaged).contains("unknown which of its documents"));
    release(admin, &damaged);
    admin.wait_for_status(&damaged, "gone");
}

#[test]
fn a_migration_names_damaged_files_and_they_are_still_held_afterwards() {
    let mut service = on_sqlite();
    let ids = spool_with_each_fault(&service);
    service.terminate();
    let moved = Store::new();
    assert_eq!(migrate(service.store(), &moved), subjects(&ids));
    let Service { admin, .. } = &Setup::on(&moved).start();
    only_the_sound_file_prints(admin);
    for id in &ids {
        assert!(reason_once_held(admin, id).contains("damaged"));
        admin.delete(&format!("/spooled-files/{id}")).send().expect(204);
    }
    wait_until("no file to be counted", || admin.list("/spooled-files/counts").is_empty());
}
