//! `Idempotency-Key`: a retry never prints twice.

use std::collections::BTreeSet;

use crate::harness::{Client, Reply, Service, lines};

fn submit(client: &Client, key: &str, item: &str) -> Reply {
    client.submission("").header("idempotency-key", key).body(lines([item])).send()
}

#[test]
fn a_retry_names_the_same_file_after_a_crash_and_once_it_has_gone() {
    let mut service = Service::start();
    let admin = service.admin.clone();
    let first = submit(&admin, "run-1", "a").expect(201);
    assert_eq!(first.header("idempotent-replayed"), "");
    service.restart();
    let second = submit(&admin, "run-1", "a").expect(201);
    assert_eq!((second.id(), second.header("idempotent-replayed")), (first.id(), "true"));
    assert_eq!(admin.list("/spooled-files").len(), 1);
    admin.delete(&format!("/spooled-files/{}", first.id())).send().expect(204);
    admin.delete("/printer-files/LIST").send().expect(204);
    assert_eq!(submit(&admin, "run-1", "a").expect(201).id(), first.id());
    assert_eq!(admin.list("/spooled-files").len(), 0);
}

#[test]
fn concurrent_retries_make_one_file() {
    let service = Service::start();
    for key in ["a", "b", "c"] {
        let ids: BTreeSet<String> = std::thread::scope(|scope| {
            let retries: Vec<_> =
                (0..12).map(|_| scope.spawn(|| submit(&service.admin, key, "a").expect(201).id())).collect();
            retries.into_iter().map(|retry| retry.join().unwrap()).collect()
        });
        assert_eq!(ids.len(), 1);
    }
    assert_eq!((service.admin.list("/spooled-files").len(), service.store().count("chunks")), (3, 3));
}

#[test]
fn a_key_belongs_to_one_user_and_one_request() {
    let service = Service::start();
    let ana = service.client("ANA", "user");
    let ben = service.client("BEN", "user");
    let id = submit(&ana, "run-1", "a").expect(201).id();
    submit(&ana, "run-1", "b").problem(422, "another body");
    ana.submission("COPIES(2)")
        .header("idempotency-key", "run-1")
        .body(lines(["a"]))
        .send()
        .problem(422, "other options");
    assert_ne!(submit(&ben, "run-1", "a").expect(201).id(), id);
}

#[test]
fn a_refusal_does_not_use_a_key_up_and_a_key_lasts_a_day() {
    let service = Service::start();
    submit(&service.admin, "run-1", &"a".repeat(41)).expect(422);
    let id = submit(&service.admin, "run-1", "a").expect(201).id();
    service.store().execute("UPDATE idempotency_keys SET expires_at = expires_at - 23 * 3600000");
    assert_eq!(submit(&service.admin, "run-1", "a").id(), id);
    service.store().execute("UPDATE idempotency_keys SET expires_at = expires_at - 3600000");
    assert_ne!(submit(&service.admin, "run-1", "b").expect(201).id(), id);
}

/// A key that was used just before an upgrade must still know its repeat just after it.
#[test]
fn a_fingerprint_is_the_one_that_the_first_release_stored() {
    let service = Service::start();
    let query = "printer_file=LIST&library=QGPL&libraries=QGPL&open=true&job=NIGHT&attrs=CPI(15)&attrs=LPI(8)\
        &now=2026-12-21T09:30:00&on_overflow=HEADING&keep=MAIL&keep=ITEM&truncate=true&from=csv&encoding=1252\
        &record_length=80&decimal_mark=comma&date_order=dmy&delimiter=tab&sheet=North&header_row=1&keep_blanks=true";
    let request = service.admin.post(&format!("/spooled-files?{query}")).header("idempotency-key", "k");
    request.body("ITEM\tAMOUNT\n  a\t1,5\n").send().expect(201);
    let released = "2c327352e6b92a120fd8c7fe75b77abffaf299e58a3c41468c0b35960050d1e1";
    assert_eq!(service.store().count(&format!("idempotency_keys WHERE fingerprint = '{released}'")), 1);
}
