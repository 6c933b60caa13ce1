//! `/resources`: the objects that DDS refers to, and report plans.

use axum::Json;
use axum::extract::State;
use axum::http::StatusCode;
use greenbar_dds::limits::MAX_OBJECT_BYTES;
use greenbar_spooler::limits::DATABASE_COPIES;
use greenbar_spooler::{List, Paging, ResourceDetails, WorkLength};

use super::library::{ANY_BYTES, LibraryQuery, UsersQuery, attachment};
use super::{StoredReply, stored};
use crate::app::App;
use crate::body::RequestBody;
use crate::extract::{Params, PathSegment, SignedIn};
use crate::output::ReplyWork;
use crate::problem::Reply;
use crate::route::{Access, Route};

pub(super) fn routes() -> Vec<Route> {
    vec![
        Route::get("/resources", "listResources", list)
            .summary("List resources")
            .query::<LibraryQuery>()
            .list::<ResourceDetails>(),
        Route::put("/resources/{name}", "putResource", put)
            .summary(
                "Store a physical file, message file, edit description, picture, font or report plan, by its file name",
            )
            .access(Access::Administrator)
            .query::<LibraryQuery>()
            .query::<UsersQuery>()
            .bytes("The file")
            .reply::<ResourceDetails>(201, "It is new")
            .reply::<ResourceDetails>(200, "It replaced another"),
        Route::get("/resources/{name}", "getResource", get)
            .summary("Get a resource's content")
            .query::<LibraryQuery>()
            .document("The file, as it was stored", &[ANY_BYTES]),
        Route::delete("/resources/{name}", "deleteResource", delete)
            .summary("Delete a resource")
            .access(Access::Administrator)
            .query::<LibraryQuery>()
            .no_content(),
    ]
}

async fn list(
    State(app): State<App>,
    SignedIn(caller): SignedIn,
    Params(place): Params<LibraryQuery>,
    Params(paging): Params<Paging>,
) -> Reply<Json<List<ResourceDetails>>> {
    Ok(Json(app.spooler.resources().list(&caller, place.library.as_ref(), &paging).await?))
}

async fn put(
    State(app): State<App>,
    SignedIn(caller): SignedIn,
    PathSegment(name): PathSegment<String>,
    Params(place): Params<LibraryQuery>,
    Params(limit): Params<UsersQuery>,
    body: RequestBody,
) -> Reply<StoredReply<ResourceDetails>> {
    let users = limit.users()?;
    let work = app.spooler.work(&caller, WorkLength::Short);
    let (content, _memory) = body.bytes("a resource", MAX_OBJECT_BYTES, 1 + DATABASE_COPIES, &work).await?;
    Ok(stored(app.spooler.resources().put(&caller, &place.or_default(), &name, content, &users).await?))
}

async fn get(
    State(app): State<App>,
    SignedIn(caller): SignedIn,
    PathSegment(name): PathSegment<String>,
    Params(place): Params<LibraryQuery>,
) -> Reply {
    let work = app.spooler.work(&caller, WorkLength::Short);
    let mut memory = work.empty_grant();
    let (resource, content) = app.spooler.resources().get(&caller, &place.or_default(), &name, &mut memory).await?;
    attachment(ReplyWork::new(&app, &caller, work), &resource.name, content, memory).await
}

async fn delete(
    State(app): State<App>,
    SignedIn(caller): SignedIn,
    PathSegment(name): PathSegment<String>,
    Params(place): Params<LibraryQuery>,
) -> Reply<StatusCode> {
    app.spooler.resources().delete(&caller, &place.or_default(), &name).await?;
    Ok(StatusCode::NO_CONTENT)
}
