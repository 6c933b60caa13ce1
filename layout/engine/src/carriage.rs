//! Where the paper stands: skipping, spacing, ejecting and the overflow signal.

use greenbar_page::Length;
use greenbar_page::limits::GRID_CELLS;

/// The two distances down a page that moving the paper depends on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct PageDepths {
    pub length: Length,
    pub overflow: Length,
}

/// The place of the paper. It is small, so that a write can be rehearsed on a copy.
///
/// The place is a distance, since records can differ in LPI. The line number is kept beside it for text output.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Carriage {
    pub(crate) page: u64,
    pub(crate) line: u16,
    /// The baseline of the current line.
    pub(crate) y: Length,
    /// Whether the current write, or else the last one, signalled overflow.
    pub(crate) overflow: bool,
    /// The line density of the current write.
    pub(crate) line_height: Length,
    /// The length and the overflow line of the current page.
    pub(crate) depths: PageDepths,
    /// The length and the overflow line of a page that no keyword has changed.
    pub(crate) file_depths: PageDepths,
    /// Nothing has moved or printed since the page began, so its first line has no density yet.
    pub(crate) fresh: bool,
}

impl Carriage {
    /// Paper at line 1 of page 1.
    pub(crate) fn new(depths: PageDepths, line_height: Length) -> Carriage {
        let page = 1;
        let line = 1;
        let y = line_height;
        Carriage { page, line, y, overflow: false, line_height, depths, file_depths: depths, fresh: true }
    }

    /// Clears the overflow signal, and takes the line density of the record that is about to be written.
    #[inline]
    pub(crate) fn start_write(&mut self, line_height: Length) {
        self.overflow = false;
        self.line_height = line_height;
        if self.fresh {
            self.y = line_height;
        }
    }

    /// Goes to a line of this page, or of the next if it has gone by.
    pub(crate) fn skip_to(&mut self, line: u16) {
        if self.depth_of(line) < self.y {
            self.eject();
        }
        self.go_to(line);
    }

    /// Goes to a line of this page, which is lengthened if it is too short.
    pub(crate) fn go_to(&mut self, line: u16) {
        let target = self.depth_of(line);
        if target != self.y {
            // After a change of LPI a lower place can have an earlier number, but text output must still move down.
            self.line = if target > self.y { line.max(self.line + 1).min(GRID_CELLS) } else { line };
            self.y = target;
            self.fresh = false;
            self.depths.length = self.depths.length.max(target);
        }
        self.overflow |= self.y >= self.depths.overflow;
    }

    /// Moves some lines down, and on to the next page after the last line.
    #[inline]
    pub(crate) fn space(&mut self, lines: u16) {
        let mut left = i32::from(lines);
        while left > 0 {
            let target = self.y + self.line_height * left;
            self.overflow |= self.y < self.depths.overflow && target >= self.depths.overflow;
            if target <= self.depths.length {
                self.y = target;
                self.fresh = false;
                self.line = (self.line + left as u16).min(GRID_CELLS);
                self.overflow |= target >= self.depths.overflow;
                return;
            }
            // Use up the lines that are left on this page, and one more to reach the first line of the next.
            left -= ((self.depths.length - self.y).0 / self.line_height.0).max(0) + 1;
            self.eject();
        }
    }

    /// Goes to the first line of the next page.
    pub fn eject(&mut self) {
        self.page += 1;
        self.return_to_top();
    }

    /// The current page, from 1.
    #[inline]
    pub fn page(&self) -> u64 {
        self.page
    }

    /// Whether the last write signalled overflow.
    #[inline]
    pub fn signals_overflow(&self) -> bool {
        self.overflow
    }

    /// Goes back to the first line of the current page, as if it had just been ejected to.
    pub(crate) fn return_to_top(&mut self) {
        self.line = 1;
        self.y = self.line_height;
        self.fresh = true;
        self.depths = self.file_depths;
    }

    /// Notes that something prints on the current line.
    #[inline]
    pub(crate) fn strike(&mut self) {
        self.fresh = false;
        self.overflow |= self.y >= self.depths.overflow;
    }

    /// Whether a skip to a line would leave the overflow area for a new page.
    pub(crate) fn skip_leaves_overflow(&self, line: u16, line_height: Length) -> bool {
        line_height * i32::from(line) < self.y.max(self.depths.overflow)
    }

    fn depth_of(&self, line: u16) -> Length {
        self.line_height * i32::from(line.max(1))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const LINE: Length = Length(1200);

    fn on_line(line: u16) -> Carriage {
        let mut carriage = Carriage::new(PageDepths { length: LINE * 66, overflow: LINE * 60 }, LINE);
        carriage.skip_to(line);
        carriage.start_write(LINE);
        carriage
    }

    fn after(line: u16, moves: impl FnOnce(&mut Carriage)) -> (u64, u16, bool) {
        let mut carriage = on_line(line);
        moves(&mut carriage);
        (carriage.page, carriage.line, carriage.overflow)
    }

    #[test]
    fn overflow_is_signalled_on_reaching_or_passing_its_line() {
        assert_eq!(after(58, |carriage| carriage.space(1)), (1, 59, false));
        assert_eq!(after(59, |carriage| carriage.space(1)), (1, 60, true));
        assert_eq!(after(58, |carriage| carriage.space(3)), (1, 61, true));
        assert_eq!(after(10, |carriage| carriage.skip_to(62)), (1, 62, true));
        assert_eq!(after(58, |carriage| carriage.space(10)), (2, 2, true));
    }

    #[test]
    fn a_skip_to_the_next_page_signals_nothing() {
        assert_eq!(after(40, |carriage| carriage.skip_to(3)), (2, 3, false));
        assert_eq!(after(62, |carriage| carriage.skip_to(3)), (2, 3, false));
    }

    #[test]
    fn a_skip_to_the_current_line_moves_nothing() {
        assert_eq!(after(7, |carriage| carriage.skip_to(7)), (1, 7, false));
    }

    #[test]
    fn spacing_carries_over_several_pages() {
        assert_eq!(after(66, |carriage| carriage.space(1)), (2, 1, false));
        assert_eq!(after(1, |carriage| carriage.space(200)), (4, 3, true));
    }

    #[test]
    fn a_denser_first_line_does_not_eject_the_first_page() {
        let mut carriage = on_line(1);
        carriage.start_write(Length(900));
        carriage.skip_to(1);
        assert_eq!((carriage.page, carriage.y), (1, Length(900)));
    }

    #[test]
    fn a_skip_aims_at_a_distance_in_the_current_density() {
        let mut carriage = on_line(24);
        carriage.start_write(Length(600));
        carriage.skip_to(30);
        assert_eq!((carriage.page, carriage.y), (2, Length(18_000)));
    }
}
