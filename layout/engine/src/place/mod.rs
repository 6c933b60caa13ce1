//! One write: moves the paper and puts a record's controls, graphics and fields on it, in IBM's order.

mod appearance;
mod color;
mod cursor;
mod dots;
mod field;
mod font;
mod graphics;
mod marks;
mod parameter;
mod sheet;
mod symbol;
mod text;

use std::cell::Cell;

use greenbar_dds::Keyword;
use greenbar_fonts::Typesetter;
use greenbar_input::{Error, WarningTopic, Warnings};
use greenbar_message::Place;
use greenbar_page::{Direction, Origin, Run, Sink, Span};

use crate::paginator::{PageProgress, Paginator};
use crate::prepared::{PreparedField, PreparedFile, PreparedFormat};
use crate::record::Record;
use crate::resources::ResourceCache;
use appearance::AppearanceCache;
use field::{PreviousField, TextBuffers};

/// What writes carry over from one to the next, besides the paper.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct WriteCounters {
    pub writes: u64,
    /// The pages before the one that PAGNBR last counted as 1.
    pub uncounted_pages: u64,
    /// The direction of the last UNISCRIPT field.
    pub direction: Option<Direction>,
}

/// All that a write changes, which is kept apart from the prepared file that it only reads.
pub(crate) struct WriteState<'a> {
    pub paginator: Paginator,
    pub counters: WriteCounters,
    pub warnings: Warnings,
    pub resources: ResourceCache<'a>,
    pub typesetter: Typesetter,
    pub appearances: AppearanceCache,
    pub scratch: TextBuffers,
}

impl<'a> WriteState<'a> {
    pub fn new(
        prepared: &PreparedFile<'_>,
        paginator: Paginator,
        resources: ResourceCache<'a>,
        warnings: Warnings,
    ) -> WriteState<'a> {
        WriteState {
            paginator,
            counters: WriteCounters::default(),
            warnings,
            resources,
            typesetter: Typesetter::default(),
            appearances: AppearanceCache::new(prepared),
            scratch: TextBuffers::default(),
        }
    }

    /// Prints one record.
    pub fn write(&mut self, prepared: &PreparedFile<'_>, record: &Record, sink: &mut dyn Sink) -> Result<(), Error> {
        self.counters.writes += 1;
        let mut write = CurrentWrite {
            prepared,
            format: &prepared.formats[record.format],
            record,
            paginator: &mut self.paginator,
            counters: &mut self.counters,
            warnings: &mut self.warnings,
            resources: &mut self.resources,
            typesetter: &mut self.typesetter,
            sink,
            previous: None,
            read_a_field: Cell::new(false),
        };
        write.run(&mut self.appearances, &mut self.scratch)
    }
}

/// A write in progress.
struct CurrentWrite<'w, 'p, 'r> {
    prepared: &'w PreparedFile<'p>,
    format: &'w PreparedFormat<'p>,
    record: &'w Record,
    paginator: &'w mut Paginator,
    counters: &'w mut WriteCounters,
    warnings: &'w mut Warnings,
    resources: &'w mut ResourceCache<'r>,
    typesetter: &'w mut Typesetter,
    sink: &'w mut dyn Sink,
    /// Where the last field ended, in a file that places one field after another.
    previous: Option<PreviousField>,
    /// Set whenever a keyword takes a parameter from the record, since an appearance that did so cannot be cached.
    read_a_field: Cell<bool>,
}

impl CurrentWrite<'_, '_, '_> {
    fn run(&mut self, appearances: &mut AppearanceCache, scratch: &mut TextBuffers) -> Result<(), Error> {
        let format = self.format;
        let indicators = self.record.indicators;
        self.paginator.carriage.start_write(format.line_height);
        self.force_new_sheet()?;
        format.before.run(indicators, &mut self.paginator.carriage);
        // The first field can skip too, and the record's controls and graphics belong on the page that it prints on.
        let mut fields = format.selected(indicators);
        let mut next = fields.next();
        if let Some(first) = next {
            first.approach(indicators, true, &mut self.paginator.carriage);
        }
        self.control_sheet()?;
        for keyword in self.selected(&format.figures) {
            self.mark(keyword)?;
            self.draw(keyword)?;
        }
        self.keep()?;
        while let Some(field) = next {
            self.print(field, appearances, scratch)?;
            field.after.run(indicators, &mut self.paginator.carriage);
            next = fields.next();
            if let Some(field) = next {
                field.approach(indicators, false, &mut self.paginator.carriage);
            }
        }
        format.after.run(indicators, &mut self.paginator.carriage);
        self.paginator.end_write(self.sink, self.warnings)
    }

    /// Stores the kept values that the write's own fields will not print.
    fn keep(&mut self) -> Result<(), Error> {
        let format = self.format;
        let record = self.record;
        for &(slot, field) in &format.kept {
            let prints = |field: &PreparedField<'_>| field.slot == slot;
            if record.is_given(slot) && !format.selected(record.indicators).any(prints) {
                self.reach(PageProgress::Used)?;
                let page = &mut self.paginator.page;
                let line = self.paginator.carriage.line;
                let value = page.add_text(&record.unedited(&format.slots[slot]));
                let at = page.setup.grid.baseline(line, 1);
                let style = page.add_style(self.prepared.style);
                let origin = Some(Origin { write: self.counters.writes, field, value });
                // A run with no text shows nothing, and still carries the value.
                page.runs.push(Run { at, line, column: 1, text: Span::default(), style, origin });
            }
        }
        Ok(())
    }

    /// The keywords whose indicators select them.
    fn selected<'k>(&self, keywords: &'k [&'k Keyword]) -> impl Iterator<Item = &'k Keyword> + use<'k> {
        let indicators = self.record.indicators;
        keywords.iter().copied().filter(move |keyword| keyword.condition.holds(indicators))
    }

    #[inline]
    fn reach(&mut self, progress: PageProgress) -> Result<(), Error> {
        self.paginator.reach(progress, self.sink, self.warnings)
    }

    /// Warns once of a use of a keyword. `what` is the rest of a sentence that starts with the keyword's name.
    fn warn(&mut self, topic: WarningTopic, keyword: &Keyword, what: impl FnOnce() -> String) {
        let record = self.record.number;
        let format = self.format.name();
        self.warnings.once(topic, keyword.source_line, || {
            let words = format!(
                "record {record}: {} in {format} (source line {}) {}",
                keyword.name,
                keyword.source_line,
                what()
            );
            (Place { record, field: None }, words)
        });
    }

    /// Warns once of a field or constant. `what` is the rest of a sentence that starts with its name.
    fn warn_of_field(&mut self, topic: WarningTopic, field: &PreparedField<'_>, what: impl FnOnce() -> String) {
        let record = self.record.number;
        let format = self.format.name();
        let line = field.field.source_line;
        self.warnings.once(topic, line, || {
            let name = field.field.name.as_ref().map_or("a constant".to_owned(), |name| format!("field {name}"));
            let place = Place { record, field: field.field.name.clone() };
            (place, format!("record {record}: {name} in {format} (source line {line}) {}", what()))
        });
    }
}
