//! The types that version 1 stores. **Never change or reorder their fields or variants:** postcard writes no names, so
//! their order is the format.
//!
//! When a working type changes, its line here stops compiling. Keep the stored type as it is, and write its conversion
//! out by hand. What version 1 has no place for needs a version 2.

use std::borrow::Cow;

use super::form::{StoredForm, StoredList, stored};
use crate::{
    Axis, Catalog, Color, Digest, Direction, Drawer, Duplex, Family, FieldInfo, Figure, Fit, Font, Graphic, Grid,
    GridRule, Length, Mark, PageRotation, Picture, Point, Quality, Rect, ResourceId, Rotation, Setup, Sheet, Shown,
    Size, Style, ValueKind,
};

// Geometry and resources.

stored! { struct StoredLength for Length(i32) }
stored! { struct StoredPoint for Point { x: StoredLength, y: StoredLength } }
stored! { struct StoredSize for Size { width: StoredLength, height: StoredLength } }
stored! { struct StoredRect for Rect { x: StoredLength, y: StoredLength, width: StoredLength, height: StoredLength } }
stored! { enum StoredRotation for Rotation { None, Quarter, Half, ThreeQuarters } }
stored! { struct StoredResourceId for ResourceId(u32) }
stored! { struct StoredDigest for Digest([u8; 32]) }

// The catalog.

stored! { struct StoredCatalog<'a> for Catalog { fields: StoredList<'a, StoredFieldInfo<'a>> } }
stored! {
    struct StoredFieldInfo<'a> for FieldInfo {
        format: Cow<'a, str>,
        name: Option<Cow<'a, str>>,
        alias: Option<Cow<'a, str>>,
        kind: StoredValueKind,
        source_line: u32,
    }
}
stored! { enum StoredValueKind for ValueKind { Text, Number { decimals: u8 }, Float, Date, Time, Timestamp } }

// A page's setup.

stored! {
    struct StoredSetup for Setup {
        size: StoredSize,
        grid: StoredGrid,
        rotation: StoredPageRotation,
        multi_up: u8,
        reduce: bool,
        sheet: StoredSheet,
    }
}
stored! { struct StoredGrid for Grid { column_width: StoredLength, line_height: StoredLength } }
stored! { enum StoredPageRotation for PageRotation { Auto, Reduced, Fixed(rotation: StoredRotation) } }
stored! {
    struct StoredSheet for Sheet {
        duplex: StoredDuplex,
        drawer: Option<StoredDrawer>,
        bin: Option<u16>,
        new_sheet: bool,
        staple_set: Option<u32>,
        z_fold: bool,
        quality: Option<StoredQuality>,
    }
}
stored! { enum StoredDuplex for Duplex { No, Yes, Tumble } }
stored! { enum StoredDrawer for Drawer { Tray(number: u8), Envelope } }
stored! { enum StoredQuality for Quality { Draft, Letter } }

// Styles.

stored! {
    struct StoredStyle for Style {
        font: StoredFont,
        advance: Option<StoredLength>,
        double_byte: bool,
        color: StoredColor,
        underline: bool,
        rotation: StoredRotation,
        glyph_rotation: StoredRotation,
        shaping: Option<StoredDirection>,
        shown: StoredShown,
    }
}
stored! {
    struct StoredFont for Font {
        family: StoredFamily,
        bold: bool,
        italic: bool,
        height: StoredLength,
        width: StoredLength,
    }
}
stored! { enum StoredFamily for Family { Mono, Sans, Serif, OcrA, OcrB, User(resource: StoredResourceId) } }
stored! { struct StoredColor for Color { red: u8, green: u8, blue: u8 } }
stored! { enum StoredDirection for Direction { LeftToRight, RightToLeft } }
stored! { enum StoredShown for Shown { Everywhere, AsText, AsDrawing } }

// Graphics.

stored! { struct StoredGraphic<'a> for Graphic { write: u64, figure: StoredFigure<'a> } }
stored! {
    enum StoredFigure<'a> for Figure {
        Fill { rects: StoredList<'a, StoredRect>, color: StoredColor },
        Rule(rule: StoredGridRule),
        Picture(picture: StoredPicture),
    }
}
stored! { struct StoredGridRule for GridRule { axis: StoredAxis, line: u16, column: u16, cells: u16 } }
stored! { enum StoredAxis for Axis { Horizontal, Vertical } }
stored! {
    struct StoredPicture for Picture {
        resource: StoredResourceId,
        at: StoredPoint,
        size: Option<StoredSize>,
        fit: StoredFit,
        turn: StoredRotation,
        rotation: StoredRotation,
    }
}
stored! { enum StoredFit for Fit { TopLeft, Centre, Contain, Stretch } }

// Marks.

stored! {
    enum StoredMark<'a> for Mark {
        GroupStart(name: Cow<'a, str>),
        GroupEnd,
        Tag { name: Cow<'a, str>, value: Cow<'a, str>, of_group: bool },
        Comment(text: Cow<'a, str>),
        PrinterData(bytes: StoredList<'a, u8>),
    }
}
