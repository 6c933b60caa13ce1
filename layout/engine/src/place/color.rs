//! IBM's colour models, as sRGB.

use greenbar_dds::{DdsColor, NamedColor};
use greenbar_page::Color;

/// The colour that a keyword gives, or black.
pub(super) fn ink(color: Option<DdsColor>) -> Color {
    let from_shares = |[red, green, blue]: [f64; 3]| Color::rgb(byte(red), byte(green), byte(blue));
    let share = |percent: u8| f64::from(percent.min(100)) / 100.0;
    match color {
        None => Color::BLACK,
        Some(DdsColor::Named(name)) => named(name),
        Some(DdsColor::Rgb(parts)) => from_shares(parts.map(share)),
        Some(DdsColor::Cmyk([cyan, magenta, yellow, black])) => {
            from_shares([cyan, magenta, yellow].map(|ink| (1.0 - share(ink)) * (1.0 - share(black))))
        }
        Some(DdsColor::Lab { lightness, a, b }) => from_shares(lab(f64::from(lightness) / 100.0, a.into(), b.into())),
        Some(DdsColor::Highlight { number, coverage }) => tint(device_ink(number), coverage),
    }
}

/// An ink that covers only a percentage of white paper.
pub(super) fn tint(ink: Color, coverage: u8) -> Color {
    let part = |full: u8| byte(1.0 - (1.0 - f64::from(full) / 255.0) * f64::from(coverage.min(100)) / 100.0);
    Color::rgb(part(ink.red), part(ink.green), part(ink.blue))
}

fn byte(share: f64) -> u8 {
    (share.clamp(0.0, 1.0) * 255.0).round() as u8
}

/// The values of AFP's standard colour table.
fn named(name: NamedColor) -> Color {
    match name {
        NamedColor::Black => Color::BLACK,
        NamedColor::Blue => Color::rgb(0, 0, 255),
        NamedColor::Brown => Color::rgb(144, 48, 0),
        NamedColor::Green => Color::rgb(0, 255, 0),
        NamedColor::Pink => Color::rgb(255, 0, 255),
        NamedColor::Red => Color::rgb(255, 0, 0),
        NamedColor::Turquoise => Color::rgb(0, 255, 255),
        NamedColor::Yellow => Color::rgb(255, 255, 0),
    }
}

/// A highlight colour is whatever toner the printer holds. Greenbar's are numbered as in the standard table.
fn device_ink(number: u16) -> Color {
    use NamedColor::{Blue, Green, Pink, Red, Turquoise, Yellow};
    let inks = [Blue, Red, Pink, Green, Turquoise, Yellow];
    number.checked_sub(1).map_or(Color::BLACK, |index| named(inks[usize::from(index) % inks.len()]))
}

/// CIELAB under the D50 white of printing, to sRGB shares.
fn lab(lightness: f64, a: f64, b: f64) -> [f64; 3] {
    const WHITE: [f64; 3] = [0.96422, 1.0, 0.82521];
    const TO_LINEAR: [[f64; 3]; 3] =
        [[3.133_856, -1.616_867, -0.490_615], [-0.978_768, 1.916_142, 0.033_454], [0.071_945, -0.228_991, 1.405_243]];
    let middle = (lightness + 16.0) / 116.0;
    let expand = |part: f64| if part > 6.0 / 29.0 { part.powi(3) } else { 108.0 / 841.0 * (part - 4.0 / 29.0) };
    let parts = [middle + a / 500.0, middle, middle - b / 200.0].map(expand);
    TO_LINEAR.map(|row| {
        let linear: f64 = (0..3).map(|index| row[index] * parts[index] * WHITE[index]).sum();
        if linear <= 0.003_130_8 { 12.92 * linear } else { 1.055 * linear.powf(1.0 / 2.4) - 0.055 }
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn components_are_percentages() {
        assert_eq!(ink(Some(DdsColor::Rgb([100, 20, 0]))), Color::rgb(255, 51, 0));
        assert_eq!(ink(Some(DdsColor::Cmyk([100, 0, 0, 20]))), Color::rgb(0, 204, 204));
        assert_eq!(ink(Some(DdsColor::Highlight { number: 0, coverage: 20 })), Color::rgb(204, 204, 204));
    }

    /// CSS Color 4 gives lab(29.2345% 39.3825 20.0664) as rgb(125 35 41).
    #[test]
    fn cielab_agrees_with_css() {
        assert_eq!(lab(29.2345, 39.3825, 20.0664).map(byte), [125, 35, 41]);
        assert_eq!(lab(100.0, 0.0, 0.0).map(byte), [255, 255, 255]);
    }
}
