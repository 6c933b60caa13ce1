//! Paper handling: the source, the bin, the size, the orientation and the two sides of a sheet.

use greenbar_message::Code;
use greenbar_page::{Drawer, Duplex, Rotation, Sheet};

use super::HIGHEST_VALUE;
use super::commands::Commands;
use crate::Paper;
use crate::draw::Side;
use crate::warnings::DocumentWarnings;

/// The page size code for paper that is given by its measures.
const CUSTOM_PAPER: i64 = 101;

/// The paper source and the bin that leave the choice to the printer.
const ANY_SOURCE: i64 = 7;
const ANY_BIN: u16 = 0;

/// The drawer that is source 69, the last that HP defines.
const LAST_DRAWER: u8 = 54;

/// What the last side of a job was printed on.
#[derive(Default)]
pub(super) struct PaperFeed {
    sheet: Option<Sheet>,
    orientation: Option<i64>,
    is_back: bool,
}

impl PaperFeed {
    /// Sends what has changed since the last side. Most of these commands feed a new sheet, even if they change
    /// nothing.
    pub fn feed(&mut self, side: &Side, paper: Paper, commands: &mut Commands, warnings: &mut DocumentWarnings) {
        let sheet = side.sheet();
        let last = self.sheet.replace(sheet);
        let has_new_drawer = last.and_then(|last| last.drawer) != sheet.drawer;
        let has_new_bin = last.and_then(|last| last.bin) != sheet.bin;
        self.is_back = !self.is_back && sheet.duplex != Duplex::No;
        if last.map(|last| last.duplex) != Some(sheet.duplex) {
            let binding = match sheet.duplex {
                Duplex::No => 0,
                Duplex::Yes => 1,
                Duplex::Tumble => 2,
            };
            commands.number(b"&l", binding, b'S');
            self.is_back = false;
        } else if (sheet.new_sheet && sheet.duplex != Duplex::No) || (self.is_back && (has_new_drawer || has_new_bin)) {
            commands.number(b"&a", 1, b'G');
            self.is_back = false;
        }
        if has_new_drawer {
            commands.number(b"&l", paper_source(sheet.drawer, warnings), b'H');
        }
        if has_new_bin {
            commands.number(b"&l", output_bin(sheet.bin, warnings).into(), b'G');
        }
        let size = paper.size();
        if last.is_none() {
            let code = paper.standard().map(|standard| standard.pcl_code.into());
            if code.is_none() {
                commands.decipoints(b"&f", [(size.width.min(size.height), b'i'), (size.width.max(size.height), b'J')]);
            }
            commands.number(b"&l", code.unwrap_or(CUSTOM_PAPER), b'A');
        }
        // PCL counts quarter turns anticlockwise, from the sheet with its short edge at the top.
        let own_turn = if size.width > size.height { Rotation::ThreeQuarters } else { Rotation::None };
        let orientation = i64::from(side.turn.then(own_turn).inverse().degrees() / 90);
        if self.orientation.replace(orientation) != Some(orientation) {
            commands.number(b"&l", orientation, b'O');
        }
        let is_landscape = orientation % 2 == 1;
        let is_bound_at_side = sheet.duplex == if is_landscape { Duplex::Tumble } else { Duplex::Yes };
        commands.start_page(side.size, paper.side_border(is_landscape), orientation, self.is_back && is_bound_at_side);
    }
}

fn paper_source(drawer: Option<Drawer>, warnings: &mut DocumentWarnings) -> i64 {
    match drawer {
        None => ANY_SOURCE,
        Some(Drawer::Envelope) => 6,
        Some(Drawer::Tray(0 | 1)) => 1,
        Some(Drawer::Tray(2)) => 4,
        Some(Drawer::Tray(3)) => 5,
        Some(Drawer::Tray(4)) => 8,
        Some(Drawer::Tray(external @ 5..=LAST_DRAWER)) => 15 + i64::from(external),
        Some(Drawer::Tray(other)) => {
            warnings.once("DRAWER", Code::Changed, || {
                format!("DRAWER({other}) is past drawer {LAST_DRAWER}, the last in PCL, so the printer chooses one")
            });
            ANY_SOURCE
        }
    }
}

fn output_bin(bin: Option<u16>, warnings: &mut DocumentWarnings) -> u16 {
    match bin {
        None => ANY_BIN,
        Some(bin @ ..=HIGHEST_VALUE) => bin,
        Some(other) => {
            warnings.once("OUTBIN", Code::Changed, || {
                format!("OUTBIN({other}) is past bin {HIGHEST_VALUE}, the last in PCL, so the printer chooses one")
            });
            ANY_BIN
        }
    }
}
