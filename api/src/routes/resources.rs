//! `/resources`: the objects that DDS refers to, and report plans.

use axum::Json;
use axum::extract::State;
use axum::http::{HeaderValue, StatusCode, header};
use axum::response::{IntoResponse, Response};
use greenbar_dds::limits::MAX_OBJECT_BYTES;
use greenbar_spooler::{DEFAULT_LIBRARY, List, Name, Paging, StoredResource, Users};
use serde::Deserialize;
use utoipa::IntoParams;

use super::{Stored, stored};
use crate::app::App;
use crate::body::Upload;
use crate::extract::{Params, Segment, Signed};
use crate::output::disposition;
use crate::problem::Reply;
use crate::route::{Access, Route};

pub(super) const ANY_BYTES: &str = "application/octet-stream";

pub(super) fn routes() -> Vec<Route> {
    vec![
        Route::get("/resources", "listResources", list)
            .summary("List resources")
            .query::<InLibrary>()
            .list::<StoredResource>(),
        Route::put("/resources/{name}", "putResource", put)
            .summary(
                "Store a physical file, message file, edit description, picture, font or report plan, by its file name",
            )
            .access(Access::Administrator)
            .query::<InLibrary>()
            .query::<LimitedTo>()
            .bytes("The file")
            .reply::<StoredResource>(201, "It is new")
            .reply::<StoredResource>(200, "It replaced another"),
        Route::get("/resources/{name}", "getResource", get)
            .summary("Get a resource's content")
            .query::<InLibrary>()
            .document("The file, as it was stored", &[ANY_BYTES]),
        Route::delete("/resources/{name}", "deleteResource", delete)
            .summary("Delete a resource")
            .access(Access::Administrator)
            .query::<InLibrary>()
            .no_content(),
    ]
}

#[derive(Deserialize, IntoParams)]
pub(super) struct InLibrary {
    /// The library. Without it a list covers all, and anything else is in QGPL.
    #[param(value_type = Option<String>)]
    pub library: Option<Name>,
}

impl InLibrary {
    pub(super) fn or_default(self) -> Name {
        self.library.unwrap_or_else(|| Name::lossy(DEFAULT_LIBRARY))
    }
}

#[derive(Deserialize, IntoParams)]
pub(super) struct LimitedTo {
    /// The only users who may use it, with commas between them, or `*ALL`. Without this, a limit that it has stays.
    users: Option<String>,
}

impl LimitedTo {
    pub(super) fn users(&self) -> Reply<Users> {
        Ok(self.users.as_deref().map(str::parse).transpose()?.unwrap_or_default())
    }
}

/// A stored file, for saving. A browser never shows it, whatever it holds.
pub(super) fn attachment(name: &str, content: Vec<u8>) -> Response {
    let media_type = (header::CONTENT_TYPE, HeaderValue::from_static(ANY_BYTES));
    ([media_type, (header::CONTENT_DISPOSITION, disposition(name, true))], content).into_response()
}

async fn list(
    State(app): State<App>,
    Signed(caller): Signed,
    Params(place): Params<InLibrary>,
    Params(paging): Params<Paging>,
) -> Reply<Json<List<StoredResource>>> {
    Ok(Json(app.spooler.resources(&caller, place.library.as_ref(), &paging).await?))
}

async fn put(
    State(app): State<App>,
    Signed(caller): Signed,
    Segment(name): Segment<String>,
    Params(place): Params<InLibrary>,
    Params(limit): Params<LimitedTo>,
    body: Upload,
) -> Reply<Stored<StoredResource>> {
    let (users, content) = (limit.users()?, body.bytes("a resource", MAX_OBJECT_BYTES).await?);
    Ok(stored(app.spooler.put_resource(&caller, &place.or_default(), &name, content, &users).await?))
}

async fn get(
    State(app): State<App>,
    Signed(caller): Signed,
    Segment(name): Segment<String>,
    Params(place): Params<InLibrary>,
) -> Reply {
    let (resource, content) = app.spooler.resource(&caller, &place.or_default(), &name).await?;
    Ok(attachment(&resource.name, content))
}

async fn delete(
    State(app): State<App>,
    Signed(caller): Signed,
    Segment(name): Segment<String>,
    Params(place): Params<InLibrary>,
) -> Reply<StatusCode> {
    app.spooler.delete_resource(&caller, &place.or_default(), &name).await?;
    Ok(StatusCode::NO_CONTENT)
}
