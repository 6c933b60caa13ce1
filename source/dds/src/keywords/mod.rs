//! Printer-file keywords: where they may stand, and what their parameters mean.

mod arguments;
mod barcode;
mod fonts;
mod graphics;
mod table;

use std::collections::HashMap;

pub(crate) use arguments::{Arguments, Parsed, Scope, ScopeField, read};
pub(crate) use table::{Level, Rules};

use crate::model::{Action, DotPattern, Keyword, PrintQuality, Staple};
use crate::report::{Failed, Report};
use crate::statement::Use;
use crate::wording;
use arguments::Needs;

/// The keywords that move the paper.
pub(crate) const SPACING: &[&str] = &["SKIPA", "SKIPB", "SPACEA", "SPACEB"];

/// Drops, with an error, each keyword that is unknown or out of place. Gives the first such error.
pub(crate) fn admit(keywords: &mut Vec<Use>, level: Level, report: &mut Report) -> Option<Failed> {
    let mut first = None;
    let mut seen = HashMap::new();
    keywords.retain(|keyword| {
        let checked = check(keyword, level, report).and_then(|rules| {
            let earlier = seen.insert(rules.name, keyword.conditioning.span.is_some());
            earlier.filter(|_| !rules.repeats).map_or(Ok(()), |optioned| repeated(keyword, optioned, level, report))
        });
        checked.map_err(|failed| first.get_or_insert(failed)).is_ok()
    });
    keywords.shrink_to_fit();
    first
}

fn check(keyword: &Use, level: Level, report: &mut Report) -> Result<&'static Rules, Failed> {
    let name = keyword.name.as_str();
    let rules = Rules::named(name).ok_or_else(|| unknown(keyword, report))?;
    if !rules.levels.contains(&level) {
        let (message, hint) = match (name, rules.levels) {
            ("DFT", _) => (
                "this constant has no location".to_owned(),
                "give it a position in columns 42-44, or the name *NONE and POSITION",
            ),
            (_, levels) => {
                let allowed = wording::either(&levels.iter().map(|level| level.name()).collect::<Vec<_>>());
                let hint = match levels[levels.len() - 1] {
                    Level::File => "move it above the first record format",
                    Level::Record => "move it to a record format, before that format's first field",
                    Level::Field => "move it to a field, on the field's own line or after it",
                };
                (format!("{name} is not allowed at {} level: it is a {allowed} keyword", level.name()), hint)
            }
        };
        return Err(report.error(keyword.span(), message, hint));
    }
    match keyword.conditioning.span {
        Some(span) if !rules.takes_indicators => {
            let hint = "put the indicators on the line that has the field's name or location";
            Err(report.error(
                span,
                format!("{name} cannot have indicators"),
                if level == Level::Field { hint } else { "remove them" },
            ))
        }
        None if level == Level::File && SPACING.contains(&name) => {
            let message = format!("a file-level {name} must have an indicator");
            Err(report.error(keyword.span(), message, "give it one, or move it below the R line of a record format"))
        }
        _ => Ok(rules),
    }
}

