use proptest::prelude::*;

use super::*;
use crate::Name;

const BUDGET: u64 = 800;

/// One work with one grant.
struct Asker {
    key: GrantKey,
    receiver: oneshot::Receiver<MemoryAnswer>,
}

impl Asker {
    fn new(ledger: &mut MemoryLedger, user: &str, bytes: u64) -> Self {
        let key = ledger.add(ledger.clock, WorkOwner::User(Name::lossy(user)));
        Self { key, receiver: ledger.resize(key, bytes) }
    }

    fn ask(&mut self, ledger: &mut MemoryLedger, bytes: u64) {
        self.receiver = ledger.resize(self.key, bytes);
    }

    fn answer(&mut self) -> Option<MemoryAnswer> {
        self.receiver.try_recv().ok()
    }

    fn is_granted(&mut self) -> bool {
        self.answer() == Some(MemoryAnswer::Granted)
    }
}

#[test]
fn one_users_crowd_leaves_room_for_another() {
    let ledger = &mut MemoryLedger::new(BUDGET, None);
    let mut crowd: Vec<Asker> = (0..20).map(|_| Asker::new(ledger, "ANA", 100)).collect();
    // A quarter of the budget, and the lead.
    assert_eq!(crowd.iter_mut().map(Asker::is_granted).filter(|granted| *granted).count(), 3);
    assert!(Asker::new(ledger, "BO", 200).is_granted());
}

#[test]
fn the_last_eighth_is_there_for_a_small_owner() {
    let ledger = &mut MemoryLedger::new(BUDGET, None);
    let [mut shared, mut lead] = [400, 300].map(|bytes| Asker::new(ledger, "ANA", bytes));
    assert!(shared.is_granted() && lead.is_granted());
    assert!(!Asker::new(ledger, "ANA", 10).is_granted());
    assert!(Asker::new(ledger, "BO", 100).is_granted());
}

#[test]
fn owners_take_turns_at_the_lead() {
    let ledger = &mut MemoryLedger::new(BUDGET, None);
    let [mut first, mut second] = [(); 2].map(|()| Asker::new(ledger, "ANA", 600));
    let mut other = Asker::new(ledger, "BO", 600);
    assert!(first.is_granted());
    ledger.remove(first.key);
    assert_eq!([other.is_granted(), second.is_granted()], [true, false]);
    ledger.remove(other.key);
    assert!(second.is_granted());
}

#[test]
fn small_requests_do_not_starve_a_large_one() {
    let ledger = &mut MemoryLedger::new(BUDGET, None);
    let early = Asker::new(ledger, "ANA", 300);
    let mut large = Asker::new(ledger, "BO", 700);
    let mut late = Asker::new(ledger, "CY", 50);
    assert_eq!([large.is_granted(), late.is_granted()], [false, false]);
    ledger.remove(early.key);
    assert_eq!([large.is_granted(), late.is_granted()], [true, true]);
}

#[test]
fn what_can_never_fit_is_refused_at_once() {
    let ledger = &mut MemoryLedger::new(BUDGET, None);
    assert_eq!(Asker::new(ledger, "ANA", 701).answer(), Some(MemoryAnswer::TooLarge { needed: 701, most: 700 }));
}

#[test]
fn of_works_that_wait_for_each_other_one_is_refused() {
    let ledger = &mut MemoryLedger::new(BUDGET, None);
    let [mut first, mut second] = ["ANA", "BO"].map(|user| Asker::new(ledger, user, 200));
    first.ask(ledger, 700);
    assert_eq!(first.answer(), None);
    second.ask(ledger, 700);
    assert_eq!(first.answer(), Some(MemoryAnswer::Refused));
    ledger.remove(first.key);
    assert!(second.is_granted());
}

#[test]
fn the_number_of_holders_can_be_limited() {
    let ledger = &mut MemoryLedger::new(BUDGET, Some(1));
    let [mut first, mut second] = ["ANA", "BO"].map(|user| Asker::new(ledger, user, 10));
    // The second has the lead while it waits, and must hand it over.
    first.ask(ledger, 600);
    assert_eq!([first.is_granted(), second.is_granted()], [true, false]);
    ledger.remove(first.key);
    assert!(second.is_granted());
}

proptest! {
    /// Each work asks for its amounts in turn, and then ends. The works that are not waiting take steps in any order.
    #[test]
    fn every_work_ends_and_no_bound_is_passed(
        plans in prop::collection::vec((0..3_usize, prop::collection::vec(0..=700_u64, 1..4)), 1..12),
        order in prop::collection::vec(any::<usize>(), 64),
        most_holders in prop::option::of(1..4_u16),
    ) {
        let ledger = &mut MemoryLedger::new(BUDGET, most_holders);
        let users = ["ANA", "BO", "CY"];
        let is_modest = plans.iter().all(|(_, amounts)| amounts.iter().all(|&bytes| bytes <= BUDGET / 8 * 3));
        let mut works: Vec<_> =
            plans.into_iter().map(|(user, amounts)| (Asker::new(ledger, users[user], 0), amounts)).collect();
        let mut choices = order.into_iter().cycle();
        while !works.is_empty() {
            let ready: Vec<usize> = (0..works.len()).filter(|&index| !works[index].0.receiver.is_empty()).collect();
            prop_assert!(!ready.is_empty(), "all wait");
            let index = ready[choices.next().unwrap() % ready.len()];
            let (asker, amounts) = &mut works[index];
            let is_granted = asker.is_granted();
            prop_assert!(is_granted || !is_modest, "a work that needs three eighths of the budget at most was refused");
            match amounts.pop().filter(|_| is_granted) {
                Some(bytes) => asker.ask(ledger, bytes),
                None => ledger.remove(works.remove(index).0.key),
            }
            prop_assert!(ledger.granted() <= BUDGET);
            for user in users {
                prop_assert!(ledger.held(|entry| entry.owner == WorkOwner::User(Name::lossy(user))) <= 700);
            }
        }
    }
}
