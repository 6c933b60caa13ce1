//! Talking to a running service, and showing what it says.
//!
//! Replies are read as plain JSON, so that a newer service's members and statuses are shown and not refused.

mod connection;
mod display;
mod expiry;
mod reply;
mod transfer;

use std::error::Error;
use std::io::Read;
use std::ops::Deref;

use greenbar_run::TypedOptions;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use reqwest::{Method, RequestBuilder};
use serde::Serialize;
use serde_json::{Map, Value};
use tokio::runtime::Runtime;

pub use self::connection::ServiceArguments;
pub use self::display::{ReplyStyle, TableColumn, cell};
pub use self::expiry::ExpiryTime;
pub use self::reply::{ReplyObject, copy_body, warn};
use self::transfer::ClientResponse;
use crate::failure::Failure;

/// The most items that the service gives at once.
const PAGE_ITEMS: usize = 1_000;

/// What is percent-encoded in a name that is part of a path.
const RESERVED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'_').remove(b'.');

/// A client of one service, with one user's token.
pub struct Client {
    runtime: Runtime,
    http: reqwest::Client,
    /// With no final slash.
    url: String,
    pub display: ReplyStyle,
}

/// A request that has not been sent.
#[must_use]
pub struct ClientRequest<'a> {
    client: &'a Client,
    builder: RequestBuilder,
}

impl Client {
    /// A request to the route under `/api/v1` that has these parts.
    pub fn request(&self, method: Method, path: &[&str]) -> ClientRequest<'_> {
        // A URL drops a segment that is empty or all dots, which would lead to another route. With a blank before it,
        // the segment reaches the service, which refuses it as a name.
        let part = |part: &&str| match part.trim_matches('.') {
            "" => format!("/%20{part}"),
            _ => format!("/{}", utf8_percent_encode(part, RESERVED)),
        };
        let url = format!("{}/api/v1{}", self.url, path.iter().map(part).collect::<String>());
        ClientRequest { client: self, builder: self.http.request(method, url) }
    }

    pub fn get(&self, path: &[&str]) -> ClientRequest<'_> {
        self.request(Method::GET, path)
    }

    pub fn post(&self, path: &[&str]) -> ClientRequest<'_> {
        self.request(Method::POST, path)
    }

    pub fn put(&self, path: &[&str]) -> ClientRequest<'_> {
        self.request(Method::PUT, path)
    }

    /// Deletes something, which `what` describes.
    pub fn delete(&self, path: &[&str], options: &impl Serialize, what: &str) -> Result<(), Failure> {
        self.request(Method::DELETE, path).query(options).send()?;
        self.display.done(&format!("{what} is deleted"))
    }

    /// Shows a whole list, or its first `limit` items.
    pub fn list(
        &self,
        path: &[&str],
        filter: &impl Serialize,
        limit: Option<usize>,
        columns: &[TableColumn],
    ) -> Result<(), Failure> {
        let (items, next) = self.fetch_list(path, filter, limit)?;
        self.display.list(&items, next.as_deref(), columns)
    }

    /// A list's items from all its pages, or its first `limit` with the cursor of the rest.
    pub fn fetch_list(
        &self,
        path: &[&str],
        filter: &impl Serialize,
        limit: Option<usize>,
    ) -> Result<(Vec<ReplyObject>, Option<String>), Failure> {
        let mut items = Vec::new();
        let mut next = None;
        loop {
            let wanted = limit.map_or(PAGE_ITEMS, |limit| limit.saturating_sub(items.len()).min(PAGE_ITEMS));
            let request = self.get(path).query(filter).query(&serde_json::json!({"limit": wanted, "after": next}));
            let page = reply::page(request.send()?)?;
            items.extend(page.items);
            next = page.next;
            if next.is_none() || limit.is_some_and(|limit| items.len() >= limit) {
                return Ok((items, next));
            }
        }
    }
}

