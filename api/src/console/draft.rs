//! What the editor asks for: the text of an upload, and a preview or a job from DDS that is not stored.

use std::io::Cursor;
use std::mem;

use axum::Json;
use axum::extract::{FromRequest, Request, State};
use axum::http::StatusCode;
use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use greenbar_dds::limits::MAX_SOURCE_BYTES;
use greenbar_dds::{Diagnostic, LibraryObject, Source};
use greenbar_message::OptionName;
use greenbar_page::{Page, Setup, Sheet, Sink};
use greenbar_render::{Document, Format, RenderOptions, Stationery};
use greenbar_run::TypedOptions;
use greenbar_spooler::{Caller, CompiledDraft, Draft, Error, LargeRequestPermit, Name, Receipt, ServiceRun, Spooler};
use serde::{Deserialize, Serialize};

use super::indicators::{self, Switch, Switched};
use crate::app::App;
use crate::body::RequestBody;
use crate::limits::DRAFT_BYTES;
use crate::problem::{Problem, Reply};
use crate::session;

/// A preview draws this many pages, and counts the rest.
const PREVIEW_PAGES: usize = 8;

/// The body of a request from someone who is signed in.
pub(super) struct SignedInBody(Caller, RequestBody);

impl FromRequest<App> for SignedInBody {
    type Rejection = Problem;

    async fn from_request(request: Request, app: &App) -> Reply<Self> {
        let (parts, body) = request.into_parts();
        let caller = session::caller(app, &parts).await?;
        Ok(Self(caller, RequestBody::from_request(Request::from_parts(parts, body), app).await?))
    }
}

/// All that is in the editor.
#[derive(Default, Deserialize)]
#[serde(default)]
struct EditorContents {
    name: String,
    library: String,
    source: String,
    attributes: String,
    libraries: String,
    /// Referenced files that are not stored: each name, and the content in Base64.
    files: Vec<(String, String)>,
    /// With none, a sample is made.
    records: Option<String>,
    on_overflow: String,
    switched: Switched,
    is_green_bar: bool,
    /// OVRPRTF parameters for a job.
    overrides: String,
    #[serde(skip)]
    permit: Option<LargeRequestPermit>,
}

#[derive(Default, Serialize)]
pub(super) struct Preview {
    diagnostics: Vec<Diagnostic>,
    /// Why there are no pages, if it is not for the diagnostics.
    refusal: Option<String>,
    warnings: Vec<String>,
    /// The records that were made up, if none were given.
    sample: Option<String>,
    switches: Vec<Switch>,
    /// An SVG for each side of paper; none if nothing could be printed.
    sides: Option<Vec<String>>,
    pages: u64,
}

impl EditorContents {
    /// Every draft acquires a permit, since anyone's few lines of DDS can fill pages that are all kept until the reply.
    async fn read(body: RequestBody) -> Reply<Self> {
        let (bytes, permit) = body.bytes("a draft and its files", DRAFT_BYTES).await?;
        permit.acquire().await?;
        Ok(Self { permit: Some(permit), ..serde_json::from_slice(&bytes).map_err(Problem::refused)? })
    }

    async fn check(&mut self, spooler: &Spooler, caller: &Caller) -> Result<CompiledDraft, Error> {
        let object = |(file_name, content): (String, String)| {
            let bytes = STANDARD.decode(content).map_err(|error| Error::Refused(format!("{file_name}: {error}")))?;
            Ok(LibraryObject { library: None, file_name, bytes: bytes.into() })
        };
        let draft = Draft {
            attributes: mem::take(&mut self.attributes),
            libraries: Name::list(&self.libraries)?,
            files: mem::take(&mut self.files).into_iter().map(object).collect::<Result<_, Error>>()?,
            permit: self.permit.take(),
            ..Draft::new(Name::new(&self.library)?, Name::new(&self.name)?, mem::take(&mut self.source).into_bytes())
        };
        spooler.printer_files().check(caller, draft).await
    }

