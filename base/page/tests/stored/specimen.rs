//! Pages that hold every kind of thing that version 1 can store.
//!
//! `version-1.gbpg` is the chunk that Greenbar 0.1.0 wrote for them, so their values must never change. Neighbouring
//! fields of one type have different values, so that exchanging two of them shows.

use std::sync::Arc;

use greenbar_page::*;

const ROTATIONS: [Rotation; 4] = [Rotation::None, Rotation::Quarter, Rotation::Half, Rotation::ThreeQuarters];

pub fn resources() -> [Arc<Resource>; 2] {
    let logo = Resource::new("LOGO.png", b"\x89PNG and so on".to_vec());
    let font = Resource::new("MINE.otf", b"OTTO and so on".to_vec());
    [logo, font].map(|resource| Arc::new(resource.unwrap()))
}

/// A full page, and then an empty one for each other setup.
pub fn pages() -> Vec<Page> {
    let catalog = Arc::new(catalog());
    let mut pages: Vec<Page> =
        (300..).zip(setups()).map(|(number, setup)| Page::new(number, setup, Arc::clone(&catalog))).collect();
    let page = &mut pages[0];
    let [logo, font] = resources().map(|resource| page.add_resource(&resource));
    page.styles = styles(font);
    page.graphics = (0..).zip(figures(logo)).map(|(write, figure)| Graphic { write, figure }).collect();
    page.marks = marks();
    add_runs(page);
    pages
}

pub fn setups() -> Vec<Setup> {
    let setup = |index: usize, rotation| Setup {
        size: Size { width: Length(61_200), height: Length(79_200) },
        grid: Grid { column_width: Length(480), line_height: Length(900) },
        rotation,
        multi_up: [1, 2, 3, 4][index % 4],
        reduce: index < 3,
        sheet: Sheet {
            duplex: [Duplex::No, Duplex::Yes, Duplex::Tumble][index % 3],
            drawer: [None, Some(Drawer::Tray(200)), Some(Drawer::Envelope)][index % 3],
            bin: [None, Some(300)][index % 2],
            new_sheet: index == 1,
            staple_set: [Some(70_000), None][index % 2],
            z_fold: index == 2,
            quality: [Some(Quality::Draft), Some(Quality::Letter), None][index % 3],
        },
    };
    let rotations = [PageRotation::Auto, PageRotation::Reduced].into_iter().chain(ROTATIONS.map(PageRotation::Fixed));
    rotations.enumerate().map(|(index, rotation)| setup(index, rotation)).collect()
}

pub fn marks() -> Vec<Mark> {
    vec![
        Mark::GroupStart("Müller".into()),
        Mark::Tag { name: "Customer".into(), value: "4711".into(), of_group: true },
        Mark::Tag { name: "Page".into(), value: String::new(), of_group: false },
        Mark::Comment("A note".into()),
        Mark::PrinterData(b"\x1B&l1H\xFF\x00".to_vec()),
        Mark::GroupEnd,
    ]
}

fn catalog() -> Catalog {
    let kinds = [
        ValueKind::Text,
        ValueKind::Number { decimals: 2 },
        ValueKind::Float,
        ValueKind::Date,
        ValueKind::Time,
        ValueKind::Timestamp,
    ];
    let fields = (0..).zip(kinds).map(|(index, kind)| FieldInfo {
        format: "DETAIL".into(),
        name: (index > 0).then(|| format!("FIELD{index}")),
        alias: (index == 1).then(|| "AMOUNT_DUE".into()),
        kind,
        source_line: 100 * index,
    });
    Catalog { fields: fields.collect() }
}

fn styles(font: ResourceId) -> Vec<Style> {
    let families = [Family::Mono, Family::Sans, Family::Serif, Family::OcrA, Family::OcrB, Family::User(font)];
    let style = |(index, family): (usize, Family)| Style {
        font: Font { family, bold: index == 1, italic: index == 2, height: Length(1200), width: Length(1000) },
        advance: [Some(Length(720)), None][index % 2],
        double_byte: index == 3,
        color: Color::rgb(10, 130, 250),
        underline: index == 4,
        rotation: ROTATIONS[index % 4],
        glyph_rotation: ROTATIONS[(index + 1) % 4],
        shaping: [None, Some(Direction::LeftToRight), Some(Direction::RightToLeft)][index % 3],
        shown: [Shown::Everywhere, Shown::AsText, Shown::AsDrawing][index % 3],
    };
    families.into_iter().enumerate().map(style).collect()
}

fn figures(logo: ResourceId) -> Vec<Figure> {
    let rect = |x| Rect { x: Length(x), y: Length(2000), width: Length(30), height: Length(4000) };
    let mut figures = vec![
        Figure::Fill { rects: vec![rect(-100), rect(100_000)], color: Color::rgb(200, 100, 0) },
        Figure::Rule(GridRule { axis: Axis::Horizontal, line: 3, column: 5, cells: 130 }),
        Figure::Rule(GridRule { axis: Axis::Vertical, line: 4, column: 140, cells: 6 }),
    ];
    for (index, fit) in [Fit::TopLeft, Fit::Centre, Fit::Contain, Fit::Stretch].into_iter().enumerate() {
        figures.push(Figure::Picture(Picture {
            resource: logo,
            at: Point { x: Length(700), y: Length(-900) },
            size: [None, Some(Size { width: Length(7200), height: Length(3600) })][index % 2],
            fit,
            turn: ROTATIONS[index],
            rotation: ROTATIONS[3 - index],
        }));
    }
    figures
}

/// Runs with no origin, with their text as their value, with another value, and with only a value.
fn add_runs(page: &mut Page) {
    let runs = [
        (9, "Print text", None),
        (2, "Title", Some("Title")),
        (2, "1,234.50-", Some("-1234.50")),
        (200, "漢字", Some("1e3")),
        (1, "", Some("2026-12-21")),
    ];
    for (index, (line, text, value)) in (0..).zip(runs) {
        let column = 1 + 40 * index as u16;
        let span = page.add_text(text);
        let origin = value.map(|value| Origin {
            write: 1000 + u64::from(index % 3),
            field: FieldId(index - 1),
            value: if value == text { span } else { page.add_text(value) },
        });
        let at = page.setup.grid.baseline(line, column);
        page.runs.push(Run { at, line, column, text: span, style: StyleId(index), origin });
    }
}
