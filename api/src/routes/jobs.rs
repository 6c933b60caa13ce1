//! `/jobs`. In a path, a job's id or its name will do.

use axum::Json;
use axum::extract::State;
use greenbar_spooler::{Job, List, Name, Paging};
use serde::Deserialize;
use utoipa::{IntoParams, ToSchema};

use super::{StoredReply, stored};
use crate::app::App;
use crate::extract::{JsonBody, Params, PathSegment, SignedIn};
use crate::problem::Reply;
use crate::route::Route;

pub(super) fn routes() -> Vec<Route> {
    let one = |route: Route| route.reply::<Job>(200, "The job");
    vec![
        Route::get("/jobs", "listJobs", list).summary("List jobs, oldest first").query::<JobSelection>().list::<Job>(),
        one(Route::post("/jobs", "startJob", start)
            .summary("Begin a job, or get the caller's running job of that name")
            .json::<NewJob>()
            .reply::<Job>(201, "The new job")),
        one(Route::get("/jobs/{job}", "getJob", get).summary("Describe a job, by its id or its name")),
        one(Route::post("/jobs/{job}/hold", "holdJob", hold)
            .summary("Hold a job's files, and those that it gets later")),
        one(Route::post("/jobs/{job}/release", "releaseJob", release)
            .summary("Release a job's files, but for those held by themselves")),
        one(Route::post("/jobs/{job}/end", "endJob", end).summary("End a job, closing its open files")),
    ]
}

#[derive(Deserialize, IntoParams)]
struct JobSelection {
    /// Their name.
    #[param(value_type = Option<String>)]
    name: Option<Name>,
    /// Their owner.
    #[param(value_type = Option<String>)]
    owner: Option<Name>,
}

#[derive(Deserialize, ToSchema)]
struct NewJob {
    /// Its name, which is not a number.
    name: Name,
}

async fn list(
    State(app): State<App>,
    SignedIn(caller): SignedIn,
    Params(wanted): Params<JobSelection>,
    Params(paging): Params<Paging>,
) -> Reply<Json<List<Job>>> {
    Ok(Json(app.spooler.jobs().list(&caller, wanted.name.as_ref(), wanted.owner.as_ref(), &paging).await?))
}

async fn start(
    State(app): State<App>,
    SignedIn(caller): SignedIn,
    JsonBody(new): JsonBody<NewJob>,
) -> Reply<StoredReply<Job>> {
    Ok(stored(app.spooler.jobs().start(&caller, &new.name).await?))
}

async fn get(
    State(app): State<App>,
    SignedIn(caller): SignedIn,
    PathSegment(job): PathSegment<Name>,
) -> Reply<Json<Job>> {
    Ok(Json(app.spooler.jobs().get(&caller, &job).await?))
}

async fn hold(
    State(app): State<App>,
    SignedIn(caller): SignedIn,
    PathSegment(job): PathSegment<Name>,
) -> Reply<Json<Job>> {
    Ok(Json(app.spooler.jobs().hold(&caller, &job).await?))
}

async fn release(
    State(app): State<App>,
    SignedIn(caller): SignedIn,
    PathSegment(job): PathSegment<Name>,
) -> Reply<Json<Job>> {
    Ok(Json(app.spooler.jobs().release(&caller, &job).await?))
}

async fn end(
    State(app): State<App>,
    SignedIn(caller): SignedIn,
    PathSegment(job): PathSegment<Name>,
) -> Reply<Json<Job>> {
    Ok(Json(app.spooler.jobs().end(&caller, &job).await?))
}
