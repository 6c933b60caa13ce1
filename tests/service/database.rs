//! What is particular to PostgreSQL: several nodes, outages, TLS, and moving a store.

use std::fs;

use serde_json::json;

use crate::events::follow;
use crate::harness::{
    Certificates, LIST, Postgres, Service, Setup, Store, greenbar, lines, pages, refusal, run, wait_until,
};
use crate::library::{CHEQUE, picture};
use crate::open_files::{close, open, write};
use crate::tokens::sign_in;

#[test]
#[ignore = "needs PostgreSQL"]
fn nodes_that_start_together_are_one_service() {
    let server = Postgres::new();
    let store = server.store();
    let [one, two, three] = std::thread::scope(|scope| {
        [(); 3].map(|()| scope.spawn(|| Setup::on(&store).start())).map(|node| node.join().unwrap())
    });
    let one = one.with_list();
    assert_eq!(three.admin.list("/tokens").len(), 1);
    assert!(!store.data().join("greenbar.db").exists());

    let mut events = follow(&three.admin, None);
    let submit =
        |node: &Service| node.admin.submission("").header("idempotency-key", "k").body(lines(["a"])).send().id();
    let id = submit(&one);
    assert_eq!((submit(&two), &events.next().unwrap()["spooled_file"]), (id.clone(), &json!(id)));

    let id = open(&one.admin, "");
    write(&two.admin, &id, "sequence=1", &lines(["a"])).expect(200);
    write(&three.admin, &id, "sequence=1", &lines(["a"])).expect(200);
    close(&one.admin, &id).expect(200);
    assert_eq!(two.admin.text(&id), "a\n\x0C");

    one.admin.put("/printer-files/LIST").body(LIST.replace("Items", "Goods")).send().expect(200);
    assert!(two.admin.text(&two.admin.submit("", &pages(["a"]))).starts_with("Goods"));

    let (_, cookie) = sign_in(&one.admin, &two.with_token(None));
    three.with_token(None).get("/me").header("cookie", &cookie).send().expect(200);
}

#[test]
#[ignore = "needs PostgreSQL"]
fn while_the_database_is_away_requests_get_503_and_then_all_is_as_before() {
    let server = Postgres::new();
    let service = Setup::on(&server.store()).start().with_list();
    let admin = &service.admin;
    let probe = |path| service.with_token(None).at_root("GET", path).status();
    let before = admin.submit("", &lines(["before"]));
    let mut events = follow(admin, None);
    server.stop();
    let refused = admin.submission("").body(lines(["during"])).send();
    assert_eq!(refused.header("retry-after"), "2");
    refused.problem(503, "not available");
    assert_eq!([probe("/healthz"), probe("/readyz")], [200, 503]);
    assert!(refusal(Setup::on(service.store()).command().args(["--database-wait", "0"])).contains("not available"));
    server.start();
    wait_until("the node to recover", || probe("/readyz") == 200);
    let after = admin.submit("", &lines(["after"]));
    assert_eq!(events.next().unwrap()["spooled_file"], after);
    assert_eq!(admin.column("/spooled-files", "id"), [before, after]);
}

#[test]
#[ignore = "needs PostgreSQL and openssl"]
fn the_database_is_reached_by_tls_and_its_certificate_is_checked() {
    let mut authority = Default::default();
    let store = Store::sqlite();
    let server = Postgres::with(|folder| {
        authority = Certificates::new(folder).authority;
        fs::write(folder.join("postgresql.auto.conf"), "ssl = on\n").unwrap();
        fs::write(folder.join("pg_hba.conf"), "hostssl all all 127.0.0.1/32 trust\n").unwrap();
    });
    let setup = |options: &str| {
        let url = format!("{}?{options}", server.url().replace('@', ":hush@"));
        Setup::on(&store).args(["--database", &url, "--database-wait", "0"])
    };
    let stranger = format!("sslmode=require&sslrootcert={}", Certificates::new(store.folder()).authority.display());
    for (options, words) in [
        ("sslmode=disable", "no encryption"),
        ("sslmode=verify-full", "certificate"),
        ("sslrootcert=system", "peer certificate"),
        (&stranger, "peer certificate"),
    ] {
        let message = refusal(&mut setup(options).command());
        assert!(message.contains(words) && !message.contains("hush"), "{message}");
    }
    let service = setup(&format!("sslmode=verify-full&sslrootcert={}", authority.display())).start().with_list();
    service.admin.submit("", &lines(["a"]));
    assert!(!service.log().contains("hush"));
    setup(&format!("sslmode=require&channel_binding=prefer&sslrootcert={}", authority.display())).start();
}

