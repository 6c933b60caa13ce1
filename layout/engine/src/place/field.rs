//! Printing one field: its text, and the place where that starts.

use greenbar_dds::{FieldLocation, KeywordAction};
use greenbar_edit::Decimal;
use greenbar_input::{Error, Topic};
use greenbar_page::{Length, Origin, Point, Run, Span, is_plain, limits};

use super::Write;
use super::look::{Look, Looks};
use super::text::Pen;
use crate::paper::Progress;
use crate::plan::{FieldPlan, Source};
use crate::record::Value;

/// The highest number that PAGNBR counts to.
const LAST_PAGE_NUMBER: u64 = 9999;

/// Buffers that are reused from field to field, so that printing one allocates nothing.
#[derive(Default)]
pub(crate) struct Scratch {
    printed: String,
    value: String,
}

/// What a field has to print in one write.
#[derive(Clone, Copy)]
pub(super) struct Content<'t> {
    /// Its edited text, with no trailing blanks.
    pub printed: &'t str,
    /// Its unedited value.
    pub value: &'t str,
    /// All of `printed` is printable ASCII.
    plain: bool,
}

/// The end of a write's last field.
#[derive(Clone, Copy)]
pub(super) struct Previous {
    end: Point,
    /// The position after it, as the compiler counts.
    position: usize,
    /// It was all single-byte text in the file's font.
    is_ordinary: bool,
}

impl<'w> Write<'w, '_, '_> {
    #[inline]
    pub(super) fn print(
        &mut self,
        field: &FieldPlan<'_>,
        looks: &mut Looks,
        scratch: &mut Scratch,
    ) -> Result<(), Error> {
        self.reach(Progress::Printed)?;
        let look = looks.of(field, self)?;
        let content = self.content(field, scratch);
        if let FieldLocation::Grid { position, .. } = field.field.location {
            self.paper.carriage.strike();
            self.paper.hold_line();
            if look.is_plain && content.plain && self.print_plainly(field, look, content, position) {
                return Ok(());
            }
        }
        self.print_fully(field, look, content)
    }

    /// The fast path, for ASCII of fixed pitch at its position. Gives false, and does nothing, if it passes the edge.
    #[inline]
    fn print_plainly(&mut self, field: &FieldPlan<'_>, look: &Look, content: Content<'_>, position: u16) -> bool {
        let at = Point { x: self.plan.layout.grid().column_width * (i32::from(position) - 1), y: self.baseline() };
        let page = &mut self.paper.page;
        if at.x + look.single.style.advance.unwrap_or_default() * content.printed.len() as i32 > page.setup.size.width {
            return false;
        }
        let text = page.add_text(content.printed);
        // A text field's value is its printed text, which the page then holds only once.
        let value = if std::ptr::eq(content.printed, content.value) { text } else { page.add_text(content.value) };
        let origin = Some(Origin { write: self.counters.writes, field: field.id, value });
        let line = self.paper.carriage.line;
        let style = look.style_on(page);
        page.runs.push(Run { at, line, column: position, text, style, origin });
        true
    }

    #[inline(never)]
    fn print_fully(&mut self, field: &FieldPlan<'_>, look: &Look, content: Content<'_>) -> Result<(), Error> {
        for note in self.selected(&field.notes) {
            self.mark(note)?;
        }
        let Some(mut pen) = self.start(field, look)? else {
            self.warn_of_field(Topic::Ignored, field, || "does not print, as no POSITION is in effect".to_owned());
            return Ok(());
        };
        if let Some(barcode) = field.barcode
            && self.print_barcode(field, barcode, look, content, &mut pen)?
        {
            return Ok(());
        }
        self.print_text(field, look, content, &mut pen)?;
        if let FieldLocation::Grid { position, .. } = field.field.location {
            self.previous = Some(Previous {
                end: pen.point(),
                position: usize::from(position) + field.field.width,
                is_ordinary: look.has_file_font
                    && greenbar_ccsid::columns(content.printed) == content.printed.chars().count(),
            });
        }
        Ok(())
    }

