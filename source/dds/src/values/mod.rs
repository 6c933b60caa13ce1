//! The values that keywords and attributes give, as DDS and CL write them.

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

pub use action::{Action, DotPattern, IndexLevel, PrintQuality, Staple};
pub use barcode::{
    Barcode, BarcodeHeight, DataMatrix, DataMatrixEncodation, Matrix, MatrixOptions, Pdf417, QrCode, ReadableText,
    Sequence, Standard, Symbology,
};
pub use color::{Color, NamedColor};
pub use condition::{Condition, Indicators};
pub use definition::{DataType, DateFormat, Definition, Precision, Separator, TimeFormat};
pub use device::{DeviceType, Drawer, Duplex, OutputBin};
pub use font::{Ccsid, Font, FontId, FontName, ParagraphDirection, PointSize, Uniscript};
pub use graphics::{Direction, Frame, GridRule, Line, Mapping, Pad, Picture, Point, Shade, Size, Thickness};
pub use name::fold_name;
pub(crate) use parameter::scaled;
pub use parameter::{Distance, Parameter, ParameterValue, Points, ResourceName, Rotation, Unit};
