//! What the editor asks for: the text of an upload, and a preview or a job from DDS that is not stored.

use std::io::{self, Write};
use std::mem;

use axum::Json;
use axum::extract::{FromRequest, Request, State};
use axum::http::{StatusCode, header};
use axum::response::IntoResponse;
use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use greenbar_dds::limits::MAX_SOURCE_BYTES;
use greenbar_dds::{Diagnostic, LibraryObject, Source};
use greenbar_message::OptionName;
use greenbar_page::{Page, Setup, Sheet, Sink};
use greenbar_render::{Document, Format, RenderOptions, Stationery};
use greenbar_run::TypedOptions;
use greenbar_spooler::{
    Caller, CompiledDraft, Draft, Error, Grant, Name, Receipt, ServiceRun, Spooler, Work, WorkLength, page_bytes,
};
use serde::{Deserialize, Serialize};

use super::indicators::{self, Switch, Switched};
use crate::app::App;
use crate::body::RequestBody;
use crate::limits::DRAFT_BYTES;
use crate::output::{ReplyWork, Sending};
use crate::problem::{Problem, Reply};
use crate::session;

/// A preview draws this many pages, and counts the rest.
const PREVIEW_PAGES: usize = 8;

/// A draft is in memory as JSON, as text and files, and as records with the switches applied.
const DRAFT_COPIES: u64 = 6;

/// Decoding a source holds it as it came, as characters and as lines.
const SOURCE_COPIES: u64 = 8;

