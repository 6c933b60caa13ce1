//! Plain text.

use greenbar_page::{Page, TextPage};

use crate::Error;
use crate::format_info::FormatInfo;
use crate::renderer::{DocumentOutput, Renderer};

pub(super) const INFO: FormatInfo = FormatInfo {
    name: "text",
    label: "Text",
    summary: "Lines in UTF-8",
    extension: "txt",
    other_extensions: &["lst"],
    media_type: "text/plain; charset=utf-8",
    is_binary: false,
    holds_one_page: false,
    is_printer_language: false,
    prints_page_by_page: true,
    is_attachment: false,
    holds_copies: false,
    options: &[],
    start: |_| Ok(Box::new(TextRenderer::default())),
};

#[derive(Default)]
struct TextRenderer {
    cells: TextPage,
    bytes: Vec<u8>,
}

impl Renderer for TextRenderer {
    fn page(&mut self, page: Page, out: &mut DocumentOutput) -> Result<(), Error> {
        self.cells.compose(&page);
        self.bytes.clear();
        for line in 1..=self.cells.line_count() {
            self.cells.write_line(line, &mut self.bytes);
            self.bytes.push(b'\n');
        }
        self.bytes.push(b'\x0C');
        Ok(out.bytes.write_all(&self.bytes)?)
    }
}
