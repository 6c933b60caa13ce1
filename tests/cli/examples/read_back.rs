//! Documents as other readers see them. Nothing here uses Greenbar's own code.

use std::io::Cursor;

use calamine::Reader as _;
use hayro::hayro_interpret::font::GlyphRun;
use hayro::hayro_interpret::hayro_cmap::BfString;
use hayro::hayro_interpret::{
    BlendMode, ClipPath, Context, Device, DrawMode, DrawProps, Image, ImageDrawProps, InterpreterCache, SoftMask,
    interpret_page,
};
use hayro::hayro_syntax::Pdf;
use hayro::kurbo::{Affine, BezPath, Rect};
use hayro::vello_cpu::peniko::ImageAlphaType;
use hayro::{PixmapSettings, RenderCache};
use image::RgbImage;
use quick_xml::events::Event;
use serde_json::Value;

use crate::readers::{pcl, pdf};

/// What a line printer makes of FCFC, without its second strikes, and with a form feed after each page.
pub fn fcfc_text(document: &[u8]) -> String {
    let mut pages: Vec<String> = Vec::new();
    for record in str::from_utf8(document).unwrap().lines() {
        let (code, text) = record.split_at(1);
        let blank_lines = match code {
            "+" => continue,
            "1" | " " => "",
            "0" => "\n",
            "-" => "\n\n",
            _ => panic!("{code:?} is no control code"),
        };
        if code == "1" {
            pages.push(String::new());
        }
        *pages.last_mut().expect("the first record starts a page") += &format!("{blank_lines}{text}\n");
    }
    pages.join("\x0C") + "\x0C"
}

/// The runs of each page.
pub fn json_pages(document: &[u8]) -> Vec<Vec<Value>> {
    let document: Value = serde_json::from_slice(document).unwrap();
    document["pages"].as_array().unwrap().iter().map(|page| page["runs"].as_array().unwrap().clone()).collect()
}

/// The characters that a printer puts on each side. Only those of Latin-1 can be told.
pub fn pcl_pages(document: &[u8]) -> Vec<String> {
    let text = |side: &pcl::Side| side.characters.iter().map(|character| character.text).collect();
    pcl::print(document).sides.iter().map(text).collect()
}

/// The characters of the glyphs that each page draws.
pub fn pdf_pages(document: &[u8]) -> Vec<String> {
    let pdf = Pdf::new(document.to_vec()).unwrap();
    let cache = InterpreterCache::new();
    let mut pages = Vec::new();
    for page in pdf.pages().iter() {
        let (width, height) = page.render_dimensions();
        let sheet = Rect::new(0.0, 0.0, width.into(), height.into());
        let mut context = Context::new(Affine::IDENTITY, sheet, &cache, page.xref(), Default::default());
        let mut collector = TextCollector(String::new());
        interpret_page(page, &mut context, &mut collector);
        pages.push(collector.0);
    }
    pages
}

/// The first page of a PDF, drawn on white at so many dots an inch.
pub fn pdf_picture(document: &[u8], resolution: u16) -> RgbImage {
    let pdf = Pdf::new(document.to_vec()).unwrap();
    let scale = f32::from(resolution) / 72.0;
    let bg_color = hayro::vello_cpu::color::palette::css::WHITE;
    let settings = PixmapSettings { x_scale: scale, y_scale: scale, bg_color };
    let drawn =
        hayro::render(&pdf.pages()[0], &RenderCache::new(), &Default::default(), &Default::default(), &settings);
    let width = drawn.width().into();
    let height = drawn.height().into();
    let pixels = drawn.take_rgba8(ImageAlphaType::Alpha);
    let samples = pixels.as_chunks::<4>().0.iter().flat_map(|&[red, green, blue, _]| [red, green, blue]);
    RgbImage::from_raw(width, height, samples.collect()).unwrap()
}

/// The text of the `<text>` elements of an SVG, which must be well formed.
pub fn svg_text(document: &[u8]) -> String {
    let mut reader = quick_xml::Reader::from_str(str::from_utf8(document).unwrap());
    let mut text = String::new();
    let mut open_elements = 0;
    loop {
        match reader.read_event().unwrap() {
            Event::Start(element) if element.name().into_inner() == "tspan" => {
                text += &pdf::unescaped(&reader.read_text(element.name()).unwrap());
            }
            Event::Start(_) => open_elements += 1,
            Event::End(_) => open_elements -= 1,
            Event::Eof => break,
            _ => {}
        }
    }
    assert_eq!(open_elements, 0, "the drawing is cut short");
    text
}

/// The cells under a heading, in the rows of one record format.
pub fn csv_column(document: &[u8], record_format: &str, heading: &str) -> Vec<String> {
    let mut reader = csv::Reader::from_reader(document);
    let headings = reader.headers().unwrap().clone();
    let column = headings.iter().position(|known| known == heading).expect(heading);
    // The rows are not labelled when there is only one record format.
    let is_wanted = |row: &csv::StringRecord| &headings[0] != "FORMAT" || &row[0] == record_format;
    reader.records().map(Result::unwrap).filter(is_wanted).map(|row| row[column].to_owned()).collect()
}

/// The cells under a heading, in the sheet of one record format.
pub fn xlsx_column(document: &[u8], record_format: &str, heading: &str) -> Vec<calamine::Data> {
    let sheet = calamine::Xlsx::new(Cursor::new(document)).unwrap().worksheet_range(record_format).unwrap();
    let column = sheet.headers().unwrap().iter().position(|known| known == heading).expect(heading);
    sheet.rows().skip(1).map(|row| row[column].clone()).collect()
}

/// Takes what a PDF page draws, and keeps only its text.
struct TextCollector(String);

impl Device<'_> for TextCollector {
    fn draw_glyph_run(&mut self, run: &GlyphRun<'_, '_>, _: DrawProps<'_>, _: &DrawMode) {
        for glyph in run.glyphs() {
            match glyph.as_unicode().expect("every glyph stands for some text") {
                BfString::Char(character) => self.0.push(character),
                BfString::String(characters) => self.0.push_str(&characters),
            }
        }
    }

    fn draw_path(&mut self, _: &BezPath, _: DrawProps<'_>, _: &DrawMode) {}

    fn draw_image(&mut self, _: Image<'_, '_>, _: ImageDrawProps<'_>) {}

    fn push_clip_path(&mut self, _: &ClipPath) {}

    fn push_transparency_group(&mut self, _: f32, _: Option<SoftMask<'_>>, _: BlendMode) {}

    fn pop_clip(&mut self) {}

    fn pop_transparency_group(&mut self) {}
}
