//! Compiles sources that are written out in the tests.

use greenbar_dds::{
    Attributes, Compilation, Error, Field, FieldContent, FieldLocation, LibraryObject, PrinterFile, Source, compile,
};

pub fn library(files: &[(&str, &str)]) -> Vec<LibraryObject> {
    let object = |(name, text): &(&str, &str)| LibraryObject {
        library: None,
        file_name: (*name).to_owned(),
        bytes: text.as_bytes().into(),
    };
    files.iter().map(object).collect()
}

pub fn compile_with(source: impl AsRef<[u8]>, attributes: &str, files: &[(&str, &str)]) -> Compilation {
    compile(Source::new("TEST.prtf", source.as_ref()), &attributes.parse().unwrap(), &library(files))
}

/// The attributes in a file of CL.
pub fn read_attributes(bytes: &[u8]) -> Result<Attributes, Error> {
    Attributes::text_of(bytes)?.parse()
}

pub fn compiled(source: impl AsRef<[u8]>) -> Compilation {
    compile_with(source, "", &[])
}

/// The file of a compilation that has no diagnostic.
#[track_caller]
pub fn clean<T>(compilation: Compilation<T>) -> T {
    assert_eq!(messages(&compilation), [""; 0]);
    compilation.file.unwrap()
}

/// Each diagnostic as its line, its severity and its message.
pub fn messages<T>(compilation: &Compilation<T>) -> Vec<String> {
    let severity = |is_error| if is_error { "error" } else { "warning" };
    let all = compilation.diagnostics.iter();
    all.map(|each| format!("{} {}: {}", each.line, severity(each.is_error()), each.message)).collect()
}

/// Asserts that there is one diagnostic for each piece, and that it holds the piece.
#[track_caller]
pub fn assert_says<T>(compilation: &Compilation<T>, pieces: &[&str]) {
    let messages = messages(compilation);
    let agree = messages.len() == pieces.len() && messages.iter().zip(pieces).all(|(said, piece)| said.contains(piece));
    assert!(agree, "expected {pieces:#?}, got {messages:#?}");
    assert_eq!(compilation.file.is_none(), compilation.diagnostics.iter().any(|each| each.is_error()));
}

/// A statement: `entry` from column 7, and `keywords` from column 45 on as many lines as they need.
pub fn statement(entry: &str, keywords: &str) -> String {
    let parts: Vec<String> = keywords.chars().collect::<Vec<_>>().chunks(35).map(String::from_iter).collect();
    format!("     A{entry:38}{}\n", parts.join(&format!("-\n{:44}", "     A")))
}

pub const RECORD: &str = "     A          R LINE\n";

/// The named fields of the first record format, as in `AMOUNT 9S 2`.
pub fn definitions(file: &PrinterFile) -> Vec<String> {
    let describe = |field: &Field| Some(format!("{} {}", field.name.as_ref()?, field.definition));
    file.formats[0].fields.iter().filter_map(describe).collect()
}

/// The position and printed width of each field of the first record format.
pub fn places(file: &PrinterFile) -> Vec<(u16, usize)> {
    let place = |field: &Field| match field.location {
        FieldLocation::Grid { position, .. } => Some((position, field.width)),
        _ => None,
    };
    file.formats[0].fields.iter().filter_map(place).collect()
}

/// The constants of the first record format.
pub fn texts(file: &PrinterFile) -> Vec<&str> {
    let fields = file.formats[0].fields.iter();
    fields
        .filter_map(|field| if let FieldContent::Text(text) = &field.content { Some(&text[..]) } else { None })
        .collect()
}