    #[inline]
    fn content<'t>(&mut self, field: &'t FieldPlan<'_>, scratch: &'t mut Scratch) -> Content<'t>
    where
        'w: 't,
    {
        let record = self.record;
        let layout = &self.plan.layout;
        let Scratch { printed, value } = scratch;
        printed.clear();
        value.clear();
        let mut write_number = |editing: &greenbar_edit::Editing, number: &Decimal| {
            editing.write(number, layout.punctuation, printed);
            number.write_plain(value);
        };
        match (&field.source, record.value(field.slot)) {
            (Source::Text, Value::Text { text, plain }) => {
                let text = record.str(*text);
                return Content { printed: text, value: text, plain: *plain };
            }
            (Source::Text, Value::Moment { printed, iso }) => {
                return Content { printed: record.str(*printed), value: record.str(*iso), plain: true };
            }
            (Source::Number(editing), Value::Number(number)) => write_number(editing, number),
            (Source::Number(editing), _) => write_number(editing, &self.format.slots[field.slot].zero()),
            (Source::PageNumber { editing, reset }, _) => {
                if reset.is_some_and(|reset| !reset.is_always() && reset.holds(record.indicators)) {
                    self.counters.uncounted_pages = self.paper.carriage.page - 1;
                }
                let count = (self.paper.carriage.page - self.counters.uncounted_pages).min(LAST_PAGE_NUMBER);
                write_number(editing, &Decimal::whole(count, 4));
            }
            (Source::Constant { printed, value }, _) => {
                let printed = printed.trim_end_matches(' ');
                return Content {
                    printed,
                    value: if printed == value { printed } else { value },
                    plain: is_plain(printed),
                };
            }
            (Source::Float(editing), float) => {
                let float = if let Value::Float(float) = float { *float } else { 0.0 };
                editing.write(float, layout.punctuation.decimal_format, printed);
                value.push_str(&record.unedited(&self.format.slots[field.slot]));
            }
            (Source::Hexadecimal, Value::Text { text, .. }) => {
                let digits = record.str(*text);
                let bytes =
                    (0..digits.len() / 2).filter_map(|pair| u8::from_str_radix(&digits[2 * pair..][..2], 16).ok());
                printed.extend(bytes.map(|byte| layout.code_page.character(byte)));
                value.push_str(digits);
            }
            (Source::Text | Source::Hexadecimal, _) => {}
        }
        // This is tested before the blanks are cut. The length is then the same in every record, which lets the processor
        // predict the branches of the test.
        let plain = is_plain(printed);
        Content { printed: if plain { printed.trim_ascii_end() } else { printed.trim_end_matches(' ') }, value, plain }
    }

    /// The baseline of the current line. Among ruled lines it is raised, so that the letters sit inside their cells.
    #[inline]
    pub(super) fn baseline(&self) -> Length {
        let carriage = &self.paper.carriage;
        if self.plan.ruled { carriage.y - carriage.line_height / 4 } else { carriage.y }
    }

    /// Where a field starts, or `None` if it has only POSITION keywords that are not in effect.
    fn start(&mut self, field: &FieldPlan<'_>, look: &Look) -> Result<Option<Pen>, Error> {
        let grid = self.plan.layout.grid();
        let rotation = look.single.style.rotation;
        if let FieldLocation::Grid { position, gap, .. } = field.field.location {
            let at = Point { x: self.across(field, look, position, gap), y: self.baseline() };
            return Ok(Some(Pen::new(at, rotation, self.paper.carriage.line, position)));
        }
        let position = self.selected(&field.positions).find_map(|keyword| match &keyword.action {
            KeywordAction::Position(point) => Some(self.point(keyword, point)),
            _ => None,
        });
        let Some(at) = position.transpose()? else { return Ok(None) };
        let cell = |steps: i32| steps.clamp(1, limits::GRID_CELLS.into()) as u16;
        let line = cell(at.y.nearest_steps(grid.line_height));
        let column = cell(at.x.nearest_steps(grid.column_width) + 1);
        Ok(Some(Pen::new(at, rotation, line, column)))
    }

    /// How far across a field on the grid starts.
    fn across(&self, field: &FieldPlan<'_>, look: &Look, position: u16, gap: Option<u8>) -> Length {
        let plan = self.plan;
        let column_width = plan.layout.grid().column_width;
        let step = match plan.blank_step {
            Some(_) if field.barcode.is_some() => return Length::INCH / 10 * (i32::from(position) - 1),
            step => step.unwrap_or(column_width),
        };
        // RELPOS and positioning with blanks both measure from the end of the last field on the same line.
        let previous = self.previous.filter(|previous| previous.end.y == self.baseline());
        if let Some(previous) = previous
            && let Some(blanks) = usize::from(position).checked_sub(previous.position)
        {
            match gap {
                Some(gap) if plan.relative => return previous.end.x + step * i32::from(gap),
                _ if plan.blank_step.is_some() && previous.is_ordinary => return previous.end.x + step * blanks as i32,
                _ => {}
            }
        }
        let x = step * (i32::from(position) - 1);
        // An SCS printer can only stand on the grid of its current pitch, and a coarser one falls to the left.
        match look.pitch {
            Some(pitch) if pitch > column_width => pitch * (x.0 / pitch.0),
            _ => x,
        }
    }

    /// The origin of a field's runs on the current page.
    pub(super) fn origin(&mut self, field: &FieldPlan<'_>, value: &str, pen: &mut Pen) -> Option<Origin> {
        let page = &mut self.paper.page;
        let span: Span = match pen.value.filter(|(number, _)| *number == page.number) {
            Some((_, span)) => span,
            None => page.add_text(value),
        };
        pen.value = Some((page.number, span));
        Some(Origin { write: self.counters.writes, field: field.id, value: span })
    }
}
