//! What all screens share: who is looking, the frame around them, their policy, and how they fail.

use askama::Template;
use axum::extract::FromRequestParts;
use axum::http::request::Parts;
use axum::http::{StatusCode, header};
use axum::response::{Html, IntoResponse, Redirect, Response};
use greenbar_spooler::{Caller, Error, Queue, Spooler, Writer, WriterStatus};

use super::all_items;
use super::formatting::{LocalClock, filters};
use crate::app::App;
use crate::problem::Problem;
use crate::session;

/// Only the console's own files may run or style anything. A page's pictures come inside its SVG, as data.
const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; font-src 'self'; \
    img-src 'self' data:; connect-src 'self'; frame-src 'self'; form-action 'self'; base-uri 'none'; \
    frame-ancestors 'none'";

/// What a screen's handler gives.
pub(super) type ScreenReply = Result<Response, FailureScreen>;

/// What every screen knows of the user who is signed in. Anyone else is sent to the form, and brought back afterwards.
pub(super) struct ConsoleSession {
    pub caller: Caller,
    pub spooler: Spooler,
    pub clock: LocalClock,
    /// The writers that the user controls.
    pub writers: Vec<Writer>,
}

impl FromRequestParts<App> for ConsoleSession {
    type Rejection = Response;

    async fn from_request_parts(request: &mut Parts, app: &App) -> Result<Self, Response> {
        let found = async { Self::new(app, session::caller(app, request).await?).await };
        found.await.map_err(|problem| {
            if problem.status() != StatusCode::UNAUTHORIZED {
                return FailureScreen(problem).into_response();
            }
            let wanted = request.uri.path_and_query().map_or("/", |path| path.as_str());
            let query = form_urlencoded::Serializer::new(String::new()).append_pair("next", wanted).finish();
            Redirect::to(&if wanted == "/" { "/sign-in".to_owned() } else { format!("/sign-in?{query}") })
                .into_response()
        })
    }
}

impl ConsoleSession {
    async fn new(app: &App, caller: Caller) -> Result<Self, Problem> {
        let spooler = &app.spooler;
        let asking = &caller;
        let writers = all_items(|paging| async move { spooler.writers().list(asking, &paging).await }).await?;
        Ok(Self { caller, spooler: spooler.clone(), clock: LocalClock::new(&spooler.settings().time_zone), writers })
    }

    /// Those of the user's writers that have asked a question.
    pub(super) fn writers_awaiting_reply(&self) -> Vec<&Writer> {
        self.writers.iter().filter(|writer| writer.status == WriterStatus::Message).collect()
    }

    pub(super) async fn queues(&self) -> Result<Vec<Queue>, Error> {
        all_items(|paging| async move { self.spooler.queues().list(&self.caller, &paging).await }).await
    }
}

/// Renders a screen, under the console's policy.
pub(super) fn render(status: StatusCode, template: &impl Template) -> Response {
    match template.render() {
        Ok(html) => (status, [(header::CONTENT_SECURITY_POLICY, POLICY)], Html(html)).into_response(),
        Err(error) => Problem::new(StatusCode::INTERNAL_SERVER_ERROR, error.to_string()).into_response(),
    }
}

/// A problem, shown as a screen.
#[derive(Template)]
#[template(path = "failure.html")]
pub(super) struct FailureScreen(pub Problem);

impl FailureScreen {
    fn heading(&self) -> &'static str {
        match self.0.status() {
            StatusCode::NOT_FOUND => "Not found",
            StatusCode::FORBIDDEN => "Not allowed",
            StatusCode::SERVICE_UNAVAILABLE => "Not available just now",
            status if status.is_server_error() => "Something went wrong",
            _ => "That cannot be done",
        }
    }
}

impl<E: Into<Problem>> From<E> for FailureScreen {
    fn from(error: E) -> Self {
        Self(error.into())
    }
}

impl IntoResponse for FailureScreen {
    fn into_response(self) -> Response {
        render(self.0.status(), &self)
    }
}

/// What a browser gets for an address that leads nowhere.
pub(crate) fn not_found() -> Response {
    FailureScreen(Problem::new(StatusCode::NOT_FOUND, "there is nothing at this address")).into_response()
}
