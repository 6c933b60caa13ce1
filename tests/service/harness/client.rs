//! Requests to a service, as one user.

use std::sync::{Arc, LazyLock, RwLock};

use reqwest::Method;
use reqwest::blocking::{Body, RequestBuilder, Response};
use reqwest::header::HeaderMap;
use serde_json::Value;

use super::{PATIENCE, wait_for};

static HTTP: LazyLock<reqwest::blocking::Client> =
    LazyLock::new(|| Client::builder().tls_certs_only([]).build().unwrap());

#[derive(Clone)]
pub struct Client {
    url: Arc<RwLock<String>>,
    pub token: Option<String>,
}

impl Client {
    pub(super) fn new(url: Arc<RwLock<String>>, token: Option<&str>) -> Self {
        Self { url, token: token.map(str::to_owned) }
    }

    /// The start of an HTTP client that goes straight to its server, and follows no redirection.
    pub fn builder() -> reqwest::blocking::ClientBuilder {
        #[expect(deprecated, reason = "ring is the one provider that is compiled in")]
        rustls::crypto::ring::default_provider().install_default().ok();
        reqwest::blocking::Client::builder().no_proxy().redirect(reqwest::redirect::Policy::none()).timeout(PATIENCE)
    }

    /// A request to a path at the root, such as `/healthz`.
    pub fn at_root(&self, method: &str, path: &str) -> Request {
        let url = format!("{}{path}", self.url.read().unwrap());
        let request = HTTP.request(Method::from_bytes(method.as_bytes()).unwrap(), url);
        Request(self.token.iter().fold(request, RequestBuilder::bearer_auth))
    }

    /// A request to a path under `/api/v1`.
    pub fn request(&self, method: &str, path: &str) -> Request {
        self.at_root(method, &format!("/api/v1{path}"))
    }

    pub fn get(&self, path: &str) -> Request {
        self.request("GET", path)
    }

    pub fn put(&self, path: &str) -> Request {
        self.request("PUT", path)
    }

    pub fn post(&self, path: &str) -> Request {
        self.request("POST", path)
    }

    pub fn patch(&self, path: &str) -> Request {
        self.request("PATCH", path)
    }

    pub fn delete(&self, path: &str) -> Request {
        self.request("DELETE", path)
    }

    /// The start of a submission to the printer file LIST.
    pub fn submission(&self, attributes: &str) -> Request {
        self.post("/spooled-files?printer_file=LIST").query("attrs", attributes)
    }

    /// Spools records through LIST, and gives the file's id.
    #[track_caller]
    pub fn submit(&self, attributes: &str, records: &str) -> String {
        self.submission(attributes).body(records.to_owned()).send().expect(201).id()
    }

    /// A spooled file that exists.
    #[track_caller]
    pub fn file(&self, id: &str) -> Value {
        self.get(&format!("/spooled-files/{id}")).send().expect(200).json()
    }

    /// A spooled file's status, or `gone`.
    #[track_caller]
    pub fn status(&self, id: &str) -> String {
        let reply = self.get(&format!("/spooled-files/{id}")).send();
        if reply.status == 404 { "gone".to_owned() } else { reply.expect(200).field("status") }
    }

    /// Waits for a spooled file to have a status, or to be `gone`.
    #[track_caller]
    pub fn wait_for_status(&self, id: &str, status: &str) {
        wait_for(&format!("spooled file {id} to be {status}"), || (self.status(id) == status).then_some(()));
    }

    /// A spooled file's pages as text.
    #[track_caller]
    pub fn text(&self, id: &str) -> String {
        self.get(&format!("/spooled-files/{id}/content")).send().expect(200).text()
    }

    /// The items of a list, from all its pages.
    #[track_caller]
    pub fn list(&self, path: &str) -> Vec<Value> {
        let mut items = Vec::new();
        let mut request = self.get(path);
        loop {
            let page = request.send().expect(200).json();
            items.extend(page["items"].as_array().unwrap().iter().cloned());
            let Some(next) = page["next"].as_str() else { return items };
            request = self.get(path).query("after", next);
        }
    }

    /// Checks the running totals against the files, which a filter on their names has counted one by one.
    #[track_caller]
    pub fn check_totals(&self) {
        assert_eq!(self.list("/spooled-files/counts"), self.list("/spooled-files/counts?name=*"));
    }

    /// One text member of each item of a list.
    #[track_caller]
    pub fn column(&self, path: &str, member: &str) -> Vec<String> {
        self.list(path).iter().map(|item| item[member].as_str().unwrap().to_owned()).collect()
    }
}

#[must_use]
pub struct Request(RequestBuilder);

impl Request {
    pub fn query(self, name: &str, value: &str) -> Self {
        Self(self.0.query(&[(name, value)]))
    }

    pub fn header(self, name: &str, value: &str) -> Self {
        Self(self.0.header(name, value))
    }

    pub fn body(self, body: impl Into<Body>) -> Self {
        Self(self.0.body(body))
    }

    pub fn json(self, body: Value) -> Self {
        Self(self.0.json(&body))
    }

    #[track_caller]
    pub fn send(self) -> Reply {
        self.try_send().unwrap()
    }

    /// For a service that may die before its reply is whole.
    pub fn try_send(self) -> reqwest::Result<Reply> {
        let response = self.0.send()?;
        let url = response.url().to_string();
        let status = response.status().as_u16();
        Ok(Reply { url, status, headers: response.headers().clone(), bytes: response.bytes()?.into() })
    }

    /// The status of a reply that may never end.
    #[track_caller]
    pub fn status(self) -> u16 {
        self.0.send().unwrap().status().as_u16()
    }

    /// A reply that is read as it comes.
    #[track_caller]
    pub fn stream(self) -> Response {
        self.0.send().and_then(Response::error_for_status).unwrap()
    }
}

pub struct Reply {
    url: String,
    pub status: u16,
    pub headers: HeaderMap,
    pub bytes: Vec<u8>,
}

impl Reply {
    #[track_caller]
    pub fn expect(self, status: u16) -> Self {
        assert_eq!(self.status, status, "{}: {}", self.url, self.text());
        self
    }

    /// Checks that it is a problem document with this status, whose detail has these words in it.
    #[track_caller]
    pub fn problem(self, status: u16, words: &str) -> Value {
        let reply = self.expect(status);
        let problem = reply.json();
        assert_eq!((reply.header("content-type"), &problem["status"]), ("application/problem+json", &status.into()));
        assert!(reply.field("detail").contains(words), "{}: no {words:?} in {problem}", reply.url);
        problem
    }

    /// A header's value, which is empty if there is none.
    pub fn header(&self, name: &str) -> &str {
        self.headers.get(name).map_or("", |value| value.to_str().unwrap())
    }

    pub fn text(&self) -> String {
        String::from_utf8_lossy(&self.bytes).into_owned()
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_slice(&self.bytes).unwrap_or_else(|_| panic!("{}: not JSON: {}", self.url, self.text()))
    }

    /// A text member of the JSON.
    #[track_caller]
    pub fn field(&self, name: &str) -> String {
        self.json()[name].as_str().unwrap_or_else(|| panic!("no {name} in {}", self.text())).to_owned()
    }

    #[track_caller]
    pub fn id(&self) -> String {
        self.field("id")
    }
}
