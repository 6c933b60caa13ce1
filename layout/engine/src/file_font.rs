//! The font that a file's attributes name, which serves all text that names none of its own.

use std::sync::Arc;

use greenbar_dds::{DdsFont, Library, ObjectKind};
use greenbar_fonts::PointSize;
use greenbar_input::{Error, Warnings, quoted};
use greenbar_page::{Resource, Style};

use crate::layout::FileLayout;
use crate::resources::{ResourceCache, ResourceLookup};
use crate::typeface::{size_of_file, typeface_of_file};

/// What FONT, CDEFNT and FNTCHRSET among the attributes come to.
pub struct FileFont {
    /// The bundled face that the attributes name, or else the standard one.
    pub style: Style,
    /// The user's own font, which takes the place of that face.
    pub user_font: Option<UserFont>,
}

/// A font file that has the name of a coded font or a character set.
#[derive(Clone)]
pub struct UserFont {
    /// The file.
    pub file: Arc<Resource>,
    /// The size that the name tells or the attribute gives.
    pub size: Option<PointSize>,
}

impl FileFont {
    /// Finds the font. The library has the user's font files.
    ///
    /// # Errors
    /// The library cannot be read, or the font cannot be had and FIDELITY(*ABSOLUTE) allows no other.
    pub fn find(layout: &FileLayout, library: &dyn Library, warnings: &mut Warnings) -> Result<FileFont, Error> {
        let mut resources = ResourceCache::new(library, layout.attributes.absolute_fidelity());
        let grid = layout.grid();
        let mut style = Style::fixed(grid.column_width);
        style.font.height = style.font.height.min(grid.line_height * 4 / 3);
        let Some(font) = layout.attributes.font() else { return Ok(FileFont { style, user_font: None }) };
        let typeface = typeface_of_file(&font);
        if let Some(typeface) = typeface {
            style = Style { font: typeface.font, advance: typeface.advance, ..style };
        }

        let (attribute, name, size) = match &font {
            DdsFont::Coded { name, size } => ("CDEFNT", name.resolve(|_| ""), size),
            DdsFont::CharacterSet { name, size, .. } => ("FNTCHRSET", name.resolve(|_| ""), size),
            DdsFont::Identifier { .. } | DdsFont::Named(_) => {
                if typeface.is_none() {
                    let fault = "the number of FONT in the file's attributes is not known".to_owned();
                    resources.report_shortfall(fault, "the standard font prints", warnings)?;
                }
                return Ok(FileFont { style, user_font: None });
            }
        };
        let fault = match resources.find(&name, ObjectKind::Font)? {
            ResourceLookup::File(file) => {
                let of_name = typeface.map(|face| PointSize { height: face.font.height, width: face.font.width });
                let size = of_name.or_else(|| size_of_file(size.as_ref()));
                return Ok(FileFont { style, user_font: Some(UserFont { file, size }) });
            }
            ResourceLookup::Nothing if typeface.is_some() => return Ok(FileFont { style, user_font: None }),
            ResourceLookup::Nothing => "is not known, and was not found as a .ttf or .otf file".to_owned(),
            ResourceLookup::Unusable(fault) => fault,
        };
        let fault = format!("{attribute} {} in the file's attributes {fault}", quoted(&name.name));
        resources.report_shortfall(fault, "a bundled font prints", warnings)?;
        Ok(FileFont { style, user_font: None })
    }
}
