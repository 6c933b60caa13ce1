//! What the drawn formats share. [`fit`] puts pages on sides of paper, and [`paint`] walks a side for a [`Surface`].

mod arrangement;
mod cost;
mod fit;
mod ink;
mod overlay;
mod paint;
mod pictures;
mod stationery;
pub(crate) mod windows_1252;

use greenbar_message::Code;
use greenbar_page::{Page, Setup};

pub(crate) use self::cost::SideCost;
pub(crate) use self::fit::{PlacedPage, Side, Transform};
pub(crate) use self::paint::{Painter, Surface, TypesetRun, is_typed};
pub(crate) use self::pictures::PlacedPicture;
use crate::format_info::FormatInfo;
use crate::renderer::{DocumentOutput, Renderer};
use crate::{Error, RenderOptions};

/// Writes sides of paper in one format.
pub(crate) trait SideRenderer: Send + 'static {
    /// The format that it writes.
    const FORMAT: &FormatInfo;

    fn side(&mut self, side: &Side, painter: &mut Painter, out: &mut DocumentOutput) -> Result<(), Error>;

    fn finish(&mut self, _painter: &Painter, _out: &mut DocumentOutput) -> Result<(), Error> {
        Ok(())
    }
}

/// The renderer of a drawn format.
pub(crate) struct DrawnRenderer<D> {
    fitter: fit::Fitter,
    painter: Painter,
    device: D,
    has_drawn: bool,
}

impl<D: SideRenderer> DrawnRenderer<D> {
    pub fn boxed(device: D, options: &RenderOptions) -> Box<dyn Renderer> {
        let fitter = fit::Fitter::new(options.paper, options.stationery, D::FORMAT.is_printer_language);
        Box::new(DrawnRenderer { fitter, painter: Painter::default(), device, has_drawn: false })
    }

    fn draw(&mut self, side: Option<Side>, out: &mut DocumentOutput) -> Result<(), Error> {
        let Some(side) = side else { return Ok(()) };
        if D::FORMAT.holds_one_page && self.has_drawn {
            out.warnings.once("later pages", Code::LeftOut, || {
                let first = side.first_page();
                format!(
                    "a picture holds one page, so page {first} and any after it are left out; \
                     ask for each by its number"
                )
            });
            return Ok(());
        }
        self.has_drawn = true;
        self.device.side(&side, &mut self.painter, out)
    }
}

impl<D: SideRenderer> Renderer for DrawnRenderer<D> {
    fn page(&mut self, page: Page, out: &mut DocumentOutput) -> Result<(), Error> {
        let interrupted = self.fitter.end_side_before(&page);
        self.draw(interrupted, out)?;
        let full = self.fitter.add(page, out.warnings);
        self.draw(full, out)
    }

    fn finish(&mut self, out: &mut DocumentOutput) -> Result<(), Error> {
        let last = self.fitter.end_side();
        self.draw(last, out)?;
        // A printer job with no pages is harmless, but a PDF or a picture with none cannot be opened.
        if !self.has_drawn && !D::FORMAT.is_printer_language {
            out.warnings
                .once("no pages", Code::Empty, || "there are no pages, so the document has one blank page".into());
            self.page(Page::new(1, Setup::default(), Default::default()), out)?;
        }
        self.painter.report(out.warnings);
        self.device.finish(&self.painter, out)
    }
}
