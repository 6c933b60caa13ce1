//! The runs of each page as JSON.

use greenbar_page::{Page, Shown};
use serde::Serialize;

use crate::Error;
use crate::format_info::FormatInfo;
use crate::renderer::{DocumentOutput, Renderer};

pub(super) const INFO: FormatInfo = FormatInfo {
    name: "json",
    label: "JSON",
    summary: "Text with its origin",
    extension: "json",
    other_extensions: &[],
    media_type: "application/json",
    is_binary: false,
    holds_one_page: false,
    is_printer_language: false,
    prints_page_by_page: false,
    is_attachment: false,
    holds_copies: false,
    options: &[],
    start: |_| Ok(Box::new(JsonRenderer::default())),
};

#[derive(Default)]
struct JsonRenderer {
    has_begun: bool,
    bytes: Vec<u8>,
}

#[derive(Serialize)]
struct JsonPage<'a> {
    number: u64,
    runs: Vec<JsonRun<'a>>,
}

#[derive(Serialize)]
struct JsonRun<'a> {
    line: u16,
    column: u16,
    text: &'a str,
    format: Option<&'a str>,
    field: Option<&'a str>,
}

impl Renderer for JsonRenderer {
    fn page(&mut self, page: Page, out: &mut DocumentOutput) -> Result<(), Error> {
        let shown = page.runs.iter().filter(|run| run.text.len > 0 && page.style(run).shown != Shown::AsDrawing);
        let runs = shown.map(|run| JsonRun {
            line: run.line,
            column: run.column,
            text: page.str(run.text),
            format: page.field(run).map(|field| field.format.as_str()),
            field: page.field(run).and_then(|field| field.name.as_deref()),
        });
        self.bytes.clear();
        self.bytes.extend_from_slice(if self.has_begun { b",\n" } else { b"{\"pages\":[\n" });
        self.has_begun = true;
        let page = JsonPage { number: page.number, runs: runs.collect() };
        serde_json::to_writer(&mut self.bytes, &page).map_err(std::io::Error::from)?;
        Ok(out.bytes.write_all(&self.bytes)?)
    }

    fn finish(&mut self, out: &mut DocumentOutput) -> Result<(), Error> {
        Ok(out.bytes.write_all(if self.has_begun { b"\n]}\n" } else { b"{\"pages\":[]}\n" })?)
    }
}
