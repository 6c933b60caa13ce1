//! The parts of a request as handlers take them. Each refuses with a problem document that names the part.

use std::collections::BTreeMap;
use std::str::FromStr;

use axum::extract::{FromRequest, FromRequestParts, Path, Request};
use axum::http::StatusCode;
use axum::http::request::Parts;
use greenbar_run::RunOption;
use greenbar_spooler::{Caller, Error, WorkLength};
use serde::de::DeserializeOwned;

use crate::app::App;
use crate::body::RequestBody;
use crate::limits::JSON_BYTES;
use crate::problem::{Problem, Reply};

/// The query parameters that take lists, and so may be given more than once. The options of a run say that for themselves.
const LISTS: &[&str] = &["libraries", "users", "status"];

/// A tree of small JSON values takes this many times the memory of its text.
const JSON_COPIES: u64 = 32;

/// The caller, whom the route's gate has let in.
pub(crate) struct SignedIn(pub Caller);

impl FromRequestParts<App> for SignedIn {
    type Rejection = Problem;

    async fn from_request_parts(request: &mut Parts, _: &App) -> Reply<Self> {
        Ok(Self(request.extensions.get().cloned().ok_or(Error::Unauthenticated)?))
    }
}

/// The one name or id in the path.
pub(crate) struct PathSegment<T>(pub T);

impl<T: FromStr<Err: Into<Error>>> FromRequestParts<App> for PathSegment<T> {
    type Rejection = Problem;

    async fn from_request_parts(request: &mut Parts, app: &App) -> Reply<Self> {
        let segment = Path::<String>::from_request_parts(request, app).await;
        let Path(text) =
            segment.map_err(|_| Problem::new(StatusCode::NOT_FOUND, "the path is not percent-encoded UTF-8"))?;
        Ok(Self(text.parse().map_err(Into::<Error>::into)?))
    }
}

/// The query parameters that a type has members for. A handler may take several of these.
pub(crate) struct Params<T>(pub T);

impl<T: DeserializeOwned> FromRequestParts<App> for Params<T> {
    type Rejection = Problem;

    async fn from_request_parts(request: &mut Parts, _: &App) -> Reply<Self> {
        let query = joined_query(request)?;
        let deserializer = serde_urlencoded::Deserializer::new(form_urlencoded::parse(query.as_bytes()));
        serde_path_to_error::deserialize(deserializer).map(Self).map_err(Problem::refused)
    }
}

/// The names and values in a request's query.
pub(crate) fn query_pairs(request: &Parts) -> Reply<form_urlencoded::Parse<'_>> {
    let query = request.uri.query().unwrap_or_default();
    if percent_encoding::percent_decode_str(query).decode_utf8().is_err() {
        return Err(Problem::refused("the query is not percent-encoded UTF-8"));
    }
    Ok(form_urlencoded::parse(query.as_bytes()))
}

/// The request's query, rewritten so that each parameter comes once.
fn joined_query(request: &Parts) -> Reply<String> {
    let mut pairs: BTreeMap<String, String> = BTreeMap::new();
    for (name, value) in query_pairs(request)?.into_owned() {
        let separator = match RunOption::named(&name) {
            Some(option) => option.shape.separator(),
            None => LISTS.contains(&name.as_str()).then_some(","),
        };
        match (pairs.get_mut(&name), separator) {
            (None, _) => _ = pairs.insert(name, value),
            (Some(earlier), Some(separator)) => earlier.extend([separator, &value]),
            (Some(_), None) => return Err(Problem::refused(format!("the parameter {name} is given twice"))),
        }
    }
    Ok(form_urlencoded::Serializer::new(String::new()).extend_pairs(pairs).finish())
}

/// A JSON object, whatever the `Content-Type` says. No body is as `{}`, and a member that means nothing is refused.
pub(crate) struct JsonBody<T>(pub T);

impl<T: DeserializeOwned> FromRequest<App> for JsonBody<T> {
    type Rejection = Problem;

    async fn from_request(request: Request, app: &App) -> Reply<Self> {
        let work = app.spooler.work(request.extensions().get().ok_or(Error::Unauthenticated)?, WorkLength::Short);
        let body = RequestBody::from_request(request, app).await?;
        let (bytes, _memory) = body.bytes("a JSON body", JSON_BYTES, JSON_COPIES, &work).await?;
        let text = bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(&bytes).trim_ascii();
        str::from_utf8(text).map_err(|error| Problem::refused(format!("the body must be UTF-8: {error}")))?;
        let object: serde_json::Map<_, _> = serde_json::from_slice(if text.is_empty() { b"{}" } else { text })
            .map_err(|error| Problem::refused(format!("the body is not a JSON object: {error}")))?;
        let mut unknown = None;
        let mut note = |path: serde_ignored::Path| _ = unknown.get_or_insert(path.to_string());
        let deserializer = serde_ignored::Deserializer::new(serde_json::Value::Object(object), &mut note);
        let value = serde_path_to_error::deserialize(deserializer).map_err(Problem::refused)?;
        match unknown {
            Some(member) => {
                Err(Problem::refused(format!("{member:?} is not a member of this body; /openapi.json lists them")))
            }
            None => Ok(Self(value)),
        }
    }
}
