//! A printer file prepared for one run into flat lists, so that a write looks up no names.

mod constant;
mod field;
mod format;
mod moves;
mod rules;

use std::sync::Arc;

use greenbar_dds::{DateFormat, DdsFont, Keyword, KeywordAction, Library, PrinterFile, fold_name};
use greenbar_input::{Error, Warnings, quoted, suggestion};
use greenbar_message::Code;
use greenbar_page::{Catalog, Length, Style};

use crate::LayoutSettings;
use crate::file_font::{FileFont, UserFont};
use crate::layout::FileLayout;
use crate::limits::KEPT_FIELDS;
use crate::typeface::typeface_of_file;

pub(crate) use field::{PreparedField, TextSource};
pub(crate) use format::CharacterUsage;
pub use format::{FieldSlot, PreparedFormat};
pub(crate) use moves::PaperMoves;
pub(crate) use rules::{DateStyle, ValueRules};

/// A printer file under the settings of one run: everything that no write changes.
pub struct PreparedFile<'a> {
    pub(crate) file: &'a PrinterFile,
    pub(crate) layout: FileLayout,
    pub(crate) value_rules: ValueRules,
    pub(crate) formats: Vec<PreparedFormat<'a>>,
    pub(crate) catalog: Arc<Catalog>,
    /// The formats to write when overflow is signalled.
    pub(crate) on_overflow: Vec<usize>,
    /// The font of the file's attributes.
    pub(crate) style: Style,
    /// The user's font file that the attributes name, which prints in place of `style`.
    pub(crate) user_font: Option<UserFont>,
    /// The width of a blank in the file's font, if fields are moved into place with blanks and not by measure.
    pub(crate) blank_step: Option<Length>,
    /// RELPOS.
    pub(crate) relative: bool,
    /// The file has DFNLIN, so its text sits inside the cells of the grid.
    pub(crate) ruled: bool,
}

impl<'a> PreparedFile<'a> {
    pub(crate) fn new(
        file: &'a PrinterFile,
        settings: &LayoutSettings,
        library: &dyn Library,
        warnings: &mut Warnings,
    ) -> Result<PreparedFile<'a>, Error> {
        let mut layout = FileLayout::new(file.attributes.with(&settings.attributes), warnings);
        if let Some(device) = layout.device {
            for Keyword { name, .. } in file.ignored_keywords(layout.device) {
                warnings.warn(Code::NoEffect, format!("{name} is ignored under DEVTYPE({})", device.name()));
            }
        }
        if settings.keep.len() > KEPT_FIELDS {
            return Err(Error::limit(format!("the fields to keep are past the limit of {KEPT_FIELDS}")));
        }
        let mut keep: Vec<String> = settings.keep.iter().map(|name| fold_name(name.trim())).collect();
        keep.sort();
        keep.dedup();
        let mut catalog = Catalog::default();
        let mut preparer =
            format::FormatPreparer { file, layout: &layout, now: settings.now, keep: &keep, catalog: &mut catalog };
        let formats: Vec<PreparedFormat<'a>> = (0..file.formats.len()).map(|index| preparer.format(index)).collect();
        let effective = |is_it: fn(&KeywordAction) -> bool| {
            file.all_keywords().any(|keyword| is_it(&keyword.action) && keyword.acts_on(layout.device))
        };
        let relative = effective(|action| matches!(action, KeywordAction::RelativePosition));
        let ruled = effective(|action| matches!(action, KeywordAction::GridRule(_)));
        // PAGRTT and ZFOLD change the size of single pages, so with them a low line may well fit.
        if !effective(|action| matches!(action, KeywordAction::PageRotation(_) | KeywordAction::ZFold { .. })) {
            lengthen(&mut layout, &formats, warnings);
        }
        let FileFont { style, user_font } = FileFont::find(&layout, library, warnings)?;
        let mut prepared = PreparedFile {
            file,
            value_rules: ValueRules {
                truncate: settings.truncate,
                replacement: layout.attributes.replacement().filter(|character| !character.is_control()),
                date_style: DateStyle::of(&layout.attributes),
                date_order: settings.table.date_order,
                text_order: settings.text_order,
                is_ebcdic: settings.is_ebcdic(),
            },
            blank_step: blank_step(file, &layout, style),
            layout,
            formats,
            catalog: Arc::new(catalog),
            on_overflow: Vec::new(),
            style,
            user_font,
            relative,
            ruled,
        };
        for name in &settings.on_overflow {
            let format = prepared
                .format_named(name)
                .map_err(|cause| Error::refused(Code::InvalidOption, format!("on overflow: {cause}")))?;
            prepared.on_overflow.push(format.index);
        }
        Ok(prepared)
    }

    /// The printer file that it was prepared from.
    pub fn file(&self) -> &'a PrinterFile {
        self.file
    }

    /// The record formats, in the order of the source.
    #[inline]
    pub fn formats(&self) -> &[PreparedFormat<'a>] {
        &self.formats
    }

    /// The order in which the run writes the parts of a date.
    pub fn date_order(&self) -> DateFormat {
        self.value_rules.date_style.order
    }

    /// The record format of a name in any letter case, or what to tell the user.
    pub fn format_named(&self, name: &str) -> Result<&PreparedFormat<'a>, String> {
        let name = name.trim();
        self.formats.iter().find(|format| format.name().eq_ignore_ascii_case(name)).ok_or_else(|| {
            let nearest = suggestion(name, self.formats.iter().map(PreparedFormat::name));
            format!("{} has no record format {}{nearest}", self.file.name, quoted(name))
        })
    }
}

/// Makes every page long enough for the lowest line that the file skips to.
fn lengthen(layout: &mut FileLayout, formats: &[PreparedFormat<'_>], warnings: &mut Warnings) {
    let depth = |format: &PreparedFormat<'_>| format.line_height * i32::from(format.lowest_line());
    let Some(format) = formats.iter().max_by_key(|format| depth(format)) else { return };
    if depth(format) > layout.setup.size.height {
        let line_height = layout.grid().line_height;
        let lines = (depth(format).0 + line_height.0 - 1) / line_height.0;
        layout.setup.size.height = line_height * lines;
        warnings.warn(
            Code::Changed,
            format!(
                "{} goes to line {}, past the end of the page, so pages are lengthened to {lines} lines: \
             give the PAGESIZE, LPI and OVRFLW that the file was made for",
                format.name(),
                format.lowest_line()
            ),
        );
    }
}

/// IBM i cannot measure FONT(*DEVD), a coded font or a character set, so it moves along the line by printing blanks.
fn blank_step(file: &PrinterFile, layout: &FileLayout, style: Style) -> Option<Length> {
    let of_keywords =
        file.keywords.iter().filter(|keyword| keyword.acts_on(layout.device) && keyword.condition.is_always());
    let of_keywords = of_keywords.filter_map(|keyword| match &keyword.action {
        KeywordAction::Font(font) => Some(font.clone()),
        _ => None,
    });
    let style = match of_keywords.chain(layout.attributes.font()).next() {
        Some(font @ (DdsFont::Coded { .. } | DdsFont::CharacterSet { .. })) => {
            typeface_of_file(&font).map_or(style, |face| Style { font: face.font, advance: face.advance, ..style })
        }
        None if layout.attributes.device_font() => style,
        _ => return None,
    };
    Some(greenbar_fonts::width(" ", &style, &[]))
}