fn unknown(keyword: &Use, report: &mut Report) -> Failed {
    let name = keyword.name.as_str();
    let known = Rules::all().iter().map(|rules| rules.name);
    let hint = match report.has_room().then(|| wording::nearest(name, known)).flatten() {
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
    report.error(keyword.span(), format!("{name} is not a printer-file keyword"), hint)
}

/// A second use is let through where it has a plain meaning.
fn repeated(keyword: &Use, earlier_is_optioned: bool, level: Level, report: &mut Report) -> Result<(), Failed> {
    let (name, level) = (keyword.name.as_str(), level.name());
    let message = format!("{name} appears more than once on this {level}");
    let both_optioned = earlier_is_optioned && keyword.conditioning.span.is_some();
    if both_optioned || ["HIGHLIGHT", "UNDERLINE", "TEXT", "INDARA"].contains(&name) {
        report.warning(keyword.span(), message, "IBM i allows it once");
        return Ok(());
    }
    let hint = if name == "DFT" { "give each constant a line with its own position" } else { "keep one of them" };
    Err(report.error(keyword.span(), message, hint))
}

/// The keyword that a use stands for; none if it only defines a field or the file.
pub(crate) fn compile(keyword: &Use, scope: Option<&Scope>, report: &mut Report) -> Result<Option<Keyword>, Failed> {
    let Some(rules) = Rules::named(&keyword.name).filter(|rules| !DEFINING.contains(&rules.name)) else {
        return Ok(None);
    };
    let action = read(keyword, scope, report, action)?;
    match &action {
        Action::Unsupported => {
            let message = format!("{} is not supported, and has no effect", rules.name);
            report.warning(keyword.span(), message, "it needs one of IBM's own binary resources");
        }
        Action::Barcode(barcode) if !barcode.symbology.is_supported() => {
            let message = format!("BARCODE({}) is not supported, so its data prints as text", keyword.parameters[0]);
            report.warning(keyword.span(), message, "choose another symbology");
        }
        Action::Picture(_) => graphics::warn_of_idle_options(keyword, report),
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

fn action(arguments: &mut Arguments<'_>) -> Parsed<Action> {
    Ok(match arguments.name {
        "SKIPB" => Action::SkipBefore(arguments.whole("line", 1..=255)?),
        "SKIPA" => Action::SkipAfter(arguments.whole("line", 1..=255)?),
        "SPACEB" => Action::SpaceBefore(arguments.whole("number of lines", 0..=255)?),
        "SPACEA" => Action::SpaceAfter(arguments.whole("number of lines", 0..=255)?),
        "ENDPAGE" => Action::EndPage,
        "BLKFOLD" => Action::BlankFold,
        "LPI" => {
            Action::LinesPerInch(arguments.choice("density", &[("4", 4), ("6", 6), ("8", 8), ("9", 9), ("12", 12)])?)
        }
        "RELPOS" => Action::RelativePosition,

        "POSITION" => Action::Position(graphics::point(arguments)?),
        "BOX" => Action::Box(graphics::frame(arguments)?),
        "LINE" => Action::Line(graphics::line(arguments)?),
        "DFNLIN" => Action::GridRule(graphics::grid_rule(arguments)?),
        "OVERLAY" | "PAGSEG" => Action::Picture(graphics::stored_picture(arguments)?),
        "AFPRSC" => Action::Picture(graphics::stream_file(arguments)?),
        "GDF" => graphics::chart(arguments).map(|()| Action::Unsupported)?,
        "BARCODE" => Action::Barcode(barcode::barcode(arguments)?),

        "UNDERLINE" => Action::Underline,
        "HIGHLIGHT" => Action::Highlight,
        "COLOR" => Action::Color(graphics::color(arguments)?),
        "CPI" => Action::CharactersPerInch(arguments.choice("pitch", &[("10", 10), ("15", 15)])?),
        "CHRSIZ" => {
            let width = arguments.decimal("width", 1, 10..=200)?;
            Action::CharacterSize {
                width,
                height: if arguments.is_empty() { 10 } else { arguments.decimal("height", 1, 10..=200)? },
            }
        }
        "TXTRTT" => Action::TextRotation(arguments.value("angle")?),
        "FONT" | "CDEFNT" | "FNTCHRSET" | "FONTNAME" => Action::Font(fonts::font(arguments)?),

        "IGCCDEFNT" => Action::DoubleByteFont { name: arguments.resource("font", 8)?, size: fonts::size(arguments)? },
        "IGCCHRRTT" => Action::RotateDoubleByte,
        "IGCALTTYP" => Action::AlternateType,
        "IGCANKCNV" => Action::FullWidth,
        "CCSID" => Action::Ccsid(fonts::ccsid(arguments)?),
        "UNISCRIPT" => Action::Uniscript(fonts::uniscript(arguments)?),
        "CHRID" => Action::CharacterIdentifier,
        "CVTDTA" => Action::ConvertData,
        "TRNSPY" => Action::Transparent,
        "DFNCHR" => Action::DefineCharacters(dot_patterns(arguments)?),
        _ => sheet_action(arguments)?,
    })
}

fn sheet_action(arguments: &mut Arguments<'_>) -> Parsed<Action> {
    use PrintQuality::{Draft, FastDraft, NearLetter, Standard};
    Ok(match arguments.name {
        "DRAWER" => Action::Drawer(arguments.parameter("paper source", Needs::exactly(4))?),
        "DUPLEX" => Action::Duplex(arguments.parameter("value", Needs::exactly(7))?),
        "OUTBIN" => Action::OutputBin(arguments.parameter("bin", Needs::Zoned(5, 0))?),
        "PAGRTT" => Action::PageRotation(arguments.value("angle")?),
        "STAPLE" => {
            Action::Staple(arguments.option(&[("*ON", Staple::On), ("*OFF", Staple::Off)]).unwrap_or(Staple::Now))
        }
        "ZFOLD" => {
            arguments.choice("edge", &["*BOT", "*RIGHT", "*TOP", "*LEFT", "*DEVD"].map(|edge| (edge, ())))?;
            Action::ZFold { a3: arguments.choice("paper", &[("*LEDGER", false), ("*A3", true)])? }
        }
        "FORCE" => Action::Force,
        "PRTQLTY" => {
            let qualities = [("*STD", Standard), ("*DRAFT", Draft), ("*NLQ", NearLetter), ("*FASTDRAFT", FastDraft)];
            Action::PrintQuality(arguments.choice("quality", &qualities)?)
        }
        "STRPAGGRP" => Action::StartPageGroup(arguments.text("name", 250)?),
        "ENDPAGGRP" => Action::EndPageGroup,
        "DOCIDXTAG" => Action::IndexTag {
            name: arguments.text("name", 250)?,
            value: arguments.text("value", 250)?,
            level: arguments.parameter("level", Needs::exactly(5))?,
        },
        "DTASTMCMD" => Action::DataStreamCommand(arguments.text("text", 255)?),
        // INVDTAMAP and INVMMAP.
        _ => arguments.text("map", 8).map(|_| Action::Unsupported)?,
    })
}

fn dot_patterns(arguments: &mut Arguments<'_>) -> Parsed<Vec<DotPattern>> {
    const MOST: usize = 50;
    let mut patterns = Vec::new();
    while patterns.is_empty() || !arguments.is_empty() {
        let [code_point] = arguments.bytes("code point")?;
        if code_point == 0 || patterns.len() == MOST {
            return Err(arguments.fault(format!("DFNCHR takes up to {MOST} code points, and not X'00'")));
        }
        patterns.push(DotPattern { code_point, columns: arguments.bytes("pattern")? });
    }
    Ok(patterns)
}
