//! Printing one field: its text, and the place where that starts.

use greenbar_dds::{FieldLocation, KeywordAction};
use greenbar_edit::Decimal;
use greenbar_input::{Error, WarningTopic};
use greenbar_page::{Length, Origin, Point, Run, Span, is_plain, limits};

use super::CurrentWrite;
use super::appearance::{Appearance, AppearanceCache};
use super::cursor::TextCursor;
use crate::paginator::PageProgress;
use crate::prepared::{PreparedField, TextSource};
use crate::record::FieldValue;

/// The highest number that PAGNBR counts to.
const LAST_PAGE_NUMBER: u64 = 9999;

/// Buffers that are reused from field to field, so that printing one allocates nothing.
#[derive(Default)]
pub(crate) struct TextBuffers {
    printed: String,
    value: String,
}

/// What a field has to print in one write.
#[derive(Clone, Copy)]
pub(super) struct FieldText<'t> {
    /// Its edited text, with no trailing blanks.
    pub printed: &'t str,
    /// Its unedited value.
    pub value: &'t str,
    /// All of `printed` is printable ASCII.
    plain: bool,
}

/// The end of a write's last field.
#[derive(Clone, Copy)]
pub(super) struct PreviousField {
    end: Point,
    /// The position after it, as the compiler counts.
    position: usize,
    /// It was all single-byte text in the file's font.
    is_ordinary: bool,
}

impl<'w> CurrentWrite<'w, '_, '_> {
    #[inline]
    pub(super) fn print(
        &mut self,
        field: &PreparedField<'_>,
        appearances: &mut AppearanceCache,
        scratch: &mut TextBuffers,
    ) -> Result<(), Error> {
        self.reach(PageProgress::CaseOutput)?;
        let appearance = appearances.of(field, self)?;
        let content = self.content(field, scratch);
        if let FieldLocation::Grid { position, .. } = field.field.location {
            self.paginator.carriage.strike();
            self.paginator.hold_line();
            if appearance.is_plain && content.plain && self.print_plainly(field, appearance, content, position) {
                return Ok(());
            }
        }
        self.print_fully(field, appearance, content)
    }

    /// The fast path, for ASCII of fixed pitch at its position. Gives false, and does nothing, if it passes the edge.
    #[inline]
    fn print_plainly(
        &mut self,
        field: &PreparedField<'_>,
        appearance: &Appearance,
        content: FieldText<'_>,
        position: u16,
    ) -> bool {
        let at = Point { x: self.prepared.layout.grid().column_width * (i32::from(position) - 1), y: self.baseline() };
        let page = &mut self.paginator.page;
        if at.x + appearance.single.style.advance.unwrap_or_default() * content.printed.len() as i32
            > page.setup.size.width
        {
            return false;
        }
        let text = page.add_text(content.printed);
        // A text field's value is its printed text, which the page then holds only once.
        let value = if std::ptr::eq(content.printed, content.value) { text } else { page.add_text(content.value) };
        let origin = Some(Origin { write: self.counters.writes, field: field.id, value });
        let line = self.paginator.carriage.line;
        let style = appearance.style_on(page);
        page.runs.push(Run { at, line, column: position, text, style, origin });
        true
    }

    #[inline(never)]
    fn print_fully(
        &mut self,
        field: &PreparedField<'_>,
        appearance: &Appearance,
        content: FieldText<'_>,
    ) -> Result<(), Error> {
        for note in self.selected(&field.notes) {
            self.mark(note)?;
        }
        let Some(mut cursor) = self.start(field, appearance)? else {
            self.warn_of_field(WarningTopic::Ignored, field, || {
                "does not print, as no POSITION is in effect".to_owned()
            });
            return Ok(());
        };
        if let Some(barcode) = field.barcode
            && self.print_barcode(field, barcode, appearance, content, &mut cursor)?
        {
            return Ok(());
        }
        self.print_text(field, appearance, content, &mut cursor)?;
        if let FieldLocation::Grid { position, .. } = field.field.location {
            self.previous = Some(PreviousField {
                end: cursor.point(),
                position: usize::from(position) + field.field.width,
                is_ordinary: appearance.has_file_font
                    && greenbar_ccsid::columns(content.printed) == content.printed.chars().count(),
            });
        }
        Ok(())
    }

