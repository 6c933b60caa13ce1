//! The rules that a queue, a printer file or a resource adds to those of the routes.

use serde_json::json;

use crate::harness::{Client, Service, lines};
use crate::library::{CHEQUE, picture};

/// What a client can do with someone else's file, each by its initial: List, View, Hold, Move.
fn rights(client: &Client, id: &str) -> String {
    let path = format!("/spooled-files/{id}");
    let is_listed = client.column("/spooled-files", "id").iter().any(|listed| listed == id);
    let allowed = |status: u16| match status {
        200 => true,
        _ => {
            assert_eq!(status, if is_listed { 403 } else { 404 });
            false
        }
    };
    assert_eq!(allowed(client.get(&path).status()), is_listed);
    assert_eq!(allowed(client.get(&format!("{path}/history")).status()), is_listed);
    assert_eq!(client.list("/spooled-files/counts?queue=PAY").len(), usize::from(is_listed));
    let views = allowed(client.get(&format!("{path}/content")).status());
    assert_eq!(allowed(client.get(&format!("{path}/search?q=wage")).status()), views);
    let holds = allowed(client.post(&format!("{path}/hold")).status());
    let moves = allowed(client.patch(&path).json(json!({"queue": "QPRINT"})).status());
    "LVHM".chars().zip([is_listed, views, holds, moves]).map(|(right, has)| if has { right } else { '-' }).collect()
}

#[test]
fn dspdta_and_oprctl_give_each_person_ibms_rights() {
    let service = Service::start();
    let people = [("ANA", "user"), ("BEN", "user"), ("OLGA", "operator"), ("KEEPER", "user"), ("ROOT", "admin")];
    let clients = people.map(|(user, role)| service.client(user, role));
    #[rustfmt::skip]
    let cases = [
        // DSPDTA, OPRCTL: the file's owner, a user, an operator, the queue's owner, an administrator
        ("no",    true,  ["LVHM", "----", "LVHM", "LVHM", "LVHM"]),
        ("no",    false, ["LVHM", "----", "----", "LVHM", "LVHM"]),
        ("yes",   true,  ["LVHM", "LV--", "LVHM", "LVHM", "LVHM"]),
        ("yes",   false, ["LVHM", "LV--", "LV--", "LVHM", "LVHM"]),
        ("owner", true,  ["LVHM", "----", "L-H-", "L-H-", "LVHM"]),
        ("owner", false, ["LVHM", "----", "----", "L-H-", "LVHM"]),
    ];
    for (display_data, operator_control, expected) in cases {
        let definition = json!({"display_data": display_data, "operator_control": operator_control, "owner": "KEEPER"});
        assert!(service.admin.put("/queues/PAY").json(definition.clone()).status() < 300);
        let found = clients.each_ref().map(|client| {
            let id = clients[0].submit("OUTQ(PAY)", &lines(["wage"]));
            let rights = rights(client, &id);
            service.admin.delete(&format!("/spooled-files/{id}")).send().expect(204);
            rights
        });
        assert_eq!(found, expected, "{definition}");
    }
}

#[test]
fn a_queue_limited_to_some_users_is_closed_and_invisible_to_the_rest() {
    let service = Service::start();
    let ana = service.client("ANA", "user");
    let ben = service.client("BEN", "user");
    service.admin.put("/queues/PAY").json(json!({"users": ["ana"], "display_data": "yes"})).send().expect(201);
    assert_eq!(rights(&ben, &ana.submit("OUTQ(PAY)", &lines(["wage"]))), "----");
    ben.submission("OUTQ(PAY)").body(lines(["a"])).send().problem(403, "PAY");
    let own = format!("/spooled-files/{}", ben.submit("", &lines(["a"])));
    ben.patch(&own).json(json!({"queue": "PAY"})).send().problem(403, "PAY");
    ben.patch(&own).json(json!({"front": true})).send().problem(403, "front");
    ben.get("/queues/PAY").send().expect(404);
    assert_eq!(ben.column("/queues", "name"), ["QPRINT"]);
}

#[test]
fn a_misspelt_rule_is_refused_and_makes_no_open_queue() {
    let Service { admin, .. } = &Service::start();
    admin.put("/queues/PAY").json(json!({"user": ["ANA"]})).send().problem(422, "user");
    admin.put("/queues/PAY").json(json!({"oprctl": "never"})).send().problem(422, "never");
    admin.get("/queues/PAY").send().expect(404);
    let queue = admin.put("/queues/PAY").json(json!({"oprctl": "*NO", "dspdta": "*OWNER"})).send().expect(201).json();
    assert_eq!((&queue["operator_control"], &queue["display_data"]), (&json!(false), &json!("owner")));
}

#[test]
fn only_named_users_print_a_cheque_or_its_signature() {
    let service = Service::start();
    let admin = &service.admin;
    let ana = service.client("ANA", "user");
    let ben = service.client("BEN", "operator");
    admin.put("/resources/SIGNATURE.png?users=ANA").body(picture(0)).send().expect(201);
    admin.put("/printer-files/CHEQUE?users=ANA").body(CHEQUE).send().expect(201);
    admin.put("/printer-files/LETTER").body(CHEQUE).send().expect(201);
    // Replacing either keeps its limit.
    admin.put("/resources/SIGNATURE.png").body(picture(1)).send().expect(200);
    admin.put("/printer-files/CHEQUE").body(CHEQUE).send().expect(200);
    let uses = [
        ("printer_file=CHEQUE", "printer file CHEQUE"),
        ("printer_file=LETTER", "SIGNATURE"),
        ("printer_file=LIST&attrs=FRONTOVL(SIGNATURE)", "SIGNATURE"),
    ];
    for (query, words) in uses {
        for route in ["/render?", "/spooled-files?", "/spooled-files?open=true&"] {
            assert!(ana.post(&format!("{route}{query}")).body(lines(["Pay"])).status() < 300, "{route}{query}");
            ben.post(&format!("{route}{query}")).body(lines(["Pay"])).send().problem(403, words);
        }
    }
    for path in ["/resources/SIGNATURE.png", "/printer-files/CHEQUE", "/printer-files/CHEQUE/source"] {
        assert_eq!([ana.get(path).status(), ben.get(path).status()], [200, 404], "{path}");
    }
    assert_eq!((ben.list("/resources").len(), ben.list("/printer-files").len()), (0, 2));
    admin.put("/printer-files/CHEQUE?users=*ALL").body(CHEQUE).send().expect(200);
    ben.get("/printer-files/CHEQUE").send().expect(200);
}
