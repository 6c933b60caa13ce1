//! `/queues`.

use axum::Json;
use axum::extract::State;
use axum::http::StatusCode;
use greenbar_spooler::{List, Name, Paging, Queue, QueueDefinition};
use serde::Serialize;
use utoipa::ToSchema;

use super::{StoredReply, stored};
use crate::app::App;
use crate::extract::{JsonBody, Params, PathSegment, SignedIn};
use crate::problem::Reply;
use crate::route::{Access, Route};

pub(super) fn routes() -> Vec<Route> {
    let one = |route: Route| route.reply::<Queue>(200, "The queue");
    vec![
        Route::get("/queues", "listQueues", list).summary("List output queues").list::<Queue>(),
        one(Route::put("/queues/{name}", "putQueue", put)
            .summary("Make a queue, or replace its whole definition")
            .access(Access::Administrator)
            .json::<QueueDefinition>()
            .reply::<Queue>(201, "The new queue")),
        one(Route::get("/queues/{name}", "getQueue", get).summary("Describe a queue")),
        Route::delete("/queues/{name}", "deleteQueue", delete)
            .summary("Delete a queue that has no files and no writers")
            .access(Access::Administrator)
            .no_content(),
        one(Route::post("/queues/{name}/hold", "holdQueue", hold).summary("Keep writers from taking more files")),
        one(Route::post("/queues/{name}/release", "releaseQueue", release).summary("Let writers take files again")),
        Route::post("/queues/{name}/clear", "clearQueue", clear)
            .summary("Delete a queue's files, but for those that are open or printing")
            .reply::<Cleared>(200, "What was done"),
    ]
}

#[derive(Serialize, ToSchema)]
struct Cleared {
    /// How many files were deleted.
    deleted: u64,
}

async fn list(
    State(app): State<App>,
    SignedIn(caller): SignedIn,
    Params(paging): Params<Paging>,
) -> Reply<Json<List<Queue>>> {
    Ok(Json(app.spooler.queues().list(&caller, &paging).await?))
}

async fn put(
    State(app): State<App>,
    SignedIn(caller): SignedIn,
    PathSegment(name): PathSegment<Name>,
    JsonBody(definition): JsonBody<QueueDefinition>,
) -> Reply<StoredReply<Queue>> {
    Ok(stored(app.spooler.queues().put(&caller, &name, &definition).await?))
}

async fn get(
    State(app): State<App>,
    SignedIn(caller): SignedIn,
    PathSegment(name): PathSegment<Name>,
) -> Reply<Json<Queue>> {
    Ok(Json(app.spooler.queues().get(&caller, &name).await?))
}

async fn delete(
    State(app): State<App>,
    SignedIn(caller): SignedIn,
    PathSegment(name): PathSegment<Name>,
) -> Reply<StatusCode> {
    app.spooler.queues().delete(&caller, &name).await?;
    Ok(StatusCode::NO_CONTENT)
}

async fn hold(
    State(app): State<App>,
    SignedIn(caller): SignedIn,
    PathSegment(name): PathSegment<Name>,
) -> Reply<Json<Queue>> {
    Ok(Json(app.spooler.queues().hold(&caller, &name).await?))
}

async fn release(
    State(app): State<App>,
    SignedIn(caller): SignedIn,
    PathSegment(name): PathSegment<Name>,
) -> Reply<Json<Queue>> {
    Ok(Json(app.spooler.queues().release(&caller, &name).await?))
}

async fn clear(
    State(app): State<App>,
    SignedIn(caller): SignedIn,
    PathSegment(name): PathSegment<Name>,
) -> Reply<Json<Cleared>> {
    Ok(Json(Cleared { deleted: app.spooler.queues().clear(&caller, &name).await? }))
}
