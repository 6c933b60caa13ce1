//! The paper and the printer settings that laid-out output starts with.

use greenbar_engine::{FileFont, FileLayout, UserFont};
use greenbar_input::Warnings;
use greenbar_message::Code;
use greenbar_page::{Family, Font, Length, PageRotation, Setup, Style};

use crate::form::LaidOutForm;

/// The widest page of IBM i.
const MOST_COLUMNS: u32 = 378;

/// What the attributes say. An SCS stream changes it as it goes.
pub(crate) struct PrinterSettings {
    pub setup: Setup,
    /// PAGRTT, which counts whenever an SCS stream leaves the rotation to the printer.
    pub default_rotation: PageRotation,
    /// The file's font. It must have a fixed pitch, because the input lines up its columns with blanks.
    pub style: Style,
    /// The user's own font, whose characters print in the cells of the typewriter face.
    pub user_font: Option<UserFont>,
    /// The page grows to hold a long line, since nobody said how wide it is.
    pub widens: bool,
    pub last_column: u32,
    pub fold: bool,
    /// IGCCPI. `None` is two single-byte characters.
    pub double_byte_pitch: Option<Length>,
    /// The columns that shift-out and shift-in take.
    pub shift_columns: [i32; 2],
    /// What prints for a control character.
    pub replacement: char,
    /// Pairs of a channel and its line.
    channels: Vec<(u8, u32)>,
}

impl PrinterSettings {
    pub fn new(layout: &FileLayout, font: FileFont, form: LaidOutForm, warnings: &mut Warnings) -> PrinterSettings {
        let attributes = &layout.attributes;
        let widens =
            form == LaidOutForm::Scs || (attributes.get("PAGESIZE").is_none() && attributes.get("FOLD").is_none());
        let FileFont { mut style, user_font } = font;
        if style.advance.is_none() {
            if user_font.is_none() {
                let words = "the font is proportional and would lose the columns, so the standard one prints";
                warnings.warn(Code::Changed, words);
            }
            style = Style::fixed(layout.grid().column_width);
        }
        if user_font.is_some() {
            // The weight and the family that the name tells are those of a bundled face, and not of the user's file.
            style.font = Font { family: Family::Mono, bold: false, italic: false, ..style.font };
        }
        let given = attributes.channels().into_iter().map(|(channel, line)| (channel, u32::from(line)));
        let mut channels: Vec<_> = given.collect();
        // Channel 1 is always the first line. Channel 12 is the overflow line, unless CHLVAL gives any channels.
        let defaults = [(1, 1), (12, attributes.overflow_line().into())];
        channels.extend(&defaults[..if channels.is_empty() { 2 } else { 1 }]);
        PrinterSettings {
            setup: layout.setup,
            default_rotation: layout.setup.rotation,
            style,
            user_font,
            widens,
            last_column: if widens { MOST_COLUMNS } else { attributes.page_size().columns.into() },
            fold: widens || layout.fold,
            double_byte_pitch: layout.double_byte_pitch,
            shift_columns: layout.shift_columns.map(i32::from),
            replacement: attributes.replacement().filter(|character| !character.is_control()).unwrap_or(' '),
            channels,
        }
    }

    pub fn channel_line(&self, channel: u8) -> Option<u32> {
        self.channels.iter().find(|(own, _)| *own == channel).map(|(_, line)| *line)
    }
}
