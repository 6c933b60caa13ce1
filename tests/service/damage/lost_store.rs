//! A store's file that is empty, missing or cut short is refused, and no new store is made in its place.

use std::fs;

use super::on_sqlite;
use crate::harness::{Setup, Store, lines, refusal};

#[test]
fn a_folder_that_has_been_used_gets_no_new_store() {
    for is_crash in [false, true] {
        let mut service = on_sqlite();
        let id = service.admin.submit("", &lines(["a"]));
        service.terminate();
        let path = service.store().data().join("greenbar.db");
        let log = path.with_extension("db-wal");
        if is_crash {
            service.restart();
            service.admin.submit("", &lines(["only in the log"]));
            service.kill();
        }
        let whole = fs::read(&path).unwrap();
        let logged = fs::read(&log).unwrap_or_default();
        let refused = || refusal(&mut Setup::on(service.store()).command());
        for (length, words) in [(0, "is empty"), (1, "cut short"), (4096, "cut short"), (whole.len() / 2, "cut short")]
        {
            fs::write(&path, &whole[..length]).unwrap();
            let message = refused();
            assert!(message.contains("greenbar.db") && message.contains(words), "{length} bytes: {message}");
            assert!(fs::read(&path).unwrap() == whole[..length] && fs::read(&log).unwrap_or_default() == logged);
        }
        fs::remove_file(&path).unwrap();
        assert!(refused().contains("is missing") && !path.exists());

        fs::write(&path, whole).unwrap();
        service.restart();
        assert_eq!(service.admin.text(&id), "a\n\x0C");
    }
}

#[test]
fn what_the_first_release_left_in_a_folder_shows_that_it_was_used() {
    let store = Store::sqlite();
    fs::create_dir_all(store.data().join("scratch")).unwrap();
    for name in ["greenbar.db", "greenbar.db.lock"] {
        fs::write(store.data().join(name), "").unwrap();
    }
    assert!(refusal(&mut Setup::on(&store).command()).contains("is empty"));
    store.execute("VACUUM");
    assert!(refusal(&mut Setup::on(&store).command()).contains("has no store in it"));
}

#[test]
fn a_first_start_that_was_cut_short_can_be_repeated() {
    let store = Store::sqlite();
    fs::create_dir(store.data()).unwrap();
    for name in ["greenbar.db", "greenbar.db.lock"] {
        fs::write(store.data().join(name), "").unwrap();
    }
    Setup::on(&store).start().with_list();
}

#[test]
fn a_service_whose_store_has_been_deleted_is_not_ready() {
    let service = on_sqlite();
    fs::remove_file(service.store().data().join("greenbar.db")).unwrap();
    service.admin.at_root("GET", "/readyz").send().expect(503);
}
