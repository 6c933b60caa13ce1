//! Documents as replies: what is asked for, and the headers that go with it.

pub(crate) mod pipe;
mod raster;

use std::io::{BufWriter, Seek, Write};
use std::ops::RangeInclusive;

use axum::body::Body;
use axum::http::{HeaderName, HeaderValue, header};
use axum::response::Response;
use greenbar_page::{Page, Sink, page_numbers};
use greenbar_render::{Document, Format, FormatInfo, RenderOptions};
use greenbar_spooler::{DataStream, Error, PrintRun, SpooledFileContent, Spooler};
use percent_encoding::{AsciiSet, CONTROLS, NON_ALPHANUMERIC, utf8_percent_encode};
use serde::Deserialize;
use tempfile::SpooledData;
use tokio_util::io::ReaderStream;
use utoipa::IntoParams;

use self::raster::one_at_a_time;
use crate::problem::{Problem, Reply};

/// One of these comes for each thing that could not be done as asked. Its value is percent-encoded UTF-8.
pub(crate) const WARNING: HeaderName = HeaderName::from_static("greenbar-warning");
/// The most bytes of warnings in a reply's headers, since proxies refuse large ones.
const WARNING_BYTES: usize = 2_000;
/// A document that is made before it is sent stays in memory up to this size, and beyond it in a scratch file.
const MEMORY_BYTES: usize = 256 << 10;
const PIECE_BYTES: usize = 64 << 10;

/// The document that is wanted.
#[derive(Clone, Debug, Default, Deserialize, IntoParams)]
pub(crate) struct Output {
    /// text (the default), fcfc, pdf, pcl, png, svg, json, csv or xlsx.
    pub to: Option<String>,
    /// A page or a range, such as `3`, `3-5` or `3-`. A PNG or an SVG has the first of them.
    pub pages: Option<String>,
    /// The sheet to fit pages on, such as `letter`, `a4` or `14.875x11in`.
    pub paper: Option<String>,
    /// What is drawn behind the pages: `plain` or `greenbar`.
    pub stationery: Option<String>,
    /// Makes an archival PDF/A-1b.
    pub pdf_a: Option<bool>,
    /// The field whose every new value gets a PDF bookmark.
    pub bookmark: Option<String>,
    /// The one record format to put into CSV or a workbook.
    pub format: Option<String>,
    /// Dots an inch in a PNG.
    pub resolution: Option<u16>,
    /// Has a browser save the document, and not show it.
    pub download: Option<bool>,
}

/// The media types that a document can have.
pub(crate) fn media_types() -> Vec<&'static str> {
    Format::ALL.iter().map(|format| format.media_type()).collect()
}

impl Output {
    /// Streams a spooled file. A failure after the first bytes breaks the reply off, so that it is not taken for whole.
    pub(crate) async fn of_content(&self, mut content: SpooledFileContent) -> Reply {
        let file = content.file().clone();
        let name = format!("{}-{}", file.name, file.id);
        let kept = match file.data_stream {
            DataStream::Pages => None,
            DataStream::Pcl => Some(Format::Pcl),
            DataStream::Pdf => Some(Format::Pdf),
        };
        let (format, options) = (self.format(kept.unwrap_or_default())?, self.options(&file.name)?);
        let mut pages = self.pages(Some(file.pages).filter(|_| kept.is_none()))?;
        if kept == Some(format) && self.pages.is_none() && options == Self::default().options(&file.name)? {
            let (body, _) = pipe::stream(move |pipe| content.raw(pipe).map(|()| Vec::new())).await?;
            return Ok(self.reply(format, &name, body, &[]));
        }
        if format.holds_one_page() {
            // Enough for a side of MULTIUP(4), and for the renderer to notice that there is more.
            pages = *pages.start()..=pages.start().saturating_add(4).min(*pages.end());
        }
        let render = move |pipe: &mut dyn Write| {
            let mut document = Document::new(format, &options, pipe)?;
            content.pages(pages, &mut document)?;
            Ok(document.finish()?.warnings.iter().map(|warning| warning.for_command_line()).collect())
        };
        let render = move |pipe: &mut dyn Write| {
            if format != Format::Png {
                return render(pipe);
            }
            let mut picture = Vec::new();
            let warnings = one_at_a_time(format, || render(&mut picture))?;
            Ok(pipe.write_all(&picture).map(|()| warnings)?)
        };
        let (body, warnings) = pipe::stream(render).await?;
        Ok(self.reply(format, &name, body, &warnings))
    }

