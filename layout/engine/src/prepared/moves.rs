//! The skips and spaces of a file, a record or a field, in IBM's order.

use greenbar_dds::{Condition, Indicators, Keyword, KeywordAction};

use crate::carriage::Carriage;
use crate::keyword_groups::{controls_sheet, draws, has_no_step, marks_page, prepares_field, sets_appearance};

#[derive(Clone, Copy)]
enum PaperMove {
    Skip(u16),
    Space(u16),
    EndPage,
}

/// Whether a move comes before the printing or after it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum MoveTime {
    Before,
    After,
}

/// What moves the paper at one point of a write.
#[derive(Default)]
pub(crate) struct PaperMoves<'a>(Vec<(&'a Condition, PaperMove)>);

impl<'a> PaperMoves<'a> {
    /// SKIPB and then SPACEB, of each level in turn.
    pub fn before(levels: &[&[&'a Keyword]]) -> PaperMoves<'a> {
        PaperMoves::ordered(levels, MoveTime::Before)
    }

    /// SPACEA and then SKIPA, of each level in turn, and ENDPAGE last of all.
    pub fn after(levels: &[&[&'a Keyword]]) -> PaperMoves<'a> {
        let mut moves = PaperMoves::ordered(levels, MoveTime::After);
        moves.0.sort_by_key(|(_, step)| matches!(step, PaperMove::EndPage));
        moves
    }

    fn ordered(levels: &[&[&'a Keyword]], wanted: MoveTime) -> PaperMoves<'a> {
        let mut ranked = Vec::new();
        for (level, keywords) in levels.iter().enumerate() {
            for keyword in *keywords {
                if let Some((when, rank, step)) = PaperMove::of(&keyword.action)
                    && when == wanted
                {
                    ranked.push(((level, rank), &keyword.condition, step));
                }
            }
        }
        ranked.sort_by_key(|(rank, ..)| *rank);
        PaperMoves(ranked.into_iter().map(|(_, condition, step)| (condition, step)).collect())
    }

    #[inline]
    pub fn run(&self, indicators: Indicators, carriage: &mut Carriage) {
        for step in self.selected(indicators) {
            match step {
                PaperMove::Skip(line) => carriage.skip_to(line),
                PaperMove::Space(lines) => carriage.space(lines),
                // Several can be selected at once, and they end one page.
                PaperMove::EndPage => return carriage.eject(),
            }
        }
    }

    /// The lines that the selected skips go to.
    pub fn skips(&self, indicators: Indicators) -> impl Iterator<Item = u16> {
        self.selected(indicators).filter_map(PaperMove::line)
    }

    /// The lowest line that any skip goes to, or 0.
    pub fn lowest_line(&self) -> u16 {
        self.0.iter().filter_map(|(_, step)| step.line()).max().unwrap_or(0)
    }

    #[inline]
    fn selected(&self, indicators: Indicators) -> impl Iterator<Item = PaperMove> {
        self.0.iter().filter(move |(condition, _)| condition.holds(indicators)).map(|(_, step)| *step)
    }
}

impl PaperMove {
    /// A keyword's move, with when it is made and its rank among the moves that are made then.
    fn of(action: &KeywordAction) -> Option<(MoveTime, u8, PaperMove)> {
        match *action {
            KeywordAction::SkipBefore(line) => Some((MoveTime::Before, 0, PaperMove::Skip(line.into()))),
            KeywordAction::SpaceBefore(lines) => Some((MoveTime::Before, 1, PaperMove::Space(lines.into()))),
            KeywordAction::SpaceAfter(lines) => Some((MoveTime::After, 0, PaperMove::Space(lines.into()))),
            KeywordAction::SkipAfter(line) => Some((MoveTime::After, 1, PaperMove::Skip(line.into()))),
            KeywordAction::EndPage => Some((MoveTime::After, 2, PaperMove::EndPage)),
            sets_appearance!() | controls_sheet!() | draws!() | marks_page!() | prepares_field!() | has_no_step!() => {
                None
            }
        }
    }

    fn line(self) -> Option<u16> {
        match self {
            PaperMove::Skip(line) => Some(line),
            PaperMove::Space(_) | PaperMove::EndPage => None,
        }
    }
}
