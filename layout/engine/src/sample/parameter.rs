//! Sample values for program-to-system fields, which must suit the keywords that use them.

use std::collections::HashMap;

use greenbar_dds::{
    DdsFont, DdsPoint, DdsPointSize, KeywordAction, Parameter, PrinterFile, RecordFormat, ResourceName, UnitOfMeasure,
};

use crate::keyword_groups::{has_no_step, moves_paper};

/// The lowest place that IBM i allows, in inches.
const LOWEST: f64 = 22.75;

/// Values by the index of their field.
struct ParameterValues {
    values: HashMap<usize, String>,
    /// An inch in the file's unit.
    inch: f64,
    /// The points placed so far. Each goes a little lower than the last.
    points: u8,
    /// The part of the page that they go into.
    band: FreeBand,
}

/// A band across the page, in inches.
#[derive(Clone, Copy)]
pub(super) struct FreeBand {
    top: f64,
    height: f64,
}

impl FreeBand {
    /// The tallest band in which nothing has a fixed place: on a form, that is where the items go.
    pub(super) fn of(file: &PrinterFile) -> FreeBand {
        let size = file.attributes.page_size();
        let unit = file.attributes.unit();
        let length = size.measured.map_or(i32::from(size.lines) * file.attributes.line_height(), |(length, _)| length);
        let points = file.formats.iter().flat_map(actions).flat_map(|action| match action {
            KeywordAction::Position(point) => std::slice::from_ref(point),
            KeywordAction::Box(frame) => &frame.corners[..],
            KeywordAction::Line(line) => std::slice::from_ref(&line.start),
            KeywordAction::Picture(picture) => std::slice::from_ref(&picture.at),
            _ => &[],
        });
        let fixed = points.filter_map(|point| match point.down {
            Parameter::Constant(down) => Some(down.units(unit)),
            Parameter::Field(_) => None,
        });
        let mut edges: Vec<i32> = fixed.filter(|down| *down < length).chain([0, length]).collect();
        edges.sort_unstable();
        let (height, top) = edges.windows(2).map(|pair| (pair[1] - pair[0], pair[0])).max().unwrap_or_default();
        FreeBand { top: f64::from(top) / 7200.0, height: f64::from(height) / 7200.0 }
    }
}

fn actions(format: &RecordFormat) -> impl Iterator<Item = &KeywordAction> {
    format.keywords.iter().chain(format.fields.iter().flat_map(|field| &field.keywords)).map(|keyword| &keyword.action)
}

pub(super) fn values(format: &RecordFormat, unit: UnitOfMeasure, band: FreeBand) -> HashMap<usize, String> {
    let inch = if unit == UnitOfMeasure::Inch { 1.0 } else { 2.54 };
    let mut values = ParameterValues { values: HashMap::new(), inch, points: 0, band };
    actions(format).for_each(|action| values.action(action));
    values.values
}

