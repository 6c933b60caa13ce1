//! The output formats as the console's menus offer them. Each menu follows the renderers' table of formats.

use greenbar_message::OptionName;
use greenbar_render::{Format, FormatInfo};

/// One format in a menu.
pub(super) struct FormatChoice {
    pub format: Format,
    pub info: &'static FormatInfo,
}

/// The formats of the Download dialog. The first is chosen when it opens.
pub(super) fn for_download() -> Vec<FormatChoice> {
    all_led_by(&[Format::Pdf, Format::Xlsx, Format::Csv, Format::Text, Format::Fcfc, Format::Json])
}

/// The formats that a writer can send.
pub(super) fn for_writers() -> Vec<FormatChoice> {
    let mut choices = all_led_by(&[Format::Pdf, Format::Pcl, Format::Text, Format::Fcfc, Format::Xlsx, Format::Csv]);
    choices.retain(|choice| !choice.format.holds_one_page());
    choices
}

/// The names of the formats for which the Download dialog shows an option, with blanks between them.
pub(super) fn offering(option: OptionName) -> String {
    let is_offered = |format: &&Format| {
        let info = FormatInfo::of(**format);
        // Green bands are for looking at. On a printer they would only use up toner.
        let is_wasteful = option == OptionName::STATIONERY && info.is_printer_language;
        info.options.contains(&option) && !is_wasteful
    };
    Format::ALL.iter().filter(is_offered).map(|format| format.name()).collect::<Vec<_>>().join(" ")
}

/// Every format: the most wanted ones, and then the others in the table's order.
fn all_led_by(most_wanted: &[Format]) -> Vec<FormatChoice> {
    let others = Format::ALL.iter().filter(|format| !most_wanted.contains(format));
    most_wanted.iter().chain(others).map(|&format| FormatChoice { format, info: FormatInfo::of(format) }).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_download_can_have_every_format_and_a_writer_those_that_hold_many_pages() {
        let times_offered =
            |menu: Vec<FormatChoice>, format| menu.iter().filter(|choice| choice.format == format).count();
        for &format in Format::ALL {
            assert_eq!(times_offered(for_download(), format), 1, "{format}");
            assert_eq!(times_offered(for_writers(), format), usize::from(!format.holds_one_page()), "{format}");
        }
    }

    #[test]
    fn stationery_is_not_offered_for_a_printer() {
        let is_offered = |option, name| offering(option).split(' ').any(|offered| offered == name);
        assert!(is_offered(OptionName::PAPER, "pcl") && is_offered(OptionName::STATIONERY, "pdf"));
        assert!(!is_offered(OptionName::STATIONERY, "pcl") && !is_offered(OptionName::PAPER, "text"));
    }
}
