//! Every route for every role. A route with no rule here fails the test.

use std::collections::BTreeSet;

use serde_json::json;

use crate::harness::{Client, LIST, Service, lines};
use crate::open_files::open;

/// A request, its body, and the status for: no token; a user; the user who owns the file or job; an operator; an
/// administrator. Each `<thing>` is made anew for each try: see [`make`].
#[rustfmt::skip]
const RULES: &[(&str, &str, [u16; 5])] = &[
    ("GET /healthz",                                 "", [200, 200, 200, 200, 200]),
    ("GET /readyz",                                  "", [200, 200, 200, 200, 200]),
    ("GET /openapi.json",                            "", [200, 200, 200, 200, 200]),
    ("GET /metrics",                                 "", [401, 200, 200, 200, 200]),
    ("GET /api/v1/events",                           "", [401, 200, 200, 200, 200]),
    ("GET /api/v1/me",                               "", [401, 200, 200, 200, 200]),
    ("POST /api/v1/sign-in-links",                   "", [401, 201, 201, 201, 201]),
    ("GET /api/v1/tokens",                           "", [401, 403, 403, 403, 200]),
    ("POST /api/v1/tokens",       r#"{"user": "CY"}"#,   [401, 403, 403, 403, 201]),
    ("DELETE /api/v1/tokens/<token>",                "", [401, 403, 403, 403, 204]),

    ("GET /api/v1/printer-files",                    "", [401, 200, 200, 200, 200]),
    ("PUT /api/v1/printer-files/<name>",           LIST, [401, 403, 403, 403, 201]),
    ("GET /api/v1/printer-files/<printer>",          "", [401, 200, 200, 200, 200]),
    ("GET /api/v1/printer-files/<printer>/source",   "", [401, 200, 200, 200, 200]),
    ("GET /api/v1/printer-files/<printer>/sample",   "", [401, 200, 200, 200, 200]),
    ("DELETE /api/v1/printer-files/<printer>",       "", [401, 403, 403, 403, 204]),
    ("GET /api/v1/resources",                        "", [401, 200, 200, 200, 200]),
    ("PUT /api/v1/resources/<name>",                 "", [401, 403, 403, 403, 201]),
    ("GET /api/v1/resources/<resource>",             "", [401, 200, 200, 200, 200]),
    ("DELETE /api/v1/resources/<resource>",          "", [401, 403, 403, 403, 204]),

    ("POST /api/v1/render?printer_file=LIST",        "", [401, 200, 200, 200, 200]),
    ("POST /api/v1/spooled-files?printer_file=LIST", "", [401, 201, 201, 201, 201]),
    ("POST /api/v1/spooled-files/<open>/writes",     "", [401, 404, 200, 403, 200]),
    ("POST /api/v1/spooled-files/<open>/close",      "", [401, 404, 200, 403, 200]),
    ("GET /api/v1/spooled-files",                    "", [401, 200, 200, 200, 200]),
    ("GET /api/v1/spooled-files/counts",             "", [401, 200, 200, 200, 200]),
    ("GET /api/v1/spooled-files/<file>",             "", [401, 404, 200, 200, 200]),
    ("PATCH /api/v1/spooled-files/<file>", r#"{"copies": 2}"#, [401, 404, 200, 200, 200]),
    ("DELETE /api/v1/spooled-files/<file>",          "", [401, 404, 204, 204, 204]),
    ("POST /api/v1/spooled-files/<file>/hold",       "", [401, 404, 200, 200, 200]),
    ("POST /api/v1/spooled-files/<file>/release",    "", [401, 404, 200, 200, 200]),
    ("GET /api/v1/spooled-files/<file>/content",     "", [401, 404, 200, 200, 200]),
    ("GET /api/v1/spooled-files/<file>/search?q=a",  "", [401, 404, 200, 200, 200]),
    ("GET /api/v1/spooled-files/<file>/history",     "", [401, 404, 200, 200, 200]),

    ("GET /api/v1/queues",                           "", [401, 200, 200, 200, 200]),
    ("PUT /api/v1/queues/<name>",                    "", [401, 403, 403, 403, 201]),
    ("GET /api/v1/queues/<queue>",                   "", [401, 200, 200, 200, 200]),
    ("DELETE /api/v1/queues/<queue>",                "", [401, 403, 403, 403, 204]),
    ("POST /api/v1/queues/<queue>/hold",             "", [401, 403, 403, 200, 200]),
    ("POST /api/v1/queues/<queue>/release",          "", [401, 403, 403, 200, 200]),
    ("POST /api/v1/queues/<queue>/clear",            "", [401, 403, 403, 200, 200]),

    ("GET /api/v1/jobs",                             "", [401, 200, 200, 200, 200]),
    ("POST /api/v1/jobs",        r#"{"name": "PAY"}"#,   [401, 201, 201, 201, 201]),
    ("GET /api/v1/jobs/<job>",                       "", [401, 404, 200, 200, 200]),
    ("POST /api/v1/jobs/<job>/hold",                 "", [401, 404, 200, 200, 200]),
    ("POST /api/v1/jobs/<job>/release",              "", [401, 404, 200, 200, 200]),
    ("POST /api/v1/jobs/<job>/end",                  "", [401, 404, 200, 200, 200]),

    ("GET /api/v1/writers",                          "", [401, 200, 200, 200, 200]),
    ("PUT /api/v1/writers/<name>",               WRITER, [401, 403, 403, 403, 201]),
    ("GET /api/v1/writers/<writer>",                 "", [401, 404, 404, 200, 200]),
    ("DELETE /api/v1/writers/<writer>",              "", [401, 403, 403, 403, 204]),
    ("POST /api/v1/writers/<writer>/hold",           "", [401, 404, 404, 200, 200]),
    ("POST /api/v1/writers/<writer>/release",        "", [401, 404, 404, 200, 200]),
    ("POST /api/v1/writers/<writer>/end",            "", [401, 404, 404, 200, 200]),
    ("POST /api/v1/writers/<writer>/start",          "", [401, 404, 404, 200, 200]),
    // Whoever may reply is told that nothing was asked.
    ("POST /api/v1/writers/<writer>/reply", r#"{"reply": "G"}"#, [401, 404, 404, 409, 409]),
];

const WRITER: &str = r#"{"queue": "IDLE", "destination": "folder:idle"}"#;

/// Makes a thing, and gives what stands for it in a path. `name` has not been used.
fn make(thing: &str, name: String, admin: &Client, owner: &Client) -> String {
    let put = |kind: &str, body: &'static str| {
        admin.put(&format!("/{kind}/{name}")).body(body).send().expect(201).field("name")
    };
    match thing {
        "name" => name,
        "printer" => put("printer-files", LIST),
        "resource" => put("resources", ""),
        "queue" => put("queues", ""),
        "writer" => {
            // A queue takes only so many writers.
            let definition = WRITER.replace("IDLE", &put("queues", ""));
            admin.put(&format!("/writers/{name}")).body(definition).send().expect(201).field("name")
        }
        "token" => admin.post("/tokens").json(json!({"user": name})).send().id(),
        "job" => owner.post("/jobs").json(json!({"name": name})).send().id(),
        "file" => owner.submit("", &lines(["a"])),
        "open" => open(owner, ""),
        _ => panic!("there is no way to make a {thing}"),
    }
}

/// A request without its query, and with `*` for the part that varies.
fn pattern(request: &str) -> String {
    let segments = request.split('?').next().unwrap().split('/');
    segments.map(|segment| if segment.starts_with(['<', '{']) { "*" } else { segment }).collect::<Vec<_>>().join("/")
}

#[test]
fn every_route_has_a_rule() {
    let document = Service::start().admin.at_root("GET", "/openapi.json").send().json();
    let mut routes = BTreeSet::new();
    for (path, operations) in document["paths"].as_object().unwrap() {
        routes.extend(
            operations.as_object().unwrap().keys().map(|method| pattern(&format!("{} {path}", method.to_uppercase()))),
        );
    }
    let rules: BTreeSet<String> = RULES.iter().map(|(request, ..)| pattern(request)).collect();
    assert_eq!(routes.symmetric_difference(&rules).collect::<Vec<_>>(), Vec::<&String>::new());
}

#[test]
fn every_route_keeps_its_rule_for_every_role() {
    let service = Service::start();
    let [user, owner, operator] =
        [("BEN", "user"), ("ANA", "user"), ("OLGA", "operator")].map(|(user, role)| service.client(user, role));
    let clients = [&service.with_token(None), &user, &owner, &operator, &service.admin];
    service.admin.put("/queues/IDLE").send().expect(201);
    let mut names = (1..).map(|number| format!("N{number}"));
    for (request, body, expected) in RULES {
        let (method, template) = request.split_once(' ').unwrap();
        let found = clients.map(|client| {
            let path = match template.split(['<', '>']).collect::<Vec<_>>()[..] {
                [start, thing, end] => {
                    [start, &make(thing, names.next().unwrap(), &service.admin, &owner), end].concat()
                }
                _ => template.to_owned(),
            };
            client.at_root(method, &path).body(*body).status()
        });
        assert_eq!(&found, expected, "{request}");
    }
}

#[test]
fn an_action_refuses_members_that_it_would_pass_over() {
    let Service { admin, .. } = &Service::start();
    admin.put("/queues/IDLE").send().expect(201);
    let actions = [
        ("file", "spooled-files", &["hold", "release"][..]),
        ("queue", "queues", &["hold", "release", "clear"]),
        ("job", "jobs", &["hold", "release", "end"]),
    ];
    for (thing, kind, actions) in actions {
        let name = make(thing, "N".to_owned(), admin, admin);
        for action in actions {
            let post = || admin.post(&format!("/{kind}/{name}/{action}"));
            post().json(json!({"when": "pageend"})).send().problem(422, "when");
            post().json(json!({})).send().expect(200);
        }
    }
    admin.delete("/queues/IDLE").json(json!({"force": true})).send().problem(422, "force");
    admin.delete("/queues/IDLE").send().expect(204);
}

#[test]
fn a_change_that_contradicts_itself_or_names_no_form_is_refused() {
    let Service { admin, .. } = &Service::start();
    let id = admin.submit("", &lines(["a"]));
    let before = admin.file(&id);
    let change = |body| admin.patch(&format!("/spooled-files/{id}")).json(body).send();
    change(json!({"front": true, "priority": 7})).problem(422, "not both");
    change(json!({"form_type": " "})).problem(422, "form_type is empty");
    assert_eq!(admin.file(&id), before);
    change(json!({"front": false, "priority": 7})).expect(200);
}