#[test]
fn a_url_that_asks_for_what_would_not_be_done_is_refused() {
    for (rest, words) in [
        ("/spool?channel_binding=require", "channel_binding is not supported"),
        ("/spool?sslpassword=hush", "sslpassword is not supported"),
        ("/spool?sslrootcert=system&sslmode=require", "needs sslmode=verify-full"),
        ("/spool?sslrootcert=authority.crt", "add sslmode=verify-full"),
        (",127.0.0.1:0/spool?port=1,2,3", "3 values for 2 hosts"),
        ("/spool?target_session_attrs=standby", "takes no writes"),
        ("/spool?target_session_attrs=hush", "must be one of"),
    ] {
        let url = format!("postgres://ana:hush@127.0.0.1:0{rest}");
        let message = refusal(Setup::on(&Store::sqlite()).command().args(["--database", &url]));
        assert!(message.contains(words) && !message.contains("hush"), "{message}");
    }
}

#[test]
#[ignore = "needs PostgreSQL"]
fn a_session_suits_a_pooler_and_the_servers_time_outs_are_503() {
    let server = Postgres::new();
    let store = server.store();
    let service = Setup::on(&store).start();
    // PostgreSQL 15 has no transaction_timeout, so a trigger raises the states. It also tells how the session began.
    for state in ["55P03", "25P04"] {
        store.execute(&format!(
            "CREATE OR REPLACE FUNCTION fail() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
                 RAISE 'digits by %', (SELECT source FROM pg_settings WHERE name = 'extra_float_digits')
                 USING ERRCODE = '{state}';
             END $$;
             CREATE OR REPLACE TRIGGER fail BEFORE INSERT ON queues EXECUTE FUNCTION fail()"
        ));
        service.admin.put("/queues/NEW").send().problem(503, "digits by default");
    }
}

#[test]
#[ignore = "needs PostgreSQL"]
fn a_store_moves_to_postgresql_and_back_whole() {
    let server = Postgres::new();
    let stores = [Store::sqlite(), server.store(), Store::sqlite()];
    let migrate = |from: &Store, to: &Store| {
        let mut command = greenbar();
        command.args(["migrate", "--from", &from.location(), "--to", &to.location()]);
        command
    };
    let mut service = Setup::on(&stores[0]).start().with_list();
    let token = service.client("ANA", "user").token;
    let ana = service.with_token(token.as_deref());
    service.admin.put("/resources/SIGNATURE.png").body(picture(0)).send().expect(201);
    service.admin.put("/printer-files/CHEQUE").body(CHEQUE).send().expect(201);
    let submission = ana.post("/spooled-files?printer_file=CHEQUE&job=PAY&attrs=HOLD(*YES)");
    let cheque = submission.body(lines(vec!["Pay"; 9])).send().id();
    let unfinished = open(&ana, "");
    assert!(refusal(&mut migrate(&stores[0], &stores[1])).contains("in use"));

    let state = |service: &Service| {
        let paths = ["spooled-files", "printer-files", "resources", "jobs", "tokens", "queues"].map(str::to_owned);
        let parts = ["content?to=pdf", "history"].map(|part| format!("spooled-files/{cheque}/{part}"));
        paths
            .iter()
            .chain(&parts)
            .map(|path| service.admin.get(&format!("/{path}")).send().expect(200).text())
            .collect::<Vec<_>>()
    };
    for pair in stores.windows(2) {
        let deleted = service.admin.submit("", &lines(["a"]));
        service.admin.delete(&format!("/spooled-files/{deleted}")).send().expect(204);
        let before = state(&service);
        service.terminate();
        assert!(run(&mut migrate(&pair[0], &pair[1])).contains("verified"));
        assert!(refusal(&mut migrate(&pair[0], &pair[1])).contains("has been used"));
        service = Setup::on(&pair[1]).start();
        assert_eq!(state(&service), before);
        assert_ne!(service.admin.submit("", &lines(["b"])), deleted, "an id is never given out again");
        write(&service.with_token(token.as_deref()), &unfinished, "", &lines(["more"])).expect(200);
    }
    close(&service.admin, &unfinished).expect(200);
    assert_eq!(service.admin.text(&unfinished), "more\nmore\n\x0C");
}

#[test]
#[ignore = "needs PostgreSQL"]
fn a_database_that_is_missing_or_cannot_hold_every_name_is_refused() {
    let server = Postgres::new();
    let store = server.store();
    store.execute("CREATE DATABASE latin ENCODING 'LATIN1' TEMPLATE template0");
    for (database, words) in [("latin", "ENCODING 'UTF8'"), ("absent", "does not exist")] {
        let url = format!("{}/{database}", server.url().strip_suffix("/postgres").unwrap());
        let message = refusal(Setup::on(&Store::sqlite()).command().args(["--database", &url]));
        assert!(message.contains(words), "{message}");
    }
}
