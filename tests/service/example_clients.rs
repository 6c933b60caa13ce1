//! The programs in `examples/clients`.

use std::process::Command;

use crate::harness::{Service, run};

fn prints_the_stock_list(program: &str, source: &str) {
    let service = Service::start();
    service
        .admin
        .put("/printer-files/STOCK")
        .body(include_str!("../../examples/clients/STOCK.prtf"))
        .send()
        .expect(201);
    let user = service.client("ANA", "user");
    let mut command = Command::new(program);
    command.arg(source).current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/examples/clients")).env("no_proxy", "*");
    command.env("GREENBAR_URL", service.url()).env("GREENBAR_TOKEN", user.token.as_ref().unwrap());
    assert_eq!(run(&mut command), "spooled file 1: 2 pages\n");

    // The details begin on line 5, and the one on line 59 spaces to the overflow line.
    let text = user.text("1");
    let pages: Vec<&str> = text.split_terminator('\x0C').collect();
    assert!(pages.iter().all(|page| page.starts_with("Stock list")), "{text}");
    assert_eq!(pages.iter().map(|page| page.matches("Hex bolt").count()).collect::<Vec<_>>(), [55, 15]);
    assert!(pages[1].trim_end().ends_with("62,125"), "{text}");
    assert_eq!(user.status("1"), "ready");
}

#[test]
#[ignore = "needs Python"]
fn the_python_client_opens_writes_and_closes() {
    prints_the_stock_list("python3", "stock_list.py");
}

#[test]
#[ignore = "needs a JDK"]
fn the_java_client_opens_writes_and_closes() {
    prints_the_stock_list("java", "StockList.java");
}
