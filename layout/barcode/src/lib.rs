//! Bar codes: a field's data to bars and readable text.
//!
//! Each symbology gives a pattern in modules. `linear`, `postal` and `matrix` turn those into lengths.

mod caption;
mod code128;
mod code93;
mod data_matrix;
mod intelligent_mail;
mod limits;
mod linear;
mod matrix;
mod pdf417;
mod postal;
mod qr_code;
mod retail;
mod two_width;

use greenbar_ccsid::CodePage;
use greenbar_dds::{Barcode, BarcodeHeight, FieldDefinition, Symbology};
use greenbar_page::{Length, Point, Rect, Style};

/// One dot of a 600 dpi printer. Widths are whole dots, so that equal bars print equal.
const DOT: i32 = Length::INCH.0 / 600;

/// A result whose error says why the data does not suit the symbology.
type Encoded<T> = Result<T, String>;

/// A field that is to be a bar code, in one write.
pub struct BarcodeField<'r> {
    /// The field's BARCODE keyword.
    pub barcode: &'r Barcode,
    /// The field's text with no trailing blanks: all the digits of a number. It can hold control characters.
    pub data: &'r str,
    /// The field's type and length.
    pub definition: &'r FieldDefinition,
    /// The record's line density, for a height in lines.
    pub line_height: Length,
    /// The file's unit of measure, for a measured height.
    pub unit: greenbar_dds::UnitOfMeasure,
    /// The code page in which the data has FNC1 to FNC4.
    pub code_page: &'static CodePage,
    /// The value of another field of the record, by its index.
    pub text_of: &'r dyn Fn(usize) -> String,
}

/// A bar code that reads from left to right, with the top left corner of its bars at the origin.
#[derive(Default)]
pub struct Symbol {
    /// The dark bars or modules.
    pub bars: Vec<Rect>,
    /// The readable text that goes with them.
    pub captions: Vec<Caption>,
}

/// A piece of readable text.
pub struct Caption {
    /// The left end of its baseline.
    pub at: Point,
    /// It holds no control characters.
    pub text: String,
    /// Its font and pitch.
    pub style: Style,
}

/// The symbol, or `None` for a symbology that is not supported. An error says why the data does not suit.
pub fn symbol(field: &BarcodeField<'_>) -> Result<Option<Symbol>, String> {
    let data = field.data;
    let barcode = field.barcode;
    if data.is_empty() {
        return Ok(barcode.symbology.is_supported().then(Symbol::default));
    }
    // The last digit of a negative zoned number reads as a letter, which some symbologies would take.
    if field.definition.data_type.is_numeric() && !data.bytes().all(|digit| digit.is_ascii_digit()) {
        return Err("the number is negative".to_owned());
    }
    let linear = |code: Encoded<linear::Linear>| code?.draw(field);
    let symbol = match barcode.symbology {
        Symbology::Code39 => linear(two_width::code39(data, barcode)),
        Symbology::Codabar => linear(two_width::codabar(data, barcode)),
        Symbology::Msi => linear(two_width::msi(data, barcode)),
        Symbology::Industrial2Of5 | Symbology::Matrix2Of5 | Symbology::Interleaved2Of5 => {
            linear(two_width::two_of_five(data, barcode))
        }
        Symbology::Code93 => linear(code93::encode(data)),
        Symbology::Code128 => linear(code128::encode(field)),
        Symbology::UpcA => linear(retail::upc_a(data)),
        Symbology::UpcE => linear(retail::upc_e(data)),
        Symbology::Ean8 => linear(retail::ean8(data)),
        Symbology::Ean13 => linear(retail::ean13(data)),
        Symbology::AddOn2 => linear(retail::add_on(data, 2)),
        Symbology::AddOn5 => linear(retail::add_on(data, 5)),
        Symbology::Postnet => postal::postnet(data, barcode),
        Symbology::RoyalMail => postal::royal_mail(data),
        Symbology::Kix => postal::kix(data),
        Symbology::JapanPost => postal::japan_post(data, barcode),
        Symbology::IntelligentMail => intelligent_mail::symbol(data, barcode),
        Symbology::Pdf417 => pdf417::symbol(field),
        Symbology::DataMatrix => data_matrix::symbol(field),
        Symbology::QrCode => qr_code::symbol(field),
        Symbology::MaxiCode
        | Symbology::AustraliaPost
        | Symbology::RedTag
        | Symbology::DataBar
        | Symbology::Other(_) => return Ok(None),
    };
    symbol.map(Some)
}

impl BarcodeField<'_> {
    /// The height that the keyword asks for.
    fn height(&self) -> Option<Length> {
        self.barcode.height.map(|height| match height {
            BarcodeHeight::Lines(lines) => self.line_height * i32::from(lines),
            BarcodeHeight::Measured(distance) => Length(distance.units(self.unit)),
        })
    }

    /// The width of the narrowest element. `default` is in thousandths of an inch. With `*SWIDTH` it is the widest that
    /// fits, for which `width` gives the width of the whole symbol with a module of some width.
    fn module(&self, default: u32, width: impl Fn(Length) -> Length) -> Encoded<Length> {
        /// The range of `*WIDTH`, in dots.
        const DOTS: std::ops::RangeInclusive<i32> = 4..=125;
        let Some(room) = self.barcode.symbol_width.map(thousandths) else {
            return Ok(whole_dots(thousandths(self.barcode.module.unwrap_or(default))));
        };
        DOTS.rev().map(|dots| Length(dots * DOT)).find(|&module| width(module) <= room).ok_or_else(|| {
            let least = width(Length(DOTS.start() * DOT)).points() / 72.0;
            format!("it needs {least:.2} inches with the narrowest bars, which is more than *SWIDTH")
        })
    }

    /// FNC1, which programs write as the character at X'8F'.
    fn function_one(&self) -> char {
        self.code_page.character(0x8F)
    }
}

fn thousandths(of_an_inch: u32) -> Length {
    Length::from_inches(f64::from(of_an_inch) / 1000.0)
}

fn whole_dots(length: Length) -> Length {
    Length(length.nearest_steps(Length(DOT)) * DOT)
}

/// Each character's place in a symbology's alphabet. `described` is how a refusal describes the alphabet.
fn values(data: &str, alphabet: &str, described: &str) -> Encoded<Vec<usize>> {
    let value = |character| {
        alphabet
            .find(character)
            .ok_or_else(|| format!("it has {character:?}, and the symbology holds only {described}"))
    };
    data.chars().map(value).collect()
}

fn digits(data: &str) -> Encoded<Vec<usize>> {
    values(data, "0123456789", "digits")
}

/// The check digit of GS1, which weighs the digits 3, 1, 3 from the right.
fn gs1_check(digits: &[usize]) -> usize {
    let sum: usize = digits.iter().rev().zip([3, 1].into_iter().cycle()).map(|(digit, weight)| digit * weight).sum();
    (10 - sum % 10) % 10
}

/// The message for data that passed the checks here and that the encoding library still refuses.
fn refusal(error: rxing::Exceptions) -> String {
    format!("the encoder refused it ({error})")
}
