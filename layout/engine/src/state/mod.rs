//! Saving an open printer file, so that another process can go on with it.

mod conversion;
mod stored;
mod version;

use std::sync::Arc;

use greenbar_dds::{Indicators, Library, PrinterFile};
use greenbar_input::{Error, Warnings};
use greenbar_message::{Message, StoredMessage};
use greenbar_page::{Chunk, ChunkWriter, MarkV1, Page, Resource, SetupV1};

use crate::paper::Paper;
use crate::place::Press;
use crate::plan::PreparedFile;
use crate::printer::Printer;
use crate::record::Record;
use crate::settings::LayoutSettings;
use stored::{StoredPrinter, StoredRecord};

impl<'a> Printer<'a> {
    /// Everything that the writes so far have left in the printer.
    ///
    /// # Errors
    /// The unfinished page cannot be packed.
    pub fn suspend(&self) -> Result<Vec<u8>, Error> {
        // Every field is named, so that a new one must be stored or passed over on purpose. Those passed over come from
        // the file and the settings, are caches or counts of the page's contents, or last for only one write or call.
        let Printer { plan, press, remembered, records, unseen, settings: _, max_records: _ } = self;
        let Press { paper, counters, warnings, resources: _, typesetter: _, looks: _, scratch: _ } = press;
        let Paper {
            carriage,
            page,
            progress,
            pending,
            file_setup,
            finisher,
            write_setup: _,
            foot: _,
            spaced_pages: _,
            rectangles: _,
            mark_bytes: _,
        } = paper;

        let mut writer = ChunkWriter::default();
        let chunk = writer.push(page).and_then(|()| writer.seal()).map_err(Error::Output)?;
        version::write(&StoredPrinter {
            page: chunk.map(|chunk| chunk.bytes).unwrap_or_default(),
            resources: page.resources.iter().map(|file| (file.name().to_owned(), file.bytes().to_vec())).collect(),
            progress: (*progress).into(),
            pending: pending.iter().cloned().map(MarkV1).collect(),
            file_setup: SetupV1(*file_setup),
            sheet_position: finisher.slot.into(),
            carriage: (*carriage).into(),
            counters: (*counters).into(),
            records: *records,
            remembered: remembered.iter().map(|record| store_record(record, plan)).collect(),
            unseen: unseen.clone(),
            warnings: warnings.messages().iter().map(StoredMessage::from).collect(),
            topics: warnings.topics().map(|(topic, line)| (topic.into(), line)).collect(),
        })
    }

    /// Goes on from what [`Printer::suspend`] gave, in this version of Greenbar or an older one. The file and the settings
    /// must be those that it was opened with, but for `from`, `encoding` and `record_length`.
    ///
    /// # Errors
    /// The state is damaged, or a newer version of Greenbar wrote it.
    pub fn resume(
        file: &'a PrinterFile,
        settings: &'a LayoutSettings,
        library: &'a dyn Library,
        state: &[u8],
    ) -> Result<Printer<'a>, Error> {
        let StoredPrinter {
            page,
            resources,
            progress,
            pending,
            file_setup,
            sheet_position,
            carriage,
            counters,
            records,
            remembered,
            unseen,
            warnings,
            topics,
        } = version::read(state)?;
        let mut printer = Printer::open(file, settings, library)?;
        let plan = Arc::clone(&printer.plan);
        let page = read_page(&page, resources)?;
        let is_same = |(stored, format): (&StoredRecord, &usize)| {
            stored.format == *format && stored.values.len() == plan.formats[*format].slots.len()
        };
        if page.catalog != plan.catalog || !remembered.iter().zip(&plan.on_overflow).all(is_same) {
            return Err(Error::State("it was opened with another printer file".to_owned()));
        }

        for (record, stored) in printer.remembered.iter_mut().zip(remembered) {
            restore_record(record, stored, &plan)?;
        }
        printer.records = records;
        printer.unseen = unseen;
        printer.press.counters = counters.into();
        printer.press.warnings = Warnings::resumed(
            warnings.into_iter().map(Message::from).collect(),
            topics.into_iter().map(|(topic, line)| (topic.into(), line)),
        );

        let paper = &mut printer.press.paper;
        let pending = pending.into_iter().map(|MarkV1(mark)| mark).collect();
        paper.resume(Page { catalog: Arc::clone(&plan.catalog), ..page }, pending);
        paper.progress = progress.into();
        paper.file_setup = file_setup.0;
        paper.finisher.slot = sheet_position.into();
        paper.carriage = carriage.into();
        Ok(printer)
    }
}

fn store_record(record: &Record, plan: &PreparedFile<'_>) -> StoredRecord {
    let slots = plan.formats[record.format].slots.iter();
    let values = slots.map(|slot| record.is_given(slot.index).then(|| record.unedited(slot).into_owned()));
    StoredRecord { format: record.format, indicators: record.indicators.bits(), values: values.collect() }
}

fn restore_record(record: &mut Record, stored: StoredRecord, plan: &PreparedFile<'_>) -> Result<(), Error> {
    let StoredRecord { format, indicators, values } = stored;
    record.indicators = Indicators::from_bits(indicators);
    // Any warnings about these values were given when they were first written.
    let mut repeated_warnings = Warnings::default();
    for (slot, value) in plan.formats[format].slots.iter().zip(values) {
        if let Some(value) = value {
            record.set(slot, &value, &plan.intake, &mut repeated_warnings)?;
        }
    }
    Ok(())
}

fn read_page(chunk: &[u8], resources: Vec<(String, Vec<u8>)>) -> Result<Page, Error> {
    let files = resources.into_iter().filter_map(|(name, bytes)| Resource::new(&name, bytes));
    let files: Vec<Arc<Resource>> = files.map(Arc::new).collect();
    let find = |digest: &_| files.iter().find(|file| file.digest() == *digest).cloned();
    Chunk::open(chunk).and_then(|chunk| chunk.page(0, &find)).map_err(version::damaged)
}
