//! Shrinking a picture with a triangle filter as its rows come, so that the whole of it need never be in memory.

use std::collections::VecDeque;

use super::{PictureError, Pixel, PixelRows, buffer_for};

/// The source pixels that make one pixel of the result, along one axis.
struct Window {
    first: usize,
    /// They add up to 1.
    weights: Vec<f32>,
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
    // The rows of the result that the current source row adds to, still at the width of the source.
    let mut open: VecDeque<(Window, Vec<[f32; 4]>)> = VecDeque::new();
    for y in 0..from[1] as usize {
        let row = premultiplied(rows.next_row()?);
        while let Some(window) = coming.next_if(|window| window.first <= y) {
            open.push_back((window, vec![[0.0; 4]; row.len()]));
        }
        for (window, sums) in &mut open {
            if let Some(&weight) = window.weights.get(y - window.first).filter(|&&weight| weight > 0.0) {
                add_row(sums, row, weight);
            }
        }
        while let Some((_, sums)) = open.pop_front_if(|(window, _)| window.first + window.weights.len() <= y + 1) {
            columns.iter().for_each(|window| result.extend_from_slice(&mix(&sums, window)));
        }
    }
    Ok(result)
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

fn mix(sums: &[[f32; 4]], window: &Window) -> Pixel {
    let [mut red, mut green, mut blue, mut alpha] = [0.0_f32; 4];
    for (sum, weight) in sums[window.first..].iter().zip(&window.weights) {
        red += sum[0] * weight;
        green += sum[1] * weight;
        blue += sum[2] * weight;
        alpha += sum[3] * weight;
    }
    [(red + 0.5) as u8, (green + 0.5) as u8, (blue + 0.5) as u8, (alpha + 0.5) as u8]
}

#[cfg(test)]
mod tests {
    use image::{RgbaImage, imageops};

    use super::*;
    use crate::picture::form::DrawnForm;

    #[test]
    fn it_agrees_with_a_filter_that_holds_the_whole_image() {
        let image = RgbaImage::from_fn(97, 61, |x, y| [(x * y) as u8, (x * 37) as u8, (y * 91) as u8, 255].into());
        for [width, height] in [[97, 61], [96, 60], [97, 13], [40, 61], [23, 17], [1, 1]] {
            let mut rows = DrawnForm::new(image.as_raw().clone(), 97);
            let found = shrink(&mut rows, [97, 61], [width, height]).unwrap();
            let wanted = imageops::resize(&image, width, height, imageops::FilterType::Triangle).into_raw();
            assert_eq!(found.len(), wanted.len());
            assert!(found.iter().zip(wanted).all(|(found, wanted)| found.abs_diff(wanted) <= 1), "{width} {height}");
        }
    }
}
