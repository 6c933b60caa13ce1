//! The skips and spaces of a file, a record or a field, in IBM's order.

use greenbar_dds::{Condition, Indicators, Keyword, KeywordAction};

use crate::carriage::Carriage;
use crate::keyword_groups::{controls_sheet, draws, has_no_step, marks_page, prepares_field, sets_appearance};

#[derive(Clone, Copy)]
enum Move {
    Skip(u16),
    Space(u16),
    EndPage,
}

/// Whether a move comes before the printing or after it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum When {
    Before,
    After,
}

/// What moves the paper at one point of a write.
#[derive(Default)]
pub(crate) struct Moves<'a>(Vec<(&'a Condition, Move)>);

impl<'a> Moves<'a> {
    /// SKIPB and then SPACEB, of each level in turn.
    pub fn before(levels: &[&[&'a Keyword]]) -> Moves<'a> {
        Moves::ordered(levels, When::Before)
    }

    /// SPACEA and then SKIPA, of each level in turn, and ENDPAGE last of all.
    pub fn after(levels: &[&[&'a Keyword]]) -> Moves<'a> {
        let mut moves = Moves::ordered(levels, When::After);
        moves.0.sort_by_key(|(_, step)| matches!(step, Move::EndPage));
        moves
    }

    fn ordered(levels: &[&[&'a Keyword]], wanted: When) -> Moves<'a> {
        let mut ranked = Vec::new();
        for (level, keywords) in levels.iter().enumerate() {
            for keyword in *keywords {
                if let Some((when, rank, step)) = Move::of(&keyword.action)
                    && when == wanted
                {
                    ranked.push(((level, rank), &keyword.condition, step));
                }
            }
        }
        ranked.sort_by_key(|(rank, ..)| *rank);
        Moves(ranked.into_iter().map(|(_, condition, step)| (condition, step)).collect())
    }

    #[inline]
    pub fn run(&self, indicators: Indicators, carriage: &mut Carriage) {
        for step in self.selected(indicators) {
            match step {
                Move::Skip(line) => carriage.skip_to(line),
                Move::Space(lines) => carriage.space(lines),
                // Several can be selected at once, and they end one page.
                Move::EndPage => return carriage.eject(),
            }
        }
    }

    /// The lines that the selected skips go to.
    pub fn skips(&self, indicators: Indicators) -> impl Iterator<Item = u16> {
        self.selected(indicators).filter_map(Move::line)
    }

    /// The lowest line that any skip goes to, or 0.
    pub fn lowest_line(&self) -> u16 {
        self.0.iter().filter_map(|(_, step)| step.line()).max().unwrap_or(0)
    }

    #[inline]
    fn selected(&self, indicators: Indicators) -> impl Iterator<Item = Move> {
        self.0.iter().filter(move |(condition, _)| condition.holds(indicators)).map(|(_, step)| *step)
    }
}

impl Move {
    /// A keyword's move, with when it is made and its rank among the moves that are made then.
    fn of(action: &KeywordAction) -> Option<(When, u8, Move)> {
        match *action {
            KeywordAction::SkipBefore(line) => Some((When::Before, 0, Move::Skip(line.into()))),
            KeywordAction::SpaceBefore(lines) => Some((When::Before, 1, Move::Space(lines.into()))),
            KeywordAction::SpaceAfter(lines) => Some((When::After, 0, Move::Space(lines.into()))),
            KeywordAction::SkipAfter(line) => Some((When::After, 1, Move::Skip(line.into()))),
            KeywordAction::EndPage => Some((When::After, 2, Move::EndPage)),
            sets_appearance!() | controls_sheet!() | draws!() | marks_page!() | prepares_field!() | has_no_step!() => {
                None
            }
        }
    }

    fn line(self) -> Option<u16> {
        match self {
            Move::Skip(line) => Some(line),
            Move::Space(_) | Move::EndPage => None,
        }
    }
}
