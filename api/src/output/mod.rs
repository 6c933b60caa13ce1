//! Documents as replies: one of a spooled file, or one of a run that spools nothing.

mod backlog;
mod headers;
mod pipe;
mod reply_work;

use std::io::Write;

use axum::extract::FromRequestParts;
use axum::http::request::Parts;
use axum::http::{HeaderValue, header};
use axum::response::Response;
use greenbar_message::Message;
use greenbar_render::{Format, FormatInfo};
use greenbar_run::{DocumentSettings, RunOptions};
use greenbar_spooler::{Caller, DataStream, Error, ReceivedInput, ServiceRun, SpooledFileContent, WorkLength};
use serde::Deserialize;
use utoipa::IntoParams;

pub(crate) use self::backlog::Backlogs;
pub(crate) use self::headers::disposition;
pub(crate) use self::reply_work::{ReplyWork, Sending};
use crate::app::App;
use crate::audience::Audience;
use crate::extract::Params;
use crate::problem::{Problem, Reply};

/// Copying PCL or a PDF of up to this many bytes is short work.
const SHORT_COPY_BYTES: u64 = 4 << 20;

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
    sending: Sending,
}

impl FromRequestParts<App> for DocumentReplier {
    type Rejection = Problem;

    async fn from_request_parts(request: &mut Parts, app: &App) -> Reply<Self> {
        let Params(saving) = Params::from_request_parts(request, app).await?;
        Ok(Self { saving, audience: Audience::of(&request.headers), sending: Sending::for_client(request) })
    }
}

/// The media types that a document can have.
pub(crate) fn media_types() -> Vec<&'static str> {
    Format::ALL.iter().map(|format| format.media_type()).collect()
}

impl DocumentReplier {
    /// Streams a spooled file. A failure after the first bytes breaks the reply off, so that it is not taken for whole.
    pub(crate) async fn send_content(
        &self,
        app: &App,
        caller: &Caller,
        content: SpooledFileContent,
        options: &RunOptions,
    ) -> Reply {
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
                let length = if file.bytes <= SHORT_COPY_BYTES { WorkLength::Short } else { WorkLength::Long };
                let reply = ReplyWork::new(app, caller, app.spooler.work(caller, length));
                let (response, _) = reply.send(self.sending, move |out| content.raw(out).map(|()| Vec::new())).await?;
                return Ok(self.describe(response, format, &name, &[]));
            }
            // What was kept as it came has no pages to render. Asking for them gets the refusal that says so.
            Some(_) => 1..=u64::MAX,
        };
        if format.holds_one_page() {
            // Enough for a side of MULTIUP(4), and for the renderer to notice that there is more.
            pages = *pages.start()..=pages.start().saturating_add(4).min(*pages.end());
        }
        let count = file.pages.min(*pages.end()).saturating_sub(*pages.start()) + 1;
        let work = app.spooler.work(caller, WorkLength::of_pages(count));
        let reply = ReplyWork::new(app, caller, work.clone());
        let render = move |out: &mut dyn Write| {
            let mut document = settings.start(out)?.with_memory(work.memory_source());
            content.pages(&work, pages, &mut document)?;
            Ok(document.finish()?.warnings)
        };
        let (response, warnings) = reply.send(self.sending, render).await?;
        Ok(self.describe(response, format, &name, &warnings))
    }

    /// Makes the whole document before it sends any, so that a bad last record is still refused.
    pub(crate) async fn send_run(&self, reply: ReplyWork, run: ServiceRun, input: ReceivedInput) -> Reply {
        let name = run.file_stem().to_owned();
        let format = run.document_settings().format();
        let (response, warnings) = reply.send(Sending::Whole, move |out| render_run(&run, input, out)).await?;
        Ok(self.describe(response, format, &name, &warnings))
    }

    /// Adds a document's headers to its response.
    fn describe(&self, mut response: Response, format: Format, name: &str, warnings: &[Message]) -> Response {
        let is_saved = self.saving.download.unwrap_or(FormatInfo::of(format).is_attachment);
        let headers = response.headers_mut();
        headers.insert(header::CONTENT_TYPE, HeaderValue::from_static(format.media_type()));
        headers.insert(header::CONTENT_DISPOSITION, disposition(&format!("{name}.{}", format.extension()), is_saved));
        let warnings: Vec<String> = warnings.iter().map(|warning| self.audience.text(warning)).collect();
        headers::add_warnings(headers, &warnings);
        response
    }
}

/// Writes a run's document, and gives the warnings. Blocks.
fn render_run(run: &ServiceRun, input: ReceivedInput, out: &mut dyn Write) -> Result<Vec<Message>, Error> {
    let settings = run.document_settings();
    let mut document = settings.start(out)?.with_memory(run.work().memory_source());
    if settings.holds_all_pages() {
        return Err(Error::Refused(
            "the service does not use the printpdf engine, which holds all pages in memory".to_owned(),
        ));
    }
    let summary = settings.select(&mut document, |sink| run.execute(input, sink))?;
    Ok([summary.warnings, document.finish()?.warnings].concat())
}
