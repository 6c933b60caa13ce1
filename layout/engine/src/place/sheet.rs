//! The keywords that concern the sheet: its source, sides, rotation and finishing.

use greenbar_dds::{DdsPageRotation, DeviceType, Keyword, KeywordAction, PrintQuality, Staple};
use greenbar_input::{Error, WarningTopic};
use greenbar_page::{Duplex, Length, PageRotation, Quality, Rotation, Setup, Size};

use super::CurrentWrite;
use crate::keyword_groups::{draws, has_no_step, marks_page, moves_paper, prepares_field, sets_appearance};
use crate::layout;
use crate::paginator::PageProgress;

const LEDGER: Size = Size { width: Length(79_200), height: Length(122_400) };
const A3: Size = Size { width: Length(84_189), height: Length(119_055) };

impl CurrentWrite<'_, '_, '_> {
    /// FORCE: in duplex, the record starts on the front of a new sheet.
    #[inline]
    pub(super) fn force_new_sheet(&mut self) -> Result<(), Error> {
        let format = self.format;
        let Some(force) = self.selected(&format.controls).find(|keyword| keyword.action == KeywordAction::Force) else {
            return Ok(());
        };
        let mut duplex = self.paginator.file_setup.sheet.duplex;
        for keyword in self.selected(&format.controls) {
            if let KeywordAction::Duplex(sides) = &keyword.action {
                duplex = layout::duplex(self.parameter(keyword, sides)?);
            }
        }
        if duplex == Duplex::No && self.paginator.page.setup.sheet.duplex == Duplex::No {
            self.warn(WarningTopic::Ignored, force, || "is ignored, as only one side is printed".to_owned());
        } else if self.paginator.progress_at_carriage() >= PageProgress::Used {
            self.paginator.carriage.eject();
        }
        Ok(())
    }

    /// Carries out the keywords that concern the sheet. They act only before anything is printed on the page, and then
    /// also on any further page that the record starts.
    #[inline]
    pub(super) fn control_sheet(&mut self) -> Result<(), Error> {
        let format = self.format;
        if self.selected(&format.controls).next().is_none() {
            return Ok(());
        }
        self.reach(PageProgress::Started)?;
        let on_boundary = self.paginator.progress < PageProgress::CaseOutput;
        let mut setup = self.paginator.page.setup;
        // Where a keyword is given more than once, the first in effect wins, so they are applied in reverse.
        for keyword in self.selected(&format.controls).collect::<Vec<_>>().into_iter().rev() {
            let mut changed = setup;
            if on_boundary {
                self.staple(keyword, &mut changed);
            }
            self.apply(keyword, &mut changed)?;
            if on_boundary || matches!(keyword.action, KeywordAction::PrintQuality(_)) {
                setup = changed;
            } else if keyword.action != KeywordAction::Force
                && (changed != setup || matches!(keyword.action, KeywordAction::Staple(_)))
            {
                self.warn(WarningTopic::Ignored, keyword, || {
                    "is ignored, as the page has been printed on: skip to a new one first".to_owned()
                });
            }
        }
        self.paginator.set_up(setup);
        // Only the first page of this write starts a new sheet.
        setup.sheet.new_sheet = false;
        // Under *SCS, DRAWER too holds only for the first page.
        if self.prepared.layout.device == Some(DeviceType::Scs) {
            setup.sheet.drawer = self.paginator.file_setup.sheet.drawer;
        }
        self.paginator.write_setup = Some(setup).filter(|_| on_boundary);
        Ok(())
    }

    fn apply(&self, keyword: &Keyword, setup: &mut Setup) -> Result<(), Error> {
        let sheet = &mut setup.sheet;
        match &keyword.action {
            KeywordAction::Drawer(drawer) => sheet.drawer = Some(layout::drawer(self.parameter(keyword, drawer)?)),
            KeywordAction::Duplex(sides) => sheet.duplex = layout::duplex(self.parameter(keyword, sides)?),
            KeywordAction::OutputBin(bin) => sheet.bin = layout::bin(self.parameter(keyword, bin)?),
            KeywordAction::Force => sheet.new_sheet = true,
            KeywordAction::PrintQuality(PrintQuality::Standard) => sheet.quality = None,
            KeywordAction::PrintQuality(PrintQuality::NearLetter) => sheet.quality = Some(Quality::Letter),
            KeywordAction::PrintQuality(_) => sheet.quality = Some(Quality::Draft),
            KeywordAction::ZFold { a3 } => {
                sheet.z_fold = true;
                sheet.new_sheet = true;
                setup.size = if *a3 { A3 } else { LEDGER };
            }
            KeywordAction::PageRotation(turn) => self.rotate(layout::rotation(*turn), setup),
            // `staple` carries this out, since it also changes the pages that follow.
            KeywordAction::Staple(_) => {}
            moves_paper!() | sets_appearance!() | draws!() | marks_page!() | prepares_field!() | has_no_step!() => {}
        }
        Ok(())
    }

    fn rotate(&self, turn: Rotation, setup: &mut Setup) {
        let attributes = &self.prepared.layout.attributes;
        let is_left_to_device =
            matches!(attributes.page_rotation(), DdsPageRotation::Device | DdsPageRotation::Reduced);
        let was_sideways = matches!(setup.rotation, PageRotation::Fixed(turn) if turn.is_sideways());
        if turn.is_sideways() != was_sideways && !is_left_to_device && !attributes.device_font() {
            setup.size = Size { width: setup.size.height, height: setup.size.width };
        }
        setup.rotation = PageRotation::Fixed(turn);
    }

    /// STAPLE ends a set with the page before this one, and holds for the pages that follow.
    fn staple(&mut self, keyword: &Keyword, setup: &mut Setup) {
        let KeywordAction::Staple(staple) = keyword.action else { return };
        if !self.prepared.layout.attributes.staples() {
            let what = "is ignored, as the file sets none of CORNERSTPL, EDGESTITCH and SADLSTITCH";
            return self.warn(WarningTopic::Ignored, keyword, || what.to_owned());
        }
        let current = &mut self.paginator.file_setup.sheet.staple_set;
        let new = self.paginator.page.number as u32;
        // A set of stapled pages is known by the number of its first page.
        *current = match staple {
            Staple::Now => current.map(|_| new),
            Staple::On => current.or(Some(new)),
            Staple::Off => None,
        };
        setup.sheet.new_sheet |= staple != Staple::On || setup.sheet.staple_set.is_none();
        setup.sheet.staple_set = *current;
    }
}
