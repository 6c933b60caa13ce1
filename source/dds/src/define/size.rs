//! A field's data type, length and decimals.

use greenbar_edit::MAX_DIGITS;

use super::optional;
use crate::keywords::{KeywordName, ParameterReader, Parsed};
use crate::limits::MAX_RECORD;
use crate::reporter::{Failed, Reporter};
use crate::statement::columns::{DATA_TYPE, DECIMALS, LENGTH};
use crate::statement::{Amount, SourceEntry};
use crate::values::{DataType, DateFormat, FieldDefinition, Precision, Separator, TimeFormat};

/// The kind of file that a field is in.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum FileKind {
    Printer,
    Physical,
    Logical,
}

pub(super) fn definition(
    entry: &SourceEntry,
    base: Option<FieldDefinition>,
    file_kind: FileKind,
    reporter: &mut Reporter,
) -> Result<FieldDefinition, Failed> {
    let data_type = refine(entry, data_type(entry, base, file_kind, reporter)?, reporter)?;
    let length = length(entry, data_type, base, reporter)?;
    let title = entry.title();
    let decimals = match entry.decimals {
        Some(_) if !data_type.is_numeric() => {
            let message = format!("{title} is of type {}, which has no decimals", data_type.letter());
            return Err(reporter.error(entry.span(DECIMALS), message, "leave columns 36-37 blank, or make it type S"));
        }
        _ if !data_type.is_numeric() => Some(0),
        None => Some(base.map_or(0, |base| base.decimals)),
        Some(amount) => adjust(amount, base.map(|base| base.decimals)),
    };
    let Some(decimals) = decimals.filter(|&decimals| decimals <= length) else {
        let message = format!("the decimals of {title} must be from 0 to its length, {length}");
        return Err(reporter.error(
            entry.span(DECIMALS),
            message,
            "the length counts all digits, the decimals among them",
        ));
    };
    let keeps_ccsid =
        |base: &FieldDefinition| base.data_type == data_type && (file_kind != FileKind::Printer || base.is_unicode());
    Ok(FieldDefinition { data_type, length, decimals, ccsid: base.filter(keeps_ccsid).and_then(|base| base.ccsid) })
}

fn adjust(amount: Amount, base: Option<usize>) -> Option<usize> {
    match amount {
        Amount::Exactly(number) => Some(number),
        Amount::More(more) => Some(base? + more),
        Amount::Less(less) => base?.checked_sub(less),
    }
}

fn data_type(
    entry: &SourceEntry,
    base: Option<FieldDefinition>,
    file_kind: FileKind,
    reporter: &mut Reporter,
) -> Result<DataType, Failed> {
    let is_printer = file_kind == FileKind::Printer;
    // A printer file has no packed, binary or hexadecimal fields, so those are inherited as the nearest type.
    let base = base.map(|base| match base.data_type {
        DataType::Packed | DataType::Binary if is_printer => DataType::Zoned,
        DataType::Hexadecimal if is_printer => DataType::Character,
        other => other,
    });
    Ok(match (entry.data_type, base) {
        (None, Some(base)) if base.is_numeric() || entry.decimals.is_none() => base,
        (Some(letter), Some(base)) if base.letter() == letter => base,
        (None, _) if entry.decimals.is_none() => DataType::Character,
        (None, _) if is_printer => DataType::Zoned,
        (Some('A'), _) => DataType::Character,
        (Some('S'), _) => DataType::Zoned,
        (Some('F'), _) => DataType::Float(Precision::Single),
        (Some('L'), _) => DataType::Date(DateFormat::Iso, Separator::Fixed('-')),
        (Some('T'), _) => DataType::Time(TimeFormat::Iso, Separator::Fixed('.')),
        (Some('Z'), _) => DataType::Timestamp,
        (Some('O'), _) => DataType::Open,
        (Some('G'), _) => DataType::Graphic,
        (None | Some('P'), _) if !is_printer => DataType::Packed,
        (Some('B'), _) if !is_printer => DataType::Binary,
        (Some('J' | 'E'), _) if !is_printer => DataType::Open,
        (Some('H' | '5'), _) if !is_printer => DataType::Hexadecimal,
        (letter, _) => {
            let letter = letter.unwrap_or(' ');
            let hint = match letter {
                '0'..='9' => "right-align the length, so that its last digit is in column 34",
                'P' | 'B' | 'Y' if is_printer => "use S: a printer file's numbers are zoned decimal",
                _ if is_printer => "the types are A, S, F, L, T, Z, O and G",
                _ => "the types are A, S, P, B, F, L, T, Z, H, J, E, O, G and 5",
            };
            let file = if is_printer { "a printer file" } else { "a database file" };
            return Err(reporter.error(entry.span(DATA_TYPE), format!("{letter} is not a data type of {file}"), hint));
        }
    })
}

const DATE_FORMATS: &[(&str, DateFormat)] = &[
    ("*ISO", DateFormat::Iso),
    ("*USA", DateFormat::Usa),
    ("*EUR", DateFormat::Eur),
    ("*JIS", DateFormat::Jis),
    ("*MDY", DateFormat::Mdy),
    ("*DMY", DateFormat::Dmy),
    ("*YMD", DateFormat::Ymd),
    ("*JUL", DateFormat::Julian),
    ("*JOB", DateFormat::Job),
];

