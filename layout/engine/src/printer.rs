//! An open printer file: takes writes, answers overflow, and hands pages to a sink.

use std::sync::Arc;

use greenbar_dds::{Library, PrinterFile};
use greenbar_input::{Error, Warnings};
use greenbar_message::{Code, Message};
use greenbar_page::{Page, Sink};

use crate::carriage::Carriage;
use crate::finish::PageFinisher;
use crate::page_summary::PageSummary;
use crate::paginator::{PageProgress, Paginator};
use crate::place::WriteState;
use crate::prepared::{FieldSlot, PreparedFile};
use crate::record::Record;
use crate::resources::ResourceCache;
use crate::{LayoutSettings, LayoutSummary};

/// Where the paper stands after a write, as a program sees it in its feedback area.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PaperPosition {
    /// The current page, from 1.
    pub page: u64,
    /// The current line, from 1.
    pub line: u16,
    /// Whether the last write signalled overflow.
    pub overflow: bool,
}

/// A printer file that is open for output. After an error it is of no further use.
pub struct Printer<'a> {
    pub(crate) settings: &'a LayoutSettings,
    pub(crate) prepared: Arc<PreparedFile<'a>>,
    pub(crate) write_state: WriteState<'a>,
    /// What each format of `prepared.on_overflow` was last written with.
    pub(crate) remembered: Vec<Record>,
    /// How many writes the input has asked for, not counting those that answered overflow.
    pub(crate) records: u64,
    /// The kept fields that are not in the DDS and that no record has given yet.
    pub(crate) unseen: Vec<String>,
    pub(crate) max_records: Option<u32>,
}

impl<'a> Printer<'a> {
    /// Opens a printer file at line 1 of page 1.
    ///
    /// # Errors
    /// The settings name a record format that the file lacks, or the file needs an overlay that cannot be had.
    pub fn open(
        file: &'a PrinterFile,
        settings: &'a LayoutSettings,
        library: &'a dyn Library,
    ) -> Result<Printer<'a>, Error> {
        let mut warnings = Warnings::default();
        let prepared = PreparedFile::new(file, settings, library, &mut warnings)?;
        let layout = &prepared.layout;
        let mut resources = ResourceCache::new(library, layout.attributes.absolute_fidelity());
        let finisher = PageFinisher::new(layout, prepared.ruled, &mut resources, &mut warnings)?;
        let paginator =
            Paginator::new(Page::new(1, layout.setup, Arc::clone(&prepared.catalog)), layout.overflow, finisher);
        let blank = |&format: &usize| {
            let mut record = Record::default();
            record.reset(0, &prepared.formats[format]);
            record
        };
        let is_in_source = |name: &String| file.formats.iter().any(|format| format.field_index(name.trim()).is_some());
        Ok(Printer {
            settings,
            remembered: prepared.on_overflow.iter().map(blank).collect(),
            records: 0,
            unseen: settings
                .keep
                .iter()
                .filter(|name| !is_in_source(name))
                .map(|name| name.trim().to_owned())
                .collect(),
            max_records: layout.attributes.max_records(),
            write_state: WriteState::new(&prepared, paginator, resources, warnings),
            prepared: Arc::new(prepared),
        })
    }

    /// Where the paper stands.
    pub fn position(&self) -> PaperPosition {
        let carriage = &self.write_state.paginator.carriage;
        PaperPosition { page: carriage.page, line: carriage.line, overflow: carriage.overflow }
    }

    /// The page that no keyword has changed.
    pub fn page_summary(&self) -> PageSummary {
        self.prepared.layout.page_summary()
    }

    /// The warnings so far.
    pub fn warnings(&self) -> &[Message] {
        self.write_state.warnings.messages()
    }

    /// Ends the last page.
    ///
    /// # Errors
    /// The sink does not take it.
    pub fn close(mut self, sink: &mut dyn Sink) -> Result<LayoutSummary, Error> {
        let WriteState { paginator, warnings, counters, .. } = &mut self.write_state;
        if counters.writes == 0 {
            warnings.warn(Code::Empty, "there were no records, so the output is one blank page");
        }
        for name in self.unseen.iter().filter(|_| counters.writes > 0) {
            warnings.warn(Code::Missing, format!("the field {name} is not in the DDS, and no record gave it"));
        }
        let pages = paginator.close(sink, warnings)?;
        Ok(LayoutSummary {
            pages,
            page: Some(self.page_summary()),
            warnings: self.write_state.warnings.into_messages(),
        })
    }
}

