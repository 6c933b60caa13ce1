//! `folder:`: a file for each document, under the output root.
//!
//! A document is written and synced under a hidden name and then given its own in one step, so a program that watches
//! the folder never sees half of one. No file is ever replaced.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};

use greenbar_render::Format;
use tempfile::TempPath;

use crate::disk::sync_folder;
use crate::document::OutgoingDocument;
use crate::failure::DeliveryFailure;
use crate::observer::DeliveryObserver;
use crate::protocol::{Capabilities, Protocol};
use crate::settings::{DestinationSettings, OptionalSetting, SettingsError};
use crate::template::TextTemplate;

/// How many of `NAME-2`, `NAME-3`... are tried before a random number is used instead.
const NUMBERED_NAMES: u32 = 1000;

pub(super) struct OutputFolder {
    root: PathBuf,
    /// A template for each level under the root.
    levels: Vec<TextTemplate>,
    file_name: TextTemplate,
    /// Whether the hidden files that an earlier run of the same sender left have been looked for.
    swept: AtomicBool,
}

impl Protocol for OutputFolder {
    const PREFIXES: &[&str] = &["folder:"];
    const CAPABILITIES: Capabilities =
        Capabilities { default_format: Format::Pdf, streams: false, is_printer: false, takes_copies: true };
    const SETTINGS: &[OptionalSetting] = &[OptionalSetting::FileName];

    fn new(settings: &DestinationSettings) -> Result<Self, SettingsError> {
        let path = settings.after_scheme();
        let root = settings.output_root.as_deref().ok_or(SettingsError::NoOutputRoot)?;
        let levels: Vec<&str> = path.split('/').filter(|level| !matches!(*level, "" | ".")).collect();
        let is_forbidden = |c: char| c.is_control() || matches!(c, '\\' | ':');
        if path.starts_with('/') || path.contains(is_forbidden) || levels.iter().any(|level| level.starts_with('.')) {
            return Err("a folder destination stays under the output root: write it as folder:SUBFOLDER, \
                        with no leading / and no name that starts with a dot"
                .into());
        }
        Ok(Self {
            root: root.to_owned(),
            levels: levels.iter().map(|level| TextTemplate::parse("destination", level)).collect::<Result<_, _>>()?,
            file_name: settings.file_name_template()?,
            swept: AtomicBool::new(false),
        })
    }

    async fn send(
        &self,
        mut outgoing: OutgoingDocument,
        observer: &impl DeliveryObserver,
    ) -> Result<(), DeliveryFailure> {
        let labels = &outgoing.labels;
        let levels: Vec<String> = self.levels.iter().map(|level| level.fill_name(labels)).collect::<Result<_, _>>()?;
        let stem = self.file_name.fill_stem(labels, outgoing.extension)?;
        let shown = format!("folder:{}", levels.join("/"));
        let unavailable = |error| DeliveryFailure::Unavailable(format!("cannot write to {shown}: {error}"));

        // A sender's name has no plus sign in it, so one sender's prefix is never the start of another's.
        let root = self.root.clone();
        let prefix = format!(".greenbar-{}+", labels.writer);
        let sweep = !self.swept.swap(true, Ordering::Relaxed);
        let (folder, hidden) = blocking(move || {
            let folder = make_subfolders(&root, &levels)?;
            if sweep {
                remove_leftovers(&folder, &prefix)?;
            }
            // A temporary file is usually private. This one gets ordinary permissions, since another program reads it.
            let hidden =
                tempfile::Builder::new().prefix(&prefix).make_in(&folder, |path| fs::File::create_new(path))?;
            Ok((folder, hidden))
        })
        .await
        .map_err(unavailable)?;

        let (file, hidden) = hidden.into_parts();
        let mut file = tokio::fs::File::from_std(file);
        outgoing.content.copy_to(&mut file, unavailable).await?;
        file.sync_all().await.map_err(unavailable)?;
        drop(file);

        observer.about_to_commit().await?;
        let named_in = folder.clone();
        blocking(move || publish(hidden, &named_in, &stem, outgoing.extension)).await.map_err(unavailable)?;
        let synced = blocking(move || sync_folder(&folder)).await;
        synced.map_err(|error| {
            DeliveryFailure::Unknown(format!("the file is in {shown}, but may not be on disk: {error}"))
        })
    }
}

async fn blocking<T: Send + 'static>(work: impl FnOnce() -> io::Result<T> + Send + 'static) -> io::Result<T> {
    tokio::task::spawn_blocking(work).await?
}

/// Makes the folder at `levels` under `root`. Each level is checked before anything is made inside it, so that no
/// symbolic link leads out of the root.
fn make_subfolders(root: &Path, levels: &[String]) -> io::Result<PathBuf> {
    fs::create_dir_all(root)?;
    let root = root.canonicalize()?;
    let mut folder = root.clone();
    for level in levels {
        let inner = folder.join(level);
        match fs::create_dir(&inner) {
            Ok(()) => sync_folder(&folder)?,
            Err(error) if error.kind() == ErrorKind::AlreadyExists => {}
            Err(error) => return Err(error),
        }
        folder = inner.canonicalize()?;
        if !folder.starts_with(&root) {
            return Err(io::Error::other(format!("{level} is a link that leads out of the output root")));
        }
    }
    Ok(folder)
}

fn remove_leftovers(folder: &Path, prefix: &str) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        if entry.file_name().to_str().is_some_and(|name| name.starts_with(prefix)) {
            fs::remove_file(entry.path())?;
        }
    }
    Ok(())
}

/// Gives the hidden file the first name that is free.
fn publish(mut hidden: TempPath, folder: &Path, stem: &str, extension: &str) -> io::Result<()> {
    let mut attempt = 1;
    loop {
        let name = match attempt {
            1 => format!("{stem}.{extension}"),
            ..=NUMBERED_NAMES => format!("{stem}-{attempt}.{extension}"),
            _ => format!("{stem}-{}.{extension}", getrandom::u64().map_err(io::Error::other)?),
        };
        match hidden.persist_noclobber(folder.join(name)) {
            Ok(()) => return Ok(()),
            Err(taken) if taken.error.kind() == ErrorKind::AlreadyExists => hidden = taken.path,
            Err(failed) => return Err(failed.error),
        }
        attempt += 1;
    }
}