impl ParameterValues {
    fn action(&mut self, action: &KeywordAction) {
        match action {
            KeywordAction::Position(point) => self.point(point, 1.0),
            KeywordAction::Box(frame) => {
                self.point(&frame.corners[0], 0.5);
                self.point(&frame.corners[1], 4.0);
                self.distance(&frame.thickness, 0.01);
            }
            KeywordAction::Line(line) => {
                self.point(&line.start, 0.5);
                self.distance(&line.length, 2.0);
                self.distance(&line.thickness, 0.01);
            }
            KeywordAction::Picture(picture) => {
                self.name(&picture.name, "LOGO");
                self.point(&picture.at, 0.5);
                picture
                    .size
                    .iter()
                    .flat_map(|size| [&size.width, &size.height])
                    .for_each(|side| self.distance(side, 1.0));
                self.give(&picture.rotation, "0");
                self.give(&picture.mapping, "*ST");
            }
            KeywordAction::Font(font) => self.font(font),
            KeywordAction::DoubleByteFont { name, size } => {
                self.name(name, "X0M32F");
                self.size(size.as_ref());
            }
            KeywordAction::Ccsid(ccsid) => self.give(&ccsid.ccsid, "1200"),
            KeywordAction::Uniscript(script) => {
                script.locale.iter().for_each(|locale| self.give(locale, "en"));
                self.give(&script.direction, "*CALC");
                script.alternate_position.iter().for_each(|across| self.distance(across, 6.0));
            }
            KeywordAction::Drawer(drawer) => self.give(drawer, "1"),
            KeywordAction::Duplex(duplex) => self.give(duplex, "*NO"),
            KeywordAction::OutputBin(bin) => self.give(bin, "1"),
            KeywordAction::IndexTag { level, .. } => self.give(level, "PAGE"),
            // Any text suits the parameters of these, so their fields get the ordinary sample values.
            KeywordAction::StartPageGroup(_) | KeywordAction::DataStreamCommand(_) | KeywordAction::Barcode(_) => {}
            // These take no parameter from a field.
            moves_paper!()
            | has_no_step!()
            | KeywordAction::BlankFold
            | KeywordAction::GridRule(_)
            | KeywordAction::Underline
            | KeywordAction::Highlight
            | KeywordAction::Color(_)
            | KeywordAction::CharactersPerInch(_)
            | KeywordAction::CharacterSize { .. }
            | KeywordAction::TextRotation(_)
            | KeywordAction::RotateDoubleByte
            | KeywordAction::FullWidth
            | KeywordAction::ConvertData
            | KeywordAction::DefineCharacters(_)
            | KeywordAction::PageRotation(_)
            | KeywordAction::Staple(_)
            | KeywordAction::ZFold { .. }
            | KeywordAction::Force
            | KeywordAction::PrintQuality(_)
            | KeywordAction::EndPageGroup
            | KeywordAction::Unsupported => {}
        }
    }

    fn font(&mut self, font: &DdsFont) {
        match font {
            DdsFont::Identifier { id, size } => {
                self.give(id, "416");
                self.size(size.as_ref());
            }
            DdsFont::Coded { name, size } => {
                self.name(name, "X0GT10");
                self.size(size.as_ref());
            }
            DdsFont::CharacterSet { name, code_page, size } => {
                self.name(name, "C0H20000");
                self.name(code_page, "T1V10037");
                self.size(size.as_ref());
            }
            DdsFont::Named(font) => {
                self.give(&font.name, "Arial");
                self.size(Some(&font.size));
                self.give(&font.rotation, "0");
                font.code_page.iter().chain(&font.double_byte_code_page).for_each(|name| self.name(name, "T1V10037"));
            }
        }
    }

    fn point(&mut self, point: &DdsPoint, across: f64) {
        if matches!(point.down, Parameter::Field(index) if !self.values.contains_key(&index)) {
            self.points = (self.points + 1) % 24;
        }
        let FreeBand { top, height } = self.band;
        self.distance(&point.down, (top + (0.25 * f64::from(self.points)) % height.max(0.25)).min(LOWEST));
        self.distance(&point.across, across);
    }

    fn distance<T>(&mut self, parameter: &Parameter<T>, inches: f64) {
        self.give(parameter, &format!("{:.3}", inches * self.inch));
    }

    fn size(&mut self, size: Option<&DdsPointSize>) {
        size.iter().flat_map(|size| size.width.iter().chain([&size.height])).for_each(|points| self.give(points, "10"));
    }

    fn name(&mut self, name: &ResourceName, value: &str) {
        name.library.iter().for_each(|library| self.give(library, "*LIBL"));
        self.give(&name.name, value);
    }

    fn give<T>(&mut self, parameter: &Parameter<T>, value: &str) {
        if let Parameter::Field(index) = parameter {
            self.values.entry(*index).or_insert_with(|| value.to_owned());
        }
    }
}
