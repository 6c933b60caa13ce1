//! Complex scripts: ordering by the Unicode bidirectional algorithm, and shaping by the font's own rules.

use std::ops::Range;

use greenbar_page::{Direction, Style};
use harfrust::{Buffer, ClusterLevel, ShapeOptions, ShaperFont};
use unicode_bidi::{BidiClass, Level, ParagraphBidiInfo, bidi_class};

use crate::typesetter::{FoundGlyph, Glyph, Typesetter, is_invisible, place};

/// Neighbouring characters of one direction that one face draws.
struct ShapingSegment {
    text: Range<usize>,
    /// The glyph of its first character.
    first: FoundGlyph,
}

impl Typesetter {
    /// Appends the glyphs of a text from left to right, and gives its width.
    pub(crate) fn shape(
        &mut self,
        text: &str,
        style: &Style,
        direction: Direction,
        chain: usize,
        glyphs: &mut Vec<Glyph>,
    ) -> f32 {
        if text.is_empty() {
            return 0.0;
        }
        let level = if direction == Direction::RightToLeft { Level::rtl() } else { Level::ltr() };
        let (levels, runs) = ParagraphBidiInfo::new(text, Some(level)).visual_runs(0..text.len());
        let mut pen = 0.0;
        for run in runs {
            let is_right_to_left = levels[run.start].is_rtl();
            let mut segments = self.segments(text, run, chain);
            if is_right_to_left {
                segments.reverse();
            }
            for segment in segments {
                self.shape_segment(text, &segment, is_right_to_left, style, &mut pen, glyphs);
            }
        }
        pen
    }

    fn segments(&mut self, text: &str, run: Range<usize>, chain: usize) -> Vec<ShapingSegment> {
        let mut segments: Vec<ShapingSegment> = Vec::new();
        for (offset, character) in text[run.clone()].char_indices() {
            let range = run.start + offset..run.start + offset + character.len_utf8();
            let found = self.find(chain, character);
            // Joiners and marks stay with their letter, since they decide its form.
            let clings = (is_invisible(character) && !character.is_whitespace())
                || (bidi_class(character) == BidiClass::NSM && !found.missing);
            match segments.last_mut() {
                Some(last) if !last.first.missing && !found.missing && (clings || last.first.face == found.face) => {
                    last.text.end = range.end;
                }
                _ => segments.push(ShapingSegment { text: range, first: found }),
            }
        }
        segments
    }

    fn shape_segment(
        &self,
        text: &str,
        segment: &ShapingSegment,
        is_right_to_left: bool,
        style: &Style,
        pen: &mut f32,
        glyphs: &mut Vec<Glyph>,
    ) {
        let em = [style.font.width.0 as f32, style.font.height.0 as f32];
        let mut push = |found: &FoundGlyph, offset: [f32; 2], advance: f32, text| {
            let centre = [*pen + (offset[0] + found.advance / 2.0) * em[0], -offset[1] * em[1]];
            glyphs.push(place(found, style, em, centre, advance * em[0], text));
            *pen += advance * em[0];
        };
        let face = self.face(segment.first.face);
        let mut buffer = Buffer::new();
        buffer.push_str(&text[segment.text.clone()]);
        buffer.set_cluster_level(ClusterLevel::MonotoneCharacters);
        buffer.set_direction(match is_right_to_left {
            true => harfrust::Direction::RightToLeft,
            false => harfrust::Direction::LeftToRight,
        });
        buffer.guess_segment_properties();
        let shaper = face.shaper().filter(|_| !segment.first.missing);
        if shaper.is_none_or(|font| harfrust::shape(&ShaperFont::new(font), &mut buffer, ShapeOptions::new()).is_err())
        {
            let found = FoundGlyph { missing: true, ..segment.first };
            return push(&found, [0.0; 2], found.advance, segment.text.clone());
        }
        // A cluster is some characters and the glyphs that draw them. Its first glyph stands for all of its text, which
        // ends where the next cluster starts.
        let mut starts: Vec<usize> = buffer.glyph_infos().iter().map(|info| info.cluster as usize).collect();
        starts.sort_unstable();
        let mut previous = None;
        for (info, position) in buffer.glyph_infos().iter().zip(buffer.glyph_positions()) {
            let start = info.cluster as usize;
            let next = starts.get(starts.partition_point(|&other| other <= start));
            let end = if previous == Some(start) { start } else { next.copied().unwrap_or(segment.text.len()) };
            previous = Some(start);
            let id = u16::try_from(info.glyph_id).ok().filter(|&id| face.advance(id).is_some()).unwrap_or(0);
            let found = FoundGlyph { id, advance: face.advance(id).unwrap_or(0.0), missing: id == 0, ..segment.first };
            let offset = [face.ems(position.x_offset), face.ems(position.y_offset)];
            push(&found, offset, face.ems(position.x_advance), segment.text.start + start..segment.text.start + end);
        }
    }
}

#[cfg(test)]
mod tests {
    use greenbar_page::Length;

    use super::*;

    fn visual_order(text: &str, direction: Direction) -> String {
        let style = Style { shaping: Some(direction), advance: None, ..Style::fixed(Length(720)) };
        let mut glyphs = Vec::new();
        Typesetter::default().set(text, &style, &[], &mut glyphs);
        assert!(glyphs.is_sorted_by(|left, right| left.matrix[4] < right.matrix[4]));
        glyphs.iter().map(|glyph| &text[glyph.text.clone()]).collect()
    }

    #[test]
    fn hebrew_is_reversed_and_its_numbers_are_not() {
        assert_eq!(visual_order("\u{5D0}\u{5D1} 123", Direction::RightToLeft), "123 \u{5D1}\u{5D0}");
        assert_eq!(visual_order("ab \u{5D0}\u{5D1}", Direction::LeftToRight), "ab \u{5D1}\u{5D0}");
        assert_eq!(visual_order("", Direction::RightToLeft), "");
    }
}
