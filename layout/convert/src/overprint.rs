//! Turning the strikes of an impact printer into bold and underlined text.

use greenbar_page::{Length, Page, Point, Run, Style};

/// One character on the line.
#[derive(Clone, Copy)]
struct StruckCharacter {
    x: Length,
    column: u16,
    character: char,
    style: Style,
    /// How many different characters were struck here before it.
    layer: usize,
}

impl StruckCharacter {
    fn end(&self) -> Length {
        self.x + self.style.advance.unwrap_or_default()
    }

    fn is_letter(&self) -> bool {
        !matches!(self.character, ' ' | '_')
    }
}

/// Rewrites the runs from `first` on, which are one line's.
///
/// A character struck twice becomes bold. Underscores that pass under text become an underline, between its words too.
/// Different characters in one place are all kept. Placeholders keep their order, and their places among the text.
pub(crate) fn merge(page: &mut Page, first: usize) {
    let runs = page.runs.split_off(first);
    let Some(&model) = runs.iter().find(|run| !run.is_placeholder()) else { return page.runs.extend(runs) };
    let mut strikes: Vec<Vec<StruckCharacter>> = runs.iter().map(|run| glyphs_of(page, run)).collect();
    page.text.truncate(model.text.start as usize);
    let underlined = take_underlines(&mut strikes);
    let mut glyphs = stack(strikes.into_iter().flatten().collect());
    glyphs.iter_mut().for_each(|glyph| glyph.style.underline |= glyph.layer == 0 && underlined.covers(glyph));
    glyphs.sort_by_key(|glyph| glyph.layer);
    // A blank goes with the word before it, so that a bold phrase stays one run.
    for index in 1..glyphs.len() {
        if glyphs[index].character == ' ' {
            glyphs[index].style.font.bold = glyphs[index - 1].style.font.bold;
        }
    }
    let placeholders: Vec<Run> = runs.into_iter().filter(Run::is_placeholder).collect();
    add_runs(page, &glyphs, &placeholders, model);
}

/// Makes runs of the glyphs, and puts each placeholder before the first glyph that is not to its left.
fn add_runs(page: &mut Page, glyphs: &[StruckCharacter], mut placeholders: &[Run], model: Run) {
    let mut rest = glyphs;
    while let Some(first) = rest.first() {
        while let Some((placeholder, others)) = placeholders.split_first().filter(|(next, _)| next.at.x <= first.x) {
            add_placeholder(page, *placeholder);
            placeholders = others;
        }
        let goes_on = |a: &StruckCharacter, b: &StruckCharacter| {
            let is_parted = placeholders.first().is_some_and(|next| next.at.x <= b.x);
            a.end() == b.x && a.style == b.style && a.layer == b.layer && !is_parted
        };
        let piece = rest.chunk_by(goes_on).next().unwrap_or(rest);
        add_run(page, piece, model);
        rest = &rest[piece.len()..];
    }
    placeholders.iter().for_each(|placeholder| add_placeholder(page, *placeholder));
}

fn add_placeholder(page: &mut Page, placeholder: Run) {
    let text = page.add_text("");
    page.runs.push(Run { text, ..placeholder });
}

fn glyphs_of(page: &Page, run: &Run) -> Vec<StruckCharacter> {
    let style = *page.style(run);
    let advance = style.advance.unwrap_or_default();
    let columns = 1 + u16::from(style.double_byte);
    let glyph = |(index, character): (u16, char)| StruckCharacter {
        x: run.at.x + advance * index.into(),
        column: run.column + index * columns,
        character,
        style,
        layer: 0,
    };
    (0..).zip(page.str(run.text).chars()).map(glyph).collect()
}

/// Stretches of the line, in order and apart from one another.
struct Stretches(Vec<(Length, Length)>);

impl Stretches {
    fn of<'g>(glyphs: impl Iterator<Item = &'g StruckCharacter>) -> Stretches {
        let mut stretches: Vec<_> = glyphs.map(|glyph| (glyph.x, glyph.end())).collect();
        stretches.sort_unstable();
        stretches.dedup_by(|next, kept| {
            let joins = next.0 <= kept.1;
            kept.1 = if joins { kept.1.max(next.1) } else { kept.1 };
            joins
        });
        Stretches(stretches)
    }

    fn covers(&self, glyph: &StruckCharacter) -> bool {
        self.0.get(self.0.partition_point(|&(_, end)| end <= glyph.x)).is_some_and(|&(start, _)| start < glyph.end())
    }
}

/// Blanks each row of underscores that touches a letter, and returns all that is underlined.
fn take_underlines(strikes: &mut [Vec<StruckCharacter>]) -> Stretches {
    let letters = Stretches::of(strikes.iter().flatten().filter(|glyph| glyph.is_letter()));
    let rows = strikes.iter_mut().flat_map(|strike| strike.chunk_by_mut(|a, b| a.character == b.character));
    for row in rows.filter(|row| row[0].character == '_' && row.iter().any(|glyph| letters.covers(glyph))) {
        for glyph in row {
            glyph.character = ' ';
            glyph.style.underline = true;
        }
    }
    Stretches::of(strikes.iter().flatten().filter(|glyph| glyph.style.underline))
}

/// Sorts the glyphs from left to right, joins equal ones into a bold one, and drops the blanks that lie on another.
fn stack(mut glyphs: Vec<StruckCharacter>) -> Vec<StruckCharacter> {
    let inked = Stretches::of(glyphs.iter().filter(|glyph| glyph.character != ' '));
    glyphs.retain(|glyph| glyph.character != ' ' || !inked.covers(glyph));
    glyphs.sort_by_key(|glyph| glyph.x);
    let mut stacked: Vec<StruckCharacter> = Vec::with_capacity(glyphs.len());
    for place in glyphs.chunk_by(|a, b| a.x == b.x) {
        let bottom = stacked.len();
        for glyph in place {
            let layer = stacked.len() - bottom;
            // Only the last few characters are searched, so that very many strikes in one place do not take quadratic
            // time.
            match stacked[bottom..].iter_mut().rev().take(8).find(|earlier| earlier.character == glyph.character) {
                Some(earlier) => earlier.style.font.bold = true,
                None => stacked.push(StruckCharacter { layer, ..*glyph }),
            }
        }
    }
    stacked
}

fn add_run(page: &mut Page, mut glyphs: &[StruckCharacter], model: Run) {
    let is_idle = |glyph: &StruckCharacter| glyph.character == ' ' && !glyph.style.underline;
    glyphs = &glyphs[glyphs.iter().take_while(|glyph| is_idle(glyph)).count()..];
    glyphs = &glyphs[..glyphs.len() - glyphs.iter().rev().take_while(|glyph| is_idle(glyph)).count()];
    let Some(first) = glyphs.first() else { return };
    let start = page.text.len();
    page.text.extend(glyphs.iter().map(|glyph| glyph.character));
    let text = page.span_from(start);
    let style = page.add_style(first.style);
    page.runs.push(Run { at: Point { x: first.x, ..model.at }, column: first.column, text, style, ..model });
}
