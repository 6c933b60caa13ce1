//! Shrinking a picture with a triangle filter as its rows come, so that the whole of it need never be in memory.

use std::collections::VecDeque;

use super::{PictureError, Pixel, PixelRows, buffer_for};

/// The source pixels that make one pixel of the result, along one axis.
struct Window {
    first: usize,
    /// They add up to 1.
    weights: Vec<f32>,
}

impl Window {
    fn end(&self) -> usize {
        self.first + self.weights.len()
    }
}

/// The windows that turn `from` pixels into `to`, which is no more.
fn windows(from: u32, to: u32) -> impl Iterator<Item = Window> {
    let ratio = from as f32 / to as f32;
    (0..to).map(move |index| {
        let centre = (index as f32 + 0.5) * ratio;
        let first = ((centre - ratio).floor() as u32).min(from - 1);
        let end = ((centre + ratio).ceil() as u32).clamp(first + 1, from);
        let weight = |source: u32| (1.0 - ((source as f32 - (centre - 0.5)) / ratio).abs()).max(0.0);
        let total: f32 = (first..end).map(weight).sum();
        Window { first: first as usize, weights: (first..end).map(|source| weight(source) / total).collect() }
    })
}

/// The most memory that [`shrink`] takes, with its result.
pub(crate) fn peak(from: [u32; 2], to: [u32; 2]) -> u64 {
    // At most five rows of the result are open at once, each with four sums for a column of the source.
    let sums = 5 * 16 * u64::from(from[0]);
    let weights = 12 * (u64::from(from[0]) + u64::from(from[1])) + 64 * u64::from(to[0]);
    4 * u64::from(to[0]) * u64::from(to[1]) + sums + weights
}

/// Reads a picture of the size `from`, and gives it in the size `to`, as RGBA whose colours are multiplied by their
/// opacity.
pub(crate) fn shrink(rows: &mut dyn PixelRows, from: [u32; 2], to: [u32; 2]) -> Result<Vec<u8>, PictureError> {
    let mut result = buffer_for(4 * u64::from(to[0]) * u64::from(to[1]))?;
    if from == to {
        for _ in 0..from[1] {
            result.extend_from_slice(premultiplied(rows.next_row()?).as_flattened());
        }
        return Ok(result);
    }
    let columns: Vec<Window> = windows(from[0], to[0]).collect();
    let mut coming = windows(from[1], to[1]).peekable();
    let mut open: VecDeque<OpenRow> = VecDeque::new();
    for y in 0..from[1] as usize {
        let row = rows.next_row()?;
        // Most of a letterhead's rows are bare paper, and one pixel can stand for such a row.
        let bytes = row.as_flattened();
        let is_one_color = bytes[4..] == bytes[..bytes.len() - 4];
        let row = premultiplied(if is_one_color { &mut row[..1] } else { row });
        while let Some(window) = coming.next_if(|window| window.first <= y) {
            open.push_back(OpenRow { window, plain_sum: [[0.0; 4]], sums: Vec::new() });
        }
        open.iter_mut().for_each(|open_row| open_row.add(y, row));
        while let Some(done) = open.pop_front_if(|open_row| open_row.window.end() <= y + 1) {
            done.write(&columns, &mut result);
        }
    }
    Ok(result)
}

/// A row of the result that source rows are still being added to.
struct OpenRow {
    window: Window,
    /// The sum of the source rows that have one colour throughout.
    plain_sum: [[f32; 4]; 1],
    /// The sums of the other source rows, one for each column of the source. It is empty until there is such a row.
    sums: Vec<[f32; 4]>,
}

impl OpenRow {
    /// Adds source row `y`. A row of one colour may be given as a single pixel.
    fn add(&mut self, y: usize, row: &[Pixel]) {
        let Some(&weight) = self.window.weights.get(y - self.window.first).filter(|&&weight| weight > 0.0) else {
            return;
        };
        if row.len() == 1 {
            add_row(&mut self.plain_sum, row, weight);
        } else {
            self.sums.resize(row.len(), [0.0; 4]);
            add_row(&mut self.sums, row, weight);
        }
    }

    fn write(&self, columns: &[Window], result: &mut Vec<u8>) {
        let [plain_sum] = self.plain_sum;
        if self.sums.is_empty() {
            result.extend_from_slice(&rounded(plain_sum).repeat(columns.len()));
        } else {
            columns.iter().for_each(|window| result.extend_from_slice(&mix(plain_sum, &self.sums, window)));
        }
    }
}

fn premultiplied(row: &mut [Pixel]) -> &[Pixel] {
    for pixel in row.iter_mut() {
        if pixel[3] < 255 {
            let alpha = u16::from(pixel[3]);
            pixel[..3].iter_mut().for_each(|value| *value = (u16::from(*value) * alpha / 255) as u8);
        }
    }
    row
}

fn add_row(sums: &mut [[f32; 4]], row: &[Pixel], weight: f32) {
    for (sum, pixel) in sums.iter_mut().zip(row) {
        sum[0] += pixel[0] as f32 * weight;
        sum[1] += pixel[1] as f32 * weight;
        sum[2] += pixel[2] as f32 * weight;
        sum[3] += pixel[3] as f32 * weight;
    }
}

fn mix(plain_sum: [f32; 4], sums: &[[f32; 4]], window: &Window) -> Pixel {
    let [mut red, mut green, mut blue, mut alpha] = plain_sum;
    for (sum, weight) in sums[window.first..].iter().zip(&window.weights) {
        red += sum[0] * weight;
        green += sum[1] * weight;
        blue += sum[2] * weight;
        alpha += sum[3] * weight;
    }
    rounded([red, green, blue, alpha])
}

fn rounded([red, green, blue, alpha]: [f32; 4]) -> Pixel {
    [(red + 0.5) as u8, (green + 0.5) as u8, (blue + 0.5) as u8, (alpha + 0.5) as u8]
}

#[cfg(test)]
mod tests {
    use image::{RgbaImage, imageops};

    use super::*;
    use crate::picture::form::DrawnForm;

    #[test]
    fn it_agrees_with_a_filter_that_holds_the_whole_image() {
        // Bands of rows that have one colour each lie between bands that vary.
        let image = RgbaImage::from_fn(97, 61, |x, y| {
            let x = if y % 20 < 9 { 1 } else { x };
            [(x * y) as u8, (x * 37) as u8, (y * 91) as u8, 255].into()
        });
        for [width, height] in [[97, 61], [96, 60], [97, 13], [40, 61], [23, 17], [1, 1]] {
            let mut rows = DrawnForm::new(image.as_raw().clone(), 97);
            let found = shrink(&mut rows, [97, 61], [width, height]).unwrap();
            let wanted = imageops::resize(&image, width, height, imageops::FilterType::Triangle).into_raw();
            assert_eq!(found.len(), wanted.len());
            assert!(found.iter().zip(wanted).all(|(found, wanted)| found.abs_diff(wanted) <= 1), "{width} {height}");
        }
    }
}
