//! What all handlers share, and what every request passes through.

use std::sync::Arc;
use std::time::Instant;

use axum::Router;
use axum::extract::{MatchedPath, Request, State};
use axum::http::{HeaderMap, HeaderValue, Method, StatusCode, Uri, header};
use axum::middleware::{Next, from_fn, from_fn_with_state};
use axum::response::{IntoResponse, Response};
use greenbar_spooler::{Name, Spooler};
use tower_http::catch_panic::CatchPanicLayer;

use crate::metrics::RequestMetrics;
use crate::output::Backlogs;
use crate::problem::Problem;
use crate::{ServerSettings, console, problem, routes, session};

/// What a reply may do in a browser, unless it says otherwise: an SVG may draw itself, and nothing runs.
const CONTENT_POLICY: &str =
    "default-src 'none'; style-src 'unsafe-inline'; img-src data:; font-src data:; frame-ancestors 'self'";

/// The state of the handlers.
#[derive(Clone)]
pub(crate) struct App {
    pub spooler: Spooler,
    pub settings: Arc<ServerSettings>,
    pub requests: Arc<RequestMetrics>,
    pub backlogs: Arc<Backlogs>,
}

/// Marks a response with the user who asked for it, for the log.
#[derive(Clone)]
pub(crate) struct AskedBy(pub Name);

impl App {
    /// The service's URL, with no final slash, as the client that sent these headers reaches it.
    pub(crate) fn base_url(&self, headers: &HeaderMap) -> String {
        let host = headers.get(header::HOST).and_then(|host| host.to_str().ok());
        self.settings.base_url(host.unwrap_or(&self.settings.listen))
    }

    pub(crate) fn router(self) -> Router {
        let api = routes::all().into_iter().fold(Router::new(), |router, route| route.mount(router, &self));
        api.merge(session::routes())
            .merge(console::routes())
            .fallback(no_route)
            .method_not_allowed_fallback(no_method)
            .layer(from_fn(problem::word_for_audience))
            .layer(CatchPanicLayer::custom(panicked))
            .layer(from_fn_with_state(self.clone(), log_and_count))
            .with_state(self)
    }
}

async fn no_route(uri: Uri, headers: HeaderMap) -> Response {
    if headers.get(header::ACCEPT).is_some_and(|accepted| accepted.as_bytes().starts_with(b"text/html")) {
        return console::not_found();
    }
    Problem::new(StatusCode::NOT_FOUND, format!("there is no route {}; /openapi.json lists them", uri.path()))
        .into_response()
}

async fn no_method(method: Method, uri: Uri) -> Problem {
    Problem::new(StatusCode::METHOD_NOT_ALLOWED, format!("{} does not take {method}", uri.path()))
}

fn panicked(_: Box<dyn std::any::Any + Send>) -> Response {
    Problem::new(StatusCode::INTERNAL_SERVER_ERROR, "the request met a fault in Greenbar; the log has more")
        .into_response()
}

/// Logs and counts a request. The log has the route's pattern and never the URL, which may hold a link's code.
async fn log_and_count(State(app): State<App>, request: Request, next: Next) -> Response {
    let began = Instant::now();
    let method = request.method().clone();
    let matched = request.extensions().get::<MatchedPath>().cloned();
    let mut response = next.run(request).await;
    add_protective_headers(response.headers_mut());
    let status = response.status();
    let took = began.elapsed();
    // A wrong method is counted with the unmatched routes, since a client could invent any number of methods.
    let route = matched.as_ref().filter(|_| status != StatusCode::METHOD_NOT_ALLOWED).map(MatchedPath::as_str);
    app.requests.count(route.map(|route| (&method, route)), status, took);
    let user = response.extensions().get::<AskedBy>().map(|asked_by| asked_by.0.as_str());
    let status = status.as_u16();
    let milliseconds = took.as_millis() as u64;
    if status >= 400 {
        tracing::info!(%method, route, status, user, milliseconds, "request refused");
    } else {
        tracing::debug!(%method, route, status, user, milliseconds, "request");
    }
    response
}

/// Adds the protective headers that the handler has not set itself.
fn add_protective_headers(headers: &mut HeaderMap) {
    let defaults = [
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
        (header::CACHE_CONTROL, "no-store"),
        (header::REFERRER_POLICY, "same-origin"),
    ];
    for (name, value) in defaults {
        headers.entry(name).or_insert(HeaderValue::from_static(value));
    }
    // Browsers show a PDF through a plug-in, which a policy would block.
    if headers.get(header::CONTENT_TYPE).is_none_or(|media_type| media_type != "application/pdf") {
        headers.entry(header::CONTENT_SECURITY_POLICY).or_insert(HeaderValue::from_static(CONTENT_POLICY));
    }
}
