//! A line printer: a head that moves along the line, and paper that moves past it.

use std::sync::Arc;

use greenbar_engine::PageFinisher;
use greenbar_engine::limits::{check_spacing, overfull_page, too_many_pages};
use greenbar_input::{Error, TextOrder, Warnings};
use greenbar_message::{Code, Message, OptionName};
use greenbar_page::{Family, Figure, Graphic, Grid, Length, Mark, Page, Point, Run, Sink, Style, StyleId, limits};

use crate::limits::OVERPRINTED_BYTES;
use crate::overprint;
use crate::printer_settings::PrinterSettings;

/// Where the next character goes on the line.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct PrintHead {
    /// The column in text output, from 1.
    pub column: u32,
    pub x: Length,
}

impl PrintHead {
    pub const HOME: PrintHead = PrintHead { column: 1, x: Length::ZERO };

    /// The place so many characters of `pitch` further right, or left.
    pub fn moved(self, columns: i32, pitch: Length) -> PrintHead {
        PrintHead {
            column: self.column.saturating_add_signed(columns).max(1),
            x: (self.x + pitch * columns).max(Length::ZERO),
        }
    }
}

/// Makes pages from strikes and movements.
///
/// The paper may be moved past the end of the page. The next page starts only when something is printed there, so a
/// full page and then a form feed make one page.
pub(crate) struct LinePrinter<'a> {
    /// Its `setup` describes the next page, and the current one until something is printed on it.
    pub settings: PrinterSettings,
    pub head: PrintHead,
    /// The style of single-byte text.
    pub style: Style,
    pub warnings: Warnings,
    finisher: PageFinisher,
    sink: &'a mut dyn Sink,
    page: Page,
    /// The current line from 1, or 0 above the first.
    line: u32,
    y: Length,
    /// A record was printed on this line, if only a blank one, so a skip to it means the next page.
    line_used: bool,
    /// The index of the line's first run.
    line_start: usize,
    /// The right end of what is on the line. A strike to the left of it overprints.
    line_end: Length,
    overprinted: bool,
    /// The bytes for the printer itself that the page has.
    printer_data_bytes: usize,
    /// The pages that the paper ran through with nothing printed.
    spaced_pages: u64,
    /// Whether the input ever asked for a new page, and whether a page ever ran over.
    pub breaks: PageBreaks,
    /// The order of right-to-left text in lines of text, if it is known.
    pub text_order: Option<TextOrder>,
}

/// How pages have ended so far.
#[derive(Clone, Copy, Default)]
pub(crate) struct PageBreaks {
    pub asked: bool,
    pub forced: bool,
}

impl<'a> LinePrinter<'a> {
    /// Paper that stands just above its first line.
    pub fn new(settings: PrinterSettings, finisher: PageFinisher, warnings: Warnings, sink: &'a mut dyn Sink) -> Self {
        LinePrinter {
            page: Page::new(1, settings.setup, Arc::default()),
            style: settings.style,
            settings,
            head: PrintHead::HOME,
            warnings,
            finisher,
            sink,
            line: 0,
            y: Length::ZERO,
            line_used: false,
            line_start: 0,
            line_end: Length::ZERO,
            overprinted: false,
            printer_data_bytes: 0,
            spaced_pages: 0,
            breaks: PageBreaks::default(),
            text_order: None,
        }
    }

    pub fn line(&self) -> u32 {
        self.line
    }

    /// The width of a single-byte character.
    pub fn pitch(&self) -> Length {
        self.style.advance.unwrap_or(self.settings.setup.grid.column_width)
    }

    /// Changes the distance between lines. The first line of a page that is still blank moves with it.
    pub fn set_line_height(&mut self, height: Length) {
        self.settings.setup.grid.line_height = height;
        if self.line == 1 && !self.has_text() {
            self.y = height;
        }
    }

    /// Moves the paper up by some lines.
    pub fn space(&mut self, lines: u32) {
        if lines > 0 {
            self.end_line();
            self.line = self.line.saturating_add(lines);
            self.y += self.settings.setup.grid.line_height * lines as i32;
        }
    }

    /// Moves to a line of this page, or of the next if it has gone by.
    pub fn skip_to(&mut self, line: u32) -> Result<(), Error> {
        if line < self.line || (line == self.line && self.line_used) {
            self.end_page()?;
        }
        self.breaks.asked = true;
        self.space(line - self.line);
        Ok(())
    }

