//! A document for each value of a field, or for each page.
//!
//! A value may come back after others, so pages wait in a temporary file until the input has ended.

use std::collections::{HashMap, HashSet};
use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::PathBuf;
use std::sync::Arc;

use greenbar_message::Message;
use greenbar_page::{Chunk, ChunkWriter, Digest, Page, Resource, Sink, Splitter};
use greenbar_run::{DocumentSettings, Error};

use super::names::{FileNames, PathPattern};
use super::{OutputTarget, Staged, render};
use crate::failure::Failure;

/// A value, and the page's number if each page is a part (or else 0).
type PartKey = (String, u64);

/// Sorts pages into parts.
pub struct PartSorter<'a> {
    pattern: &'a PathPattern,
    splitter: Option<Splitter>,
    /// The part whose pages are in `chunk`.
    current: PartKey,
    chunk: ChunkWriter,
    waiting: File,
    /// Each part in order of appearance, with the start and length of its chunks in `waiting`.
    parts: Vec<(PartKey, Vec<(u64, usize)>)>,
    places: HashMap<PartKey, usize>,
    resources: HashMap<Digest, Arc<Resource>>,
}

impl<'a> PartSorter<'a> {
    pub fn new(pattern: &'a PathPattern) -> Result<PartSorter<'a>, Failure> {
        Ok(PartSorter {
            pattern,
            splitter: pattern.field.as_deref().map(Splitter::new),
            current: PartKey::default(),
            chunk: ChunkWriter::default(),
            waiting: tempfile::tempfile().map_err(|error| Failure::writing(&std::env::temp_dir(), &error))?,
            parts: Vec::new(),
            places: HashMap::new(),
            resources: HashMap::new(),
        })
    }

    /// Writes every part, and gives their paths and the renderer's warnings. None appears unless all can.
    pub fn write(
        mut self,
        target: &OutputTarget,
        settings: &DocumentSettings,
    ) -> Result<(Vec<PathBuf>, Vec<Message>), Failure> {
        self.set_aside()?;
        let mut names = FileNames::default();
        let mut name_of_value = HashMap::new();
        let mut drafts = Vec::new();
        let mut warnings = Vec::new();
        for ((value, page), chunks) in &self.parts {
            let path = self.pattern.path(name_of_value.entry(value).or_insert_with(|| names.add(value)), *page);
            if let Some(folder) = path.parent() {
                fs::create_dir_all(folder).map_err(|error| Failure::writing(folder, &error))?;
            }
            let (draft, file) = target.stage(&path)?;
            let fill = |sink: &mut (dyn Sink + Send)| {
                Ok(chunks.iter().try_for_each(|at| self.replay(*at, sink)).map_err(Error::of_sink)?)
            };
            let ((), part_warnings) = render(settings, file, fill)?;
            warnings.extend(part_warnings);
            drafts.push(draft);
        }
        // Every part may give the same warning.
        let mut said = HashSet::new();
        warnings.retain(|warning| said.insert(warning.clone()));
        Ok((drafts.into_iter().map(Staged::publish).collect::<Result<_, _>>()?, warnings))
    }

    fn add(&mut self, value: String, page: &Page) -> io::Result<()> {
        let key = (value, if self.pattern.by_page() { page.number } else { 0 });
        if key != self.current || self.chunk.is_full() {
            self.set_aside()?;
            self.current = key;
        }
        self.chunk.push(page)
    }

    fn set_aside(&mut self) -> io::Result<()> {
        let Some(sealed) = self.chunk.seal()? else { return Ok(()) };
        let place = *self.places.entry(self.current.clone()).or_insert_with(|| {
            self.parts.push((self.current.clone(), Vec::new()));
            self.parts.len() - 1
        });
        self.parts[place].1.push((self.waiting.stream_position()?, sealed.bytes.len()));
        self.resources.extend(sealed.resources.into_iter().map(|resource| (resource.digest(), resource)));
        self.waiting.write_all(&sealed.bytes)
    }

    fn replay(&self, (start, length): (u64, usize), sink: &mut dyn Sink) -> io::Result<()> {
        let mut waiting = &self.waiting;
        let mut bytes = vec![0; length];
        waiting.seek(SeekFrom::Start(start))?;
        waiting.read_exact(&mut bytes)?;
        let chunk = Chunk::open(&bytes).map_err(io::Error::other)?;
        let find = |digest: &Digest| self.resources.get(digest).cloned();
        (0..chunk.page_count()).try_for_each(|index| sink.page(chunk.page(index, &find).map_err(io::Error::other)?))
    }
}

impl Sink for PartSorter<'_> {
    fn page(&mut self, page: Page) -> io::Result<()> {
        let Some(splitter) = &mut self.splitter else { return self.add(String::new(), &page) };
        let shares = splitter.divide(page).map_err(io::Error::other)?;
        shares.into_iter().try_for_each(|(value, page)| self.add(value, &page))
    }
}
