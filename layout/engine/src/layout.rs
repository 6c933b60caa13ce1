//! A file's attributes, resolved once into the terms of the page model.

use greenbar_ccsid::CodePage;
use greenbar_dds::{
    Attributes, DdsDrawer, DdsDuplex, DdsFont, DdsPageRotation, DdsRotation, DeviceType, Distance, OutputBin,
    ShiftSpacing, UnitOfMeasure,
};
use greenbar_edit::Punctuation;
use greenbar_input::Warnings;
use greenbar_message::Code;
use greenbar_page::{Drawer, Duplex, Grid, Length, PageRotation, Rotation, Setup, Sheet, Size};

use crate::page_summary::PageSummary;
use crate::typeface::typeface_of_file;

/// How a file's pages are laid out.
#[derive(Clone, Debug)]
pub struct FileLayout {
    /// A page that no keyword has changed.
    pub setup: Setup,
    /// How far down the page overflow is signalled.
    pub(crate) overflow: Length,
    pub(crate) device: Option<DeviceType>,
    pub(crate) unit: UnitOfMeasure,
    /// FOLD(*YES): text that passes the edge goes on in the next line.
    pub fold: bool,
    pub(crate) punctuation: Punctuation,
    /// The columns that shift-out and shift-in take.
    pub shift_columns: [u16; 2],
    /// IGCCPI. `None` is two single-byte characters.
    pub double_byte_pitch: Option<Length>,
    /// The meaning of hexadecimal constants, CVTDTA fields and DFNCHR.
    pub(crate) code_page: &'static CodePage,
    /// The attributes themselves.
    pub attributes: Attributes,
}

impl FileLayout {
    /// Resolves attributes to which every layer has been applied.
    pub fn new(attributes: Attributes, warnings: &mut Warnings) -> FileLayout {
        warnings.extend(attributes.warnings());
        let attributes = if attributes.can_fold() { attributes } else { attributes.without("FOLD") };
        let setup = setup_of(&attributes);
        FileLayout {
            setup,
            overflow: setup.grid.line_height * i32::from(attributes.overflow_line()),
            device: attributes.device_type(),
            unit: attributes.unit(),
            fold: attributes.fold(),
            punctuation: Punctuation {
                decimal_format: attributes.decimal_format(),
                date_separator: attributes.date_separator(),
            },
            shift_columns: match attributes.shift_spacing() {
                ShiftSpacing::Both => [1, 1],
                ShiftSpacing::Neither => [0, 0],
                ShiftSpacing::Right => [0, 2],
            },
            double_byte_pitch: attributes.double_byte_width().map(Length),
            code_page: code_page_of(&attributes, warnings),
            attributes,
        }
    }

    /// The pitch of columns and lines.
    #[inline]
    pub fn grid(&self) -> Grid {
        self.setup.grid
    }

    /// The page that no keyword has changed, in the terms of its attributes.
    pub fn page_summary(&self) -> PageSummary {
        PageSummary::new(&self.setup, self.attributes.overflow_line(), self.code_page.ccsid())
    }

    /// A distance in the file's unit of measure.
    pub(crate) fn length(&self, distance: Distance) -> Length {
        Length(distance.units(self.unit))
    }
}

fn setup_of(attributes: &Attributes) -> Setup {
    let column_width = numbered_font_pitch(attributes).unwrap_or(Length(attributes.column_width()));
    let grid = Grid { column_width, line_height: Length(attributes.line_height()) };
    let page_size = attributes.page_size();
    let mut setup = Setup::new(page_size.lines, page_size.columns, grid);
    if let Some((length, width)) = page_size.measured {
        setup.size = Size { width: Length(width).max(column_width), height: Length(length).max(grid.line_height) };
    }
    setup.rotation = match attributes.page_rotation() {
        DdsPageRotation::Automatic | DdsPageRotation::Device => PageRotation::Auto,
        DdsPageRotation::Reduced => PageRotation::Reduced,
        DdsPageRotation::Fixed(turn) => PageRotation::Fixed(rotation(turn)),
    };
    setup.multi_up = attributes.pages_per_side();
    setup.reduce = attributes.reduce();
    setup.sheet = Sheet {
        duplex: duplex(attributes.duplex()),
        drawer: attributes.drawer().map(drawer),
        bin: bin(attributes.output_bin()),
        staple_set: attributes.staples().then_some(0),
        ..Sheet::default()
    };
    setup
}

/// A font that the file names by number brings its own pitch, in place of CPI.
fn numbered_font_pitch(attributes: &Attributes) -> Option<Length> {
    typeface_of_file(&attributes.font().filter(|font| matches!(font, DdsFont::Identifier { .. }))?)?.advance
}

fn code_page_of(attributes: &Attributes, warnings: &mut Warnings) -> &'static CodePage {
    let Some(number) = attributes.code_page() else { return CodePage::us() };
    CodePage::from_ccsid(number.into()).unwrap_or_else(|| {
        warnings.warn(
            Code::Missing,
            format!("CHRID's code page {number} is not known, so hexadecimal data prints in code page 37"),
        );
        CodePage::us()
    })
}

pub(crate) fn rotation(turn: DdsRotation) -> Rotation {
    Rotation::from_degrees(turn.degrees().into()).unwrap_or_default()
}

pub(crate) fn duplex(duplex: DdsDuplex) -> Duplex {
    match duplex {
        DdsDuplex::No => Duplex::No,
        DdsDuplex::Yes => Duplex::Yes,
        DdsDuplex::Tumble => Duplex::Tumble,
    }
}

pub(crate) fn drawer(drawer: DdsDrawer) -> Drawer {
    match drawer {
        DdsDrawer::Number(number) => Drawer::Tray(number),
        DdsDrawer::Envelope => Drawer::Envelope,
    }
}

pub(crate) fn bin(bin: OutputBin) -> Option<u16> {
    match bin {
        OutputBin::Device => None,
        OutputBin::Number(number) => Some(number),
    }
}