impl<'a> ClientRequest<'a> {
    /// Adds to the query those of a struct's members that were given. A flag that is off counts as not given.
    pub fn query(self, options: &impl Serialize) -> Self {
        let text = |value: &Value| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
        let pair = |(name, value): (String, Value)| match value.as_array() {
            Some(list) => (name, list.iter().map(text).collect::<Vec<_>>().join(",")),
            None => (name, text(&value)),
        };
        let is_set = |(_, value): &(String, Value)| *value != false;
        let pairs: Vec<(String, String)> = given(options).into_iter().filter(is_set).map(pair).collect();
        Self { builder: self.builder.query(&pairs), ..self }
    }

    /// Adds the options of a run to the query.
    pub fn run_options(self, options: &TypedOptions) -> Self {
        let pairs: Vec<(&str, String)> = options.joined().map(|(option, value)| (option.name, value)).collect();
        Self { builder: self.builder.query(&pairs), ..self }
    }

    pub fn header(self, name: &str, value: Option<&str>) -> Self {
        Self { builder: value.into_iter().fold(self.builder, |builder, value| builder.header(name, value)), ..self }
    }

    pub fn json(self, body: &impl Serialize) -> Self {
        Self { builder: self.builder.json(body), ..self }
    }

    pub fn stream(self, input: impl Read + Send + 'static) -> Self {
        Self { builder: self.builder.body(transfer::upload(input)), ..self }
    }

    /// The reply, whatever its status.
    pub fn exchange(self) -> Result<ClientResponse<'a>, Failure> {
        let Client { runtime, url, .. } = self.client;
        let reply = runtime.block_on(async { self.builder.send().await });
        reply.map(|reply| ClientResponse::new(runtime, reply)).map_err(|error| {
            Failure::Refused(if error.is_builder() {
                format!("cannot make the request: {}", cause(&error))
            } else if error.is_connect() {
                connection::unreachable(url, &cause(&error))
            } else {
                format!("the request to {url} broke off, and may or may not have been carried out: {}", cause(&error))
            })
        })
    }

    /// The reply, if it tells of success.
    pub fn send(self) -> Result<ClientResponse<'a>, Failure> {
        reply::successful(self.exchange()?)
    }

    /// The thing that the service answers with.
    pub fn item(self) -> Result<ReplyObject, Failure> {
        ReplyObject::read(self.send()?)
    }

    /// The items of a list that comes whole.
    pub fn items(self) -> Result<Vec<ReplyObject>, Failure> {
        Ok(reply::page(self.send()?)?.items)
    }

    /// As [`Self::item`], with `None` for one that does not exist.
    pub fn existing(self) -> Result<Option<ReplyObject>, Failure> {
        let response = Some(self.exchange()?).filter(|response| response.status() != reqwest::StatusCode::NOT_FOUND);
        response.map(|response| ReplyObject::read(reply::successful(response)?)).transpose()
    }
}

/// Those of a struct's members that were given: the ones that are not null, and not empty lists.
pub fn given(options: &impl Serialize) -> Map<String, Value> {
    let Ok(Value::Object(mut members)) = serde_json::to_value(options) else { return Map::new() };
    members.retain(|_, value| !value.is_null() && value.as_array().is_none_or(|list| !list.is_empty()));
    members
}

/// Does something to each of several things, going on past those that fail.
pub fn for_each<T: Deref>(things: &[T], mut act: impl FnMut(&T::Target) -> Result<(), Failure>) -> Result<(), Failure> {
    let mut outcome = Ok(());
    for thing in things {
        match act(thing) {
            // A closed standard output is no reason to leave the other things undone.
            Ok(()) | Err(Failure::ClosedPipe) => {}
            Err(failure) => {
                failure.report();
                outcome = Err(Failure::Reported);
            }
        }
    }
    outcome
}

/// The deepest cause of an error, since the layers above it say little.
fn cause(error: &(dyn Error + 'static)) -> String {
    std::iter::successors(Some(error), |&error| error.source()).last().unwrap_or(error).to_string()
}
