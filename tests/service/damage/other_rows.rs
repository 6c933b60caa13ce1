//! A damaged row of any other table affects only what it stands for.

use std::collections::BTreeSet;

use serde_json::json;

use super::{NOT_UTF8, back_up, migrate, on_sqlite, show_screens};
use crate::events::follow;
use crate::harness::{LIST, Service, Setup, Store, lines, wait_until};
use crate::peers::printer::Printer;
use crate::writers::{attach, define, reason_once_held, submit_bulky, tell, writer_once};

#[test]
fn a_damaged_writer_ends_and_its_file_is_held_while_the_others_run() {
    for column in ["definition", "state"] {
        let mut service = Service::start();
        let admin = service.admin.clone();
        let printer = Printer::on();
        attach(&admin, &printer, json!({}));
        let taken = submit_bulky(&admin, "");
        admin.wait_for_status(&taken, "writing");
        define(&admin, "X", json!({"queue": "QPRINT", "destination": "folder:"}));
        service.kill();
        service.store().execute(&format!("UPDATE writers SET {column} = '[' WHERE name = 'W'; DELETE FROM nodes"));
        assert_eq!(back_up(service.store(), &Store::sqlite()), BTreeSet::from(["writer W".to_owned()]));
        service.restart();

        admin.wait_for_status(&admin.submit("", &lines(["a"])), "gone");
        assert!(reason_once_held(&admin, &taken).contains("unknown what printed"));
        assert!(writer_once(&admin, "ended")["reason"].as_str().unwrap().contains(&format!("damaged: {column}")));
        assert_eq!(admin.column("/writers", "name"), ["W", "X"]);
        show_screens(&service, &admin, &["/", "/queues"]);
        if column == "definition" {
            admin.post("/writers/W/start").send().problem(409, "Define it again");
            admin.put("/writers/W").json(json!({"queue": "QPRINT", "destination": "folder:"})).send().expect(200);
        } else {
            tell(&admin, "start", json!({}));
        }
        writer_once(&admin, "idle");
        service.store().execute(&format!("UPDATE writers SET {column} = '[' WHERE name = 'W'"));
        admin.delete("/writers/W").send().expect(204);
    }
}

#[test]
fn a_damaged_queue_is_closed_until_it_is_defined_again() {
    let service = Service::start();
    let admin = &service.admin;
    let ana = service.client("ANA", "user");
    let olga = service.client("OLGA", "operator");
    admin.put("/queues/PAY").send().expect(201);
    let waiting = ana.submit("OUTQ(PAY)", &lines(["a"]));
    define(admin, "W", json!({"queue": "PAY", "destination": "folder:", "form_type": "OTHER"}));
    service.store().execute("UPDATE queues SET definition = '{\"users\": 7}' WHERE name = 'PAY'");

    assert!(admin.column("/queues", "description")[0].contains("damaged"));
    assert_eq!(olga.column("/queues", "name"), ["QPRINT"]);
    assert_eq!((olga.status(&waiting), ana.status(&waiting)), ("gone".to_owned(), "ready".to_owned()));
    ana.submission("OUTQ(PAY)").body(lines(["a"])).send().problem(500, "damaged: queue PAY");
    ana.submit("", &lines(["a"]));
    assert_eq!(ana.list("/spooled-files").len(), 2);
    show_screens(&service, &ana, &["/", "/queues"]);
    admin.put("/writers/W").json(json!({"queue": "PAY", "destination": "folder:"})).send().problem(500, "queue PAY");
    assert!(writer_once(admin, "retrying")["reason"].as_str().unwrap().contains("queue PAY"));

    admin.put("/queues/PAY").send().expect(200);
    admin.patch(&format!("/spooled-files/{waiting}")).json(json!({"form_type": "OTHER"})).send().expect(200);
    writer_once(admin, "message");
}