const TIME_FORMATS: &[(&str, TimeFormat)] = &[
    ("*ISO", TimeFormat::Iso),
    ("*USA", TimeFormat::Usa),
    ("*EUR", TimeFormat::Eur),
    ("*JIS", TimeFormat::Jis),
    ("*HMS", TimeFormat::Hms),
];

/// Applies FLTPCN, and the date and time keywords.
fn refine(entry: &SourceEntry, data_type: DataType, reporter: &mut Reporter) -> Result<DataType, Failed> {
    Ok(match data_type {
        DataType::Float(precision) => {
            let choices = [("*SINGLE", Precision::Single), ("*DOUBLE", Precision::Double)];
            let own = optional(entry.keyword(KeywordName::FLTPCN), reporter, |parameters| {
                parameters.choice("precision", &choices)
            })?;
            DataType::Float(own.unwrap_or(precision))
        }
        DataType::Date(old, inherited) => {
            let own = optional(entry.keyword(KeywordName::DATFMT), reporter, |parameters| {
                parameters.choice("format", DATE_FORMATS)
            })?;
            let format = own.unwrap_or(old);
            // A separator that only came with the old format is not inherited.
            let inherited = old.fixed_separator().map_or(inherited, |_| Separator::Job);
            let own = optional(entry.keyword(KeywordName::DATSEP), reporter, |parameters| {
                separator(parameters, "/-., ", format.fixed_separator())
            })?;
            DataType::Date(format, format.fixed_separator().map(Separator::Fixed).or(own).unwrap_or(inherited))
        }
        DataType::Time(old, inherited) => {
            let own = optional(entry.keyword(KeywordName::TIMFMT), reporter, |parameters| {
                parameters.choice("format", TIME_FORMATS)
            })?;
            let format = own.unwrap_or(old);
            // A separator that only came with the old format is not inherited.
            let inherited = old.fixed_separator().map_or(inherited, |_| Separator::Job);
            let own = optional(entry.keyword(KeywordName::TIMSEP), reporter, |parameters| {
                separator(parameters, ":., ", format.fixed_separator())
            })?;
            DataType::Time(format, format.fixed_separator().map(Separator::Fixed).or(own).unwrap_or(inherited))
        }
        other => other,
    })
}

fn separator(parameters: &mut ParameterReader<'_>, allowed: &str, fixed: Option<char>) -> Parsed<Separator> {
    if let Some(fixed) = fixed {
        let fault = parameters
            .fault(format!("{} is not allowed with a format whose separator is always {fixed}", parameters.name));
        return Err(fault.hint("remove it, or choose a format other than *ISO, *USA, *EUR and *JIS"));
    }
    let choices: Vec<String> = allowed.chars().map(|character| format!("'{character}'")).collect();
    parameters.convert("separator", &format!("{} or *JOB", choices.join(", ")), |term| match term.characters()? {
        "*JOB" => Some(Separator::Job),
        text => text.parse().ok().filter(|&character| allowed.contains(character)).map(Separator::Fixed),
    })
}

fn length(
    entry: &SourceEntry,
    data_type: DataType,
    base: Option<FieldDefinition>,
    reporter: &mut Reporter,
) -> Result<usize, Failed> {
    let title = entry.title();
    let letter = data_type.letter();
    let span = entry.span(LENGTH);
    let (least, most) = match data_type {
        DataType::Date(format, _) => (format.length(), format.length()),
        DataType::Time(..) => (8, 8),
        DataType::Timestamp => (26, 26),
        DataType::Zoned | DataType::Packed => (1, MAX_DIGITS.into()),
        DataType::Binary => (1, 18),
        DataType::Float(Precision::Single) => (1, 9),
        DataType::Float(Precision::Double) => (1, 17),
        DataType::Graphic => (1, MAX_RECORD / 2),
        DataType::Open => (4, MAX_RECORD),
        DataType::Character | DataType::Hexadecimal => (1, MAX_RECORD),
    };
    let base = base.map(|base| base.length);
    let (message, hint) = match (entry.length, entry.length.map_or(base, |amount| adjust(amount, base))) {
        (None, _) if least == most => return Ok(least),
        (_, Some(length)) if (least..=most).contains(&length) => return Ok(length),
        _ if least == most => {
            (format!("{title} is of type {letter}, which has its own length"), "leave columns 30-34 blank")
        }
        (None, None) => {
            (format!("{title} has no length"), "give one in columns 30-34, or put R in column 29 to refer to a field")
        }
        (Some(Amount::More(_) | Amount::Less(_)), _) if base.is_none() => (
            format!("the length of {title} has a sign, but it refers to no field"),
            "put R in column 29, or drop the sign",
        ),
        _ if data_type == DataType::Float(Precision::Single) => {
            (format!("the length of {title} must be from 1 to 9 in single precision"), "FLTPCN(*DOUBLE) allows 17")
        }
        _ => {
            (format!("the length of {title} must be from {least} to {most} for type {letter}"), "change columns 30-34")
        }
    };
    Err(reporter.error(span, message, hint))
}
