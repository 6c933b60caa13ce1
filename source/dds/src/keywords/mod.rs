//! Printer-file keywords: where they may stand, and what their parameters mean.

mod barcode;
mod fonts;
mod graphics;
mod parameter_reader;
mod table;

use std::collections::HashMap;

pub(crate) use parameter_reader::{FieldScope, ParameterReader, Parsed, ScopeField, read};
pub(crate) use table::{KeywordLevel, KeywordRules};

use crate::model::Keyword;
use crate::phrases;
use crate::reporter::{Failed, Reporter};
use crate::statement::KeywordUse;
use crate::values::{Action, DotPattern, PrintQuality, Staple};
use parameter_reader::FieldRequirement;

/// The keywords that move the paper.
pub(crate) const SPACING: &[&str] = &["SKIPA", "SKIPB", "SPACEA", "SPACEB"];

/// Drops, with an error, each keyword that is unknown or out of place. Gives the first such error.
pub(crate) fn admit(keywords: &mut Vec<KeywordUse>, level: KeywordLevel, reporter: &mut Reporter) -> Option<Failed> {
    let mut first = None;
    let mut seen = HashMap::new();
    keywords.retain(|keyword| {
        let checked = check(keyword, level, reporter).and_then(|rules| {
            let earlier = seen.insert(rules.name, keyword.conditioning.span.is_some());
            earlier.filter(|_| !rules.repeats).map_or(Ok(()), |optioned| repeated(keyword, optioned, level, reporter))
        });
        checked.map_err(|failed| first.get_or_insert(failed)).is_ok()
    });
    keywords.shrink_to_fit();
    first
}

fn check(keyword: &KeywordUse, level: KeywordLevel, reporter: &mut Reporter) -> Result<&'static KeywordRules, Failed> {
    let name = keyword.name.as_str();
    let rules = KeywordRules::named(name).ok_or_else(|| unknown(keyword, reporter))?;
    if !rules.levels.contains(&level) {
        let (message, hint) = match (name, rules.levels) {
            ("DFT", _) => (
                "this constant has no location".to_owned(),
                "give it a position in columns 42-44, or the name *NONE and POSITION",
            ),
            (_, levels) => {
                let allowed = phrases::list_of_choices(&levels.iter().map(|level| level.name()).collect::<Vec<_>>());
                let hint = match levels[levels.len() - 1] {
                    KeywordLevel::File => "move it above the first record format",
                    KeywordLevel::Record => "move it to a record format, before that format's first field",
                    KeywordLevel::Field => "move it to a field, on the field's own line or after it",
                };
                (format!("{name} is not allowed at {} level: it is a {allowed} keyword", level.name()), hint)
            }
        };
        return Err(reporter.error(keyword.span(), message, hint));
    }
    match keyword.conditioning.span {
        Some(span) if !rules.takes_indicators => {
            let hint = "put the indicators on the line that has the field's name or location";
            Err(reporter.error(
                span,
                format!("{name} cannot have indicators"),
                if level == KeywordLevel::Field { hint } else { "remove them" },
            ))
        }
        None if level == KeywordLevel::File && SPACING.contains(&name) => {
            let message = format!("a file-level {name} must have an indicator");
            Err(reporter.error(keyword.span(), message, "give it one, or move it below the R line of a record format"))
        }
        _ => Ok(rules),
    }
}

