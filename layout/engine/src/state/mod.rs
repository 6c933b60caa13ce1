//! Saving an open printer file, so that another process can go on with it.

mod conversion;
mod stored;
mod version;

use std::sync::Arc;

use greenbar_dds::{Indicators, Library, PrinterFile};
use greenbar_input::{Error, Warnings};
use greenbar_message::{Message, StoredMessage};
use greenbar_page::{Chunk, ChunkWriter, MarkV1, Page, Resource, SetupV1};

use crate::paginator::Paginator;
use crate::place::WriteState;
use crate::prepared::PreparedFile;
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
        let Printer { prepared, write_state, remembered, records, unseen, settings: _, max_records: _ } = self;
        let WriteState { paginator, counters, warnings, resources: _, typesetter: _, appearances: _, scratch: _ } =
            write_state;
        let Paginator {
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
        } = paginator;

        let mut writer = ChunkWriter::default();
        let chunk = writer.push(page).and_then(|()| writer.seal()).map_err(Error::Output)?;
        version::write(&StoredPrinter {
            page: chunk.map(|chunk| chunk.bytes).unwrap_or_default(),
            resources: page.resources.iter().map(|file| (file.name().to_owned(), file.bytes().to_vec())).collect(),
            progress: (*progress).into(),
            pending: pending.iter().cloned().map(MarkV1).collect(),
            file_setup: SetupV1(*file_setup),
            sheet_position: finisher.sheet_position.into(),
            carriage: (*carriage).into(),
            counters: (*counters).into(),
            records: *records,
            remembered: remembered.iter().map(|record| store_record(record, prepared)).collect(),
            unseen: unseen.clone(),
            warnings: warnings.messages().iter().map(StoredMessage::from).collect(),
            topics: warnings.topics().map(|(topic, line)| (topic.into(), line)).collect(),
        })
    }

    /// Goes on from what [`Printer::suspend`] gave, in this version of Greenbar or an older one. The file and the
    /// settings must be those that it was opened with, but for `from`, `encoding` and `record_length`.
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
        let prepared = Arc::clone(&printer.prepared);
        let page = read_page(&page, resources)?;
        let is_same = |(stored, format): (&StoredRecord, &usize)| {
            stored.format == *format && stored.values.len() == prepared.formats[*format].slots.len()
        };
        if page.catalog != prepared.catalog || !remembered.iter().zip(&prepared.on_overflow).all(is_same) {
            return Err(Error::State("it was opened with another printer file".to_owned()));
        }

        for (record, stored) in printer.remembered.iter_mut().zip(remembered) {
            restore_record(record, stored, &prepared)?;
        }
        printer.records = records;
        printer.unseen = unseen;
        printer.write_state.counters = counters.into();
        printer.write_state.warnings = Warnings::resumed(
            warnings.into_iter().map(Message::from).collect(),
            topics.into_iter().map(|(topic, line)| (topic.into(), line)),
        );

        let paginator = &mut printer.write_state.paginator;
        let pending = pending.into_iter().map(|MarkV1(mark)| mark).collect();
        paginator.resume(Page { catalog: Arc::clone(&prepared.catalog), ..page }, pending);
        paginator.progress = progress.into();
        paginator.file_setup = file_setup.0;
        paginator.finisher.sheet_position = sheet_position.into();
        paginator.carriage = carriage.into();
        Ok(printer)
    }
}

fn store_record(record: &Record, prepared: &PreparedFile<'_>) -> StoredRecord {
    let slots = prepared.formats[record.format].slots.iter();
    let values = slots.map(|slot| record.is_given(slot.index).then(|| record.unedited(slot).into_owned()));
    StoredRecord { format: record.format, indicators: record.indicators.bits(), values: values.collect() }
}

fn restore_record(record: &mut Record, stored: StoredRecord, prepared: &PreparedFile<'_>) -> Result<(), Error> {
    let StoredRecord { format, indicators, values } = stored;
    record.indicators = Indicators::from_bits(indicators);
    // Any warnings about these values were given when they were first written.
    let mut repeated_warnings = Warnings::default();
    for (slot, value) in prepared.formats[format].slots.iter().zip(values) {
        if let Some(value) = value {
            record.set(slot, &value, &prepared.value_rules, &mut repeated_warnings)?;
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