/// The interface for a program that makes its own writes and decides where its pages turn, as the report cycle does.
///
/// It fills a [`Record`] with [`set_field`](Printer::set_field) and passes it to [`write`](Printer::write). To learn
/// what a write would do, it [rehearses](crate::PreparedFormat::rehearse) it on a copy of the
/// [`carriage`](Printer::carriage).
impl<'a> Printer<'a> {
    /// The record formats that can be written. They are shared, so that they can be held while the printer is written
    /// to.
    pub fn prepared_file(&self) -> Arc<PreparedFile<'a>> {
        Arc::clone(&self.prepared)
    }

    /// The run's warnings, for the program to add its own.
    #[inline]
    pub fn warnings_mut(&mut self) -> &mut Warnings {
        &mut self.write_state.warnings
    }

    /// A copy of the place of the paper. Moving the copy does not move the paper.
    #[inline]
    pub fn carriage(&self) -> Carriage {
        self.write_state.paginator.carriage
    }

    /// Whether the page that the paper stands on has anything on it.
    pub fn is_page_used(&self) -> bool {
        self.write_state.paginator.progress_at_carriage() >= PageProgress::Used
    }

    /// Whether any record has been written.
    pub fn has_written(&self) -> bool {
        self.records > 0
    }

    /// Moves the paper to the first line of a page that has nothing on it: the current page if it is such, or else the
    /// next.
    pub fn go_to_top_of_unused_page(&mut self) {
        if self.is_page_used() {
            self.write_state.paginator.carriage.eject();
        } else {
            self.write_state.paginator.carriage.return_to_top();
        }
    }

    /// Makes PAGNBR count the current page as 1.
    pub fn restart_page_numbers(&mut self) {
        self.write_state.counters.uncounted_pages = self.write_state.paginator.carriage.page - 1;
    }

    /// Gives a field of a record its value: text as it is, a number as a plain decimal, a date or a time as ISO 8601.
    ///
    /// # Errors
    /// The value does not suit the field.
    #[inline]
    pub fn set_field(&mut self, record: &mut Record, slot: &FieldSlot<'_>, value: &str) -> Result<(), Error> {
        record.set(slot, value, &self.prepared.value_rules, &mut self.write_state.warnings)
    }

    /// Writes one record, after the formats that answer overflow if the write before it signalled that.
    ///
    /// # Errors
    /// A value does not suit a keyword that uses it, a limit is passed, or the sink fails.
    #[inline]
    pub fn write(&mut self, record: &Record, sink: &mut dyn Sink) -> Result<(), Error> {
        self.records += 1;
        if let Some(most) = self.max_records.filter(|most| self.records > u64::from(*most)) {
            return Err(Error::limit(format!("record {} is past the limit of MAXRCDS({most})", record.number))
                .at(record.number, None));
        }
        let prepared = &*self.prepared;
        let carriage = &self.write_state.paginator.carriage;
        let format = &prepared.formats[record.format];
        if prepared.on_overflow.contains(&record.format) {
            // The program wrote this format itself. Its values are kept for when the format answers overflow.
            let own = self.remembered.iter_mut().filter(|remembered| remembered.format == record.format);
            own.for_each(|remembered| remembered.clone_from(record));
        } else if carriage.overflow
            && !prepared.on_overflow.is_empty()
            && !format.starts_page(record.indicators, carriage)
        {
            // The last write signalled overflow and this one does not start a new page itself, so the headings go
            // first.
            for remembered in &mut self.remembered {
                remembered.number = record.number;
                self.write_state.write(prepared, remembered, sink)?;
            }
        }
        self.unseen.retain(|name| !format.slot_named(name).is_ok_and(|slot| record.is_given(slot.index)));
        self.write_state.write(prepared, record, sink)
    }
}
