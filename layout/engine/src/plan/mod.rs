//! A printer file compiled for one job into flat lists, so that a write looks up no names.

mod constant;
mod field;
mod format;
mod moves;

use std::sync::Arc;

use greenbar_dds::{self as dds, Action, Keyword, PrinterFile, fold_name};
use greenbar_page::{Catalog, Length, Style};

use crate::error::{quoted, suggestion};
use crate::layout::Layout;
use crate::limits::KEPT_FIELDS;
use crate::place::font::typeface_of_file;
use crate::record::{DateStyle, Intake};
use crate::{Error, Job, Warnings};
pub(crate) use field::{FieldPlan, Source};
pub(crate) use format::{FormatPlan, Slot, Usage};
pub(crate) use moves::Moves;

/// Everything about a job that no write changes.
pub(crate) struct Plan<'a> {
    pub file: &'a PrinterFile,
    pub layout: Layout,
    pub intake: Intake,
    pub formats: Vec<FormatPlan<'a>>,
    pub catalog: Arc<Catalog>,
    /// The formats to write when overflow is signalled.
    pub on_overflow: Vec<usize>,
    /// The font of the file's attributes.
    pub style: Style,
    /// The width of a blank in the file's font, if fields are moved into place with blanks and not by measure.
    pub blank_step: Option<Length>,
    /// RELPOS.
    pub relative: bool,
    /// The file has DFNLIN, so its text sits inside the cells of the grid.
    pub ruled: bool,
}

impl<'a> Plan<'a> {
    pub fn new(file: &'a PrinterFile, job: &Job, warnings: &mut Warnings) -> Result<Plan<'a>, Error> {
        let mut layout = Layout::new(file.attributes.with(&job.attributes), warnings);
        if let Some(device) = layout.device {
            for Keyword { name, .. } in file.ignored_keywords(layout.device) {
                warnings.add(format!("{name} is ignored under DEVTYPE({})", device.name()));
            }
        }
        if job.keep.len() > KEPT_FIELDS {
            return Err(Error::Limit(format!("the fields to keep are past the limit of {KEPT_FIELDS}")));
        }
        let mut keep: Vec<String> = job.keep.iter().map(|name| fold_name(name.trim())).collect();
        keep.sort();
        keep.dedup();
        let mut catalog = Catalog::default();
        let mut builder = format::Builder { file, layout: &layout, now: job.now, keep: &keep, catalog: &mut catalog };
        let formats: Vec<FormatPlan<'a>> = (0..file.formats.len()).map(|index| builder.format(index)).collect();
        let acting = |is_it: fn(&Action) -> bool| {
            file.all_keywords().any(|keyword| is_it(&keyword.action) && keyword.acts_on(layout.device))
        };
        let relative = acting(|action| matches!(action, Action::RelativePosition));
        let ruled = acting(|action| matches!(action, Action::GridRule(_)));
        if !acting(|action| matches!(action, Action::PageRotation(_) | Action::ZFold { .. })) {
            lengthen(&mut layout, &formats, warnings);
        }
        let style = file_style(&layout, warnings);
        let mut plan = Plan {
            file,
            intake: Intake {
                truncate: job.truncate,
                replacement: layout.attributes.replacement().filter(|character| !character.is_control()),
                date_style: DateStyle::of(&layout.attributes),
            },
            blank_step: blank_step(file, &layout, style),
            layout,
            formats,
            catalog: Arc::new(catalog),
            on_overflow: Vec::new(),
            style,
            relative,
            ruled,
        };
        for name in &job.on_overflow {
            let format = plan.format_named(name).map_err(|cause| Error::refused(format!("on overflow: {cause}")))?;
            plan.on_overflow.push(format.index);
        }
        Ok(plan)
    }

    /// The record format of a name in any letter case, or what to tell the user.
    pub fn format_named(&self, name: &str) -> Result<&FormatPlan<'a>, String> {
        let name = name.trim();
        self.formats.iter().find(|format| format.name().eq_ignore_ascii_case(name)).ok_or_else(|| {
            let nearest = suggestion(name, self.formats.iter().map(FormatPlan::name));
            format!("{} has no record format {}{nearest}", self.file.name, quoted(name))
        })
    }
}

/// Makes every page long enough for the lowest line that the file skips to.
fn lengthen(layout: &mut Layout, formats: &[FormatPlan<'_>], warnings: &mut Warnings) {
    let depth = |format: &FormatPlan<'_>| format.line_height * i32::from(format.lowest_line());
    let Some(format) = formats.iter().max_by_key(|format| depth(format)) else { return };
    if depth(format) > layout.setup.size.height {
        let line_height = layout.grid().line_height;
        let lines = (depth(format).0 + line_height.0 - 1) / line_height.0;
        layout.setup.size.height = line_height * lines;
        warnings.add(format!(
            "{} goes to line {}, past the end of the page, so pages are lengthened to {lines} lines: \
             give the PAGESIZE, LPI and OVRFLW that the file was made for",
            format.name(),
            format.lowest_line()
        ));
    }
}

/// The font that the attributes name.
pub(crate) fn file_style(layout: &Layout, warnings: &mut Warnings) -> Style {
    let mut style = Style::fixed(layout.grid().column_width);
    style.font.height = style.font.height.min(layout.grid().line_height * 4 / 3);
    let Some(font) = layout.attributes.font() else { return style };
    match typeface_of_file(&font) {
        Some(typeface) => Style { font: typeface.font, advance: typeface.advance, ..style },
        None => {
            warnings.add("the font in the file's attributes is not known, so the standard one prints".to_owned());
            style
        }
    }
}

/// IBM i cannot measure FONT(*DEVD), a coded font or a character set, so it moves along the line by printing blanks.
fn blank_step(file: &PrinterFile, layout: &Layout, style: Style) -> Option<Length> {
    let of_keywords =
        file.keywords.iter().filter(|keyword| keyword.acts_on(layout.device) && keyword.condition.is_always());
    let of_keywords = of_keywords.filter_map(|keyword| match &keyword.action {
        Action::Font(font) => Some(font.clone()),
        _ => None,
    });
    let style = match of_keywords.chain(layout.attributes.font()).next() {
        Some(font @ (dds::Font::Coded { .. } | dds::Font::CharacterSet { .. })) => {
            typeface_of_file(&font).map_or(style, |face| Style { font: face.font, advance: face.advance, ..style })
        }
        None if layout.attributes.device_font() => style,
        _ => return None,
    };
    Some(greenbar_fonts::width(" ", &style, &[]))
}
