//! PDF, written as the pages come.
//!
//! Pages gather into batches, which worker threads compress. Only the offset of each object is kept until the end,
//! when the fonts, the page tree's root and the cross-reference table follow.

mod archival;
mod bookmarks;
mod compress;
mod content;
mod embed;
mod file;
mod fonts;
mod outline;
mod pictures;
#[cfg(feature = "printpdf")]
mod printpdf;
mod sfnt;
mod stretch;

use greenbar_page::{Duplex, Size};
use pdf_writer::{Name, Rect, Ref, TextStr};

use self::bookmarks::Bookmarks;
use self::compress::{Batch, Compressors};
use self::content::Content;
use self::file::{File, Ids, Objects};
use self::fonts::Fonts;
use self::outline::Outline;
use self::pictures::Pictures;
use crate::document::{Output, Renderer};
use crate::draw::{Device, Drawn, Painter, Side};
use crate::{Error, Options, PdfEngine};

const PRODUCER: &str = "Greenbar";

/// Pages under one node of the page tree. With this many, the root of the longest file stays within PDF/A's limit of
/// 8,191 entries in an array.
const LEAF_PAGES: usize = 1024;

pub(crate) fn renderer(options: &Options) -> Result<Box<dyn Renderer>, Error> {
    match options.pdf_engine {
        PdfEngine::Streaming => Ok(Drawn::boxed(Pdf::new(options), options)),
        #[cfg(feature = "printpdf")]
        PdfEngine::Printpdf => printpdf::renderer(options),
        #[cfg(not(feature = "printpdf"))]
        PdfEngine::Printpdf => Err(Error::Unsuitable(
            "this build has no printpdf engine; build with --features printpdf, or use the streaming engine".into(),
        )),
    }
}

/// The title, as both the information dictionary and XML can hold it.
fn title(options: &Options) -> Option<String> {
    let is_text = |character: &char| !character.is_control() && !matches!(character, '\u{FFFE}' | '\u{FFFF}');
    let title: String = options.title.as_ref()?.chars().filter(is_text).take(1000).collect();
    Some(title.trim().to_owned()).filter(|title| !title.is_empty())
}

struct Pdf {
    is_archival: bool,
    title: Option<String>,
    copies: Option<u16>,
    file: File,
    ids: Ids,
    batch: Batch,
    compressors: Compressors,
    fonts: Fonts,
    pictures: Pictures,
    bookmarks: Bookmarks,
    outline: Outline,
    tree: PageTree,
    /// The dictionary of all fonts, and the resources of the pages that use nothing else.
    font_list: Ref,
    resources: Ref,
    /// The size and the sides of the first sheet, which stand for the document.
    first: Option<(Size, Duplex)>,
}

impl Pdf {
    fn new(options: &Options) -> Pdf {
        let mut ids = Ids::default();
        Pdf {
            is_archival: options.pdf_a,
            title: title(options),
            copies: options.copies,
            file: File::new(if options.pdf_a { "1.4" } else { "1.7" }),
            batch: Batch::default(),
            compressors: Compressors::new(options.threads),
            fonts: Fonts::default(),
            pictures: Pictures::new(options.pdf_a),
            bookmarks: Bookmarks::new(options.bookmark.clone()),
            outline: Outline::default(),
            tree: PageTree { root: ids.next(), leaves: Vec::new(), last_leaf_pages: Vec::new(), count: 0 },
            font_list: ids.next(),
            resources: ids.next(),
            first: None,
            ids,
        }
    }

    fn catalog(&mut self, objects: &mut Objects) -> Ref {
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
            return id;
        }
        let mut preferences = catalog.viewer_preferences();
        match self.first {
            Some((_, Duplex::Yes)) => drop(preferences.pair(Name(b"Duplex"), Name(b"DuplexFlipLongEdge"))),
            Some((_, Duplex::Tumble)) => drop(preferences.pair(Name(b"Duplex"), Name(b"DuplexFlipShortEdge"))),
            _ => {}
        }
        if let Some(copies @ 2..) = self.copies {
            preferences.pair(Name(b"NumCopies"), i32::from(copies));
        }
        id
    }
}

impl Device for Pdf {
    fn side(&mut self, side: &Side, painter: &mut Painter, out: &mut Output) -> Result<(), Error> {
        let (usual_size, _) = *self.first.get_or_insert((side.size, side.sheet().duplex));
        let (id, content_id) = (self.ids.next(), self.ids.next());
        let objects = &mut self.batch.objects;
        let stores =
            content::Stores { fonts: &mut self.fonts, pictures: &mut self.pictures, ids: &mut self.ids, objects };
        let mut content = Content::new(&mut self.batch.contents, side.size.height, stores);
        painter.paint(side, &mut content, out.warnings)?;
        let pictures = content.into_pictures();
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

        if self.batch.is_full() {
            let next = Batch::following(&self.batch);
            let full = std::mem::replace(&mut self.batch, next);
            self.compressors.push(full, &mut |objects| self.file.write(objects, out.bytes))?;
        }
        Ok(())
    }

    fn finish(&mut self, painter: &Painter, out: &mut Output) -> Result<(), Error> {
        let last = std::mem::take(&mut self.batch);
        self.compressors.finish(last, &mut |objects| self.file.write(objects, out.bytes))?;

        let objects = &mut Objects::default();
        self.fonts.write(self.font_list, &painter.typesetter, &mut self.ids, objects)?;
        objects.start(self.resources).indirect(self.resources).dict().pair(Name(b"Font"), self.font_list);
        self.tree.finish(self.first.unwrap_or_default().0, self.resources, objects);
        let catalog = self.catalog(objects);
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

fn media_box(size: Size) -> Rect {
    Rect::new(0.0, 0.0, size.width.points(), size.height.points())
}

/// A root, its leaves, and their pages. Pages inherit their size and resources from the root.
struct PageTree {
    root: Ref,
    leaves: Vec<Ref>,
    last_leaf_pages: Vec<Ref>,
    count: i32,
}

impl PageTree {
    /// Adds a page, and gives its parent.
    fn add(&mut self, page: Ref, ids: &mut Ids, objects: &mut Objects) -> Ref {
        if self.leaves.is_empty() || self.last_leaf_pages.len() == LEAF_PAGES {
            self.end_leaf(objects);
            self.leaves.push(ids.next());
        }
        self.last_leaf_pages.push(page);
        self.count += 1;
        self.leaves[self.leaves.len() - 1]
    }

    fn end_leaf(&mut self, objects: &mut Objects) {
        if let Some(&leaf) = self.leaves.last() {
            let count = self.last_leaf_pages.len() as i32;
            objects.start(leaf).pages(leaf).parent(self.root).count(count).kids(self.last_leaf_pages.drain(..));
        }
    }

    fn finish(&mut self, size: Size, resources: Ref, objects: &mut Objects) {
        self.end_leaf(objects);
        let mut root = objects.start(self.root).pages(self.root);
        root.count(self.count).kids(self.leaves.iter().copied()).media_box(media_box(size));
        root.pair(Name(b"Resources"), resources);
    }
}
