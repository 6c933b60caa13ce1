//! A page and its runs of text.

use std::sync::Arc;

use crate::{Catalog, FieldId, FieldInfo, Graphic, Point, Resource, ResourceId, Setup, Style, StyleId, limits};

/// One logical page.
#[derive(Clone, Debug, PartialEq)]
pub struct Page {
    /// The page's place in its file, from 1. A page keeps its number when only part of the file is rendered.
    pub number: u64,
    /// Size, grid and paper handling.
    pub setup: Setup,
    /// The fields that the runs' origins refer to.
    pub catalog: Arc<Catalog>,
    /// The characters of all runs and values. A [`Span`] picks out a piece.
    pub text: String,
    /// The text, in the order in which it was printed.
    pub runs: Vec<Run>,
    /// The styles that [`StyleId`] indexes.
    pub styles: Vec<Style>,
    /// Lines, boxes, bars and pictures.
    pub graphics: Vec<Graphic>,
    /// What the page carries without showing it.
    pub marks: Vec<Mark>,
    /// The files that [`ResourceId`] indexes.
    pub resources: Vec<Arc<Resource>>,
}

impl Page {
    /// An empty page.
    pub fn new(number: u64, setup: Setup, catalog: Arc<Catalog>) -> Page {
        Page {
            number,
            setup,
            catalog,
            text: String::new(),
            runs: Vec::new(),
            styles: Vec::new(),
            graphics: Vec::new(),
            marks: Vec::new(),
            resources: Vec::new(),
        }
    }

    /// The empty page after this one, with room for as much text.
    pub fn following(&self, setup: Setup) -> Page {
        Page {
            text: String::with_capacity(self.text.len() + self.text.len() / 8),
            runs: Vec::with_capacity(self.runs.len() + self.runs.len() / 8),
            ..Page::new(self.number + 1, setup, Arc::clone(&self.catalog))
        }
    }

    /// Stores characters for a run or a value.
    #[inline]
    pub fn add_text(&mut self, text: &str) -> Span {
        let start = self.text.len();
        self.text.push_str(text);
        self.span_from(start)
    }

    /// The characters that were appended to `text` since it was `start` bytes long.
    #[inline]
    pub fn span_from(&self, start: usize) -> Span {
        Span { start: start as u32, len: (self.text.len() - start) as u32 }
    }

    /// The index of a style, which is added unless it is among those added last.
    pub fn add_style(&mut self, style: Style) -> StyleId {
        // A bounded search keeps a page with thousands of styles linear.
        let known = self.styles.iter().enumerate().rev().take(32).find(|(_, known)| **known == style);
        let index = known.map(|(index, _)| index).unwrap_or_else(|| {
            self.styles.push(style);
            self.styles.len() - 1
        });
        StyleId(index as u32)
    }

    /// The index of a resource, which is added if it is new to the page.
    pub fn add_resource(&mut self, resource: &Arc<Resource>) -> ResourceId {
        let index = self.resources.iter().position(|known| known == resource).unwrap_or_else(|| {
            self.resources.push(Arc::clone(resource));
            self.resources.len() - 1
        });
        ResourceId(index as u32)
    }

    /// The characters of a span of this page.
    #[inline]
    pub fn str(&self, span: Span) -> &str {
        &self.text[span.start as usize..][..span.len as usize]
    }

    /// The style of a run of this page.
    #[inline]
    pub fn style(&self, run: &Run) -> &Style {
        &self.styles[run.style.0 as usize]
    }

    /// A resource of this page.
    pub fn resource(&self, id: ResourceId) -> &Arc<Resource> {
        &self.resources[id.0 as usize]
    }

    /// The field or constant that a run came from.
    pub fn field(&self, run: &Run) -> Option<&FieldInfo> {
        self.catalog.get(run.origin?.field)
    }

    /// The bytes that a sender addressed to the printer, in order. Each piece comes with the index of the run that
    /// holds its place among the text. Pages that the first release stored have no such runs.
    pub fn printer_data(&self) -> impl Iterator<Item = (&[u8], Option<usize>)> {
        let mut places = (0..self.runs.len()).filter(|&index| self.runs[index].is_placeholder());
        self.marks.iter().filter_map(move |mark| match mark {
            Mark::PrinterData(data) => Some((data.as_slice(), places.next())),
            _ => None,
        })
    }

    /// Whether the page holds nothing at all.
    pub fn is_empty(&self) -> bool {
        self.runs.is_empty() && self.graphics.is_empty() && self.marks.is_empty()
    }

    /// Whether the page has passed [`limits::PAGE_ITEMS`] or [`limits::PAGE_TEXT_BYTES`]. Whatever makes pages asks
    /// after each write, and refuses its input if so.
    pub fn is_overfull(&self) -> bool {
        self.runs.len() + self.graphics.len() + self.marks.len() > limits::PAGE_ITEMS
            || self.text.len() > limits::PAGE_TEXT_BYTES
    }
}

/// A piece of a page's `text`, in bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Span {
    /// Where it starts.
    pub start: u32,
    /// How long it is.
    pub len: u32,
}

/// Characters of one style on one baseline. They hold no control characters.
///
/// A field becomes several runs where it folds or mixes single- and double-byte text; each then has the whole value.
/// A run with no text draws nothing and only carries a value: a blank field, a suppressed zero or a kept field.
/// If it has no origin either, it is a [placeholder](Run::is_placeholder).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Run {
    /// The left end of the baseline.
    pub at: Point,
    /// The line in text output, from 1.
    pub line: u16,
    /// The column in text output, from 1.
    pub column: u16,
    /// The characters. Trailing blanks are left out unless they are underlined.
    pub text: Span,
    /// How they look.
    pub style: StyleId,
    /// Where they came from. Print text and output that came already laid out have no origin.
    pub origin: Option<Origin>,
}

impl Run {
    /// Whether it only holds the place of a [`Mark::PrinterData`]. A page's first such run is for its first such mark,
    /// and so on.
    #[inline]
    pub fn is_placeholder(&self) -> bool {
        self.text.len == 0 && self.origin.is_none()
    }
}

/// The write and field that made a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Origin {
    /// The number of the write within its file, from 1. One write can reach over a page break.
    pub write: u64,
    /// The field or constant.
    pub field: FieldId,
    /// The unedited value, in the form that the field's [`ValueKind`](crate::ValueKind) gives.
    pub value: Span,
}

/// Something that a page carries without showing it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Mark {
    /// A named group of pages starts with this one.
    GroupStart(String),
    /// The open group ends with this page.
    GroupEnd,
    /// An index tag.
    Tag {
        /// What is tagged, such as `Customer`.
        name: String,
        /// Its value.
        value: String,
        /// The tag describes the open group, not only this page.
        of_group: bool,
    },
    /// A note in the data stream, which printers skip.
    Comment(String),
    /// Bytes that a sender addressed to the printer itself. They go out only where that is allowed, at the place
    /// that [`Page::printer_data`] gives.
    PrinterData(Vec<u8>),
}
