//! `/spooled-files`: finding, reading and managing them.

use axum::Json;
use axum::extract::State;
use axum::http::StatusCode;
use greenbar_spooler::{Change, Count, Event, Id, List, Match, Paging, SpooledFile};
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

use crate::app::App;
use crate::audience::Audience;
use crate::extract::{JsonBody, Params, PathSegment, SignedIn};
use crate::options::{OfDownload, OptionParams};
use crate::output::{DocumentReplier, Saving, media_types};
use crate::problem::Reply;
use crate::route::Route;
use crate::selection::{self, FileSelection};

pub(super) fn routes() -> Vec<Route> {
    let one = |route: Route| route.reply::<SpooledFile>(200, "The file");
    vec![
        Route::get("/spooled-files", "listSpooledFiles", list)
            .summary("List spooled files: those of one queue in printing order, and others oldest first")
            .query::<FileSelection>()
            .query::<SortQuery>()
            .list::<SpooledFile>(),
        Route::get("/spooled-files/counts", "countSpooledFiles", counts)
            .summary("Count spooled files by queue and status")
            .query::<FileSelection>()
            .reply::<Counts>(200, "The counts that are not zero"),
        one(Route::get("/spooled-files/{id}", "getSpooledFile", get).summary("Describe a spooled file")),
        one(Route::patch("/spooled-files/{id}", "changeSpooledFile", change)
            .summary("Change or move a spooled file")
            .json::<Change>()),
        Route::delete("/spooled-files/{id}", "deleteSpooledFile", delete).summary("Delete a spooled file").no_content(),
        one(Route::post("/spooled-files/{id}/hold", "holdSpooledFile", hold).summary("Hold a spooled file")),
        one(Route::post("/spooled-files/{id}/release", "releaseSpooledFile", release)
            .summary("Release a held or saved file")),
        Route::get("/spooled-files/{id}/content", "getContent", content)
            .summary("Get a spooled file's pages as a document")
            .options::<OfDownload>()
            .query::<Saving>()
            .document("The document, streamed", &media_types()),
        Route::get("/spooled-files/{id}/search", "searchSpooledFile", search)
            .summary("Find a text in a spooled file")
            .query::<SearchQuery>()
            .list::<Match>(),
        Route::get("/spooled-files/{id}/history", "getHistory", history)
            .summary("List who did what to a spooled file, even once it has gone")
            .list::<Event>(),
    ]
}

#[derive(Deserialize, IntoParams)]
struct SortQuery {
    /// printing, created, name, owner, queue, status, user_data, pages or priority. A leading `-` reverses it.
    sort: Option<String>,
}

#[derive(Deserialize, IntoParams)]
struct SearchQuery {
    /// The text, which is found within a line, in any letter case.
    q: String,
    /// The page at which to begin.
    page: Option<u64>,
    /// The page at which to end.
    last_page: Option<u64>,
}

#[derive(Serialize, ToSchema)]
struct Counts {
    items: Vec<Count>,
}

async fn list(
    State(app): State<App>,
    audience: Audience,
    SignedIn(caller): SignedIn,
    Params(selection): Params<FileSelection>,
    Params(SortQuery { sort }): Params<SortQuery>,
    Params(paging): Params<Paging>,
) -> Reply<Json<List<SpooledFile>>> {
    let order = sort.as_deref().map(selection::order).transpose()?.unwrap_or_default();
    let filter = selection.filter(&app.spooler.settings().time_zone)?;
    let List { items, next } = app.spooler.files().list(&caller, &filter, order, &paging).await?;
    Ok(Json(List { items: items.into_iter().map(|file| audience.file(file)).collect(), next }))
}

async fn counts(
    State(app): State<App>,
    SignedIn(caller): SignedIn,
    Params(selection): Params<FileSelection>,
) -> Reply<Json<Counts>> {
    let filter = selection.filter(&app.spooler.settings().time_zone)?;
    Ok(Json(Counts { items: app.spooler.files().counts(&caller, &filter).await? }))
}

async fn get(
    State(app): State<App>,
    audience: Audience,
    SignedIn(caller): SignedIn,
    PathSegment(id): PathSegment<Id>,
) -> Reply<Json<SpooledFile>> {
    let files = app.spooler.files();
    Ok(Json(audience.file(files.with_page_summary(files.get(&caller, id).await?).await?)))
}

async fn change(
    State(app): State<App>,
    audience: Audience,
    SignedIn(caller): SignedIn,
    PathSegment(id): PathSegment<Id>,
    JsonBody(change): JsonBody<Change>,
) -> Reply<Json<SpooledFile>> {
    Ok(Json(audience.file(app.spooler.files().change(&caller, id, &change).await?)))
}

async fn delete(
    State(app): State<App>,
    SignedIn(caller): SignedIn,
    PathSegment(id): PathSegment<Id>,
) -> Reply<StatusCode> {
    app.spooler.files().delete(&caller, id).await?;
    Ok(StatusCode::NO_CONTENT)
}

async fn hold(
    State(app): State<App>,
    audience: Audience,
    SignedIn(caller): SignedIn,
    PathSegment(id): PathSegment<Id>,
) -> Reply<Json<SpooledFile>> {
    Ok(Json(audience.file(app.spooler.files().hold(&caller, id).await?)))
}

async fn release(
    State(app): State<App>,
    audience: Audience,
    SignedIn(caller): SignedIn,
    PathSegment(id): PathSegment<Id>,
) -> Reply<Json<SpooledFile>> {
    Ok(Json(audience.file(app.spooler.files().release(&caller, id).await?)))
}

async fn content(
    State(app): State<App>,
    SignedIn(caller): SignedIn,
    PathSegment(id): PathSegment<Id>,
    options: OptionParams<OfDownload>,
    replier: DocumentReplier,
) -> Reply {
    let content = app.spooler.files().content(&caller, id).await?;
    replier.send_content(&app, &caller, content, &options.typed.read()?).await
}

async fn search(
    State(app): State<App>,
    SignedIn(caller): SignedIn,
    PathSegment(id): PathSegment<Id>,
    Params(search): Params<SearchQuery>,
    Params(paging): Params<Paging>,
) -> Reply<Json<List<Match>>> {
    let pages = search.page.unwrap_or(1)..=search.last_page.unwrap_or(u64::MAX);
    Ok(Json(app.spooler.files().search(&caller, id, &search.q, pages, &paging).await?))
}

async fn history(
    State(app): State<App>,
    SignedIn(caller): SignedIn,
    PathSegment(id): PathSegment<Id>,
    Params(paging): Params<Paging>,
) -> Reply<Json<List<Event>>> {
    Ok(Json(app.spooler.events().history(&caller, id, &paging).await?))
}
