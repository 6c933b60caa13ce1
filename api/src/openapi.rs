//! The OpenAPI document.

use std::sync::LazyLock;

use axum::http::Method;
use serde_json::{Map, Value, json};
use utoipa::ToSchema;

use crate::problem::{self, ProblemDocument};
use crate::route::{Access, PREFIX};
use crate::routes;

/// The document, which is the same for as long as the program runs.
pub(crate) static DOCUMENT: LazyLock<Value> = LazyLock::new(document);

/// The problems that any route with a token can answer with.
const PROBLEMS: &[(u16, &str)] = &[
    (400, "The body broke off"),
    (401, "There is no token, or it is unknown, revoked or expired"),
    (403, "The caller may not do this"),
    (404, "It does not exist, or the caller may not see it"),
    (408, "The body stopped arriving"),
    (409, "Its status does not allow this"),
    (413, "A limit was passed, which the detail names"),
    (422, "The input is refused"),
    (429, "Too many sign-ins from this address have failed"),
    (500, "Stored data is damaged, or Greenbar has a fault"),
    (503, "The database is away, there are too many connections, or memory is short; repeat the request"),
    (507, "The disk is full"),
];

/// What the document says of one route.
pub(crate) struct Operation {
    pub method: Method,
    pub path: String,
    pub id: &'static str,
    pub summary: &'static str,
    pub access: Access,
    pub parameters: Vec<Value>,
    pub body: Option<Value>,
    pub responses: Map<String, Value>,
    schemas: Map<String, Value>,
}

impl Operation {
    pub(crate) fn new(method: Method, path: String, id: &'static str) -> Self {
        let in_path = path.split('/').filter_map(|segment| segment.strip_prefix('{')?.strip_suffix('}'));
        let parameter = |name| json!({"name": name, "in": "path", "required": true, "schema": {"type": "string"}});
        let parameters = in_path.map(parameter).collect();
        let responses = Map::new();
        let schemas = Map::new();
        Self { method, path, id, summary: "", access: Access::SignedIn, parameters, body: None, responses, schemas }
    }

    /// A reference to a type's schema, which the document will hold with those that it needs.
    pub(crate) fn refer_to<T: ToSchema>(&mut self) -> Value {
        let mut schemas = vec![(T::name().into_owned(), T::schema())];
        T::schemas(&mut schemas);
        self.schemas.extend(schemas.into_iter().map(|(name, schema)| (name, json!(schema))));
        json!({"$ref": format!("#/components/schemas/{}", T::name())})
    }

    /// The names of the parameters in its query.
    pub(crate) fn query_parameters(&self) -> Vec<String> {
        let in_query = self.parameters.iter().filter(|parameter| parameter["in"] == "query");
        in_query.filter_map(|parameter| Some(parameter["name"].as_str()?.to_owned())).collect()
    }

    fn to_json(&self) -> Value {
        let mut responses = self.responses.clone();
        for (status, _) in PROBLEMS.iter().filter(|(status, _)| self.access != Access::Anyone || *status == 503) {
            responses.insert(status.to_string(), json!({"$ref": format!("#/components/responses/{status}")}));
        }
        let tag = self.path.strip_prefix(PREFIX).and_then(|path| path.split('/').nth(1)).unwrap_or("service");
        let mut operation = json!({
            "operationId": self.id, "summary": self.summary, "tags": [tag],
            "parameters": self.parameters, "responses": responses,
        });
        match self.access {
            Access::Anyone => operation["security"] = json!([]),
            Access::SignedIn => {}
            Access::Administrator => operation["description"] = json!("For administrators only."),
        }
        if let Some(body) = &self.body {
            operation["requestBody"] = body.clone();
        }
        operation
    }
}

fn document() -> Value {
    let mut paths = json!({});
    let mut schemas = Map::new();
    let mut problem_schema = Value::Null;
    for mut operation in routes::all().into_iter().map(|route| route.operation) {
        problem_schema = operation.refer_to::<ProblemDocument>();
        paths[&operation.path][operation.method.as_str().to_lowercase()] = operation.to_json();
        schemas.extend(operation.schemas);
    }
    let content = json!({problem::MEDIA_TYPE: {"schema": problem_schema}});
    let problem = |(status, text): &(u16, &str)| (status.to_string(), json!({"description": text, "content": content}));
    json!({
        "openapi": "3.1.0",
        "info": {
            "title": "Greenbar",
            "version": env!("CARGO_PKG_VERSION"),
            "description": "Spooled printer output. Names are folded to upper case, and times are RFC 3339. \
                Expect new members in objects, and new statuses.",
        },
        "security": [{"token": []}],
        "paths": paths,
        "components": {
            "schemas": schemas,
            "responses": PROBLEMS.iter().map(problem).collect::<Map<_, _>>(),
            "securitySchemes": {"token": {"type": "http", "scheme": "bearer"}},
        },
    })
}
