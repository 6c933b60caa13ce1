//! `/printer-files`.

use axum::Json;
use axum::extract::State;
use axum::http::{StatusCode, header};
use axum::response::IntoResponse;
use greenbar_dds::limits::MAX_SOURCE_BYTES;
use greenbar_run::TypedOptions;
use greenbar_spooler::limits::DATABASE_COPIES;
use greenbar_spooler::{Draft, List, Name, Paging, PrinterFileChoice, PrinterFileDetails, WorkLength};
use serde::Deserialize;
use utoipa::IntoParams;

use super::library::{ANY_BYTES, LibraryQuery, UsersQuery, attachment};
use super::{StoredReply, stored};
use crate::app::App;
use crate::body::RequestBody;
use crate::extract::{Params, PathSegment, SignedIn};
use crate::output::ReplyWork;
use crate::problem::Reply;
use crate::route::{Access, Route};

const JSON_LINES: &str = "application/x-ndjson";

pub(super) fn routes() -> Vec<Route> {
    vec![
        Route::get("/printer-files", "listPrinterFiles", list)
            .summary("List printer files")
            .query::<LibraryQuery>()
            .list::<PrinterFileDetails>(),
        Route::put("/printer-files/{name}", "putPrinterFile", put)
            .summary("Compile and store a printer file; an error is 422, with the diagnostics")
            .access(Access::Administrator)
            .query::<LibraryQuery>()
            .query::<CompileQuery>()
            .query::<UsersQuery>()
            .bytes("DDS source, in any encoding")
            .reply::<PrinterFileDetails>(201, "It is new")
            .reply::<PrinterFileDetails>(200, "It replaced another"),
        Route::get("/printer-files/{name}", "getPrinterFile", get)
            .summary("Describe a printer file")
            .query::<LibraryQuery>()
            .reply::<PrinterFileDetails>(200, "The printer file"),
        Route::get("/printer-files/{name}/source", "getPrinterFileSource", source)
            .summary("Get a printer file's DDS")
            .query::<LibraryQuery>()
            .document("The source, as it was stored", &[ANY_BYTES]),
        Route::get("/printer-files/{name}/sample", "getPrinterFileSample", sample)
            .summary("Get a record stream that writes every format of a printer file")
            .query::<LibraryQuery>()
            .document("JSON Lines", &[JSON_LINES]),
        Route::delete("/printer-files/{name}", "deletePrinterFile", delete)
            .summary("Delete a printer file")
            .access(Access::Administrator)
            .query::<LibraryQuery>()
            .no_content(),
    ]
}

#[derive(Deserialize, IntoParams)]
struct CompileQuery {
    /// CRTPRTF parameters, such as `PAGESIZE(66 198) CPI(15)`.
    attrs: Option<String>,
    /// The libraries in which referenced objects are sought, before the file's own and QGPL.
    libraries: Option<String>,
    /// The source's encoding, as a name or a CCSID, when guessing is not wanted.
    encoding: Option<String>,
}

async fn list(
    State(app): State<App>,
    SignedIn(caller): SignedIn,
    Params(place): Params<LibraryQuery>,
    Params(paging): Params<Paging>,
) -> Reply<Json<List<PrinterFileDetails>>> {
    Ok(Json(app.spooler.printer_files().list(&caller, place.library.as_ref(), &paging).await?))
}

async fn put(
    State(app): State<App>,
    SignedIn(caller): SignedIn,
    PathSegment(name): PathSegment<Name>,
    Params(place): Params<LibraryQuery>,
    Params(options): Params<CompileQuery>,
    Params(limit): Params<UsersQuery>,
    body: RequestBody,
) -> Reply<StoredReply<PrinterFileDetails>> {
    let work = app.spooler.work(&caller, WorkLength::Short);
    let (source, _memory) = body.bytes("DDS", MAX_SOURCE_BYTES, 1 + DATABASE_COPIES, &work).await?;
    let draft = Draft {
        attributes: options.attrs.unwrap_or_default(),
        libraries: Name::list(&options.libraries.unwrap_or_default())?,
        encoding: options.encoding,
        ..Draft::new(place.or_default(), name, source)
    };
    Ok(stored(app.spooler.printer_files().put(&caller, draft, &limit.users()?, &work).await?))
}

async fn get(
    State(app): State<App>,
    SignedIn(caller): SignedIn,
    PathSegment(name): PathSegment<Name>,
    Params(place): Params<LibraryQuery>,
) -> Reply<Json<PrinterFileDetails>> {
    Ok(Json(app.spooler.printer_files().get(&caller, &place.or_default(), &name).await?))
}

async fn source(
    State(app): State<App>,
    SignedIn(caller): SignedIn,
    PathSegment(name): PathSegment<Name>,
    Params(place): Params<LibraryQuery>,
) -> Reply {
    let work = app.spooler.work(&caller, WorkLength::Short);
    // The source's size is not known until it is read. The slot bounds how many are read at once.
    work.take_slot().await;
    let draft = app.spooler.printer_files().source(&caller, &place.or_default(), &name).await?;
    let memory = work.empty_grant();
    attachment(ReplyWork::new(&app, &caller, work), &format!("{name}.prtf"), draft.source, memory).await
}

async fn sample(
    State(app): State<App>,
    SignedIn(caller): SignedIn,
    PathSegment(name): PathSegment<Name>,
    Params(place): Params<LibraryQuery>,
) -> Reply {
    let choice = PrinterFileChoice::named(format!("{}/{name}", place.or_default()));
    let work = app.spooler.work(&caller, WorkLength::Short);
    let run = app.spooler.submissions().prepare(&caller, &choice, TypedOptions::default(), &work).await?;
    let records = work.run(move || Ok(run.sample().unwrap_or_default())).await?;
    Ok(([(header::CONTENT_TYPE, JSON_LINES)], records).into_response())
}

async fn delete(
    State(app): State<App>,
    SignedIn(caller): SignedIn,
    PathSegment(name): PathSegment<Name>,
    Params(place): Params<LibraryQuery>,
) -> Reply<StatusCode> {
    app.spooler.printer_files().delete(&caller, &place.or_default(), &name).await?;
    Ok(StatusCode::NO_CONTENT)
}
