//! The parameters of BARCODE.

use super::graphics::DIRECTIONS;
use crate::keywords::parameter_reader::{FieldRequirement, ParameterReader, Parsed};
use crate::phrases;
use crate::syntax::{self, TermValue};
use crate::values::{
    Barcode, BarcodeHeight, DataMatrix, DataMatrixEncodation, DataStandard, DdsAxis, Distance, KeywordAction, Matrix,
    MatrixOptions, Pdf417, QrCode, ReadableText, Sequence, Symbology,
};

/// Each symbology's name in DDS, and its number.
#[rustfmt::skip]
const SYMBOLOGIES: &[(&str, u8, Symbology)] = &[
    ("CODE3OF9", 1, Symbology::Code39), ("MSI", 2, Symbology::Msi), ("UPCA", 3, Symbology::UpcA),
    ("UPCE", 5, Symbology::UpcE), ("UPC2", 6, Symbology::AddOn2), ("UPC5", 7, Symbology::AddOn5),
    ("EAN8", 8, Symbology::Ean8), ("EAN13", 9, Symbology::Ean13), ("INDUST2OF5", 10, Symbology::Industrial2Of5),
    ("MATRIX2OF5", 11, Symbology::Matrix2Of5), ("INTERL2OF5", 12, Symbology::Interleaved2Of5),
    ("CODEABAR", 13, Symbology::Codabar), ("CODE128", 17, Symbology::Code128), ("EAN2", 22, Symbology::AddOn2),
    ("EAN5", 23, Symbology::AddOn5), ("POSTNET", 24, Symbology::Postnet), ("RM4SCC", 26, Symbology::RoyalMail),
    ("DUTCHKIX", 26, Symbology::Kix), ("JPBC", 27, Symbology::JapanPost), ("DATAMATRIX", 28, Symbology::DataMatrix),
    ("MAXICODE", 29, Symbology::MaxiCode), ("PDF417", 30, Symbology::Pdf417), ("AP4SCC", 31, Symbology::AustraliaPost),
    ("QRCODE", 32, Symbology::QrCode), ("CODE93", 33, Symbology::Code93), ("INTELMAIL", 34, Symbology::IntelligentMail),
    ("REDTAG", 35, Symbology::RedTag), ("DATABAR", 36, Symbology::DataBar),
];

/// BARCODE.
pub fn barcode(parameters: &mut ParameterReader<'_>) -> Parsed<KeywordAction> {
    const READABLE: &[(&str, ReadableText)] =
        &[("*HRI", ReadableText::Below), ("*HRITOP", ReadableText::Above), ("*NOHRI", ReadableText::None)];
    let mut barcode = Barcode {
        symbology: symbology(parameters)?,
        height: height(parameters)?,
        direction: DdsAxis::Horizontal,
        text: ReadableText::Below,
        asterisks: false,
        modifier: None,
        module: None,
        ratio: None,
        symbol_width: None,
        matrix: None,
    };
    // Bracketed expressions and plain options may come in any order.
    loop {
        parameters.expressions(|expression| {
            match expression.name {
                "*WIDTH" => barcode.module = Some(expression.decimal("width", 3, 7..=208)?),
                "*RATIO" => barcode.ratio = Some(expression.decimal("ratio", 2, 200..=300)?),
                "*SWIDTH" => {
                    barcode.symbol_width = Some(expression.decimal("width", 3, 0..=9990)?).filter(|&width| width > 0)
                }
                "*PDF417" | "*MAXICODE" | "*DATAMATRIX" | "*QRCODE" => barcode.matrix = Some(matrix(expression)?),
                _ => return Ok(false),
            }
            Ok(true)
        })?;
        if let Some(direction) = parameters.option(DIRECTIONS) {
            barcode.direction = direction;
        } else if let Some(text) = parameters.option(READABLE) {
            barcode.text = text;
        } else if let Some(asterisks) = parameters.option(&[("*AST", true), ("*NOAST", false)]) {
            barcode.asterisks = asterisks;
        } else if parameters.peek().is_some_and(|term| matches!(term.value, TermValue::Bytes(_))) {
            barcode.modifier = Some(parameters.bytes::<1>("modifier")?[0]);
        } else {
            break;
        }
    }
    if barcode.modifier == Some(0xFF) {
        return Err(parameters.fault("the modifier of BARCODE cannot be X'FF'"));
    }
    // KIX has the same number as Royal Mail's code, and modifier X'01' tells them apart.
    if barcode.symbology == Symbology::RoyalMail && barcode.modifier == Some(1) {
        barcode.symbology = Symbology::Kix;
    }
    Ok(KeywordAction::Barcode(barcode))
}

