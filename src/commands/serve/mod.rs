//! `greenbar serve`.

mod arguments;
mod capacity;
mod demo;
mod examples;
mod first_token;
mod log;
mod lpd;
mod memory_limit;
mod signals;

use std::io::{self, Write};
use std::path::Path;
use std::time::{Duration, Instant};

use greenbar_api::Server;
use greenbar_spooler::{Error, Spooler, SpoolerSettings};

pub use self::arguments::Arguments;
use self::first_token::FirstToken;
use crate::failure::Failure;

pub(super) const DEFAULT_DATA: &str = "greenbar-data";
const DATABASE_RETRY: Duration = Duration::from_millis(250);

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let capacity = capacity::prepare_process(arguments.limits.max_connections);
    log::start(arguments.log_format, arguments.demo)?;
    let temporary = (arguments.demo && arguments.data.is_none()).then(tempfile::tempdir);
    let temporary = temporary.transpose().map_err(|error| Failure::writing(&std::env::temp_dir(), &error))?;
    let data = arguments.data.as_deref().or(temporary.as_ref().map(AsRef::as_ref)).unwrap_or(Path::new(DEFAULT_DATA));
    let settings = arguments.spooler(data, &capacity)?;
    greenbar_render::limit_picture_cache(settings.cache_memory());
    let runtime =
        tokio::runtime::Builder::new_multi_thread().enable_all().max_blocking_threads(capacity.threads).build()?;
    let outcome = runtime.block_on(open_and_serve(arguments, data, settings));
    runtime.shutdown_background();
    outcome
}

async fn open_and_serve(arguments: &Arguments, data: &Path, settings: SpoolerSettings) -> Result<(), Failure> {
    let mut stop = Box::pin(signals::stop()?);
    let opening = open(settings, Duration::from_secs(arguments.database_wait.into()));
    let spooler = tokio::select! {
        opened = opening => opened?,
        () = &mut stop => return Ok(()),
    };
    // Sorts and workbooks spill to disk, and the system's temporary folder may be in memory.
    _ = tempfile::env::override_temp_dir(&spooler.settings().scratch);
    let stopping = spooler.stopping().clone();
    tokio::spawn(async move {
        stop.await;
        tracing::info!("stopping");
        stopping.cancel();
    });
    let outcome = serve(arguments, data, &spooler).await;
    spooler.close().await;
    outcome
}

async fn open(settings: SpoolerSettings, longest_wait: Duration) -> Result<Spooler, Failure> {
    let began = Instant::now();
    loop {
        match Spooler::open(settings.clone()).await {
            Err(Error::Unavailable(_)) if began.elapsed() < longest_wait => tokio::time::sleep(DATABASE_RETRY).await,
            opened => return Ok(opened?),
        }
    }
}

async fn serve(arguments: &Arguments, data: &Path, spooler: &Spooler) -> Result<(), Failure> {
    let server = Server::bind(arguments.server()).await.map_err(|error| {
        let is_address = matches!(error, greenbar_api::Error::Listen(..));
        let hint = if is_address { ". --listen takes another host and port, such as 127.0.0.1:8401" } else { "" };
        Failure::Refused(format!("{error}{hint}"))
    })?;
    let token = FirstToken::establish(spooler, data, arguments.demo).await?;
    spooler.start().await?;
    let lpd = arguments.lpd.start(spooler).await?;
    let advice = if arguments.demo { demo::spool(spooler, &server, &token).await? } else { token.advice() };
    tracing::info!(address = %server.address(), store = %spooler.settings().database, max_memory = spooler.settings().max_memory, "started");
    // This is one write, so that whoever waits for the first line has the rest too. A failure is ignored, since a
    // service may have no standard output.
    _ = io::stdout().write_all(format!("Greenbar is listening at {}\n{lpd}{advice}", server.url()).as_bytes());
    server.run(spooler).await;
    Ok(())
}
