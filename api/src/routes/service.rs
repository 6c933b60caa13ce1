//! The routes about the service as a whole: health, metrics, events and its own description.

use axum::Json;
use axum::extract::State;
use axum::http::{HeaderMap, StatusCode, header};
use axum::response::sse::{Event, KeepAlive, Sse};
use axum::response::{IntoResponse, Response};
use futures_util::{StreamExt, stream};
use greenbar_spooler::{Error, Id};
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

use crate::app::App;
use crate::extract::{Params, SignedIn};
use crate::problem::{Problem, Reply};
use crate::route::{Access, Route};
use crate::{metrics, openapi};

pub(super) fn routes() -> Vec<Route> {
    let public = |route: Route| route.at_root().access(Access::Anyone);
    let mut follow = Route::get("/events", "followEvents", events)
        .summary("Follow what happens, on all nodes, as server-sent events")
        .query::<EventsQuery>()
        .header("Last-Event-ID", "As `after`. A browser sends it when it reconnects.")
        .document("Each event's data is an Event, as JSON", &["text/event-stream"]);
    follow.operation.refer_to::<greenbar_spooler::Event>();
    vec![
        follow,
        Route::get("/metrics", "getMetrics", expose)
            .at_root()
            .summary("Get Prometheus metrics of what the caller may see")
            .document("The text format", &[metrics::MEDIA_TYPE]),
        public(Route::get("/healthz", "checkHealth", async || Json(HEALTHY)))
            .summary("Check that the process answers")
            .reply::<Health>(200, "It does"),
        public(Route::get("/readyz", "checkReadiness", ready))
            .summary("Check that the node can store and print files")
            .reply::<Health>(200, "It can"),
        public(Route::get("/openapi.json", "getOpenApi", describe))
            .summary("Get this document")
            .document("OpenAPI 3.1", &["application/json"]),
    ]
}

#[derive(Serialize, ToSchema)]
struct Health {
    /// Always `ok`.
    status: &'static str,
}

const HEALTHY: Health = Health { status: "ok" };

#[derive(Deserialize, IntoParams)]
struct EventsQuery {
    /// The id of the last event that the caller has. Without it, the stream begins now.
    #[param(value_type = Option<String>)]
    after: Option<Id>,
}

/// This route needs no token, so it gives only the kind of a failure, and the log has the cause.
async fn ready(State(app): State<App>) -> Reply<Json<Health>> {
    app.spooler.check_ready().await.map(|()| Json(HEALTHY)).map_err(|error| {
        tracing::warn!(%error, "not ready");
        let detail = match error {
            Error::Unavailable(_) => "the database is not available",
            Error::Full(_) => "the disk is full",
            _ => "the store cannot be read or written; the log has the cause",
        };
        Problem::new(StatusCode::SERVICE_UNAVAILABLE, detail)
    })
}

async fn describe() -> Response {
    Json(&*openapi::DOCUMENT).into_response()
}

async fn expose(State(app): State<App>, SignedIn(caller): SignedIn) -> Reply {
    Ok(([(header::CONTENT_TYPE, metrics::MEDIA_TYPE)], metrics::expose(&app, &caller).await?).into_response())
}

async fn events(
    State(app): State<App>,
    SignedIn(caller): SignedIn,
    Params(EventsQuery { after }): Params<EventsQuery>,
    headers: HeaderMap,
) -> Reply {
    let resumed = headers.get("last-event-id").and_then(|id| id.to_str().ok()?.parse().ok());
    let subscription = app.spooler.events().subscribe(&caller, resumed.or(after)).await?;
    // This tells the client that it is subscribed, and where to resume if it is cut off before the first event.
    let greeting = Event::default().comment("subscribed").id(subscription.position().to_string());
    let events = stream::unfold(subscription, async |mut subscription| {
        let event = subscription.next().await?;
        Some((Event::default().id(event.id.to_string()).json_data(&event), subscription))
    });
    let events = Sse::new(stream::iter([Ok(greeting)]).chain(events)).keep_alive(KeepAlive::default());
    // Without this header, nginx would hold events back in its buffer.
    Ok(([("x-accel-buffering", "no")], events).into_response())
}
