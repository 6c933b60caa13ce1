//! The faces built into the program. Each is read on first use; their licences are in `licences/`.

use std::sync::{Arc, OnceLock};

use greenbar_page::{Family, Font, Style};

use crate::face::{Face, FontBytes};

/// The number of a face. The bundled ones come first, and a
/// [`Typesetter`](crate::Typesetter) numbers the user's after them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FaceId(pub(crate) u32);

impl FaceId {
    /// A small number, the same for a bundled face in every typesetter.
    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// The face of a bundled family in a style's weight and slant.
    pub fn bundled(family: Family, style: &Style) -> FaceId {
        id(family, &style.font)
    }
}

macro_rules! faces {
    ($($file:literal),* $(,)?) => { [$(include_bytes!(concat!("../faces/", $file))),*] };
}

/// The files, by [`FaceId`]. Only the last, which is large and seldom needed, is compressed: unpacking a face takes
/// longer than all the rest of a one-page report.
static FILES: [&[u8]; COUNT] = faces![
    "LiberationMono-Regular.ttf",
    "LiberationMono-Bold.ttf",
    "LiberationMono-Italic.ttf",
    "LiberationMono-BoldItalic.ttf",
    "LiberationSans-Regular.ttf",
    "LiberationSans-Bold.ttf",
    "LiberationSans-Italic.ttf",
    "LiberationSans-BoldItalic.ttf",
    "LiberationSerif-Regular.ttf",
    "LiberationSerif-Bold.ttf",
    "LiberationSerif-Italic.ttf",
    "LiberationSerif-BoldItalic.ttf",
    "OCRA.ttf",
    "OCRB.otf",
    "BIZUDGothic-Regular.ttf",
    "wqy-microhei.ttc.zst",
];

pub(crate) const COUNT: usize = 16;
pub(crate) const JAPANESE: FaceId = FaceId(14);
pub(crate) const CHINESE_AND_KOREAN: FaceId = FaceId(15);

/// The TrueType file of the face that nearly all text is set in, for whatever draws text by itself.
pub fn typewriter_file(bold: bool) -> &'static [u8] {
    FILES[usize::from(bold)]
}

/// The face of a bundled family in a font's weight and slant. Sans stands in for a user's family.
pub(crate) fn id(family: Family, font: &Font) -> FaceId {
    let member = u32::from(font.bold) + 2 * u32::from(font.italic);
    FaceId(match family {
        Family::Mono => member,
        Family::Sans | Family::User(_) => 4 + member,
        Family::Serif => 8 + member,
        Family::OcrA => 12,
        Family::OcrB => 13,
    })
}

pub(crate) fn face(id: FaceId) -> &'static Face {
    static FACES: [OnceLock<Face>; COUNT] = [const { OnceLock::new() }; COUNT];
    FACES[id.index()].get_or_init(|| {
        let file = FILES[id.index()];
        let bytes: FontBytes = match id {
            CHINESE_AND_KOREAN => Arc::new(zstd::decode_all(file).expect("the bundled face unpacks")),
            _ => Arc::new(file),
        };
        Face::read(bytes).expect("the bundled face is a font")
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_face_loads_and_draws_a_digit() {
        for face in (0..COUNT as u32).map(|index| face(FaceId(index))) {
            let mut steps = 0;
            face.outline(face.glyph('8').unwrap().0, &mut |_| steps += 1);
            assert!(steps > 8, "{}", face.name());
        }
    }

    #[test]
    fn the_ocr_faces_fill_their_cells() {
        for number in [3, 19] {
            let typeface = crate::Typeface::numbered(number, None).unwrap();
            let (_, advance) = face(id(typeface.font.family, &typeface.font)).glyph('0').unwrap();
            assert!((advance * typeface.font.width.0 as f32 - 720.0).abs() < 1.0, "{number}: {advance}");
        }
    }
}