    #[inline]
    fn content<'t>(&mut self, field: &'t PreparedField<'_>, scratch: &'t mut TextBuffers) -> FieldText<'t>
    where
        'w: 't,
    {
        let record = self.record;
        let layout = &self.prepared.layout;
        let TextBuffers { printed, value } = scratch;
        printed.clear();
        value.clear();
        let mut write_number = |editing: &greenbar_edit::Editing, number: &Decimal| {
            editing.write(number, layout.punctuation, printed);
            number.write_plain(value);
        };
        match (&field.source, record.value(field.slot)) {
            (TextSource::Text, FieldValue::Text { text, plain, .. }) => {
                let text = record.str(*text);
                return FieldText { printed: text, value: text, plain: *plain };
            }
            (TextSource::Text, FieldValue::Moment { printed, iso }) => {
                return FieldText { printed: record.str(*printed), value: record.str(*iso), plain: true };
            }
            (TextSource::Number(editing), FieldValue::Number(number)) => write_number(editing, number),
            (TextSource::Number(editing), _) => write_number(editing, &self.format.slots[field.slot].zero()),
            (TextSource::PageNumber { editing, reset }, _) => {
                if reset.is_some_and(|reset| !reset.is_always() && reset.holds(record.indicators)) {
                    self.counters.uncounted_pages = self.paginator.carriage.page - 1;
                }
                let count = (self.paginator.carriage.page - self.counters.uncounted_pages).min(LAST_PAGE_NUMBER);
                write_number(editing, &Decimal::whole(count, 4));
            }
            (TextSource::Constant { printed, value }, _) => {
                let printed = printed.trim_end_matches(' ');
                return FieldText {
                    printed,
                    value: if printed == value { printed } else { value },
                    plain: is_plain(printed),
                };
            }
            (TextSource::Float(editing), float) => {
                let float = if let FieldValue::Float(float) = float { *float } else { 0.0 };
                editing.write(float, layout.punctuation.decimal_format, printed);
                value.push_str(&record.unedited(&self.format.slots[field.slot]));
            }
            (TextSource::Hexadecimal, FieldValue::Text { text, .. }) => {
                let digits = record.str(*text);
                let bytes =
                    (0..digits.len() / 2).filter_map(|pair| u8::from_str_radix(&digits[2 * pair..][..2], 16).ok());
                printed.extend(bytes.map(|byte| layout.code_page.character(byte)));
                value.push_str(digits);
            }
            (TextSource::Text | TextSource::Hexadecimal, _) => {}
        }
        // This is tested before the blanks are cut. The length is then the same in every record, which lets the
        // processor predict the branches of the test.
        let plain = is_plain(printed);
        FieldText {
            printed: if plain { printed.trim_ascii_end() } else { printed.trim_end_matches(' ') },
            value,
            plain,
        }
    }

    /// The baseline of the current line. Among ruled lines it is raised, so that the letters sit inside their cells.
    #[inline]
    pub(super) fn baseline(&self) -> Length {
        let carriage = &self.paginator.carriage;
        if self.prepared.ruled { carriage.y - carriage.line_height / 4 } else { carriage.y }
    }

    /// Where a field starts, or `None` if it has only POSITION keywords that are not in effect.
    fn start(&mut self, field: &PreparedField<'_>, appearance: &Appearance) -> Result<Option<TextCursor>, Error> {
        let grid = self.prepared.layout.grid();
        let rotation = appearance.single.style.rotation;
        if let FieldLocation::Grid { position, gap, .. } = field.field.location {
            let at = Point { x: self.across(field, appearance, position, gap), y: self.baseline() };
            return Ok(Some(TextCursor::new(at, rotation, self.paginator.carriage.line, position)));
        }
        let position = self.selected(&field.positions).find_map(|keyword| match &keyword.action {
            KeywordAction::Position(point) => Some(self.point(keyword, point)),
            _ => None,
        });
        let Some(at) = position.transpose()? else { return Ok(None) };
        let cell = |steps: i32| steps.clamp(1, limits::GRID_CELLS.into()) as u16;
        let line = cell(at.y.nearest_steps(grid.line_height));
        let column = cell(at.x.nearest_steps(grid.column_width) + 1);
        Ok(Some(TextCursor::new(at, rotation, line, column)))
    }

    /// How far across a field on the grid starts.
    fn across(&self, field: &PreparedField<'_>, appearance: &Appearance, position: u16, gap: Option<u8>) -> Length {
        let prepared = self.prepared;
        let column_width = prepared.layout.grid().column_width;
        let step = match prepared.blank_step {
            Some(_) if field.barcode.is_some() => return Length::INCH / 10 * (i32::from(position) - 1),
            step => step.unwrap_or(column_width),
        };
        // RELPOS and positioning with blanks both measure from the end of the last field on the same line.
        let previous = self.previous.filter(|previous| previous.end.y == self.baseline());
        if let Some(previous) = previous
            && let Some(blanks) = usize::from(position).checked_sub(previous.position)
        {
            match gap {
                Some(gap) if prepared.relative => return previous.end.x + step * i32::from(gap),
                _ if prepared.blank_step.is_some() && previous.is_ordinary => {
                    return previous.end.x + step * blanks as i32;
                }
                _ => {}
            }
        }
        let x = step * (i32::from(position) - 1);
        // An SCS printer can only stand on the grid of its current pitch, and a coarser one falls to the left.
        match appearance.pitch {
            Some(pitch) if pitch > column_width => pitch * (x.0 / pitch.0),
            _ => x,
        }
    }

    /// The origin of a field's runs on the current page.
    pub(super) fn origin(&mut self, field: &PreparedField<'_>, value: &str, cursor: &mut TextCursor) -> Option<Origin> {
        let page = &mut self.paginator.page;
        let span: Span = match cursor.value.filter(|(number, _)| *number == page.number) {
            Some((_, span)) => span,
            None => page.add_text(value),
        };
        cursor.value = Some((page.number, span));
        Some(Origin { write: self.counters.writes, field: field.id, value: span })
    }
}
