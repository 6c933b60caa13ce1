//! Glyphs on one baseline that share one `TJ` operator.

/// How far a glyph may be from its place before the pen is corrected, in thousandths of an em.
const DRIFT: f32 = 4.0;

/// The longest correction, in thousandths of an em. PDF/A allows no number above 32,767.
const LONGEST_JUMP: f32 = 30_000.0;

/// With a correction before each of so many glyphs, the array stays within PDF/A's limit of 8,191 entries.
const MOST_GLYPHS: usize = 4_000;

pub(super) struct GlyphSequence {
    /// The turn and size of the glyphs.
    linear: [f32; 4],
    start: [f32; 2],
    /// Turns a distance that is projected onto the baseline's vector into thousandths of an em.
    scale: f32,
    /// How far the pen has gone from the start, in thousandths of an em.
    travelled: f32,
    glyphs: usize,
}

impl GlyphSequence {
    /// Starts with a glyph that `matrix` places, and that moves the pen by `width` thousandths of an em.
    pub fn new([a, b, c, d, x, y]: [f32; 6], width: f32) -> GlyphSequence {
        GlyphSequence {
            linear: [a, b, c, d],
            start: [x, y],
            scale: 1000.0 / (a * a + b * b),
            travelled: width,
            glyphs: 1,
        }
    }

    /// Takes another glyph if it is of the same shape, on the baseline and near the pen. Gives the thousandths of an
    /// em by which the pen must first move on.
    #[inline]
    pub fn extend(&mut self, [a, b, c, d, x, y]: [f32; 6], width: f32) -> Option<f32> {
        let x = x - self.start[0];
        let y = y - self.start[1];
        let gap = (x * a + y * b) * self.scale - self.travelled;
        let aside = (y * a - x * b) * self.scale;
        let is_in_line = [a, b, c, d] == self.linear && aside.abs() < DRIFT && gap.abs() < LONGEST_JUMP;
        (is_in_line && self.glyphs < MOST_GLYPHS).then(|| {
            self.glyphs += 1;
            let gap = if gap.abs() < DRIFT { 0.0 } else { gap.round() };
            self.travelled += gap + width;
            gap
        })
    }
}
