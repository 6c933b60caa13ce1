//! PDF, written as the pages come.
//!
//! Pages gather into batches, which worker threads compress. Only the offset of each object is kept until the end,
//! when the fonts, the page tree's root and the cross-reference table follow.

mod archival;
mod bookmarks;
mod compress;
mod content_stream;
mod embed;
mod file;
mod fonts;
mod glyph_sequence;
mod outline;
mod page_tree;
mod pictures;
mod print_preferences;
#[cfg(feature = "printpdf")]
mod printpdf;
mod sfnt;

use greenbar_message::OptionName;
use greenbar_page::{Length, Size};
use pdf_writer::{Name, Ref, TextStr};

use self::bookmarks::Bookmarks;
use self::compress::{Compressors, PageBatch};
use self::content_stream::ContentStream;
use self::file::{ObjectIds, PdfFile, PdfObjects};
use self::fonts::EmbeddedFonts;
use self::outline::Outline;
use self::page_tree::{PageTree, media_box};
use self::pictures::EmbeddedPictures;
use self::print_preferences::PrintPreferences;
use crate::draw::{DrawnRenderer, Painter, Side, SideRenderer};
use crate::format_info::FormatInfo;
use crate::limits::PAPER_INCHES;
use crate::renderer::{DocumentOutput, Renderer};
use crate::warnings::DocumentWarnings;
use crate::{Error, PdfEngine, RenderOptions};

pub(super) const INFO: FormatInfo = FormatInfo {
    name: "pdf",
    label: "PDF",
    summary: "Pages as they print",
    extension: "pdf",
    other_extensions: &[],
    media_type: "application/pdf",
    is_binary: true,
    holds_one_page: false,
    is_printer_language: false,
    prints_page_by_page: false,
    is_attachment: false,
    holds_copies: true,
    options: &[
        OptionName::PAPER,
        OptionName::STATIONERY,
        OptionName::PDF_A,
        OptionName::PDF_ENGINE,
        OptionName::BOOKMARK,
    ],
    start,
};

const PRODUCER: &str = "Greenbar";

fn start(options: &RenderOptions) -> Result<Box<dyn Renderer>, Error> {
    match options.pdf_engine {
        PdfEngine::Streaming => Ok(DrawnRenderer::boxed(PdfRenderer::new(options), options)),
        #[cfg(feature = "printpdf")]
        PdfEngine::Printpdf => printpdf::start(options),
        #[cfg(not(feature = "printpdf"))]
        PdfEngine::Printpdf => Err(Error::unsuitable(
            greenbar_message::Code::InvalidOption,
            "this build has no printpdf engine; build with --features printpdf, or use the streaming engine",
        )),
    }
}

/// The title, without the characters that the information dictionary or PDF/A's XML cannot hold.
fn title(options: &RenderOptions) -> Option<String> {
    let is_text = |character: &char| !character.is_control() && !matches!(character, '\u{FFFE}' | '\u{FFFF}');
    let title: String = options.title.as_ref()?.chars().filter(is_text).take(1000).collect();
    Some(title.trim().to_owned()).filter(|title| !title.is_empty())
}

/// Refuses a side that is too large for PDF, or a page whose coordinates would be.
fn check_size(side: &Side) -> Result<(), Error> {
    let mut sizes = side.pages.iter().map(|placed| placed.page.setup.size).chain([side.size]);
    if sizes.any(|size| size.width.max(size.height) > Length::INCH * PAPER_INCHES) {
        let page = side.first_page();
        return Err(Error::TooLarge(format!(
            "page {page} is past PDF's limit of {PAPER_INCHES} inches a side; use a smaller PAGESIZE"
        )));
    }
    Ok(())
}

struct PdfRenderer {
    is_archival: bool,
    title: Option<String>,
    printing: PrintPreferences,
    file: PdfFile,
    ids: ObjectIds,
    batch: PageBatch,
    compressors: Compressors,
    fonts: EmbeddedFonts,
    pictures: EmbeddedPictures,
    bookmarks: Bookmarks,
    outline: Outline,
    tree: PageTree,
    /// The dictionary of all fonts, and the resources of the pages that use nothing else.
    font_list: Ref,
    resources: Ref,
    /// The size of the first side. Pages of this size inherit it, and do not state their own.
    usual_size: Option<Size>,
}

