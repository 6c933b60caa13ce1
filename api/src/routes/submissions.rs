//! The routes that take records: submit, write, close and render.

use axum::Json;
use axum::extract::State;
use axum::http::{HeaderMap, StatusCode, header};
use axum::response::IntoResponse;
use futures_util::TryFutureExt;
use greenbar_spooler::{Id, Name, OpenFileCall, PrinterFileChoice, Receipt, Submission, WorkLength};
use serde::Deserialize;
use utoipa::IntoParams;

use crate::app::App;
use crate::audience::Audience;
use crate::body::RequestBody;
use crate::extract::{Params, PathSegment, SignedIn};
use crate::options::{OfRender, OfSubmission, OptionParams};
use crate::output::{DocumentReplier, ReplyWork, Saving, media_types};
use crate::problem::{Problem, Reply};
use crate::route::{PREFIX, Route};

const INPUT: &str = "A record stream; with a plan, rows; with no printer file, output that is already laid out";

pub(super) fn routes() -> Vec<Route> {
    vec![
        Route::post("/spooled-files", "submit", submit)
            .summary("Make a spooled file")
            .query::<PrinterFileChoice>()
            .options::<OfSubmission>()
            .query::<Spooling>()
            .header("Idempotency-Key", "Makes a repeat within 24 hours harmless. It belongs to the caller's user.")
            .bytes(INPUT)
            .reply::<Receipt>(201, "The file is on disk. A repeat has the header `Idempotent-Replayed: true`"),
        Route::post("/spooled-files/{id}/writes", "write", write::<false>)
            .summary("Write records to an open file: all of them, or none")
            .query::<Numbered>()
            .bytes("A record stream")
            .reply::<Receipt>(200, "The file, with `page`, `line` and `overflow`"),
        Route::post("/spooled-files/{id}/close", "close", write::<true>)
            .summary("Close an open file; repeating it is harmless")
            .query::<Numbered>()
            .bytes("Any last records")
            .reply::<Receipt>(200, "The file, with `page`, `line` and `overflow`"),
        Route::post("/render", "render", render)
            .summary("Make a document, and spool nothing")
            .query::<PrinterFileChoice>()
            .options::<OfRender>()
            .query::<Saving>()
            .bytes(INPUT)
            .document("The document, with a `Greenbar-Warning` header for each warning", &media_types()),
    ]
}

#[derive(Deserialize, IntoParams)]
struct Spooling {
    /// The job that the file belongs to: an id, or a name, which begins a job if the caller has none of that name.
    #[param(value_type = Option<String>)]
    job: Option<Name>,
    /// Leaves the file open for writes.
    open: Option<bool>,
}

#[derive(Deserialize, IntoParams)]
struct Numbered {
    /// A number that rises from call to call. A repeat of a call that has one writes nothing, and gets the same answer.
    sequence: Option<u64>,
}

async fn submit(
    State(app): State<App>,
    SignedIn(caller): SignedIn,
    Params(printer_file): Params<PrinterFileChoice>,
    options: OptionParams<OfSubmission>,
    Params(spooling): Params<Spooling>,
    headers: HeaderMap,
    body: RequestBody,
) -> Reply {
    let key = headers.get("idempotency-key").map(|key| String::from_utf8(key.as_bytes().to_vec())).transpose();
    let idempotency_key = key.map_err(|_| Problem::refused("Idempotency-Key is not UTF-8"))?;
    let submission = Submission {
        printer_file,
        options: options.typed,
        job: spooling.job,
        open: spooling.open.unwrap_or_default(),
        idempotency_key,
    };
    let submissions = app.spooler.submissions();
    let input = body.input(submissions.check(&caller, &submission)).await?;
    let receipt = submissions.submit(&caller, submission, input).await?;
    let location = [(header::LOCATION, format!("{PREFIX}/spooled-files/{}", receipt.file.id))];
    let replayed = receipt.is_repeat.then_some([("idempotent-replayed", "true")]);
    Ok((StatusCode::CREATED, location, replayed, Json(Audience::of(&headers).receipt(receipt))).into_response())
}

async fn write<const CLOSES: bool>(
    State(app): State<App>,
    SignedIn(caller): SignedIn,
    PathSegment(id): PathSegment<Id>,
    Params(Numbered { sequence }): Params<Numbered>,
    headers: HeaderMap,
    body: RequestBody,
) -> Reply<Json<Receipt>> {
    // A client that relied on the key would have its records written twice.
    if headers.contains_key("idempotency-key") {
        return Err(Problem::refused(
            "Idempotency-Key is not taken here; number the call with the parameter sequence to make a repeat harmless",
        ));
    }
    let call = OpenFileCall { sequence, close: CLOSES };
    let submissions = app.spooler.submissions();
    let input = body.input(submissions.check_write(&caller, id, call)).await?;
    let receipt = submissions.write(&caller, id, call, input).await?;
    Ok(Json(Audience::of(&headers).receipt(receipt)))
}

async fn render(
    State(app): State<App>,
    SignedIn(caller): SignedIn,
    Params(printer_file): Params<PrinterFileChoice>,
    options: OptionParams<OfRender>,
    replier: DocumentReplier,
    body: RequestBody,
) -> Reply {
    let prepare = async |length: WorkLength| {
        let work = app.spooler.work(&caller, length);
        app.spooler.submissions().prepare(&caller, &printer_file, options.typed.clone(), &work).await
    };
    let input = body.input(prepare(WorkLength::Short).map_ok(drop)).await?;
    let run = prepare(input.work_length()).await?;
    replier.send_run(ReplyWork::new(&app, &caller, run.work().clone()), run, input).await
}
