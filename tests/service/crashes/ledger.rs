//! What was submitted, what the destinations got, and whether the two agree.

use std::collections::{BTreeMap, HashMap};
use std::path::PathBuf;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};

use serde_json::json;

use crate::harness::{Client, Service, pages, wait_for, wait_until};
use crate::peers::tray::Tray;
use crate::writers::{define, documents, items, release};

/// Every file whose number is a multiple of this is submitted held, and must never print.
const HELD_EVERY: u64 = 25;

pub struct Ledger {
    tray: Tray,
    folder: PathBuf,
    /// How many files have been begun. Each has its number in its user data and on each page.
    begun: AtomicU64,
    /// No file is begun beyond this number.
    allowed: AtomicU64,
    /// The id of each number that was acknowledged.
    acknowledged: Mutex<BTreeMap<u64, String>>,
}

/// What one file's documents add up to.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct Printed {
    whole: u32,
    in_part: u32,
}

/// Lets the submitters end when a test does, even by a panic.
pub struct Closing<'a>(&'a Ledger);

impl Drop for Closing<'_> {
    fn drop(&mut self) {
        self.0.allowed.store(0, Ordering::Relaxed);
    }
}

impl Ledger {
    /// Gives QPRINT this many writers to a printer, and as many to a folder.
    pub fn new(service: &Service, pairs: usize, allowed: u64) -> Self {
        let tray = Tray::new();
        for pair in 0..pairs {
            define(&service.admin, &format!("PRINTER{pair}"), json!({"destination": tray.destination(), "to": "text"}));
            define(&service.admin, &format!("FOLDER{pair}"), json!({"destination": "folder:", "to": "text"}));
        }
        let begun = AtomicU64::new(0);
        let allowed = AtomicU64::new(allowed);
        Self { tray, folder: service.output_root(), begun, allowed, acknowledged: Mutex::default() }
    }

    pub fn closing(&self) -> Closing<'_> {
        Closing(self)
    }

    pub fn acknowledged(&self) -> u64 {
        self.acknowledged.lock().unwrap().len() as u64
    }

    /// Submits files for as long as that is allowed. Each is repeated with its key, on the next of these nodes, until
    /// it is acknowledged.
    pub fn submit_all(&self, nodes: &[Client]) {
        let next = |begun| (begun < self.allowed.load(Ordering::Relaxed)).then_some(begun + 1);
        while let Ok(number) = self.begun.fetch_update(Ordering::Relaxed, Ordering::Relaxed, next) {
            let hold = if number % HELD_EVERY == 0 { "*YES" } else { "*NO" };
            let mut nodes = nodes.iter().cycle();
            let id = wait_for(&format!("file {number} to be acknowledged"), || {
                let request = nodes.next().unwrap().submission(&format!("USRDTA('{number}') HOLD({hold})"));
                let request = request.header("Idempotency-Key", &number.to_string());
                let reply =
                    request.body(pages(expected(number).iter().map(|item| format!("#{item}")))).try_send().ok()?;
                // 401 is from another test's service, which has been given the port of one that was killed.
                (![401, 503].contains(&reply.status)).then(|| reply.expect(201).id())
            });
            self.acknowledged.lock().unwrap().insert(number, id);
        }
    }

    /// Once nothing more is submitted: checks that no file is lost, printed twice or stuck. Then it does what an
    /// operator would with the files that are in doubt, and checks that each has printed once. Gives their number.
    pub fn audit(&self, admin: &Client) -> usize {
        let acknowledged = self.acknowledged.lock().unwrap();
        wait_for_rest(admin);
        admin.check_totals();
        let printed = self.printed();
        let mut held = admin.list("/spooled-files");
        let mut in_doubt = 0;
        for (&number, id) in acknowledged.iter() {
            let so_far = printed.get(&number).copied().unwrap_or_default();
            assert!(so_far.whole + so_far.in_part <= 1, "file {number} was sent twice: {so_far:?}");
            let Some(file) = held.extract_if(.., |file| file["id"] == *id).next() else {
                assert_eq!(so_far.whole, 1, "file {number} is gone, and has not printed");
                continue;
            };
            assert_eq!(items(&admin.text(id)), expected(number), "file {number} is not whole");
            if number % HELD_EVERY == 0 {
                assert_eq!(so_far, Printed::default(), "file {number} printed although it was held");
            } else {
                assert!(file["reason"].as_str().unwrap().contains("unknown what printed"), "{file}");
                in_doubt += 1;
            }
            if so_far.whole == 0 {
                release(admin, id);
            }
        }
        assert!(held.is_empty(), "a repeated submission made a second file: {held:?}");

        wait_for_rest(admin);
        let whole = self.printed().into_iter().map(|(number, printed)| (number, printed.whole));
        let wrong: Vec<_> = whole.filter(|&(_, whole)| whole != 1).collect();
        assert_eq!((wrong, self.printed().len()), (vec![], acknowledged.len()));
        in_doubt
    }

    fn printed(&self) -> HashMap<u64, Printed> {
        let mut printed = HashMap::<u64, Printed>::new();
        let in_folder = documents(&self.folder).into_iter().map(|(_, text)| (text, true));
        for (text, must_be_whole) in in_folder.chain(self.tray.documents().into_iter().map(|text| (text, false))) {
            let number = items(&text)[0].split('/').next().unwrap().parse().unwrap();
            let is_whole = items(&text) == expected(number) && text.ends_with('\x0C');
            assert!(is_whole || !must_be_whole, "the folder has a part of a file: {text}");
            let entry = printed.entry(number).or_default();
            *if is_whole { &mut entry.whole } else { &mut entry.in_part } += 1;
        }
        printed
    }
}

/// The item on each of a file's pages.
fn expected(number: u64) -> Vec<String> {
    (0..=number % 3).map(|page| format!("{number}/{page}")).collect()
}

/// Waits until every file that is left is held, for as long as there are ever fewer that are not.
fn wait_for_rest(admin: &Client) {
    let unsettled = || {
        let counts = admin.get("/spooled-files/counts").send().expect(200).json();
        let others = counts["items"].as_array().unwrap().iter().filter(|count| count["status"] != "held");
        others.map(|count| count["files"].as_u64().unwrap()).sum::<u64>()
    };
    let mut left = unsettled();
    while left > 0 {
        let goal = left.saturating_sub(50);
        wait_until("the writers to go on", || unsettled() <= goal);
        left = goal;
    }
}
