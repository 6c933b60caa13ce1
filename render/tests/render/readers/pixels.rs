//! Measuring and comparing drawn pages.

use image::RgbImage;

/// How far each pixel is from white, row by row.
fn depths(picture: &RgbImage) -> Vec<u8> {
    picture.as_raw().as_chunks::<3>().0.iter().map(|&[red, green, blue]| 255 - red.min(green).min(blue)).collect()
}

/// The left, top, right and bottom of the ink within such bounds. All are in points.
#[track_caller]
pub fn ink(picture: &RgbImage, resolution: u32, within: [f64; 4]) -> [f64; 4] {
    let dot = 72.0 / f64::from(resolution);
    let [left, top, right, bottom] = within.map(|edge| (edge / dot) as u32);
    let places = (top..bottom.min(picture.height()))
        .flat_map(|y| (left..right.min(picture.width())).map(move |x| (x, y)))
        .filter(|&(x, y)| picture.get_pixel(x, y).0.iter().any(|&value| value < 224));
    let bounds = places
        .map(|(x, y)| [x, y, x + 1, y + 1])
        .reduce(|all, one| [all[0].min(one[0]), all[1].min(one[1]), all[2].max(one[2]), all[3].max(one[3])]);
    bounds.unwrap_or_else(|| panic!("there is no ink within {within:?}")).map(|edge| f64::from(edge) * dot)
}

/// Asserts that wherever one picture has strong ink, the other has some within a pixel.
#[track_caller]
pub fn assert_alike(one: &RgbImage, other: &RgbImage) {
    assert!(one.width().abs_diff(other.width()) <= 1 && one.height().abs_diff(other.height()) <= 1, "sizes differ");
    let [one, other] = [one, other].map(|picture| (depths(picture), picture.width() as usize));
    for (name, (strong, width), (faint, other_width)) in [("first", &one, &other), ("second", &other, &one)] {
        let inked = strong.iter().enumerate().filter(|(_, depth)| **depth > 160);
        let inked: Vec<(usize, usize)> = inked.map(|(index, _)| (index % width, index / width)).collect();
        let has_match = |&(x, y): &(usize, usize)| {
            let mut near =
                (y.max(1) - 1..=y + 1).flat_map(|y| (x.max(1) - 1..=x + 1).map(move |x| y * other_width + x));
            near.any(|index| faint.get(index).is_some_and(|&depth| depth > 40))
        };
        let strays: Vec<_> = inked.iter().filter(|place| !has_match(place)).collect();
        assert!(!inked.is_empty(), "the {name} picture is blank");
        assert!(strays.is_empty(), "only the {name} picture has ink at {} pixels, from {:?}", strays.len(), strays[0]);
    }
}
