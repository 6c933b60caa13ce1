//! PCL 5 in a PJL job, for the LaserJet 4 and the printers that follow it.
//!
//! Typewriter text uses the printer's own Courier. All other glyphs are downloaded as bitmaps, and pictures as macros,
//! each once. Colour uses only commands that a black-and-white printer skips.

mod commands;
mod macros;
mod paper_feed;
mod printer_data;
mod rasters;
mod soft_fonts;
mod surface;

use std::io::Write;

use greenbar_message::{Code, OptionName};
use greenbar_page::{Length, Quality, Sheet};

use self::commands::Commands;
use self::macros::Macros;
use self::paper_feed::PaperFeed;
use self::soft_fonts::SoftFonts;
use self::surface::PclSurface;
use crate::draw::{DrawnRenderer, Painter, Side, SideRenderer};
use crate::format_info::FormatInfo;
use crate::renderer::{DocumentOutput, Renderer};
use crate::{Error, Paper, RenderOptions};

pub(super) const INFO: FormatInfo = FormatInfo {
    name: "pcl",
    label: "PCL",
    summary: "For a laser printer",
    extension: "pcl",
    other_extensions: &["prn"],
    media_type: "application/vnd.hp-pcl",
    is_binary: true,
    holds_one_page: false,
    is_printer_language: true,
    prints_page_by_page: true,
    is_attachment: true,
    holds_copies: true,
    options: &[OptionName::PAPER, OptionName::STATIONERY],
    start,
};

/// Leaves whatever language the printer is reading, for PJL.
const EXIT_LANGUAGE: &[u8] = b"\x1B%-12345X";

/// The first number of soft fonts and macros. Sites keep their own permanent ones under low numbers.
const FIRST_ID: u16 = 20_000;

/// The highest value of a command.
const HIGHEST_VALUE: u16 = 32_767;

fn start(options: &RenderOptions) -> Result<Box<dyn Renderer>, Error> {
    // A printer always has paper, so pages are fitted to it even when none is asked for.
    let paper = options.paper.unwrap_or(Paper::LETTER);
    Ok(DrawnRenderer::boxed(PclRenderer::new(paper, options), &RenderOptions { paper: Some(paper), ..options.clone() }))
}

struct PclRenderer {
    paper: Paper,
    name: String,
    copies: u16,
    passes_printer_data: bool,
    commands: Commands,
    job: Option<PjlJob>,
}

/// What lasts until the printer is reset. Stapling and toner saving can change only between jobs.
struct PjlJob {
    staple_set: Option<u32>,
    is_draft: bool,
    paper_feed: PaperFeed,
    fonts: SoftFonts,
    macros: Macros,
}

impl PclRenderer {
    fn new(paper: Paper, options: &RenderOptions) -> PclRenderer {
        // The name stands between quotation marks in PJL, which has no way to escape a character.
        let plain = |character| if matches!(character, ' ' | '!' | '#'..='~') { character } else { '_' };
        PclRenderer {
            paper,
            name: options.title.as_deref().unwrap_or("Greenbar").chars().map(plain).take(80).collect(),
            copies: options.copies.unwrap_or(1),
            passes_printer_data: options.printer_data,
            commands: Commands::default(),
            job: None,
        }
    }

    fn start_job(&mut self, staple_set: Option<u32>, is_draft: bool) -> std::io::Result<PjlJob> {
        let out = &mut self.commands.bytes;
        out.extend_from_slice(EXIT_LANGUAGE);
        write!(out, "@PJL JOB NAME=\"{}\"\r\n@PJL SET RESOLUTION=600\r\n", self.name)?;
        if self.copies > 1 {
            write!(out, "@PJL SET QTY={}\r\n", self.copies)?;
        }
        if staple_set.is_some() {
            write!(out, "@PJL SET FINISH=STAPLE\r\n")?;
        }
        if is_draft {
            write!(out, "@PJL SET ECONOMODE=ON\r\n")?;
        }
        write!(out, "@PJL ENTER LANGUAGE=PCL\r\n")?;
        self.commands.reset();
        let fonts = SoftFonts::default();
        let macros = Macros::default();
        Ok(PjlJob { staple_set, is_draft, paper_feed: PaperFeed::default(), fonts, macros })
    }

    fn end_job(&mut self) -> std::io::Result<()> {
        if self.job.take().is_some() {
            let out = &mut self.commands.bytes;
            out.extend_from_slice(&[b"\x1BE", EXIT_LANGUAGE].concat());
            write!(out, "@PJL EOJ NAME=\"{}\"\r\n", self.name)?;
            out.extend_from_slice(EXIT_LANGUAGE);
        }
        Ok(())
    }
}

impl SideRenderer for PclRenderer {
    const FORMAT: &FormatInfo = &INFO;

    fn side(&mut self, side: &Side, painter: &mut Painter, out: &mut DocumentOutput) -> Result<(), Error> {
        if side.size.width.max(side.size.height) > Length(i32::from(HIGHEST_VALUE) * 10) {
            return Err(Error::TooLarge("PCL reaches no farther than 45 inches; use smaller paper".into()));
        }
        let Sheet { staple_set, quality, z_fold, .. } = side.sheet();
        let is_draft = quality == Some(Quality::Draft);
        // A change of quality starts a new job, except within a stapled set, which a new job would cut in two.
        let goes_on =
            |job: &mut PjlJob| job.staple_set == staple_set && (job.is_draft == is_draft || staple_set.is_some());
        let mut job = match self.job.take_if(goes_on) {
            Some(job) => job,
            None => self.end_job().and_then(|()| self.start_job(staple_set, is_draft))?,
        };
        if job.is_draft != is_draft {
            out.warnings.once("PRTQLTY", Code::NoEffect, || {
                let page = side.first_page();
                format!("PRTQLTY has no effect on page {page}: a stapled set keeps the quality of its first page")
            });
        }
        if z_fold {
            out.warnings.once("ZFOLD", Code::NoEffect, || {
                "ZFOLD has no effect: PCL 5 has no command that folds a sheet".into()
            });
        }
        job.paper_feed.feed(side, self.paper, &mut self.commands, out.warnings);
        job.fonts.make_room(&mut self.commands);
        job.macros.make_room(&mut self.commands);

        let mut surface = PclSurface::new(&mut self.commands, &mut job.fonts, &mut job.macros);
        if self.passes_printer_data {
            surface.pass_printer_data(side);
        } else if side.pages.iter().any(|placed| placed.page.printer_data().next().is_some()) {
            out.warnings.once("printer data", Code::LeftOut, || {
                "commands that the sender addressed to the printer are left out, because they are not allowed".into()
            });
        }
        painter.paint(side, &mut surface, out)?;
        if surface.has_lost_glyphs {
            out.warnings.once("large glyphs", Code::LeftOut, || {
                let page = side.first_page();
                let limit = crate::limits::PCL_GLYPH_DOTS;
                format!(
                    "page {page} has characters larger than the limit of {limit} dots, or in too many sizes; \
                     they are left out"
                )
            });
        }
        self.commands.end_page();
        self.job = Some(job);
        Ok(self.commands.write(out.bytes)?)
    }

    fn finish(&mut self, _: &Painter, out: &mut DocumentOutput) -> Result<(), Error> {
        self.end_job()?;
        Ok(self.commands.write(out.bytes)?)
    }
}