fn symbology(parameters: &mut ParameterReader<'_>) -> Parsed<Symbology> {
    let typed = parameters.peek().map(ToString::to_string).unwrap_or_default();
    let names = || SYMBOLOGIES.iter().map(|known| known.0);
    let found = parameters.convert("symbology", "the name or number of one", |term| {
        let word = term.word()?;
        let number = term.word()?.parse().ok();
        let known = SYMBOLOGIES.iter().find(|known| known.0 == word || Some(known.1) == number);
        known.map(|known| known.2).or(number.map(Symbology::Other))
    });
    found.map_err(|fault| match phrases::nearest_name(typed.trim_start_matches('*'), names()) {
        Some(nearest) => fault.hint(format!("did you mean {nearest}?")),
        None => fault.hint(format!("the names are {}", names().collect::<Vec<_>>().join(", "))),
    })
}

fn height(parameters: &mut ParameterReader<'_>) -> Parsed<Option<BarcodeHeight>> {
    let is_number = |term: &syntax::Term| term.word().is_some_and(|word| !word.starts_with('*'));
    let Some(term) = parameters.peek() else { return Ok(None) };
    if is_number(term) {
        return parameters.whole("height in lines", 1..=9).map(|lines| Some(BarcodeHeight::Lines(lines)));
    }
    let is_measured = term.list().and_then(<[_]>::first).is_some_and(is_number);
    let Some(measured) = is_measured.then(|| parameters.brackets(parameters.name)).flatten() else { return Ok(None) };
    measured.all(|measured| {
        let height = measured.decimal("height", 3, 10..=25_400)?;
        measured.choice("unit", &[("*UOM", Some(BarcodeHeight::Measured(Distance(height))))])
    })
}

fn matrix(parameters: &mut ParameterReader<'_>) -> Parsed<MatrixOptions> {
    let mut options = MatrixOptions { escape: false, convert: true, trim: false, matrix: leading_numbers(parameters)? };
    while let Some(name) = parameters.optional(syntax::Term::word) {
        let is_known = match parameters.brackets(name) {
            Some(inner) => inner.all(|inner| option_with_values(inner, &mut options.matrix))?,
            None => option(name, &mut options),
        };
        if !is_known {
            return Err(parameters.fault(format!("{} does not take {name}", parameters.name)));
        }
    }
    Ok(options)
}

/// The numbers with which each two-dimensional expression starts.
fn leading_numbers(parameters: &mut ParameterReader<'_>) -> Parsed<Matrix> {
    let unless = |parameters: &mut ParameterReader<'_>, word, what, range| {
        (!parameters.flag(word)).then(|| parameters.whole(what, range)).transpose()
    };
    Ok(match parameters.name {
        "*PDF417" => Matrix::Pdf417(Pdf417 {
            columns: parameters.whole("number of columns", 1..=30)?,
            rows: unless(parameters, "*MIN", "number of rows", 3..=90)?,
            security: parameters.whole("security level", 0..=8)?,
            macro_field: None,
        }),
        "*MAXICODE" => parameters.whole::<u8>("mode", 2..=6).map(|_| Matrix::MaxiCode)?,
        "*DATAMATRIX" => Matrix::DataMatrix(DataMatrix {
            columns: unless(parameters, "*DFT", "row size", 10..=144)?,
            rows: unless(parameters, "*DFT", "number of rows", 8..=144)?,
            standard: DataStandard::User,
            reader_programming: false,
            header: None,
            sequence: None,
            encodation: DataMatrixEncodation::Automatic,
        }),
        _ => Matrix::QrCode(QrCode {
            version: Some(parameters.whole("version", 0..=40)?).filter(|&version| version > 0),
            correction: parameters.whole("error correction level", 0..=3)?,
            standard: DataStandard::User,
            sequence: None,
        }),
    })
}