    /// Ends the page and moves to the first line of the next. At the very start the paper is there already.
    pub fn form_feed(&mut self) -> Result<(), Error> {
        if self.breaks.asked || self.page.number > 1 || self.line > 1 || self.has_text() {
            self.end_page()?;
            self.space(1);
        }
        self.breaks.asked = true;
        self.head = PrintHead::HOME;
        Ok(())
    }

    /// Starts a record: the head goes home, and the line counts as printed on.
    pub fn start_record(&mut self) {
        self.space(u32::from(self.line == 0));
        self.head = PrintHead::HOME;
        self.line_used = true;
    }

    pub fn move_head(&mut self, columns: i32) {
        self.head = self.head.moved(columns, self.pitch());
    }

    /// Prints single-byte characters, none of them a control.
    pub fn print(&mut self, text: &str) -> Result<(), Error> {
        // Blanks at the ends are left out of the run, unless an underline makes them show.
        if self.style.underline {
            return self.strike(text, self.style, 1);
        }
        let from_first = text.trim_ascii_start();
        let shown = from_first.trim_ascii_end();
        self.move_head((text.len() - from_first.len()) as i32);
        self.strike(shown, self.style, 1)?;
        self.move_head((from_first.len() - shown.len()) as i32);
        Ok(())
    }

    /// Prints characters that cover two columns each.
    pub fn print_double(&mut self, text: &str) -> Result<(), Error> {
        let advance = self.settings.double_byte_pitch.unwrap_or(self.pitch() * 2);
        self.strike(text, self.style.double_byte(advance), 2)
    }

    /// Prints as much as fits on the line, and folds or cuts the rest.
    fn strike(&mut self, mut text: &str, style: Style, columns_each: u32) -> Result<(), Error> {
        let is_ascii = text.is_ascii();
        while !text.is_empty() {
            let room = ((self.settings.last_column + 1).saturating_sub(self.head.column) / columns_each) as usize;
            let length = if is_ascii { text.len() } else { text.chars().take(room + 1).count() };
            if length <= room {
                return self.add_run(text, length, style, columns_each);
            }
            let (fitting, rest) = text.split_at(text.char_indices().nth(room).map_or(text.len(), |(at, _)| at));
            self.add_run(fitting, room, style, columns_each)?;
            if !(self.settings.fold || style.double_byte) || (room == 0 && self.head.column == 1) {
                self.head.column = self.settings.last_column + 1;
                self.warnings.warn(
                    Code::Changed,
                    format!(
                        "text past column {} was cut: give a wider PAGESIZE, or FOLD(*YES)",
                        self.settings.last_column
                    ),
                );
                break;
            }
            if self.settings.widens {
                let words = format!(
                    "a line is longer than the widest page and was folded at column {}: if the records have no line \
                     ends, give ",
                    self.settings.last_column
                );
                self.warnings.add(Message::new(Code::Changed, words).then_option(OptionName::RECORD_LENGTH));
            }
            self.space(1);
            self.head = PrintHead::HOME;
            text = rest;
        }
        Ok(())
    }

    fn add_run(&mut self, text: &str, characters: usize, style: Style, columns_each: u32) -> Result<(), Error> {
        if characters == 0 {
            return Ok(());
        }
        self.reach_line()?;
        let PrintHead { column, x } = self.head;
        let end = x + style.advance.unwrap_or_default() * characters as i32;
        let text = self.page.add_text(text);
        let style = self.add_style(style);
        let at = Point { x, y: self.y };
        self.page.runs.push(Run { at, line: self.line as u16, column: column as u16, text, style, origin: None });
        self.overprinted |= x < self.line_end;
        if self.overprinted
            && self.page.text.len() - self.page.runs[self.line_start].text.start as usize > OVERPRINTED_BYTES
        {
            return Err(Error::limit(format!(
                "line {} of page {} is overprinted past the limit of {OVERPRINTED_BYTES} bytes: \
                 something must space or skip",
                self.line, self.page.number
            )));
        }
        self.line_end = self.line_end.max(end);
        self.head = PrintHead { column: column + characters as u32 * columns_each, x: end };
        if self.settings.widens && end > self.page.setup.size.width {
            self.page.setup.size.width = end;
            self.settings.setup.size.width = end;
        }
        self.check_size()
    }

    /// Adds a style to the page, with the user's font in place of the typewriter face.
    fn add_style(&mut self, mut style: Style) -> StyleId {
        if let Some(user_font) = &self.settings.user_font
            && style.font.family == Family::Mono
            && !style.double_byte
        {
            style.font.family = Family::User(self.page.add_resource(&user_font.file));
            if let Some(size) = user_font.size {
                style.font.height = size.height;
                style.font.width = size.width;
            }
        }
        self.page.add_style(style)
    }

