//! Tokens, sign-in links and sessions.

use serde_json::json;

use crate::harness::{ADMIN_TOKEN, Client, Service, Setup, Store, lines, wait_until};

/// Follows a new link of the client's, and gives the link's path and the cookie.
pub fn sign_in(client: &Client, browser: &Client) -> (String, String) {
    let url = client.post("/sign-in-links").send().expect(201).field("url");
    let path = reqwest::Url::parse(&url).unwrap().path().to_owned();
    let reply = browser.at_root("GET", &path).send().expect(303);
    assert!(reply.header("set-cookie").contains("HttpOnly"));
    (path, reply.header("set-cookie").split(';').next().unwrap().to_owned())
}

#[test]
fn a_token_ends_when_it_is_revoked_or_expires_and_takes_its_sessions() {
    let service = Service::start();
    let issue = |body| service.admin.post("/tokens").json(body).send().expect(201);
    let lasting = issue(json!({"user": "ana", "role": "user"}));
    let brief = issue(json!({"user": "BEN", "expires_in": 1}));
    let ana = service.with_token(Some(&lasting.field("token")));
    let browser = service.with_token(None);
    assert_eq!(ana.get("/me").send().json(), json!({"user": "ANA", "role": "user"}));
    let (_, cookie) = sign_in(&ana, &browser);
    service.admin.delete(&format!("/tokens/{}", lasting.id())).send().expect(204);
    assert_eq!(ana.get("/me").send().expect(401).header("www-authenticate"), "Bearer realm=\"greenbar\"");
    browser.get("/me").header("cookie", &cookie).send().expect(401);
    let ben = service.with_token(Some(&brief.field("token")));
    wait_until("the token to expire", || ben.get("/me").status() == 401);
}

#[test]
fn a_link_works_once_and_its_cookie_changes_nothing_for_another_site() {
    let service = Service::start();
    let browser = service.with_token(None);
    let (link, cookie) = sign_in(&service.admin, &browser);
    browser.at_root("GET", &link).send().expect(401);
    assert_eq!(browser.get("/me").header("cookie", &cookie).send().field("user"), "ADMIN");
    let hold = || browser.post("/queues/QPRINT/hold").header("cookie", &cookie);
    assert_eq!(hold().status(), 403);
    assert_eq!(hold().header("origin", "https://elsewhere.example").status(), 403);
    assert_eq!(hold().header("sec-fetch-site", "same-site").status(), 403);
    assert_eq!(hold().header("origin", &service.url()).status(), 200);
}

#[test]
fn no_secret_reaches_the_store_or_the_fullest_log() {
    let mut service = Setup::on(&Store::sqlite()).env("GREENBAR_LOG", "trace").start().with_list();
    let ana = service.client("ANA", "user");
    let browser = service.with_token(None);
    ana.submit("", &lines(["a"]));
    let (link, cookie) = sign_in(&ana, &browser);
    service.with_token(Some("a-mistyped-token")).get("/me").send().expect(401);
    browser.get("/me").query("token", ADMIN_TOKEN).send().expect(401);
    let listed = service.admin.get("/tokens").send().text();
    service.terminate();
    let store = std::fs::read(service.store().data().join("greenbar.db")).unwrap();
    let all = [&service.log(), &service.output(), &listed, &*String::from_utf8_lossy(&store)].concat();
    assert!(all.contains("spooled_file created") && all.contains("ANA"));
    let [code, session] = [link.rsplit('/').next().unwrap(), cookie.rsplit('=').next().unwrap()];
    for secret in [ADMIN_TOKEN, "a-mistyped-token", ana.token.as_ref().unwrap(), code, session] {
        assert!(!all.contains(secret), "{secret} has leaked");
    }
}

#[test]
fn guessing_is_stopped_without_shutting_out_those_who_have_a_token() {
    let service = Setup::new().args(["--max-failed-sign-ins", "3"]).start();
    let ana = service.client("ANA", "user");
    let guesser = service.with_token(Some("guess"));
    assert_eq!([(); 3].map(|()| guesser.get("/me").status()), [401; 3]);
    guesser.get("/me").send().problem(429, "3 sign-ins");
    assert_eq!([ana.get("/me").status(), service.admin.get("/me").status()], [200, 200]);
}
