//! What the fuzz targets share. A refusal is a right answer to any input; a panic, a hang or a huge allocation is not.

use std::io;
use std::sync::LazyLock;

use greenbar_dds::{Attributes, LibraryObject, PrinterFile, Source};
use greenbar_engine::{Error, InputForm, LayoutSettings, LayoutSummary};
use greenbar_page::{Page, Sink};
use greenbar_render::{Document, Format, RenderOptions};

/// More pages would only slow the search.
const MOST_PAGES: usize = 4;

/// A printer file with every type of field.
pub static EVERY_TYPE: LazyLock<PrinterFile> = LazyLock::new(|| {
    let source = Source::new("TYPES.prtf", include_bytes!("TYPES.prtf"));
    greenbar_dds::compile(source, &Attributes::default(), &library()).file.expect("TYPES.prtf compiles")
});

/// The files that the examples refer to.
pub fn library() -> Vec<LibraryObject> {
    let object =
        |name: &str, bytes: &[u8]| LibraryObject { library: None, file_name: name.to_owned(), bytes: bytes.into() };
    vec![object("ARREF.pf", include_bytes!("../../examples/receivables/ARREF.pf"))]
}

/// The first few pages that `make` gives, whether or not it ends well.
pub fn pages_of(make: impl FnOnce(&mut dyn Sink) -> Result<LayoutSummary, Error>) -> Vec<Page> {
    let mut pages = Vec::new();
    _ = make(&mut |page: Page| {
        pages.push(page);
        if pages.len() < MOST_PAGES { Ok(()) } else { Err(io::Error::other("enough")) }
    });
    pages
}

/// Writes pages in each of these formats.
pub fn render(pages: &[Page], formats: &[Format]) {
    for &format in formats {
        let mut document = Document::new(format, &RenderOptions::default(), io::sink()).expect("the options are sound");
        if pages.iter().try_for_each(|page| document.page(page.clone())).is_ok() {
            _ = document.finish();
        }
    }
}

/// One format, which the input's length chooses: to write them all each time would leave little time for the parser.
/// PNG and workbooks only repeat the work of the others, slowly.
pub fn format_for(data: &[u8]) -> Format {
    let is_quick = |format: &Format| !matches!(format, Format::Png | Format::Xlsx);
    let formats: Vec<Format> = Format::ALL.iter().copied().filter(is_quick).collect();
    formats[data.len() % formats.len()]
}

/// The settings of a run whose input has one of these forms, and one of several encodings. The first byte of `data` chooses, and the
/// rest is the input.
pub fn settings_for<'a>(forms: &[Option<InputForm>], data: &'a [u8]) -> (LayoutSettings, &'a [u8]) {
    let (choice, input) = data.split_first().map_or((0, data), |(&first, rest)| (usize::from(first), rest));
    let settings = LayoutSettings {
        encoding: [None, Some("37"), Some("1399"), Some("utf-8")][choice % 4].and_then(|name| name.parse().ok()),
        record_length: (choice & 0x80 != 0).then_some(133),
        from: forms[choice / 4 % forms.len()],
        ..LayoutSettings::default()
    };
    (settings, input)
}

/// Converts laid-out input of one of these forms.
pub fn convert(forms: &[Option<InputForm>], data: &[u8]) {
    let (settings, input) = settings_for(forms, data);
    render(
        &pages_of(|sink| greenbar_convert::convert(&settings, &library(), input, sink)),
        &[Format::Text, Format::Fcfc],
    );
}

/// Prints records of one of these forms.
pub fn print(forms: &[Option<InputForm>], data: &[u8]) {
    let (settings, input) = settings_for(forms, data);
    let pages = pages_of(|sink| greenbar_engine::print(&EVERY_TYPE, &settings, &library(), input, sink));
    render(&pages, &[Format::Text, Format::Csv]);
}
