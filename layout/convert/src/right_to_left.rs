//! Hebrew and Arabic in lines of text that are not in EBCDIC.

use std::borrow::Cow;

use greenbar_input::{
    TextOrder, WarningTopic, base_direction, has_right_to_left, in_visual_order, unknown_order_warning,
};

use crate::line_printer::LinePrinter;

/// A line in the order in which it prints. Warns if it has right-to-left text whose order the user has not given.
pub(crate) fn ordered<'t>(line: &'t str, line_printer: &mut LinePrinter<'_>) -> Cow<'t, str> {
    if line_printer.text_order == Some(TextOrder::Visual) || !has_right_to_left(line) {
        return line.into();
    }
    if line_printer.text_order.is_none() {
        if line_printer.warnings.is_first(WarningTopic::TextOrder, 0) {
            line_printer.warnings.add(unknown_order_warning("the input"));
        }
        return line.into();
    }
    // Two blanks or a control character end a column. Each is ordered by itself, so that the columns stay in place.
    let mut result = String::with_capacity(line.len());
    for column in line.split_inclusive(char::is_control).flat_map(|piece| piece.split_inclusive("  ")) {
        let text = column.trim_end_matches(char::is_control);
        result.push_str(&in_visual_order(text, base_direction(text)));
        result.push_str(&column[text.len()..]);
    }
    result.into()
}
