//! Several spooled files as one ZIP archive, streamed.

use std::io::{self, Write};

use axum::extract::State;
use axum::http::request::Parts;
use axum::http::{HeaderValue, header};
use axum::response::IntoResponse;
use greenbar_render::Format;
use greenbar_run::DocumentSettings;
use greenbar_spooler::limits::LIST_ITEMS;
use greenbar_spooler::{DataStream, Error, SpooledFileContent, Work, WorkLength};
use jiff::civil::DateTime;
use serde::Deserialize;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::app::App;
use crate::extract::Params;
use crate::options::{OfDownload, OptionParams};
use crate::output::{ReplyWork, Sending, disposition};
use crate::problem::{Problem, Reply};
use crate::session;

/// The member that says what could not be done as asked, if anything could not.
const WARNINGS: &str = "warnings.txt";

#[derive(Deserialize)]
pub(super) struct WantedFiles {
    /// The ids of the spooled files, with commas between them.
    ids: String,
}

pub(super) async fn download(
    State(app): State<App>,
    Params(query): Params<WantedFiles>,
    options: OptionParams<OfDownload>,
    request: Parts,
) -> Reply {
    let caller = session::caller(&app, &request).await?;
    let options = options.typed.read()?;
    let format = options.to.unwrap_or(Format::Pdf);
    if format.holds_one_page() {
        return Err(Problem::refused(format!("{format} holds only one page: choose another format for whole files")));
    }
    let mut ids = query.ids.split(',').map(str::parse).collect::<Result<Vec<_>, Error>>()?;
    ids.sort_unstable();
    ids.dedup();
    if ids.len() > LIST_ITEMS as usize {
        return Err(Error::Limit(format!("an archive has the limit of {LIST_ITEMS} files")).into());
    }
    let mut members = Vec::new();
    for id in ids {
        let content = app.spooler.files().content(&caller, id).await?;
        let created = app.spooler.settings().time_zone.to_datetime(content.file().created_at);
        members.push(ArchiveMember {
            settings: DocumentSettings::of_pages(&options, format, &content.file().name),
            content,
            created,
        });
    }
    let work = app.spooler.work(&caller, WorkLength::Long);
    let reply = ReplyWork::new(&app, &caller, work.clone());
    let archive = move |out: &mut dyn Write| write(members, format, &work, out).map(|()| Vec::new());
    let (body, _) = reply.send(Sending::for_client(&request), archive).await?;
    let media_type = (header::CONTENT_TYPE, HeaderValue::from_static("application/zip"));
    Ok(([media_type, (header::CONTENT_DISPOSITION, disposition("spooled-files.zip", true))], body).into_response())
}

struct ArchiveMember {
    content: SpooledFileContent,
    settings: DocumentSettings,
    created: DateTime,
}

/// Writes the archive, blocking as it does. A file that was spooled as PCL or PDF goes in unchanged,
/// whatever `format` is.
fn write(members: Vec<ArchiveMember>, format: Format, work: &Work, out: &mut dyn Write) -> Result<(), Error> {
    let mut archive = ZipWriter::new_stream(out);
    let mut warnings = String::new();
    for ArchiveMember { content, settings, created } in members {
        let file = content.file();
        let is_kept = file.data_stream != DataStream::Pages;
        let name = format!(
            "{}-{}.{}",
            file.name,
            file.id,
            if is_kept { file.data_stream.as_str() } else { format.extension() }
        );
        let entry = SimpleFileOptions::default().large_file(true).last_modified_time(archive_time(created));
        archive.start_file(&name, entry).map_err(io::Error::from)?;
        if is_kept {
            content.raw(&mut archive)?;
        } else {
            let mut document = settings.start(&mut archive)?.with_memory(work.memory_source());
            content.pages(work, settings.page_range(), &mut document)?;
            warnings.extend(document.finish()?.warnings.iter().map(|warning| format!("{name}: {warning}\n")));
        }
    }
    if !warnings.is_empty() {
        archive.start_file(WARNINGS, SimpleFileOptions::default()).map_err(io::Error::from)?;
        archive.write_all(warnings.as_bytes())?;
    }
    Ok(archive.finish().map(drop).map_err(io::Error::from)?)
}

fn archive_time(time: DateTime) -> zip::DateTime {
    let [month, day, hour, minute, second] =
        [time.month(), time.day(), time.hour(), time.minute(), time.second()].map(i8::unsigned_abs);
    zip::DateTime::from_date_and_time(time.year().unsigned_abs(), month, day, hour, minute, second).unwrap_or_default()
}
