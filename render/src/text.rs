//! Plain text.

use greenbar_page::{Page, TextPage};

use crate::Error;
use crate::document::{Output, Renderer};

#[derive(Default)]
pub(crate) struct Text {
    cells: TextPage,
    bytes: Vec<u8>,
}

impl Renderer for Text {
    fn page(&mut self, page: Page, out: &mut Output) -> Result<(), Error> {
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
