//! Making pages by hand, and rendering them.

use std::sync::Arc;

use greenbar_page::{
    Catalog, FieldId, FieldInfo, Figure, Fit, Graphic, Grid, Length, Origin, Page, Picture, Point, Resource, Rotation,
    Run, Setup, Sink, Style, ValueKind,
};
use greenbar_render::{Document, Error, Format, RenderOptions};

/// Typewriter text at 10 characters an inch.
pub fn pica() -> Style {
    Style::fixed(Length(720))
}

pub fn double_byte() -> Style {
    pica().double_byte(Length(1440))
}

/// A page of so many lines and columns, at 6 lines and `pitch` characters an inch.
pub fn blank(lines: u16, columns: u16, pitch: i32) -> Page {
    let grid = Grid { column_width: Length::INCH / pitch, line_height: Length::INCH / 6 };
    Page::new(1, Setup::new(lines, columns, grid), Arc::default())
}

/// A page of the default file, with texts at lines and columns.
pub fn listing(texts: &[(u16, u16, &str)]) -> Page {
    with(blank(66, 132, 10), texts)
}

pub fn with(mut page: Page, texts: &[(u16, u16, &str)]) -> Page {
    let style = Style::fixed(page.setup.grid.column_width);
    texts.iter().for_each(|&(line, column, text)| put(&mut page, line, column, text, style));
    page
}

pub fn put(page: &mut Page, line: u16, column: u16, text: &str, style: Style) {
    let at = page.setup.grid.baseline(line, column);
    let text = page.add_text(text);
    let style = page.add_style(style);
    page.runs.push(Run { at, line, column, text, style, origin: None });
}

/// A page whose catalog has these record formats, field names and kinds.
pub fn with_fields(fields: &[(&str, &str, ValueKind)]) -> Page {
    let info = |&(format, name, kind): &(&str, &str, ValueKind)| FieldInfo {
        format: format.into(),
        name: Some(name.into()),
        alias: None,
        kind,
        source_line: 7,
    };
    Page::new(1, Setup::default(), Arc::new(Catalog { fields: fields.iter().map(info).collect() }))
}

/// Prints a field of the catalog on the line whose number is that of the write.
pub fn put_field(page: &mut Page, write: u16, field: u16, value: &str) {
    put(page, write, 1 + 20 * field, value, pica());
    let run = page.runs.last_mut().unwrap();
    run.origin = Some(Origin { write: write.into(), field: FieldId(field.into()), value: run.text });
}

pub fn draw(page: &mut Page, figure: Figure) {
    page.graphics.push(Graphic { write: 1, figure });
}

pub fn points(x: f64, y: f64) -> Point {
    Point { x: Length::from_points(x), y: Length::from_points(y) }
}

pub fn file(name: &str, bytes: Vec<u8>) -> Arc<Resource> {
    Arc::new(Resource::new(name, bytes).unwrap())
}

/// A file at its own size, for the caller to change and draw.
pub fn picture(page: &mut Page, file: &Arc<Resource>, at: Point) -> Picture {
    let resource = page.add_resource(file);
    Picture { resource, at, size: None, fit: Fit::TopLeft, turn: Rotation::None, rotation: Rotation::None }
}

pub fn place(page: &mut Page, file: &Arc<Resource>, at: Point) {
    let picture = picture(page, file, at);
    draw(page, Figure::Picture(picture));
}

pub fn options(change: impl FnOnce(&mut RenderOptions)) -> RenderOptions {
    let mut options = RenderOptions::default();
    change(&mut options);
    options
}

pub fn on(paper: &str) -> RenderOptions {
    options(|options| options.paper = Some(paper.parse().unwrap()))
}

/// The document and its warnings. The pages are numbered from 1.
pub fn try_render(format: Format, options: &RenderOptions, pages: &[Page]) -> Result<(Vec<u8>, Vec<String>), Error> {
    let mut document = Document::new(format, options, Vec::new())?;
    for (number, page) in (1..).zip(pages) {
        document.page(Page { number, ..page.clone() })?;
    }
    document.finish().map(|finished| (finished.out, finished.warnings.iter().map(ToString::to_string).collect()))
}

/// A document that must come without warnings.
#[track_caller]
pub fn render(format: Format, options: &RenderOptions, pages: &[Page]) -> Vec<u8> {
    let (bytes, warnings) = try_render(format, options, pages).unwrap();
    assert_eq!(warnings, [""; 0]);
    bytes
}

#[track_caller]
pub fn plain(format: Format, pages: &[Page]) -> Vec<u8> {
    render(format, &RenderOptions::default(), pages)
}

#[track_caller]
pub fn as_text(format: Format, pages: &[Page]) -> String {
    String::from_utf8(plain(format, pages)).unwrap()
}

/// The first side as Greenbar draws it itself.
pub fn as_png(options: &RenderOptions, resolution: u16, pages: &[Page]) -> image::RgbImage {
    let mut options = options.clone();
    options.resolution = Some(resolution);
    image::load_from_memory(&render(Format::Png, &options, pages)).unwrap().into_rgb8()
}
