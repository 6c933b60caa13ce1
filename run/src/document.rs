//! The document that is made of a run's pages, or of a spooled file's.

use std::io::Write;
use std::ops::RangeInclusive;

use greenbar_dds::Attributes;
use greenbar_engine::LayoutSummary;
use greenbar_message::{Code, Message, OptionName};
use greenbar_page::{Page, Sink};
use greenbar_render::{Document, Format, FormatInfo, PdfEngine, RenderOptions};

use crate::{Error, RunOptions};

/// The attributes that only an output queue acts on.
const SPOOLING_ATTRIBUTES: [&str; 13] = [
    "OUTQ",
    "DEV",
    "FORMTYPE",
    "FILESEP",
    "SCHEDULE",
    "HOLD",
    "SAVE",
    "OUTPTY",
    "USRDTA",
    "USRDFNDTA",
    "SPLFNAME",
    "EXPDATE",
    "DAYS",
];

/// Which pages go into a document, and how they are rendered.
#[derive(Clone, Debug, PartialEq)]
pub struct DocumentSettings {
    format: Format,
    rendering: RenderOptions,
    /// The option `pages`, which wins over PAGERANGE.
    pages: Option<RangeInclusive<u64>>,
    /// PAGERANGE.
    pages_of_attributes: Option<RangeInclusive<u64>>,
    /// FIDELITY(*ABSOLUTE): a picture that cannot be drawn refuses the document.
    requires_pictures: bool,
    /// What the attributes ask for and a document cannot do.
    warnings: Vec<Message>,
}

impl DocumentSettings {
    /// What the options ask of a document. This is all there is to say for pages that are already made.
    pub fn of_pages(options: &RunOptions, default_format: Format, title: &str) -> DocumentSettings {
        // Every option is named, so that the compiler points here when there is a new one.
        let RunOptions {
            to,
            pages,
            paper,
            stationery,
            bookmark,
            pdf_a,
            pdf_engine,
            format,
            resolution,
            printer_data,
            // These change the pages, in `RunRequest::prepare`.
            attrs: _,
            now: _,
            from: _,
            encoding: _,
            record_length: _,
            text_order: _,
            on_overflow: _,
            truncate: _,
            keep: _,
            plan: _,
            layout: _,
            view: _,
            decimal_mark: _,
            date_order: _,
            delimiter: _,
            string_delimiter: _,
            string_escape: _,
            null_value: _,
            no_header: _,
            columns: _,
            sheet: _,
            header_row: _,
            keep_blanks: _,
            split_by: _,
        } = options;
        let rendering = RenderOptions {
            paper: *paper,
            stationery: stationery.unwrap_or_default(),
            pdf_a: *pdf_a,
            pdf_engine: pdf_engine.unwrap_or_default(),
            bookmark: bookmark.clone(),
            record_format: format.clone(),
            title: Some(title.to_owned()),
            copies: None,
            printer_data: *printer_data,
            resolution: *resolution,
            threads: None,
        };
        let format = to.unwrap_or(default_format);
        let mut warnings = Vec::new();
        if *printer_data && format != Format::Pcl {
            let warning = Message::about(Code::NoEffect, OptionName::PRINTER_DATA);
            warnings.push(warning.then(format!(" has no effect on {format} output")));
        }
        DocumentSettings {
            format,
            rendering,
            pages: pages.clone(),
            pages_of_attributes: None,
            requires_pictures: false,
            warnings,
        }
    }

    /// Takes COPIES and PAGERANGE, which a writer would act on if the pages were spooled. The attributes that were
    /// `given` for the run are laid over the printer file's `own`.
    pub(crate) fn apply_attributes(&mut self, own: &Attributes, given: &Attributes) {
        let attributes = own.with(given);
        let no_effect = |words: String| Message::new(Code::NoEffect, words);

        self.requires_pictures = attributes.absolute_fidelity();
        let copies = attributes.copies();
        if copies > 1 {
            self.rendering.copies = Some(copies.into());
            if !FormatInfo::of(self.format).holds_copies {
                self.warnings.push(no_effect(format!("COPIES({copies}) has no effect on {} output", self.format)));
            }
        }

        // *ENDPAGE as the first page means the last one. Without a last one, that is not known until all are made.
        let range = attributes.page_range();
        match range.first.or(range.last) {
            Some(first) => self.pages_of_attributes = Some(first.into()..=range.last.map_or(u64::MAX, u64::from)),
            None => {
                let warning = no_effect("PAGERANGE(*ENDPAGE) needs a spooled file; use ".to_owned());
                self.warnings.push(warning.then_option(OptionName::PAGES).then(" here"));
            }
        }

        // Nearly every printer file has some of these of its own, so only those that were given are worth a warning.
        let idle: Vec<&str> = SPOOLING_ATTRIBUTES.into_iter().filter(|name| given.get(name).is_some()).collect();
        if !idle.is_empty() {
            let names = idle.join(", ");
            self.warnings.push(no_effect(format!("nothing is spooled here, so there is no effect from {names}")));
        }
    }

    /// The document's format.
    pub fn format(&self) -> Format {
        self.format
    }

    /// Whether the renderer keeps every page in memory until the end, where the others write each as it comes.
    pub fn holds_all_pages(&self) -> bool {
        self.format == Format::Pdf && self.rendering.pdf_engine == PdfEngine::Printpdf
    }

    /// Starts a document. Nothing is written until it gets a page.
    ///
    /// # Errors
    /// The options do not suit the format or this build.
    pub fn start<W: Write>(&self, out: W) -> Result<Document<W>, Error> {
        let document = Document::new(self.format, &self.rendering, out)?;
        Ok(if self.requires_pictures { document.requiring_pictures() } else { document })
    }

    /// The numbers of the wanted pages, of a file that has `count` of them.
    ///
    /// # Errors
    /// The first that is wanted is past the last.
    pub fn wanted_pages(&self, count: u64) -> Result<RangeInclusive<u64>, Error> {
        let wanted = self.page_range();
        if *wanted.start() <= count {
            return Ok(wanted);
        }
        let refusal = match (&self.pages, &self.pages_of_attributes) {
            (Some(_), _) => Message::about(Code::InvalidOption, OptionName::PAGES),
            (None, Some(_)) => Message::new(Code::InvalidOption, "PAGERANGE"),
            // No range was asked for, and the file has no pages.
            (None, None) => return Ok(wanted),
        };
        let cause = format!(": the range starts at page {}, and the last page is {count}", wanted.start());
        Err(Error::Refused(refusal.then(cause)))
    }

    /// Calls `lay_out` to make a run's pages, and passes the wanted ones to `sink`. The summary counts all of them.
    ///
    /// # Errors
    /// `lay_out` fails, or makes too few pages for the range.
    pub fn select<E: From<Error>>(
        &self,
        sink: &mut dyn Sink,
        lay_out: impl FnOnce(&mut dyn Sink) -> Result<LayoutSummary, E>,
    ) -> Result<LayoutSummary, E> {
        let wanted = self.page_range();
        let mut summary =
            lay_out(&mut |page: Page| if wanted.contains(&page.number) { sink.page(page) } else { Ok(()) })?;
        // A split report with no rows has no pages. Count that as one, so that the default range is not refused.
        self.wanted_pages(summary.pages.max(1))?;
        summary.warnings.splice(..0, self.warnings.iter().cloned());
        Ok(summary)
    }

    /// The numbers of the pages that are asked for, whether or not there are so many.
    pub fn page_range(&self) -> RangeInclusive<u64> {
        self.pages.clone().or(self.pages_of_attributes.clone()).unwrap_or(1..=u64::MAX)
    }
}
