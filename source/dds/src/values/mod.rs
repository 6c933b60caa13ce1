//! The values that keywords and attributes give, as DDS and CL write them.
//!
//! A type whose name starts with `Dds` has a counterpart in the page model or the fonts, into which the engine
//! resolves it.

mod action;
mod barcode;
mod color;
mod condition;
mod definition;
mod device;
mod font;
mod graphics;
mod name;
mod parameter;

pub use action::{DotPattern, IndexLevel, KeywordAction, PrintQuality, Staple};
pub use barcode::{
    Barcode, BarcodeHeight, DataMatrix, DataMatrixEncodation, DataStandard, Matrix, MatrixOptions, Pdf417, QrCode,
    ReadableText, Sequence, Symbology,
};
pub use color::{DdsColor, NamedColor};
pub use condition::{Condition, Indicators};
pub use definition::{DataType, DateFormat, FieldDefinition, Precision, Separator, TimeFormat};
pub use device::{DdsDrawer, DdsDuplex, DeviceType, OutputBin};
pub use font::{Ccsid, DdsFont, DdsPointSize, FontIdentifier, FontName, ParagraphDirection, Uniscript};
pub use graphics::{
    DdsAxis, DdsGridRule, DdsPicture, DdsPoint, DdsSize, DrawnLine, Frame, Mapping, Pad, Shade, Thickness,
};
pub use name::fold_name;
pub(crate) use parameter::scaled;
pub use parameter::{DdsRotation, Distance, Parameter, ParameterValue, Points, ResourceName, UnitOfMeasure};
