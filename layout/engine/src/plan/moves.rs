//! The skips and spaces of a file, a record or a field, in IBM's order.

use greenbar_dds::{Action, Condition, Indicators, Keyword};

use crate::carriage::Carriage;

#[derive(Clone, Copy)]
enum Move {
    Skip(u16),
    Space(u16),
    EndPage,
}

/// What moves the paper at one point of a write.
#[derive(Default)]
pub(crate) struct Moves<'a>(Vec<(&'a Condition, Move)>);

impl<'a> Moves<'a> {
    /// SKIPB and then SPACEB, of each level in turn.
    pub fn before(levels: &[&[&'a Keyword]]) -> Moves<'a> {
        Moves::ordered(levels, |action| match action {
            Action::SkipBefore(line) => Some((0, Move::Skip((*line).into()))),
            Action::SpaceBefore(lines) => Some((1, Move::Space((*lines).into()))),
            _ => None,
        })
    }

    /// SPACEA and then SKIPA, of each level in turn, and ENDPAGE last of all.
    pub fn after(levels: &[&[&'a Keyword]]) -> Moves<'a> {
        let mut moves = Moves::ordered(levels, |action| match action {
            Action::SpaceAfter(lines) => Some((0, Move::Space((*lines).into()))),
            Action::SkipAfter(line) => Some((1, Move::Skip((*line).into()))),
            Action::EndPage => Some((2, Move::EndPage)),
            _ => None,
        });
        moves.0.sort_by_key(|(_, step)| matches!(step, Move::EndPage));
        moves
    }

    fn ordered(levels: &[&[&'a Keyword]], rank: fn(&Action) -> Option<(u8, Move)>) -> Moves<'a> {
        let mut ranked = Vec::new();
        for (level, keywords) in levels.iter().enumerate() {
            let of_level = keywords.iter().filter_map(|keyword| Some((rank(&keyword.action)?, &keyword.condition)));
            ranked.extend(of_level.map(|((rank, step), condition)| ((level, rank), condition, step)));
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
    fn line(self) -> Option<u16> {
        match self {
            Move::Skip(line) => Some(line),
            Move::Space(_) | Move::EndPage => None,
        }
    }
}