    /// Whether any characters are on the page. Its runs do not tell, since some only hold a place.
    fn has_text(&self) -> bool {
        !self.page.text.is_empty()
    }

    /// Draws a figure that is placed by the current line.
    pub fn draw(&mut self, figure: impl FnOnce(u16, Grid) -> Figure) -> Result<(), Error> {
        self.reach_line()?;
        self.page.graphics.push(Graphic { write: 0, figure: figure(self.line as u16, self.page.setup.grid) });
        self.check_size()
    }

    /// Keeps bytes that are meant for the printer itself, with a run that holds their place.
    pub fn pass_on(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.printer_data_bytes += bytes.len();
        if self.printer_data_bytes > limits::PAGE_TEXT_BYTES {
            return Err(overfull_page(self.page.number));
        }
        // Commands do not start a page, so those that come below the last line stay at its foot.
        let at = Point { x: self.head.x, y: self.y.min(self.settings.setup.size.height) };
        // A long command comes in pieces, and nothing may be put between them.
        if self.page.runs.last().is_some_and(|last| last.is_placeholder() && last.at == at)
            && let Some(Mark::PrinterData(data)) = self.page.marks.last_mut()
        {
            data.extend_from_slice(bytes);
            return Ok(());
        }
        let on_grid = |cell: u32| cell.min(limits::GRID_CELLS.into()) as u16;
        let line = on_grid(self.line);
        let column = on_grid(self.head.column);
        let text = self.page.add_text("");
        let style = self.add_style(self.style);
        self.page.runs.push(Run { at, line, column, text, style, origin: None });
        self.page.marks.push(Mark::PrinterData(bytes.to_vec()));
        self.check_size()
    }

    fn check_size(&self) -> Result<(), Error> {
        if self.page.is_overfull() { Err(overfull_page(self.page.number)) } else { Ok(()) }
    }

    /// Makes the current page the one that the current line is on.
    fn reach_line(&mut self) -> Result<(), Error> {
        self.space(u32::from(self.line == 0));
        self.turn_pages(0)
    }

    /// Ends each page that the paper has run more than `slack` lines past.
    fn turn_pages(&mut self, slack: i32) -> Result<(), Error> {
        loop {
            // A page that is still blank takes any change of size that the stream has made since it began.
            if !self.has_text() && self.page.graphics.is_empty() {
                self.page.setup = self.settings.setup;
            }
            let line_height = self.settings.setup.grid.line_height;
            let beyond = (self.y - self.page.setup.size.height.max(line_height)).nearest_steps(line_height);
            let beyond = beyond.max(self.line.saturating_sub(limits::GRID_CELLS.into()) as i32);
            if beyond <= slack {
                return Ok(());
            }
            self.spaced_pages += u64::from(self.page.is_empty());
            check_spacing(self.page.number, self.spaced_pages)?;
            self.emit()?;
            self.breaks.forced = true;
            self.line = beyond as u32;
            self.y = line_height * beyond;
        }
    }

    fn end_line(&mut self) {
        if self.overprinted {
            overprint::merge(&mut self.page, self.line_start);
        }
        self.line_start = self.page.runs.len();
        self.line_end = Length::ZERO;
        self.overprinted = false;
        self.line_used = false;
    }

    fn end_page(&mut self) -> Result<(), Error> {
        self.end_line();
        // Up to three blank lines past the end of a full page are dropped, so that they do not make a blank page.
        self.turn_pages(3)?;
        self.emit()?;
        self.line = 0;
        self.y = Length::ZERO;
        Ok(())
    }

    fn emit(&mut self) -> Result<(), Error> {
        if self.page.number > limits::FILE_PAGES {
            return Err(too_many_pages());
        }
        // Merging the strikes of the last line may have added runs.
        self.check_size()?;
        let next = self.page.following(self.settings.setup);
        self.line_start = 0;
        self.printer_data_bytes = 0;
        let mut page = std::mem::replace(&mut self.page, next);
        self.finisher.finish(&mut page, &mut self.warnings);
        self.sink.page(page).map_err(Error::Output)
    }

    /// Ends the last page, unless nothing is on it, and returns the number of pages.
    pub fn finish(&mut self) -> Result<u64, Error> {
        self.end_line();
        if !self.page.is_empty() || self.page.number == 1 {
            self.emit()?;
        }
        Ok(self.page.number - 1)
    }
}
