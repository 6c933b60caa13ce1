//! Refusals and warnings: their data, and how their options are spelled for each client.

use serde_json::json;

use crate::harness::{Service, lines};

#[test]
fn a_refused_row_keeps_its_place() {
    let Service { admin, .. } = &Service::start();
    admin.put("/resources/PLAN.toml").body("detail = 'DETAIL'").send().expect(201);
    for route in ["/spooled-files", "/render"] {
        for query in ["from=csv", "plan=PLAN"] {
            let request = admin.post(&format!("{route}?printer_file=LIST&{query}"));
            let problem = request.body("ITEM,AMOUNT\nNut,1\nBolt,many\n").send().problem(422, "row 3");
            assert_eq!([&problem["record"], &problem["field"]], [&json!(3), &json!("AMOUNT")], "{route}?{query}");
        }
    }
}

#[test]
fn a_refusal_names_the_option_that_settles_it() {
    let Service { admin, .. } = &Service::start();
    let too_long = || admin.submission("").body(lines(["--keep ".repeat(9)]));
    let problem = too_long().send().problem(422, "use `truncate`");
    assert_eq!([&problem["code"], &problem["option"]], ["invalid_input", "truncate"]);
    too_long().header("user-agent", "greenbar/0.1.0").send().problem(422, "use --truncate");
}

#[test]
fn the_command_is_told_of_flags_and_other_clients_of_parameters() {
    let Service { admin, .. } = &Service::start();
    for (agent, spelled) in [("curl/8", "`sheet` has no effect"), ("greenbar/0.1.0", "--sheet has no effect")] {
        let post = |route: &str| admin.post(route).header("user-agent", agent).body(lines(["a"])).send();
        let get = |route: &str| admin.get(route).header("user-agent", agent).send();
        let receipt = post("/spooled-files?printer_file=LIST&sheet=A&open=true");
        let file = format!("/spooled-files/{}", receipt.id());
        let act =
            |method: &str, route: &str| admin.request(method, route).header("user-agent", agent).body("{}").send();
        let replies = [
            receipt,
            post(&format!("{file}/writes")),
            post(&format!("{file}/close")),
            get(&file),
            get("/spooled-files"),
            act("POST", &format!("{file}/hold")),
            act("POST", &format!("{file}/release")),
            admin.patch(&file).header("user-agent", agent).json(json!({"copies": 2})).send(),
        ];
        for reply in replies {
            assert!(reply.text().contains(spelled), "{agent}: {}", reply.text());
        }
        assert!(post("/render?printer_file=LIST&sheet=A").header("greenbar-warning").starts_with(spelled));
        let download = get(&format!("{file}/content?paper=a4"));
        assert!(download.header("greenbar-warning").starts_with(&spelled.replace("sheet", "paper")));
    }
}

#[test]
fn an_option_that_means_nothing_to_laid_out_output_is_named() {
    let Service { admin, .. } = &Service::start();
    let render = |query: &str| admin.post(&format!("/render?{query}")).body("text").send();
    for (query, name) in
        [("truncate=true", "truncate"), ("keep=A", "keep"), ("sheet=A", "sheet"), ("bookmark=A", "bookmark")]
    {
        let warning = format!("`{name}` has no effect");
        assert!(render(query).expect(200).header("greenbar-warning").starts_with(&warning), "{query}");
    }
    assert_eq!(render("truncate=false&keep=").header("greenbar-warning"), "");
    assert_eq!(render("bookmark=A&to=pdf").problem(422, "need fields")["option"], "bookmark");
    assert_eq!(render("pages=2").problem(422, "the last page is 1")["option"], "pages");
    render("attrs=PAGERANGE(2)").problem(422, "PAGERANGE: the range starts at page 2");
}
