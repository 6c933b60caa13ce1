//! The API reference, made from the OpenAPI document.

use askama::Template;
use axum::extract::State;
use axum::http::{HeaderMap, StatusCode};
use axum::response::Response;
use serde_json::Value;

use super::formatting::filters;
use super::screen::{ConsoleSession, render};
use crate::app::App;
use crate::{openapi, routes};

#[derive(Template)]
#[template(path = "reference.html")]
struct ReferenceScreen {
    session: ConsoleSession,
    base_url: String,
    /// The operations by their tag.
    groups: Vec<(&'static str, Vec<OperationSection>)>,
    schemas: Vec<SchemaSection>,
    /// The statuses that any route can fail with.
    problems: Vec<ReferenceRow>,
}

struct OperationSection {
    id: &'static str,
    method: String,
    path: String,
    summary: &'static str,
    description: &'static str,
    parameters: Vec<ReferenceRow>,
    /// The body, and then the replies.
    messages: Vec<ReferenceRow>,
}

struct SchemaSection {
    name: &'static str,
    description: &'static str,
    kind: TypeLabel,
    members: Vec<ReferenceRow>,
}

/// A row of a table: a parameter, a member of an object, or a reply.
struct ReferenceRow {
    name: String,
    kind: TypeLabel,
    description: &'static str,
    is_required: bool,
}

/// A type in words, which may end in the name of a schema.
#[derive(Default)]
struct TypeLabel {
    words: String,
    schema: Option<&'static str>,
}

impl ReferenceRow {
    /// The description in pieces, each with whether it stood between backticks.
    fn pieces(&self) -> Vec<(&'static str, bool)> {
        self.description.split('`').zip([false, true].into_iter().cycle()).collect()
    }
}

fn text(value: &'static Value) -> &'static str {
    value.as_str().unwrap_or_default()
}

fn items(value: &'static Value) -> impl Iterator<Item = &'static Value> {
    value.as_array().into_iter().flatten()
}

fn entries(value: &'static Value) -> impl Iterator<Item = (&'static String, &'static Value)> {
    value.as_object().into_iter().flatten()
}

/// A schema without its choice of null, if it has one.
fn unless_null(schema: &'static Value) -> &'static Value {
    items(&schema["oneOf"]).find(|choice| choice["type"] != "null").unwrap_or(schema)
}

fn kind(schema: &'static Value) -> TypeLabel {
    let schema = unless_null(schema);
    let led_by = |words: &str, inner: TypeLabel| TypeLabel { words: format!("{words} {}", inner.words), ..inner };
    if let Some(reference) = schema["$ref"].as_str() {
        TypeLabel { words: String::new(), schema: reference.rsplit('/').next() }
    } else if schema["items"].is_object() {
        led_by("list of", kind(&schema["items"]))
    } else if schema["properties"]["next"].is_object() {
        led_by("page of", kind(&schema["properties"]["items"]["items"]))
    } else if schema["enum"].is_array() {
        TypeLabel { words: items(&schema["enum"]).map(text).collect::<Vec<_>>().join(" | "), schema: None }
    } else {
        let name = items(&schema["type"]).map(text).find(|name| *name != "null").unwrap_or(text(&schema["type"]));
        let words = match text(&schema["format"]) {
            "date-time" => "time",
            "binary" => "bytes",
            _ => name,
        };
        TypeLabel { words: words.to_owned(), schema: None }
    }
}

/// The members of an object, with those of the objects that it is made of.
fn members(schema: &'static Value) -> Vec<ReferenceRow> {
    let schema = unless_null(schema);
    let named = schema["$ref"].as_str().and_then(|reference| openapi::DOCUMENT.pointer(&reference[1..]));
    let own = entries(&schema["properties"]).map(|(name, member)| ReferenceRow {
        name: name.clone(),
        kind: kind(member),
        description: member["description"].as_str().unwrap_or(text(&unless_null(member)["description"])),
        is_required: false,
    });
    own.chain(named.into_iter().chain(items(&schema["allOf"])).flat_map(members)).collect()
}

fn message(name: &str, message: &'static Value) -> ReferenceRow {
    let kind = match entries(&message["content"]).next() {
        Some((_, content)) if content["schema"].is_object() => kind(&content["schema"]),
        Some(_) => TypeLabel { words: "document".to_owned(), schema: None },
        None => TypeLabel::default(),
    };
    ReferenceRow { name: name.to_owned(), kind, description: text(&message["description"]), is_required: false }
}

fn operation(method: String, path: String, described: &'static Value) -> OperationSection {
    let parameter = |parameter: &'static Value| ReferenceRow {
        name: format!("{}{}", text(&parameter["name"]), if parameter["in"] == "header" { " (header)" } else { "" }),
        kind: kind(&parameter["schema"]),
        description: text(&parameter["description"]),
        is_required: parameter["required"] == true,
    };
    let body = described.get("requestBody").map(|body| message("Body", body));
    let replies = entries(&described["responses"]).filter(|(_, reply)| reply.get("$ref").is_none());
    OperationSection {
        id: text(&described["operationId"]),
        method,
        path,
        summary: text(&described["summary"]),
        description: text(&described["description"]),
        parameters: items(&described["parameters"]).filter(|found| found["in"] != "path").map(parameter).collect(),
        messages: body.into_iter().chain(replies.map(|(status, reply)| message(status, reply))).collect(),
    }
}

pub(super) async fn show(State(app): State<App>, session: ConsoleSession, headers: HeaderMap) -> Response {
    let document: &'static Value = &openapi::DOCUMENT;
    let mut groups: Vec<(&str, Vec<OperationSection>)> = Vec::new();
    // The document has its paths in alphabetical order, and the routes have them in the order of use.
    for openapi::Operation { method, path, .. } in routes::all().into_iter().map(|route| route.operation) {
        let described = &document["paths"][&path][method.as_str().to_lowercase()];
        let tag = match text(&described["tags"][0]) {
            "sign-in-links" | "me" => "tokens",
            tag => tag,
        };
        let operation = operation(method.to_string(), path, described);
        match groups.iter_mut().find(|(found, _)| *found == tag) {
            Some((_, operations)) => operations.push(operation),
            None => groups.push((tag, vec![operation])),
        }
    }
    let schema = |(name, schema): (&'static String, &'static Value)| SchemaSection {
        name,
        description: text(&schema["description"]),
        kind: kind(schema),
        members: members(schema),
    };
    let schemas = entries(&document["components"]["schemas"]).map(schema).collect();
    let problems =
        entries(&document["components"]["responses"]).map(|(status, reply)| message(status, reply)).collect();
    render(StatusCode::OK, &ReferenceScreen { session, base_url: app.base_url(&headers), groups, schemas, problems })
}