    /// The run and its records, with the switches applied. What the editor shows of them goes into `preview`.
    async fn run(
        self,
        spooler: &Spooler,
        compiled: CompiledDraft,
        preview: &mut Preview,
    ) -> Result<(ServiceRun, String), Error> {
        preview.switches = compiled.compilation.file.as_ref().map(indicators::switches).unwrap_or_default();
        let mut options = TypedOptions::default();
        options.add(OptionName::ATTRS, self.overrides);
        options.add(OptionName::ON_OVERFLOW, self.on_overflow);
        let run = spooler.submissions().prepare_draft(compiled, options).await?;
        preview.sample = if self.records.is_none() { run.sample() } else { None };
        let records = self.records.or_else(|| preview.sample.clone()).unwrap_or_default();
        let switched = indicators::apply(&records, &self.switched, &mut preview.switches);
        if switched.is_none() && !self.switched.is_empty() {
            preview.warnings.push("the switches act only on records in JSON".to_owned());
        }
        Ok((run, switched.unwrap_or(records)))
    }
}

/// The text of a source member in any encoding.
pub(super) async fn text(SignedInBody(_, body): SignedInBody) -> Reply<String> {
    let (bytes, _permit) = body.bytes("DDS", MAX_SOURCE_BYTES).await?;
    Ok(tokio::task::spawn_blocking(move || Source::new("", &bytes).text()).await?)
}

/// Mistakes are what an editor is for, so they are part of the answer and no failure of the request.
pub(super) async fn preview(State(app): State<App>, SignedInBody(caller, body): SignedInBody) -> Reply<Json<Preview>> {
    let mut preview = Preview::default();
    if let Err(error) = fill(&mut preview, &app.spooler, &caller, EditorContents::read(body).await?).await {
        let problem = Problem::from(error);
        if problem.status().is_server_error() {
            return Err(problem);
        }
        preview.refusal = (!problem.has_diagnostics()).then(|| problem.detail().to_owned());
    }
    Ok(Json(preview))
}

pub(super) async fn submit(
    State(app): State<App>,
    SignedInBody(caller, body): SignedInBody,
) -> Reply<(StatusCode, Json<Receipt>)> {
    let mut contents = EditorContents::read(body).await?;
    let compiled = contents.check(&app.spooler, &caller).await?;
    let (run, records) = contents.run(&app.spooler, compiled, &mut Preview::default()).await?;
    Ok((StatusCode::CREATED, Json(app.spooler.submissions().submit_run(&caller, run, Cursor::new(records)).await?)))
}

async fn fill(
    preview: &mut Preview,
    spooler: &Spooler,
    caller: &Caller,
    mut contents: EditorContents,
) -> Result<(), Error> {
    let compiled = contents.check(spooler, caller).await?;
    preview.diagnostics.clone_from(&compiled.compilation.diagnostics);
    let stationery = if contents.is_green_bar { Stationery::Greenbar } else { Stationery::Plain };
    let options = RenderOptions { stationery, ..RenderOptions::default() };
    let (run, records) = contents.run(spooler, compiled, preview).await?;
    let print = move || {
        let mut first_pages = Vec::new();
        let summary = run.execute(records.as_bytes(), &mut |page: Page| {
            first_pages.extend((first_pages.len() < PREVIEW_PAGES).then_some(page));
            Ok(())
        })?;
        let mut warnings = summary.warnings.iter().map(ToString::to_string).collect();
        draw(&first_pages, &options, &mut warnings).map(|sides| (sides, summary.pages, warnings))
    };
    let (sides, pages, warnings) = tokio::task::spawn_blocking(print).await??;
    preview.sides = Some(sides);
    preview.pages = pages;
    preview.warnings.extend(warnings);
    Ok(())
}

/// An SVG for each side of paper.
fn draw(pages: &[Page], options: &RenderOptions, warnings: &mut Vec<String>) -> Result<Vec<String>, Error> {
    let one = |side: &[Page]| {
        let mut document = Document::new(Format::Svg, options, Vec::new())?;
        side.iter().try_for_each(|page| document.page(page.clone()))?;
        let finished = document.finish()?;
        let mut new: Vec<String> = finished.warnings.iter().map(ToString::to_string).collect();
        new.retain(|warning| !warnings.contains(warning));
        warnings.append(&mut new);
        Ok(String::from_utf8_lossy(&finished.out).into_owned())
    };
    let may_share = |page: &Page, next: &Page| {
        next.setup == Setup { sheet: Sheet { new_sheet: false, ..page.setup.sheet }, ..page.setup }
    };
    pages.chunk_by(may_share).flat_map(|run| run.chunks(run[0].setup.multi_up.max(1).into())).map(one).collect()
}
