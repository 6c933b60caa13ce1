//! The font keywords, resolved to a bundled face or the user's own file.

use std::sync::Arc;

use greenbar_dds::{
    DdsFont, DdsPointSize, FontIdentifier, FontName, Keyword, ObjectKind, ObjectName, Parameter, Points, ResourceName,
};
use greenbar_fonts::{PointSize, Typeface};
use greenbar_input::{Error, WarningTopic, quoted};
use greenbar_page::{Family, Font, Resource, Rotation};

use super::CurrentWrite;
use crate::file_font::UserFont;
use crate::resources::ResourceLookup;
use crate::typeface::point_size;

/// What a font keyword chose.
#[derive(Clone)]
pub(super) struct ChosenFont {
    pub typeface: Typeface,
    /// The user's file, which takes the place of the typeface's family.
    pub file: Option<Arc<Resource>>,
    pub glyph_rotation: Rotation,
}

impl From<Typeface> for ChosenFont {
    fn from(typeface: Typeface) -> ChosenFont {
        ChosenFont { typeface, file: None, glyph_rotation: Rotation::None }
    }
}

impl From<&UserFont> for ChosenFont {
    fn from(font: &UserFont) -> ChosenFont {
        of_file(Arc::clone(&font.file), font.size.unwrap_or_default())
    }
}

impl CurrentWrite<'_, '_, '_> {
    /// The font that a keyword names. With `None` the keyword is not used, and that has been reported.
    pub(super) fn font(&mut self, keyword: &Keyword, font: &DdsFont) -> Result<Option<ChosenFont>, Error> {
        let (name, typeface) = match font {
            DdsFont::Named(named) => return self.font_by_name(keyword, named),
            DdsFont::Identifier { id, size } => match self.parameter(keyword, id) {
                Ok(FontIdentifier::Number(number)) => {
                    (number.to_string(), Typeface::numbered(number, self.size(size.as_ref())))
                }
                // A file asks for the vector font so that CHRSIZ can scale it, and the standard face scales as well.
                Ok(FontIdentifier::Vector) => return Ok(None),
                Ok(FontIdentifier::Graphic(name)) => (name, None),
                Err(error) => {
                    self.warn(WarningTopic::Ignored, keyword, || format!("is not used ({error})"));
                    return Ok(None);
                }
            },
            DdsFont::Coded { name, size } | DdsFont::CharacterSet { name, size, .. } => {
                let name = self.object_name(name);
                let size = self.size(size.as_ref());
                let typeface = Typeface::named(&name.name, size);
                if let ResourceLookup::File(file) = self.resources.find(&name, ObjectKind::Font)? {
                    let size =
                        typeface.map(|face| PointSize { height: face.font.height, width: face.font.width }).or(size);
                    return Ok(Some(of_file(file, size.unwrap_or_default())));
                }
                (name.name, typeface)
            }
        };
        if typeface.is_none() {
            let fault = format!("{} {} is not a font that Greenbar knows", keyword.name, quoted(&name));
            self.resources.report_shortfall(fault, "the keyword is not used", self.warnings)?;
        }
        Ok(typeface.map(ChosenFont::from))
    }

    fn font_by_name(&mut self, keyword: &Keyword, font: &FontName) -> Result<Option<ChosenFont>, Error> {
        let name = self.parameter(keyword, &font.name)?;
        let width = font.size.width.as_ref().and_then(|width| self.parameter(keyword, width).ok());
        let size = point_size(self.parameter(keyword, &font.size.height)?, width);
        let fault = match self.resources.find(&ObjectName::new(None, &name), ObjectKind::Font)? {
            ResourceLookup::File(file) => Ok(file),
            ResourceLookup::Nothing => Err("was not found as a .ttf or .otf file".to_owned()),
            ResourceLookup::Unusable(fault) => Err(fault),
        };
        let chosen = match fault {
            Ok(file) => of_file(file, size),
            Err(fault) => {
                // Greenbar bundles the Liberation faces, so asking for one of those is no fault.
                if !name.to_lowercase().starts_with("liberation") {
                    let fault = format!("FONTNAME {} {fault}", quoted(&name));
                    self.resources.report_shortfall(fault, "the nearest bundled face prints", self.warnings)?;
                }
                Typeface::like(&name, size).unwrap_or(proportional(size)).into()
            }
        };
        Ok(Some(ChosenFont { glyph_rotation: self.rotation(keyword, &font.rotation)?, ..chosen }))
    }

    /// The size of double-byte characters under IGCCDEFNT.
    pub(super) fn double_byte_size(
        &mut self,
        name: &ResourceName,
        size: Option<&DdsPointSize>,
    ) -> Result<Option<PointSize>, Error> {
        let name = self.object_name(name).name;
        let size = PointSize::of_double_byte_font(&name, self.size(size));
        if size.is_none() {
            let fault = format!("IGCCDEFNT {} does not tell its size", quoted(&name));
            self.resources.report_shortfall(fault, "double-byte characters keep the standard one", self.warnings)?;
        }
        Ok(size)
    }

    /// An optional size. A field that holds zero gives none.
    fn size(&self, size: Option<&DdsPointSize>) -> Option<PointSize> {
        let points = |points: &Parameter<Points>| points.resolve(|slot| self.text_of(slot)).ok().map(|points| *points);
        Some(point_size(points(&size?.height)?, size?.width.as_ref().and_then(points)))
    }
}

fn proportional(PointSize { height, width }: PointSize) -> Typeface {
    Typeface { font: Font { family: Family::Sans, bold: false, italic: false, height, width }, advance: None }
}

fn of_file(file: Arc<Resource>, size: PointSize) -> ChosenFont {
    ChosenFont { file: Some(file), ..proportional(size).into() }
}
