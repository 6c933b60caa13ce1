//! What the service answers with: things, lists, documents and problems.

use std::fmt;
use std::io::{self, BufReader, Read, Write};
use std::ops::Index;
use std::path::Path;

use greenbar_dds::Diagnostic;
use percent_encoding::percent_decode;
use reqwest::StatusCode;
use serde::de::{DeserializeOwned, MapAccess, Visitor};
use serde::ser::SerializeMap;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::{Map, Value};

use super::cause;
use super::connection::TOKEN_VARIABLE;
use super::transfer::ClientResponse;
use crate::arguments::named_file;
use crate::failure::Failure;
use crate::messages;
use crate::output::Staged;

/// A JSON object, with its members in the service's order.
#[derive(Debug, Default)]
pub struct ReplyObject(pub Vec<(String, Value)>);

#[derive(Deserialize)]
pub(super) struct ListPage {
    pub items: Vec<ReplyObject>,
    pub next: Option<String>,
}

impl ReplyObject {
    pub(super) fn read(response: ClientResponse) -> Result<Self, Failure> {
        parse(response)
    }

    /// The definition to store for a change: this object's members, less those in `state` and `unset`, with `changes`
    /// laid over them.
    pub fn changed(
        self,
        state: &[&str],
        unset: &[String],
        changes: Map<String, Value>,
    ) -> Result<Map<String, Value>, Failure> {
        if unset.is_empty() && changes.is_empty() {
            return Err(Failure::Usage("say what to change; --help lists the options".to_owned()));
        }
        let mut settings: Map<_, _> = self.0.into_iter().filter(|(name, _)| !state.contains(&name.as_str())).collect();
        let known = settings.keys().map(|name| name.replace('_', "-")).collect::<Vec<_>>().join(", ");
        for name in unset {
            let unknown = || Failure::Usage(format!("--unset: {name} is not one of {known}"));
            settings.remove(&name.replace('-', "_")).ok_or_else(unknown)?;
        }
        settings.extend(changes);
        Ok(settings)
    }
}

/// A member that is missing is null.
impl Index<&str> for ReplyObject {
    type Output = Value;

    fn index(&self, name: &str) -> &Value {
        self.0.iter().find(|(member, _)| member == name).map_or(&Value::Null, |(_, value)| value)
    }
}

impl<'de> Deserialize<'de> for ReplyObject {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(ReplyObject::default())
    }
}

impl<'de> Visitor<'de> for ReplyObject {
    type Value = ReplyObject;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut members: A) -> Result<ReplyObject, A::Error> {
        while let Some(member) = members.next_entry()? {
            self.0.push(member);
        }
        Ok(self)
    }
}

impl Serialize for ReplyObject {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut members = serializer.serialize_map(Some(self.0.len()))?;
        self.0.iter().try_for_each(|(name, value)| members.serialize_entry(name, value))?;
        members.end()
    }
}

pub(super) fn page(response: ClientResponse) -> Result<ListPage, Failure> {
    parse(response)
}

fn parse<T: DeserializeOwned>(response: ClientResponse) -> Result<T, Failure> {
    let service = response.origin();
    serde_json::from_reader(BufReader::new(response))
        .map_err(|error| Failure::Refused(format!("{service} did not answer as Greenbar does: {}", cause(&error))))
}

/// Turns a problem document into a failure.
pub(super) fn successful(response: ClientResponse) -> Result<ClientResponse, Failure> {
    let status = response.status();
    let service = response.origin();
    if status.is_success() {
        return Ok(response);
    }
    let problem: ReplyObject = parse(response).unwrap_or_default();
    let is_compile_error = show_diagnostics(&problem);
    Err(match problem["detail"].as_str() {
        Some(_) if is_compile_error => Failure::Refused("the DDS does not compile".to_owned()),
        Some(detail) if status == StatusCode::UNAUTHORIZED => Failure::Refused(format!("{TOKEN_VARIABLE}: {detail}")),
        Some(detail) => Failure::Refused(detail.to_owned()),
        None => Failure::Refused(format!("{service} answered {status}")),
    })
}

/// Shows the warnings and the compiler's diagnostics that come with a thing.
pub fn warn(item: &ReplyObject) {
    show_diagnostics(item);
    item["warnings"].as_array().into_iter().flatten().filter_map(Value::as_str).for_each(messages::warning);
}

fn show_diagnostics(item: &ReplyObject) -> bool {
    let diagnostics = Vec::<Diagnostic>::deserialize(&item["diagnostics"]).unwrap_or_default();
    diagnostics.iter().for_each(messages::diagnostic);
    !diagnostics.is_empty()
}

/// Writes a reply's body to a file, which appears only if it is whole, or to standard output.
pub fn copy_body(mut response: ClientResponse, path: Option<&Path>) -> Result<(), Failure> {
    for warning in response.headers().get_all("greenbar-warning") {
        messages::warning(&percent_decode(warning.as_bytes()).decode_utf8_lossy());
    }
    let mut copy = |output: &mut dyn Write| {
        let mut buffer = vec![0; 64 << 10];
        loop {
            match response.read(&mut buffer) {
                Ok(0) => return Ok(output.flush()?),
                Ok(length) => output.write_all(&buffer[..length])?,
                Err(error) => return Err(Failure::Refused(format!("the reply broke off: {}", cause(&error)))),
            }
        }
    };
    let Some(path) = named_file(path) else { return copy(&mut io::stdout().lock()) };
    let (staged, mut file) = Staged::create(path)?;
    copy(&mut file)?;
    staged.publish().map(drop)
}
