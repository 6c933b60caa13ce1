//! How a field looks in one write: the first keyword in effect of each kind, from the field up to the file.

use std::cell::Cell;
use std::sync::Arc;

use greenbar_dds::{DataType, DdsColor, DdsFont, DeviceType, DotPattern, FieldLocation, Keyword, KeywordAction};
use greenbar_fonts::PointSize;
use greenbar_input::{Error, WarningTopic};
use greenbar_page::{Font, Length, Page, Resource, Rotation, Style, StyleId};

use super::font::ChosenFont;
use super::{CurrentWrite, color};
use crate::keyword_groups::{controls_sheet, draws, has_no_step, marks_page, moves_paper, prepares_field};
use crate::layout;
use crate::prepared::{PreparedField, PreparedFile};

/// A style, and the user's font file that it is in, if any.
#[derive(Clone)]
pub(super) struct StyledFace {
    pub style: Style,
    pub file: Option<Arc<Resource>>,
}

/// The appearance of a field.
pub(super) struct Appearance {
    pub single: StyledFace,
    pub double: StyledFace,
    /// The pitch of a CPI keyword.
    pub pitch: Option<Length>,
    /// Its font is the file's.
    pub has_file_font: bool,
    /// The characters that DFNCHR redefines.
    pub patterns: Vec<DotPattern>,
    /// Plain ASCII with this appearance can take the fast path, which only needs a place on the grid and a width.
    pub is_plain: bool,
    /// The last page that got the single-byte style, and the style's index there.
    on_page: Cell<(u64, StyleId)>,
}

impl Appearance {
    /// The single-byte style, as a page knows it.
    #[inline]
    pub fn style_on(&self, page: &mut Page) -> StyleId {
        if self.on_page.get().0 != page.number {
            self.on_page.set((page.number, page.add_style(self.single.style)));
        }
        self.on_page.get().1
    }
}

/// The appearance that each field last had, with the indicators that gave it.
///
/// The indicators are `None` if a keyword took a value from the record, so that the appearance is worked out again.
pub(crate) struct AppearanceCache(Vec<Option<(Option<u128>, Appearance)>>);

impl AppearanceCache {
    pub fn new(prepared: &PreparedFile<'_>) -> AppearanceCache {
        AppearanceCache(prepared.catalog.fields.iter().map(|_| None).collect())
    }

    #[inline]
    pub(super) fn of(
        &mut self,
        field: &PreparedField<'_>,
        write: &mut CurrentWrite<'_, '_, '_>,
    ) -> Result<&Appearance, Error> {
        let indicators = Some(write.record.indicators.bits() & field.appearance_indicators);
        let known = &mut self.0[field.id.0 as usize];
        known.take_if(|(known, _)| *known != indicators);
        match known {
            Some((_, appearance)) => Ok(appearance),
            None => {
                write.read_a_field.set(false);
                let appearance = write.appearance(field)?;
                Ok(&known.insert((indicators.filter(|_| !write.read_a_field.get()), appearance)).1)
            }
        }
    }
}

/// What the keywords in effect ask for.
#[derive(Default)]
struct RequestedAppearance<'k> {
    font: Option<(ChosenFont, &'k Keyword)>,
    double_font: Option<ChosenFont>,
    double_size: Option<PointSize>,
    pitch: Option<Length>,
    /// CHRSIZ across and down, in tenths.
    scale: Option<(i32, i32)>,
    color: Option<DdsColor>,
    rotation: Option<Rotation>,
    highlight: Option<&'k Keyword>,
    underline: bool,
    rotate_double: bool,
    patterns: Vec<DotPattern>,
}

