//! An open printer file: takes writes, answers overflow, and hands pages to a sink.

use std::io::Read;
use std::sync::Arc;

use greenbar_dds::{Library, PrinterFile};
use greenbar_page::{Page, Sink};

use crate::finish::Finisher;
use crate::paper::Paper;
use crate::place::Press;
use crate::place::resources::Resources;
use crate::plan::Plan;
use crate::record::Record;
use crate::{Error, Form, Job, Summary, Warnings, buffers, json, table};

/// Runs a whole record stream through a printer file.
///
/// # Errors
/// The first record that is refused, a limit, or a failure of the input or the sink. Pages may have gone to the sink.
pub fn print(
    file: &PrinterFile,
    job: &Job,
    library: &dyn Library,
    input: impl Read,
    sink: &mut dyn Sink,
) -> Result<Summary, Error> {
    let mut printer = Printer::open(file, job, library)?;
    printer.feed(input, sink)?;
    printer.close(sink)
}

/// Where the paper stands after a write, as a program sees it in its feedback area.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Position {
    /// The current page, from 1.
    pub page: u64,
    /// The current line, from 1.
    pub line: u16,
    /// Whether the last write signalled overflow.
    pub overflow: bool,
}

/// A printer file that is open for output. After an error it is of no further use.
pub struct Printer<'a> {
    pub(crate) job: &'a Job,
    pub(crate) plan: Arc<Plan<'a>>,
    pub(crate) press: Press<'a>,
    /// What each format of `plan.on_overflow` was last written with.
    pub(crate) remembered: Vec<Record>,
    /// The writes that the input asked for, without those on overflow.
    pub(crate) records: u64,
    /// The kept fields that are not in the DDS and that no record has given yet.
    pub(crate) unseen: Vec<String>,
    max_records: Option<u32>,
}

impl<'a> Printer<'a> {
    /// Opens a printer file at line 1 of page 1.
    ///
    /// # Errors
    /// The job names a record format that the file lacks, or needs an overlay that cannot be had.
    pub fn open(file: &'a PrinterFile, job: &'a Job, library: &'a dyn Library) -> Result<Printer<'a>, Error> {
        let mut warnings = Warnings::default();
        let plan = Plan::new(file, job, &mut warnings)?;
        let layout = &plan.layout;
        let mut resources = Resources::new(library, layout.attributes.absolute_fidelity());
        let finisher = Finisher::new(layout, plan.ruled, &mut resources, &mut warnings)?;
        let paper = Paper::new(Page::new(1, layout.setup, Arc::clone(&plan.catalog)), layout.overflow, finisher);
        let blank = |&format: &usize| {
            let mut record = Record::default();
            record.reset(0, &plan.formats[format]);
            record
        };
        let is_in_source = |name: &String| file.formats.iter().any(|format| format.field_index(name.trim()).is_some());
        Ok(Printer {
            job,
            remembered: plan.on_overflow.iter().map(blank).collect(),
            records: 0,
            unseen: job.keep.iter().filter(|name| !is_in_source(name)).map(|name| name.trim().to_owned()).collect(),
            max_records: layout.attributes.max_records(),
            press: Press::new(&plan, paper, resources, warnings),
            plan: Arc::new(plan),
        })
    }

    /// Writes every record of a stream. Each page goes to the sink as soon as the paper has left it.
    ///
    /// # Errors
    /// As for [`print`].
    pub fn feed(&mut self, mut input: impl Read, sink: &mut dyn Sink) -> Result<(), Error> {
        if let form @ (Form::Json | Form::Buffers) = self.job.from.unwrap_or(Form::Json) {
            self.job.warn_of_unused(form, false, &mut self.press.warnings);
        }
        match self.job.from {
            None | Some(Form::Json) => json::read(self, &mut input, sink),
            Some(Form::Csv | Form::Tsv | Form::Xlsx) => table::writes::read(self, &mut input, sink),
            Some(Form::Buffers) => buffers::read(self, &mut input, sink),
            Some(form) => Err(Error::refused(format!(
                "{form} is already laid out, and takes no printer file: records come as json, csv, tsv, xlsx or buffers"
            ))),
        }
    }

    /// Where the paper stands.
    pub fn position(&self) -> Position {
        let carriage = &self.press.paper.carriage;
        Position { page: carriage.page, line: carriage.line, overflow: carriage.overflow }
    }

    /// The warnings so far.
    pub fn warnings(&self) -> &[String] {
        self.press.warnings.messages()
    }

    /// Ends the last page.
    ///
    /// # Errors
    /// The sink does not take it.
    pub fn close(mut self, sink: &mut dyn Sink) -> Result<Summary, Error> {
        let Press { paper, warnings, counters, .. } = &mut self.press;
        if counters.writes == 0 {
            warnings.add("there were no records, so the output is one blank page".to_owned());
        }
        for name in self.unseen.iter().filter(|_| counters.writes > 0) {
            warnings.add(format!("the field {name} is not in the DDS, and no record gave it"));
        }
        let pages = paper.close(sink, warnings)?;
        Ok(Summary { pages, warnings: self.press.warnings.into_messages() })
    }

    /// Writes one record, after the formats that answer overflow if the write before it signalled that.
    #[inline]
    pub(crate) fn write(&mut self, record: &Record, sink: &mut dyn Sink) -> Result<(), Error> {
        self.records += 1;
        if let Some(most) = self.max_records.filter(|most| self.records > u64::from(*most)) {
            return Err(Error::Limit(format!("record {} is past the limit of MAXRCDS({most})", record.number)));
        }
        let (plan, carriage) = (&*self.plan, &self.press.paper.carriage);
        let format = &plan.formats[record.format];
        if plan.on_overflow.contains(&record.format) {
            let own = self.remembered.iter_mut().filter(|remembered| remembered.format == record.format);
            own.for_each(|remembered| remembered.clone_from(record));
        } else if carriage.overflow && !plan.on_overflow.is_empty() && !format.starts_page(record.indicators, carriage)
        {
            for remembered in &mut self.remembered {
                remembered.number = record.number;
                self.press.write(plan, remembered, sink)?;
            }
        }
        self.unseen.retain(|name| !format.slot_named(name).is_ok_and(|slot| record.is_given(slot.index)));
        self.press.write(plan, record, sink)
    }
}
