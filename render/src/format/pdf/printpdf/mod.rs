//! The same sides through the printpdf library, as a cross-check and a baseline. It holds the whole document until the
//! end, draws forms as images, and has no levels of bookmarks.

mod fonts;
mod operations;

use greenbar_message::Code;
use greenbar_page::Digest;
use printpdf::{PdfDocument, PdfPage, PdfParseErrorSeverity, PdfSaveOptions, Pt, XObjectId};
use rustc_hash::FxHashMap;

use self::fonts::FontSubsets;
use self::operations::Operations;
use super::bookmarks::Bookmarks;
use super::{PRODUCER, check_size, title};
use crate::draw::{DrawnRenderer, Painter, Side, SideRenderer};
use crate::format_info::FormatInfo;
use crate::renderer::{DocumentOutput, Renderer};
use crate::{Error, RenderOptions};

pub(super) fn start(options: &RenderOptions) -> Result<Box<dyn Renderer>, Error> {
    if options.pdf_a {
        return Err(Error::unsuitable(
            Code::InvalidOption,
            "the printpdf engine does not write PDF/A; use the streaming engine",
        ));
    }
    let mut document = PdfDocument::new(&title(options).unwrap_or_default());
    document.metadata.info.producer = format!("{PRODUCER} with printpdf");
    let bookmarks = Bookmarks::new(options.bookmark.clone());
    let device =
        PrintpdfRenderer { document, fonts: FontSubsets::default(), pictures: FxHashMap::default(), bookmarks };
    Ok(DrawnRenderer::boxed(device, options))
}

struct PrintpdfRenderer {
    document: PdfDocument,
    fonts: FontSubsets,
    pictures: FxHashMap<Digest, XObjectId>,
    bookmarks: Bookmarks,
}

impl SideRenderer for PrintpdfRenderer {
    const FORMAT: &FormatInfo = &super::INFO;

    fn side(&mut self, side: &Side, painter: &mut Painter, out: &mut DocumentOutput) -> Result<(), Error> {
        check_size(side)?;
        let mut operations = Operations::new(self, side.size.height);
        painter.paint(side, &mut operations, out)?;
        let ops = operations.into_list();
        let sheet = printpdf::Rect::from_wh(Pt(side.size.width.points()), Pt(side.size.height.points()));
        self.document.pages.push(PdfPage { media_box: sheet.clone(), trim_box: sheet.clone(), crop_box: sheet, ops });
        for bookmark in self.bookmarks.of(side)? {
            self.document.add_bookmark(&bookmark.title, self.document.pages.len());
        }
        Ok(())
    }

    fn finish(&mut self, painter: &Painter, out: &mut DocumentOutput) -> Result<(), Error> {
        std::mem::take(&mut self.fonts).add_to(&mut self.document, &painter.typesetter)?;
        let mut messages = Vec::new();
        // The library's own way to write to a stream drops its errors.
        let bytes = self.document.save(&PdfSaveOptions::default(), &mut messages);
        for message in messages.iter().filter(|message| message.severity != PdfParseErrorSeverity::Info) {
            out.warnings.once(&message.msg, Code::Other, || format!("printpdf says: {}", message.msg));
        }
        Ok(out.bytes.write_all(&bytes)?)
    }
}
