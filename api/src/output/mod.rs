//! Documents as replies: one of a spooled file, or one of a run that spools nothing.

mod headers;
pub(crate) mod pipe;
mod raster;

use std::io::{BufWriter, Read, Seek, Write};

use axum::body::Body;
use axum::extract::FromRequestParts;
use axum::http::request::Parts;
use axum::http::{HeaderValue, header};
use axum::response::Response;
use greenbar_message::Message;
use greenbar_render::{Format, FormatInfo};
use greenbar_run::{DocumentSettings, RunOptions};
use greenbar_spooler::{DataStream, Error, ServiceRun, SpooledFileContent, Spooler};
use serde::Deserialize;
use tempfile::{SpooledData, SpooledTempFile};
use tokio_util::io::ReaderStream;
use utoipa::IntoParams;

pub(crate) use self::headers::disposition;
use self::raster::GuardedDocument;
use crate::app::App;
use crate::audience::Audience;
use crate::extract::Params;
use crate::problem::{Problem, Reply};

/// A document that is made before it is sent stays in memory up to this size, and beyond it in a scratch file.
const MEMORY_BYTES: usize = 256 << 10;
const PIECE_BYTES: usize = 64 << 10;

/// The one parameter of a document that is no option of a run, since it concerns only a browser.
#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(crate) struct Saving {
    /// Has a browser save the document, and not show it.
    download: Option<bool>,
}

/// Sends a document in the way that its request asks for.
pub(crate) struct DocumentReplier {
    saving: Saving,
    audience: Audience,
}

impl FromRequestParts<App> for DocumentReplier {
    type Rejection = Problem;

    async fn from_request_parts(request: &mut Parts, app: &App) -> Reply<Self> {
        let Params(saving) = Params::from_request_parts(request, app).await?;
        Ok(Self { saving, audience: Audience::of(&request.headers) })
    }
}

/// The media types that a document can have.
pub(crate) fn media_types() -> Vec<&'static str> {
    Format::ALL.iter().map(|format| format.media_type()).collect()
}

impl DocumentReplier {
    /// Streams a spooled file. A failure after the first bytes breaks the reply off, so that it is not taken for whole.
    pub(crate) async fn send_content(&self, mut content: SpooledFileContent, options: &RunOptions) -> Reply {
        let file = content.file().clone();
        let name = format!("{}-{}", file.name, file.id);
        let kept_format = match file.data_stream {
            DataStream::Pages => None,
            DataStream::Pcl => Some(Format::Pcl),
            DataStream::Pdf => Some(Format::Pdf),
        };
        let default_format = kept_format.unwrap_or_default();
        let settings = DocumentSettings::of_pages(options, default_format, &file.name);
        let format = settings.format();

        let mut pages = match kept_format {
            None => settings.wanted_pages(file.pages)?,
            Some(_) if settings == DocumentSettings::of_pages(&RunOptions::default(), default_format, &file.name) => {
                let (body, _) = pipe::stream(move |pipe| content.raw(pipe).map(|()| Vec::new())).await?;
                return Ok(self.reply(format, &name, body, &[]));
            }
            // What was kept as it came has no pages to render. Asking for them gets the refusal that says so.
            Some(_) => 1..=u64::MAX,
        };
        if format.holds_one_page() {
            // Enough for a side of MULTIUP(4), and for the renderer to notice that there is more.
            pages = *pages.start()..=pages.start().saturating_add(4).min(*pages.end());
        }
        let render = move |pipe: &mut dyn Write| {
            let mut document = GuardedDocument::start(&settings, pipe)?;
            content.pages(pages, &mut document)?;
            let (_, warnings) = document.finish()?;
            Ok(warnings)
        };
        let (body, warnings) = pipe::stream(render).await?;
        Ok(self.reply(format, &name, body, &warnings))
    }

    /// Makes the whole document before it sends any, so that a bad last record is still refused, and a client that
    /// reads nothing until it has sent everything does not wait for ever.
    pub(crate) async fn send_run(
        &self,
        spooler: &Spooler,
        run: ServiceRun,
        input: impl Read + Send + 'static,
    ) -> Reply {
        let name = run.file_stem().to_owned();
        let format = run.document_settings().format();
        let scratch = tempfile::spooled_tempfile_in(MEMORY_BYTES, &spooler.settings().scratch);
        let rendered = tokio::task::spawn_blocking(move || render_run(&run, input, scratch)).await?;
        // The scratch file is the only output here.
        let RenderedRun { scratch, length, warnings } =
            rendered.map_err(|error| if let Error::Io(cause) = error { Error::scratch(cause) } else { error })?;
        let body = match scratch.into_inner() {
            SpooledData::InMemory(bytes) => Body::from(bytes.into_inner()),
            SpooledData::OnDisk(file) => {
                Body::from_stream(ReaderStream::with_capacity(tokio::fs::File::from_std(file), PIECE_BYTES))
            }
        };
        let mut response = self.reply(format, &name, body, &warnings);
        response.headers_mut().insert(header::CONTENT_LENGTH, length.into());
        Ok(response)
    }

    fn reply(&self, format: Format, name: &str, body: Body, warnings: &[Message]) -> Response {
        let mut response = Response::new(body);
        let is_saved = self.saving.download.unwrap_or(FormatInfo::of(format).is_attachment);
        let headers = response.headers_mut();
        headers.insert(header::CONTENT_TYPE, HeaderValue::from_static(format.media_type()));
        headers.insert(header::CONTENT_DISPOSITION, disposition(&format!("{name}.{}", format.extension()), is_saved));
        let warnings: Vec<String> = warnings.iter().map(|warning| self.audience.text(warning)).collect();
        headers::add_warnings(headers, &warnings);
        response
    }
}

/// A whole document, ready to be read from its start.
struct RenderedRun {
    scratch: SpooledTempFile,
    length: u64,
    warnings: Vec<Message>,
}

/// Blocks.
fn render_run(run: &ServiceRun, input: impl Read, scratch: SpooledTempFile) -> Result<RenderedRun, Error> {
    let mut document = GuardedDocument::start(run.document_settings(), BufWriter::with_capacity(PIECE_BYTES, scratch))?;
    if run.document_settings().holds_all_pages() {
        return Err(Error::Refused(
            "the service does not use the printpdf engine, which holds all pages in memory".to_owned(),
        ));
    }
    let summary = run.document_settings().select(&mut document, |sink| run.execute(input, sink))?;
    let (buffer, render_warnings) = document.finish()?;
    let mut scratch = buffer.into_inner().map_err(|error| error.into_error())?;
    let length = scratch.stream_position()?;
    scratch.rewind()?;
    Ok(RenderedRun { scratch, length, warnings: [summary.warnings, render_warnings].concat() })
}