    /// Makes the whole document before it sends any, so that a bad last record is still refused, and a client that
    /// reads nothing until it has sent everything does not wait for ever.
    pub(crate) async fn of_run(
        &self,
        spooler: &Spooler,
        run: PrintRun,
        input: impl std::io::Read + Send + 'static,
    ) -> Reply {
        let name = run.name().unwrap_or("output").to_owned();
        let (format, options, wanted) = (self.format(Format::Text)?, self.options(&name)?, self.pages(None)?);
        let scratch = tempfile::spooled_tempfile_in(MEMORY_BYTES, &spooler.settings().scratch);
        let render = move || {
            let (mut document, mut last) =
                (Document::new(format, &options, BufWriter::with_capacity(PIECE_BYTES, scratch))?, 0);
            let mut warnings = run.execute(input, &mut |page: Page| {
                last = page.number;
                if wanted.contains(&last) { one_at_a_time(format, || document.page(page)) } else { Ok(()) }
            })?;
            let finished = one_at_a_time(format, || document.finish())?;
            warnings.extend(finished.warnings.iter().map(|warning| warning.for_command_line()));
            let mut scratch = finished.out.into_inner().map_err(|error| error.into_error())?;
            let length = scratch.stream_position()?;
            scratch.rewind().map(|()| (scratch, length, last, warnings)).map_err(Error::Io)
        };
        let made = tokio::task::spawn_blocking(render).await?;
        let (scratch, length, last, warnings) =
            made.map_err(|error| if let Error::Io(cause) = error { Error::scratch(cause) } else { error })?;
        self.pages(Some(last))?;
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

    pub(crate) fn format(&self, default: Format) -> Reply<Format> {
        Ok(self.to.as_deref().map_or(Ok(default), str::parse)?)
    }

    pub(crate) fn options(&self, title: &str) -> Reply<RenderOptions> {
        Ok(RenderOptions {
            paper: self.paper.as_deref().map(str::parse).transpose()?,
            stationery: self.stationery.as_deref().map(str::parse).transpose()?.unwrap_or_default(),
            bookmark: self.bookmark.clone(),
            record_format: self.format.clone(),
            pdf_a: self.pdf_a.unwrap_or_default(),
            resolution: self.resolution,
            title: Some(title.to_owned()),
            ..RenderOptions::default()
        })
    }

    /// The pages that are wanted, of which the first must be among the file's if their number is known.
    fn pages(&self, count: Option<u64>) -> Reply<RangeInclusive<u64>> {
        let Some(text) = &self.pages else { return Ok(1..=u64::MAX) };
        let pages = page_numbers(text).map_err(|cause| Problem::refused(format!("pages: {cause}")))?;
        match count.filter(|count| pages.start() > count) {
            Some(count) => {
                Err(Problem::refused(format!("pages starts at {}, and the last page is {count}", pages.start())))
            }
            None => Ok(pages),
        }
    }

    fn reply(&self, format: Format, name: &str, body: Body, warnings: &[String]) -> Response {
        let mut response = Response::new(body);
        let is_saved = self.download.unwrap_or(FormatInfo::of(format).is_attachment);
        let headers = response.headers_mut();
        headers.insert(header::CONTENT_TYPE, HeaderValue::from_static(format.media_type()));
        headers.insert(header::CONTENT_DISPOSITION, disposition(&format!("{name}.{}", format.extension()), is_saved));
        let mut room = WARNING_BYTES;
        for (index, warning) in warnings.iter().enumerate() {
            let value = header_text(warning);
            let Some(left) = room.checked_sub(value.len()) else {
                headers.append(WARNING, header_text(&format!("and {} more", warnings.len() - index)));
                break;
            };
            headers.append(WARNING, value);
            room = left;
        }
        response
    }
}

/// A `Content-Disposition`, with the name in plain ASCII for old clients and whole for the others.
pub(crate) fn disposition(file_name: &str, is_saved: bool) -> HeaderValue {
    const RESERVED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'.').remove(b'-').remove(b'_');
    let plain = file_name.replace(|found: char| !found.is_ascii_alphanumeric() && !"._-".contains(found), "_");
    let (kind, whole) = (if is_saved { "attachment" } else { "inline" }, utf8_percent_encode(file_name, RESERVED));
    let value = HeaderValue::try_from(format!("{kind}; filename=\"{plain}\"; filename*=UTF-8''{whole}"));
    value.unwrap_or(HeaderValue::from_static(kind))
}

fn header_text(text: &str) -> HeaderValue {
    const RESERVED: &AsciiSet = &CONTROLS.add(b'%');
    HeaderValue::try_from(utf8_percent_encode(text, RESERVED).to_string()).unwrap_or(HeaderValue::from_static(""))
}
