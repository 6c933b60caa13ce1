//! Sample values for program-to-system fields, which must suit the keywords that use them.

use std::collections::HashMap;

use greenbar_dds::{Action, Font, Parameter, Point, PointSize, RecordFormat, ResourceName, Unit};

/// Values by the index of their field.
struct Values {
    values: HashMap<usize, String>,
    /// An inch in the file's unit, near enough.
    inch: f64,
    /// The points placed so far. Each goes a little lower than the last.
    points: u8,
}

pub(super) fn values(format: &RecordFormat, unit: Unit) -> HashMap<usize, String> {
    let mut values = Values { values: HashMap::new(), inch: if unit == Unit::Inch { 1.0 } else { 2.5 }, points: 0 };
    for keyword in format.keywords.iter().chain(format.fields.iter().flat_map(|field| &field.keywords)) {
        values.action(&keyword.action);
    }
    values.values
}

impl Values {
    fn action(&mut self, action: &Action) {
        match action {
            Action::Position(point) => self.point(point, 1.0),
            Action::Box(frame) => {
                self.point(&frame.corners[0], 0.5);
                self.point(&frame.corners[1], 4.0);
                self.distance(&frame.thickness, 0.01);
            }
            Action::Line(line) => {
                self.point(&line.start, 0.5);
                self.distance(&line.length, 2.0);
                self.distance(&line.thickness, 0.01);
            }
            Action::Picture(picture) => {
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
            Action::Font(font) => self.font(font),
            Action::DoubleByteFont { name, size } => {
                self.name(name, "X0M32F");
                self.size(size.as_ref());
            }
            Action::Ccsid(ccsid) => self.give(&ccsid.ccsid, "1200"),
            Action::Uniscript(script) => {
                script.locale.iter().for_each(|locale| self.give(locale, "en"));
                self.give(&script.direction, "*CALC");
                script.alternate_position.iter().for_each(|across| self.distance(across, 6.0));
            }
            Action::Drawer(drawer) => self.give(drawer, "1"),
            Action::Duplex(duplex) => self.give(duplex, "*NO"),
            Action::OutputBin(bin) => self.give(bin, "1"),
            Action::IndexTag { level, .. } => self.give(level, "PAGE"),
            _ => {}
        }
    }

    fn font(&mut self, font: &Font) {
        match font {
            Font::Identifier { id, size } => {
                self.give(id, "416");
                self.size(size.as_ref());
            }
            Font::Coded { name, size } => {
                self.name(name, "X0GT10");
                self.size(size.as_ref());
            }
            Font::CharacterSet { name, code_page, size } => {
                self.name(name, "C0H20000");
                self.name(code_page, "T1V10037");
                self.size(size.as_ref());
            }
            Font::Named(font) => {
                self.give(&font.name, "Arial");
                self.size(Some(&font.size));
                self.give(&font.rotation, "0");
                font.code_page.iter().chain(&font.double_byte_code_page).for_each(|name| self.name(name, "T1V10037"));
            }
        }
    }

    fn point(&mut self, point: &Point, across: f64) {
        if matches!(point.down, Parameter::Field(index) if !self.values.contains_key(&index)) {
            self.points = (self.points + 1) % 24;
        }
        self.distance(&point.down, 0.75 + 0.25 * f64::from(self.points));
        self.distance(&point.across, across);
    }

    fn distance<T>(&mut self, parameter: &Parameter<T>, inches: f64) {
        self.give(parameter, &format!("{:.3}", inches * self.inch));
    }

    fn size(&mut self, size: Option<&PointSize>) {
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