impl PdfRenderer {
    fn new(options: &RenderOptions) -> PdfRenderer {
        let mut ids = ObjectIds::default();
        PdfRenderer {
            is_archival: options.pdf_a,
            title: title(options),
            printing: PrintPreferences::new(options),
            file: PdfFile::new(if options.pdf_a { "1.4" } else { "1.7" }),
            batch: PageBatch::default(),
            compressors: Compressors::new(options.threads),
            fonts: EmbeddedFonts::default(),
            pictures: EmbeddedPictures::new(options.pdf_a),
            bookmarks: Bookmarks::new(options.bookmark.clone()),
            outline: Outline::default(),
            tree: PageTree::new(ids.next()),
            font_list: ids.next(),
            resources: ids.next(),
            usual_size: None,
            ids,
        }
    }

    fn catalog(&mut self, objects: &mut PdfObjects, warnings: &mut DocumentWarnings) -> Ref {
        let outline = self.outline.finish(objects);
        let archival = self.is_archival.then(|| archival::write(self.title.as_deref(), &mut self.ids, objects));
        let id = self.ids.next();
        let mut catalog = objects.start(id).indirect(id).start::<pdf_writer::writers::Catalog>();
        catalog.pages(self.tree.root);
        if let Some(outline) = outline {
            catalog.outlines(outline).page_mode(pdf_writer::types::PageMode::UseOutlines);
        }
        if let Some(archival) = archival {
            archival.describe(&mut catalog);
        }
        self.printing.describe(&mut catalog, warnings);
        id
    }
}

impl SideRenderer for PdfRenderer {
    const FORMAT: &FormatInfo = &INFO;

    fn side(&mut self, side: &Side, painter: &mut Painter, out: &mut DocumentOutput) -> Result<(), Error> {
        check_size(side)?;
        self.printing.add(side, out.warnings);
        let usual_size = *self.usual_size.get_or_insert(side.size);
        let id = self.ids.next();
        let content_id = self.ids.next();
        let objects = &mut self.batch.objects;
        let shared =
            content_stream::SharedParts { fonts: &mut self.fonts, pictures: &mut self.pictures, ids: &mut self.ids };
        let mut content = ContentStream::new(&mut self.batch.contents, side.size.height, shared);
        painter.paint(side, &mut content, out)?;
        let pictures = content.into_pictures();
        if self.is_archival {
            archival::check_entries(pictures.len(), "pictures on a page")?;
            archival::check_entries(self.fonts.count(), "fonts")?;
        }
        self.batch.streams.push((content_id, self.batch.contents.len()));

        let parent = self.tree.add(id, &mut self.ids, objects);
        let mut page = objects.start(id).page(id);
        page.parent(parent).contents(content_id);
        if side.size != usual_size {
            page.media_box(media_box(side.size));
        }
        if !pictures.is_empty() {
            let mut resources = page.resources();
            resources.pair(Name(b"Font"), self.font_list);
            let mut list = resources.x_objects();
            for picture in pictures {
                list.pair(Name(format!("X{}", picture.get()).as_bytes()), picture);
            }
        }
        drop(page);
        for bookmark in self.bookmarks.of(side)? {
            self.outline.add(bookmark, id, &mut self.ids, objects);
        }

        if self.pictures.has_unwritten() {
            // Earlier batches go first, so that the order of the objects does not depend on the threads.
            self.compressors.deliver_until(0, &mut |objects| self.file.write(objects, out.bytes))?;
            self.pictures.write(&mut self.file, out.bytes)?;
        }
        if self.batch.is_full() {
            let next = PageBatch::following(&self.batch);
            let full = std::mem::replace(&mut self.batch, next);
            self.compressors.push(full, &mut |objects| self.file.write(objects, out.bytes))?;
        }
        Ok(())
    }

    fn finish(&mut self, painter: &Painter, out: &mut DocumentOutput) -> Result<(), Error> {
        let last = std::mem::take(&mut self.batch);
        self.compressors.finish(last, &mut |objects| self.file.write(objects, out.bytes))?;

        let objects = &mut PdfObjects::default();
        self.fonts.write(self.font_list, &painter.typesetter, &mut self.ids, objects)?;
        objects.start(self.resources).indirect(self.resources).dict().pair(Name(b"Font"), self.font_list);
        self.tree.finish(self.usual_size.unwrap_or_default(), self.resources, objects);
        let catalog = self.catalog(objects, out.warnings);
        let info = self.ids.next();
        let mut entries = objects.start(info).indirect(info).dict();
        entries.pair(Name(b"Producer"), TextStr(PRODUCER));
        if let Some(title) = &self.title {
            entries.pair(Name(b"Title"), TextStr(title));
        }
        drop(entries);
        self.file.write(objects, out.bytes)?;
        self.file.finish(catalog, info, out.bytes)
    }
}
