//! Which keywords a printer file may have and where, and compiling those that act.

use std::collections::HashMap;

use crate::keywords::{
    FieldScope, KeywordLevel, KeywordName, KeywordRole, KeywordUse, Property, WrittenKeyword, warn_of_ignored_options,
};
use crate::model::Keyword;
use crate::phrases;
use crate::reporter::{Failed, Reporter};
use crate::values::KeywordAction;

/// Checks the keywords of one place. Each that is unknown, out of place or wrongly repeated is an error.
pub(super) fn recognise(
    keywords: Vec<WrittenKeyword>,
    level: KeywordLevel,
    reporter: &mut Reporter,
) -> Vec<Result<KeywordUse, Failed>> {
    // For each keyword so far, whether its latest use had indicators.
    let mut seen = HashMap::new();
    let check = |written: WrittenKeyword| {
        let known = KeywordName::spelled(&written.name).filter(|name| name.rules().is_for_printer_files());
        let name = known.ok_or_else(|| unknown(&written, reporter))?;
        let keyword = written.recognised_as(name);
        check_level(&keyword, level, reporter)?;
        check_indicators(&keyword, level, reporter)?;
        if let Some(earlier_has_indicators) = seen.insert(name, keyword.conditioning.span.is_some()) {
            check_repeat(&keyword, earlier_has_indicators, level, reporter)?;
        }
        Ok(keyword)
    };
    keywords.into_iter().map(check).collect()
}

fn check_level(keyword: &KeywordUse, level: KeywordLevel, reporter: &mut Reporter) -> Result<(), Failed> {
    let name = keyword.name;
    let levels = name.rules().levels;
    if levels.contains(&level) {
        return Ok(());
    }
    // A literal on a line with no location attaches itself to the record format or the file above it.
    if name == KeywordName::DFT {
        let hint = "give it a position in columns 42-44, or the name *NONE and POSITION";
        return Err(reporter.error(keyword.span(), "this constant has no location", hint));
    }
    let allowed = phrases::list_of_choices(&levels.iter().map(|level| level.name()).collect::<Vec<_>>());
    let message = format!("{name} is not allowed at {} level: it is a {allowed} keyword", level.name());
    let hint = match levels[levels.len() - 1] {
        KeywordLevel::File => "move it above the first record format",
        KeywordLevel::Record => "move it to a record format, before that format's first field",
        KeywordLevel::Field => "move it to a field, on the field's own line or after it",
    };
    Err(reporter.error(keyword.span(), message, hint))
}

fn check_indicators(keyword: &KeywordUse, level: KeywordLevel, reporter: &mut Reporter) -> Result<(), Failed> {
    let name = keyword.name;
    match keyword.conditioning.span {
        Some(span) if !name.has(Property::TakesIndicators) => {
            let hint = match level {
                KeywordLevel::Field => "put the indicators on the line that has the field's name or location",
                KeywordLevel::File | KeywordLevel::Record => "remove them",
            };
            Err(reporter.error(span, format!("{name} cannot have indicators"), hint))
        }
        None if level == KeywordLevel::File && name.has(Property::MovesPaper) => {
            let message = format!("a file-level {name} must have an indicator");
            Err(reporter.error(keyword.span(), message, "give it one, or move it below the R line of a record format"))
        }
        _ => Ok(()),
    }
}

fn unknown(keyword: &WrittenKeyword, reporter: &mut Reporter) -> Failed {
    let name = keyword.name.as_str();
    let known =
        KeywordName::ALL_NAMES.iter().filter(|known| known.rules().is_for_printer_files()).map(|known| known.as_str());
    let hint = match reporter.has_room().then(|| phrases::nearest_name(name, known)).flatten() {
        Some(nearest) => format!("did you mean {nearest}?"),
        None if name.starts_with(['"', '‘', '’', '“']) => {
            "a literal goes between straight single quotes, as in 'Total'".to_owned()
        }
        None if crate::Attribute::named(name).is_some() => {
            format!("{name} is an attribute: give it with the CRTPRTF parameters")
        }
        None if name.starts_with("DSP") || name.starts_with("SFL") => {
            format!("{name} belongs to display files; check that this is the printer file's member")
        }
        None => "keywords start in column 45, and a constant goes between single quotes".to_owned(),
    };
    reporter.error(keyword.span(), format!("{name} is not a printer-file keyword"), hint)
}

/// A second use is let through where it has a plain meaning.
fn check_repeat(
    keyword: &KeywordUse,
    earlier_has_indicators: bool,
    level: KeywordLevel,
    reporter: &mut Reporter,
) -> Result<(), Failed> {
    let name = keyword.name;
    if name.has(Property::MayRepeat) {
        return Ok(());
    }
    let message = format!("{name} appears more than once on this {}", level.name());
    let both_have_indicators = earlier_has_indicators && keyword.conditioning.span.is_some();
    if both_have_indicators || name.has(Property::MayRepeatWithWarning) {
        reporter.warning(keyword.span(), message, "IBM i allows it once");
        return Ok(());
    }
    let hint =
        if name == KeywordName::DFT { "give each constant a line with its own position" } else { "keep one of them" };
    Err(reporter.error(keyword.span(), message, hint))
}

/// The keyword that a use stands for; none if it only defines a field or the file.
pub(super) fn compile(
    keyword: &KeywordUse,
    scope: Option<&FieldScope>,
    reporter: &mut Reporter,
) -> Result<Option<Keyword>, Failed> {
    let rules = keyword.name.rules();
    let KeywordRole::Acts(parser) = rules.role else { return Ok(None) };
    let action = keyword.read(scope, reporter, parser)?;
    match &action {
        KeywordAction::Unsupported => {
            let message = format!("{} is not supported, and has no effect", keyword.name);
            reporter.warning(keyword.span(), message, "it needs one of IBM's own binary resources");
        }
        KeywordAction::Barcode(barcode) if !barcode.symbology.is_supported() => {
            let message = format!("BARCODE({}) is not supported, so its data prints as text", keyword.parameters[0]);
            reporter.warning(keyword.span(), message, "choose another symbology");
        }
        KeywordAction::Picture(_) => warn_of_ignored_options(keyword, reporter),
        _ => {}
    }
    let condition = keyword.conditioning.condition.clone();
    Ok(Some(Keyword {
        name: keyword.name,
        source_line: keyword.span().line,
        condition,
        action,
        devices: rules.devices,
        spelling: keyword.spelling(),
    }))
}