#[test]
fn damaged_tokens_events_jobs_and_library_entries_are_named_and_stop_nothing_else() {
    let mut service = on_sqlite();
    let admin = service.admin.clone();
    let ana = service.client("ANA", "user");
    let ben = service.client("BEN", "user");
    admin.put("/printer-files/OTHER").body(LIST).send().expect(201);
    for name in ["ONE", "TWO"] {
        admin.put(&format!("/resources/{name}.toml")).body("#").send().expect(201);
    }
    let id = ana.submission("").query("job", "PAY").body(lines(["a"])).send().id();
    service.store().execute(&format!(
        "UPDATE tokens SET expires_at = 'never' WHERE owner = 'BEN';
         UPDATE events SET topic = 'unknown', detail = {NOT_UTF8} WHERE spooled_file = {id};
         UPDATE jobs SET created_at = 9000000000000000000, held = 'yes';
         UPDATE printer_files SET definition = '[', users = {NOT_UTF8} WHERE name = 'OTHER';
         UPDATE resources SET users = '[' WHERE name = 'ONE.TOML';
         INSERT INTO loose_contents VALUES ({NOT_UTF8}, 0), ('sound', 0)"
    ));
    service.terminate();
    let named = back_up(service.store(), &Store::sqlite());
    let kinds: Vec<&str> = named.iter().map(|name| name.trim_end_matches(|last: char| last.is_ascii_digit())).collect();
    assert_eq!(kinds, ["event ", "job ", "printer file QGPL/OTHER", "resource QGPL/ONE.TOML", "token "]);
    let moved = Store::new();
    assert!(migrate(service.store(), &moved).is_superset(&named));

    for store in [service.store(), &moved] {
        let service = Setup::on(store).start();
        let admin = &service.admin;
        let ana = service.with_token(ana.token.as_deref());
        service.with_token(ben.token.as_deref()).get("/me").send().expect(401);
        let damaged = admin.list("/tokens").pop().unwrap();
        assert!(damaged["description"].as_str().unwrap().contains("damaged: expires_at"));
        assert!(ana.column(&format!("/spooled-files/{id}/history"), "detail")[0].contains("damaged"));
        let later = ana.submit("", &lines(["b"]));
        assert!(follow(&ana, Some("0")).any(|event| event["spooled_file"] == later));
        assert_eq!(ana.column("/jobs", "status"), ["held"]);
        assert_eq!(ana.post("/jobs/PAY/release").send().expect(200).field("status"), "active");
        assert_eq!(ana.column("/printer-files", "name"), ["LIST"]);
        assert_eq!(ana.column("/resources", "name"), ["TWO.TOML"]);
        assert!(admin.list("/printer-files")[1]["diagnostics"].to_string().contains("damaged"));
        assert!(admin.list("/resources")[0]["warnings"].to_string().contains("damaged"));
        admin.get("/resources/ONE.toml").send().problem(500, "resource QGPL/ONE.TOML");
        show_screens(&service, admin, &["/", "/printer-files", "/tokens", &format!("/spooled-files/{id}")]);
        wait_until("the sound content to be swept", || store.count("loose_contents WHERE content = 'sound'") == 0);
        let token = format!("/tokens/{}", damaged["id"].as_str().unwrap());
        for path in [&token, "/printer-files/OTHER", "/resources/ONE.toml"] {
            admin.delete(path).send().expect(204);
        }
    }
}

#[test]
fn a_restart_mends_the_token_that_the_environment_gives() {
    let mut service = Service::start();
    service.store().execute("UPDATE tokens SET role = 'admim'");
    service.admin.get("/me").send().expect(401);
    service.restart();
    service.admin.get("/tokens").send().expect(200);
}

#[test]
fn storing_a_resource_again_mends_its_damaged_content() {
    let service = Service::start();
    let store_plan = || service.admin.put("/resources/PLAN.toml").body("# a plan").send();
    store_plan().expect(201);
    service.store().execute("UPDATE blobs SET data = substr(data, 2) WHERE digest IN (SELECT digest FROM resources)");
    service.admin.get("/resources/PLAN.toml").send().problem(500, "damaged");
    store_plan().expect(200);
    assert_eq!(service.admin.get("/resources/PLAN.toml").send().expect(200).text(), "# a plan");
}
