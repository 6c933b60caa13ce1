//! The BARCODE keyword.

use super::{DdsAxis, Distance};

/// BARCODE. Sizes that are left out are the symbology's usual ones.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Barcode {
    /// Which code it is.
    pub symbology: Symbology,
    /// The height of the bars, without the readable text.
    pub height: Option<BarcodeHeight>,
    /// Which way it reads.
    pub direction: DdsAxis,
    /// Where the readable text goes.
    pub text: ReadableText,
    /// `*AST`: Code 39's readable text has its asterisks.
    pub asterisks: bool,
    /// `X'nn'`, which chooses check digits and variants.
    pub modifier: Option<u8>,
    /// `*WIDTH`: the narrow element, in thousandths of an inch.
    pub module: Option<u32>,
    /// `*RATIO`: wide to narrow, in hundredths.
    pub ratio: Option<u32>,
    /// `*SWIDTH`: the room for the whole symbol, in thousandths of an inch.
    pub symbol_width: Option<u32>,
    /// The expression of a two-dimensional code.
    pub matrix: Option<MatrixOptions>,
}

/// The symbologies that DDS can name.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Symbology {
    /// `CODE3OF9`
    Code39,
    /// `MSI`
    Msi,
    /// `UPCA`
    UpcA,
    /// `UPCE`
    UpcE,
    /// `UPC2` and `EAN2`
    AddOn2,
    /// `UPC5` and `EAN5`
    AddOn5,
    /// `EAN8`
    Ean8,
    /// `EAN13`
    Ean13,
    /// `INDUST2OF5`
    Industrial2Of5,
    /// `MATRIX2OF5`
    Matrix2Of5,
    /// `INTERL2OF5`
    Interleaved2Of5,
    /// `CODEABAR`
    Codabar,
    /// `CODE128`
    Code128,
    /// `POSTNET`
    Postnet,
    /// `RM4SCC`
    RoyalMail,
    /// `DUTCHKIX`
    Kix,
    /// `JPBC`
    JapanPost,
    /// `DATAMATRIX`
    DataMatrix,
    /// `MAXICODE`
    MaxiCode,
    /// `PDF417`
    Pdf417,
    /// `AP4SCC`
    AustraliaPost,
    /// `QRCODE`
    QrCode,
    /// `CODE93`
    Code93,
    /// `INTELMAIL`
    IntelligentMail,
    /// `REDTAG`
    RedTag,
    /// `DATABAR`
    DataBar,
    /// A number that has no name in DDS.
    Other(u8),
}

impl Symbology {
    /// Whether Greenbar draws it. The data of any other prints as text, and the compiler has warned of that.
    pub fn is_supported(self) -> bool {
        !matches!(self, Self::MaxiCode | Self::AustraliaPost | Self::RedTag | Self::DataBar | Self::Other(_))
    }
}

/// The height of a bar code.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum BarcodeHeight {
    /// In print lines.
    Lines(u8),
    /// In the file's unit.
    Measured(Distance),
}

/// Where a bar code's readable text goes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ReadableText {
    /// `*HRI`
    Below,
    /// `*HRITOP`
    Above,
    /// `*NOHRI`
    None,
}

/// The expression of a two-dimensional code.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct MatrixOptions {
    /// `*ESCAPE`: a backslash starts an escape sequence.
    pub escape: bool,
    /// False for `*NOCONVERT`: the data's bytes are encoded as they are.
    pub convert: bool,
    /// `*TRIM`: trailing blanks are not encoded.
    pub trim: bool,
    /// What is particular to the symbology.
    pub matrix: Matrix,
}

/// The options of one two-dimensional symbology.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Matrix {
    /// `*PDF417`
    Pdf417(Pdf417),
    /// `*MAXICODE`
    MaxiCode,
    /// `*DATAMATRIX`
    DataMatrix(DataMatrix),
    /// `*QRCODE`
    QrCode(QrCode),
}

/// `(*PDF417 ...)`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Pdf417 {
    /// Data columns, 1 to 30.
    pub columns: u8,
    /// 3 to 90; none for `*MIN`.
    pub rows: Option<u8>,
    /// The error correction level, 0 to 8.
    pub security: u8,
    /// `*MACRO`: the index of the field that has the control block.
    pub macro_field: Option<usize>,
}

/// `(*DATAMATRIX ...)`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct DataMatrix {
    /// Modules in a row; none for `*DFT`.
    pub columns: Option<u8>,
    /// Rows; none for `*DFT`.
    pub rows: Option<u8>,
    /// Whose format the data has.
    pub standard: DataStandard,
    /// `*RDRPRG`: the symbol programs its reader.
    pub reader_programming: bool,
    /// 5 for `*HEADER5`, 6 for `*HEADER6`.
    pub header: Option<u8>,
    /// Its place among the symbols of one message.
    pub sequence: Option<Sequence>,
    /// How characters become code words.
    pub encodation: DataMatrixEncodation,
}

/// The encodation scheme of a Data Matrix.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum DataMatrixEncodation {
    /// `*DEVDFT` and `*AUTO`
    Automatic,
    /// `*ASCII`
    Ascii,
    /// `*C40`
    C40,
    /// `*TEXT`
    Text,
    /// `*X12`
    X12,
    /// `*EDIFACT`
    Edifact,
    /// `*BASE256`
    Base256,
}

/// `(*QRCODE ...)`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct QrCode {
    /// 1 to 40; none for the smallest that fits.
    pub version: Option<u8>,
    /// 0 to 3, for L, M, Q and H.
    pub correction: u8,
    /// Whose format the data has.
    pub standard: DataStandard,
    /// Its place among the symbols of one message.
    pub sequence: Option<Sequence>,
}

/// Whose format the data of a two-dimensional code has.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum DataStandard {
    /// `*USRDEF`
    User,
    /// `*AIMSTD`, with QR Code's application indicator.
    Industry(u8),
    /// `*UCCEAN`
    Gs1,
}

/// `*SEQUENCE`: structured append.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Sequence {
    /// This symbol's number, from 1.
    pub number: u8,
    /// How many symbols there are.
    pub total: u8,
    /// QR Code's parity, or Data Matrix's file identifier.
    pub identifier: u16,
}
