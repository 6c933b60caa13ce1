//! What a PDF suggests to the reader's print dialogue, and the warnings about what it cannot.

use greenbar_message::Code;
use greenbar_page::Duplex;
use pdf_writer::Name;
use pdf_writer::writers::Catalog;

use crate::RenderOptions;
use crate::draw::Side;
use crate::warnings::DocumentWarnings;

/// Readers ignore a suggestion of more copies.
const MOST_COPIES: u16 = 5;

pub(super) struct PrintPreferences {
    /// PDF/A-1 rests on a version of PDF that has no such suggestions.
    can_suggest: bool,
    copies: u16,
    /// The first side's duplex setting. A PDF has only one for the whole document.
    duplex: Option<Duplex>,
    /// If the document is printed on both sides, the next side is the back of a sheet.
    next_is_back: bool,
}

impl PrintPreferences {
    pub fn new(options: &RenderOptions) -> PrintPreferences {
        PrintPreferences {
            can_suggest: !options.pdf_a,
            copies: options.copies.unwrap_or(1),
            duplex: None,
            next_is_back: false,
        }
    }

    pub fn add(&mut self, side: &Side, warnings: &mut DocumentWarnings) {
        let duplex = *self.duplex.get_or_insert(side.sheet().duplex);
        if self.next_is_back && duplex != Duplex::No && side.sheet().new_sheet {
            warnings.once("new sheet", Code::Changed, || {
                format!(
                    "page {} should start a new sheet, as FORCE and STAPLE ask, but in a PDF that is printed on \
                     both sides it falls on a back; print it as PCL",
                    side.first_page()
                )
            });
        }
        self.next_is_back = !self.next_is_back;
    }

    pub fn describe(&self, catalog: &mut Catalog, warnings: &mut DocumentWarnings) {
        let copies = self.copies;
        if !self.can_suggest {
            if copies > 1 {
                warnings.once("COPIES", Code::NoEffect, || format!("COPIES({copies}) has no effect on PDF/A"));
            }
            return;
        }
        let mut preferences = catalog.viewer_preferences();
        match self.duplex {
            Some(Duplex::Yes) => drop(preferences.pair(Name(b"Duplex"), Name(b"DuplexFlipLongEdge"))),
            Some(Duplex::Tumble) => drop(preferences.pair(Name(b"Duplex"), Name(b"DuplexFlipShortEdge"))),
            _ => {}
        }
        match copies {
            0 | 1 => {}
            2..=MOST_COPIES => drop(preferences.pair(Name(b"NumCopies"), i32::from(copies))),
            _ => warnings.once("COPIES", Code::NoEffect, || {
                format!("COPIES({copies}) has no effect on a PDF, which can suggest at most {MOST_COPIES} copies")
            }),
        }
    }
}
