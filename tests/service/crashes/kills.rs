//! One service on SQLite, killed again and again.

use std::thread;
use std::time::Duration;

use super::Dice;
use super::ledger::Ledger;
use crate::harness::{Setup, Store, wait_until};

/// `GREENBAR_TEST_KILLS` gives another number of kills.
#[test]
#[ignore = "takes a minute or two"]
fn two_hundred_kills_lose_nothing_and_print_nothing_twice() {
    let mut service = Setup::on(&Store::sqlite()).start().with_list();
    let kills: u32 = std::env::var("GREENBAR_TEST_KILLS").map_or(200, |kills| kills.parse().unwrap());
    let mut dice = Dice::new();
    let ledger = Ledger::new(&service, 1, u64::MAX);
    let user = [service.client("ANA", "user")];
    thread::scope(|scope| {
        let _closing = ledger.closing();
        for _ in 0..2 {
            scope.spawn(|| ledger.submit_all(&user));
        }
        for _ in 0..kills {
            // Counting files spreads the moments over the same work on a fast machine and on a slow one. With none,
            // the service is killed while it is still putting right what the last kill left.
            let goal = ledger.acknowledged() + dice.below(8);
            wait_until("more files to be acknowledged", || ledger.acknowledged() >= goal);
            thread::sleep(Duration::from_micros(dice.below(30_000)));
            service.restart();
        }
    });
    let in_doubt = ledger.audit(&service.admin);
    println!("over {kills} kills, {} files were acknowledged, and {in_doubt} held in doubt", ledger.acknowledged());
    assert!(in_doubt > 0, "no kill came during a delivery");
}
