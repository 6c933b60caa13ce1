//! What a sender's own commands do to the printer, as far as the commands that follow them must allow for it.

/// How a piece of a sender's PCL leaves the printer. Binary data in it can look like any command, which at worst makes
/// the font or the cursor be set again without need.
#[derive(Clone, Copy)]
pub(super) struct PrinterDataEffects {
    /// It has commands for the job or the sheet, which would feed the sheet if anything were on it already.
    pub sets_up_sheet: bool,
    /// The text that follows is meant to print in the font that it leaves.
    pub leaves_font: bool,
    /// The text that follows is meant to print where it leaves the cursor.
    pub leaves_cursor: bool,
}

impl PrinterDataEffects {
    pub fn of(data: &[u8]) -> PrinterDataEffects {
        let commands = || data.split(|&byte| byte == 0x1B).skip(1);
        let resets = commands().any(|command| matches!(command, [b'E' | b'%', ..]));
        let selects_font = commands().any(|command| command.starts_with(b"("));
        // These are the groups for fonts, underlining, pitch, the cursor and colour.
        let is_for_text = |command: &[u8]| {
            matches!(command, [b'(' | b')', ..] | [b'&', b'd' | b'k' | b'a', ..] | [b'*', b'p' | b'v', ..])
        };
        let is_only_for_text = data.starts_with(&[0x1B]) && commands().all(is_for_text);
        PrinterDataEffects {
            sets_up_sheet: resets || commands().any(|command| command.starts_with(b"&l")),
            leaves_font: is_only_for_text || (selects_font && !resets),
            leaves_cursor: is_only_for_text,
        }
    }
}