impl CurrentWrite<'_, '_, '_> {
    #[cold]
    fn appearance(&mut self, field: &PreparedField<'_>) -> Result<Appearance, Error> {
        let prepared = self.prepared;
        let asked = self.asked(field)?;
        let mut standard = prepared.style;
        if let Some(pitch) = asked.pitch {
            standard = Style::fixed(pitch);
        }
        let in_font = |chosen: &ChosenFont| StyledFace {
            style: Style {
                font: chosen.typeface.font,
                advance: chosen.typeface.advance,
                glyph_rotation: chosen.glyph_rotation,
                ..standard
            },
            file: chosen.file.clone(),
        };
        let of_attributes = prepared.user_font.as_ref().filter(|_| asked.pitch.is_none()).map(ChosenFont::from);
        let font = asked.font.as_ref().map(|(chosen, _)| chosen).or(of_attributes.as_ref());
        let mut single = font.map_or(StyledFace { style: standard, file: None }, in_font);
        let mut double = match asked.double_font.as_ref().or(font.filter(|_| field.field.definition.is_unicode())) {
            Some(chosen) => {
                let StyledFace { style, file } = in_font(chosen);
                let advance = style.advance.map_or(style.font.width, |advance| advance * 2);
                StyledFace { style: Style { advance: Some(advance), double_byte: true, ..style }, file }
            }
            None => StyledFace { style: self.double_byte_style(&asked)?, file: None },
        };
        if asked.rotate_double || prepared.layout.attributes.rotate_double_byte() {
            double.style.glyph_rotation = Rotation::ThreeQuarters;
        }
        let bold = self.is_bold(&asked);
        for style in [&mut single.style, &mut double.style] {
            let (across, down) = asked.scale.unwrap_or((10, 10));
            style.font.width = style.font.width * across / 10;
            style.font.height = style.font.height * down / 10;
            style.advance = style.advance.map(|advance| (advance * across / 10).max(Length(1)));
            style.font.bold |= bold;
            style.color = color::ink(asked.color);
            style.underline = asked.underline;
            style.rotation = asked.rotation.unwrap_or_default();
        }
        let on_grid = matches!(field.field.location, FieldLocation::Grid { .. })
            && !prepared.relative
            && prepared.blank_step.is_none();
        let is_bare =
            field.barcode.is_none() && field.notes.is_empty() && field.uniscript.is_none() && !field.full_width;
        let is_even = single.style.advance.is_some() && single.file.is_none() && asked.patterns.is_empty();
        let is_upright = asked.rotation.is_none() && !asked.underline && asked.pitch.is_none();
        let is_single = field.field.definition.data_type != DataType::Graphic;
        let is_of_file =
            |keyword: &Keyword| prepared.file.keywords.iter().any(|of_file| std::ptr::eq(of_file, keyword));
        Ok(Appearance {
            single,
            double,
            pitch: asked.pitch,
            has_file_font: asked.pitch.is_none() && asked.font.is_none_or(|(_, keyword)| is_of_file(keyword)),
            patterns: asked.patterns,
            on_page: Cell::default(),
            is_plain: on_grid && is_bare && is_even && is_upright && is_single && !prepared.layout.fold,
        })
    }

    fn asked<'k>(&mut self, field: &PreparedField<'k>) -> Result<RequestedAppearance<'k>, Error> {
        let mut asked = RequestedAppearance::default();
        for (index, &keyword) in field.appearance.iter().enumerate() {
            match &keyword.action {
                _ if !keyword.condition.holds(self.record.indicators) => {}
                KeywordAction::Underline => asked.underline = true,
                KeywordAction::Highlight => asked.highlight = Some(keyword),
                KeywordAction::RotateDoubleByte => asked.rotate_double = true,
                KeywordAction::Color(color) => asked.color = asked.color.or(Some(*color)),
                KeywordAction::TextRotation(turn) => asked.rotation = asked.rotation.or(Some(layout::rotation(*turn))),
                KeywordAction::DefineCharacters(patterns) => asked.patterns.extend(patterns),
                KeywordAction::CharacterSize { width, height } => {
                    asked.scale = asked.scale.or(Some(((*width).into(), (*height).into())));
                }
                KeywordAction::CharactersPerInch(pitch) if asked.font.is_none() => {
                    asked.pitch = asked.pitch.or(Some(Length::INCH / i32::from(*pitch).max(1)));
                }
                KeywordAction::DoubleByteFont { name, size }
                    if asked.double_size.is_none() && asked.double_font.is_none() =>
                {
                    asked.double_size = self.double_byte_size(name, size.as_ref())?;
                }
                KeywordAction::Font(font) => {
                    self.ask_font(&mut asked, field, keyword, font, index < field.own_appearance)?
                }
                // A keyword that is nearer to the field has already chosen the font.
                KeywordAction::CharactersPerInch(_) | KeywordAction::DoubleByteFont { .. } => {}
                moves_paper!() | controls_sheet!() | draws!() | marks_page!() | prepares_field!() | has_no_step!() => {}
            }
        }
        Ok(asked)
    }

    fn ask_font<'k>(
        &mut self,
        asked: &mut RequestedAppearance<'k>,
        field: &PreparedField<'_>,
        keyword: &'k Keyword,
        font: &DdsFont,
        is_own: bool,
    ) -> Result<(), Error> {
        // FONTNAME's code pages say whether it is for single-byte text, double-byte text or both. If it has no code
        // page and is not the field's own, it is only for Unicode fields.
        let (single, double) = match font {
            DdsFont::Named(name) if !field.field.definition.is_unicode() => {
                match (name.code_page.is_some(), name.double_byte_code_page.is_some()) {
                    (false, false) if !is_own => {
                        let mut fields = self.prepared.file.formats.iter().flat_map(|format| &format.fields);
                        if !fields.any(|field| field.definition.is_unicode()) {
                            let what = "serves only Unicode fields, and there are none: give it a (*CODEPAGE name)";
                            self.warn(WarningTopic::Ignored, keyword, || what.to_owned());
                        }
                        (false, false)
                    }
                    (false, false) => (true, true),
                    serves => serves,
                }
            }
            _ => (true, false),
        };
        let single = single && asked.font.is_none() && asked.pitch.is_none();
        let double = double && asked.double_font.is_none() && asked.double_size.is_none();
        if (single || double)
            && let Some(chosen) = self.font(keyword, font)?
        {
            if double {
                asked.double_font = Some(chosen.clone());
            }
            if single {
                asked.font = Some((chosen, keyword));
            }
        }
        Ok(())
    }

    /// Double-byte text in the bundled faces, at the size of IGCCDEFNT or the pitch of IGCCPI.
    fn double_byte_style(&mut self, asked: &RequestedAppearance<'_>) -> Result<Style, Error> {
        let layout = &self.prepared.layout;
        let size = match (asked.double_size, layout.attributes.double_byte_font()) {
            (None, Some((name, size))) => self.double_byte_size(&name, size.as_ref())?,
            (size, _) => size,
        };
        let column = asked.pitch.unwrap_or(layout.grid().column_width);
        let advance = layout.double_byte_pitch.unwrap_or(column * 2);
        let mut single = Style::fixed(column);
        single.font.height = single.font.height.min(layout.grid().line_height);
        let style = single.double_byte(advance);
        Ok(match size {
            Some(PointSize { height, width }) => {
                Style { font: Font { height, width, ..style.font }, advance: Some(width), ..style }
            }
            None => style,
        })
    }

    fn is_bold(&mut self, asked: &RequestedAppearance<'_>) -> bool {
        let Some(highlight) = asked.highlight else { return false };
        let by_resource = asked.font.as_ref().map(|(_, keyword)| keyword).filter(|keyword| {
            matches!(keyword.action, KeywordAction::Font(DdsFont::Coded { .. } | DdsFont::CharacterSet { .. }))
        });
        match by_resource.filter(|_| self.prepared.layout.device == Some(DeviceType::Afpds)) {
            Some(font) => {
                self.warn(WarningTopic::Ignored, highlight, || {
                    format!("is ignored with {} under DEVTYPE(*AFPDS)", font.name)
                });
                false
            }
            None => true,
        }
    }
}
