//! Putting a bar code on the page.

use greenbar_barcode::BarcodeField;
use greenbar_dds::{Barcode, DdsAxis};
use greenbar_input::{Error, WarningTopic, quoted};
use greenbar_message::{Code, Message};
use greenbar_page::{Figure, Rotation, Run, Shown, Style};

use super::CurrentWrite;
use super::appearance::Appearance;
use super::cursor::TextCursor;
use super::field::FieldText;
use crate::prepared::PreparedField;
use crate::segments::segments;

impl CurrentWrite<'_, '_, '_> {
    /// Draws a field as a bar code whose top left corner is at the pen. Gives false if it must print as text.
    pub(super) fn print_barcode(
        &mut self,
        field: &PreparedField<'_>,
        barcode: &Barcode,
        appearance: &Appearance,
        content: FieldText<'_>,
        cursor: &mut TextCursor,
    ) -> Result<bool, Error> {
        let name = field.field.name.as_deref().unwrap_or("*NONE");
        let request = BarcodeField {
            barcode,
            data: content.printed,
            definition: &field.field.definition,
            line_height: self.format.line_height,
            unit: self.prepared.layout.unit,
            code_page: self.prepared.layout.code_page,
            text_of: &|slot| self.text_of(slot).into_owned(),
        };
        let symbol = greenbar_barcode::symbol(&request).map_err(|cause| {
            let cause = format!("{} cannot be a bar code: {cause}", quoted(content.printed));
            Error::in_record(self.record.number, Some(name), Message::new(Code::InvalidInput, cause))
        })?;
        let Some(symbol) = symbol else {
            let fault = format!("the BARCODE of {name} in {} is of a kind that is not supported", self.format.name());
            self.resources.report_shortfall(fault, "its data prints as text", self.warnings)?;
            return Ok(false);
        };
        let own_turn = if barcode.direction == DdsAxis::Vertical { Rotation::Quarter } else { Rotation::None };
        let at = cursor.point();
        let rotation = own_turn.then(appearance.single.style.rotation);
        let color = appearance.single.style.color;
        let rects: Vec<_> = symbol.bars.iter().map(|bar| bar.placed(rotation, at)).collect();
        let corners = |rect: &greenbar_page::Rect| [greenbar_page::Point { x: rect.x, y: rect.y }, rect.far_corner()];
        if !rects.iter().flat_map(corners).all(|corner| self.is_on_page(corner)) {
            self.warn_of_field(WarningTopic::OffPage, field, || {
                "is a bar code that runs off the page: check PAGESIZE and UOM".to_owned()
            });
        }
        if !rects.is_empty() {
            self.add_figure(Figure::Fill { rects, color })?;
        }
        let origin = self.origin(field, content.value, cursor);
        let data = self.printable(content.printed);
        let page = &mut self.paginator.page;
        let line = cursor.line;
        let column = cursor.column;
        let mut add = |at, column, text: &str, style| {
            let text = page.add_text(text);
            let style = page.add_style(style);
            page.runs.push(Run { at, line, column, text, style, origin });
        };
        // Text output cannot draw bars, so it shows the data in their place.
        let mut next_column = column;
        for (piece, double_byte) in segments(&data, greenbar_ccsid::is_double_byte) {
            add(at, next_column, piece, Style { shown: Shown::AsText, double_byte, ..self.prepared.style });
            next_column = (usize::from(next_column) + greenbar_ccsid::columns(piece))
                .min(greenbar_page::limits::GRID_CELLS.into()) as u16;
        }
        // An empty run still carries the field's value.
        if data.is_empty() {
            add(at, column, "", self.prepared.style);
        }
        for caption in &symbol.captions {
            add(
                at + rotation.turn(caption.at),
                column,
                &caption.text,
                Style { shown: Shown::AsDrawing, rotation, color, ..caption.style },
            );
        }
        Ok(true)
    }
}