fn unknown(keyword: &KeywordUse, reporter: &mut Reporter) -> Failed {
    let name = keyword.name.as_str();
    let known = KeywordRules::all().iter().map(|rules| rules.name);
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
fn repeated(
    keyword: &KeywordUse,
    earlier_is_optioned: bool,
    level: KeywordLevel,
    reporter: &mut Reporter,
) -> Result<(), Failed> {
    let (name, level) = (keyword.name.as_str(), level.name());
    let message = format!("{name} appears more than once on this {level}");
    let both_optioned = earlier_is_optioned && keyword.conditioning.span.is_some();
    if both_optioned || ["HIGHLIGHT", "UNDERLINE", "TEXT", "INDARA"].contains(&name) {
        reporter.warning(keyword.span(), message, "IBM i allows it once");
        return Ok(());
    }
    let hint = if name == "DFT" { "give each constant a line with its own position" } else { "keep one of them" };
    Err(reporter.error(keyword.span(), message, hint))
}

/// The keyword that a use stands for; none if it only defines a field or the file.
pub(crate) fn compile(
    keyword: &KeywordUse,
    scope: Option<&FieldScope>,
    reporter: &mut Reporter,
) -> Result<Option<Keyword>, Failed> {
    let Some(rules) = KeywordRules::named(&keyword.name).filter(|rules| !DEFINING.contains(&rules.name)) else {
        return Ok(None);
    };
    let action = read(keyword, scope, reporter, action)?;
    match &action {
        Action::Unsupported => {
            let message = format!("{} is not supported, and has no effect", rules.name);
            reporter.warning(keyword.span(), message, "it needs one of IBM's own binary resources");
        }
        Action::Barcode(barcode) if !barcode.symbology.is_supported() => {
            let message = format!("BARCODE({}) is not supported, so its data prints as text", keyword.parameters[0]);
            reporter.warning(keyword.span(), message, "choose another symbology");
        }
        Action::Picture(_) => graphics::warn_of_ignored_options(keyword, reporter),
        _ => {}
    }
    let condition = keyword.conditioning.condition.clone();
    Ok(Some(Keyword {
        name: rules.name,
        source_line: keyword.span().line,
        condition,
        action,
        devices: rules.devices,
        spelling: keyword.spelling(),
    }))
}

/// The keywords that have done their work once the file is compiled.
#[rustfmt::skip]
const DEFINING: &[&str] = &[
    "ALIAS", "DATE", "DATFMT", "DATSEP", "DFT", "DLTEDT", "EDTCDE", "EDTWRD", "FLTFIXDEC", "FLTPCN", "INDARA",
    "INDTXT", "MSGCON", "PAGNBR", "REF", "REFFLD", "TEXT", "TIME", "TIMFMT", "TIMSEP",
];

fn action(parameters: &mut ParameterReader<'_>) -> Parsed<Action> {
    Ok(match parameters.name {
        "SKIPB" => Action::SkipBefore(parameters.whole("line", 1..=255)?),
        "SKIPA" => Action::SkipAfter(parameters.whole("line", 1..=255)?),
        "SPACEB" => Action::SpaceBefore(parameters.whole("number of lines", 0..=255)?),
        "SPACEA" => Action::SpaceAfter(parameters.whole("number of lines", 0..=255)?),
        "ENDPAGE" => Action::EndPage,
        "BLKFOLD" => Action::BlankFold,
        "LPI" => {
            Action::LinesPerInch(parameters.choice("density", &[("4", 4), ("6", 6), ("8", 8), ("9", 9), ("12", 12)])?)
        }
        "RELPOS" => Action::RelativePosition,

        "POSITION" => Action::Position(graphics::point(parameters)?),
        "BOX" => Action::Box(graphics::frame(parameters)?),
        "LINE" => Action::Line(graphics::line(parameters)?),
        "DFNLIN" => Action::GridRule(graphics::grid_rule(parameters)?),
        "OVERLAY" | "PAGSEG" => Action::Picture(graphics::stored_picture(parameters)?),
        "AFPRSC" => Action::Picture(graphics::stream_file(parameters)?),
        "GDF" => graphics::chart(parameters).map(|()| Action::Unsupported)?,
        "BARCODE" => Action::Barcode(barcode::barcode(parameters)?),

        "UNDERLINE" => Action::Underline,
        "HIGHLIGHT" => Action::Highlight,
        "COLOR" => Action::Color(graphics::color(parameters)?),
        "CPI" => Action::CharactersPerInch(parameters.choice("pitch", &[("10", 10), ("15", 15)])?),
        "CHRSIZ" => {
            let width = parameters.decimal("width", 1, 10..=200)?;
            Action::CharacterSize {
                width,
                height: if parameters.is_empty() { 10 } else { parameters.decimal("height", 1, 10..=200)? },
            }
        }
        "TXTRTT" => Action::TextRotation(parameters.value("angle")?),
        "FONT" | "CDEFNT" | "FNTCHRSET" | "FONTNAME" => Action::Font(fonts::font(parameters)?),

        "IGCCDEFNT" => Action::DoubleByteFont { name: parameters.resource("font", 8)?, size: fonts::size(parameters)? },
        "IGCCHRRTT" => Action::RotateDoubleByte,
        "IGCALTTYP" => Action::AlternateType,
        "IGCANKCNV" => Action::FullWidth,
        "CCSID" => Action::Ccsid(fonts::ccsid(parameters)?),
        "UNISCRIPT" => Action::Uniscript(fonts::uniscript(parameters)?),
        "CHRID" => Action::CharacterIdentifier,
        "CVTDTA" => Action::ConvertData,
        "TRNSPY" => Action::Transparent,
        "DFNCHR" => Action::DefineCharacters(dot_patterns(parameters)?),
        _ => sheet_action(parameters)?,
    })
}

fn sheet_action(parameters: &mut ParameterReader<'_>) -> Parsed<Action> {
    use PrintQuality::{Draft, FastDraft, NearLetter, Standard};
    Ok(match parameters.name {
        "DRAWER" => Action::Drawer(parameters.parameter("paper source", FieldRequirement::exactly(4))?),
        "DUPLEX" => Action::Duplex(parameters.parameter("value", FieldRequirement::exactly(7))?),
        "OUTBIN" => Action::OutputBin(parameters.parameter("bin", FieldRequirement::Zoned(5, 0))?),
        "PAGRTT" => Action::PageRotation(parameters.value("angle")?),
        "STAPLE" => {
            Action::Staple(parameters.option(&[("*ON", Staple::On), ("*OFF", Staple::Off)]).unwrap_or(Staple::Now))
        }
        "ZFOLD" => {
            parameters.choice("edge", &["*BOT", "*RIGHT", "*TOP", "*LEFT", "*DEVD"].map(|edge| (edge, ())))?;
            Action::ZFold { a3: parameters.choice("paper", &[("*LEDGER", false), ("*A3", true)])? }
        }
        "FORCE" => Action::Force,
        "PRTQLTY" => {
            let qualities = [("*STD", Standard), ("*DRAFT", Draft), ("*NLQ", NearLetter), ("*FASTDRAFT", FastDraft)];
            Action::PrintQuality(parameters.choice("quality", &qualities)?)
        }
        "STRPAGGRP" => Action::StartPageGroup(parameters.text("name", 250)?),
        "ENDPAGGRP" => Action::EndPageGroup,
        "DOCIDXTAG" => Action::IndexTag {
            name: parameters.text("name", 250)?,
            value: parameters.text("value", 250)?,
            level: parameters.parameter("level", FieldRequirement::exactly(5))?,
        },
        "DTASTMCMD" => Action::DataStreamCommand(parameters.text("text", 255)?),
        // INVDTAMAP and INVMMAP.
        _ => parameters.text("map", 8).map(|_| Action::Unsupported)?,
    })
}

fn dot_patterns(parameters: &mut ParameterReader<'_>) -> Parsed<Vec<DotPattern>> {
    const MOST: usize = 50;
    let mut patterns = Vec::new();
    while patterns.is_empty() || !parameters.is_empty() {
        let [code_point] = parameters.bytes("code point")?;
        if code_point == 0 || patterns.len() == MOST {
            return Err(parameters.fault(format!("DFNCHR takes up to {MOST} code points, and not X'00'")));
        }
        patterns.push(DotPattern { code_point, columns: parameters.bytes("pattern")? });
    }
    Ok(patterns)
}