fn option(name: &str, options: &mut MatrixOptions) -> bool {
    match (name, &mut options.matrix) {
        ("*ESCAPE" | "*NOESCAPE", _) => options.escape = name == "*ESCAPE",
        ("*CONVERT" | "*NOCONVERT", _) => options.convert = name == "*CONVERT",
        ("*TRIM" | "*NOTRIM", _) => options.trim = name == "*TRIM",
        ("*ZIPPER" | "*NOZIPPER", Matrix::MaxiCode) => {}
        (
            "*USRDEF" | "*UCCEAN" | "*AIMSTD",
            Matrix::QrCode(QrCode { standard, .. }) | Matrix::DataMatrix(DataMatrix { standard, .. }),
        ) => {
            *standard = match name {
                "*UCCEAN" => DataStandard::Gs1,
                "*AIMSTD" => DataStandard::Industry(0),
                _ => DataStandard::User,
            };
        }
        ("*DATA" | "*RDRPRG", Matrix::DataMatrix(matrix)) => matrix.reader_programming = name == "*RDRPRG",
        ("*NO", Matrix::DataMatrix(matrix)) => matrix.header = None,
        ("*HEADER5", Matrix::DataMatrix(matrix)) => matrix.header = Some(5),
        ("*HEADER6", Matrix::DataMatrix(matrix)) => matrix.header = Some(6),
        (_, Matrix::DataMatrix(matrix)) => {
            matrix.encodation = match name {
                "*DEVDFT" | "*AUTO" => DataMatrixEncodation::Automatic,
                "*ASCII" => DataMatrixEncodation::Ascii,
                "*C40" => DataMatrixEncodation::C40,
                "*TEXT" => DataMatrixEncodation::Text,
                "*X12" => DataMatrixEncodation::X12,
                "*EDIFACT" => DataMatrixEncodation::Edifact,
                "*BASE256" => DataMatrixEncodation::Base256,
                _ => return false,
            };
        }
        _ => return false,
    }
    true
}

/// An option such as `*SEQUENCE(1 3)`.
fn option_with_values(parameters: &mut ParameterReader<'_>, matrix: &mut Matrix) -> Parsed<bool> {
    match (parameters.name, matrix) {
        ("*MACRO", Matrix::Pdf417(code)) => {
            let field = parameters.field(FieldRequirement::Characters(1, 2710))?;
            code.macro_field =
                Some(field.ok_or_else(|| parameters.fault("*MACRO takes a field, as in *MACRO(&BLOCK)"))?);
        }
        ("*SEQUENCE", Matrix::MaxiCode) => {
            parameters.whole::<u8>("number", 0..=8)?;
            parameters.whole::<u8>("total", 2..=8)?;
        }
        ("*SEQUENCE", Matrix::DataMatrix(code)) => {
            code.sequence = Some(sequence(parameters, |rest| rest.bytes("file identifier").map(u16::from_be_bytes))?);
        }
        ("*SEQUENCE", Matrix::QrCode(code)) => {
            code.sequence = Some(sequence(parameters, |rest| rest.whole("parity", 0..=255))?)
        }
        ("*AIMSTD", Matrix::QrCode(code)) => {
            code.standard = DataStandard::Industry(parameters.whole("application", 0..=255)?)
        }
        // The data is Unicode by now, so the route that it would take through EBCDIC does not matter.
        ("*CONVERT", Matrix::QrCode(_)) => drop(parameters.whole::<u8>("conversion", 1..=9)?),
        _ => return Ok(false),
    }
    Ok(true)
}

fn sequence(
    parameters: &mut ParameterReader<'_>,
    identifier: impl FnOnce(&mut ParameterReader<'_>) -> Parsed<u16>,
) -> Parsed<Sequence> {
    let number: u8 = parameters.whole("number", 1..=16)?;
    Ok(Sequence {
        number,
        total: parameters.whole("total", number.max(2).into()..=16)?,
        identifier: identifier(parameters)?,
    })
}
