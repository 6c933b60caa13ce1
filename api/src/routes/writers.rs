//! `/writers`. A writer exists only for those who control its queue.

use axum::Json;
use axum::extract::State;
use axum::http::StatusCode;
use greenbar_spooler::{List, Name, Paging, ResumePoint, StopPoint, Writer, WriterDefinition};
use serde::Deserialize;
use utoipa::ToSchema;

use super::{StoredReply, stored};
use crate::app::App;
use crate::extract::{JsonBody, Params, PathSegment, SignedIn};
use crate::problem::Reply;
use crate::route::{Access, Route};

pub(super) fn routes() -> Vec<Route> {
    let one = |route: Route| route.reply::<Writer>(200, "The writer");
    vec![
        Route::get("/writers", "listWriters", list).summary("List writers").list::<Writer>(),
        one(Route::put("/writers/{name}", "putWriter", put)
            .summary("Define a writer and start it; one that is running changes after its current file")
            .access(Access::Administrator)
            .json::<WriterDefinition>()
            .reply::<Writer>(201, "The new writer")),
        one(Route::get("/writers/{name}", "getWriter", get).summary("Describe a writer")),
        Route::delete("/writers/{name}", "deleteWriter", delete)
            .summary("End a writer at once, and forget it")
            .access(Access::Administrator)
            .no_content(),
        one(Route::post("/writers/{name}/hold", "holdWriter", hold)
            .summary("Hold a writer, which keeps its file and its place")
            .json::<Stop>()),
        one(Route::post("/writers/{name}/release", "releaseWriter", release)
            .summary("Release a held writer, or have one that is retrying try now")
            .json::<ResumePoint>()),
        one(Route::post("/writers/{name}/end", "endWriter", end)
            .summary("End a writer, and keep its definition")
            .json::<Stop>()),
        one(Route::post("/writers/{name}/start", "startWriter", start).summary("Start a writer that has ended")),
        one(Route::post("/writers/{name}/reply", "replyToWriter", reply)
            .summary("Answer a writer that asks for another form")
            .json::<WriterReply>()),
    ]
}

#[derive(Deserialize, ToSchema)]
struct Stop {
    /// When the writer stops. By default a hold is at once, and an end is at the end of the copy.
    #[serde(alias = "option")]
    when: Option<StopPoint>,
}

#[derive(Deserialize, ToSchema)]
struct WriterReply {
    /// The reply's letter.
    reply: greenbar_spooler::FormReply,
}

type WriterJson = Reply<Json<Writer>>;

async fn list(
    State(app): State<App>,
    SignedIn(caller): SignedIn,
    Params(paging): Params<Paging>,
) -> Reply<Json<List<Writer>>> {
    Ok(Json(app.spooler.writers().list(&caller, &paging).await?))
}

async fn put(
    State(app): State<App>,
    SignedIn(caller): SignedIn,
    PathSegment(name): PathSegment<Name>,
    JsonBody(definition): JsonBody<WriterDefinition>,
) -> Reply<StoredReply<Writer>> {
    Ok(stored(app.spooler.writers().put(&caller, &name, &definition).await?))
}

async fn get(State(app): State<App>, SignedIn(caller): SignedIn, PathSegment(name): PathSegment<Name>) -> WriterJson {
    Ok(Json(app.spooler.writers().get(&caller, &name).await?))
}

async fn delete(
    State(app): State<App>,
    SignedIn(caller): SignedIn,
    PathSegment(name): PathSegment<Name>,
) -> Reply<StatusCode> {
    app.spooler.writers().delete(&caller, &name).await?;
    Ok(StatusCode::NO_CONTENT)
}

async fn hold(
    State(app): State<App>,
    SignedIn(caller): SignedIn,
    PathSegment(name): PathSegment<Name>,
    JsonBody(stop): JsonBody<Stop>,
) -> WriterJson {
    Ok(Json(app.spooler.writers().hold(&caller, &name, stop.when.unwrap_or(StopPoint::Immediately)).await?))
}

async fn release(
    State(app): State<App>,
    SignedIn(caller): SignedIn,
    PathSegment(name): PathSegment<Name>,
    JsonBody(resume): JsonBody<ResumePoint>,
) -> WriterJson {
    Ok(Json(app.spooler.writers().release(&caller, &name, &resume).await?))
}

async fn end(
    State(app): State<App>,
    SignedIn(caller): SignedIn,
    PathSegment(name): PathSegment<Name>,
    JsonBody(stop): JsonBody<Stop>,
) -> WriterJson {
    Ok(Json(app.spooler.writers().end(&caller, &name, stop.when.unwrap_or(StopPoint::CopyEnd)).await?))
}

async fn start(State(app): State<App>, SignedIn(caller): SignedIn, PathSegment(name): PathSegment<Name>) -> WriterJson {
    Ok(Json(app.spooler.writers().start(&caller, &name).await?))
}

async fn reply(
    State(app): State<App>,
    SignedIn(caller): SignedIn,
    PathSegment(name): PathSegment<Name>,
    JsonBody(body): JsonBody<WriterReply>,
) -> WriterJson {
    Ok(Json(app.spooler.writers().reply(&caller, &name, body.reply).await?))
}
