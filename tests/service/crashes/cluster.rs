//! Several nodes on a PostgreSQL server of their own.

use std::thread;
use std::time::{Duration, Instant};

use serde_json::json;

use super::Dice;
use super::ledger::Ledger;
use crate::harness::{Client, Postgres, Service, Setup, lines, wait_for, wait_until};
use crate::peers::printer::Printer;
use crate::writers::{attach, items, page_numbers, reason_once_held, submit_bulky, writer_once};

const FILES: u64 = 5_000;

/// The node that runs each writer, unless the service cannot say just now.
fn runners(admin: &Client) -> Option<Vec<String>> {
    let reply = admin.get("/writers").try_send().ok().filter(|reply| reply.status == 200)?;
    reply.json()["items"].as_array()?.iter().map(|writer| Some(writer["node"].as_str()?.to_owned())).collect()
}

/// The place in `nodes` of one that runs a writer, and its id.
fn busy_node(nodes: &[Service]) -> (usize, String) {
    let id = wait_for("every writer to have a node", || runners(&nodes[0].admin)).swap_remove(0);
    (nodes.iter().position(|node| node.log().contains(&id)).unwrap(), id)
}

fn wait_for_takeover(witness: &Service, lost: &str) {
    let began = Instant::now();
    wait_until("other nodes to take the writers", || {
        runners(&witness.admin).is_some_and(|ids| !ids.iter().any(|id| id == lost))
    });
    println!("writers were taken over in {:.1?}", began.elapsed());
}

#[test]
#[ignore = "needs PostgreSQL, and takes a few minutes"]
fn three_nodes_lose_nothing_and_print_nothing_twice_through_kills_pauses_and_a_database_crash() {
    let server = Postgres::new();
    let mut dice = Dice::new();
    let store = server.store();
    let mut nodes = vec![Setup::on(&store).start().with_list(), Setup::on(&store).start(), Setup::on(&store).start()];
    let ledger = Ledger::new(&nodes[0], 2, FILES);
    let token = nodes[0].client("ANA", "user").token;
    let users: Vec<Client> = nodes.iter().map(|node| node.with_token(token.as_deref())).collect();
    let mut reach = |share: u64| {
        let goal = (FILES * share / 100 + dice.below(FILES / 50)).min(FILES);
        while ledger.acknowledged() < goal {
            let before = ledger.acknowledged();
            wait_until("more files to be acknowledged", || ledger.acknowledged() >= goal.min(before + 50));
        }
    };
    thread::scope(|scope| {
        let _closing = ledger.closing();
        for home in 0..nodes.len() {
            let ledger = &ledger;
            let order = [&users[home..], &users[..home]].concat();
            scope.spawn(move || ledger.submit_all(&order));
        }
        reach(5);
        let (victim, id) = busy_node(&nodes);
        nodes[victim].restart();
        wait_for_takeover(&nodes[victim], &id);

        reach(20);
        let (sleeper, id) = busy_node(&nodes);
        nodes[sleeper].signal("STOP");
        wait_for_takeover(&nodes[(sleeper + 1) % 3], &id);
        nodes[sleeper].signal("CONT");

        reach(50);
        server.stop();
        server.start();

        // A pause that is too short to cost a node its writers, and kills of the nodes that only take requests.
        reach(70);
        let (busy, _) = busy_node(&nodes);
        nodes[busy].signal("STOP");
        thread::sleep(Duration::from_secs(2));
        nodes[busy].signal("CONT");
        for (share, other) in [(80, 1), (90, 2)] {
            reach(share);
            nodes[(busy + other) % 3].restart();
        }
        reach(100);
    });
    let in_doubt = ledger.audit(&nodes[0].admin);
    println!("{} files were acknowledged, and {in_doubt} held in doubt", ledger.acknowledged());
}

#[test]
#[ignore = "needs PostgreSQL"]
fn a_new_node_leaves_live_work_alone_and_a_paused_one_cannot_finish_what_it_lost() {
    let server = Postgres::new();
    let printer = Printer::on();
    let store = server.store();
    let first = Setup::on(&store).start().with_list();
    let id = submit_bulky(&first.admin, "");
    attach(&first.admin, &printer, json!({}));
    let mut job = printer.accept();
    job.pages(1);
    let runner = writer_once(&first.admin, "writing")["node"].clone();

    let second = Setup::on(&store).start();
    wait_until("the second node to join", || store.count("nodes") == 2);
    assert_eq!(page_numbers(&job.pages(3)), [2, 3, 4]);
    assert_eq!(writer_once(&second.admin, "writing")["node"], runner);

    first.signal("STOP");
    second.admin.submit("", &lines(["#next"]));
    wait_for_takeover(&second, runner.as_str().unwrap());
    assert!(reason_once_held(&second.admin, &id).contains("unknown what printed"));
    assert_eq!(items(&printer.print()), ["next"]);

    first.signal("CONT");
    let rest = page_numbers(&job.rest());
    assert!(rest.iter().all(|&page| page < 8), "the node that lost the writer went on to send {rest:?}");
    assert_eq!(first.admin.status(&id), "held");
}

#[test]
#[ignore = "needs PostgreSQL"]
fn a_document_goes_on_through_a_database_crash_and_a_node_that_stops_hands_its_writer_over() {
    let server = Postgres::new();
    let printer = Printer::on();
    let store = server.store();
    let mut first = Setup::on(&store).start().with_list();
    let id = submit_bulky(&first.admin, "");
    attach(&first.admin, &printer, json!({}));
    let mut job = printer.accept();
    job.pages(1);
    server.stop();
    server.start();
    assert_eq!(page_numbers(&job.rest()), Vec::from_iter(2..=10));

    let second = Setup::on(&store).start();
    second.admin.wait_for_status(&id, "gone");
    first.terminate();
    second.admin.submit("", &lines(["#next"]));
    assert_eq!(items(&printer.print()), ["next"]);
}
