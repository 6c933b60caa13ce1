//! Setting a field's text: single- and double-byte pieces, shifts, cutting and folding.

use std::borrow::Cow;

use greenbar_ccsid::{columns, is_double_byte, shifted_length};
use greenbar_dds::{DataType, FieldLocation, Keyword, KeywordAction, ParagraphDirection};
use greenbar_input::{
    Error, TextOrder, WarningTopic, base_direction, has_right_to_left, in_visual_order, unknown_order_warning,
};
use greenbar_message::Place;
use greenbar_page::{Direction, Family, Length, PageRotation, Point, Rotation, Run, Span, Style, limits};
use unicode_normalization::UnicodeNormalization;

use super::CurrentWrite;
use super::appearance::{Appearance, StyledFace};
use super::cursor::TextCursor;
use super::field::FieldText;
use crate::paginator::PageProgress;
use crate::prepared::PreparedField;
use crate::record::FieldValue;
use crate::resources;
use crate::segments::segments;

const BLANKS: [char; 2] = [' ', '\u{3000}'];

/// One field on its way to the page.
pub(super) struct FieldPlacement<'s, 'p> {
    pub field: &'s PreparedField<'p>,
    pub appearance: &'s Appearance,
    pub value: &'s str,
    /// It goes on in the next line, rather than being cut at the edge.
    folds: bool,
    /// Its base direction, if it has right-to-left text that must be ordered.
    ordering: Option<Direction>,
}

