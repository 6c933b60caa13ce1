//! DDS source: compiled as a database and as a printer file, and then printed with its own sample.

#![no_main]

use greenbar_dds::{Attributes, Source, compile, compile_database};
use greenbar_engine::{LayoutSettings, print, sample};
use greenbar_fuzz::{format_for, library, pages_of, render};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let source = Source::new("F.dds", data);
    let attributes = Attributes::default();
    let library = library();
    let settings = LayoutSettings::default();
    compile_database(source, &attributes, &library).listing();
    let compilation = compile(source, &attributes, &library);
    _ = (compilation.listing(None), compilation.to_json());
    compilation.diagnostics.iter().take(3).for_each(|diagnostic| _ = diagnostic.render(false));
    if let Some(file) = compilation.file {
        let pages = pages_of(|sink| print(&file, &settings, &library, sample(&file, settings.now).as_bytes(), sink));
        render(&pages, &[format_for(data)]);
    }
});
