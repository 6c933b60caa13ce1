//! The OpenAPI document.

use std::fs;
use std::path::Path;

use serde_json::{Map, Value};

use crate::harness::Service;
use crate::snapshot::assert_snapshot;

const SNAPSHOT: &str = "docs/openapi.json";

/// The document is a promise, so a change to it must show in review.
#[test]
fn the_document_is_the_one_in_the_docs() {
    let document = Service::start().with_token(None).at_root("GET", "/openapi.json").send().expect(200).json();
    let text = serde_json::to_string_pretty(&document).unwrap() + "\n";
    assert_snapshot(SNAPSHOT, &text);
}

#[test]
fn an_unknown_route_or_method_is_a_problem_document() {
    let Service { admin, .. } = &Service::start();
    admin.get("/spools").send().problem(404, "/openapi.json");
    admin.post("/queues").send().problem(405, "POST");
    admin.get("/spooled-files/first").send().problem(404, "first");
}

/// A reply whose schema has such a part can never be valid, since it also has the other parts' members.
#[test]
fn no_schema_that_forbids_other_members_is_joined_with_another() {
    fn check(value: &Value) {
        let parts = value["allOf"].as_array().into_iter().flatten();
        parts.for_each(|part| assert_ne!(part["additionalProperties"], false, "{}", part["description"]));
        value.as_array().into_iter().flatten().for_each(check);
        value.as_object().into_iter().flat_map(Map::values).for_each(check);
    }
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(SNAPSHOT);
    check(&serde_json::from_str(&fs::read_to_string(path).unwrap()).unwrap());
}