impl CurrentWrite<'_, '_, '_> {
    pub(super) fn print_text(
        &mut self,
        field: &PreparedField<'_>,
        appearance: &Appearance,
        content: FieldText<'_>,
        cursor: &mut TextCursor,
    ) -> Result<(), Error> {
        let prepared = self.prepared;
        let definition = &field.field.definition;
        let graphic = definition.data_type == DataType::Graphic;
        let all_double = field.full_width || (graphic && !definition.is_unicode());
        let has_double = all_double || content.printed.contains(is_double_byte);
        let folds = prepared.layout.fold || has_double;
        let mut placement = FieldPlacement { field, appearance, value: content.value, folds, ordering: None };
        if let Some(keyword) = self.selected(field.uniscript.as_slice()).next() {
            return self.print_shaped(&placement, keyword, content.printed, cursor);
        }
        placement.ordering = self.ordering(field, content.printed);
        // Trailing blanks are set only where they show, move the paper or push the next field along.
        let needs_blanks = appearance.single.style.underline
            || prepared.layout.fold
            || prepared.relative
            || prepared.blank_step.is_some();
        let mut text = self.fitted(field, content.printed, needs_blanks || field.full_width);
        if all_double && (field.full_width || text.contains(|character| !is_double_byte(character))) {
            text = text.chars().map(full_width).collect::<String>().into();
        }
        let [shift_out, shift_in] = if graphic { [0, 0] } else { prepared.layout.shift_columns.map(usize::from) };
        for (piece, double) in segments(&text, |character| all_double || is_double_byte(character)) {
            if double {
                self.set_shift(&placement, shift_out, cursor)?;
                self.set(&placement, piece, &appearance.double, cursor)?;
                self.set_shift(&placement, shift_in, cursor)?;
            } else {
                self.set(&placement, piece, &appearance.single, cursor)?;
            }
        }
        self.keep_value(&placement, cursor);
        Ok(())
    }

    /// Leaves the columns of a shift blank. IBM i does not underline them.
    fn set_shift(
        &mut self,
        placement: &FieldPlacement<'_, '_>,
        columns: usize,
        cursor: &mut TextCursor,
    ) -> Result<(), Error> {
        let single = &placement.appearance.single;
        let face = StyledFace { style: Style { underline: false, ..single.style }, file: single.file.clone() };
        self.set(placement, &"  "[..columns], &face, cursor)
    }

    /// The base direction of a value that must be ordered. Warns of one whose order the user has not given.
    fn ordering(&mut self, field: &PreparedField<'_>, text: &str) -> Option<Direction> {
        let may_be_logical =
            matches!(self.record.value(field.slot), FieldValue::Text { plain: false, is_ebcdic: false, .. });
        if !may_be_logical || !has_right_to_left(text) {
            return None;
        }
        let order = self.prepared.value_rules.text_order;
        let slot = &self.format.slots[field.slot];
        if order.is_none() && self.warnings.is_first(WarningTopic::TextOrder, slot.source_line) {
            let place = Place { record: self.record.number, field: Some(slot.name.to_string()) };
            let subject = format!("record {}, field {}", place.record, slot.name);
            self.warnings.add(unknown_order_warning(&subject).at(place));
        }
        (order == Some(TextOrder::Logical)).then(|| base_direction(text))
    }

    /// The text cut to what a converted Unicode field can show, and padded to the field's width if asked.
    fn fitted<'t>(&mut self, field: &PreparedField<'_>, mut text: &'t str, pad: bool) -> Cow<'t, str> {
        let definition = &field.field.definition;
        if field.converted && columns(text) > field.cells {
            let mut used = 0;
            text = &text[..text
                .find(|character| {
                    used += 1 + usize::from(is_double_byte(character));
                    used > field.cells
                })
                .unwrap_or(text.len())];
            self.warn_of_field(WarningTopic::Cut, field, || format!("is cut to its printed width of {}", field.cells));
        }
        let blanks = match definition.data_type {
            _ if !pad => 0,
            DataType::Graphic if field.converted => field.cells.saturating_sub(columns(text)),
            DataType::Graphic => definition.length.saturating_sub(text.chars().count()),
            _ => field.cells.saturating_sub(shifted_length(text)),
        };
        if blanks == 0 { text.into() } else { format!("{text}{:blanks$}", "").into() }
    }

    /// Sets characters of one face, as far as the edge of the page, and folds or cuts the rest.
    fn set(
        &mut self,
        placement: &FieldPlacement<'_, '_>,
        mut text: &str,
        face: &StyledFace,
        cursor: &mut TextCursor,
    ) -> Result<(), Error> {
        let field = placement.field;
        while !text.is_empty() {
            let setup = &self.paginator.page.setup;
            let is_turned = matches!(setup.rotation, PageRotation::Fixed(turn) if turn != Rotation::None);
            // Only upright text on the grid is cut or folded at the edge of the page. Other text is left to run off it.
            let has_edge =
                field.field.location != FieldLocation::Absolute && cursor.rotation == Rotation::None && !is_turned;
            let room = face
                .style
                .advance
                .filter(|_| has_edge)
                .map(|advance| (setup.size.width - cursor.point().x).0.max(0) / advance.0.max(1));
            let Some((end, _)) = room.and_then(|room| text.char_indices().nth(room as usize)) else {
                return self.add_runs(placement, text, face, cursor);
            };
            let (mut fitting, mut rest) = text.split_at(end);
            let is_blank = |text: &str| text.trim_start_matches(BLANKS).is_empty();
            // Folding cannot help if not one character fits on an empty line. Only FOLD(*YES) folds trailing blanks.
            let folds = placement.folds
                && (end > 0 || cursor.point().x > Length::ZERO)
                && (self.prepared.layout.fold || !is_blank(rest));
            let mut lost = if folds { "" } else { rest };
            if folds
                && field.blank_fold
                && !rest.starts_with(' ')
                && let Some(blank) = fitting.rfind(' ')
            {
                // The blanks that end the line count against the field's length, so its tail can fall off.
                let left = rest.chars().count();
                (fitting, rest) = text.split_at(blank + 1);
                (rest, lost) = rest.split_at(rest.char_indices().nth(left).map_or(rest.len(), |(end, _)| end));
            }
            self.add_runs(placement, fitting, face, cursor)?;
            if !is_blank(lost) {
                let columns = self.paginator.page.setup.size.width.0 / self.prepared.layout.grid().column_width.0;
                let layout = &self.prepared.layout;
                self.warn_of_field(WarningTopic::Cut, field, || match folds {
                    true => "loses its end to the blanks that BLKFOLD adds: lengthen the field".to_owned(),
                    false if !layout.attributes.can_fold() => {
                        format!("is cut at column {columns}: give a wider PAGESIZE")
                    }
                    false => format!("is cut at column {columns}: give a wider PAGESIZE, or FOLD(*YES)"),
                });
            }
            if !folds {
                break;
            }
            self.next_line(cursor)?;
            text = rest;
        }
        Ok(())
    }

    fn next_line(&mut self, cursor: &mut TextCursor) -> Result<(), Error> {
        self.paginator.carriage.space(1);
        self.reach(PageProgress::CaseOutput)?;
        self.paginator.carriage.strike();
        let start = Point { x: Length::ZERO, y: self.baseline() };
        *cursor = TextCursor {
            value: cursor.value,
            ..TextCursor::new(start, Rotation::None, self.paginator.carriage.line, 1)
        };
        Ok(())
    }

    fn add_runs(
        &mut self,
        placement: &FieldPlacement<'_, '_>,
        text: &str,
        face: &StyledFace,
        cursor: &mut TextCursor,
    ) -> Result<(), Error> {
        let style = self.style_on_page(face)?;
        // Each line of a folded field is ordered by itself, so that its first words stay on its first line.
        let ordered = placement.ordering.map(|direction| in_visual_order(text, direction));
        let text = ordered.as_deref().unwrap_or(text);
        if placement.appearance.patterns.is_empty() || style.double_byte {
            self.add_run(placement, text, style, cursor);
        } else {
            self.add_defined_characters(placement, text, style, cursor)?;
        }
        Ok(())
    }

    fn style_on_page(&mut self, face: &StyledFace) -> Result<Style, Error> {
        let mut style = face.style;
        if let Some(file) = &face.file {
            style.font.family = Family::User(resources::attach(&mut self.paginator.page, file)?);
        }
        Ok(style)
    }

    /// Puts text at the pen, and moves the pen past it.
    pub(super) fn add_run(
        &mut self,
        placement: &FieldPlacement<'_, '_>,
        text: &str,
        style: Style,
        cursor: &mut TextCursor,
    ) {
        let text = self.printable(text);
        let shown = if style.underline { &text } else { text.trim_end_matches(BLANKS) };
        let at = cursor.point();
        let line = cursor.line;
        let column = cursor.column;
        let shown_width = self.typesetter.width(shown, &style, &self.paginator.page.resources);
        let blanks_width = self.typesetter.width(&text[shown.len()..], &style, &self.paginator.page.resources);
        cursor.advance(shown_width + blanks_width, text.chars().count() * (1 + usize::from(style.double_byte)));
        if !shown.is_empty() {
            let origin = self.origin(placement.field, placement.value, cursor);
            let page = &mut self.paginator.page;
            let text = page.add_text(shown);
            let style = page.add_style(style);
            page.runs.push(Run { at, line, column, text, style, origin });
            if !self.is_on_page(at)
                || !self.is_on_page(at + cursor.rotation.turn(Point { x: shown_width, y: Length::ZERO }))
            {
                self.warn_of_field(WarningTopic::OffPage, placement.field, || {
                    "runs off the page: check PAGESIZE and UOM".to_owned()
                });
            }
        }
    }

    /// Text with its control characters replaced. Constants and bar code data can still hold them here.
    pub(super) fn printable<'t>(&self, text: &'t str) -> Cow<'t, str> {
        if !text.contains(char::is_control) {
            return text.into();
        }
        text.replace(char::is_control, self.prepared.value_rules.replacement.unwrap_or(' ').encode_utf8(&mut [0; 4]))
            .into()
    }

    /// Makes sure that a field that showed nothing still carries its value.
    fn keep_value(&mut self, placement: &FieldPlacement<'_, '_>, cursor: &mut TextCursor) {
        if cursor.value.is_none() {
            let origin = self.origin(placement.field, placement.value, cursor);
            let style = self.paginator.page.add_style(self.prepared.style);
            let at = cursor.start;
            let line = cursor.line;
            let column = cursor.column;
            self.paginator.page.runs.push(Run { at, line, column, text: Span::default(), style, origin });
        }
    }

    /// UNISCRIPT: the whole text is one run, which the renderer shapes and orders.
    fn print_shaped(
        &mut self,
        placement: &FieldPlacement<'_, '_>,
        keyword: &Keyword,
        text: &str,
        cursor: &mut TextCursor,
    ) -> Result<(), Error> {
        let KeywordAction::Uniscript(script) = &keyword.action else { return Ok(()) };
        let text: Cow<'_, str> = if script.normalize { text.nfc().collect::<String>().into() } else { text.into() };
        let calculated = base_direction(&text);
        let direction = match self.parameter(keyword, &script.direction)? {
            ParagraphDirection::Calculated => calculated,
            ParagraphDirection::LeftToRight => Direction::LeftToRight,
            ParagraphDirection::RightToLeft => Direction::RightToLeft,
            ParagraphDirection::Previous => self.counters.direction.unwrap_or(calculated),
        };
        self.counters.direction = Some(direction);
        if script.locale.is_some() {
            self.warn(WarningTopic::Ignored, keyword, || {
                "has an *ICULOC, which has no effect: the text tells its script".to_owned()
            });
        }
        let style = Style { shaping: Some(direction), ..self.style_on_page(&placement.appearance.single)? };
        if let Some(right_end) = script.alternate_position.as_ref().filter(|_| direction == Direction::RightToLeft) {
            cursor.start.x = self.length(keyword, right_end)?;
            cursor.along = -self.typesetter.width(&text, &style, &self.paginator.page.resources);
            let column = cursor.point().x.nearest_steps(self.prepared.layout.grid().column_width) + 1;
            cursor.column = column.clamp(1, limits::GRID_CELLS.into()) as u16;
        }
        self.add_run(placement, &text, style, cursor);
        self.keep_value(placement, cursor);
        Ok(())
    }
}

/// The double-byte form of a character.
fn full_width(character: char) -> char {
    match character {
        ' ' => '\u{3000}',
        '!'..='~' => char::from_u32(u32::from(character) + 0xFEE0).unwrap_or(character),
        '¢' => '￠',
        '£' => '￡',
        '¥' => '￥',
        '¬' => '￢',
        '‾' | '¯' => '￣',
        // The voicing marks are not joined to their kana, because each single byte becomes one double-byte character.
        'ﾞ' => '゛',
        'ﾟ' => '゜',
        '\u{FF61}'..='\u{FF9D}' => character.nfkc().next().unwrap_or(character),
        _ => character,
    }
}
