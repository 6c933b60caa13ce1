//! A spooled file whose row SQLite itself cannot read is held and named, and can be deleted.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::os::unix::fs::FileExt;

use super::file_rows::only_the_sound_file_prints;
use super::{back_up, on_sqlite, show_screens};
use crate::harness::{Client, Service, Setup, Store, lines, wait_until};
use crate::old_stores::first_store;
use crate::writers::reason_once_held;

/// How the values in the row of the file that is to be damaged begin: its name, its owner and its queue.
const FIRST_VALUES: &[u8] = b"DOOMEDZEBEDEEQPRINT";

/// Flips bits in the header of that row, `offset` bytes after the byte that gives the size of its name.
fn flip_in_header(store: &Store, offset: isize, bits: u8) {
    let path = store.data().join("greenbar.db");
    let bytes = fs::read(&path).unwrap();
    let values = bytes.windows(FIRST_VALUES.len()).position(|window| window == FIRST_VALUES).unwrap();
    // A header has 13 plus twice the length for each text.
    let name_size = bytes[..values].windows(3).rposition(|window| window == [25, 27, 25]).unwrap();
    let at = name_size.strict_add_signed(offset);
    File::options().write(true).open(path).unwrap().write_all_at(&[bytes[at] ^ bits], at as u64).unwrap();
}

/// Spools the file that is to be damaged, with a sound one behind it. Gives its owner and its id.
fn spool(service: &Service) -> (Client, String) {
    let owner = service.client("ZEBEDEE", "user");
    let submission = owner.submission("SPLFNAME(DOOMED)").query("job", "PAY");
    let id = submission.body(lines(["#damaged"])).send().expect(201).id();
    service.admin.submit("", &lines(["#sound"]));
    (owner, id)
}

fn wait_for_replacement(store: &Store) {
    wait_until("the file to be held", || store.count("events WHERE action = 'held' AND name = 'DOOMED'") > 0);
}

#[test]
fn a_flipped_bit_in_a_rows_header_holds_that_file_alone() {
    // The header's own size, and the sizes of the name, the queue, the priority, the job's id and the pages.
    for (offset, bit) in [(-2, 0x01), (0, 0x40), (2, 0x02), (7, 0x02), (12, 0x40), (17, 0x10)] {
        let mut service = on_sqlite();
        let admin = service.admin.clone();
        let (owner, id) = spool(&service);
        service.terminate();
        flip_in_header(service.store(), offset, bit);
        let restored = Store::sqlite();
        assert_eq!(back_up(service.store(), &restored), BTreeSet::from([format!("spooled file {id}")]), "{offset}");
        only_the_sound_file_prints(&Setup::on(&restored).start().admin);

        service.restart();
        wait_for_replacement(service.store());
        assert!(service.log().contains(&format!("spooled file {id} is damaged")));
        assert_eq!(admin.column("/spooled-files", "status"), ["held", "ready"]);
        assert_eq!(owner.column("/spooled-files?job=PAY", "name"), ["DOOMED"]);
        assert!(reason_once_held(&admin, &id).contains("damaged: most of it cannot be read"));
        admin.check_totals();
        show_screens(&service, &admin, &["/", &format!("/spooled-files/{id}")]);
        only_the_sound_file_prints(&admin);
        owner.delete(&format!("/spooled-files/{id}")).send().expect(204);
        wait_until("nothing to be left", || service.store().count("chunks") == 0);
    }
}

#[test]
fn a_header_that_is_damaged_while_the_service_runs_is_replaced_once_it_is_met() {
    let service = on_sqlite();
    let (_, id) = spool(&service);
    service.store().execute("PRAGMA wal_checkpoint(TRUNCATE)");
    flip_in_header(service.store(), 2, 0x02);
    // A change by another connection makes the service's own forget the pages that they have read.
    service.store().execute("UPDATE queues SET created_at = created_at + 1");
    service.admin.get("/spooled-files").send().problem(500, "damaged");
    wait_for_replacement(service.store());
    only_the_sound_file_prints(&service.admin);
    service.admin.delete(&format!("/spooled-files/{id}")).send().expect(204);
}

#[test]
fn a_damaged_header_does_not_stop_an_upgrade() {
    let store = Store::sqlite();
    fs::create_dir_all(store.data()).unwrap();
    fs::write(store.data().join("greenbar.db"), fs::read(first_store()).unwrap()).unwrap();
    store.execute("UPDATE spooled_files SET name = 'DOOMED', owner = 'ZEBEDEE', queue = 'QPRINT' WHERE id = 1");
    let files = store.count("spooled_files");
    flip_in_header(&store, 2, 0x40);
    let Service { admin, .. } = &Setup::on(&store).start();
    assert!(reason_once_held(admin, "1").contains("most of it cannot be read"));
    assert_eq!(store.count("spooled_files"), files);
    admin.delete("/spooled-files/1").send().expect(204);
}

#[test]
fn a_row_whose_length_is_damaged_is_named_and_left_as_it_is() {
    let mut service = on_sqlite();
    let (_, id) = spool(&service);
    service.terminate();
    flip_in_header(service.store(), -4, 0x01);
    service.restart();
    wait_until("the log to name the file", || service.log().contains(&format!("nor replace spooled file {id}")));
    assert_eq!(service.store().count("spooled_files WHERE user_data = X''"), 0);
}
