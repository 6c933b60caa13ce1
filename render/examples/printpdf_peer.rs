//! The benchmark's printpdf peer: `printpdf_peer TEXT PDF` puts each line of finished text on its page.

use std::error::Error;
use std::fs::{self, File};
use std::io::BufWriter;

use greenbar_page::{Page, Run, Setup, Sink, Style};
use greenbar_render::{Document, Format, PdfEngine, RenderOptions};

fn main() -> Result<(), Box<dyn Error>> {
    let [_, source, target] = &std::env::args().collect::<Vec<_>>()[..] else { return Err("give TEXT and PDF".into()) };
    let options = RenderOptions { pdf_engine: PdfEngine::Printpdf, ..RenderOptions::default() };
    let mut document = Document::new(Format::Pdf, &options, BufWriter::new(File::create(target)?))?;
    for (number, lines) in (1..).zip(fs::read_to_string(source)?.split_terminator('\x0C')) {
        let mut page = Page::new(number, Setup::default(), Default::default());
        let style = page.add_style(Style::fixed(page.setup.grid.column_width));
        for (line, text) in (1..).zip(lines.lines()) {
            let at = page.setup.grid.baseline(line, 1);
            let text = page.add_text(text);
            page.runs.push(Run { at, line, column: 1, text, style, origin: None });
        }
        document.page(page)?;
    }
    document.finish()?;
    Ok(())
}
