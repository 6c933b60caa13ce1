//! Dividing a row whose inner quotes are not marked, as CPYTOIMPF writes them with STRESCCHR(*NONE).
//!
//! The row is cut at every delimiter into pieces. A cell is one piece, or several if it starts with a quote. Which
//! pieces belong together follows from the number of cells that the row must have.

use std::ops::Range;

use super::strict::RowSyntax;
use super::{CellSpan, is_padding};

/// The search is given up for a row whose pieces, times the delimiters inside its cells, are more than this.
const MOST_STEPS: usize = 1 << 14;

/// The text between two delimiters.
struct Piece {
    whole: Range<usize>,
    /// Without the padding at its ends.
    trimmed: Range<usize>,
    starts_with_quote: bool,
    ends_with_quote: bool,
    quotes: usize,
}

impl Piece {
    fn is_quoted(&self) -> bool {
        self.starts_with_quote && self.ends_with_quote && self.quotes > 1
    }

    /// The oddities of the piece as a cell by itself, if it can be one.
    fn oddities_alone(&self) -> Option<usize> {
        if self.is_quoted() || self.quotes == 0 {
            Some(0)
        } else {
            // `5" nail` and `"Big" Joe` were not meant as quoted, but `"Big` was.
            (!self.starts_with_quote || self.quotes.is_multiple_of(2)).then_some(1)
        }
    }

    /// The oddities of a cell that began with a quote in an earlier piece and ends with this one, if it can.
    fn oddities_as_last(&self) -> Option<usize> {
        if self.ends_with_quote { Some(0) } else { (self.quotes % 2 == 1).then_some(1) }
    }
}

/// One way to divide a row.
pub(super) struct LooseRow {
    pub cells: Vec<CellSpan>,
    /// The cells that have quotes but are not quoted. An export has none, so the way with the fewest is taken.
    pub oddities: usize,
    /// Another way is just as good.
    pub is_ambiguous: bool,
    /// A cell has a quote, a delimiter and a quote in it, which more often end one cell and start another.
    pub joins_quoted_pieces: bool,
}

/// The best way to divide the pieces from one on.
#[derive(Clone, Copy)]
struct Choice {
    oddities: usize,
    is_ambiguous: bool,
    /// The first of those pieces is in one cell with the next.
    joins_next: bool,
}

/// The better of two choices, either of which may be impossible.
fn better(one: Option<Choice>, other: Option<Choice>) -> Option<Choice> {
    match (one, other) {
        (Some(one), Some(other)) if one.oddities == other.oddities => Some(Choice { is_ambiguous: true, ..one }),
        _ => one.into_iter().chain(other).min_by_key(|choice| choice.oddities),
    }
}

/// A row, cut at every delimiter.
pub(super) struct RowPieces {
    pieces: Vec<Piece>,
    quote_length: usize,
}

impl RowPieces {
    /// Cuts a row, unless it has far more pieces than a table has columns.
    pub fn of(row: &[u8], syntax: &RowSyntax) -> Option<RowPieces> {
        let quote = syntax.quote?;
        let delimiter = syntax.delimiter.bytes();
        let cuts = (0..row.len()).filter(|&at| row[at..].starts_with(delimiter));
        let mut pieces = Vec::new();
        let mut start = 0;
        for end in cuts.chain([row.len()]) {
            let first = (start..end).find(|&at| row[at] != b' ').unwrap_or(end);
            let last = (first..end).rfind(|&at| !is_padding(row[at])).map_or(first, |at| at + 1);
            let text = &row[first..last];
            pieces.push(Piece {
                whole: start..end,
                trimmed: first..last,
                starts_with_quote: text.starts_with(quote.bytes()),
                ends_with_quote: text.ends_with(quote.bytes()),
                quotes: text.windows(quote.length).filter(|bytes| *bytes == quote.bytes()).count(),
            });
            start = end + delimiter.len();
            if pieces.len() > MOST_STEPS {
                return None;
            }
        }
        Some(RowPieces { pieces, quote_length: quote.length })
    }

    /// The row with each cell ended at the first piece that can end it.
    pub fn shortest_cells(&self) -> Option<LooseRow> {
        self.divided(|index, is_inside| self.oddities(index, is_inside).is_none())
    }

    /// The best way to divide the row into so many cells.
    pub fn cells_of_count(&self, count: usize) -> Option<LooseRow> {
        let all_joins = self.pieces.len().checked_sub(count)?;
        let stride = all_joins + 1;
        if self.pieces.len() * stride > MOST_STEPS {
            return None;
        }
        // For each piece and each number of joins still to be made, the best choice if the piece starts a cell, and if
        // it is inside one. They are worked out from the last piece backwards.
        let mut best = vec![[None::<Choice>; 2]; (self.pieces.len() + 1) * stride];
        best[self.pieces.len() * stride][0] = Some(Choice { oddities: 0, is_ambiguous: false, joins_next: false });
        for (index, piece) in self.pieces.iter().enumerate().rev() {
            for (joins, is_inside) in (0..=all_joins).flat_map(|joins| [(joins, false), (joins, true)]) {
                let next = (index + 1) * stride + joins;
                let ending = self.oddities(index, is_inside).zip(best[next][0]);
                let ending =
                    ending.map(|(own, rest)| Choice { oddities: own + rest.oddities, joins_next: false, ..rest });
                let can_join = joins > 0 && (is_inside || piece.starts_with_quote);
                let joining = best[next - 1][1].filter(|_| can_join).map(|rest| Choice { joins_next: true, ..rest });
                best[index * stride + joins][usize::from(is_inside)] = better(ending, joining);
            }
        }
        let is_ambiguous = best[all_joins][0]?.is_ambiguous;
        let mut joins = all_joins;
        let row = self.divided(|index, is_inside| {
            let joins_next = best[index * stride + joins][usize::from(is_inside)].is_some_and(|it| it.joins_next);
            joins -= usize::from(joins_next);
            joins_next
        });
        row.map(|row| LooseRow { is_ambiguous, ..row })
    }

    /// The oddities of a cell that ends with a piece, if one can.
    fn oddities(&self, index: usize, is_inside: bool) -> Option<usize> {
        if is_inside { self.pieces[index].oddities_as_last() } else { self.pieces[index].oddities_alone() }
    }

    /// The row as `joins_next` divides it, which is asked of each piece's index and whether its cell has begun.
    fn divided(&self, mut joins_next: impl FnMut(usize, bool) -> bool) -> Option<LooseRow> {
        let mut row = LooseRow { cells: Vec::new(), oddities: 0, is_ambiguous: false, joins_quoted_pieces: false };
        let mut first_index = 0;
        for (index, last) in self.pieces.iter().enumerate() {
            let is_inside = index > first_index;
            if joins_next(index, is_inside) {
                let closes = last.ends_with_quote && (is_inside || last.quotes > 1);
                row.joins_quoted_pieces |= closes && self.pieces.get(index + 1)?.starts_with_quote;
                continue;
            }
            row.oddities += self.oddities(index, is_inside)?;
            let first = &self.pieces[first_index];
            let is_quoted = if is_inside { last.ends_with_quote } else { last.is_quoted() };
            let text = match is_quoted {
                true => first.trimmed.start + self.quote_length..last.trimmed.end - self.quote_length,
                false => first.whole.start..last.whole.end,
            };
            row.cells.push(CellSpan { text, is_quoted });
            first_index = index + 1;
        }
        (first_index == self.pieces.len()).then_some(row)
    }
}
