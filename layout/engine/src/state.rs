//! The saved state of an open printer file, so that another process can go on with it.
//!
//! The bytes are the tag `GBOF`, a version as two bytes (low first), and a [`State`] in postcard's form. The unfinished
//! page is a chunk in the stored page format, and the files that it uses are included.

use std::sync::Arc;

use greenbar_dds::{Indicators, Library, PrinterFile};
use greenbar_input::{Error, Topic, Warnings};
use greenbar_message::Message;
use greenbar_page::{Chunk, ChunkWriter, Mark, Page, Resource, Setup};
use serde::{Deserialize, Serialize};

use crate::carriage::Carriage;
use crate::finish::Slot;
use crate::paper::Progress;
use crate::place::Counters;
use crate::record::StoredRecord;
use crate::{LayoutSettings, Printer};

const TAG: &[u8; 4] = b"GBOF";
const VERSION: u16 = 1;

#[derive(Serialize, Deserialize)]
struct State {
    page: Vec<u8>,
    /// Names and contents.
    resources: Vec<(String, Vec<u8>)>,
    progress: Progress,
    pending: Vec<Mark>,
    file_setup: Setup,
    slot: Slot,
    carriage: Carriage,
    counters: Counters,
    records: u64,
    remembered: Vec<StoredRecord>,
    unseen: Vec<String>,
    warnings: Vec<String>,
    topics: Vec<(Topic, u32)>,
}

impl<'a> Printer<'a> {
    /// Everything that the writes so far have left in the printer.
    ///
    /// # Errors
    /// The unfinished page cannot be packed.
    pub fn suspend(&self) -> Result<Vec<u8>, Error> {
        let paper = &self.press.paper;
        let mut writer = ChunkWriter::default();
        let chunk = writer.push(&paper.page).and_then(|()| writer.seal()).map_err(Error::Output)?;
        let resources = paper.page.resources.iter().map(|file| (file.name().to_owned(), file.bytes().to_vec()));
        let state = State {
            page: chunk.map(|chunk| chunk.bytes).unwrap_or_default(),
            resources: resources.collect(),
            progress: paper.progress,
            pending: paper.pending.clone(),
            file_setup: paper.file_setup,
            slot: paper.finisher.slot,
            carriage: paper.carriage,
            counters: self.press.counters,
            records: self.records,
            remembered: self.remembered.iter().map(|record| record.store(&self.plan.formats[record.format])).collect(),
            unseen: self.unseen.clone(),
            warnings: self.warnings().iter().map(Message::for_command_line).collect(),
            topics: self.press.warnings.topics().collect(),
        };
        postcard::to_extend(&state, [TAG.as_slice(), &VERSION.to_le_bytes()].concat()).map_err(damaged)
    }

    /// Goes on from what [`Printer::suspend`] gave. The file and the job must be those that it was opened with, but for
    /// the job's `from`, `encoding` and `record_length`.
    ///
    /// # Errors
    /// The state is damaged, or a newer version of Greenbar wrote it.
    pub fn resume(
        file: &'a PrinterFile,
        settings: &'a LayoutSettings,
        library: &'a dyn Library,
        state: &[u8],
    ) -> Result<Printer<'a>, Error> {
        let state = read(state)?;
        let mut printer = Printer::open(file, settings, library)?;
        let page = page_of(&state)?;
        let plan = Arc::clone(&printer.plan);
        let is_same = |(stored, format): (&StoredRecord, &usize)| {
            stored.format == *format && stored.values.len() == plan.formats[*format].slots.len()
        };
        if page.catalog != plan.catalog || !state.remembered.iter().zip(&plan.on_overflow).all(is_same) {
            return Err(Error::State("it was opened with another printer file".to_owned()));
        }
        for (record, stored) in printer.remembered.iter_mut().zip(&state.remembered) {
            record.indicators = Indicators::from_bits(stored.indicators);
            for (slot, value) in plan.formats[stored.format].slots.iter().zip(&stored.values) {
                value.iter().try_for_each(|value| record.set(slot, value, &plan.intake, &mut Warnings::default()))?;
            }
        }
        let press = &mut printer.press;
        let paper = &mut press.paper;
        paper.resume(Page { catalog: Arc::clone(&plan.catalog), ..page }, state.pending);
        (paper.progress, paper.file_setup) = (state.progress, state.file_setup);
        (paper.finisher.slot, paper.carriage) = (state.slot, state.carriage);
        press.counters = state.counters;
        let messages = state.warnings.iter().map(|text| Message::from_stored_text(text));
        press.warnings = Warnings::resumed(messages.collect(), state.topics);
        (printer.records, printer.unseen) = (state.records, state.unseen);
        Ok(printer)
    }
}

fn read(bytes: &[u8]) -> Result<State, Error> {
    let (version, rest) =
        bytes.strip_prefix(TAG).and_then(<[u8]>::split_first_chunk).ok_or_else(|| damaged("no tag"))?;
    match u16::from_le_bytes(*version) {
        VERSION => postcard::from_bytes(rest).map_err(damaged),
        newer => Err(Error::State(format!(
            "its state has version {newer}, and this Greenbar reads up to {VERSION}: upgrade it"
        ))),
    }
}

fn page_of(state: &State) -> Result<Page, Error> {
    let files = state.resources.iter().filter_map(|(name, bytes)| Resource::new(name, bytes.clone()));
    let files: Vec<Arc<Resource>> = files.map(Arc::new).collect();
    let find = |digest: &_| files.iter().find(|file| file.digest() == *digest).cloned();
    Chunk::open(&state.page).and_then(|chunk| chunk.page(0, &find)).map_err(damaged)
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::State(format!("its saved state is damaged ({cause})"))
}
