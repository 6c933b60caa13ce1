//! What the drawn formats share. [`fit`] puts pages on sides of paper, and [`paint`] walks a side for a [`Surface`].

mod cost;
mod fit;
mod ink;
mod layout;
mod paint;
mod stationery;
pub(crate) mod windows_1252;

use greenbar_page::{Page, Setup};

pub(crate) use self::cost::Cost;
pub(crate) use self::fit::{Placed, Side, Transform};
pub(crate) use self::paint::{Painter, SetRun, Surface};
use crate::document::{Output, Renderer};
use crate::{Error, Options};

/// Writes sides of paper in one format.
pub(crate) trait Device: Send + 'static {
    /// The device is a printer, which cannot mark the edge of a sheet.
    const IS_PRINTER: bool = false;

    /// The format holds only one side.
    const HOLDS_ONE_SIDE: bool = false;

    fn side(&mut self, side: &Side, painter: &mut Painter, out: &mut Output) -> Result<(), Error>;

    fn finish(&mut self, _painter: &Painter, _out: &mut Output) -> Result<(), Error> {
        Ok(())
    }
}

/// The renderer of a drawn format.
pub(crate) struct Drawn<D> {
    fitter: fit::Fitter,
    painter: Painter,
    device: D,
    has_drawn: bool,
}

impl<D: Device> Drawn<D> {
    pub fn boxed(device: D, options: &Options) -> Box<dyn Renderer> {
        let fitter = fit::Fitter::new(options.paper, options.stationery, D::IS_PRINTER);
        Box::new(Drawn { fitter, painter: Painter::default(), device, has_drawn: false })
    }

    fn draw(&mut self, side: Option<Side>, out: &mut Output) -> Result<(), Error> {
        let Some(side) = side else { return Ok(()) };
        if D::HOLDS_ONE_SIDE && self.has_drawn {
            out.warnings.once("later pages", || {
                let first = side.first_page();
                format!("a picture holds one page, so page {first} and any after it are left out; ask for each by its number")
            });
            return Ok(());
        }
        self.has_drawn = true;
        self.device.side(&side, &mut self.painter, out)
    }
}

impl<D: Device> Renderer for Drawn<D> {
    fn page(&mut self, page: Page, out: &mut Output) -> Result<(), Error> {
        let interrupted = self.fitter.end_side_before(&page);
        self.draw(interrupted, out)?;
        let full = self.fitter.add(page, out.warnings);
        self.draw(full, out)
    }

    fn finish(&mut self, out: &mut Output) -> Result<(), Error> {
        let last = self.fitter.end_side();
        self.draw(last, out)?;
        // A printer can do nothing, but a file must show something.
        if !self.has_drawn && !D::IS_PRINTER {
            out.warnings.once("no pages", || "there are no pages, so the document has one blank page".into());
            self.page(Page::new(1, Setup::default(), Default::default()), out)?;
        }
        self.painter.report(out.warnings);
        self.device.finish(&self.painter, out)
    }
}