/// A page of a preview is in memory as it was made, and several times over as it is drawn.
const PAGE_COPIES: u64 = 4;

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
    /// The contents, and the grant that covers them.
    async fn read(body: RequestBody, work: &Work) -> Reply<(Self, Grant)> {
        let (bytes, memory) = body.bytes("a draft and its files", DRAFT_BYTES, DRAFT_COPIES, work).await?;
        Ok((serde_json::from_slice(&bytes).map_err(Problem::refused)?, memory))
    }

    async fn check(&mut self, spooler: &Spooler, caller: &Caller, work: &Work) -> Result<CompiledDraft, Error> {
        let object = |(file_name, content): (String, String)| {
            let bytes = STANDARD.decode(content).map_err(|error| Error::Refused(format!("{file_name}: {error}")))?;
            Ok(LibraryObject { library: None, file_name, bytes: bytes.into() })
        };
        let draft = Draft {
            attributes: mem::take(&mut self.attributes),
            libraries: Name::list(&self.libraries)?,
            files: mem::take(&mut self.files).into_iter().map(object).collect::<Result<_, Error>>()?,
            ..Draft::new(Name::new(&self.library)?, Name::new(&self.name)?, mem::take(&mut self.source).into_bytes())
        };
        spooler.printer_files().check(caller, draft, work).await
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

/// The pages and pictures of a preview, which are all kept until its reply is written.
struct PreviewMemory {
    work: Work,
    grant: Grant,
    bytes: u64,
}

impl PreviewMemory {
    /// Blocks.
    fn add(&mut self, bytes: u64) -> Result<(), Error> {
        self.bytes += bytes;
        self.grant.cover_blocking(self.bytes)
    }
}

/// The text of a source member in any encoding.
pub(super) async fn text(State(app): State<App>, SignedInBody(caller, body): SignedInBody) -> Reply {
    let work = app.spooler.work(&caller, WorkLength::Short);
    let (bytes, memory) = body.bytes("DDS", MAX_SOURCE_BYTES, SOURCE_COPIES, &work).await?;
    let decode = move |out: &mut dyn Write| {
        let _memory = memory;
        out.write_all(Source::new("", &bytes).text().as_bytes())?;
        Ok(Vec::new())
    };
    let (response, _) = ReplyWork::new(&app, &caller, work).send(Sending::Whole, decode).await?;
    Ok(([(header::CONTENT_TYPE, "text/plain; charset=utf-8")], response).into_response())
}

/// Mistakes are what an editor is for, so they are part of the answer and no failure of the request.
pub(super) async fn preview(State(app): State<App>, SignedInBody(caller, body): SignedInBody) -> Reply {
    let work = app.spooler.work(&caller, WorkLength::Short);
    let (contents, draft_memory) = EditorContents::read(body, &work).await?;
    let mut preview = Preview::default();
    let sides_memory = match fill(&mut preview, &app.spooler, &caller, contents, &work).await {
        Ok(memory) => Some(memory),
        Err(error) => {
            let problem = Problem::from(error);
            if problem.status().is_server_error() {
                return Err(problem);
            }
            preview.refusal = (!problem.has_diagnostics()).then(|| problem.detail().to_owned());
            None
        }
    };
    let answer = move |out: &mut dyn Write| {
        let _memory = (draft_memory, sides_memory);
        serde_json::to_writer(out, &preview).map_err(|error| greenbar_run::Error::of_sink(error.into()))?;
        Ok(Vec::new())
    };
    let (response, _) = ReplyWork::new(&app, &caller, work).send(Sending::Whole, answer).await?;
    Ok(([(header::CONTENT_TYPE, "application/json")], response).into_response())
}

pub(super) async fn submit(
    State(app): State<App>,
    SignedInBody(caller, body): SignedInBody,
) -> Reply<(StatusCode, Json<Receipt>)> {
    let work = app.spooler.work(&caller, WorkLength::Short);
    let (mut contents, _memory) = EditorContents::read(body, &work).await?;
    let compiled = contents.check(&app.spooler, &caller, &work).await?;
    let (run, records) = contents.run(&app.spooler, compiled, &mut Preview::default()).await?;
    let receipt = app.spooler.submissions().submit_run(&caller, run, records.into_bytes().into()).await?;
    Ok((StatusCode::CREATED, Json(receipt)))
}

/// Compiles, prints and draws into `preview`, and gives the grant that covers its sides.
async fn fill(
    preview: &mut Preview,
    spooler: &Spooler,
    caller: &Caller,
    mut contents: EditorContents,
    work: &Work,
) -> Result<Grant, Error> {
    let compiled = contents.check(spooler, caller, work).await?;
    preview.diagnostics.clone_from(&compiled.compilation.diagnostics);
    let stationery = if contents.is_green_bar { Stationery::Greenbar } else { Stationery::Plain };
    let options = RenderOptions { stationery, ..RenderOptions::default() };
    let (run, records) = contents.run(spooler, compiled, preview).await?;
    let mut memory = PreviewMemory { work: work.clone(), grant: work.empty_grant(), bytes: 0 };
    let print = move || {
        let mut first_pages = Vec::new();
        let summary = run.execute(records.as_bytes(), &mut |page: Page| {
            if first_pages.len() < PREVIEW_PAGES {
                memory.add(PAGE_COPIES * page_bytes(&page)).map_err(io::Error::other)?;
                first_pages.push(page);
            }
            Ok(())
        })?;
        let mut warnings = summary.warnings.iter().map(ToString::to_string).collect();
        let sides = draw(&first_pages, &options, &mut memory, &mut warnings)?;
        Ok((sides, summary.pages, warnings, memory.grant))
    };
    let (sides, pages, warnings, grant) = work.run(print).await?;
    preview.sides = Some(sides);
    preview.pages = pages;
    preview.warnings.extend(warnings);
    Ok(grant)
}

/// An SVG for each side of paper.
fn draw(
    pages: &[Page],
    options: &RenderOptions,
    memory: &mut PreviewMemory,
    warnings: &mut Vec<String>,
) -> Result<Vec<String>, Error> {
    let one = |side: &[Page]| {
        let mut document = Document::new(Format::Svg, options, Vec::new())?.with_memory(memory.work.memory_source());
        side.iter().try_for_each(|page| document.page(page.clone())).map_err(greenbar_run::Error::of_sink)?;
        let finished = document.finish()?;
        let mut new: Vec<String> = finished.warnings.iter().map(ToString::to_string).collect();
        new.retain(|warning| !warnings.contains(warning));
        warnings.append(&mut new);
        memory.add(finished.out.len() as u64)?;
        Ok(String::from_utf8_lossy(&finished.out).into_owned())
    };
    let may_share = |page: &Page, next: &Page| {
        next.setup == Setup { sheet: Sheet { new_sheet: false, ..page.setup.sheet }, ..page.setup }
    };
    pages.chunk_by(may_share).flat_map(|run| run.chunks(run[0].setup.multi_up.max(1).into())).map(one).collect()
}
